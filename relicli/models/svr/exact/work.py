"""The arrays of a fit, and the rows of the kernel matrix.

A constant added to K changes nothing when sum(beta) = 0. The RBF kernel is therefore held as
exp(-gamma d) - 1, which keeps its digits when gamma is tiny.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relicli.support.arrays import Array, aligned_zeros
from relicli.support.jit import REORDER, part
from relicli.support.lanes import WIDTH, Lanes, as_exponent, each, larger, load, mirror_tile, store

RBF = 0  # a `degree` of 0 stands for the RBF kernel; the linear kernel is a polynomial of degree 1 with gamma 1
ROUNDING = 4e-16
MANY = 64  # from this many points, it pays to work in blocks, and to keep the Cholesky factor for the next fit
FULL_MATRIX_SHARE = 0.7  # if this share of the rows is needed, it is cheaper to compute half of K and mirror it
TO_EXPONENT = 1.5 * 2**52 + 1023  # adding it rounds to a whole k, and leaves the exponent of 2^k in the last bits
LOG_2_HEAD = 0.6931471803691238  # log 2 in two parts, so that k times the first is exact
LOG_2_TAIL = 1.9082149292705877e-10

# Without reference counting, a call costs nanoseconds. These functions allocate nothing.
inner = part(_nrt=False, fastmath=REORDER)


STATE = np.dtype(
    [
        ("gamma", np.float64),
        ("largest", np.float64),  # the largest absolute element of K
        ("factored", np.int64),  # how many free points the last fit left in the factor
        ("factored_gamma", np.float64),  # the gamma at which that factor was first computed
    ]
)


class Workspace(NamedTuple):
    """Everything a fit touches, allocated once for a whole search."""

    base: Array  # squared distances, or dot products
    y: Array
    K: Array  # rows are computed when first needed
    ready: Array  # which rows of K have been computed
    degree: int
    coef0: float
    beta: Array
    residual: Array  # y - K beta, without the intercept
    low: Array  # a point is optimal while its residual less the intercept is in [low, high]
    high: Array
    free: Array  # the indices of the free points, the anchor first
    side: Array  # for a free point, the sign of its beta
    L: Array  # the Cholesky factor
    inverse: Array  # 1 / the diagonal of L
    column: Array  # the right-hand side of a triangular solve
    direction: Array  # of the next step, for each free point
    state: Any  # a STATE


def allocate(base: Array, y: Array, degree: int, coef0: float) -> Workspace:
    n = len(y)
    width = n // WIDTH * WIDTH + WIDTH  # whole lanes, which also start each row on a cache line
    padded = aligned_zeros(n, width)
    padded[:, :n] = base
    return Workspace(
        base=padded,
        y=np.array(y, dtype=float),
        K=aligned_zeros(width, width),
        ready=np.zeros(n, dtype=bool),
        degree=int(degree),
        coef0=float(coef0),
        beta=np.zeros(n),
        residual=aligned_zeros(width),
        low=np.full(width, -np.inf),
        high=np.full(width, np.inf),
        free=np.zeros(n + 1, dtype=np.int64),
        side=np.zeros(n),
        # With an odd number of cache lines per row, the items of a column do not compete for the same cache sets.
        L=aligned_zeros(width, width | WIDTH),
        inverse=np.zeros(n + 1),
        column=aligned_zeros(n + 1),
        direction=aligned_zeros(n + 1),
        state=np.array([(np.nan, 0.0, 0, np.nan)], dtype=STATE)[0],
    )


@part(_nrt=False, fastmath={"contract"}, forceinline=True)
def _expm1(x: Lanes) -> Lanes:
    """For x <= 0, as 2^k exp(r) - 1 with a whole k and a small r."""
    x = larger(each(-50.0), x)
    shifted = x * (1 / math.log(2)) + TO_EXPONENT
    k = shifted - TO_EXPONENT
    power = as_exponent(shifted)
    r = x - k * LOG_2_HEAD - k * LOG_2_TAIL
    r2 = r * r  # Taylor's series in three parts, which need not wait for each other
    head = 1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))
    middle = 1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880))
    tail = 1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600 + r * (1 / 6227020800))
    series = head + r2 * r2 * (middle + r2 * r2 * tail)
    return power * (r + r2 * series) + (power - 1.0)


@part(_nrt=False, fastmath={"contract"})
def fill_row(w: Workspace, i: int, start: int) -> None:
    """Row i of K, from column `start` on."""
    gamma = w.state.gamma
    degree = w.degree
    coef0 = w.coef0
    base = w.base[i]
    row = w.K[i]
    if degree == RBF:
        for j in range(start, len(w.y), WIDTH):
            store(row, j, _expm1(-gamma * load(base, j)))
    else:
        for j in range(start, len(w.y), WIDTH):
            inside = gamma * load(base, j) + coef0
            power = each(1.0)
            for _ in range(degree):
                power = power * inside
            store(row, j, power)
    w.ready[i] = True


@inner
def _fill_support(w: Workspace) -> None:
    """Compute the rows of K for the support vectors. If they are most points, compute all of K by symmetry."""
    n = len(w.y)
    missing = 0
    for i in range(n):
        missing += (w.beta[i] != 0) & ~w.ready[i]
    whole = missing >= max(MANY, FULL_MATRIX_SHARE * n)
    for i in range(n):
        if whole or (w.beta[i] != 0 and not w.ready[i]):
            fill_row(w, i, i // WIDTH * WIDTH if whole else 0)
    if whole:
        for row in range(0, n, WIDTH):
            for column in range(row + WIDTH, n, WIDTH):
                mirror_tile(w.K, row, column)


@inner
def set_gamma(w: Workspace, gamma: float, widest: float) -> None:
    if gamma != w.state.gamma:
        w.state.gamma = gamma
        if w.degree == RBF:
            w.state.largest = -math.expm1(-gamma * widest)
        else:
            w.state.largest = (gamma * widest + w.coef0) ** float(w.degree)
        for i in range(len(w.ready)):
            w.ready[i] = False


@inner
def subtract_row(w: Workspace, i: int, weight: float) -> None:
    """Subtract `weight` times row i of K from the residuals."""
    row = w.K[i]
    for j in range(0, len(w.y), WIDTH):
        store(w.residual, j, load(w.residual, j) - weight * load(row, j))


@inner
def refresh(w: Workspace) -> float:
    """Compute the residuals afresh, and return the size of the terms that were summed."""
    _fill_support(w)
    total = 0.0
    for i in range(len(w.y)):
        w.residual[i] = w.y[i]
    for i in range(len(w.y)):
        if w.beta[i] != 0:
            subtract_row(w, i, w.beta[i])
            total += abs(w.beta[i])
    return total * w.state.largest
