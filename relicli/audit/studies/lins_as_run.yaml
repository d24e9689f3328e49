title: "Lins 2009, as she ran it: particle swarms on LIBSVM's own path"
paper: "Lins's 2009 dissertation on support vector machines and particle swarm optimisation for reliability prediction."
summary:
  claims: "A swarm on a ring (lbest) tunes an SVR at least as accurately as a single swarm (gbest), and with fewer
    evaluations and less time."
  holds: "Her median and best errors, within 10% on all four examples. lbest is nowhere significantly less accurate, and
    on two examples it is more accurate."
  does_not_hold: "Most of her counts of evaluations, and that lbest needs fewer: in our runs gbest needs fewer on all
    four examples."
  cannot_be_told: "Her run times, and several means and tests that thirty runs leave to chance."
  why: "Her errors come back on LIBSVM's own path with rounded parameters. Our searches stop sooner than hers, and we
    have found no cause."
note: That MATLAB's num2str rounded her parameters is our inference; she does not say so.

settings:
  rounding:
    title: the rounding of the parameters
    default: num2str
    wording: {num2str: parameters rounded as MATLAB's num2str does, none: unrounded parameters}

experiments:
  lins_as_run_submarine:
    solved_exactly: pso_submarine
    failure_rate_from: pso_submarine_300
    quick: &quick {repeats: 2, tuner.budget: 60}
  lins_as_run_turbo_reliability:
    solved_exactly: pso_turbo_reliability
    overrides: {repeats: 100}
    interpretations: [lins_as_run_unrounded]
    quick: *quick
  lins_as_run_turbo_times: {solved_exactly: pso_turbo_times, quick: *quick}
  lins_as_run_car: {solved_exactly: pso_car, quick: *quick}

  # On the other examples a run takes 20 times as long, so the rounding is varied on this one alone.
  lins_as_run_unrounded:
    config: lins_as_run_turbo_reliability
    overrides:
      methods: {lbest: {tuner: {name: pso, topology: lbest}}, gbest: {tuner: {name: pso, topology: gbest}}}
      sweep: {tuner.rounding: {none: null}}
    quick: *quick
  # Solved exactly, since 600 runs on LIBSVM's path would take hours.
  pso_submarine_300: {config: pso_submarine, overrides: {repeats: 300}, quick: *quick}

tables:
  - source: Table 4.4, example 1, 30 runs of lbest
    config: lins_as_run_submarine
    <<: &of_lbest {method: lbest, paper_runs: 30, headline: "lbest, {claim}"}
    claims:
      - {claim: median validation NRMSE, column: validation_nrmse, statistic: median, published: 4.4123e-3}
      - {claim: median test NRMSE, column: test_nrmse, statistic: median, published: 7.4624e-3}
      - {claim: best test NRMSE, column: test_nrmse, statistic: best, published: 7.1126e-3}
      - {claim: runs that stalled, column: stop_reason, statistic: count, of: stalled, published: 13}
      - {claim: runs ended by the tolerance, column: stop_reason, statistic: count, of: tolerance, published: 4}
      - {claim: mean validation NRMSE, column: validation_nrmse, statistic: mean, published: 1.4035e-2, worst_published: 2.9305e-1,
         headline: null}
  - source: Table 4.9, example 2.1, 30 runs of lbest
    config: lins_as_run_turbo_reliability
    <<: *of_lbest
    claims:
      - {claim: median validation NRMSE, column: validation_nrmse, statistic: median, published: 8.4487e-5}
      - {claim: median test NRMSE, column: test_nrmse, statistic: median, published: 2.0444e-4}
      - {claim: best test NRMSE, column: test_nrmse, statistic: best, published: 2.0304e-4}
      - {claim: runs that stalled, column: stop_reason, statistic: count, of: stalled, published: 25}
      - {claim: runs ended by the tolerance, column: stop_reason, statistic: count, of: tolerance, published: 5}
  - source: Table 4.13, example 2.2, 30 runs of lbest
    config: lins_as_run_turbo_times
    <<: *of_lbest
    claims:
      - {claim: median validation NRMSE, column: validation_nrmse, statistic: median, published: 1.6823e-2}
      - {claim: median test NRMSE, column: test_nrmse, statistic: median, published: 1.7837e-2}
      - {claim: best test NRMSE, column: test_nrmse, statistic: best, published: 1.3412e-2}
      - {claim: runs that stalled, column: stop_reason, statistic: count, of: stalled, published: 29}
      - {claim: runs ended by the tolerance, column: stop_reason, statistic: count, of: tolerance, published: 1}
  - source: Table 4.17, example 3, 30 runs of lbest
    config: lins_as_run_car
    <<: *of_lbest
    claims:
      - {claim: median validation NRMSE, column: validation_nrmse, statistic: median, published: 8.8512e-3}
      - {claim: median test NRMSE, column: test_nrmse, statistic: median, published: 1.9265e-2}
      - {claim: best test NRMSE, column: test_nrmse, statistic: best, published: 1.8969e-2}
      - {claim: runs that stalled, column: stop_reason, statistic: count, of: stalled, published: 30}
      - {claim: runs ended by the tolerance, column: stop_reason, statistic: count, of: tolerance, published: 0}
  - source: Table 4.25, mean test NRMSE   # she prints the worst run of lbest alone, so it serves for gbest too
    paper_runs: 30
    column: test_nrmse
    statistic: mean
    claims:
      - {claim: "example 1, lbest", config: lins_as_run_submarine, method: lbest, published: 2.0307e-2, worst_published: 3.8265e-1}
      - {claim: "example 1, gbest", config: lins_as_run_submarine, method: gbest, published: 3.3670e-2, worst_published: 3.8265e-1}
      - {claim: "example 2.1, lbest", config: lins_as_run_turbo_reliability, method: lbest, published: 2.2999e-4, worst_published: 5.8311e-4}
      - {claim: "example 2.1, gbest", config: lins_as_run_turbo_reliability, method: gbest, published: 5.5485e-4, worst_published: 5.8311e-4}
      - {claim: "example 2.2, lbest", config: lins_as_run_turbo_times, method: lbest, published: 3.1674e-2, worst_published: 7.1785e-2}
      - {claim: "example 2.2, gbest", config: lins_as_run_turbo_times, method: gbest, published: 3.3395e-2, worst_published: 7.1785e-2}
      - {claim: "example 3, lbest", config: lins_as_run_car, method: lbest, published: 1.9242e-2, worst_published: 1.9468e-2}
      - {claim: "example 3, gbest", config: lins_as_run_car, method: gbest, published: 2.0282e-2, worst_published: 1.9468e-2}
  - source: Table 4.25, p that lbest has the smaller test NRMSE
    <<: &of_tests {method: lbest, versus: [gbest], paper_runs: 30}
    column: test_nrmse
    statistic: p_less
    claims:
      - {claim: example 1, config: lins_as_run_submarine, published: 9.3340e-5}
      - {claim: example 2.1, config: lins_as_run_turbo_reliability, published: 1.1490e-1}
      - {claim: example 2.2, config: lins_as_run_turbo_times, published: 9.1130e-2}
      - {claim: example 3, config: lins_as_run_car, published: 2.0160e-3}
  - source: "Conclusion: lbest is no worse than gbest (p that it is worse)"
    <<: *of_tests
    column: test_nrmse
    statistic: p_greater
    claims:
      - {claim: example 1, config: lins_as_run_submarine, published: "yes"}
      - {claim: example 2.1, config: lins_as_run_turbo_reliability, published: "yes"}
      - {claim: example 2.2, config: lins_as_run_turbo_times, published: "yes"}
      - {claim: example 3, config: lins_as_run_car, published: "yes"}
  - source: Table 4.26, p that lbest takes less time
    <<: *of_tests
    column: seconds
    statistic: p_less
    level: 0.1
    claims:
      - {claim: example 1, config: lins_as_run_submarine, published: 6.3310e-2}
      - {claim: example 2.1, config: lins_as_run_turbo_reliability, published: 1.1710e-3}
      - {claim: example 2.2, config: lins_as_run_turbo_times, published: 6.9060e-2}
      - {claim: example 3, config: lins_as_run_car, published: 2.6620e-2}
  - source: Table 4.27, mean evaluations a run
    paper_runs: 30
    column: evaluations
    statistic: mean
    why: &sooner "Unexplained. Our searches end sooner than hers, and those of gbest much sooner."
    claims:
      - {claim: "example 1, lbest", config: lins_as_run_submarine, method: lbest, published: 116016}
      - {claim: "example 1, gbest", config: lins_as_run_submarine, method: gbest, published: 106999}
      - {claim: "example 2.1, lbest", config: lins_as_run_turbo_reliability, method: lbest, published: 67990}
      - {claim: "example 2.1, gbest", config: lins_as_run_turbo_reliability, method: gbest, published: 85499}
      - {claim: "example 2.2, lbest", config: lins_as_run_turbo_times, method: lbest, published: 68978}
      - {claim: "example 2.2, gbest", config: lins_as_run_turbo_times, method: gbest, published: 82604}
      - {claim: "example 3, lbest", config: lins_as_run_car, method: lbest, published: 66564}
      - {claim: "example 3, gbest", config: lins_as_run_car, method: gbest, published: 89620}
  - source: Table 4.27, p that lbest makes fewer evaluations
    <<: *of_tests
    column: evaluations
    statistic: p_less
    why: *sooner
    level: 0.1
    claims:
      - {claim: example 1, config: lins_as_run_submarine, published: 6.8340e-1}
      - {claim: example 2.1, config: lins_as_run_turbo_reliability, published: 3.7350e-2}
      - {claim: example 2.2, config: lins_as_run_turbo_times, published: 8.8710e-2}
      - {claim: example 3, config: lins_as_run_car, published: 1.0790e-2}
