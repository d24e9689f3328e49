"""Tests of significance. `alternative` is about the first sample: less means that it is the smaller.

These are not taken from scipy.stats, for speed. With SciPy 1.17 on an AMD EPYC, importing it takes 0.8 s of CPU, which
every run would pay. On samples of 20, its rank tests take 1.1 to 1.3 ms against 0.08 here, its sign test 0.75 against
0.014, and Welch's test 1.3 against 0.05; a fleet of 10,000 units and five methods has 100,000 pairs. SciPy also lacks
Diebold-Mariano, and Friedman's exact test. The test suite holds the results to those of SciPy, statsmodels and R.
"""

import math
import sys
from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array

ALPHA = 0.05
SMALLEST_P = 1e-300  # an upper bound, in place of a p-value that would round to 0
EXACT_BELOW = 50  # observations; as in R, ties also turn the exact test into the normal approximation
FEWEST_POINTS = 6  # five differences all fall on one side by chance in 1 case of 16
# Diebold-Mariano estimates the long-run variance from low-frequency cosine terms, one degree of freedom each.
# A span is the number of consecutive points over which the loss differences are dependent.
SPANS_PER_COSINE = 2  # one term for every two spans keeps the frequencies low enough for little bias
FEWEST_COSINES = 2
COSINES_IN_STREAKS = 4  # the floor under autocorrelation; with fewer, even a lead at every point would not count
DIEBOLD_MARIANO = "Diebold-Mariano"
SHUFFLES = 9999  # random permutations in Friedman's Monte Carlo test
SHUFFLED_UP_TO = 30  # rows; from there on Friedman's chi-square holds its significance level


class Test(NamedTuple):
    name: str
    p_value: float | None
    effect: float | None  # from -1, if the first is always the smaller, to 1; its sign is the side that was tested
    smallest_p: float = 0.0  # the smallest p-value that samples of this size can give
    withheld: str = ""  # why there is no p-value

    def attainable(self) -> "Test":
        """With the p-value raised to the smallest that an exact test on so few runs can give.

        Under many ties, the normal approximation falls below that bound.
        """
        return self if self.p_value is None else self._replace(p_value=min(1.0, max(self.p_value, self.smallest_p)))


def _sides(alternative: str) -> int:
    return 2 if alternative == "two-sided" else 1


