# Ours: GA against ASGA under six choices of search range, which the ASGA paper does not state.
# Takes about 40 s.
name: asga_ranges
datasets:
  turbocharger: {name: turbocharger, split: {train: 30, test: 10}}
  submarine: {name: submarine, split: {train: 60, test: 11}}
  car_engine: {name: car_engine, split: {train: 90, test: 10}}
lags: 1
scale: none
validation: {scheme: kfold, folds: 5}
metric: mse
model: svr
repeats: 20
methods:
  ga: {tuner: ga}
  asga: {tuner: asga}
  naive: {model: naive}
  drift: {model: drift}
sweep:
  space:
    lins: {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, sigma: [0.1, 707]}
    narrow: {C: [0.1, 100], epsilon: [0.001, 0.5], sigma: [0.1, 10]}
    wide: {C: [0.1, 10000], epsilon: [0.001, 5], sigma: [0.01, 5000]}
    log:
      C: {low: 0.1, high: 2000, log: true}
      epsilon: {low: 0.001, high: 0.15, relative: true, log: true}
      sigma: {low: 0.1, high: 707, log: true}
    default: null
    gamma:                    # the authors may have handed their gamma to LIBSVM as it was
      {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, gamma: [1.0e-6, 50]}
