"""Differences of a series, ordinary and seasonal: how many it needs, taking them, and undoing them."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array

MOST_DIFFERENCES = 2
KPSS_CRITICAL = 0.463  # the 5% critical value of the KPSS test of level stationarity
STRONG_SEASON = 0.64  # a greater seasonal strength calls for a seasonal difference, as in R's nsdiffs
SEASONAL_WINDOW = 11  # seasons over which STL smooths, as in R's mstl
ROUNDING = 1e-12


class Differences(NamedTuple):
    ordinary: int
    seasonal: int = 0
    period: int = 1

    @property
    def lags(self) -> list[int]:
        """The lag of each difference, in the order taken."""
        return [self.period] * self.seasonal + [1] * self.ordinary

    def take(self, values: Array) -> Array:
        return self._stages(values)[-1]

    def undo(self, changes: Array, past: Array) -> Array:
        """The values that follow `past`, given their differences."""
        for lag, before in reversed(list(zip(self.lags, self._stages(past)))):
            values = np.zeros(len(changes))
            for place, last in enumerate(before[-lag:]):
                values[place::lag] = last + np.cumsum(changes[place::lag])
            changes = values
        return changes

    def _stages(self, values: Array) -> list[Array]:
        """The values, and what is left after each difference."""
        stages = [values]
        for lag in self.lags:
            stages.append(stages[-1][lag:] - stages[-1][:-lag])
        return stages


def is_constant(changes: Array, series: Array) -> bool:
    """Whether the differences vary by no more than the rounding of the series that they come from."""
    return np.ptp(changes) <= ROUNDING * np.abs(series).max()


def kpss_statistic(y: Array) -> float:
    from statsmodels.tsa.stattools import kpss

    lags = int(3 * math.sqrt(len(y)) / 13)  # as in R's ndiffs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its table of p-values, which is not used
        return float(kpss(y, regression="c", nlags=lags)[0])


def differences_needed(y: Array, seasonal: int = 0, period: int = 1) -> int:
    """The number of ordinary differences, by KPSS tests, after this many seasonal ones."""
    for d in range(MOST_DIFFERENCES):
        changes = Differences(d, seasonal, period).take(y)
        if is_constant(changes, y) or kpss_statistic(changes) <= KPSS_CRITICAL:
            return d
    return MOST_DIFFERENCES


def seasonal_strength(y: Array, period: int) -> float:
    """The share of the variance around the trend that the season explains."""
    from statsmodels.tsa.seasonal import STL

    if is_constant(np.diff(y), y):  # for a straight line, STL would decompose only rounding errors
        return 0.0
    parts = STL(y - y.mean(), period, seasonal=SEASONAL_WINDOW, seasonal_deg=0).fit()
    return max(0.0, float(1 - np.var(parts.resid) / np.var(parts.resid + parts.seasonal)))


def seasonal_differences_needed(y: Array, period: int) -> int:
    return int(seasonal_strength(y, period) > STRONG_SEASON)
