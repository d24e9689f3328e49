# Wang et al., figure 7: three learning rates, on a synthetic stand-in for aircraft B.
# Takes about 5 s.
name: wang_synthetic_rates_b
description: A synthetic stand-in for the records of an aircraft, which were never published.
dataset: {name: synthetic_aircraft_b, kind: counts}
split: {train: 204, test: 12}
forecast: recursive
lags: 12
repeats: 20
methods:
  lstm: {model: {name: lstm, units: 6, steps: 1000}}
  naive: {model: naive}
  drift: {model: drift}
sweep:
  model.learning_rate: [0.01, 0.03, 0.05]
