"""Overdispersion: how much more the failures vary than those of a Poisson process. Tests and bounds widen by it."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr, stdtrit

from relicli.records.histories import Histories, PeriodCounts
from relicli.support.arrays import Array, divide_or_zero

SIGNIFICANCE = 0.1  # overdispersion that is not significant is ignored, so that the exact bounds apply
CELLS = 30  # the most intervals into which a record is binned for Pearson's statistic
NOT_ESTIMATED = 1e9  # degrees of freedom for a ratio that is fixed at 1, so that Student's t becomes normal
PARAMETERS = 2  # of a power law


class Dispersion(NamedTuple):
    """An item for each unit, or one for the fleet."""

    ratio: Array  # the variance of a count over its mean
    freedom: Array  # the degrees of freedom of that estimate

    def normal_tail(self, tail: float) -> Array:
        """The normal tail probability beyond Student's t quantile for `tail`.

        A bound that treats the ratio as known uses this smaller tail, to allow for the ratio being estimated.
        """
        return np.asarray(ndtr(stdtrit(self.freedom, tail)))


def _if_significant(ratio: Array, freedom: Array) -> Dispersion:
    freedom = np.maximum(freedom, 1)
    is_significant = (ratio > 1) & (chdtrc(freedom, ratio * freedom) < SIGNIFICANCE)
    return Dispersion(np.where(is_significant, ratio, 1.0), np.where(is_significant, freedom, NOT_ESTIMATED))


def _pearson(group: Array, groups: int, counts: Array, expected: Array) -> Dispersion:
    """Pearson's statistic over each group's cells, but with a bounded weight for nearly empty cells."""

    def by_group(values: Array) -> Array:
        return np.bincount(group, values, groups)

    weights = 1 / (expected + 1)
    shares = weights * expected
    total = by_group(shares)
    squares = by_group(shares**2)
    effective_cells = np.maximum(divide_or_zero(total**2, squares), PARAMETERS + 1)
    free_share = 1 - PARAMETERS / effective_cells
    ratio = divide_or_zero(by_group(weights * (counts - expected) ** 2), total * free_share)
    # Satterthwaite's degrees of freedom: the square of a Poisson residual has the variance 2 mean^2 + mean.
    return _if_significant(ratio, free_share * divide_or_zero(total**2, squares + by_group(weights * shares) / 2))


def expected_in_periods(fleet: Histories, beta: Array | float) -> Array:
    """The expected failures in each period under a power law, given its unit's total."""
    exposure = fleet.exposure[fleet.unit]
    at_end = divide_or_zero(fleet.age, exposure)
    at_start = divide_or_zero(np.maximum(fleet.age - fleet.width, 0), exposure)
    return np.asarray(fleet.failures[fleet.unit] * (at_end**beta - at_start**beta))


def within_units(fleet: Histories, beta: Array) -> Dispersion:
    """Each unit's dispersion around its own power law: by period, or in cells of equal expected failures."""
    if isinstance(fleet, PeriodCounts):
        return _pearson(fleet.unit, len(fleet), fleet.count, expected_in_periods(fleet, beta[fleet.unit]))
    cells = np.clip(fleet.failures, 1, CELLS).astype(int)
    first_cell = np.cumsum(cells) - cells
    reached = (fleet.age / fleet.exposure[fleet.unit]) ** beta[fleet.unit]
    place = np.minimum(reached * cells[fleet.unit], cells[fleet.unit] - 1).astype(int)
    counts = np.bincount(first_cell[fleet.unit] + place, fleet.count, cells.sum())
    owner = np.repeat(np.arange(len(fleet)), cells)
    return _pearson(owner, len(fleet), counts, (fleet.failures / cells)[owner])


def over_time(fleet: Histories, beta: float) -> Dispersion:
    """The dispersion of the fleet's total around its power law. It is high if one cause hits many units at once."""
    edges = fleet.edges(CELLS)
    reached = divide_or_zero(fleet.binned_exposure(edges).cumsum(axis=1), fleet.exposure[:, None]) ** beta
    expected = fleet.failures @ np.diff(reached, prepend=0)
    counts = fleet.binned(fleet.count, edges).sum(axis=0)
    return _pearson(np.zeros(len(counts), dtype=int), 1, counts, expected)


def between_units(scores: Array, information: Array) -> Dispersion:
    """The dispersion of the units' scores for beta, as in Lawless and Nadeau's robust test.

    It is high if the units have different trends. A score is the derivative of a unit's log likelihood.
    """
    total = information.sum(keepdims=True)
    effective_units = np.maximum(divide_or_zero(total**2, (information**2).sum(keepdims=True)), 1)
    ratio = divide_or_zero((scores**2).sum(keepdims=True), total * (1 - 1 / effective_units))
    return _if_significant(ratio, effective_units - 1)
