"""The arrays of a fit, and the rows of the kernel matrix.

A point has two variables: alpha in [0, C], and -alpha* in [-C, 0]. Their sum is its beta. Shrinking reorders the
variables so that the active ones come first, and every array that has a place for each of them follows.
"""

import math
from typing import NamedTuple

import numpy as np

from relicli.models.svr.smo.lanes import WIDTH
from relicli.support.arrays import Array, aligned_zeros
from relicli.support.jit import inlined

RBF, POLYNOMIAL, SIGMOID = range(3)  # the linear kernel is a polynomial

inner = inlined(_nrt=False)


class Kernel(NamedTuple):
    form: int
    gamma: float
    degree: int
    coef0: float


class Work(NamedTuple):
    """Everything a fit touches, allocated once for a whole search."""

    base: Array  # (points, points): squared distances, or dot products
    K: Array  # (points, variables); rows are computed when first needed
    ready: Array  # (points,)
    by_point: Array  # (points,): a row of K, before it is put in the variables' order
    point: Array  # from here on, a place for each variable
    value: Array
    floor: Array  # 0 or -C; the ceiling is C above it
    target: Array  # y - epsilon for alpha, y + epsilon for -alpha*
    residual: Array  # target - K value: how much the objective gains as the variable rises
    bounded_sum: Array  # the part of K value that comes from variables at C or -C
    diagonal: Array
    no_rise: Array  # infinity for a variable that cannot rise or is not active, else 0
    no_fall: Array
    score: Array  # of each variable, in the choice that is being made


def allocate(base: Array) -> Work:
    points = len(base)
    width = 2 * points // WIDTH * WIDTH + WIDTH
    return Work(
        base,
        aligned_zeros(points, width),
        np.zeros(points, dtype=bool),
        np.zeros(points),
        np.zeros(width, dtype=np.uint64),
        *aligned_zeros(9, width),
    )


@inner
def kernel_value(kernel: Kernel, base: float) -> float:
    if kernel.form == RBF:
        return math.exp(-kernel.gamma * base)
    inside = kernel.gamma * base + kernel.coef0
    return math.tanh(inside) if kernel.form == SIGMOID else inside**kernel.degree


@inner
def fill_row(w: Work, kernel: Kernel, train: Array, i: int) -> None:
    """The row of K for the point of variable i."""
    own = w.point[i]
    for other in train:
        if w.ready[other]:
            w.by_point[other] = w.K[other, i]
        else:
            w.by_point[other] = np.float32(kernel_value(kernel, w.base[own, other]))
    for k in range(2 * len(train)):
        w.K[own, k] = w.by_point[w.point[k]]
    w.ready[own] = True


@inner
def mark(w: Work, k: int, C: float) -> None:
    """Note which ways an active variable can move."""
    w.no_rise[k] = np.inf if w.value[k] >= w.floor[k] + C else 0.0
    w.no_fall[k] = np.inf if w.value[k] <= w.floor[k] else 0.0


@inner
def is_free(w: Work, k: int) -> bool:
    return w.no_rise[k] == w.no_fall[k] == 0
