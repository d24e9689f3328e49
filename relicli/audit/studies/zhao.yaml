title: "Zhao, Tao and Zio: AS, GA and PSO for the parameters of SVR"
paper: "Wei Zhao, Tao Tao and Enrico Zio, Parameters tuning in support vector regression for reliability forecasting."
summary:
  claims: "PSO tunes an SVR more accurately than the analytic choice (AS), and more steadily than a GA."
  holds: "PSO is more accurate than AS on all seven noisy functions, in a typical experiment of the paper's size."
  does_not_hold: "No claim is ruled out. But our default settings cannot be the paper's: they give its eight wins of PSO
    over GA in 0.2% of experiments."
  cannot_be_told: "Whether PSO is steadier than GA, and whether each printed mean error is right."
  why: "Seven repeats are few, and the paper gives no search ranges, analytic width or rule for the folds. Eight wins
    are common only where the GA searches gamma and selects in proportion to the error, as the text literally
    says."

settings:
  space:
    title: the search ranges
    default: lins
    wording:
      lins: Lins's ranges for the kernel's width
      narrow: narrow ranges
      wide: wide ranges
      log: logarithmic ranges
      gamma: Lins's ranges for LIBSVM's gamma
  selection:
    title: the GA's selection
    default: inverse
    wording: {inverse: selection by 1 / MSE, proportional: selection in proportion to the MSE}
  walls:
    title: a particle at a bound
    default: fly
    wording: {fly: particles that fly past a bound, stop: particles that stop at a bound}
  validation:
    title: the folds
    default: redrawn
    wording:
      redrawn: new folds in each repeat
      consecutive: consecutive folds
      fixed_1: the same folds in every repeat (shuffle 1)
      fixed_2: the same folds in every repeat (shuffle 2)
      fixed_3: the same folds in every repeat (shuffle 3)
  analytic_width: {title: the analytic width, default: 0.3, wording: "an analytic width of {}", continuous: true}
  heuristic:
    title: the estimate of the noise
    default: cherkassky
    wording: {cherkassky: the noise as a deviation, as_printed: "the noise as a variance, as equation 7 prints it"}

experiments:
  # The bundled configs, at the paper's sizes.
  zhao_functions:
    pool: zhao_functions_100
    interpretations: [zhao_functions_joint, zhao_functions_widths]
    quick: &quick {repeats: 2, tuner.budget: 120}
  zhao_submarine:
    pool: zhao_submarine_100
    interpretations: [zhao_submarine_joint, zhao_submarine_widths]
    quick: *quick

  # More runs of the default interpretation.
  zhao_functions_100:
    config: zhao_functions
    overrides: {repeats: 100, methods.pso_from_as.repeats: 1, methods.mean.repeats: 1}
    quick: *quick
  zhao_submarine_100:
    config: zhao_submarine
    overrides: {repeats: 100, methods.pso_from_as.repeats: 1}
    quick: *quick

  # The other interpretations. Each method runs under every combination of the settings that bear on it.
  zhao_functions_joint:   # each repeat draws new data, so fixed folds would change nothing
    config: zhao_functions
    overrides:
      repeats: 28
      methods: &ga_and_pso
        ga: {tuner: ga}
        pso:
          tuner: {name: pso, form: plain, topology: gbest, c1: 2, c2: 2, particles: 40, iterations: 100, max_velocity: 0.2, tolerance: 0}
      sweep:
        space:
          lins: {C: [0.1, 2000], sigma: [0.1, 707]}
          narrow: {C: [0.1, 100], epsilon: [0.001, 5], sigma: [0.1, 10]}
          wide: &wide {C: [0.1, 10000], epsilon: [0.001, 5], sigma: [0.01, 5000]}
          log: {C: {low: 0.1, high: 2000, log: true}, sigma: {low: 0.1, high: 707, log: true}}
          gamma: {C: [0.1, 2000], gamma: [1.0e-6, 50]}
        tuner.selection: [inverse, proportional]
        tuner.walls: [fly, stop]
    quick: &quick_joint {<<: *quick, sweep: {tuner.selection: [proportional], tuner.walls: [stop]}}
  zhao_functions_widths:
    config: zhao_functions
    overrides:
      repeats: 49
      methods: {as: {tuner: analytic}}
      sweep: &analytic
        model.heuristic: [cherkassky, as_printed]
        model.analytic_width: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
    quick: {repeats: 2, sweep: {model.analytic_width: [0.1]}}
  zhao_submarine_joint:
    config: zhao_submarine
    overrides:
      repeats: 21
      methods: *ga_and_pso
      sweep:
        space:
          lins: {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, sigma: [0.1, 707]}
          narrow: {C: [0.1, 100], epsilon: [0.001, 0.5], sigma: [0.1, 10]}
          wide: *wide
          log:
            C: {low: 0.1, high: 2000, log: true}
            epsilon: {low: 0.001, high: 0.15, relative: true, log: true}
            sigma: {low: 0.1, high: 707, log: true}
          gamma: {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, gamma: [1.0e-6, 50]}
        tuner.selection: [inverse, proportional]
        tuner.walls: [fly, stop]
        validation:
          redrawn: {scheme: kfold, folds: 5}
          consecutive: {scheme: kfold, folds: 5, shuffle: false}
          fixed_1: {scheme: kfold, folds: 5, seed: 1}
          fixed_2: {scheme: kfold, folds: 5, seed: 2}
          fixed_3: {scheme: kfold, folds: 5, seed: 3}
    quick: *quick_joint
  zhao_submarine_widths:
    config: zhao_submarine
    overrides: {repeats: 1, methods: {as: {tuner: analytic}}, sweep: *analytic}
    quick: {sweep: {model.analytic_width: [0.1]}}

