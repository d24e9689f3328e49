"""How much more failures scatter than a Poisson process lets them. Tests and bounds widen by that much."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from relicli.forecasting.histories import Histories
from relicli.forecasting.numerics import ratio
from relicli.support.arrays import Array

FALSE_ALARMS = 0.1  # scatter that is not significant at this level is ignored, so that the exact bounds apply
CELLS = 30
KNOWN = 1e9  # degrees of freedom of a dispersion that is not estimated
ESTIMATED = 2  # parameters of a power law


class Bursts(NamedTuple):
    """An item for each unit, or one for the fleet."""

    dispersion: Array  # the variance of a count over its mean
    freedom: Array  # of that estimate


def _significant(dispersion: Array, freedom: Array) -> Bursts:
    freedom = np.maximum(freedom, 1)
    is_real = (dispersion > 1) & (chdtrc(freedom, dispersion * freedom) < FALSE_ALARMS)
    return Bursts(np.where(is_real, dispersion, 1.0), np.where(is_real, freedom, KNOWN))


def _of_cells(counts: Array, expected: Array) -> Bursts:
    """Both are (groups, cells). Pearson's statistic, but with a bounded weight for nearly empty cells."""
    weights = 1 / (expected + 1)
    shares = weights * expected
    total, squares = shares.sum(axis=1), (shares**2).sum(axis=1)
    free_share = 1 - ESTIMATED / np.maximum(ratio(total**2, squares), ESTIMATED + 1)
    dispersion = ratio((weights * (counts - expected) ** 2).sum(axis=1), total * free_share)
    # Satterthwaite's degrees of freedom: the square of a Poisson residual has the variance 2 mean^2 + mean.
    return _significant(dispersion, free_share * ratio(total**2, squares + (weights * shares).sum(axis=1) / 2))


def of_each_unit(fleet: Histories, beta: Array) -> Bursts:
    """Around each unit's own power law: by period, or in cells that expect equally many failures."""
    if fleet.in_periods:
        cells, place = fleet.exposure, fleet.age - 1
    else:
        cells = np.clip(fleet.failures, 1, CELLS)
        reached = (fleet.age / fleet.exposure[fleet.unit]) ** beta[fleet.unit]
        place = np.minimum(reached * cells[fleet.unit], cells[fleet.unit] - 1)
    most = max(1, int(cells.max()))
    counts = np.bincount(fleet.unit * most + place.astype(int), fleet.count, len(fleet) * most).reshape(-1, most)
    edges = np.minimum(ratio(np.arange(most + 1.0), cells[:, None]), 1)
    shares = np.diff(edges ** beta[:, None] if fleet.in_periods else edges)
    return _of_cells(counts, fleet.failures[:, None] * shares)


def of_the_calendar(fleet: Histories, beta: float) -> Bursts:
    """Of the fleet's total around its power law, as when one cause hits many units."""
    edges = fleet.edges(CELLS)
    reached = ratio(fleet.observed(edges) - fleet.start[:, None], fleet.exposure[:, None]) ** beta
    return _of_cells(fleet.counts(edges).sum(axis=0)[None], (fleet.failures @ np.diff(reached))[None])


def between_units(scores: Array, information: Array) -> Bursts:
    """Of the units' scores for beta, as in Lawless and Nadeau's robust test: each may have a trend of its own."""
    total, squares = information.sum(keepdims=True), (information**2).sum(keepdims=True)
    units = np.maximum(ratio(total**2, squares), 1)
    dispersion = ratio((scores**2).sum(keepdims=True), total * (1 - 1 / units))
    return _significant(dispersion, units - 1)
