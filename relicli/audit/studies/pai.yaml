title: "Pai, Hong and Lee: SVR tuned by a binary GA (SVMG)"
experiments:
  pai_synthetic_vehicle: {quick: &quick {repeats: 2, tuner.budget: 600}}
  pai_synthetic_vehicle_honest: {quick: *quick}
  pai_synthetic_vehicle_models: {quick: {repeats: 2, model.steps: 100}}
  pai_synthetic_machine: {quick: *quick}
  pai_synthetic_machine_honest: {quick: *quick}
  pai_synthetic_machine_models: {}
tables:
  - source: Table 1, example 1, test RMSE by number of lags
    config: pai_synthetic_vehicle
    stand_in: true
    column: test_rmse
    statistic: median
    claims:
      - {claim: "SVMG, 5 lags", method: "svmg[lags=5]", published: 0.00251}
      - {claim: "SVMG, 10 lags", method: "svmg[lags=10]", published: 0.002932}
      - {claim: "SVMG, 15 lags", method: "svmg[lags=15]", published: 0.002526}
      - {claim: "SVMG, 19 lags", method: "svmg[lags=19]", published: 0.002387}
      - {claim: "SVMG, 20 lags", method: "svmg[lags=20]", published: 0.002531}
      - {claim: "SVMG, 21 lags", method: "svmg[lags=21]", published: 0.002297}
      - {claim: "SVMG, 22 lags", method: "svmg[lags=22]", published: 0.002358}
  - source: Table 2, example 1, test RMSE of each model
    headline: "Test RMSE of {claim}"
    config: pai_synthetic_vehicle_models
    stand_in: true
    column: test_rmse
    statistic: median
    claims:
      - {claim: ARIMA, method: arima, published: 0.002668}
      - {claim: BPNN, method: bpnn, published: 0.003024}
      - {claim: ICBPNN, method: icbpnn, published: 0.002484}
      - {claim: "SVM, one parameter at a time", config: pai_synthetic_vehicle, method: "coordinate*", published: 0.002345}
      - {claim: SVMG, config: pai_synthetic_vehicle, method: "svmg*", published: 0.002297}
      - {claim: "SVMG, tuned honestly", config: pai_synthetic_vehicle_honest, method: "svmg*", published: 0.002297}
  - source: "Conclusion, example 1: SVMG is the most accurate (its rank)"
    stand_in: true
    published: 1
    method: "svmg*"
    column: test_rmse
    statistic: rank
    claims:
      - {claim: among the other models, config: pai_synthetic_vehicle, versus: [arima, bpnn, icbpnn], versus_config: pai_synthetic_vehicle_models}
      - {claim: "the same, tuned honestly", config: pai_synthetic_vehicle_honest, versus: [arima, bpnn, icbpnn], versus_config: pai_synthetic_vehicle_models}
      - {claim: against one parameter at a time, config: pai_synthetic_vehicle, versus: ["coordinate*"]}
  - source: Table 3, example 2, test MAD by number of lags
    config: pai_synthetic_machine
    stand_in: true
    column: test_mae
    statistic: median
    claims:
      - {claim: "SVMG, 2 lags", method: "svmg[lags=2]", published: 3.6}
      - {claim: "SVMG, 4 lags", method: "svmg[lags=4]", published: 3.4}
      - {claim: "SVMG, 6 lags", method: "svmg[lags=6]", published: 3.3}
      - {claim: "SVMG, 8 lags", method: "svmg[lags=8]", published: 3.0}
  - source: Table 4, example 2, test MAD of each model
    headline: "Test MAD of {claim}"
    config: pai_synthetic_machine_models
    stand_in: true
    column: test_mae
    statistic: median
    claims:
      - {claim: ARIMA, method: arima, published: 4.1}
      - {claim: Duane, method: duane, published: 53.4}
      - {claim: SVMG, config: pai_synthetic_machine, method: "svmg*", published: 3.0}
      - {claim: "SVMG, tuned honestly", config: pai_synthetic_machine_honest, method: "svmg*", published: 3.0}
  - source: "Conclusion, example 2: SVMG is the most accurate (its rank)"
    stand_in: true
    published: 1
    method: "svmg*"
    column: test_mae
    statistic: rank
    claims:
      - {claim: among the other models, config: pai_synthetic_machine, versus: [arima, duane], versus_config: pai_synthetic_machine_models}
      - {claim: "the same, tuned honestly", config: pai_synthetic_machine_honest, versus: [arima, duane], versus_config: pai_synthetic_machine_models}
