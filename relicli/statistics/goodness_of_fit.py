"""Goodness-of-fit tests of the power law: Cramer-von Mises for failure times, and Pearson's for counts."""

from functools import cache

import numpy as np
from scipy.special import chdtrc

from relicli.records.histories import Histories, PeriodCounts
from relicli.statistics.dispersion import PARAMETERS, expected_in_periods
from relicli.statistics.power_law import is_informative
from relicli.support.arrays import Array, divide_or_zero

FEWEST_FAILURES = 5  # in all for failure times, and expected in each cell for counts
MOST_CELLS = 10
SIMULATIONS = 2000
LARGE_SAMPLE = 60  # failures; from here on the statistic's distribution hardly changes


def fit_p_value(fleet: Histories, beta: float) -> float | None:
    """None where the record is too short for a test."""
    if isinstance(fleet, PeriodCounts):
        return _pearson_test(fleet, beta)
    return _cramer_von_mises_test(fleet.with_rows(is_informative(fleet)))


def cramer_von_mises(shares: Array) -> Array:
    """Crow's statistic, with the unbiased beta. Each row holds failure ages as shares of their records."""
    n = shares.shape[1]
    beta = (n - 1) / -np.log(shares).sum(axis=1, keepdims=True)
    return np.asarray(1 / (12 * n) + ((np.sort(shares) ** beta - (np.arange(n) + 0.5) / n) ** 2).sum(axis=1))


@cache
def null_distribution(failures: int) -> Array:
    """The statistic's distribution does not depend on beta, so it is simulated for beta 1, with a fixed seed."""
    return cramer_von_mises(1 - np.random.default_rng(0).random((SIMULATIONS, failures)))


def _cramer_von_mises_test(fleet: Histories) -> float | None:
    failures = len(fleet.age)
    if failures < FEWEST_FAILURES:
        return None
    statistic = cramer_von_mises((fleet.age / fleet.exposure[fleet.unit])[None])[0]
    as_large = (null_distribution(min(failures, LARGE_SAMPLE)) >= statistic).sum()
    return float((1 + as_large) / (1 + SIMULATIONS))


def _pearson_test(fleet: Histories, beta: float) -> float | None:
    """Periods of neighbouring ages are taken together until each cell expects enough failures."""
    _, age_rank = np.unique(fleet.age, return_inverse=True)
    expected = expected_in_periods(fleet, beta)
    expected_by_age = np.append(0, np.bincount(age_rank, expected).cumsum())
    total = fleet.failures.sum()
    cells = int(min(MOST_CELLS, total // FEWEST_FAILURES))
    targets = total * np.arange(1, cells)[:, None] / cells
    edges = np.unique([0, *np.abs(expected_by_age - targets).argmin(axis=1), len(expected_by_age) - 1])
    freedom = len(edges) - 1 - PARAMETERS
    if freedom < 1:
        return None
    cell = np.searchsorted(edges[1:-1], age_rank + 1)
    counts = np.bincount(cell, fleet.count)
    expected = np.bincount(cell, expected)
    return float(chdtrc(freedom, divide_or_zero((counts - expected) ** 2, expected).sum()))
