title: "Wang et al. 2017: LSTM for monthly failure counts"
paper: "Wang Xin, Wu Ji, Liu Chao, Yang Haiyan, Du Yanli and Niu Wensheng (2017), on forecasting failure time series
  with an LSTM network. In Chinese."
summary:
  claims: "An LSTM forecasts the monthly failures of two aircraft better than nine other models, and a grid search
    improves it further."
  holds: "Nothing could be confirmed."
  does_not_hold: "Nothing could be refuted."
  cannot_be_told: "All of it. On our synthetic stand-ins LSTM comes ninth and tenth of ten, which says nothing of the
    real aircraft."
  why: "The data was never published. The grid is also ranked on the test months, which on the stand-ins makes its best
    error look less than half as large."
no_best_fit: "None can be named: without the data, no run of ours can be set beside the paper's figures."
note: "To save time, aircraft B's grid has 8 of the paper's 23 window lengths and state sizes. Aircraft A's is whole,
  and so are the bundled configs."
experiments:
  wang_synthetic_a: {quick: &quick {repeats: 2, model.steps: 50}}
  wang_synthetic_b: {quick: *quick}
  wang_synthetic_rates_a: {quick: *quick}
  wang_synthetic_rates_b: {quick: *quick}
  wang_synthetic_grid_a_test: {quick: &coarse {model.steps: 50, tuner.points: 3}}
  wang_synthetic_grid_a_validation: {quick: *coarse}
  wang_synthetic_grid_b_test: &smaller_grid {overrides: {tuner.points: 8}, quick: *coarse}
  wang_synthetic_grid_b_validation: *smaller_grid
tables:
  - source: Table 1, aircraft A, RMSE over 12 test months
    config: wang_synthetic_a
    stand_in: true
    column: test_rmse
    statistic: median
    claims:
      - {claim: additive Holt-Winters, method: hw_additive, published: 2.595}
      - {claim: multiplicative Holt-Winters, method: hw_multiplicative, published: 3.066}
      - {claim: ARIMA, method: arima, published: 2.509, headline: "Test RMSE of {claim}"}
      - {claim: recurrent SSA, method: ssa_recurrent, published: 2.622}
      - {claim: vector SSA, method: ssa_vector, published: 2.295}
      - {claim: MLR, method: mlr, published: 2.381}
      - {claim: SVR, method: svr, published: 2.321, headline: "Test RMSE of {claim}"}
      - {claim: RNN, method: rnn, published: 2.595, headline: "Test RMSE of {claim}"}
      - {claim: GRU, method: gru, published: 2.248, headline: "Test RMSE of {claim}"}
      - {claim: LSTM, method: lstm, published: 2.196, headline: "Test RMSE of {claim}"}
  - source: "Conclusions, aircraft A: LSTM beats its baselines (its rank)"
    config: wang_synthetic_a
    stand_in: true
    published: 1
    method: lstm
    versus: &baselines [hw_additive, hw_multiplicative, arima, ssa_recurrent, ssa_vector, mlr, svr, rnn, gru]
    column: test_rmse
    statistic: rank
    claims:
      - {claim: "of ten models, over 12 months"}
      - {claim: "of ten models, over 6 months", column: test_rmse_first_6}
      - {claim: against RNN and GRU, versus: [rnn, gru]}
      - {claim: "rate 0.1 among the three of figure 5", config: wang_synthetic_rates_a, method: "lstm[learning_rate=0.1]",
         versus: ["lstm[learning_rate=0.05]", "lstm[learning_rate=0.5]"], headline: "Rank of {claim}"}
  - source: Table 3, aircraft A, RMSE of the best grid points
    config: wang_synthetic_grid_a_test
    stand_in: true
    method: lstm
    column: test_rmse
    statistic: grid_place
    claims:
      - {claim: place 1, of: 1, published: 1.676, headline: Test RMSE of the best grid point}
      - {claim: place 2, of: 2, published: 1.909}
      - {claim: place 3, of: 3, published: 2.041}
      - {claim: place 4, of: 4, published: 2.061}
      - {claim: place 5, of: 5, published: 2.081}
      - {claim: "the winner on a validation year", config: wang_synthetic_grid_a_validation, statistic: median, published: 1.676,
         headline: "Test RMSE of the winner (theirs: picked on the test year)"}
  - source: Table 2, aircraft B, RMSE over 12 test months
    config: wang_synthetic_b
    stand_in: true
    column: test_rmse
    statistic: median
    claims:
      - {claim: additive Holt-Winters, method: hw_additive, published: 2.474}
      - {claim: multiplicative Holt-Winters, method: hw_multiplicative, published: 2.816}
      - {claim: ARIMA, method: arima, published: 2.021, headline: "Test RMSE of {claim}"}
      - {claim: recurrent SSA, method: ssa_recurrent, published: 5.023}
      - {claim: vector SSA, method: ssa_vector, published: 3.161}
      - {claim: MLR, method: mlr, published: 2.36}
      - {claim: SVR, method: svr, published: 2.121, headline: "Test RMSE of {claim}"}
      - {claim: RNN, method: rnn, published: 2.671, headline: "Test RMSE of {claim}"}
      - {claim: GRU, method: gru, published: 2.69, headline: "Test RMSE of {claim}"}
      - {claim: LSTM, method: lstm, published: 1.58, headline: "Test RMSE of {claim}"}
  - source: "Conclusions, aircraft B: LSTM beats its baselines (its rank)"
    config: wang_synthetic_b
    stand_in: true
    published: 1
    method: lstm
    versus: *baselines
    column: test_rmse
    statistic: rank
    claims:
      - {claim: "of ten models, over 12 months"}
      - {claim: "of ten models, over 6 months", column: test_rmse_first_6}
      - {claim: against RNN and GRU, versus: [rnn, gru]}
      - {claim: "rate 0.03 among the three of figure 7", config: wang_synthetic_rates_b, method: "lstm[learning_rate=0.03]",
         versus: ["lstm[learning_rate=0.01]", "lstm[learning_rate=0.05]"], headline: "Rank of {claim}"}
  - source: Table 4, aircraft B, RMSE of the best grid points
    config: wang_synthetic_grid_b_test
    stand_in: true
    method: lstm
    column: test_rmse
    statistic: grid_place
    claims:
      - {claim: place 1, of: 1, published: 0.864, headline: Test RMSE of the best grid point}
      - {claim: place 2, of: 2, published: 1.571}
      - {claim: place 3, of: 3, published: 1.636}
      - {claim: place 4, of: 4, published: 1.647}
      - {claim: place 5, of: 5, published: 1.647}
      - {claim: "the winner on a validation year", config: wang_synthetic_grid_b_validation, statistic: median, published: 0.864,
         headline: "Test RMSE of the winner (theirs: picked on the test year)"}
