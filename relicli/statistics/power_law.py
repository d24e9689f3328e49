"""The power-law process (Crow-AMSAA), N(t) = lambda t^beta: beta by maximum likelihood, its bounds and its test.

Everything is conditional on how many failures each unit had (Crow 1974), so pooled units may differ in their rates.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtri, stdtr, stdtrit

from relicli.records.histories import Histories, PeriodCounts
from relicli.statistics import dispersion
from relicli.statistics.bisection import bisect
from relicli.statistics.dispersion import Dispersion
from relicli.statistics.groups import Groups
from relicli.support.arrays import Array

# For counts, beta and its bounds are found by bisection in this range, with these numbers of steps.
LOWEST_BETA = 0.01
HIGHEST_BETA = 20.0
ESTIMATE_HALVINGS = 36
BOUND_HALVINGS = 24


class BetaEstimate(NamedTuple):
    """NaN where a record has no estimate."""

    beta: Array
    lower: Array
    upper: Array
    p_value: Array  # of the two-sided test of beta = 1
    dispersion: Dispersion

    def only_where(self, kept: Array) -> "BetaEstimate":
        beta, lower, upper, p_value = np.where(kept, [self.beta, self.lower, self.upper, self.p_value], np.nan)
        return BetaEstimate(beta, lower, upper, p_value, self.dispersion)


def is_informative(fleet: Histories) -> Array:
    """A mask of the rows whose failures enter the likelihood of beta.

    A failure at age 0 has no logarithm, and one that closes its record only marks the end of observation.
    """
    return (fleet.age > 0) & (fleet.count > 0) & ~fleet.closing


def maximum_likelihood_beta(groups: Groups) -> Array:
    """Not corrected for bias."""
    if isinstance(groups.fleet, PeriodCounts):
        likelihood = _GroupedLikelihood(groups)
        lowest = np.full(len(groups), LOWEST_BETA)
        return bisect(
            lambda beta: groups.sum_units(likelihood.scores(beta)) < 0, lowest, HIGHEST_BETA, ESTIMATE_HALVINGS
        )
    informative = groups.with_rows(is_informative(groups.fleet))
    failures = informative.sum_units(informative.fleet.failures)
    # The handbooks count one record's closing failure. Over many short records, that would bias beta upward.
    if not groups.is_pooled:
        failures = failures + groups.sum_rows(groups.fleet.closing)
    logs = informative.sum_units(_log_ratios(informative.fleet))
    return np.asarray(failures / np.where(logs > 0, logs, np.nan))


def estimate_beta(groups: Groups, tail: float) -> BetaEstimate:
    """`tail` is the probability left outside each bound."""
    beta = maximum_likelihood_beta(groups)
    if isinstance(groups.fleet, PeriodCounts):
        return _by_likelihood_ratio(groups, beta, tail)
    return _by_chi_square(groups.with_rows(is_informative(groups.fleet)), beta, tail)


def _log_ratios(fleet: Histories) -> Array:
    """For each unit, the sum of log(end / age) over its failures."""
    return fleet.sum_by_unit(np.log(fleet.exposure[fleet.unit] / fleet.age))


def _dispersion(groups: Groups, beta: Array, scores: Array, information: Array) -> Dispersion:
    """Each unit's own overdispersion, or if pooled the larger of that over time and that between units.

    `scores` and `information` have an item for each unit.
    """
    beta = np.nan_to_num(beta, nan=1.0)
    if not groups.is_pooled:
        return dispersion.within_units(groups.fleet, beta)
    candidates = [dispersion.over_time(groups.fleet, float(beta[0])), dispersion.between_units(scores, information)]
    return max(candidates, key=lambda candidate: float(candidate.ratio[0]))


def _by_chi_square(groups: Groups, beta: Array, tail: float) -> BetaEstimate:
    """Twice beta times the sum of log(end / age) is chi-square, with two degrees of freedom for each failure."""
    failures = groups.fleet.failures
    logs = _log_ratios(groups.fleet)
    spread = _dispersion(groups, beta, failures - np.nan_to_num(beta) * logs, failures)
    total = np.where(np.isnan(beta), np.nan, groups.sum_units(logs))
    shape = groups.sum_units(failures) / spread.ratio
    scale = spread.ratio / total
    outside = spread.normal_tail(tail)
    z_score = ndtri(gammainc(shape, 1 / scale))
    return BetaEstimate(
        beta=beta,
        lower=gammaincinv(shape, outside) * scale,
        upper=gammaincinv(shape, 1 - outside) * scale,
        p_value=2 * stdtr(spread.freedom, -np.abs(z_score)),
        dispersion=spread,
    )


class _GroupedLikelihood:
    """The likelihood of beta for grouped data, where only the period of each failure is known."""

    def __init__(self, groups: Groups) -> None:
        self.groups = groups.with_rows(is_informative(groups.fleet))
        fleet = self.groups.fleet
        self.log_end = np.log(fleet.age / fleet.exposure[fleet.unit])
        self.log_width = np.log(fleet.age) - np.log(np.maximum(fleet.age - fleet.width, 1e-300))

    def log_likelihood(self, beta: Array) -> Array:
        """For each group."""
        power = self.groups.for_rows(beta)
        log_share = power * self.log_end + np.log(-np.expm1(-power * self.log_width))
        return self.groups.sum_rows(self.groups.fleet.count * log_share)

    def scores(self, beta: Array) -> Array:
        """The derivative of the log likelihood in beta, for each unit."""
        fleet = self.groups.fleet
        with np.errstate(over="ignore"):
            slopes = self.log_end + self.log_width / np.expm1(self.groups.for_rows(beta) * self.log_width)
        return fleet.sum_by_unit(fleet.count * slopes)


def _by_likelihood_ratio(groups: Groups, beta: Array, tail: float) -> BetaEstimate:
    """Likelihood-ratio bounds. Unlike Wald's, they hold if nearly all failures lie in the first or last period."""
    likelihood = _GroupedLikelihood(groups)
    scores = likelihood.scores(beta)
    step = 1e-4 * beta
    information = np.maximum(scores - likelihood.scores(beta + step), 0) / step
    spread = _dispersion(groups, beta, scores, information)
    best = likelihood.log_likelihood(beta)

    def standard_errors_to(other: Array) -> Array:
        return np.sqrt(2 * np.maximum(best - likelihood.log_likelihood(other), 0) / spread.ratio)

    limit = -stdtrit(spread.freedom, tail)
    estimate = BetaEstimate(
        beta=beta,
        lower=bisect(lambda other: standard_errors_to(other) < limit, LOWEST_BETA, beta, BOUND_HALVINGS),
        upper=bisect(lambda other: standard_errors_to(other) > limit, beta, HIGHEST_BETA, BOUND_HALVINGS),
        p_value=2 * stdtr(spread.freedom, -standard_errors_to(np.ones(len(groups)))),
        dispersion=spread,
    )
    # Failures in a unit's only period say nothing of beta.
    fleet = groups.fleet
    return estimate.only_where(groups.sum_rows(fleet.count * (fleet.width < fleet.exposure[fleet.unit])) > 0)
