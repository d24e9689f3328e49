"""Whole fits. Each starts from zero, since a warm start would end elsewhere."""

import numpy as np

from relicli.models.svr.smo.shrinking import extremes, restore, shrink
from relicli.models.svr.smo.steps import TOLERANCE, choose_falling, choose_rising, move
from relicli.models.svr.smo.work import Kernel, Work, fill_row, inner, is_free, kernel_value, mark
from relicli.support import jit
from relicli.support.arrays import Array

LONGEST_ROUND = 1000  # steps between two shrinkings; with fewer variables, as many steps as those
NEARLY_DONE = 10 * TOLERANCE  # the first time that a fit is this close, all variables are taken back


@inner
def _start(w: Work, kernel: Kernel, y: Array, train: Array, C: float, epsilon: float) -> None:
    n = len(train)
    for k in range(len(w.value)):
        w.value[k] = w.bounded_sum[k] = w.residual[k] = 0.0
        w.no_rise[k] = w.no_fall[k] = np.inf
    for k in range(n):
        point = train[k]
        w.ready[point] = False
        w.point[k] = w.point[n + k] = point
        w.diagonal[k] = w.diagonal[n + k] = kernel_value(kernel, w.base[point, point])
        w.floor[k], w.floor[n + k] = 0.0, -C
        w.target[k], w.target[n + k] = y[point] - epsilon, y[point] + epsilon
    for k in range(2 * n):
        w.residual[k] = w.target[k]
        mark(w, k, C)


@inner
def _optimise(w: Work, kernel: Kernel, train: Array, C: float, cap: int) -> tuple[int, bool]:
    """Step until the tolerance or the cap. Return how many variables are active, and whether it was the cap."""
    active = variables = 2 * len(train)
    steps, until_shrinking = 0, min(variables, LONGEST_ROUND)
    was_nearly_done = just_restored = False
    while steps < cap:
        if until_shrinking == 0:
            top, bottom = extremes(w, active)
            if not was_nearly_done and top - bottom <= NEARLY_DONE:
                restore(w, active, variables, C)
                active, was_nearly_done = variables, True
            active = shrink(w, train, active, top, bottom)
            until_shrinking = min(variables, LONGEST_ROUND)
        wanted = min(until_shrinking, cap - steps)
        taken = _take_steps(w, kernel, train, active, C, wanted)
        steps += taken
        until_shrinking -= taken
        if taken == wanted:
            just_restored = False
        elif just_restored:
            return active, False
        else:  # the active variables are optimal: try one step with all, and shrink again at once
            restore(w, active, variables, C)
            active, just_restored, until_shrinking = variables, True, 1
    return active, True


@inner
def _take_steps(w: Work, kernel: Kernel, train: Array, active: int, C: float, wanted: int) -> int:
    """Return how many were taken: fewer than wanted if the active variables became optimal."""
    i = choose_rising(w, active)
    for taken in range(wanted):
        if not w.ready[w.point[i]]:
            fill_row(w, kernel, train, i)
        j, is_worthwhile = choose_falling(w, active, i)
        if not is_worthwhile:
            return taken
        if not w.ready[w.point[j]]:
            fill_row(w, kernel, train, j)
        i = move(w, active, 2 * len(train), i, j, C)
    return wanted


@inner
def _intercept(w: Work, active: int) -> float:
    """The mean residual of the free variables; with none, the middle of the range that the others allow."""
    total, free = 0.0, 0
    for k in range(active):
        if is_free(w, k):
            total += w.residual[k]
            free += 1
    top, bottom = extremes(w, active)
    return total / free if free else (top + bottom) / 2


@jit.kernel(_nrt=False)
def solve_all(
    w: Work,
    shape: Kernel,
    y: Array,
    train: Array,
    held_base: Array,
    candidates: Array,
    cap: int,
    betas: Array,
    intercepts: Array,
    capped: Array,
    predictions: Array,
) -> None:
    """Fit each row (C, epsilon, gamma) of `candidates` on the points `train`, into a row of the last four arrays.

    `held_base` has a row for each point to predict. `betas` must come as zeros.
    """
    for c in range(len(candidates)):
        C, epsilon, beta = candidates[c, 0], candidates[c, 1], betas[c]
        kernel = Kernel(shape.form, candidates[c, 2], shape.degree, shape.coef0)
        _start(w, kernel, y, train, C, epsilon)
        active, capped[c] = _optimise(w, kernel, train, C, cap)
        intercepts[c] = _intercept(w, active)
        for k in range(2 * len(train)):
            beta[w.point[k]] += w.value[k]
        for h in range(len(held_base)):
            total = 0.0
            for point in train:
                if beta[point] != 0:
                    total += beta[point] * kernel_value(kernel, held_base[h, point])
            predictions[c, h] = total + intercepts[c]
