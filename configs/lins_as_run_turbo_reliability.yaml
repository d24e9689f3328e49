# Lins, example 2.1, as she ran it: lbest against gbest on the turbochargers' reliability.
# LIBSVM's path, and candidates rounded as MATLAB's num2str does (our inference). pso_turbo_reliability solves exactly.
name: lins_as_run_turbo_reliability
dataset: {name: turbocharger, column: reliability}
split: {train: 31, validation: 4, test: 5}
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
