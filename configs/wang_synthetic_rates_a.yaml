# Wang et al., figure 5: three learning rates, on a synthetic stand-in for aircraft A.
# Takes about 5 s.
name: wang_synthetic_rates_a
description: A synthetic stand-in for the records of an aircraft, which were never published.
dataset: {name: synthetic_aircraft_a, kind: counts}
split: {train: 204, test: 12}
forecast: recursive
lags: 2
repeats: 20
methods:
  lstm: {model: {name: lstm, units: 6, steps: 500}}
  naive: {model: naive}
  drift: {model: drift}
sweep:
  model.learning_rate: [0.05, 0.1, 0.5]
