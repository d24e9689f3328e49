"""One fit, from a feasible beta to the optimum.

Where many points are free, the Cholesky factorisation takes most of a fit's time. A converging search changes gamma so
little that the previous fit's factor can be reused for iterative refinement, which gains several digits per step.
The residuals use the current kernel, so the test for convergence stays exact.
"""

import math

import numpy as np

from relicli.models.svr.exact.factor import remove
from relicli.models.svr.exact.steps import (
    add_free_points,
    anchor_intercept,
    enter,
    intercept_range,
    mark_all,
    mark_free,
    newton,
    off_edge,
    settle,
    start,
    worst_violator,
)
from relicli.models.svr.exact.work import MANY, ROUNDING, Workspace, inner, refresh
from relicli.support.arrays import Array

MOST_CHANGED_POINTS = 6  # if more points enter or leave an old factor, a new one is cheaper
MOST_GAMMA_CHANGE = 0.005  # a step with an old factor leaves about this share of the error, so it must be small
LEAST_ERROR_REDUCTION = 20  # each step with an old factor must divide the error by this
MOST_ROUNDING = 1e-4  # a fit fails if its rounding error may exceed this share of the targets' size


@inner
def solve(w: Workspace, trains: Array, C: float, epsilon: float, scale: float, cap: int) -> float:
    """Improve a feasible `beta` to the optimum. Return the intercept, or NaN if that was not reached."""
    slack = ROUNDING / 32  # below the worst case; it grows only if the steps cycle
    tolerance = 1e-14 * scale + slack * refresh(w)
    if tolerance < MOST_ROUNDING * scale and _solve_with_old_factor(w, trains, C, epsilon, tolerance):
        return anchor_intercept(w, epsilon)
    w.state.factored = 0
    w.state.factored_gamma = w.state.gamma
    m = settle(w, start(w, trains, C, epsilon), C, epsilon, tolerance)
    unchecked = 0  # steps since the residuals were computed afresh
    for _ in range(cap):
        least, most = intercept_range(w)
        intercept = anchor_intercept(w, epsilon) if m > 0 else (least + most) / 2
        if not math.isfinite(intercept):
            break
        j, sign = worst_violator(w, least, most, intercept, tolerance)
        if j >= 0 and unchecked < 2 * len(w.y):
            m = enter(w, m, j, sign, C, epsilon)
            unchecked += 1
        elif unchecked > 3:
            slack *= 2 if unchecked == 2 * len(w.y) and slack < 4 * ROUNDING else 1
            tolerance = 1e-14 * scale + slack * refresh(w)
            m = settle(w, m, C, epsilon, tolerance)
            unchecked = 0
        elif not tolerance < MOST_ROUNDING * scale:
            break
        elif _snap_to_bounds(w, C, scale):
            # No point is really free, so the intercept has a range: take LIBSVM's midpoint.
            mark_all(w, trains, C, epsilon)
            least, most = intercept_range(w)
            return (least + most) / 2
        else:
            w.state.factored = m
            return intercept
    return np.nan


@inner
def _solve_with_old_factor(w: Workspace, trains: Array, C: float, epsilon: float, tolerance: float) -> bool:
    """Whether the last fit's factor leads to the optimum. If not, beta is still feasible."""
    m = _adapt(w, trains, C, epsilon)
    for _ in range(2 * MOST_CHANGED_POINTS):
        m = _refine(w, m, C, epsilon, tolerance)
        if m == 0:
            break
        least, most = intercept_range(w)
        j, sign = worst_violator(w, least, most, anchor_intercept(w, epsilon), tolerance)
        if j < 0:
            w.state.factored = m
            return True
        m = enter(w, m, j, sign, C, epsilon)
    return False


@inner
def _adapt(w: Workspace, trains: Array, C: float, epsilon: float) -> int:
    """Make the last fit's factor cover the free points of this beta, or return 0 if a new one is cheaper."""
    m = w.state.factored
    stay = 0
    wanted = 0
    if m < MANY or abs(w.state.gamma - w.state.factored_gamma) > MOST_GAMMA_CHANGE * w.state.gamma:
        return 0
    for i in range(len(w.y)):
        wanted += 0 < abs(w.beta[i]) < C
    for a in range(m):
        stay += 0 < abs(w.beta[w.free[a]]) < C
    if (m - stay) + (wanted - stay) > MOST_CHANGED_POINTS:
        return 0
    mark_all(w, trains, C, epsilon)
    for a in range(m - 1, -1, -1):
        if 0 < abs(w.beta[w.free[a]]) < C:
            mark_free(w, w.free[a])
        else:
            m = remove(w, m, a)
    return add_free_points(w, m, C)


@inner
def _refine(w: Workspace, m: int, C: float, epsilon: float, tolerance: float) -> int:
    """Put every free point on the edge of the tube, or return 0 if the steps gain too little."""
    last = np.inf
    while m > 1:
        worst = off_edge(w, m, epsilon)
        if worst <= tolerance:
            return m
        if not worst < last / LEAST_ERROR_REDUCTION:
            break
        before = m
        m = newton(w, m, C, epsilon)
        last = worst if m == before else np.inf
    return 0


@inner
def _snap_to_bounds(w: Workspace, C: float, scale: float) -> bool:
    """If only rounding keeps any beta off its bound, put them all on it."""
    rounding = min(1e-12 * C, 1e-9 * scale / w.state.largest)
    for i in range(len(w.y)):
        if rounding < abs(w.beta[i]) < C - 1e-12 * C:
            return False
    for i in range(len(w.y)):
        w.beta[i] = C * np.rint(w.beta[i] / C)
    return True
