# Lins, example 2.2, as she ran it: lbest against gbest on the turbocharger failure times.
# LIBSVM's path, and candidates rounded as MATLAB's num2str does (our inference). pso_turbo_times solves exactly.
name: lins_as_run_turbo_times
dataset: {name: turbocharger, column: time_khours}
split: {train: 25, validation: 7, test: 8}
lags: 1
scale: none
validation: holdout
metric: nrmse
model: {name: svr, solver: smo, needs_support: true}
space:
  C: [0.1, 2000]
  epsilon: {low: 0.001, high: 0.15, relative: true}
  gamma: [1.0e-6, 50]
repeats: 30
seed: 0
methods:
  lbest: {tuner: {name: pso, topology: lbest, rounding: num2str}}
  gbest: {tuner: {name: pso, topology: gbest, rounding: num2str}}
  naive: {model: naive}
  drift: {model: drift}
