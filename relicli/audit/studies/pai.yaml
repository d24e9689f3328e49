title: "Pai, Hong and Lee: SVR tuned by a binary GA (SVMG)"
paper: "Ping-Feng Pai, Wei-Chiang Hong and Yu-Shen Lee, Determining parameters of support vector machines by genetic
  algorithms: applications to reliability prediction."
summary:
  claims: "An SVR tuned by a binary GA (SVMG) forecasts better than ARIMA, two neural networks, Duane's model and an SVR
    tuned one parameter at a time."
  holds: "The printed errors give the printed totals, and SVMG's are the lowest. In example 2 it is significantly better
    than Duane's model, and beats any constant."
  does_not_hold: "That SVMG captures the pattern of example 1: a constant forecast has a lower RMSE on the same twelve
    points."
  cannot_be_told: "Whether SVMG is really better than its other rivals, and whether its errors can be reproduced."
  why: "The training data is not printed, 12 and 5 test points are too few to tell the methods apart, and SVMG was tuned
    on those very points."
no_best_fit: "None can be named: without the training data, no run of ours can be set beside the paper's figures."
experiments:
  pai_synthetic_vehicle: {quick: &quick {repeats: 2, tuner.budget: 600}}
  pai_synthetic_vehicle_honest: {quick: *quick}
  pai_synthetic_vehicle_models: {quick: {repeats: 2, model.steps: 100}}
  pai_synthetic_machine: {quick: *quick}
  pai_synthetic_machine_honest: {quick: *quick}
  pai_synthetic_machine_models: {}

printed:
  - source: Table 2, example 1, from its printed errors
    metric: rmse
    actual: [0.010023, 0.008911, 0.011470, 0.007078, 0.011408, 0.006335, 0.010884, 0.010689, 0.005024, 0.006509, 0.007277, 0.010774]
    absolute_errors:
      arima: [0.003266, 0.001290, 0.001950, 0.001292, 0.003550, 0.002022, 0.003760, 0.001911, 0.004420, 0.001390, 0.000130, 0.003410]
      bpnn: [0.005366, 0.001392, 0.000514, 0.003462, 0.001460, 0.004334, 0.002070, 0.004014, 0.003230, 0.000351, 0.000778, 0.003788]
      icbpnn: [0.003925, 0.000386, 0.000690, 0.001958, 0.002500, 0.002090, 0.003160, 0.001625, 0.004310, 0.001950, 0.000720, 0.002822]
      svm: [0.001962, 0.000855, 0.003421, 0.000971, 0.003359, 0.001714, 0.002835, 0.002640, 0.003025, 0.001539, 0.000772, 0.002726]
      svmg: [0.000947, 0.000398, 0.001928, 0.002698, 0.001693, 0.003560, 0.001085, 0.001562, 0.004121, 0.002941, 0.002305, 0.001073]
    claims:
      - {claim: ARIMA's errors give its RMSE, check: total, method: arima, published: 0.002668}
      - {claim: BPNN's errors give its RMSE, check: total, method: bpnn, published: 0.003024}
      - {claim: ICBPNN's errors give its RMSE, check: total, method: icbpnn, published: 0.002484}
      - {claim: the plain SVM's errors give its RMSE, check: total, method: svm, published: 0.002345,
         remark: "They imply a constant forecast: 0.00805 or 0.00806 in all twelve months."}
      - {claim: SVMG's errors give its RMSE, check: total, method: svmg, published: 0.002297}
      - {claim: SVMG is better than ARIMA (p), <<: &better {check: signed_rank, method: svmg, published: "yes"}, versus: arima}
      - {claim: SVMG is better than BPNN (p), <<: *better, versus: bpnn}
      - {claim: SVMG is better than ICBPNN (p), <<: *better, versus: icbpnn}
      - {claim: SVMG is better than the plain SVM (p), <<: *better, versus: svm}
      - claim: &pattern SVMG captures the data's pattern (ratio to the best constant)
        check: constant
        method: svmg
        published: "yes"
        remark: "Any constant from 0.00821 to 0.00952 has a lower RMSE. That uses hindsight, but SVMG was tuned on these
          points too. The comparison with a constant is ours, not the paper's."
  - source: Table 4, example 2, from its printed errors
    metric: mae
    actual: [15, 18, 15, 7, 3]
    absolute_errors:
      arima: [0.9, 4.9, 2.8, 4.3, 7.4]
      duane: [18.9, 29.6, 45.2, 70.8, 102.3]
      svmg: [1.6, 3.2, 0.6, 4.2, 5.4]
    claims:
      - {claim: ARIMA's errors give its MAD, check: total, method: arima, published: 4.1}
      - {claim: Duane's errors give its MAD, check: total, method: duane, published: 53.4}
      - {claim: SVMG's errors give its MAD, check: total, method: svmg, published: 3.0}
      - {claim: SVMG is better than ARIMA (p), <<: *better, versus: arima}
      - {claim: SVMG is better than Duane (p), <<: *better, versus: duane,
         remark: "SVMG was tuned on these five points, and Duane was not."}
      - {claim: *pattern, check: constant, method: svmg, published: "yes", remark: "Both were chosen on these five points."}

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
