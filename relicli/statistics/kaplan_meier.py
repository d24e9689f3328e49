"""Kaplan and Meier's (1958) estimate of the survival function, which assumes no distribution."""

from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array


class SurvivalCurve(NamedTuple):
    """A step function that starts at 1."""

    ages: Array  # at which it falls
    survival: Array  # from each of those ages on

    def at(self, ages: Array) -> Array:
        return np.append(1.0, self.survival)[np.searchsorted(self.ages, ages, "right")]


def kaplan_meier(ages: Array, is_event: Array, counts: Array) -> SurvivalCurve:
    """A part that is censored at the age of an event was still at risk of it."""
    distinct, place = np.unique(ages, return_inverse=True)
    events = np.bincount(place, counts * is_event)
    at_risk = np.bincount(place, counts)[::-1].cumsum()[::-1]
    falls = events > 0
    return SurvivalCurve(distinct[falls], np.cumprod(1 - events[falls] / at_risk[falls]))
