# Ours: the published methods and the baselines on 19 real series, for a new method to be compared with.
# Sixteen of the series are software failures. Takes a few minutes.
name: benchmark
description: Musa's 16 software systems and the papers' three engine series. Most of it is software failures.
datasets:
  sys1: musa_sys1
  sys2: musa_sys2
  sys3: musa_sys3
  sys4: musa_sys4
  sys5: musa_sys5
  sys6: musa_sys6
  sys14c: musa_sys14c
  sys17: musa_sys17
  sys27: musa_sys27
  sys40: musa_sys40
  ss1a: musa_ss1a
  ss1b: musa_ss1b
  ss1c: musa_ss1c
  ss2: musa_ss2
  ss3: musa_ss3
  ss4: musa_ss4
  submarine: {name: submarine, kind: times}
  turbocharger: {name: turbocharger, kind: times}
  car_engine: {name: car_engine, kind: gaps}
split: {test: 0.2}            # each of the last fifth is forecast one step ahead
metric: nrmse
model: svr
lags: 1                       # as in the papers on SVR
repeats: 5
methods:                      # each search of the SVR scores 500 candidates
  svr_as: {tuner: analytic}
  svr_ga: {tuner: {name: ga, budget: 500}}
  svr_asga: {tuner: {name: asga, budget: 500}}
  svr_pso: {tuner: {name: pso, budget: 500}}
  svmg: {tuner: {name: binary_ga, budget: 500}}
  lstm: {model: {name: lstm, units: 6, steps: 500, learning_rate: 0.1}, lags: 2}   # Wang et al.'s settings
  arima: {model: arima}
  crow_amsaa: {model: crow_amsaa}
  auto: {model: auto}
  rate: {model: rate}
  mean: {model: mean}
  naive: {model: naive}
