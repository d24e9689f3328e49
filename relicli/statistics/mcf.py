"""The mean cumulative function: failures per unit by each age, with Lawless and Nadeau's (1995) robust bounds."""

from typing import TypedDict

import numpy as np
from scipy.special import ndtri

from relicli.records.histories import Histories
from relicli.support.arrays import Array

MOST_POINTS = 500


class McfPoint(TypedDict):
    time: float
    mcf: float
    standard_error: float
    lower: float
    upper: float
    at_risk: int


def mcf_of(fleet: Histories, entries: Array, level: float) -> list[McfPoint]:
    """A point for each age with a failure, thinned to MOST_POINTS. `entries` are the units' ages at entry."""
    fleet = fleet.with_rows(fleet.count > 0)
    ages, place = np.unique(entries[fleet.unit] + fleet.age, return_inverse=True)
    if len(ages) == 0:
        return []
    first, beyond = _places_at_risk(fleet, entries, ages)
    entering = np.bincount(first, minlength=len(ages) + 1)
    leaving = np.bincount(beyond, minlength=len(ages) + 1)
    at_risk = np.cumsum(entering - leaving)[:-1]
    increments = np.bincount(place, fleet.count) / at_risk
    mean = np.cumsum(increments)

    # The variance is the sum over units of (what the unit added to the mean - what a usual unit would have)^2.
    added = fleet.count / at_risk[place]
    usual = np.append(0, np.cumsum(increments / at_risk))
    points = []
    for point in np.unique(np.linspace(0, len(ages) - 1, MOST_POINTS).round().astype(int)):
        observed = fleet.sum_by_unit(added * (place <= point))
        excess = observed - (usual[np.minimum(beyond, point + 1)] - usual[np.minimum(first, point + 1)])
        error = float(np.sqrt(excess @ excess))
        value = float(mean[point])
        factor = float(np.exp(ndtri(0.5 + level / 200) * error / value))
        points.append(
            McfPoint(
                time=float(ages[point]),
                mcf=value,
                standard_error=error,
                lower=value / factor,
                upper=value * factor,
                at_risk=int(at_risk[point]),
            )
        )
    return points


def _places_at_risk(fleet: Histories, entries: Array, ages: Array) -> tuple[Array, Array]:
    """For each unit, the index of the first of `ages` at which it is at risk, and one past the last.

    A unit is at risk after its age of entry. It is also at risk at exactly that age if it fails there, or if it is
    among the earliest to enter and any unit fails at entry.
    """
    fails_at_entry = fleet.sum_by_unit(fleet.age == 0) > 0
    counts_at_entry = fails_at_entry | ((entries == entries.min()) & fails_at_entry.any())
    first = np.where(counts_at_entry, np.searchsorted(ages, entries), np.searchsorted(ages, entries, "right"))
    return first, np.searchsorted(ages, entries + fleet.exposure, "right")
