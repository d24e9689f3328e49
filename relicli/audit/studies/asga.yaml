# The keys are those of relicli/audit/study.py. The claims of a table take its keys as defaults.
title: "ASGA-SVR: a genetic algorithm guided by analytic selection"
paper: "Wei Zhao, Tao Tao and Enrico Zio, System reliability prediction by support vector regression with analytic
  selection and genetic algorithm parameters selection, Applied Soft Computing 30 (2015), 792-802. Our copy lacks its
  tables and figures, so the claims are those of its text."
summary:
  claims: "A GA that is pulled toward the analytic choice (AS) of SVR's parameters, ASGA, is more accurate, steadier and
    quicker to converge than a plain GA."
  holds: "On the car engines ASGA is more accurate and steadier than GA. On the turbochargers it beats AS, and its best
    member converges sooner than GA's."
  does_not_hold: "Two of the three errors printed for AS. One of them seems to belong to another paper's experiment."
  cannot_be_told: "Whether ASGA beats GA on the two rising series, and anything about run time."
  why: "The paper gives no search ranges, and its rule of selection can be taken two ways. Under our default the pull
    hurts on those series. With the rule taken literally and a search over LIBSVM's gamma, GA often fails and ASGA wins
    on all three, as the paper reports."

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
  validation:
    title: the folds
    default: redrawn
    wording: {redrawn: new folds in each repeat, fixed: the same folds in every repeat}
  analytic_width: {title: the analytic width, default: 0.3, wording: "an analytic width of {}", continuous: true}
  heuristic:
    title: the estimate of the noise
    default: cherkassky
    wording: {cherkassky: the noise as a deviation, as_printed: the noise as a variance}
  measure:
    title: the measure of convergence
    default: mean
    wording: {mean: convergence of the mean fitness, best: convergence of the best member}

