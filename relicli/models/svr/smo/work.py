"""The arrays of the fits in progress, and the rows of their kernel matrices.

A point has two variables: alpha in [0, C], and -alpha* in [-C, 0]. Their sum is its beta. Each fit owns a segment of
the arrays, with a place for each of its variables. Shrinking reorders a segment so that the active ones come first.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relicli.support.arrays import Array, aligned_zeros
from relicli.support.jit import part
from relicli.support.lanes import WIDTH

RBF, POLYNOMIAL, SIGMOID = range(3)  # the linear kernel is a polynomial

FitState = Any  # a record with these fields
FIT_STATE = np.dtype(
    [
        ("first", np.int64),  # the fit's variables are [first, end), and the active ones [first, active)
        ("active", np.int64),
        ("end", np.int64),
        ("candidate", np.int64),  # or -1, if the segment is idle
        ("C", np.float64),
        ("gamma", np.float64),
        ("rising", np.uint64),  # the pair of the next step
        ("falling", np.uint64),
        ("steps", np.int64),
        ("next_pause", np.int64),  # the step at which to shrink, or to give up
        ("restored_at", np.int64),  # the step at which the active variables were last found optimal
        ("is_optimal", np.bool_),  # on the active variables
        ("was_nearly_done", np.bool_),
    ],
    align=True,
)

inner = part(_nrt=False, forceinline=True)


class SmoWorkspace(NamedTuple):
    """Everything the fits touch, allocated once for a whole search."""

    form: int  # RBF, POLYNOMIAL or SIGMOID
    degree: int
    coef0: float
    base: Array  # (points, points): squared distances, or dot products
    y: Array
    by_point: Array  # a row of K, before it is put in the variables' order
    fits: Array
    K: Array  # (points, variables). A row is computed when first needed, and starts with NaN until then
    point: Array  # each variable's training point; this array and those below have an item per variable
    value: Array
    floor: Array  # 0 or -C; the ceiling is C above it
    target: Array  # y - epsilon for alpha, y + epsilon for -alpha*
    residual: Array  # target - K value: how much the objective gains as the variable rises
    bounded_sum: Array  # the part of K value that comes from variables at C or -C
    diagonal: Array
    no_rise: Array  # infinity for a variable that cannot rise or is not active, else 0
    no_fall: Array
    score: Array  # of each variable, in the choice that is being made


def allocate(form: int, degree: int, coef0: float, base: Array, y: Array, at_once: int) -> SmoWorkspace:
    points = len(y)
    segment = 2 * points // WIDTH * WIDTH + WIDTH
    fits = np.zeros(at_once, dtype=FIT_STATE)
    fits["first"] = segment * np.arange(at_once)
    fits["candidate"] = -1
    places = at_once * segment | WIDTH  # an odd number of cache lines spreads a column of K over the cache
    K = aligned_zeros(points, places)
    point = np.zeros(places, dtype=np.uint64)
    return SmoWorkspace(form, degree, coef0, base, y, np.zeros(points), fits, K, point, *aligned_zeros(9, places))


@inner
def kernel_value(w: SmoWorkspace, gamma: float, base: float) -> float:
    if w.form == RBF:
        return math.exp(-gamma * base)
    inside = gamma * base + w.coef0
    return math.tanh(inside) if w.form == SIGMOID else inside**w.degree


@inner
def has_row(w: SmoWorkspace, fit: FitState, point: int) -> bool:
    return not math.isnan(w.K[point, np.uint64(fit.first)])


@inner
def need_row(w: SmoWorkspace, fit: FitState, train: Array, k: int) -> None:
    """Compute the row of K for the point of variable k, unless it is there already."""
    own = w.point[k]
    if has_row(w, fit, own):
        return
    for other in train:
        if has_row(w, fit, other):
            w.by_point[other] = w.K[other, k]
        else:
            w.by_point[other] = np.float32(kernel_value(w, fit.gamma, w.base[own, other]))
    for place in range(np.uint64(fit.first), np.uint64(fit.end)):
        w.K[own, place] = w.by_point[w.point[place]]


@inner
def mark(w: SmoWorkspace, k: int, C: float) -> None:
    """Note which ways an active variable can move."""
    w.no_rise[k] = np.inf if w.value[k] >= w.floor[k] + C else 0.0
    w.no_fall[k] = np.inf if w.value[k] <= w.floor[k] else 0.0


@inner
def is_free(w: SmoWorkspace, k: int) -> bool:
    return w.no_rise[k] == w.no_fall[k] == 0
