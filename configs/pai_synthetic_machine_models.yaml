# Pai, Hong and Lee, example 2, on a synthetic stand-in: the models that SVMG is compared with.
# Takes a few seconds.
name: pai_synthetic_machine_models
description: A synthetic stand-in for data that was never published.
dataset: {name: synthetic_machine, kind: counts}
split: {train: 10, test: 5}
metric: mae
methods:
  arima: {model: arima}
  duane: {model: duane}
  naive: {model: naive}
  drift: {model: drift}
