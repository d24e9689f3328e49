"""How often the tests and the gate fire on nothing, and how often on something. Prints the manual's table.

    python benchmarks/calibration.py POOL_FOLDER [--part tests|datasets|gate]

The tests are tried on simulated errors. The gate is tried on real runs of the configs of `make check`: these are
made once into POOL_FOLDER, and each trial draws a baseline and a rerun from them that share no run.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import relicli
from relicli.analysis import pairs, ranks, significance
from relicli.analysis.pair_tests import findings_of
from relicli.analysis.samples import Sample
from relicli.results.reading import Results

CHECKED = ("asga_turbo", "zhao_submarine", "pai_synthetic_machine", "pso_turbo_times", "wang_synthetic_a")
SEED = 1  # the gate's constants were chosen on the runs of seeds 0 and 777
POOL_REPEATS = 200
REPEATS = (1, 5, 20, 30)
POINTS = (10, 25, 50, 100)
DATASETS = (4, 8, 20, 50)
STUDY_SIZES = (6, 19, 50)  # datasets
STUDY_TRIALS = 2000
GATE_REPEATS = (1, 5, 10, 20)
TRIALS, SLOW_TRIALS, GATE_TRIALS, DAMAGE_TRIALS = 6000, 1000, 500, 40
WORSE = 2.0  # the errors of the worse method, where a test's power is measured
INTERVALS = ["test_coverage", "test_interval_score"]

# Errors of a random method, with a median of 1.
SHAPES = {
    "skewed": lambda rng, n: rng.lognormal(0, 0.7, n),
    "two optima": lambda rng, n: rng.lognormal(-0.0637, 0.2, n) * np.where(rng.random(n) < 0.2, 20, 1),
    "tied": lambda rng, n: rng.choice([0.5, 1.0, 4.0], n, p=[0.05, 0.65, 0.3]),
}


def sample(values, method="m", random=True):
    rows = np.arange(len(values))
    return Sample(None, "d", method, rows, values, rows, ("1-9:x",) * len(rows), 0, False, {}, {}, random)


def share(p_values):
    """Percent of findings; None if the test was always withheld."""
    given = [p for p in p_values if p is not None]
    return 100 * sum(p < significance.ALPHA for p in given) / len(p_values) if given else None


def line(title, cells):
    print(f"| {title} | {' | '.join(map(str, cells))} |", flush=True)


def heading(title, sizes):
    line(f"**{title}**", [f"**{size}**" for size in sizes])


def level_and_power(title, sizes, nulls, effect, trials=TRIALS):
    """Each of `nulls` and `effect` maps (rng, size) to a p-value. The worst null is shown."""
    cells = []
    for size in sizes:
        rng = np.random.default_rng([SEED, size])
        rates = [share([null(rng, size) for _ in range(trials)]) for null in nulls]
        if None in rates:
            cells.append("withheld")
        else:
            cells.append(f"{max(rates):.1f} ({share([effect(rng, size) for _ in range(trials // 5)]) or 0:.0f})")
    line(title, cells)


def two_methods(rng, repeats, shape, factor=1.0, paired=False, other=None):
    a, b = sample(factor * shape(rng, repeats)), sample(shape(rng, other or repeats))
    return pairs.on_runs(a, b, "two-sided", paired).p_value


def against_constant(rng, repeats, shape, factor=1.0):
    a, b = sample(factor * shape(rng, repeats)), sample(np.ones(1), random=False)
    return pairs.on_runs(a, b, "two-sided", paired=False).p_value


def many_methods(rng, repeats, shape, count, factor=1.0):
    """The smallest corrected p-value, where one method may be better than the rest."""
    samples = [sample(shape(rng, repeats) / (factor if place == 0 else 1), str(place)) for place in range(count)]
    return min((found.p_holm for found in findings_of(samples, "x") if found.p_holm is not None), default=None)


def lucky_seeds(rng, repeats, shape, factor=1.0):
    """Each run has a bias of its own at all of 25 points."""
    noise, losses = rng.normal(size=25), []
    for size in (factor, 1.0):
        runs = (size * (noise + shape(rng, repeats)[:, None])) ** 2
        losses.append(pairs.Losses.of(runs, random=True))
    return pairs.on_losses([losses], 1, "two-sided")[0].p_value


def overlapping(rng, points, horizon):
    """The errors of a random walk's forecasts, so many steps ahead."""
    return np.convolve(rng.normal(size=points + horizon - 1), np.ones(horizon), "valid")


def unrelated_errors(rng, points, horizon, factor=1.0):
    differences = (factor * overlapping(rng, points, horizon)) ** 2 - overlapping(rng, points, horizon) ** 2
    return significance.diebold_mariano(differences, horizon, "two-sided").p_value


def opposite_biases(rng, points, horizon):
    errors = overlapping(rng, points, horizon)
    return significance.diebold_mariano((errors + 1) ** 2 - (errors - 1) ** 2, horizon, "two-sided").p_value


