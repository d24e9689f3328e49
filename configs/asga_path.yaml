# ASGA paper, figures 3 and 4: where the populations go, against the AS point and a fine grid.
# Takes about 5 s. The report draws the populations.
name: asga_path
dataset: {name: turbocharger}
split: {train: 30, test: 10}
lags: 1
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
space:
  C: [0.1, 2000]
  epsilon: {low: 0.001, high: 0.15, relative: true}
  sigma: [0.1, 707]
repeats: 20
methods:
  as: {tuner: analytic}
  grid:                       # the same box, spaced so that it is also fine near zero
    tuner: {name: grid, points: 20}
    space:
      C: {low: 0.1, high: 2000, log: true}
      sigma: {low: 0.1, high: 707, log: true}
  ga: {tuner: ga}
  asga: {tuner: {name: asga, as_factor: 5}}
  naive: {model: naive}
  drift: {model: drift}
