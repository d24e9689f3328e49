"""A search's fits, each started from the nearest recent solution."""

import math
from typing import NamedTuple

import numpy as np

from relicli.models.svr.exact.fit import solve
from relicli.models.svr.exact.work import Work, inner, set_gamma
from relicli.support.arrays import Array
from relicli.support.jit import REORDER, part, whole


class Memory(NamedTuple):
    """The latest candidates of a search, to start each fit from the nearest one."""

    candidates: Array  # (3, slots): C, epsilon, gamma
    places: Array  # the same on a logarithmic scale
    fullest: Array  # (slots,): the largest of `shares`; below 1, C did not shape the solution
    shares: Array  # (slots, folds, points): beta / C
    intercepts: Array  # (slots, folds); NaN for a capped fit
    predictions: Array  # (slots, held points)
    supported: Array  # (slots,): whether every fold had a support vector
    used: Array  # (1,)


def remember(slots: int, folds: int, points: int, held: int) -> Memory:
    return Memory(
        np.zeros((3, slots)),
        np.zeros((3, slots)),
        np.zeros(slots),
        np.zeros((slots, folds, points)),
        np.zeros((slots, folds)),
        np.zeros((slots, held)),
        np.zeros(slots, dtype=bool),
        np.zeros(1, dtype=np.int64),
    )


@inner
def _is_loose(memory: Memory, slot: int, C: float) -> bool:
    """Whether a solution is inside both its own C and this one, so that the change of C does not matter."""
    return memory.fullest[slot] < min(1.0, C / memory.candidates[0, slot])


@inner
def _nearest(memory: Memory, C: float, place: tuple[float, float, float]) -> int:
    places, nearest, shortest = memory.places, -1, np.inf
    for slot in range(min(memory.used[0], places.shape[1])):
        distance = abs(places[1, slot] - place[1]) + abs(places[2, slot] - place[2])
        distance += abs(places[0, slot] - place[0]) * (1e-9 if _is_loose(memory, slot, C) else 1.0)
        if distance < shortest:
            nearest, shortest = slot, distance
    return nearest


@part(_nrt=False)
def _store(w: Work, shares: Array, C: float) -> float:
    """Keep beta / C, and return the largest in size.

    The largest free share takes up the rounding in the sum, which would otherwise grow from one warm
    start to the next.
    """
    total, largest, keeper, fullest = 0.0, 0.0, -1, 0.0
    for i in range(len(shares)):
        shares[i] = w.beta[i] / C
    for i in range(len(shares)):
        size = abs(shares[i])
        total += shares[i]
        fullest = max(fullest, size)
        if min(size, 1 - size) > largest:
            largest, keeper = min(size, 1 - size), i
    if abs(total) < largest:
        shares[keeper] -= total
    return fullest


@whole(_nrt=False, fastmath=REORDER)
def solve_all(
    w: Work,
    memory: Memory,
    candidates: Array,
    trains: Array,
    held: Array,
    ends: Array,
    scale: float,
    widest: float,
    cap: int,
    predictions: Array,
    supported: Array,
) -> None:
    """Fit each row (C, epsilon, gamma) of `candidates` on each fold, and predict the points it holds out.

    Fold k trains where `trains[k]` is true and holds out `held[ends[k]:ends[k + 1]]`. All folds share one
    kernel matrix. A capped fit predicts NaN. `scale` is the size of y, and `widest` the largest of `base`.
    """
    for c in range(len(candidates)):
        C, epsilon, gamma = candidates[c, 0], candidates[c, 1], candidates[c, 2]
        place = (0.5 * math.log(C), math.log(epsilon + 0.01 * scale), 2 * math.log(gamma))
        slot = near = _nearest(memory, C, place)
        known = memory.candidates
        if near < 0 or (known[0, near], known[1, near], known[2, near]) != (C, epsilon, gamma):
            size = known[0, near] if near >= 0 and _is_loose(memory, near, C) else C
            slot = memory.used[0] % len(memory.supported)
            memory.used[0] += 1
            for axis in range(3):
                known[axis, slot], memory.places[axis, slot] = candidates[c, axis], place[axis]
            set_gamma(w, gamma, widest)
            memory.supported[slot], memory.fullest[slot] = True, 0.0
            for fold in range(len(trains)):
                warm = near >= 0 and math.isfinite(memory.intercepts[near, fold])
                for attempt in range(0 if warm else 1, 2):  # a warm start that fails is made again from zero
                    for i in range(len(w.y)):
                        w.beta[i] = size * memory.shares[near, fold, i] if attempt == 0 else 0.0
                    intercept = solve(w, trains[fold], C, epsilon, scale, cap)
                    if math.isfinite(intercept):
                        break
                memory.intercepts[slot, fold] = intercept
                fullest = _store(w, memory.shares[slot, fold], C)
                memory.supported[slot] &= fullest > 0
                memory.fullest[slot] = max(memory.fullest[slot], fullest)
                for h in range(ends[fold], ends[fold + 1]):
                    memory.predictions[slot, h] = w.y[held[h]] - w.residual[held[h]] + intercept
        for h in range(len(held)):
            predictions[c, h] = memory.predictions[slot, h]
        supported[c] = memory.supported[slot]
