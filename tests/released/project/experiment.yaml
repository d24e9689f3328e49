name: pumps
dataset: {path: synthetic_gaps.csv, kind: gaps}
split: {validation: 6, test: 6}
lags: 2
level: 80
repeats: 5
methods:
  '=ga, "tuned" <b>/泵': {model: svr, tuner: {name: ga, population: 6, generations: 4}}
  mlr: {model: mlr}
  naive: {model: naive}
