"""Setting aside the variables that seem settled at a bound, and taking them back."""

import numpy as np

from relicli.models.svr.smo.steps import TOLERANCE
from relicli.models.svr.smo.work import FitState, SmoWorkspace, has_row, inner, is_free, mark
from relicli.support.arrays import Array

NEARLY_DONE = 10 * TOLERANCE  # the first time that a fit is this close, all variables are taken back


@inner
def extremes(w: SmoWorkspace, fit: FitState) -> tuple[float, float]:
    """The largest residual of the variables that can rise, and the smallest of those that can fall.

    At the optimum, the first is no larger than the second.
    """
    top = -np.inf
    bottom = np.inf
    for k in range(np.uint64(fit.first), np.uint64(fit.active)):
        top = max(top, w.residual[k] - w.no_rise[k])
        bottom = min(bottom, w.residual[k] + w.no_fall[k])
    return top, bottom


@inner
def restore(w: SmoWorkspace, fit: FitState) -> None:
    """Make every variable active, with its residual brought up to date."""
    active = np.uint64(fit.active)
    end = np.uint64(fit.end)
    for k in range(active, end):
        w.residual[k] = w.target[k] - w.bounded_sum[k]
        mark(w, k, fit.C)
    for free in range(np.uint64(fit.first), active):
        if is_free(w, free):
            row = w.K[w.point[free]]
            value = w.value[free]
            for k in range(active, end):
                w.residual[k] -= value * row[k]
    fit.active = fit.end


@inner
def shrink(w: SmoWorkspace, fit: FitState, train: Array) -> None:
    """Moves the settled variables out of the active set, by swapping each with the last unsettled one."""
    top, bottom = extremes(w, fit)
    if not fit.was_nearly_done and top - bottom <= NEARLY_DONE:
        fit.was_nearly_done = True
        restore(w, fit)
    k = fit.first
    active = fit.active
    while k < active:
        if not _is_settled(w, np.uint64(k), top, bottom):
            k += 1
            continue
        active -= 1
        if not _is_settled(w, np.uint64(active), top, bottom):
            _swap(w, fit, train, np.uint64(k), np.uint64(active))
    for k in range(active, fit.active):
        w.no_rise[k] = w.no_fall[k] = np.inf
    fit.active = active


@inner
def _is_settled(w: SmoWorkspace, k: int, top: float, bottom: float) -> bool:
    """Whether a variable is at a bound, and no other could be its partner."""
    return (w.no_rise[k] > 0 and w.residual[k] > top) or (w.no_fall[k] > 0 and w.residual[k] < bottom)


@inner
def _swap(w: SmoWorkspace, fit: FitState, train: Array, a: int, b: int) -> None:
    w.point[a], w.point[b] = w.point[b], w.point[a]
    for values in (w.value, w.floor, w.target, w.residual, w.bounded_sum, w.diagonal, w.no_rise, w.no_fall):
        values[a], values[b] = values[b], values[a]
    for point in train:
        if has_row(w, fit, point):
            w.K[point, a], w.K[point, b] = w.K[point, b], w.K[point, a]
