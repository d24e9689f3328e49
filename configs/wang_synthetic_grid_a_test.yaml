# Wang et al., table 3: the grid of 3,174 LSTMs on a synthetic aircraft A, ranked on the test points as published.
# Takes about 4 minutes, and resumes if it is stopped.
name: wang_synthetic_grid_a_test
description: A synthetic stand-in for the records of an aircraft, which were never published.
dataset: {name: synthetic_aircraft_a, kind: counts}
split: {train: 204, test: 12}
forecast: recursive
validation: test
space:
  learning_rate: {values: [0.001, 0.003, 0.005, 0.01, 0.03, 0.05]}
  lags: [2, 24]
  units: [2, 24]
methods:
  lstm: {model: {name: lstm, steps: 500}, tuner: grid}
  naive: {model: naive}
  drift: {model: drift}
