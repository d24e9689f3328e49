"""One step: variable i rises, and variable j falls by as much."""

import numpy as np

from relicli.models.svr.smo.work import FitState, SmoWorkspace, inner, mark
from relicli.support.lanes import WIDTH, Lanes, each, if_positive, larger, largest, last_at_least, load, store

TOLERANCE = 1e-3  # LIBSVM's default: a fit stops when no pair violates the optimality conditions by this much
LEAST_CURVATURE = 1e-12  # replaces a curvature that is not positive


@inner
def _last_best(w: SmoWorkspace, first: int, active: int, best: Lanes) -> int:
    """The last variable whose score is the best of all lanes."""
    found = first
    best = largest(best)
    for k in range(first, active, WIDTH):
        lane = last_at_least(load(w.score, k), best)
        found = k + lane if lane >= 0 else found
    return found


@inner
def choose_rising(w: SmoWorkspace, fit: FitState) -> None:
    """Of the variables that can rise, the one with the largest residual."""
    best = each(-np.inf)
    for k in range(fit.first, fit.active, WIDTH):
        score = load(w.residual, k) - load(w.no_rise, k)
        store(w.score, k, score)
        best = larger(score, best)
    fit.rising = _last_best(w, fit.first, fit.active, best)


@inner
def choose_falling(w: SmoWorkspace, fit: FitState) -> None:
    """Chooses the partner with the largest second-order gain, and sets `is_optimal` if no pair violates enough."""
    first = fit.first
    active = fit.active
    i = fit.rising
    row = w.K[w.point[i]]
    top = each(w.residual[i] - w.no_rise[i])
    own = each(w.diagonal[i])
    best = widest = each(-np.inf)
    for k in range(first, active, WIDTH):
        slope = top - (load(w.residual, k) + load(w.no_fall, k))
        curvature = own + load(w.diagonal, k) - 2.0 * load(row, k)
        gain = if_positive(
            slope, slope * slope / if_positive(curvature, curvature, each(LEAST_CURVATURE)), each(-np.inf)
        )
        store(w.score, k, gain)
        best = larger(gain, best)
        widest = larger(slope, widest)
    fit.falling = _last_best(w, first, active, best)
    fit.is_optimal = last_at_least(widest, each(TOLERANCE)) < 0


@inner
def move(w: SmoWorkspace, fit: FitState) -> None:
    """Take the pair to its optimum within the bounds, and choose the variable to rise next."""
    first = fit.first
    active = fit.active
    i = fit.rising
    j = fit.falling
    row_i = w.K[w.point[i]]
    row_j = w.K[w.point[j]]
    old_i = w.value[i]
    old_j = w.value[j]
    curvature = w.diagonal[i] + w.diagonal[j] - 2 * row_i[j]
    step = (w.residual[i] - w.residual[j]) / (curvature if curvature > 0 else LEAST_CURVATURE)
    new_i = old_i + step
    new_j = old_j - step
    ceiling = w.floor[i] + fit.C
    floor = w.floor[j]
    if new_i >= ceiling or new_j <= floor or old_i == w.floor[i] or old_j == floor + fit.C:
        new_i, new_j = _clip(new_i, new_j, old_i + old_j, ceiling, floor)
        _set_near_bound(w, fit, i, new_i)
        _set_near_bound(w, fit, j, new_j)
    w.value[i] = new_i
    w.value[j] = new_j
    change_i = each(new_i - old_i)
    change_j = each(new_j - old_j)
    best = each(-np.inf)
    for k in range(first, active, WIDTH):
        residual = load(w.residual, k) - (load(row_i, k) * change_i + load(row_j, k) * change_j)
        score = residual - load(w.no_rise, k)
        store(w.residual, k, residual)
        store(w.score, k, score)
        best = larger(score, best)
    fit.rising = _last_best(w, first, active, best)
    fit.steps += 1


@inner
def _clip(rising: float, falling: float, total: float, ceiling: float, floor: float) -> tuple[float, float]:
    """Stop at the bound that is met first. The sum of the two, which a step preserves, decides which."""
    if total > ceiling + floor or (total == ceiling + floor and ceiling == 0):
        if rising > ceiling:
            return ceiling, total - ceiling
    elif falling < floor:
        return total - floor, floor
    return rising, falling


@inner
def _set_near_bound(w: SmoWorkspace, fit: FitState, k: int, value: float) -> None:
    """Set a variable that may meet or leave a bound."""
    was_full = abs(w.value[k]) >= fit.C
    is_full = abs(value) >= fit.C
    if was_full != is_full:
        row = w.K[w.point[k]]
        weight = each(value if is_full else -w.value[k])
        for other in range(fit.first, fit.end, WIDTH):
            store(w.bounded_sum, other, load(w.bounded_sum, other) + weight * load(row, other))
    w.value[k] = value
    mark(w, k, fit.C)
