# Lins, example 2.2: PSO with lbest against gbest on the turbocharger failure times.
# Takes about 10 s. This is the method solved exactly; lins_as_run_turbo_times is what she ran.
name: pso_turbo_times
dataset: {name: turbocharger, column: time_khours}
split: {train: 25, validation: 7, test: 8}
lags: 1
scale: none
validation: holdout
metric: nrmse
model: {name: svr, needs_support: true}
space:
  C: [0.1, 2000]
  epsilon: {low: 0.001, high: 0.15, relative: true}
  gamma: [1.0e-6, 50]
repeats: 30
seed: 0
methods:
  lbest: {tuner: {name: pso, topology: lbest}}
  gbest: {tuner: {name: pso, topology: gbest}}
  naive: {model: naive}
  drift: {model: drift}
