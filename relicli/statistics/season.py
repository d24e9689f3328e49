"""Tests for seasonality, by an analysis of variance of the detrended values between the positions in a cycle."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from relicli.support.arrays import Array, centred_weights, divide_or_zero

LONGEST_PERIOD = 31  # the longest seasonal period that `detect_period` tries
SIGNIFICANCE = 0.02  # the probability of finding a period in noise; Bonferroni-corrected over the periods tried
FEWEST_CYCLES = 3  # a period is tried only if the series holds this many cycles of it


class SeasonalAnova(NamedTuple):
    means: Array  # of each place in the cycle
    between: float  # the mean squares between and within the places
    within: float
    freedom: int  # the degrees of freedom of `within`

    @property
    def p_value(self) -> float:
        return float(fdtrc(len(self.means) - 1, self.freedom, self.between / max(self.within, 1e-12)))


def seasonal_anova(values: Array, weights: Array, period: int) -> SeasonalAnova:
    """`values` are detrended, at equal steps. One with a weight of 0 was not observed."""
    place = np.arange(len(values)) % period
    weight_of_place = np.bincount(place, weights)
    overall = np.average(values, weights=weights)
    means = overall + divide_or_zero(np.bincount(place, weights * (values - overall)), weight_of_place)
    freedom = max(1, int(np.count_nonzero(weights)) - period)
    between = weight_of_place @ (means - overall) ** 2 / (period - 1)
    within = weights @ (values - means[place]) ** 2 / freedom
    return SeasonalAnova(means, float(between), float(within), freedom)


def season_p_value(series: Array, period: int) -> float:
    """The p-value of an analysis of variance on the ranks of the residuals from a centred moving average.

    Ranks keep a single outlier, such as one long gap, from passing for a season.
    """
    weights = centred_weights(period)
    trend = np.convolve(series, weights, "valid")
    residuals = series[period // 2 :][: len(trend)] - trend
    if np.ptp(residuals) <= 1e-9 * np.abs(series).max():
        return 1.0
    _, group, ties = np.unique(np.round(residuals / np.ptp(residuals), 9), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[group]
    anova = seasonal_anova(ranks, np.ones(len(ranks)), period)
    # Detrending shrinks the noise within the places of the cycle but not between them, which would give false alarms.
    return anova._replace(between=anova.between * (1 - 2 / period + weights @ weights)).p_value


def detect_period(series: Array) -> int:
    """The period whose season is the most significant, or 1."""
    periods = range(2, min(LONGEST_PERIOD, len(series) // FEWEST_CYCLES) + 1)
    p_values = {period: season_p_value(series, period) for period in periods}
    best = min(p_values, key=p_values.__getitem__, default=1)
    return best if best > 1 and p_values[best] < SIGNIFICANCE / len(p_values) else 1
