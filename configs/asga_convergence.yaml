# ASGA paper, figures 6 to 8: how fast the population converges, against as_factor.
# Takes about 10 s. The measures are the columns iterations_to_90, by the mean, and best_iterations_to_90.
name: asga_convergence
datasets:
  turbocharger: {name: turbocharger, split: {train: 30, test: 10}}
  submarine: {name: submarine, split: {train: 60, test: 11}}
  car_engine: {name: car_engine, split: {train: 90, test: 10}}
lags: 1
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
space:
  C: [0.1, 2000]
  epsilon: {low: 0.001, high: 0.15, relative: true}
  sigma: [0.1, 707]
repeats: 5
methods:
  ga: {tuner: ga}
  asga: {tuner: asga}
  naive: {model: naive}
  drift: {model: drift}
sweep:
  tuner.as_factor: [2, 3, 5, 10, 20]
