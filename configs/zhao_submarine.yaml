# Zhao, Tao and Zio, table 2: AS, GA and PSO on the submarine engine's failure times.
# Takes a few seconds. The paper has 70 lagged pairs, which are these 71 observations.
name: zhao_submarine
dataset: {name: submarine}
split: {train: 61, test: 10}
lags: 1
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
space:
  C: [0.1, 2000]
  epsilon: {low: 0.001, high: 0.15, relative: true}
  sigma: [0.1, 707]
repeats: 7
methods:
  as: {tuner: analytic}
  ga: {tuner: ga}
  pso:
    tuner: &plain
      {name: pso, form: plain, topology: gbest, c1: 2, c2: 2, particles: 40, iterations: 100, max_velocity: 0.2, tolerance: 0}
  pso_from_as:                # the closing proposal of the paper
    tuner: {<<: *plain, start: analytic}
  naive: {model: naive}
  drift: {model: drift}
