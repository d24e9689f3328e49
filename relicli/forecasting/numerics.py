"""Small tools that work on all units at once. They spare the command the second that scipy.stats takes to import."""

from collections.abc import Callable

import numpy as np
from scipy.special import betainc, gammaln

from relicli.support.arrays import Array


def ratio(above: Array, below: Array) -> Array:
    """0 where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.inf)


def crossing(is_beyond: Callable[[Array], Array], low: Array | float, high: Array | float, halvings: int) -> Array:
    """For each item, where between two positive values the test turns true. By bisection of the logarithm."""
    for _ in range(halvings):
        middle = np.sqrt(low) * np.sqrt(high)
        beyond = is_beyond(middle)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.asarray(high)


def log_negative_binomial(count: Array | float, mean: Array, size: Array) -> Array:
    """Without the factorial of the count, which no comparison needs."""
    return gammaln(count + size) - gammaln(size) + count * np.log(mean / (mean + size)) - size * np.log1p(mean / size)


def chance_of_at_most(count: Array | float, mean: Array, size: Array) -> Array:
    """For the negative binomial with variance mean + mean^2 / size."""
    return np.asarray(betainc(size, count + 1, size / (size + mean)))


def count_quantile(share: float, mean: Array, size: Array) -> Array:
    """Of the same distribution. Cantelli's inequality says how far up to look."""
    deviation = np.sqrt(mean + mean**2 / size)
    low, high = np.full(mean.shape, -1.0), np.ceil(mean + deviation / np.sqrt(1 - share))
    while (unsettled := high - low > np.maximum(1, 1e-12 * high)).any():
        middle = np.where(unsettled, (low + high) // 2, high)
        is_enough = chance_of_at_most(middle, mean, size) >= share
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return high
