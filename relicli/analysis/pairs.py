"""Two methods on one dataset: whether they can be compared, and the test that suits them.

`on_runs` asks whether they differ by more than the seed's noise. `OnPoints` asks whether the difference would hold
on other test points.
"""

from typing import NamedTuple

import numpy as np

from relicli.analysis import significance
from relicli.analysis.samples import ROUNDING, Sample
from relicli.analysis.significance import Test
from relicli.results.reading import run_table
from relicli.support.arrays import Array

ONE_NUMBER_EACH = "none: one number each"
NO_NOISE = "no seed changes either result"
LONE_DRAW = "one run of a random method does not show its noise; add repeats"
NO_PREDICTIONS = "the folder holds no predictions; run its spec again"
POINT_METRICS = ("test_rmse", "test_mse", "test_nrmse", "test_mae", "test_mase", "test_mape")


def _common_repeats(a: Sample, b: Sample) -> tuple[Array, Array]:
    return np.intersect1d(a.repeats, b.repeats, return_indices=True)[1:]


def same_points(a: Sample, b: Sample) -> bool:
    if not a.generated:
        return set(a.points) == set(b.points)
    in_a, in_b = _common_repeats(a, b)
    return len(in_a) > 0 and all(a.points[i] == b.points[j] for i, j in zip(in_a, in_b))


def question(sample: Sample, column: str) -> str:
    """What the column measures for this method. Methods that differ in it cannot be ranked by it."""
    part, _, metric = column.partition("_")
    if column == "objective" and (settings := sample.settings):
        return f"{settings['metric'].upper()} by {settings['validation']['scheme'] or 'default'} validation"
    if part not in ("test", "validation"):
        return ""
    if metric in ("coverage", "interval_score"):
        return f"{sample.task}, at level {sample.settings['level']:g}"
    if not sample.generated and (metric == "mase" or metric.endswith("_scaled")):
        errors = sample.column(f"{part}_mae")[0], sample.column(column if metric == "mase" else f"{part}_mae_scaled")[0]
        if all(errors):
            unit = "a training step" if metric == "mase" else "a scale"
            return f"{sample.task}, against {unit} of {errors[0] / errors[1]:.4g}"
    return sample.task


def on_runs(a: Sample, b: Sample, alternative: str, paired: bool) -> Test:
    if a.generated or (paired and a.random and b.random):  # in a repeat, every method gets the same generated sample
        in_a, in_b = _common_repeats(a, b)
        if len(in_a) < 2:
            return Test(ONE_NUMBER_EACH, None, None, withheld=LONE_DRAW)
        if a.varies or b.varies:
            return significance.signed_rank(a.values[in_a] - b.values[in_b], alternative).attainable()
    if not a.varies and not b.varies:  # equal runs are one observation
        if a.median == b.median and min(len(a.values), len(b.values)) > 1:
            return Test("none: all runs are equal", 1.0, 0.0)
        return Test(ONE_NUMBER_EACH, None, None, withheld=LONE_DRAW if a.is_lone_draw or b.is_lone_draw else NO_NOISE)
    if a.is_lone_draw or b.is_lone_draw or (a.varies and b.varies):
        return significance.rank_sum(a.values, b.values, alternative).attainable()
    differences = a.values - b.median if a.varies else a.median - b.values
    against_constant = significance.sign_test(differences, alternative, "one-sample sign test")
    if not a.random or not b.random:
        return against_constant
    # A random method whose runs are all equal may be a constant, or may have been lucky: both must show it.
    tests = against_constant, significance.rank_sum(a.values, b.values, alternative).attainable()
    return max(tests, key=lambda test: test.p_value or 0)


class Losses(NamedTuple):
    of_points: Array  # averaged over the runs
    of_runs: Array  # averaged over the points; one value if the runs do not differ
    is_lone_draw: bool = False

    @classmethod
    def of(cls, runs: Array, random: bool) -> "Losses":
        """`runs` has a row for each run, and a column for each test point."""
        of_runs = runs.mean(axis=1)
        differ = np.ptp(of_runs) > ROUNDING * of_runs.max()
        return cls(runs.mean(axis=0), of_runs if differ else of_runs[:1], random and len(runs) == 1)


def on_losses(a: Losses, b: Losses, horizon: int, alternative: str) -> Test:
    differences = a.of_points - b.of_points
    differences[np.abs(differences) <= ROUNDING * (a.of_points.mean() + b.of_points.mean())] = 0
    test = significance.diebold_mariano(differences, horizon, alternative)
    if a.is_lone_draw or b.is_lone_draw:
        return test._replace(p_value=None, withheld=LONE_DRAW)
    if test.p_value is None or len(a.of_runs) == len(b.of_runs) == 1:
        return test
    # A lucky seed helps at every point alike, so the points cannot show that noise. The runs can.
    return test._replace(p_value=max(test.p_value, significance.welch(a.of_runs, b.of_runs, alternative)))


class OnPoints:
    """Diebold-Mariano between the methods of one dataset. It reads the predictions of each once."""

    def __init__(self, column: str, alternative: str) -> None:
        self._column, self._alternative = column, alternative
        self._losses: dict[str, Losses | None] = {}

    def test(self, a: Sample, b: Sample) -> Test:
        first, second = self._losses_of(a), self._losses_of(b)
        if first is None or second is None:
            return Test("Diebold-Mariano", None, None, withheld=NO_PREDICTIONS)
        test = on_losses(first, second, max(a.horizon, b.horizon), self._alternative)
        if test.effect and (reason := _why_not(a, b, lower=a if test.effect < 0 else b)):
            return test._replace(p_value=None, withheld=reason)
        return test

    def _losses_of(self, sample: Sample) -> Losses | None:
        if sample.method not in self._losses:
            self._losses[sample.method] = self._read(sample)
        return self._losses[sample.method]

    def _read(self, sample: Sample) -> Losses | None:
        runs = []
        for position, value in enumerate(sample.values):
            table = run_table(sample.results, "predictions", sample.run(position))
            if table is None:
                return None
            is_test = (table["part"] == "test").to_numpy()
            actual, predicted = (table[name].to_numpy(dtype=float)[is_test] for name in ("actual", "predicted"))
            runs.append(self._loss(actual, predicted) if value else np.zeros(len(actual)))
        return Losses.of(np.array(runs), sample.random)

    def _loss(self, actual: Array, predicted: Array) -> Array:
        miss = np.abs(actual - predicted)
        if self._column == "test_mape":
            return miss / np.abs(actual)
        return miss**2 if self._column.endswith("mse") else miss


def _why_not(a: Sample, b: Sample, lower: Sample) -> str | None:
    if lower.tuned_on_test:
        return "the lower error was reached by tuning on these very test points"
    if any(sample.settings["forecast"] == "recursive" and sample.horizon == sample.test_size > 1 for sample in (a, b)):
        return "the test points are one path from one origin; set a shorter horizon"
    return None
