title: "Zhao, Tao and Zio: AS, GA and PSO for the parameters of SVR"
experiments:
  zhao_functions: {quick: &quick {repeats: 2, tuner.budget: 120}}
  zhao_submarine: {quick: *quick}

  # More runs of our reading.
  zhao_functions_100:
    config: zhao_functions
    overrides: {repeats: 100, methods.pso_from_as.repeats: 1, methods.mean.repeats: 1}
    quick: *quick
  zhao_submarine_100:
    config: zhao_submarine
    overrides: {repeats: 100}
    quick: *quick

  # Other readings.
  zhao_functions_ranges:
    varies: the search ranges
    config: zhao_functions
    overrides:
      repeats: 35
      methods: &ga_and_pso
        ga: {tuner: ga}
        pso: &pso
          tuner: {name: pso, form: plain, topology: gbest, c1: 2, c2: 2, particles: 40, iterations: 100, max_velocity: 0.2, tolerance: 0}
      sweep:
        space:
          narrow: &narrow {C: [0.1, 100], epsilon: [0.001, 5], sigma: [0.1, 10]}
          log: {C: {low: 0.1, high: 2000, log: true}, sigma: {low: 0.1, high: 707, log: true}}
          gamma: {C: [0.1, 2000], gamma: [1.0e-6, 50]}
    quick: &quick_range {<<: *quick, sweep: {space: {narrow: *narrow}}}
  zhao_functions_walls:
    varies: &wall a particle at a wall
    config: zhao_functions
    overrides: {repeats: 35, methods: {pso: *pso}, sweep: {tuner.walls: [stop]}}
    quick: *quick
  zhao_functions_widths:
    varies: the analytic width
    continuous: model.analytic_width
    config: zhao_functions
    overrides:
      repeats: 35
      methods: {as: {tuner: analytic}}
      sweep: {model.analytic_width: [0.1, 0.2, 0.3, 0.4, 0.5]}
    quick: {repeats: 2, sweep: {model.analytic_width: [0.1]}}
  zhao_submarine_ranges:
    varies: the search ranges
    config: zhao_submarine
    overrides:
      repeats: 35
      methods: *ga_and_pso
      sweep:
        space:
          narrow: {C: [0.1, 100], epsilon: [0.001, 0.5], sigma: [0.1, 10]}
          wide: {C: [0.1, 10000], epsilon: [0.001, 5], sigma: [0.01, 5000]}
          log:
            C: {low: 0.1, high: 2000, log: true}
            epsilon: {low: 0.001, high: 0.15, relative: true, log: true}
            sigma: {low: 0.1, high: 707, log: true}
          gamma: {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, gamma: [1.0e-6, 50]}
        tuner.walls: [fly, stop]
    quick: *quick_range
  zhao_submarine_walls:
    varies: *wall
    config: zhao_submarine
    overrides: {repeats: 100, methods: {pso: *pso}, sweep: {tuner.walls: [stop]}}
    quick: *quick
  zhao_submarine_widths:
    varies: the analytic width
    continuous: model.analytic_width
    config: zhao_submarine
    overrides:
      repeats: 1
      methods: {as: {tuner: analytic}}
      sweep:
        model.heuristic: [cherkassky, as_printed]
        model.analytic_width: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
    quick: {sweep: {model.analytic_width: [0.1, 0.5]}}

tables:
  - source: Table 1, mean MSE on noisy functions
    <<: &of_table_1
      config: zhao_functions
      pool: zhao_functions_100
      readings: [zhao_functions_ranges, zhao_functions_walls, zhao_functions_widths]
      paper_runs: 7
      column: test_mse
    statistic: mean
    claims:
      - {claim: "AS, linear, noise 1", dataset: linear_1, method: as, published: 0.589333}
      - {claim: "GA, linear, noise 1", dataset: linear_1, method: ga, published: 0.5178}
      - {claim: "PSO, linear, noise 1", dataset: linear_1, method: pso, published: 0.437143}
      - {claim: "AS, linear, noise 2", dataset: linear_2, method: as, published: 1.762789}
      - {claim: "GA, linear, noise 2", dataset: linear_2, method: ga, published: 3.625429,
         why: &seldom "Unexplained. Their GA often ends far from the best point, and ours seldom does."}
      - {claim: "PSO, linear, noise 2", dataset: linear_2, method: pso, published: 0.357471}
      - {claim: "AS, polynomial, noise 5", dataset: polynomial_5, method: as, published: 23.3543}
      - {claim: "GA, polynomial, noise 5", dataset: polynomial_5, method: ga, published: 14.1261}
      - {claim: "PSO, polynomial, noise 5", dataset: polynomial_5, method: pso, published: 8.138229}
      - {claim: "AS, polynomial, noise 10", dataset: polynomial_10, method: as, published: 60.73289, headline: "Mean test MSE of {claim}"}
      - {claim: "GA, polynomial, noise 10", dataset: polynomial_10, method: ga, published: 45.12724, headline: "Mean test MSE of {claim}"}
      - {claim: "PSO, polynomial, noise 10", dataset: polynomial_10, method: pso, published: 35.56149, headline: "Mean test MSE of {claim}"}
      - {claim: "AS, sine, noise 0.5", dataset: sine_0.5, method: as, published: 0.3522}
      - {claim: "GA, sine, noise 0.5", dataset: sine_0.5, method: ga, published: 0.110789}
      - {claim: "PSO, sine, noise 0.5", dataset: sine_0.5, method: pso, published: 0.117841}
      - {claim: "AS, sine, noise 0.25", dataset: sine_0.25, method: as, published: 0.253786}
      - {claim: "GA, sine, noise 0.25", dataset: sine_0.25, method: ga, published: 0.049757}
      - {claim: "PSO, sine, noise 0.25", dataset: sine_0.25, method: pso, published: 0.038509}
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
    claims: *cases
  - source: Table 2, MSE on the submarine series
    config: zhao_submarine
    pool: zhao_submarine_100
    readings: [zhao_submarine_ranges, zhao_submarine_walls, zhao_submarine_widths]
    paper_runs: 7
    headline: Mean test MSE of {claim}
    column: test_mse
    statistic: mean
    claims:
      - {claim: AS, method: as, published: 6.0943}
      - {claim: GA, method: ga, published: 2.2283, why: *seldom}
      - {claim: PSO, method: pso, published: 0.3128}
      - {claim: PSO is more accurate than GA (ratio of means), method: pso, versus: [ga], published: "yes", statistic: mean_ratio, headline: null}
      - {claim: PSO is steadier than GA (ratio of deviations), method: pso, versus: [ga], published: "yes", statistic: deviation_ratio, headline: null}
