"""Is a new sample of runs worse than an old one by more than the seed's noise? Larger values are worse.

Rounding sends a search down another path, so runs are judged as samples, not one by one. `alpha` is the significance
level of each rule. `benchmarks/calibration.py` measures the rates of false alarms and of detection.
"""

import math
from typing import Any

import numpy as np

from relicli.analysis import significance
from relicli.analysis.samples import ROUNDING
from relicli.support.arrays import Array
from relicli.support.wording import number

REPEATS_NEEDED = 5  # all of four runs are worse than all of four others by chance in 1 case of 70
RARE_ORDER = 0.01  # the t-test counts only where the order of the runs alone is this rare
FAR = 2.0  # times the old worst; the tail begins here
TAIL_ALPHA = 0.002  # at most, since the tail's law is only a rough model
# By how much chance takes a run into the tail, on average and as a logarithm. It is the larger of these two:
UNSEEN_OPTIMUM = 1.3  # over the root of the number of old runs, since few runs can miss a search's poor optimum
MOST_RUNS_COUNTED = 10  # in that root: more runs still miss a rarer optimum
OF_DEVIATION = 0.3  # times the standard deviation of the old runs' logarithms
ZERO_AS = 0.01  # of the smallest error above zero, where zero needs a logarithm


def exceeds(new: Any, old: float, tolerance: float) -> Any:
    """For a number, or for each of an array."""
    return new > old + (tolerance + ROUNDING) * abs(old)


def logarithms(old: Array, new: Array) -> tuple[Array, Array]:
    both = np.concatenate([old, new])
    floor = ZERO_AS * both[both > 0].min() if (both > 0).any() else 1.0
    return np.log(np.maximum(old, floor)), np.log(np.maximum(new, floor))


def shifted(old: Array, new: Array, alpha: float) -> float | None:
    """The p-value, if the new runs lie significantly higher as a whole.

    Few runs cannot reach a small `alpha` by their order alone, so there the size of the gap has to show it too.
    """
    by_order = significance.rank_sum(new, old, "greater").attainable().p_value
    if by_order is None or by_order >= RARE_ORDER:
        return None
    if by_order < alpha:
        return by_order
    by_size = significance.welch(new, old, "greater")
    return by_order if by_size < alpha else None


def worse_median(old: Array, new: Array, tolerance: float, alpha: float) -> str | None:
    if not exceeds(float(np.median(new)), float(np.median(old)), tolerance):
        return None
    p_value = shifted(*logarithms(old, new), alpha)
    return None if p_value is None else f"worse median (p = {number(p_value, 2)})"


def worse_tail(old: Array, new: Array, tolerance: float, alpha: float) -> str | None:
    """Some new runs lie far beyond the old worst.

    By chance, the number of such runs is about geometric. If each one's logarithmic excess is exponential, the sum
    of the excesses is exponential too.
    """
    beyond = exceeds(new, FAR * old.max(), tolerance)
    if not beyond.any():
        return None
    old_logs, new_logs = logarithms(old, new)
    excess = float(np.sum(new_logs[beyond] - old_logs.max() - math.log(FAR)))
    deviation = float(np.std(old_logs, ddof=1)) if len(old) > 1 else 0.0
    usual_excess = max(UNSEEN_OPTIMUM / math.sqrt(min(len(old), MOST_RUNS_COUNTED)), OF_DEVIATION * deviation)
    worst_is_new = len(new) / (len(old) + len(new))
    if worst_is_new * math.exp(-(1 - worst_is_new) * excess / usual_excess) >= min(alpha, TAIL_ALPHA):
        return None
    return f"worse tail: {beyond.sum()} of {len(new)} runs, up to {number(float(new.max()), 3)}"
