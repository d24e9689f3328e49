# ASGA paper, table 7: ASGA against EANFIS and EFNN as the training set shrinks.
# Takes about 4 minutes; needs torch. Our copy of the paper lacks the table, so the sizes are ours.
name: asga_small_samples
datasets:
  turbocharger: {name: turbocharger}
  submarine: {name: submarine}
  car_engine: {name: car_engine}
split: {test: 5}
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
  asga: {tuner: asga}
  eanfis: {model: eanfis, lags: 3}
  efnn: {model: efnn, lags: 3}
  naive: {model: naive}
  drift: {model: drift}
sweep:
  split.train: [0.3, 0.55, 0.8]
