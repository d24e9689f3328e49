# ASGA paper, table 4: GA and ASGA on synthetic noisy functions.
# Takes about 10 s. Our copy of the paper lacks the table, so the noise levels are those of Zhao et al.
name: asga_noise
datasets:
  linear_low: {generate: {function: linear, noise: 1}}
  linear_high: {generate: {function: linear, noise: 2}}
  polynomial_low: {generate: {function: polynomial, noise: 5}}
  polynomial_high: {generate: {function: polynomial, noise: 10}}
split: {train: 40, test: 200}
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
space:                        # a target with mean zero takes the default range of epsilon
  C: [0.1, 2000]
  sigma: [0.1, 707]
repeats: 20
methods:
  ga: {tuner: ga}
  asga: {tuner: asga}
  mean: {model: mean}
