"""Does the power law describe the record? The p-value of a test of that, or None where the record is too short."""

from functools import cache

import numpy as np
from scipy.special import chdtrc

from relicli.forecasting.description.slope import informative
from relicli.forecasting.histories import Histories
from relicli.forecasting.numerics import ratio
from relicli.support.arrays import Array

FEWEST_FAILURES = 5  # in all for failure times, and expected in each cell for counts
MOST_CELLS = 10
TRIALS = 2000
LARGE = 60  # failures; from here on the statistic's distribution hardly changes


def fit_p_value(fleet: Histories, beta: float) -> float | None:
    return _of_counts(fleet, beta) if fleet.in_periods else _of_times(informative(fleet))


def cramer_von_mises(shares: Array) -> Array:
    """Crow's statistic, with the unbiased beta. Each row holds failure ages as shares of their records."""
    n = shares.shape[1]
    beta = (n - 1) / -np.log(shares).sum(axis=1, keepdims=True)
    return np.asarray(1 / (12 * n) + ((np.sort(shares) ** beta - (np.arange(n) + 0.5) / n) ** 2).sum(axis=1))


@cache
def _by_chance(failures: int) -> Array:
    """The statistic's distribution does not depend on beta, so it is drawn for beta 1, with a fixed seed."""
    return cramer_von_mises(1 - np.random.default_rng(0).random((TRIALS, failures)))


def _of_times(fleet: Histories) -> float | None:
    if len(fleet.age) < FEWEST_FAILURES:
        return None
    statistic = cramer_von_mises((fleet.age / fleet.exposure[fleet.unit])[None])[0]
    return float((1 + (_by_chance(min(len(fleet.age), LARGE)) >= statistic).sum()) / (1 + TRIALS))


def _of_counts(fleet: Histories, beta: float) -> float | None:
    """Pearson's test, with neighbouring periods taken together until each cell expects enough."""
    ages, total = np.arange(fleet.exposure.max() + 1), fleet.failures.sum()
    lengths, place = np.unique(fleet.exposure, return_inverse=True)
    by_age = np.bincount(place, fleet.failures) @ np.minimum(ratio(ages, lengths[:, None]), 1) ** beta
    cells = int(min(MOST_CELLS, total // FEWEST_FAILURES))
    inner = np.abs(by_age - total * np.arange(1, cells)[:, None] / cells).argmin(axis=1)
    edges = np.unique([0, *inner, len(ages) - 1])
    freedom = len(edges) - 3
    if freedom < 1:
        return None
    counts = np.bincount(np.searchsorted(edges[1:-1], fleet.age), fleet.count, len(edges) - 1)
    expected = np.diff(by_age[edges])
    return float(chdtrc(freedom, ratio((counts - expected) ** 2, expected).sum()))
