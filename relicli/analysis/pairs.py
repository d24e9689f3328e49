"""Two methods on one dataset: whether they can be compared, and the test that suits them.

`on_runs` asks whether they differ by more than the seed's noise. `on_points` asks whether the difference would hold
on other test points.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relicli.analysis import significance
from relicli.analysis.samples import ROUNDING, Sample
from relicli.analysis.significance import DIEBOLD_MARIANO, Test
from relicli.evaluation.metrics import METRICS, symmetric_errors
from relicli.results.reading import read_test_forecasts
from relicli.support.arrays import Array

ONE_NUMBER_EACH = "none: one number each"
NO_NOISE = "no seed changes either result"
LONE_DRAW = "one run of a random method does not show its noise; add repeats"
NO_PREDICTIONS = "the folder holds no predictions; run its spec again"
LOSSES_AT_ONCE = 1_000_000  # limits the memory of a batch of tests
POINT_METRICS = tuple(f"test_{metric}" for metric in METRICS)


def _common_repeats(a: Sample, b: Sample) -> tuple[Array, Array]:
    """The positions, in `a` and in `b`, of the repeats that both have."""
    return np.intersect1d(a.repeats, b.repeats, return_indices=True)[1:]


def same_points(a: Sample, b: Sample) -> bool:
    if not a.generated:
        return a.points == b.points or set(a.points) == set(b.points)
    in_a, in_b = _common_repeats(a, b)
    return len(in_a) > 0 and all(a.points[i] == b.points[j] for i, j in zip(in_a, in_b))


def what_it_measures(sample: Sample, column: str) -> str:
    """What the column measures for this method. Methods that differ in it cannot be ranked by it."""
    part, _, metric = column.partition("_")
    if column == "objective" and (settings := sample.settings):
        return f"{settings['metric'].upper()} by {settings['validation']['scheme'] or 'default'} validation"
    if part not in ("test", "validation"):
        return ""
    if metric in ("coverage", "interval_score"):
        return f"{sample.task}, at level {sample.settings['level']:g}"
    is_mase = metric in ("mase", "seasonal_mase")
    if not sample.generated and (is_mase or metric.endswith("_scaled")):
        plain = sample.column(f"{part}_mae")[0]
        scaled = sample.column(column if is_mase else f"{part}_mae_scaled")[0]
        if plain and scaled:
            return f"{sample.task}, against {'a training step' if is_mase else 'a scale'} of {plain / scaled:.4g}"
    return sample.task


def on_runs(a: Sample, b: Sample, alternative: str, paired: bool) -> Test:
    """The test of whether two methods differ by more than the variation between seeds.

    Paired runs get the signed-rank test, and independent runs the rank-sum test. Runs that vary are compared with a
    constant result by the sign test. Two constant results are not tested.
    """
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
    # A random method's runs may all be equal by chance, so run both tests and keep the larger p-value.
    tests = against_constant, significance.rank_sum(a.values, b.values, alternative).attainable()
    return max(tests, key=lambda test: test.p_value or 0)


class Losses(NamedTuple):
    of_points: Array  # averaged over the runs
    of_runs: Array  # averaged over the points; one value if the runs do not differ
    is_lone_draw: bool = False  # a single run of a random method

    @classmethod
    def of(cls, runs: Array, random: bool) -> "Losses":
        """`runs` has a row for each run, and a column for each test point."""
        of_runs = runs.sum(axis=1) / runs.shape[1]
        if len(runs) == 1:
            return cls(runs[0], of_runs, random)
        differ = np.ptp(of_runs) > ROUNDING * of_runs.max()
        return cls(runs.mean(axis=0), of_runs if differ else of_runs[:1])


def on_losses(pairs: Sequence[tuple[Losses, Losses]], horizon: int, alternative: str) -> list[Test]:
    """Diebold-Mariano for each pair. All have the same number of points."""
    first = np.array([a.of_points for a, _ in pairs])
    second = np.array([b.of_points for _, b in pairs])
    differences = first - second
    rounding = ROUNDING * (first.mean(axis=1) + second.mean(axis=1))
    differences[np.abs(differences) <= rounding[:, None]] = 0
    tests = significance.diebold_mariano_rows(differences, horizon, alternative)
    return [_with_seed_noise(test, a, b, alternative) for test, (a, b) in zip(tests, pairs)]


def _with_seed_noise(test: Test, a: Losses, b: Losses, alternative: str) -> Test:
    """The larger of the test's p-value and that of Welch's test on the runs' mean losses.

    A lucky seed lowers the loss at every point, so a test on the points alone misses the variation between seeds.
    """
    if a.is_lone_draw or b.is_lone_draw:
        return test._replace(p_value=None, withheld=LONE_DRAW)
    if test.p_value is None or len(a.of_runs) == len(b.of_runs) == 1:
        return test
    return test._replace(p_value=max(test.p_value, significance.welch(a.of_runs, b.of_runs, alternative)))


def on_points(pairs: Sequence[tuple[Sample, Sample]], column: str, alternative: str) -> list[Test]:
    """Diebold-Mariano for each pair. Each run's predictions are read once, and alike pairs are tested together."""
    samples = {id(sample): sample for pair in pairs for sample in pair}
    losses = {key: _losses_of(sample, column) for key, sample in samples.items()}
    tests = [Test(DIEBOLD_MARIANO, None, None, withheld=NO_PREDICTIONS)] * len(pairs)
    alike: dict[tuple[int, int], dict[int, tuple[Losses, Losses]]] = {}  # by the number of losses and their overlap
    for place, (a, b) in enumerate(pairs):
        first = losses[id(a)]
        second = losses[id(b)]
        if first is None or second is None:
            continue
        if a.stride != b.stride or len(first.of_points) != len(second.of_points):
            tests[place] = Test(DIEBOLD_MARIANO, None, None, withheld="the forecasts were made from different origins")
            continue
        # With a stride there is a loss for each origin, and it overlaps with those of the origins within a horizon.
        overlap = math.ceil(max(a.horizon, b.horizon) / (a.stride or 1))
        alike.setdefault((len(first.of_points), overlap), {})[place] = (first, second)
    for (size, overlap), group in alike.items():
        places = list(group)
        batch_size = max(1, LOSSES_AT_ONCE // size)
        for start in range(0, len(places), batch_size):
            batch = places[start : start + batch_size]
            for place, test in zip(batch, on_losses([group[each] for each in batch], overlap, alternative)):
                tests[place] = _unless_unsound(test, *pairs[place])
    return tests


def _losses_of(sample: Sample, column: str) -> Losses | None:
    runs = []
    for repeat, value in zip(sample.repeats.tolist(), sample.values.tolist()):
        forecasts = read_test_forecasts(sample.results, *sample.key, repeat)
        if forecasts is None:
            return None
        actual, predicted, origins = forecasts
        losses = _loss(column, actual, predicted) if value else np.zeros(len(actual))
        if sample.stride and origins:
            losses = np.bincount(np.unique(origins, return_inverse=True)[1], losses)
        runs.append(losses)
    return Losses.of(np.array(runs), sample.random)


def _loss(column: str, actual: Array, predicted: Array) -> Array:
    if column == "test_smape":
        return symmetric_errors(actual, predicted)
    miss = np.abs(actual - predicted)
    if column == "test_mape":
        return miss / np.abs(actual)
    return miss**2 if column.endswith("mse") else miss


def _unless_unsound(test: Test, a: Sample, b: Sample) -> Test:
    """The test, with its p-value withheld where it would not keep its significance level."""
    if not test.effect:
        return test
    if (a if test.effect < 0 else b).tuned_on_test:
        return test._replace(p_value=None, withheld="the lower error was reached by tuning on these very test points")
    if a.is_one_path or b.is_one_path:
        reason = "the test points are one path from one origin; set a shorter horizon"
        return test._replace(p_value=None, withheld=reason)
    return test
