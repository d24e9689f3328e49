"""The steps of the active-set method. The free points, m of them, sit on the edge of the tube.

A point enters only with positive curvature, and with none the ratio test ends the step, so a singular K
(repeated inputs, a linear kernel) needs no special case.
"""

import math

import numpy as np

from relicli.models.svr.exact.factor import append, backward, curvature, factor_together, forward, remove
from relicli.models.svr.exact.work import MANY, Workspace, fill_row, inner, subtract_row
from relicli.support.arrays import Array
from relicli.support.lanes import WIDTH, each, first_lane, larger, largest, load, store


@inner
def _mark(w: Workspace, i: int, C: float, epsilon: float) -> None:
    """Set the range of residuals in which point i, which is not free, meets the optimality conditions."""
    beta = w.beta[i]
    w.low[i] = epsilon if beta > 0 else (-epsilon if beta > -C else -np.inf)
    w.high[i] = -epsilon if beta < 0 else (epsilon if beta < C else np.inf)


@inner
def mark_all(w: Workspace, trains: Array, C: float, epsilon: float) -> None:
    for i in range(len(w.y)):
        _mark(w, i, C, epsilon)
        if not trains[i]:
            w.low[i] = -np.inf
            w.high[i] = np.inf


@inner
def mark_free(w: Workspace, i: int) -> None:
    w.side[i] = math.copysign(1.0, w.beta[i])
    w.low[i] = -np.inf
    w.high[i] = np.inf


@inner
def add_free_points(w: Workspace, m: int, C: float) -> int:
    """Add to the factor the other points with 0 < |beta| < C, except those that are linearly dependent."""
    for i in range(len(w.y)):
        if 0 < abs(w.beta[i]) < C and w.high[i] < np.inf:
            pivot = curvature(w, m, i) if m > 0 else 1.0
            if pivot > 0:
                w.side[i] = math.copysign(1.0, w.beta[i])
                m = append(w, m, i, pivot)
    return m


@inner
def start(w: Workspace, trains: Array, C: float, epsilon: float) -> int:
    """Factor the points of a feasible beta that lie between their bounds, and return how many are free."""
    m = 0
    mark_all(w, trains, C, epsilon)
    for i in range(len(w.y)):
        if 0 < abs(w.beta[i]) < C:
            w.free[m] = i
            m += 1
    if m >= MANY and factor_together(w, m):
        for a in range(m):
            mark_free(w, w.free[a])
        return m
    return add_free_points(w, 0, C)


@inner
def _move_residuals(w: Workspace, m: int, step: float) -> None:
    rest = m // 4 * 4
    for a in range(0, rest, 4):
        r0, r1, r2, r3 = w.K[w.free[a]], w.K[w.free[a + 1]], w.K[w.free[a + 2]], w.K[w.free[a + 3]]
        t0, t1, t2, t3 = w.direction[a], w.direction[a + 1], w.direction[a + 2], w.direction[a + 3]
        for j in range(0, len(w.y), WIDTH):
            change = t0 * load(r0, j) + t1 * load(r1, j) + t2 * load(r2, j) + t3 * load(r3, j)
            store(w.residual, j, load(w.residual, j) - step * change)
    for a in range(rest, m):
        subtract_row(w, w.free[a], step * w.direction[a])


@inner
def _advance(w: Workspace, m: int, step: float, C: float, epsilon: float) -> tuple[float, int]:
    """Move the free points along `direction` until one meets a bound; return the step and how many stay."""
    blocker = -1
    end = 0.0
    for a in range(m):
        i = np.uint64(w.free[a])
        speed = w.direction[a]
        if 0 < w.side[i] * (w.beta[i] + step * speed) < C:
            continue
        bound = C * w.side[i] if speed * w.side[i] > 0 else 0.0
        room = abs(bound - w.beta[i])
        if room < step * abs(speed):
            step = room / abs(speed)
            blocker = a
            end = bound
    for a in range(m):
        i = np.uint64(w.free[a])
        change = step * w.direction[a]
        w.beta[i] = w.side[i] * min(max(w.side[i] * (w.beta[i] + change), 0.0), C)
    _move_residuals(w, m, step)
    if blocker < 0:
        return step, m
    w.beta[w.free[blocker]] = end
    _mark(w, w.free[blocker], C, epsilon)
    return step, remove(w, m, blocker)


