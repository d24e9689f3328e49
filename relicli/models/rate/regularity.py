"""Gaps that are more regular, or less, than those of a Poisson process, as a gamma renewal process.

A gamma gap of shape k is the time that a Poisson process takes for k events, or stages, of which the last is the
failure. So a regular record is fitted as the Poisson process of its stages, whose k times as many events
estimate the rate more precisely.
"""

import numpy as np
from scipy.special import betaln

from relicli.records.histories import FailureTimes, TimeScale
from relicli.support.arrays import Array, divide_or_zero

# The shapes of clustered gaps, of a Poisson process and of regular gaps, each with its prior probability.
CLUSTERED = np.geomspace(0.3, 0.85, 6)
REGULAR = np.geomspace(1.25, 1e6, 60)
SHAPES = np.concatenate([CLUSTERED, [1.0], REGULAR])
PRIORS = np.concatenate([0.4 * CLUSTERED / CLUSTERED.sum(), [0.5], 0.1 * REGULAR**-0.5 / np.sum(REGULAR**-0.5)])
# Neighbouring pairs of gaps overlap, so each is worth less than an independent observation.
PAIR_WEIGHT = 0.7
NEARLY_POISSON = 0.9  # a variance between this and 1 is raised to 1
TIED_SHARE = 0.05  # times are rounded, so a gap of 0 counts as this share of its pair


def gap_variance(fleet: FailureTimes) -> float:
    """The squared coefficient of variation of a gap: below 1 for regular gaps, above it for clustered ones.

    For gamma gaps, one gap's share of its sum with the next has a beta distribution that depends on the shape alone.
    So neither a slow change of the rate nor a difference between units is taken for irregularity.
    """
    earlier, later = _neighbouring_gaps(fleet)
    share = np.where(earlier * later > 0, divide_or_zero(np.minimum(earlier, later), earlier + later), TIED_SHARE)
    log_product = np.log(share * (1 - share)).sum()
    log_likelihood = PAIR_WEIGHT * ((SHAPES - 1) * log_product - len(share) * betaln(SHAPES, SHAPES))
    variance = float(np.average(1 / SHAPES, weights=PRIORS * np.exp(log_likelihood - log_likelihood.max())))
    return max(variance, min(variance / NEARLY_POISSON, 1.0))


def _is_whole_gap(fleet: FailureTimes) -> Array:
    """Whether each failure ends a complete gap. A unit's first does so only if a failure started its record."""
    return ~fleet.is_first | fleet.opening[fleet.unit]


def _neighbouring_gaps(fleet: FailureTimes) -> tuple[Array, Array]:
    """The pairs of consecutive gaps. A censored last gap is included once it is longer than the one before it."""
    gaps = fleet.gaps
    is_whole = _is_whole_gap(fleet)
    has_next = np.flatnonzero(is_whole & ~fleet.is_last)
    overdue = (fleet.sum_by_unit(is_whole) > 0) & (fleet.survived > fleet.last_gap)
    earlier = np.append(gaps[has_next], fleet.last_gap[overdue])
    later = np.append(gaps[has_next + 1], fleet.survived[overdue])
    return earlier, later


def gaps_passed(fleet: FailureTimes, edges: Array, scale: TimeScale) -> Array:
    """(units, bins): how many gaps each unit ran through, where a gap is spread evenly over its time.

    The stretches before the first failure and after the last are parts of a gap, measured by the gap next to them.
    """
    first_gap, last_gap = _gaps_at_the_ends(fleet)
    first_age = fleet.sum_by_unit(fleet.age * fleet.is_first)
    first_share = np.where(fleet.opening, 1.0, np.minimum(first_age / first_gap, 1))
    unit = np.append(fleet.unit, np.arange(len(fleet)))
    shares = np.append(np.where(fleet.is_first, first_share[fleet.unit], 1.0), np.minimum(fleet.survived / last_gap, 1))
    begins = scale(np.append(fleet.time - fleet.gaps, fleet.end - fleet.survived))
    ends = scale(np.append(fleet.time, fleet.end))
    reached = [
        np.bincount(unit, shares * np.clip(divide_or_zero(edge - begins, ends - begins), 0, 1), len(fleet))
        for edge in scale(edges)
    ]
    return np.diff(np.column_stack(reached))


def _gaps_at_the_ends(fleet: FailureTimes) -> tuple[Array, Array]:
    """Each unit's mean of its first few whole gaps, and of its last few. A unit without any takes the fleet's mean."""
    few = 5
    is_whole = _is_whole_gap(fleet) & (fleet.gaps > 0)
    usual = fleet.gaps[is_whole].mean()
    rows = np.arange(len(fleet.unit))
    from_first = rows - np.searchsorted(fleet.unit, fleet.unit)
    from_last = np.searchsorted(fleet.unit, fleet.unit, "right") - 1 - rows

    def mean_gap(chosen: Array) -> Array:
        numbers = fleet.sum_by_unit(chosen)
        return np.where(numbers > 0, divide_or_zero(fleet.sum_by_unit(fleet.gaps * chosen), numbers), usual)

    return mean_gap(is_whole & (from_first < few)), mean_gap(is_whole & (from_last < few))
