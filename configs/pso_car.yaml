# Lins, example 3: PSO with lbest against gbest on the car engines' miles to failure.
# Takes about 10 s. This is the method solved exactly; lins_as_run_car is what she ran.
name: pso_car
dataset: {name: car_engine}
split: {train: 81, validation: 9, test: 10}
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
