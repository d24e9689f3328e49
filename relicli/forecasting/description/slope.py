"""Beta of the power law, with its bounds and the test of beta = 1, for each unit or for all units as one.

Everything is conditional on how many failures each unit had (Crow 1974), so units may differ in their rates.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri, stdtr, stdtrit

from relicli.forecasting.description import bursts
from relicli.forecasting.description.bursts import Bursts
from relicli.forecasting.histories import Histories
from relicli.forecasting.numerics import crossing
from relicli.support.arrays import Array

LOWEST, HIGHEST = 0.01, 20.0  # where beta is looked for in counts
HALVINGS = 24


@dataclass(frozen=True)
class Groups:
    """Each unit by itself, or the fleet as one."""

    fleet: Histories
    is_pooled: bool

    def of_units(self, values: Array) -> Array:
        return values.sum(keepdims=True) if self.is_pooled else values

    def of_failures(self, values: Array) -> Array:
        return self.of_units(self.fleet.by_unit(values))

    def for_failures(self, values: Array) -> Array:
        return values if self.is_pooled else values[self.fleet.unit]


class Slope(NamedTuple):
    """NaN where a record has no estimate."""

    beta: Array
    lower: Array
    upper: Array
    p_value: Array
    bursts: Bursts

    def only_for(self, chosen: Array) -> "Slope":
        beta, lower, upper, p_value = np.where(chosen, [self.beta, self.lower, self.upper, self.p_value], np.nan)
        return Slope(beta, lower, upper, p_value, self.bursts)


def informative(fleet: Histories) -> Histories:
    """A failure at age 0 has no logarithm, and one that closes its record only marks the end."""
    return fleet.with_only((fleet.age > 0) & ~fleet.closing)


def slope_of(groups: Groups, tail: float) -> Slope:
    """`tail` is the chance left outside each bound."""
    return _of_counts(groups, tail) if groups.fleet.in_periods else _of_times(groups, tail)


def _bursts(groups: Groups, beta: Array, scores: Array, information: Array) -> Bursts:
    """`scores` and `information` are for each unit."""
    fleet, beta = groups.fleet, np.nan_to_num(beta, nan=1.0)
    if not groups.is_pooled:
        return bursts.of_each_unit(fleet, beta)
    found = [bursts.of_the_calendar(fleet, float(beta[0])), bursts.between_units(scores, information)]
    return max(found, key=lambda each: float(each.dispersion[0]))


def _of_times(groups: Groups, tail: float) -> Slope:
    """Twice beta times the sum of log(end / age) is chi-square, with two degrees of freedom for each failure."""
    closed = groups.fleet.by_unit(groups.fleet.closing)
    groups = Groups(informative(groups.fleet), groups.is_pooled)
    fleet = groups.fleet
    logs = fleet.by_unit(np.log(fleet.exposure[fleet.unit] / fleet.age))
    number, total = groups.of_units(fleet.failures), groups.of_units(logs)
    total = np.where(total > 0, total, np.nan)
    # The handbooks count one record's closing failure. Over many short records, that would bias beta upward.
    beta = (number if groups.is_pooled else number + closed) / total
    scatter = _bursts(groups, beta, fleet.failures - np.nan_to_num(beta) * logs, fleet.failures)
    shape, scale = number / scatter.dispersion, scatter.dispersion / total
    outside = ndtr(stdtrit(scatter.freedom, tail))
    score = ndtri(gammainc(shape, 1 / scale))
    lower, upper = (gammaincinv(shape, share) * scale for share in (outside, 1 - outside))
    return Slope(beta, lower, upper, 2 * stdtr(scatter.freedom, -np.abs(score)), scatter)


def _of_counts(groups: Groups, tail: float) -> Slope:
    """By the likelihood ratio, which also holds where nearly all failures lie in the first or the last period."""
    fleet = groups.fleet
    late = np.log(fleet.age / fleet.exposure[fleet.unit])
    width = np.log(fleet.age / np.maximum(fleet.age - 1, 1e-300))  # of each period, in the logarithm of age

    def likelihood(beta: Array) -> Array:
        power = groups.for_failures(beta)
        return groups.of_failures(fleet.count * (power * late + np.log(-np.expm1(-power * width))))

    def scores(beta: Array) -> Array:
        return fleet.by_unit(fleet.count * (late + width / np.expm1(groups.for_failures(beta) * width)))

    ones = np.ones(1 if groups.is_pooled else len(fleet))
    beta = crossing(lambda beta: groups.of_units(scores(beta)) < 0, LOWEST * ones, HIGHEST, HALVINGS)
    nudge = 1e-4 * beta
    scatter = _bursts(groups, beta, scores(beta), np.maximum(scores(beta) - scores(beta + nudge), 0) / nudge)
    best = likelihood(beta)

    def distance(other: Array) -> Array:
        """In standard errors."""
        return np.sqrt(2 * np.maximum(best - likelihood(other), 0) / scatter.dispersion)

    limit = -stdtrit(scatter.freedom, tail)
    lower = crossing(lambda other: distance(other) < limit, LOWEST, beta, HALVINGS)
    upper = crossing(lambda other: distance(other) > limit, beta, HIGHEST, HALVINGS)
    p_value = 2 * stdtr(scatter.freedom, -distance(ones))
    has_periods = groups.of_failures(fleet.exposure[fleet.unit] > 1) > 0
    return Slope(beta, lower, upper, p_value, scatter).only_for(has_periods)
