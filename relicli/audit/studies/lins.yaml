title: "Lins 2009: her printed SVRs, and the models that she compares them with"
paper: "Lins's 2009 dissertation on support vector machines and particle swarm optimisation for reliability prediction."
summary:
  claims: "An SVR tuned by a particle swarm forecasts three reliability series about as well as the other published
    models, or better."
  holds: "Her printed parameters give her printed errors and numbers of support vectors, on all four examples that can
    be run."
  does_not_hold: "Her SVR is not the best on turbocharger reliability: ARIMA and a straight line beat it. One printed
    epsilon seems a misprint."
  cannot_be_told: "Most of the errors that she quotes for other models, and her example of oil wells."
  why: "We could not get the papers that she quotes, so those models' settings are our guesses. The wells' data was
    never published."
no_best_fit: "None is named here: she prints the parameters of these SVRs, and only quotes the other models. The study
  lins_as_run names one for her searches."
note: "Her searches depend on the solver, so their claims are in another study: reli reproduce lins_as_run. The pso_*
  folders here hold the same searches, solved exactly."
experiments:
  pso_submarine: {quick: &quick {repeats: 2, tuner.budget: 300}}
  pso_turbo_reliability: {quick: *quick}
  pso_turbo_times: {quick: *quick}
  pso_car: {quick: *quick}
  pso_car_no_validation: {pool: pso_car_no_validation_100, quick: *quick}
  pso_car_no_validation_100:
    config: pso_car_no_validation
    overrides: {repeats: 100, methods.honest.repeats: 1}
    quick: *quick
  pso_synthetic_wells: {quick: *quick}
  lins_submarine_models: {}
  # The networks are slow, and their figures are only quoted, so they get three of the configs' ten runs.
  lins_turbo_models: {overrides: {repeats: 3}, quick: {repeats: 2, tuner.budget: 40, model.steps: 20, model.starts: 1}}
  lins_car_models: {overrides: {repeats: 3}, quick: {repeats: 2, model.steps: 20, model.starts: 1}}
  lins_turbo_times_printed: {}
