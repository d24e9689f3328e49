"""Laplace's test for a trend in the rate of failure."""

import numpy as np

from relicli.statistics.groups import Groups
from relicli.support.arrays import Array, divide_or_zero


def laplace(groups: Groups) -> Array:
    """Standard normal for a steady Poisson process, positive where failures speed up, and NaN without failures.

    A failure in a period counts at its middle. A closing failure only marks the end of the record.
    """
    fleet = groups.fleet
    counts = fleet.count * ~fleet.closing
    lateness = fleet.age - fleet.width / 2 - fleet.exposure[fleet.unit] / 2
    # The variance of a uniform age, less the part that lies within the periods.
    variance = (fleet.exposure**2 - divide_or_zero(fleet.sum_by_unit(fleet.width**3), fleet.exposure)) / 12
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(groups.sum_rows(counts * lateness) / np.sqrt(groups.sum_rows(counts * variance[fleet.unit])))
