"""The arrays of a fit, and the rows of the kernel matrix.

A constant added to K changes nothing when sum(beta) = 0. The RBF kernel is therefore held as
exp(-gamma d) - 1, which keeps its digits when gamma is tiny.
"""

import math
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array, aligned_zeros
from relicli.support.jit import REORDER, part

RBF = 0  # as a degree; any other is a polynomial's, and 1 with gamma 1 is the linear kernel
ROUNDING = 4e-16

# Without reference counting, a call costs nanoseconds. These functions allocate nothing.
inner = part(_nrt=False, fastmath=REORDER)


class Work(NamedTuple):
    """Everything a fit touches, allocated once for a whole search."""

    base: Array  # squared distances, or dot products
    y: Array
    K: Array  # rows are computed when first needed
    ready: Array
    shape: Array  # gamma, degree, coef0 and the largest element of K so far
    beta: Array
    residual: Array  # y - K beta, without the intercept
    low: Array  # a point is optimal while its residual less the intercept is in [low, high]
    high: Array
    free: Array
    side: Array  # for a free point, the sign of its beta
    L: Array
    inverse: Array  # 1 / the diagonal of L
    column: Array
    direction: Array
    factored: Array  # (1,): how many free points the last fit left in the factor


def allocate(base: Array, y: Array, degree: int, coef0: float) -> Work:
    n = len(y)
    width = n // 8 * 8 + 8  # so that each row starts on a cache line
    padded = aligned_zeros(n, width)
    padded[:, :n] = base
    return Work(
        base=padded,
        y=np.array(y, dtype=float),
        K=aligned_zeros(n, width),
        ready=np.zeros(n, dtype=bool),
        shape=np.array([np.nan, degree, coef0, 0.0]),
        beta=np.zeros(n),
        residual=aligned_zeros(n),
        low=np.zeros(n),
        high=np.zeros(n),
        free=np.zeros(n + 1, dtype=np.int64),
        side=np.zeros(n),
        # With room to fill up the last block of four. An odd number of lines a row spreads a column over the cache.
        L=aligned_zeros(n + 4, width | 8),
        inverse=np.zeros(n + 1),
        column=aligned_zeros(n + 1),
        direction=aligned_zeros(n + 1),
        factored=np.zeros(1, dtype=np.int64),
    )


@part(_nrt=False, fastmath={"contract"})
def fill_row(w: Work, i: int) -> None:
    gamma, degree, coef0 = w.shape[0], int(w.shape[1]), w.shape[2]
    base, row = w.base[i], w.K[i]
    if degree == RBF:
        for j in range(len(row)):  # expm1 without a library call, so that the loop vectorises
            x = max(-gamma * base[j], -50.0)
            k = np.rint(x * 1.4426950408889634)
            r = x - k * 0.6931471803691238 - k * 1.9082149292705877e-10
            r2 = r * r  # Taylor's series in three parts, which need not wait for each other
            head = 1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))
            middle = 1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880))
            tail = 1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600 + r * (1 / 6227020800))
            p = head + r2 * r2 * (middle + r2 * r2 * tail)
            power = np.int64((np.int64(k) + 1023) << 52).view(np.float64)
            row[j] = power * (r + r2 * p) + (power - 1)
    else:
        for j in range(len(row)):
            row[j] = (gamma * base[j] + coef0) ** degree
    w.ready[i] = True


@inner
def set_gamma(w: Work, gamma: float, widest: float) -> None:
    if gamma != w.shape[0]:
        w.shape[0] = gamma
        degree = int(w.shape[1])
        w.shape[3] = -math.expm1(-gamma * widest) if degree == RBF else (gamma * widest + w.shape[2]) ** degree
        for i in range(len(w.ready)):
            w.ready[i] = False


@part(_nrt=False, fastmath=REORDER)
def subtract_row(w: Work, target: Array, i: int, weight: float) -> None:
    row = w.K[i]
    for j in range(len(target)):
        target[j] -= weight * row[j]


@inner
def refresh(w: Work) -> float:
    """Compute the residuals afresh, and return the size of the terms that were summed."""
    total = 0.0
    for i in range(len(w.y)):
        w.residual[i] = w.y[i]
    for i in range(len(w.y)):
        if w.beta[i] != 0:
            if not w.ready[i]:
                fill_row(w, i)
            subtract_row(w, w.residual, i, w.beta[i])
            total += abs(w.beta[i])
    return total * w.shape[3]