tables:
  - source: Tables 4.5 and 4.6, example 1, the printed parameters
    config: lins_submarine_models
    <<: &printed {method: printed, statistic: mean, tolerance: 0.01, headline: "Printed SVR, {claim}"}
    claims:
      - {claim: "validation NRMSE, LIBSVM", column: validation_nrmse, published: 4.4142e-3}
      - {claim: "test NRMSE, LIBSVM", column: test_nrmse, published: 7.1126e-3}
      - {claim: "support vectors, LIBSVM", column: param_support_vectors, published: 22}
  - source: Tables 4.10 and 4.11, example 2.1, the printed parameters
    config: lins_turbo_models
    <<: *printed
    claims:
      - {claim: "validation NRMSE, LIBSVM", column: validation_nrmse, published: 8.4525e-5}
      - {claim: "test NRMSE, LIBSVM", column: test_nrmse, published: 2.0305e-4}
      - {claim: "support vectors, LIBSVM", column: param_support_vectors, published: 2}
  - source: Tables 4.14 and 4.15, example 2.2, the printed parameters
    config: lins_turbo_times_printed
    <<: *printed
    claims:
      - {claim: "validation NRMSE, LIBSVM", column: validation_nrmse, published: 1.6827e-2}
      - {claim: "test NRMSE, LIBSVM", column: test_nrmse, published: 1.3412e-2}
      - {claim: "support vectors, LIBSVM", column: param_support_vectors, published: 6}
  - source: Tables 4.18 and 4.19, example 3, the printed parameters
    config: lins_car_models
    <<: *printed
    claims:
      - {claim: "validation NRMSE, LIBSVM", column: validation_nrmse, published: 8.5074e-3}
      - {claim: "test NRMSE, LIBSVM", column: test_nrmse, published: 1.8969e-2}
      - {claim: "support vectors, LIBSVM", column: param_support_vectors, published: 68}
  - source: Table 4.7, example 1, test NRMSE of each model
    config: lins_submarine_models
    <<: &quoted   # from papers that we could not get
      {column: test_nrmse, statistic: median, quoted: true}
    claims:
      - {claim: SVM (Hong and Pai), method: svm, published: 6.4500e-3,
         disclaimed: "Lins quotes it, and says in section 4.1 that she could not reproduce it either."}
      - {claim: Duane, method: duane, published: 1.0590e-2}
      - {claim: GRNN, method: grnn, published: 9.7300e-3}
      - {claim: ARIMA, method: arima, published: 3.3660e-2}
  - source: Table 4.12, example 2.1, test NRMSE of each model
    config: lins_turbo_models
    <<: *quoted
    claims:
      - {claim: GA+SVM, method: ga_svm, published: 4.0000e-4}
      - {claim: NFN, method: nfn, published: 3.6900e-3}
      - {claim: RBF network, method: rbf_net, published: 3.9100e-3}
      - {claim: Gaussian MLP, method: mlp_gaussian, published: 2.4970e-2}
      - {claim: logistic MLP, method: mlp_logistic, published: 3.9700e-2}
      - {claim: GRNN, method: grnn, published: 1.0850e-2}
      - {claim: ARIMA, method: arima, published: 1.9900e-2}
      - {claim: the rank of her printed SVR, method: printed, statistic: rank, published: 1,
         versus: [ga_svm, nfn, rbf_net, mlp_gaussian, mlp_logistic, grnn, arima], quoted: false,
         rivals_guessed: the other models' settings,
         why: "It is first among the figures that she quotes. But ARIMA, fitted here, beats it, and so does drift, which
           has no settings: the series is a straight line."}
  - source: Table 4.20, example 3, test NRMSE of each model
    config: lins_car_models
    <<: *quoted
    claims:
      - {claim: RBF network, method: rbf_net, published: 2.1100e-2}
      - {claim: Gaussian MLP, method: mlp_gaussian, published: 1.2200e-2}
      - {claim: logistic MLP, method: mlp_logistic, published: 1.5600e-2}
      - {claim: IIR-LRNN, method: iir_lrnn, published: 1.5800e-2}
      - {claim: ARIMA, method: arima, published: 4.2200e-2}
  - source: Table 4.20, example 3, test NRMSE without validation
    config: pso_car_no_validation
    headline: "Test NRMSE, {claim}"
    published: 1.2536e-2
    column: test_nrmse
    claims:
      - {claim: "PSO+SVM, the best of 30 runs", method: on_test, statistic: best, paper_runs: 30}
      - {claim: its printed parameters, method: printed, statistic: mean, tolerance: 0.01,
         why: "The printed epsilon, 5.7140e-3, lies outside her stated range and seems a misprint of 5.7140e-1."}
      - {claim: the same with epsilon 5.7140e-1, method: corrected, statistic: mean, tolerance: 0.01}
  - source: Table 4.23, example 4, 30 runs of lbest
    <<: &wells {config: pso_synthetic_wells, stand_in: true, method: lbest, paper_runs: 30}
    headline: "lbest, {claim}"
    claims:
      - {claim: median validation NRMSE, column: validation_nrmse_scaled, statistic: median, published: 3.1561e-2}
      - {claim: median test NRMSE, column: test_nrmse_scaled, statistic: median, published: 4.7869e-2}
      - {claim: best test NRMSE, column: test_nrmse_scaled, statistic: best, published: 4.2354e-2}
      - {claim: runs ended by the tolerance, column: stop_reason, statistic: count, of: tolerance, published: 0, headline: null}
  - source: Table 4.24, example 4, the run with the best test error
    <<: *wells
    statistic: of_best_run
    claims:
      - {claim: validation NRMSE, column: validation_nrmse_scaled, published: 3.1747e-2}
      - {claim: test MAPE, column: test_mape_scaled, published: 3.4024}
      - {claim: test MSE, column: test_mse_scaled, published: 1.9059e-3}
  - source: Tables 4.25 to 4.27, example 4, lbest against gbest
    <<: *wells
    column: test_nrmse_scaled
    statistic: mean
    claims:
      - {claim: "mean test NRMSE, lbest", published: 4.7234e-2}
      - {claim: "mean test NRMSE, gbest", method: gbest, published: 5.0871e-2}
      - {claim: p that lbest is better, versus: [gbest], statistic: p_less, published: 6.1820e-1}
      - {claim: lbest is no worse (p), versus: [gbest], statistic: p_greater, published: "yes"}
      - {claim: p that lbest takes less time, versus: [gbest], column: seconds, statistic: p_less, level: 0.1, published: 8.4030e-2}
      - {claim: "mean evaluations, lbest", column: evaluations, published: 67929}
      - {claim: "mean evaluations, gbest", method: gbest, column: evaluations, published: 89402}
      - {claim: p that lbest makes fewer, versus: [gbest], column: evaluations, statistic: p_less, level: 0.1, published: 1.8560e-2}
