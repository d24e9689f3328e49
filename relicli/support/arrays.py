"""Type names, and the few array helpers that several packages need."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Rng = np.random.Generator
Table = dict[str, Any]  # column name -> a list or array; all of one length


def aligned_zeros(*shape: int, dtype: Any = float) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spare = np.zeros(size + 64, dtype=np.uint8)
    start = -spare.ctypes.data % 64
    return spare[start : start + size].view(dtype).reshape(shape)


def spread(values: Array) -> float:
    """The standard deviation, or 1 where the values are all equal, so that it is safe to divide by."""
    if np.ptp(values) > 0:
        return float(np.std(values)) or 1.0  # the deviation of tiny values can underflow to 0
    return 1.0


def squared_distances(a: Array, b: Array) -> Array:
    """Between each row of a and each row of b.

    They are computed from differences. Dot products would lose the distance between close points far from zero.
    """
    total = np.zeros((len(a), len(b)))
    for column in range(a.shape[1]):
        total += np.subtract.outer(a[:, column], b[:, column]) ** 2
    return total


def centred_weights(period: int) -> Array:
    """The weights of a centred moving average over one period. An even period gives half weight to both ends."""
    if period % 2:
        return np.ones(period) / period
    return np.array([0.5, *np.ones(period - 1), 0.5]) / period


def divide_or_zero(numerator: Array | float, denominator: Array) -> Array:
    """The quotient, or 0 where the denominator is not positive."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.inf))
