"""Vectorised bisection. SciPy's vectorised solvers would add half a second of imports to every forecast."""

from collections.abc import Callable

import numpy as np

from relicli.support.arrays import Array


def bisect(is_beyond: Callable[[Array], Array], low: Array | float, high: Array | float, halvings: int) -> Array:
    """For each item, the point between two positive bounds where `is_beyond` turns true. Bisects in log scale."""
    for _ in range(halvings):
        middle = np.sqrt(low) * np.sqrt(high)
        beyond = is_beyond(middle)
        low = np.where(beyond, low, middle)
        high = np.where(beyond, middle, high)
    return np.asarray(high)


def smallest_count(is_enough: Callable[[Array], Array], upper_limit: Array) -> Array:
    """For each item, the smallest whole number from 0 on that passes the test. `upper_limit` must pass it."""
    low = np.full(upper_limit.shape, -1.0)
    high = np.ceil(upper_limit)
    while (unsettled := high - low > np.maximum(1, 1e-12 * high)).any():
        middle = np.where(unsettled, (low + high) // 2, high)
        enough = is_enough(middle)
        low = np.where(enough, low, middle)
        high = np.where(enough, middle, high)
    return high
