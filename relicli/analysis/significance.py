"""Tests of significance. `alternative` is about the first sample: less means that it is the smaller.

Importing scipy.stats takes about a tenth of the headline run, so the two rank tests are counted out here.
The tests hold them to SciPy and to R.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array

EXACT_BELOW = 50  # observations; as in R, ties also turn the exact test into the normal approximation


class Test(NamedTuple):
    name: str
    p_value: float | None
    effect: float | None  # the rank-biserial correlation: -1 if the first is always the smaller
    smallest_p: float = 0.0  # that samples of this size can give


def _sides(alternative: str) -> int:
    return 2 if alternative == "two-sided" else 1


def _ranks(values: Array) -> tuple[Array, float]:
    """Ranks, shared among ties, and the sum of t^3 - t over the sizes t of the ties."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[group], float(np.sum(sizes**3.0 - sizes))


def _p_value(below: float, above: float, alternative: str) -> float:
    return min(1.0, {"less": below, "greater": above, "two-sided": 2 * min(below, above)}[alternative])


def _exact(ways: Array, statistic: float, alternative: str) -> float:
    """`ways[s]` counts the arrangements whose statistic is s."""
    at, total = round(statistic), ways.sum()
    return _p_value(float(ways[: at + 1].sum() / total), float(ways[at:].sum() / total), alternative)


def _normal(excess: float, variance: float, alternative: str) -> float:
    """With the continuity correction."""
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


def rank_sum(a: Array, b: Array, alternative: str) -> Test:
    name, m, n = "Wilcoxon-Mann-Whitney", len(a), len(a) + len(b)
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
        p_value = _exact(_subset_sums(n, n).sum(axis=0), total, alternative)
    else:
        p_value = _normal(excess, n * (n + 1) * (2 * n + 1) / 24 - ties / 48, alternative)
    return Test(name, p_value, 4 * excess / (n * (n + 1)), _sides(alternative) * 0.5 ** len(differences))


def diebold_mariano(differences: Array, horizon: int, alternative: str) -> Test:
    """On the loss differences of consecutive test points, with Harvey, Leybourne and Newbold's correction."""
    from scipy.special import stdtr

    name, n = "Diebold-Mariano", len(differences)
    if not differences.any():
        return Test(name, 1.0, 0.0)
    centred = differences - differences.mean()
    if n < 2 or not centred.any():
        return Test(name, None, None)
    horizon = min(horizon, n - 1)
    covariances = np.array([centred[lag:] @ centred[: n - lag] / n for lag in range(horizon)])
    variance = 2 * covariances.sum() - covariances[0]
    if variance <= 0:  # Bartlett's weights cannot go negative
        variance = 2 * covariances @ (1 - np.arange(horizon) / horizon) - covariances[0]
    statistic = differences.mean() * math.sqrt((n + 1 - 2 * horizon + horizon * (horizon - 1) / n) / variance)
    below = float(stdtr(n - 1, statistic))
    p_value = _p_value(below, 1 - below, alternative)
    return Test(name, p_value, signed_rank(differences, alternative).effect)


def holm(p_values: list[float | None]) -> list[float | None]:
    """statsmodels' version collects garbage on each call, which takes minutes over a large fleet."""
    order = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, index) in enumerate(order):
        highest = adjusted[index] = min(1.0, max(highest, (len(order) - rank) * p))
    return adjusted


def friedman(ranks: Array) -> float:
    """The p-value for ranks within each row, with the correction for ties. SciPy's needs three columns."""
    from scipy.special import chdtrc

    columns = ranks.shape[1]
    centred = ranks - (columns + 1) / 2
    if not centred.any():
        return 1.0
    statistic = (columns - 1) * np.sum(centred.sum(axis=0) ** 2) / np.sum(centred**2)
    return float(chdtrc(columns - 1, statistic))
