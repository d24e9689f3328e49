# Zhao, Tao and Zio, table 1 and figure 2: AS, GA and PSO on seven synthetic noisy functions.
# Takes about 10 s. Within a repeat every method gets the same sample.
name: zhao_functions
datasets:
  sinc_2: {generate: {function: sinc, noise: 2}}
  linear_1: {generate: {function: linear, noise: 1}}
  linear_2: {generate: {function: linear, noise: 2}}
  polynomial_5: {generate: {function: polynomial, noise: 5}}
  polynomial_10: {generate: {function: polynomial, noise: 10}}
  sine_0.25: {generate: {function: sine, noise: 0.25}}
  sine_0.5: {generate: {function: sine, noise: 0.5}}
split: {train: 40, test: 200}
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
space:                        # the paper gives none; a target with mean zero takes the default range of epsilon
  C: [0.1, 2000]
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
  mean: {model: mean}
