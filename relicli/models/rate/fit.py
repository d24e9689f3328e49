"""Fits the parts of the rate model to one record or a fleet: the season, the units' rates and their common rate."""

from dataclasses import dataclass

import numpy as np

from relicli.models.rate import regularity
from relicli.models.rate.common_rate import CommonRate, fit_common_rate
from relicli.models.rate.features import Effects, fit_effects
from relicli.models.rate.season import Season, fit_season
from relicli.models.rate.shares import Shares, fit_frailties, fit_shares
from relicli.records.histories import FailureTimes, Histories
from relicli.support.arrays import Array, divide_or_zero

BINS = 32  # the record is divided into at most this many equal intervals of time


@dataclass(frozen=True)
class RateFit:
    """A unit's failure rate is its item of `unit_rates`, times the common rate, times the season's factor."""

    edges: Array  # of the bins
    season: Season
    common: CommonRate
    shares: Shares
    effects: Effects
    unit_rates: Array
    gap_variance: float  # the squared coefficient of variation of a gap; 1 for a Poisson process

    @property
    def stages(self) -> float:
        """The gamma shape of a gap, but at least 1: the number of Poisson events per failure (see regularity.py)."""
        return max(1 / self.gap_variance, 1.0)

    @property
    def bin_width(self) -> float:
        return float(self.edges[1] - self.edges[0])


def fit_rate(fleet: Histories, features: dict[str, Array]) -> RateFit:
    """The fleet must have some exposure."""
    season = fit_season(fleet)
    edges = fleet.edges(BINS)
    exposure = fleet.binned_exposure(edges, season.scale)
    unit_counts, total_counts = _binned_failures(fleet, edges, exposure)
    gap_variance = regularity.gap_variance(fleet) if isinstance(fleet, FailureTimes) else 1.0
    stages = max(1 / gap_variance, 1.0)
    if stages > 1 and isinstance(fleet, FailureTimes):  # from here on, the counts are of stages
        other_stages = (stages - 1) * regularity.gaps_passed(fleet, edges, season.scale)
        unit_counts += other_stages
        total_counts += other_stages.sum(axis=0)

    frailties = fit_frailties(unit_counts, exposure)
    effects = fit_effects(features, unit_counts.sum(axis=1), exposure @ frailties.usual_rate)
    if effects.effects:
        exposure = exposure * effects.factors[:, None]
        frailties = fit_frailties(unit_counts, exposure)
    shares = fit_shares(unit_counts, exposure * frailties.usual_rate)
    common = fit_common_rate(total_counts, frailties.rates @ exposure, _ages_of_bins(fleet, edges))

    # The common rate was fitted with the undiscounted frailties. Rescale the discounted rates to the same sum over the
    # units in service, so that discounting does not change the fleet's total.
    unit_rates = shares.rates * effects.factors
    unit_rates *= fleet.in_service @ (frailties.rates * effects.factors) / (fleet.in_service @ unit_rates)
    return RateFit(edges, season, common, shares, effects, unit_rates / stages, gap_variance)


def _binned_failures(fleet: Histories, edges: Array, exposure: Array) -> tuple[Array, Array]:
    """For each unit, and for the fleet's common rate.

    A failure that starts or ends a record is there by selection, and would make the common rate too high, above all
    in the first and the last bin. It still tells which unit fails. Some closing failures count for the common rate
    too, spread over the record: the one that ends the whole observation, and any that is its unit's only failure.
    """
    inner = fleet.binned(fleet.count * ~fleet.closing, edges)
    closing = fleet.sum_by_unit(fleet.closing)
    for_units = inner + closing[:, None] * divide_or_zero(exposure, exposure.sum(axis=1, keepdims=True))
    first_bin = (exposure > 0).argmax(axis=1)
    for_units[np.arange(len(fleet)), first_bin] += fleet.opening & (fleet.exposure > 0)
    spread = max(closing.max(), closing @ (fleet.failures == 1))
    return for_units, inner.sum(axis=0) + spread * exposure.sum(axis=0) / exposure.sum()


def _ages_of_bins(fleet: Histories, edges: Array) -> Array:
    """The midpoints of the record's bins and of as many future bins, from its start, as fractions of its span."""
    edges = np.append(edges, fleet.now + edges[1:] - edges[0])
    ages = np.maximum(edges - fleet.start.min(), 0) / fleet.span
    return np.asarray((ages[:-1] + ages[1:]) / 2)