experiments:
  # The bundled configs, at the paper's sizes.
  asga_turbo: &on_a_series
    pool: asga_series_100
    interpretations: [asga_joint, asga_analytic]
    quick: &quick {repeats: 2, tuner.budget: 120}
  asga_submarine: *on_a_series
  asga_car: *on_a_series
  asga_path: {pool: asga_path_100, quick: *quick}
  asga_convergence: {<<: *on_a_series, quick: {<<: *quick, sweep: {tuner.as_factor: [3]}}}
  asga_noise: {pool: asga_noise_100, interpretations: [asga_noise_joint], quick: *quick}
  asga_fuzzy: {pool: asga_fuzzy_100, quick: *quick}
  asga_small_samples:   # the networks are slow, so only the four training sets of the config's nine that a claim reads
    overrides:
      sweep: {}
      split: {}
      datasets:
        turbocharger[train=0.3]: {name: turbocharger, split: {train: 0.3, test: 5}}
        submarine[train=0.3]: {name: submarine, split: {train: 0.3, test: 5}}
        car_engine[train=0.3]: {name: car_engine, split: {train: 0.3, test: 5}}
        car_engine[train=0.8]: {name: car_engine, split: {train: 0.8, test: 5}}
    quick: {<<: *quick, model.steps: 5, model.population: 3, model.generations: 2}

  # More runs of the default interpretation.
  asga_series_100:
    config: asga_ranges
    overrides:
      repeats: 100
      sweep:
        space:
          lins: &lins {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, sigma: [0.1, 707]}
    quick: *quick
  asga_path_100:
    config: asga_path
    overrides: {repeats: 100, methods.ga.repeats: 1}
    quick: *quick
  asga_noise_100:
    config: asga_noise
    overrides: {repeats: 100, methods: &ga_and_asga {ga: {tuner: ga}, asga: {tuner: asga}}}
    quick: *quick
  asga_fuzzy_100: {config: asga_fuzzy, overrides: {repeats: 100}, quick: *quick}

  # The other interpretations. Each is a repeat of the paper's experiment, at its size.
  asga_joint:
    config: asga_ranges
    overrides:
      repeats: 20
      methods: *ga_and_asga
      sweep:
        space:
          lins: *lins
          narrow: {C: [0.1, 100], epsilon: [0.001, 0.5], sigma: [0.1, 10]}
          wide: &wide {C: [0.1, 10000], epsilon: [0.001, 5], sigma: [0.01, 5000]}
          log:
            C: {low: 0.1, high: 2000, log: true}
            epsilon: {low: 0.001, high: 0.15, relative: true, log: true}
            sigma: {low: 0.1, high: 707, log: true}
          gamma: {C: [0.1, 2000], epsilon: {low: 0.001, high: 0.15, relative: true}, gamma: [1.0e-6, 50]}
        tuner.selection: [inverse, proportional]
        validation: {redrawn: {scheme: kfold, folds: 5}, fixed: {scheme: kfold, folds: 5, seed: 1}}
        methods.asga.model.analytic_width: [0.1, 0.3, 0.5]
        methods.asga.model.heuristic: [cherkassky]   # says that ASGA runs with this estimate alone
    quick: &quick_joint {<<: *quick, sweep: {tuner.selection: [proportional]}}
  asga_analytic:
    config: asga_fuzzy
    overrides:
      repeats: 1
      methods: {as: {tuner: analytic}}
      sweep:
        model.heuristic: [cherkassky, as_printed]
        model.analytic_width: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
    quick: {sweep: {model.analytic_width: [0.1, 0.5]}}
  asga_noise_joint:   # each repeat draws new data, so fixed folds would change nothing
    config: asga_noise
    overrides:
      repeats: 20
      methods: *ga_and_asga
      sweep:
        space:
          lins: {C: [0.1, 2000], sigma: [0.1, 707]}
          narrow: {C: [0.1, 100], epsilon: [0.001, 5], sigma: [0.1, 10]}
          wide: *wide
          log: {C: {low: 0.1, high: 2000, log: true}, sigma: {low: 0.1, high: 707, log: true}}
          gamma: {C: [0.1, 2000], gamma: [1.0e-6, 50]}
        tuner.selection: [inverse, proportional]
    quick: *quick_joint