def streaks(rng, points, factor=1.0):
    """One step ahead, but both models leave an autocorrelation of 0.5 in their errors."""
    a, b = (np.convolve(rng.normal(size=points + 19), 0.5 ** np.arange(20), "valid") for _ in range(2))
    return significance.diebold_mariano((factor * a) ** 2 - b**2, 1, "two-sided").p_value


def medians(rng, datasets, methods, factor):
    errors = SHAPES["skewed"](rng, (datasets, methods))
    errors[:, 0] /= factor
    return errors


def friedman(rng, datasets, methods, factor=1.0):
    return significance.friedman(1.0 + medians(rng, datasets, methods, factor).argsort().argsort())


def against_first(rng, datasets, methods, factor=1.0):
    errors = medians(rng, datasets, methods, factor)
    return min(ranks.against_first(errors[:, errors.argsort().argsort().mean(axis=0).argsort()]))


def unequal_spreads(rng, size):
    """Some methods and some datasets vary far more than others, and no method is better in the median."""
    datasets, methods = size
    spread = np.outer(rng.lognormal(-1, 1, datasets), np.geomspace(0.5, 2, methods))
    return np.exp(spread * rng.standard_t(3, size).clip(-20, 20))


def with_failures(rng, size):
    """Rounded errors, of which some are 0; and each method fails on a tenth of the datasets."""
    return np.where(rng.random(size) < 0.1, ranks.FAILED, rng.lognormal(0, 0.7, size).round())


# The errors of a study, and its numbers of methods.
STUDIES = [(SHAPES["skewed"], (2, 3, 6, 13)), (unequal_spreads, (3, 6)), (with_failures, (2, 3))]


def findings_of_study(errors):
    """Whether each part of the output reports a difference. The first method is the named control."""
    table = pd.DataFrame(errors, columns=[f"m{place}" for place in range(errors.shape[1])])
    named = ranks.Ranking(table, "m0")
    by_control = any(test.verdict != ranks.UNDECIDED for test in named.control_tests)
    best, *others = named.mean_ranks.index
    by_best = any(named.differ(best, other) for other in others)
    by_diagram = len(named.groups) > 1
    by_friedman = errors.shape[1] > 2 and named.friedman_p < significance.ALPHA
    return {
        "A named control against any method": by_control,
        "The best against any method": by_best,
        "More than one group in the diagram": by_diagram,
        "Any finding, with a named control": by_control or by_diagram,
        "Any finding without one, Friedman's included": by_best or by_diagram or by_friedman,
        "A named control's findings or Friedman's": by_control or by_diagram or by_friedman,
    }


