# ASGA paper, tables 5 and 6: ASGA against FPSO and FGAPSO, for accuracy and time.
# Takes about 15 s.
name: asga_fuzzy
datasets:
  turbocharger: {name: turbocharger, split: {train: 30, test: 10}}
  submarine: {name: submarine, split: {train: 60, test: 11}}
  car_engine: {name: car_engine, split: {train: 90, test: 10}}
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
methods:
  asga: {tuner: asga}
  fpso: {tuner: fpso}
  fgapso: {tuner: fgapso}
  naive: {model: naive}
  drift: {model: drift}
