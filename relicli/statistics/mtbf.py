"""The mean time between failures: over the whole record, and at its end under a power law."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from relicli.statistics.dispersion import Dispersion
from relicli.statistics.groups import Groups
from relicli.statistics.power_law import BetaEstimate
from relicli.support.arrays import Array


class Mtbf(NamedTuple):
    estimate: Array
    lower: Array
    upper: Array


def is_failure_truncated(groups: Groups) -> Array:
    """Whether every record of a group ends at a failure."""
    return groups.sum_units(groups.fleet.sum_by_unit(groups.fleet.closing) == 0) == 0


def cumulative_mtbf(groups: Groups, dispersion: Dispersion, tail: float) -> Mtbf:
    """Exposure over failures, with Crow's chi-square bounds. `tail` is the probability outside each."""
    failures = groups.sum_units(groups.fleet.failures) / dispersion.ratio
    exposure = groups.sum_units(groups.fleet.exposure) / dispersion.ratio
    outside = dispersion.normal_tail(tail)
    pending = np.where(is_failure_truncated(groups), 0, 1)  # time truncation adds a failure for the lower bound
    return Mtbf(
        estimate=exposure / failures,
        lower=exposure / gammaincinv(failures + pending, 1 - outside),
        upper=exposure / gammaincinv(failures, outside),
    )


def instantaneous_mtbf(cumulative: Mtbf, beta: BetaEstimate) -> Mtbf:
    """The cumulative MTBF over beta. Their errors are independent, and add in quadrature on the log scale."""
    estimate = cumulative.estimate / beta.beta
    below = np.hypot(np.log(cumulative.lower / cumulative.estimate), np.log(beta.upper / beta.beta))
    above = np.hypot(np.log(cumulative.upper / cumulative.estimate), np.log(beta.lower / beta.beta))
    return Mtbf(estimate, estimate / np.exp(below), estimate * np.exp(above))