def calibrate_studies():
    """The worst rate of false findings over all cases, and the power with six methods."""

    def rates(datasets, methods, draw, trials, factor=1.0):
        rng = np.random.default_rng([SEED, datasets, methods])
        found = []
        for _ in range(trials):
            errors = draw(rng, (datasets, methods))
            errors[:, 0] /= factor
            found.append(findings_of_study(errors))
        return 100 * pd.DataFrame(found).mean()

    cells = {}
    for datasets in STUDY_SIZES:
        nulls = [rates(datasets, methods, draw, STUDY_TRIALS) for draw, counts in STUDIES for methods in counts]
        worst = pd.concat(nulls, axis=1).max(axis=1)
        power = rates(datasets, 6, SHAPES["skewed"], STUDY_TRIALS // 5, WORSE)
        cells[datasets] = [f"{false:.1f} ({true:.0f})" for false, true in zip(worst, power)]
    heading("Studies of 2 to 13 methods, by datasets", STUDY_SIZES)
    for title, *row in zip(worst.index, *cells.values()):
        line(title, row)


def calibrate_tests():
    def over_shapes(title, trial, trials=TRIALS // 2, **options):
        nulls = [partial(trial, shape=shape, **options) for shape in SHAPES.values()]
        level_and_power(title, REPEATS, nulls, partial(nulls[0], factor=WORSE), trials)

    heading("False findings (power), by repeats", REPEATS)
    over_shapes("Wilcoxon-Mann-Whitney", two_methods)
    over_shapes("The same, against 20 runs", two_methods, other=20)
    over_shapes("Signed-rank, paired", two_methods, paired=True)
    over_shapes("Sign test against a constant", against_constant)
    over_shapes("Any pair of 6 methods", many_methods, SLOW_TRIALS, count=6)
    over_shapes("Any of 70 methods against their best", many_methods, SLOW_TRIALS // 5, count=70)
    over_shapes("Diebold-Mariano on 25 points", lucky_seeds)
    heading("Diebold-Mariano, by test points", POINTS)
    for horizon in range(1, 7):
        nulls = [partial(trial, horizon=horizon) for trial in (unrelated_errors, opposite_biases)]
        level_and_power(f"Horizon {horizon}", POINTS, nulls, partial(nulls[0], factor=WORSE))
    level_and_power("Horizon 1, errors in streaks", POINTS, [streaks], partial(streaks, factor=WORSE))
    heading("With 2, 3 or 6 methods, by datasets", DATASETS)
    for title, trial in (
        ("Friedman", friedman),
        ("Any method against the first, by `p_holm` of `ranks`", against_first),
    ):
        nulls = [partial(trial, methods=methods) for methods in (2, 3, 6)]
        level_and_power(title, DATASETS, nulls, partial(nulls[1], factor=WORSE), TRIALS // 2)


class Pool:
    """Many runs of one config, with intervals."""

    def __init__(self, folder, config):
        if not (folder / "runs.csv").exists():
            overrides = {"seed": SEED, "repeats": POOL_REPEATS, "level": 90}
            relicli.run(config, folder, overrides=overrides, jobs=1, report=False)
        self.results = relicli.load_results(folder)
        runs, self.metric = self.results.runs, self.results.metric
        about = ["dataset", "method", "repeat", "status", "test_points", "tuned_on_test", "deterministic"]
        self.runs = runs[list(dict.fromkeys([*about, "objective", self.metric, "test_rmse", *INTERVALS]))]
        self.rows = runs.groupby("method", sort=False).indices
        self.random = [method for method, rows in self.rows.items() if len(rows) > 1]
        self.with_intervals = [method for method in self.random if runs[INTERVALS[0]][self.rows[method]].notna().all()]

    def draw(self, rng, repeats):
        """The rows of a baseline and of a rerun."""
        orders = [rng.permutation(rows) for rows in self.rows.values()]
        old, new = (np.concatenate([order[part] for order in orders]) for part in (np.s_[:repeats], np.s_[-repeats:]))
        return self.runs.take(old), self.runs.take(new)

    def fails(self, old, new):
        folder, manifest = self.results.folder, self.results.manifest
        return not relicli.check(Results(folder, manifest, old), Results(folder, manifest, new)).ok


def false_alarm(pool, rng, repeats, intervals):
    drawn = pool.draw(rng, repeats)
    return pool.fails(*(drawn if intervals else (runs.drop(columns=INTERVALS) for runs in drawn)))


def worse_runs(pool, old, new, methods, factor, part=1.0):
    """A part of each method's runs has its metric multiplied."""
    factors = np.ones(len(new))
    for method in methods:
        rows = np.flatnonzero(new["method"] == method)
        factors[rows[: round(part * len(rows))]] = factor
    new = new.assign(**{pool.metric: factors * new[pool.metric]})
    return old.drop(columns=INTERVALS), new.drop(columns=INTERVALS)


def lost_coverage(pool, old, new, methods):
    """Coverage alone is changed, so the interval score gives no help."""
    return old, new.assign(test_coverage=new["test_coverage"].mask(new["method"].isin(methods), 5.0))


def undefined_metric(pool, old, new, methods):
    new = new.assign(test_rmse=new["test_rmse"] * np.where(new["method"].isin(methods), 4, 1))
    emptied = {} if pool.metric == "test_rmse" else {pool.metric: np.nan}
    return (runs.drop(columns=INTERVALS).assign(**emptied) for runs in (old, new))


DAMAGES = {
    "4 runs in 5 are 1,000 times worse": partial(worse_runs, factor=1000, part=0.8),
    "4 runs in 10 are 100 times worse": partial(worse_runs, factor=100, part=0.4),
    "Coverage falls to 5%": lost_coverage,
    "The metric is undefined, and RMSE 4 times worse": undefined_metric,
    "The metric is 50% worse": partial(worse_runs, factor=1.5),
    "The metric is 20% worse": partial(worse_runs, factor=1.2),
}


def caught(pool, rng, repeats, damage, alone):
    methods = pool.with_intervals if damage is lost_coverage else pool.random
    return pool.fails(*damage(pool, *pool.draw(rng, repeats), [rng.choice(methods)] if alone else methods))


def calibrate_gate(folder):
    pools = [Pool(folder / config, config) for config in CHECKED]

    def rates(trial, repeats, trials, **options):
        """In percent, for each config."""
        rng = np.random.default_rng([SEED, repeats])
        return [100 * np.mean([trial(pool, rng, repeats, **options) for _ in range(trials)]) for pool in pools]

    heading("The gate's false alarms (worst config), by repeats", GATE_REPEATS)
    for title, intervals in (("A rerun under other seeds", False), ("The same with `level: 90`", True)):
        found = [rates(false_alarm, repeats, GATE_TRIALS, intervals=intervals) for repeats in GATE_REPEATS]
        line(title, [f"{np.mean(each):.1f} ({max(each):.1f})" for each in found])
    heading("Caught in all random methods (in one alone), by repeats", GATE_REPEATS)
    for title, damage in DAMAGES.items():
        cells = []
        for repeats in GATE_REPEATS:
            every, one = (
                np.mean(rates(caught, repeats, DAMAGE_TRIALS, damage=damage, alone=alone)) for alone in (False, True)
            )
            cells.append(f"{every:.0f} ({one:.0f})")
        line(title, cells)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pool", type=Path)
    parser.add_argument("--part", choices=["tests", "datasets", "gate"])
    arguments = parser.parse_args()
    print("| In percent | | | | |\n|---|---:|---:|---:|---:|")
    if arguments.part in (None, "tests"):
        calibrate_tests()
    if arguments.part in (None, "datasets"):
        calibrate_studies()
    if arguments.part in (None, "gate"):
        calibrate_gate(arguments.pool)
