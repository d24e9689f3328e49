"""The mean cumulative function: failures per unit by each age, with Lawless and Nadeau's (1995) robust bounds."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from relicli.forecasting.histories import Histories
from relicli.support.arrays import Array

MOST_POINTS = 500


def mcf_of(fleet: Histories, entries: Array, level: float) -> list[dict[str, Any]]:
    """A row for each age with a failure, or for an even choice of them. `entries` are the ages at the units' starts."""
    exits, ages = entries + fleet.exposure, entries[fleet.unit] + fleet.age
    times, place = np.unique(ages, return_inverse=True)
    if len(times) == 0:
        return []
    # A unit is at risk after it enters, and at that very age only if it fails there.
    at_entry = fleet.by_unit(fleet.age == 0) > 0
    from_the_outset = at_entry | ((entries == entries.min()) & at_entry.any())
    first = np.where(from_the_outset, np.searchsorted(times, entries), np.searchsorted(times, entries, "right"))
    beyond = np.searchsorted(times, exits, "right")
    at_risk = np.cumsum(np.bincount(first, minlength=len(times) + 1) - np.bincount(beyond, minlength=len(times) + 1))
    rises = np.bincount(place, fleet.count) / at_risk[:-1]
    mean, due = np.cumsum(rises), np.append(0, np.cumsum(rises / at_risk[:-1]))
    portions = fleet.count / at_risk[place]

    rows = []
    for point in np.unique(np.linspace(0, len(times) - 1, MOST_POINTS).round().astype(int)):
        own = fleet.by_unit(portions * (place <= point))
        excess = own - (due[np.minimum(beyond, point + 1)] - due[np.minimum(first, point + 1)])
        error = float(np.sqrt(excess @ excess))
        factor = float(np.exp(ndtri(0.5 + level / 200) * error / mean[point]))
        value = float(mean[point])
        rows.append(
            {
                "time": float(times[point]),
                "mcf": value,
                "standard_error": error,
                "lower": value / factor,
                "upper": value * factor,
                "at_risk": int(at_risk[point]),
            }
        )
    return rows