@inner
def anchor_intercept(w: Workspace, epsilon: float) -> float:
    return w.residual[w.free[0]] - epsilon * w.side[w.free[0]]


@inner
def intercept_range(w: Workspace) -> tuple[float, float]:
    """The lowest and highest intercept at which all non-free points are optimal. The range may be empty."""
    above = below = each(-np.inf)
    for i in range(0, len(w.y), WIDTH):
        residual = load(w.residual, i)
        above = larger(residual - load(w.high, i), above)
        below = larger(load(w.low, i) - residual, below)
    return first_lane(largest(above)), -first_lane(largest(below))


@inner
def off_edge(w: Workspace, m: int, epsilon: float) -> float:
    """Store each free point's signed distance from the edge of the tube in `column`; return the largest size."""
    intercept = anchor_intercept(w, epsilon)
    worst = 0.0
    for a in range(1, m):
        w.column[a] = w.residual[w.free[a]] - epsilon * w.side[w.free[a]] - intercept
        worst = max(worst, abs(w.column[a]))
    return worst


@inner
def worst_violator(w: Workspace, least: float, most: float, intercept: float, tolerance: float) -> tuple[int, float]:
    """The point that is farthest from optimal, or -1, and the way its beta must move."""
    above = least - intercept
    below = intercept - most
    if not max(above, below) > tolerance:
        return -1, 0.0
    sign, edges, edge = (1.0, w.high, least) if above > below else (-1.0, w.low, most)
    j = 0
    while j < len(w.y) - 1 and w.residual[j] - edges[j] != edge:
        j += 1
    return j, sign


@inner
def newton(w: Workspace, m: int, C: float, epsilon: float) -> int:
    """One Newton step toward the edge of the tube, cut short at a bound. Return how many points stay free."""
    forward(w, m)
    w.direction[0] = -backward(w, m, 1.0)
    return _advance(w, m, 1.0, C, epsilon)[1]


@inner
def settle(w: Workspace, m: int, C: float, epsilon: float, tolerance: float) -> int:
    """Put every free point on the edge of the tube."""
    before = 0
    while m > 1 and m != before and off_edge(w, m, epsilon) > tolerance:
        before = m
        m = newton(w, m, C, epsilon)
    return m


@inner
def enter(w: Workspace, m: int, j: int, sign: float, C: float, epsilon: float) -> int:
    """Move beta[j] toward `sign`, the free points staying on the edge, until it is free or bounded."""
    if not w.ready[j]:
        fill_row(w, j, np.int64(0))
    side = w.side[j] = sign if w.beta[j] == 0 else math.copysign(1.0, w.beta[j])
    end = C * side if sign == side else 0.0
    while m > 0:
        pivot = curvature(w, m, j)
        w.direction[0] = -sign - backward(w, m, -sign)
        excess = max(sign * (w.residual[j] - epsilon * side - anchor_intercept(w, epsilon)), 0.0)
        room = abs(end - w.beta[j])
        reaches_edge = excess < room * pivot
        before = m
        step, m = _advance(w, m, excess / pivot if reaches_edge else room, C, epsilon)
        w.beta[j] = side * min(max(side * (w.beta[j] + sign * step), 0.0), C)
        subtract_row(w, j, sign * step)
        if m == before:
            if reaches_edge:
                return append(w, m, j, pivot)
            w.beta[j] = end
            _mark(w, j, C, epsilon)
            return m
    return append(w, 0, j, 0.0)
