# Lins, tables 4.14 and 4.15: the printed SVR on the turbocharger failure times, by both solvers.
# Takes a few seconds.
name: lins_turbo_times_printed
dataset: {name: turbocharger}
split: {train: 25, validation: 7, test: 8}
lags: 1
scale: none
metric: nrmse
methods:
  printed: {model: {name: svr, C: 1936.7744, epsilon: 0.15474, gamma: 4.6374e-3, solver: libsvm}}
  printed_exact: {model: {name: svr, C: 1936.7744, epsilon: 0.15474, gamma: 4.6374e-3}}
  naive: {model: naive}
  drift: {model: drift}
