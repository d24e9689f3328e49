"""A search's fits, each started from the nearest recent solution."""

import math
from typing import NamedTuple

import numpy as np

from relicli.models.svr.exact.fit import solve
from relicli.models.svr.exact.work import Workspace, inner, set_gamma
from relicli.support.arrays import Array
from relicli.support.jit import REORDER, part, whole


class Memory(NamedTuple):
    """The latest candidates of a search, to start each fit from the nearest one."""

    candidates: Array  # (3, slots): C, epsilon, gamma
    log_positions: Array  # their weighted logarithms, in which nearness is measured
    largest_share: Array  # (slots,): the largest |beta| / C; if it is below 1, no bound is active
    shares: Array  # (slots, folds, points): beta / C
    intercepts: Array  # (slots, folds); NaN for a capped fit
    predictions: Array  # (slots, held points)
    supported: Array  # (slots,): whether every fold had a support vector
    used: Array  # (1,): how many candidates have been stored; the slots are reused in turn


def empty_memory(slots: int, folds: int, points: int, held: int) -> Memory:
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
def _is_unaffected_by_c(memory: Memory, slot: int, C: float) -> bool:
    """Whether every |beta| of a stored solution is below both its own C and this one, so that C has no effect."""
    return memory.largest_share[slot] < min(1.0, C / memory.candidates[0, slot])


@inner
def _nearest(memory: Memory, C: float, position: tuple[float, float, float]) -> int:
    log_positions = memory.log_positions
    nearest = -1
    shortest = np.inf
    for slot in range(min(memory.used[0], log_positions.shape[1])):
        distance = abs(log_positions[1, slot] - position[1]) + abs(log_positions[2, slot] - position[2])
        distance += abs(log_positions[0, slot] - position[0]) * (1e-9 if _is_unaffected_by_c(memory, slot, C) else 1.0)
        if distance < shortest:
            nearest = slot
            shortest = distance
    return nearest


@part(_nrt=False)
def _store(w: Workspace, shares: Array, C: float) -> float:
    """Keep beta / C, and return the largest in size.

    The share that is farthest from its bounds absorbs the rounding error of the sum, which would otherwise
    grow from one warm start to the next.
    """
    total = 0.0
    largest = 0.0
    absorber = -1
    largest_share = 0.0
    for i in range(len(shares)):
        shares[i] = w.beta[i] / C
    for i in range(len(shares)):
        size = abs(shares[i])
        total += shares[i]
        largest_share = max(largest_share, size)
        if min(size, 1 - size) > largest:
            largest = min(size, 1 - size)
            absorber = i
    if abs(total) < largest:
        shares[absorber] -= total
    return largest_share


@whole(_nrt=False, fastmath=REORDER)
def solve_all(
    w: Workspace,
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
        C = candidates[c, 0]
        epsilon = candidates[c, 1]
        gamma = candidates[c, 2]
        position = (0.5 * math.log(C), math.log(epsilon + 0.01 * scale), 2 * math.log(gamma))
        slot = near = _nearest(memory, C, position)
        known = memory.candidates
        if near < 0 or (known[0, near], known[1, near], known[2, near]) != (C, epsilon, gamma):
            size = known[0, near] if near >= 0 and _is_unaffected_by_c(memory, near, C) else C
            slot = memory.used[0] % len(memory.supported)
            memory.used[0] += 1
            for axis in range(3):
                known[axis, slot] = candidates[c, axis]
                memory.log_positions[axis, slot] = position[axis]
            set_gamma(w, gamma, widest)
            memory.supported[slot] = True
            memory.largest_share[slot] = 0.0
            for fold in range(len(trains)):
                warm = near >= 0 and math.isfinite(memory.intercepts[near, fold])
                for attempt in range(0 if warm else 1, 2):  # a warm start that fails is made again from zero
                    for i in range(len(w.y)):
                        w.beta[i] = size * memory.shares[near, fold, i] if attempt == 0 else 0.0
                    intercept = solve(w, trains[fold], C, epsilon, scale, cap)
                    if math.isfinite(intercept):
                        break
                memory.intercepts[slot, fold] = intercept
                largest_share = _store(w, memory.shares[slot, fold], C)
                memory.supported[slot] &= largest_share > 0
                memory.largest_share[slot] = max(memory.largest_share[slot], largest_share)
                for h in range(ends[fold], ends[fold + 1]):
                    memory.predictions[slot, h] = w.y[held[h]] - w.residual[held[h]] + intercept
        for h in range(len(held)):
            predictions[c, h] = memory.predictions[slot, h]
        supported[c] = memory.supported[slot]
