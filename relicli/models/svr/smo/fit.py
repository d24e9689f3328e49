"""Whole fits. Each starts from zero, since a warm start would end elsewhere.

Once few variables are active, a step is one long chain of operations that wait for each other. So several fits take
their steps in turn, and the processor works on one while another waits. That changes nothing in any of them.
"""

from typing import NamedTuple

import numpy as np

from relicli.models.svr.smo.shrinking import extremes, restore, shrink
from relicli.models.svr.smo.steps import choose_falling, choose_rising, move
from relicli.models.svr.smo.work import FitState, SmoWorkspace, inner, is_free, kernel_value, mark, need_row
from relicli.support.arrays import Array
from relicli.support.jit import whole
from relicli.support.lanes import WIDTH

LONGEST_ROUND = 1000  # a fit shrinks every min(this, number of variables) steps


class SmoResults(NamedTuple):
    """A row for each candidate."""

    betas: Array
    intercepts: Array
    capped: Array
    predictions: Array


def empty_results(candidates: int, points: int, held: int) -> SmoResults:
    return SmoResults(
        np.zeros((candidates, points)), np.zeros(candidates), np.zeros(candidates, bool), np.zeros((candidates, held))
    )


@inner
def _start(w: SmoWorkspace, fit: FitState, train: Array, C: float, epsilon: float, gamma: float) -> None:
    first = fit.first
    n = len(train)
    fit.active = fit.end = first + 2 * n
    fit.C = C
    fit.gamma = gamma
    fit.steps = 0
    fit.next_pause = min(2 * n, LONGEST_ROUND)
    fit.restored_at = -1
    fit.was_nearly_done = False
    for k in range(n):
        point = train[k]
        up = np.uint64(first + k)
        down = np.uint64(first + n + k)
        w.K[point, first] = np.nan
        w.point[up] = w.point[down] = point
        w.diagonal[up] = w.diagonal[down] = kernel_value(w, gamma, w.base[point, point])
        w.floor[up] = 0.0
        w.floor[down] = -C
        w.target[up] = w.y[point] - epsilon
        w.target[down] = w.y[point] + epsilon
    for k in range(np.uint64(first), np.uint64(fit.end)):
        w.value[k] = 0.0
        w.bounded_sum[k] = 0.0
        w.residual[k] = w.target[k]
        mark(w, k, C)
    for k in range(fit.end, first + 2 * n // WIDTH * WIDTH + WIDTH):  # lanes beyond the last variable
        w.no_rise[k] = w.no_fall[k] = np.inf


@inner
def _continues(w: SmoWorkspace, fit: FitState, train: Array, cap: int) -> bool:
    """Whether a paused fit goes on. If so, this shrinks its active set, or restores it to check optimality."""
    if fit.is_optimal:
        if fit.restored_at == fit.steps:
            return False
        restore(w, fit)  # try one step with all of them, and then shrink at once
        fit.restored_at = fit.steps
        fit.next_pause = fit.steps + 1
    elif fit.steps >= cap:
        return False
    else:
        shrink(w, fit, train)
        fit.next_pause = min(fit.steps + min(2 * len(train), LONGEST_ROUND), cap)
    return True


@inner
def _intercept(w: SmoWorkspace, fit: FitState) -> float:
    """The mean residual of the free variables; with none, the middle of the range that the others allow."""
    total = 0.0
    free = 0
    for k in range(fit.first, fit.active):
        if is_free(w, k):
            total += w.residual[k]
            free += 1
    top, bottom = extremes(w, fit)
    return total / free if free else (top + bottom) / 2


@inner
def _finish(w: SmoWorkspace, fit: FitState, train: Array, held_base: Array, results: SmoResults) -> None:
    c = fit.candidate
    intercept = _intercept(w, fit)
    beta = results.betas[c]
    results.intercepts[c] = intercept
    results.capped[c] = not fit.is_optimal
    for k in range(fit.first, fit.end):
        beta[w.point[k]] += w.value[k]
    for h in range(len(held_base)):
        total = 0.0
        for point in train:
            if beta[point] != 0:
                total += beta[point] * kernel_value(w, fit.gamma, held_base[h, point])
        results.predictions[c, h] = total + intercept
    fit.candidate = -1


@inner
def _step_until_a_pause(w: SmoWorkspace, train: Array) -> None:
    """Step every fit in progress, until one is optimal on its active variables or is due to shrink."""
    paused = False
    while not paused:
        for fit in w.fits:
            if fit.candidate >= 0:
                need_row(w, fit, train, fit.rising)
                choose_falling(w, fit)
        for fit in w.fits:
            if fit.candidate >= 0:
                if not fit.is_optimal:
                    need_row(w, fit, train, fit.falling)
                    move(w, fit)
                paused |= _is_paused(fit)


@inner
def _is_paused(fit: FitState) -> bool:
    return fit.is_optimal or fit.steps == fit.next_pause


@whole(_nrt=False)
def solve_all(
    w: SmoWorkspace, train: Array, held_base: Array, candidates: Array, cap: int, results: SmoResults
) -> None:
    """Fit each row (C, epsilon, gamma) of `candidates` on the points `train`, in at most `cap` steps.

    `held_base` has a row for each point to predict.
    """
    started = finished = 0
    while finished < len(candidates):
        for fit in w.fits:
            if fit.candidate < 0 and started < len(candidates):
                _start(w, fit, train, candidates[started, 0], candidates[started, 1], candidates[started, 2])
                choose_rising(w, fit)
                fit.candidate = started
                started += 1
        _step_until_a_pause(w, train)
        for fit in w.fits:
            if fit.candidate >= 0 and _is_paused(fit):
                if _continues(w, fit, train, cap):
                    choose_rising(w, fit)
                else:
                    _finish(w, fit, train, held_base, results)
                    finished += 1
