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
RARE_ORDER = 0.01  # a shift needs a rank-sum p-value below this, whatever Welch's test says
FAR = 2.0  # a new run is in the tail if it exceeds this multiple of the worst old run
TAIL_ALPHA = 0.002  # caps the tail test's significance level, since its null distribution is only approximate
# Under the null hypothesis, the mean log excess of a run in the tail is the larger of two terms:
# UNSEEN_OPTIMUM / sqrt(number of old runs), and OF_DEVIATION * (standard deviation of the old runs' logarithms).
UNSEEN_OPTIMUM = 1.3  # a few old runs can all miss a poor local optimum of the search
MOST_RUNS_COUNTED = 10  # caps that number of runs, since more runs can still miss a rarer optimum
OF_DEVIATION = 0.3
ZERO_AS = 0.01  # before taking logarithms, a zero is replaced by this fraction of the smallest positive error


def exceeds(new: Any, old: float, tolerance: float) -> Any:
    """Whether `new`, a number or an array, is above `old` by more than the relative tolerance."""
    return new > old + (tolerance + ROUNDING) * abs(old)


def logarithms(old: Array, new: Array) -> tuple[Array, Array]:
    both = np.concatenate([old, new])
    floor = ZERO_AS * both[both > 0].min() if (both > 0).any() else 1.0
    return np.log(np.maximum(old, floor)), np.log(np.maximum(new, floor))


def shifted(old: Array, new: Array, alpha: float) -> float | None:
    """The p-value, if the new runs lie significantly higher as a whole.

    With few runs the rank-sum test cannot reach a small `alpha`. It then suffices that it reaches RARE_ORDER and that
    Welch's test reaches `alpha`.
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
    """The reason to report if some new runs lie significantly far beyond the worst old run; otherwise None.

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
