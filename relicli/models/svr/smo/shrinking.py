"""Setting aside the variables that seem settled at a bound, and taking them back."""

import numpy as np

from relicli.models.svr.smo.work import Work, inner, is_free, mark
from relicli.support.arrays import Array


@inner
def extremes(w: Work, active: int) -> tuple[float, float]:
    """The largest residual that can rise, and the smallest that can fall. They cross at the optimum."""
    top, bottom = -np.inf, np.inf
    for k in range(active):
        top, bottom = max(top, w.residual[k] - w.no_rise[k]), min(bottom, w.residual[k] + w.no_fall[k])
    return top, bottom


@inner
def restore(w: Work, active: int, variables: int, C: float) -> None:
    """Make every variable active, with its residual brought up to date."""
    for k in range(active, variables):
        w.residual[k] = w.target[k] - w.bounded_sum[k]
        mark(w, k, C)
    for free in range(active):
        if is_free(w, free):
            row, value = w.K[w.point[free]], w.value[free]
            for k in range(np.uint64(active), np.uint64(variables)):
                w.residual[k] -= value * row[k]


@inner
def shrink(w: Work, train: Array, active: int, top: float, bottom: float) -> int:
    """Fill the place of each settled variable with the last one that is not, and return how many stay active."""
    before, k = active, 0
    while k < active:
        if not _is_settled(w, k, top, bottom):
            k += 1
            continue
        active -= 1
        if not _is_settled(w, active, top, bottom):
            _swap(w, train, k, active)
    for k in range(active, before):
        w.no_rise[k] = w.no_fall[k] = np.inf
    return active


@inner
def _is_settled(w: Work, k: int, top: float, bottom: float) -> bool:
    """Whether a variable is at a bound, and no other could be its partner."""
    return (w.no_rise[k] > 0 and w.residual[k] > top) or (w.no_fall[k] > 0 and w.residual[k] < bottom)


@inner
def _swap(w: Work, train: Array, a: int, b: int) -> None:
    w.point[a], w.point[b] = w.point[b], w.point[a]
    for values in (w.value, w.floor, w.target, w.residual, w.bounded_sum, w.diagonal, w.no_rise, w.no_fall):
        values[a], values[b] = values[b], values[a]
    for point in train:
        w.K[point, a], w.K[point, b] = w.K[point, b], w.K[point, a]