def _ranks(values: Array) -> tuple[Array, float]:
    """Ranks, shared among ties, and the sum of t^3 - t over the sizes t of the ties."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[group], float(np.sum(sizes**3.0 - sizes))


def _p_value(below: float, above: float, alternative: str) -> float:
    p_value = {"less": below, "greater": above, "two-sided": 2 * min(below, above)}[alternative]
    return min(1.0, max(p_value, SMALLEST_P))


def _exact(ways: Array, statistic: float, alternative: str) -> float:
    """The exact p-value. `ways[s]` counts the arrangements whose statistic is s."""
    at = round(statistic)
    total = ways.sum()
    return _p_value(float(ways[: at + 1].sum() / total), float(ways[at:].sum() / total), alternative)


def _normal(excess: float, variance: float, alternative: str) -> float:
    """The p-value by the normal approximation with continuity correction. `excess` is the statistic minus its mean."""
    below, above = (0.5 * math.erfc((sign * excess - 0.5) / math.sqrt(2 * variance)) for sign in (-1, 1))
    return _p_value(below, above, alternative)


@cache
def _subset_sums(n: int, most: int) -> Array:
    """[k, s]: how many sets of k ranks out of 1..n add up to s, for k up to `most`."""
    ways = np.zeros((most + 1, n * most + 1))
    ways[0, 0] = 1
    for rank in range(1, n + 1):
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return ways


@cache
def _any_subset_sums(n: int) -> Array:
    """[s]: how many sets of ranks out of 1..n, of any size, add up to s."""
    return _subset_sums(n, n).sum(axis=0)


def rank_sum(a: Array, b: Array, alternative: str) -> Test:
    name = "Wilcoxon-Mann-Whitney"
    m = len(a)
    n = len(a) + len(b)
    ranks, ties = _ranks(np.concatenate([a, b]))
    if np.ptp(ranks) == 0:
        return Test(name, 1.0, 0.0)
    total = float(ranks[:m].sum())
    excess = total - m * (n + 1) / 2
    if max(len(a), len(b)) < EXACT_BELOW and not ties:
        p_value = _exact(_subset_sums(n, m)[m], total, alternative)
    else:
        p_value = _normal(excess, m * len(b) / 12 * (n + 1 - ties / (n * (n - 1))), alternative)
    return Test(name, p_value, 2 * excess / (m * len(b)), _sides(alternative) / math.comb(n, m))


def signed_rank(differences: Array, alternative: str, name: str = "Wilcoxon signed-rank") -> Test:
    nonzero = differences[differences != 0]
    n = len(nonzero)
    if n == 0:
        return Test(name, 1.0, 0.0)
    ranks, ties = _ranks(np.abs(nonzero))
    total = float(ranks[nonzero > 0].sum())
    excess = total - n * (n + 1) / 4
    if n == len(differences) < EXACT_BELOW and not ties:
        p_value = _exact(_any_subset_sums(n), total, alternative)
    else:
        p_value = _normal(excess, n * (n + 1) * (2 * n + 1) / 24 - ties / 48, alternative)
    return Test(name, p_value, 4 * excess / (n * (n + 1)), _sides(alternative) * 0.5 ** len(differences))


def _heads_at_least(count: int, tosses: int) -> float:
    """The upper tail of the binomial distribution with probability 1/2, computed exactly."""
    ways = 1
    total = 0
    for tails in range(tosses - count + 1):
        total += ways
        ways = ways * (tosses - tails) // (tails + 1)
    return total / 2**tosses


def sign_test(differences: Array, alternative: str, name: str = "sign test") -> Test:
    """Is the median difference zero? It needs no symmetry, which errors lack. Zeros stay in n (conservative)."""
    n = len(differences)
    below = int(np.sum(differences < 0))
    above = int(np.sum(differences > 0))
    if below + above == 0:
        return Test(name, 1.0, 0.0)
    p_value = _p_value(_heads_at_least(below, n), _heads_at_least(above, n), alternative)
    return Test(name, p_value, (above - below) / n, _sides(alternative) * 0.5**n)


def student(mean: float, variance: float, freedom: float, alternative: str) -> float:
    """The p-value of a mean whose own variance was estimated with so many degrees of freedom."""
    from scipy.special import stdtr

    statistic = mean / math.sqrt(max(variance, sys.float_info.min))
    return _p_value(float(stdtr(freedom, statistic)), float(stdtr(freedom, -statistic)), alternative)


def welch(a: Array, b: Array, alternative: str) -> float:
    """The p-value for the difference of two means. A single value is taken as exact."""
    parts = [(float(np.var(each, ddof=1)) / len(each), len(each) - 1) for each in (a, b) if len(each) > 1]
    variance = sum(part for part, _ in parts)
    freedom = 1 / sum((part / variance) ** 2 / count for part, count in parts) if variance else 1
    return student(float(a.mean() - b.mean()), variance, freedom, alternative)


def points_needed(horizon: int) -> int:
    return max(FEWEST_POINTS, FEWEST_COSINES * SPANS_PER_COSINE * horizon)


def diebold_mariano(differences: Array, horizon: int, alternative: str) -> Test:
    """Is the mean of the loss differences of consecutive test points zero?

    The long-run variance is the equal-weighted cosine estimate, which makes the statistic Student's t with a degree
    of freedom for each cosine term. The usual sum of autocovariances rejects too often on few points. With every
    term, as for independent points, this is the paired t-test.
    """
    return diebold_mariano_rows(differences[None], horizon, alternative)[0]


def diebold_mariano_rows(differences: Array, horizon: int, alternative: str) -> list[Test]:
    """The test of each row. A large fleet has so many pairs that they must be tested together."""
    n = differences.shape[1]
    largest = np.abs(differences).max(axis=1, keepdims=True)
    with np.errstate(all="ignore"):  # in the rows that get no test
        scaled = differences / largest
        means = scaled.mean(axis=1)
        effects = means / np.abs(scaled).mean(axis=1)
        centred = scaled - means[:, None]
        is_constant = np.abs(centred).max(axis=1) <= 1e-9
        is_tested = (largest[:, 0] != 0) & ~is_constant & (n >= points_needed(horizon))
        p_values = iter(_p_values_by_waves(means[is_tested], centred[is_tested], horizon, alternative))
    steps = f" at horizon {horizon}" if horizon > 1 else ""
    too_few = f"the test needs {points_needed(horizon)} test points{steps}, not {n}"
    withheld = too_few if n < points_needed(horizon) else "the losses differ by the same amount at every point"
    tests = []
    for size, effect, has_p_value in zip(largest[:, 0].tolist(), effects.tolist(), is_tested.tolist()):
        if size == 0:
            tests.append(Test(DIEBOLD_MARIANO, 1.0, 0.0))
        elif has_p_value:
            tests.append(Test(DIEBOLD_MARIANO, next(p_values), effect))
        else:
            tests.append(Test(DIEBOLD_MARIANO, None, effect, withheld=withheld))
    return tests


def _p_values_by_waves(means: Array, centred: Array, horizon: int, alternative: str) -> list[float]:
    if not len(means):
        return []
    from scipy.special import stdtr

    n = centred.shape[1]
    waves = _independent_waves(centred, horizon)
    powers = np.abs(np.fft.rfft(np.hstack([centred, centred[:, ::-1]]))[:, 1:]) ** 2 / (2 * n)
    is_used = np.arange(powers.shape[1]) < waves[:, None]
    variances = np.sum(powers, axis=1, where=is_used) / waves / n
    statistics = means / np.sqrt(np.maximum(variances, sys.float_info.min))
    tails = zip(stdtr(waves, statistics).tolist(), stdtr(waves, -statistics).tolist())
    return [_p_value(below, above, alternative) for below, above in tails]


def _independent_waves(centred: Array, horizon: int) -> Array:
    """For each row, how many cosine waves estimate the variance: the degrees of freedom of the test.

    There are fewer where the loss differences are autocorrelated: because forecasts overlap, or because a poor model
    errs in the same direction for many points.
    """
    n = centred.shape[1]
    waves = n - 1 if horizon == 1 else n // (SPANS_PER_COSINE * horizon)
    correlations = np.sum(centred[:, horizon:] * centred[:, :-horizon], axis=1) / np.sum(centred**2, axis=1)
    has_streaks = correlations > 2 * math.sqrt(horizon / n)  # two standard errors
    spans = horizon * (1 + correlations) / (1 - correlations)
    in_streaks = np.maximum(COSINES_IN_STREAKS, np.floor(n / (SPANS_PER_COSINE * spans)))
    return np.where(has_streaks, np.minimum(waves, in_streaks), waves)


def holm(p_values: list[float | None], unseen: int = 0) -> list[float | None]:
    """Holm's adjusted p-values. `unseen` counts further tests of the same family, whose p-values are not given.

    statsmodels' version collects garbage on each call, which takes minutes over a large fleet.
    """
    order = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, index) in enumerate(order):
        highest = adjusted[index] = min(1.0, max(highest, (len(order) + unseen - rank) * p))
    return adjusted


def friedman(ranks: Array) -> float:
    """The p-value of Friedman's test on the ranks within each row.

    For few rows the chi-square approximation rejects too often, so an exact or Monte Carlo permutation test is used.
    """
    rows, columns = ranks.shape
    centred = ranks - (columns + 1) / 2
    if not centred.any():
        return 1.0
    if columns == 2:
        return float(sign_test(centred[centred[:, 0] != 0, 0], "two-sided").p_value or 0)
    spread = np.sum(centred.sum(axis=0) ** 2)
    if rows <= SHUFFLED_UP_TO and columns <= SHUFFLED_UP_TO:
        by_chance, is_exact = _spreads_by_chance(tuple(sorted(map(tuple, np.sort(centred, axis=1)))))
        if is_exact:
            return float(np.mean(by_chance >= spread))
        return float((1 + np.sum(by_chance >= spread)) / (1 + SHUFFLES))
    from scipy.special import chdtrc

    return max(float(chdtrc(columns - 1, (columns - 1) * spread / np.sum(centred**2))), SMALLEST_P)


@lru_cache(maxsize=8)
def _spreads_by_chance(rows: tuple[tuple[float, ...], ...]) -> tuple[Array, bool]:
    """The null distribution of the sum of squared column totals, and whether it is exact rather than sampled."""
    columns = len(rows[0])
    is_exact = math.factorial(columns) ** (len(rows) - 1) <= SHUFFLES
    totals = np.array(rows[:1])
    rng = np.random.default_rng(0)
    for row in rows[1:]:
        if is_exact:
            totals = (totals[:, None] + np.array(list(permutations(row)))).reshape(-1, columns)
        else:
            totals = totals + rng.permuted(np.tile(row, (SHUFFLES, 1)), axis=1)
    return np.sum(totals**2, axis=1), is_exact