tables:
  - source: Table 1, mean MSE on noisy functions
    <<: &of_table_1
      config: zhao_functions
      paper_runs: 7
      column: test_mse
    statistic: mean
    claims:   # the methods share their samples, so only the rows of one method are independent, and make a table
      - {claim: "AS, linear, noise 1", dataset: linear_1, <<: &as {method: as, table: "Table 1, the means of AS"}, published: 0.589333, worst_published: 1.3284}
      - {claim: "GA, linear, noise 1", dataset: linear_1, <<: &ga {method: ga, table: "Table 1, the means of GA"}, published: 0.5178, worst_published: 0.9631}
      - {claim: "PSO, linear, noise 1", dataset: linear_1, <<: &pso {method: pso, table: "Table 1, the means of PSO"}, published: 0.437143, worst_published: 0.8115}
      - {claim: "AS, linear, noise 2", dataset: linear_2, <<: *as, published: 1.762789, worst_published: 2.6628}
      - {claim: "GA, linear, noise 2", dataset: linear_2, <<: *ga, published: 3.625429, worst_published: 7.1492}
      - {claim: "PSO, linear, noise 2", dataset: linear_2, <<: *pso, published: 0.357471, worst_published: 1.2607}
      - {claim: "AS, polynomial, noise 5", dataset: polynomial_5, <<: *as, published: 23.3543, worst_published: 49.5629}
      - {claim: "GA, polynomial, noise 5", dataset: polynomial_5, <<: *ga, published: 14.1261, worst_published: 31.2114}
      - {claim: "PSO, polynomial, noise 5", dataset: polynomial_5, <<: *pso, published: 8.138229, worst_published: 14.5867}
      - {claim: "AS, polynomial, noise 10", dataset: polynomial_10, <<: *as, published: 60.73289, worst_published: 129.98,
         headline: "Mean test MSE of {claim}"}
      - {claim: "GA, polynomial, noise 10", dataset: polynomial_10, <<: *ga, published: 45.12724, worst_published: 128.013,
         headline: "Mean test MSE of {claim}"}
      - {claim: "PSO, polynomial, noise 10", dataset: polynomial_10, <<: *pso, published: 35.56149, worst_published: 81.6381,
         headline: "Mean test MSE of {claim}"}
      - {claim: "AS, sine, noise 0.5", dataset: sine_0.5, <<: *as, published: 0.3522, worst_published: 0.4152}
      - {claim: "GA, sine, noise 0.5", dataset: sine_0.5, <<: *ga, published: 0.110789, worst_published: 0.1814}
      - {claim: "PSO, sine, noise 0.5", dataset: sine_0.5, <<: *pso, published: 0.117841, worst_published: 0.162}
      - {claim: "AS, sine, noise 0.25", dataset: sine_0.25, <<: *as, published: 0.253786, worst_published: 0.4132}
      - {claim: "GA, sine, noise 0.25", dataset: sine_0.25, <<: *ga, published: 0.049757, worst_published: 0.1101}
      - {claim: "PSO, sine, noise 0.25", dataset: sine_0.25, <<: *pso, published: 0.038509, worst_published: 0.0675}
  - source: "Table 1 and figure 2, conclusion: PSO is more accurate than AS (ratio of means)"
    <<: *of_table_1
    published: "yes"
    method: pso
    versus: [as]
    statistic: mean_ratio
    claims: &cases
      - {claim: "sinc, noise 2", dataset: sinc_2}
      - {claim: "linear, noise 1", dataset: linear_1}
      - {claim: "linear, noise 2", dataset: linear_2}
      - {claim: "polynomial, noise 5", dataset: polynomial_5}
      - {claim: "polynomial, noise 10", dataset: polynomial_10}
      - {claim: "sine, noise 0.5", dataset: sine_0.5}
      - {claim: "sine, noise 0.25", dataset: sine_0.25}
  - source: "Table 1 and figure 2, conclusion: PSO is steadier than GA (ratio of deviations)"
    <<: *of_table_1
    published: "yes"
    method: pso
    versus: [ga]
    statistic: deviation_ratio
    table: &steadier "Tables 1 and 2 and figure 2: PSO is steadier than GA"
    claims: *cases
  - source: Table 2, MSE on the submarine series
    config: zhao_submarine
    paper_runs: 7
    headline: Mean test MSE of {claim}
    column: test_mse
    statistic: mean
    claims:
      - {claim: AS, method: as, published: 6.0943}
      - {claim: GA, method: ga, published: 2.2283, worst_published: 5.9729}
      - {claim: PSO, method: pso, published: 0.3128, worst_published: 0.3171}
      - {claim: PSO is more accurate than GA (ratio of means), method: pso, versus: [ga], published: "yes", statistic: mean_ratio, headline: null,
         table: "Table 2: PSO is more accurate than GA"}
      - {claim: PSO is steadier than GA (ratio of deviations), method: pso, versus: [ga], published: "yes", statistic: deviation_ratio, headline: null,
         table: *steadier}
