# ASGA paper: AS, GA and ASGA tune an SVR on the car engines' miles to failure.
# Beside them, the baselines and an SVR of the differences. Takes about 5 s.
# The paper's gamma is the kernel's width, our sigma. It gives no ranges; these are Lins's, with her gamma as a width.
name: asga_car
dataset: {name: car_engine}
split: {train: 90, test: 10}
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
seed: 0
methods:
  as: {tuner: analytic}
  ga: {tuner: {name: ga, population: 40, generations: 100}}
  asga: {tuner: {name: asga, population: 40, generations: 100, as_factor: 3}}
  differenced: {tuner: asga, difference: 1, scale: standard, space: null}
  naive: {model: naive}
  drift: {model: drift}