# The paper makes no test of significance, so it is held to none: its comparisons are of means.
tables:
  - source: Table 2, the path of the population
    config: asga_path
    paper_runs: 20
    published: "yes"
    headline: "{claim}"
    method: asga
    column: test_rmse
    statistic: mean_ratio
    claims:
      - {claim: ASGA's RMSE is near the grid's, versus: [grid], limit: 1.1}
      - {claim: ASGA is more accurate than AS, versus: [as]}
  - source: Table 3, RMSE of analytic selection
    headline: Test RMSE of AS
    method: as
    column: test_rmse
    statistic: mean
    claims:
      - {claim: turbocharger, config: asga_turbo, published: 6.094319,
         why: "It seems to be another experiment's figure: Zhao et al. print 6.0943 as AS's MSE on the submarine series."}
      - {claim: submarine, config: asga_submarine, published: 1.0416}
      - {claim: car engines, config: asga_car, published: 4.8859,
         why: "Unexplained. It is more than the distance between the series' smallest and largest values."}
  - source: Table 3, runs of 20 with RMSE above 1
    <<: &of_table_3 {paper_runs: 20, column: test_rmse}
    statistic: count
    of: 1
    claims:
      - &ga {claim: "GA, turbocharger", config: asga_turbo, published: 14, method: ga, headline: "Runs of 20 above RMSE 1, GA"}
      - {<<: *ga, claim: "GA, submarine", config: asga_submarine, published: 3}
      - {<<: *ga, claim: "GA, car engines", config: asga_car, published: 5}
      - &asga {claim: "ASGA, turbocharger", config: asga_turbo, published: 3, method: asga, headline: "Runs of 20 above RMSE 1, ASGA"}
      - {<<: *asga, claim: "ASGA, submarine", config: asga_submarine, published: 1}
      - {<<: *asga, claim: "ASGA, car engines", config: asga_car, published: 0}
  - source: "Table 3, conclusion: ASGA is more accurate than GA (ratio of means)"
    <<: *of_table_3
    published: "yes"
    method: asga
    versus: [ga]
    statistic: mean_ratio
    claims:
      - {claim: turbocharger, config: asga_turbo}
      - {claim: submarine, config: asga_submarine}
      - {claim: car engines, config: asga_car}
  - source: "Table 3, conclusion: ASGA is steadier than GA (ratio of deviations)"
    <<: *of_table_3
    published: "yes"
    method: asga
    versus: [ga]
    statistic: deviation_ratio
    claims:
      - {claim: turbocharger, config: asga_turbo}
      - {claim: submarine, config: asga_submarine}
      - {claim: car engines, config: asga_car}
  - source: "Figures 5 to 8: ASGA converges in fewer generations than GA (ratio of means)"
    config: asga_convergence
    paper_runs: 5
    published: "yes"
    headline: "ASGA converges sooner than GA: {claim}"
    method: asga[as_factor=3]
    versus: [ga]
    column: iterations_to_90
    other_measures: {best: best_iterations_to_90}
    statistic: mean_ratio
    claims:
      - {claim: "turbocharger, by the best", dataset: turbocharger, column: best_iterations_to_90, other_measures: {}, paper_runs: 4}
      - {claim: "turbocharger, by the mean", dataset: turbocharger}
      - {claim: "submarine, by the mean", dataset: submarine}
      - {claim: "car engines, by the mean", dataset: car_engine}
  - source: "Table 4: ASGA resists noise better than GA (ratio of means)"
    config: asga_noise
    guessed: the levels of noise
    paper_runs: 20
    published: "yes"
    headline: "ASGA against GA, {claim}"
    method: asga
    versus: [ga]
    column: test_rmse
    statistic: mean_ratio
    claims:
      - {claim: "linear, low noise: no worse", dataset: linear_low, limit: 1.1}
      - {claim: "polynomial, low noise: no worse", dataset: polynomial_low, limit: 1.1}
      - {claim: "linear, high noise: better", dataset: linear_high}
      - {claim: "polynomial, high noise: better", dataset: polynomial_high}
  - source: "Table 5: ASGA is about as accurate as FPSO and FGAPSO (ratio to the better)"
    <<: &of_fuzzy {config: asga_fuzzy, published: "yes", method: asga, versus: [fpso, fgapso], statistic: mean_ratio}
    rivals_guessed: the settings of FPSO and FGAPSO
    paper_runs: 20
    headline: "ASGA is as accurate as FPSO and FGAPSO: {claim}"
    column: test_rmse
    limit: 1.1
    claims: &series
      - {claim: turbocharger, dataset: turbocharger}
      - {claim: submarine, dataset: submarine}
      - {claim: car engines, dataset: car_engine}
  - source: "Table 6: ASGA takes less time than FPSO and FGAPSO (ratio to the faster)"
    <<: *of_fuzzy
    paper_runs: 500
    column: seconds
    claims: *series
  - source: "Table 7: on the smallest training set ASGA beats EANFIS and EFNN (ratio to the better)"
    config: asga_small_samples
    guessed: the training sizes
    rivals_guessed: the settings of EANFIS and EFNN
    paper_runs: 20
    published: "yes"
    headline: "ASGA wins: {claim}"
    method: asga
    versus: [eanfis, efnn]
    column: test_rmse
    statistic: mean_ratio
    claims:
      - {claim: turbocharger, dataset: "turbocharger[train=0.3]"}
      - {claim: submarine, dataset: "submarine[train=0.3]"}
      - {claim: car engines, dataset: "car_engine[train=0.3]"}
      - {claim: "car engines, largest set, against EANFIS", dataset: "car_engine[train=0.8]", versus: [eanfis]}
