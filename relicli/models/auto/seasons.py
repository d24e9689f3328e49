"""Seasonal effects, estimated from the past alone."""

from typing import NamedTuple

import numpy as np

from relicli.statistics.season import FEWEST_CYCLES, season_p_value
from relicli.support.arrays import Array, centred_weights

EVEN_AT = 0.02  # at this p-value, the prior odds of a season are 1
MOST_ODDS = 1.5
UNTESTED_ODDS = 0.3  # for a record that is too short for the test
LOWEST_FACTOR = 0.05


class SeasonalForm(NamedTuple):
    """One way to estimate the seasons' effects."""

    prior: float
    shrinkage: float  # toward no effect, with the weight of this many cycles
    discount: float = 1.0  # for each cycle
    harmonics: int | None = None  # how many are kept; unset, all


# Failures mostly follow a season as a smooth wave, if at all. A sharp pattern has a low prior, but its
# likelihood soon outweighs that.
FORMS = [
    SeasonalForm(prior=0.5, shrinkage=2.0, harmonics=1),
    SeasonalForm(prior=0.25, shrinkage=2.0, harmonics=2),
    SeasonalForm(prior=0.2, shrinkage=2.0),
    SeasonalForm(prior=0.05, shrinkage=0.1, discount=0.7),
]


def odds(y: Array, period: int) -> float:
    """The prior odds that the season matters. The test uses all of y, whereas the weights discount old values."""
    if period == 1 or len(y) < FEWEST_CYCLES * period:
        return UNTESTED_ODDS
    return min(MOST_ODDS, EVEN_AT / max(season_p_value(y, period), 1e-12))


def effects(y: Array, period: int, steps: int, multiplicative: bool) -> Array:
    """(forms, values + steps): the effect of the season on each value, as it was known before that value."""
    n = len(y)
    lag = period // 2
    trend = np.convolve(y, centred_weights(period), "valid") if n > period else np.zeros(0)
    discounts = np.array([form.discount for form in FORMS])
    # Classical decomposition. Each table is (forms, values known, seasons), and is built up one value at a time.
    sums, weights, counts = np.zeros((3, len(FORMS), n + 1, period))
    delay = n - len(trend)  # value `lag + i` has its centred trend once `delay + i + 1` values are known
    for i, base in enumerate(trend):
        known = delay + i + 1
        season = (lag + i) % period
        detrended = y[lag + i] - base
        weight = base if multiplicative else 1.0
        for table, added in ((sums, detrended), (weights, weight), (counts, 1.0)):
            table[:, known] = table[:, known - 1]
            table[:, known, season] = discounts * table[:, known, season] + added
    estimates = sums / np.where(weights > 0, weights, np.inf)
    for row, form in enumerate(FORMS):
        estimates[row] *= counts[row] / (counts[row] + form.shrinkage)
        if form.harmonics:
            spectrum = np.fft.rfft(estimates[row], axis=1)
            spectrum[:, form.harmonics + 1 :] = 0
            estimates[row] = np.fft.irfft(spectrum, period, axis=1)
    estimates -= estimates.mean(axis=2, keepdims=True)
    indices = np.arange(n + steps)
    estimates = estimates[:, np.minimum(indices, n), indices % period]
    return np.maximum(1 + estimates, LOWEST_FACTOR) if multiplicative else estimates
