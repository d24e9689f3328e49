"""Seasonal effects, estimated from the past alone."""

from typing import NamedTuple

import numpy as np

from relicli.statistics.season import FEWEST_CYCLES, season_p_value
from relicli.support.arrays import Array, centred_weights

EVEN_AT, MOST_ODDS = 0.02, 1.5  # a season with this p-value is as likely as not; and the cap on its odds
UNTESTED_ODDS = 0.3
LOWEST_FACTOR = 0.05


class Form(NamedTuple):
    """One way to estimate the seasons' effects."""

    prior: float
    shrinkage: float  # toward no effect, in cycles' worth
    discount: float = 1.0  # for each cycle
    harmonics: int | None = None  # how many are kept; unset, all


# Failures mostly follow a season as a smooth wave, if at all. A sharp pattern soon earns its weight.
FORMS = [
    Form(prior=0.5, shrinkage=2.0, harmonics=1),
    Form(prior=0.25, shrinkage=2.0, harmonics=2),
    Form(prior=0.2, shrinkage=2.0),
    Form(prior=0.05, shrinkage=0.1, discount=0.7),
]


def odds(y: Array, period: int) -> float:
    """The prior odds that the season matters. The whole record speaks here, where the weights forget."""
    if period == 1 or len(y) < FEWEST_CYCLES * period:
        return UNTESTED_ODDS
    return min(MOST_ODDS, EVEN_AT / max(season_p_value(y, period), 1e-12))


def effects(y: Array, period: int, steps: int, multiplicative: bool) -> Array:
    """(forms, values + steps): the effect of the season on each value, as it was known before that value."""
    n, lag = len(y), period // 2
    trend = np.convolve(y, centred_weights(period), "valid") if n > period else np.zeros(0)
    discounts = np.array([form.discount for form in FORMS])
    sums, weights, counts = np.zeros((3, len(FORMS), n + 1, period))
    delay = n - len(trend)  # value `lag + i` has its centred trend once `delay + i + 1` values are known
    for i, base in enumerate(trend):
        known, season = delay + i + 1, (lag + i) % period
        for table, added in ((sums, y[lag + i] - base), (weights, base if multiplicative else 1.0), (counts, 1.0)):
            table[:, known] = table[:, known - 1]
            table[:, known, season] = discounts * table[:, known, season] + added
    found = sums / np.where(weights > 0, weights, np.inf)
    for row, form in enumerate(FORMS):
        found[row] *= counts[row] / (counts[row] + form.shrinkage)
        if form.harmonics:
            spectrum = np.fft.rfft(found[row], axis=1)
            spectrum[:, form.harmonics + 1 :] = 0
            found[row] = np.fft.irfft(spectrum, period, axis=1)
    found -= found.mean(axis=2, keepdims=True)
    places = np.arange(n + steps)
    found = found[:, np.minimum(places, n), places % period]
    return np.maximum(1 + found, LOWEST_FACTOR) if multiplicative else found
