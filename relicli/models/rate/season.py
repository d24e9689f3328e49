"""A season that all units share, as a time scale that runs faster when failures are more frequent."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr

from relicli.records.histories import Histories, PeriodCounts
from relicli.statistics.season import SeasonalAnova, detect_period, seasonal_anova
from relicli.support.arrays import Array, centred_weights, divide_or_zero

MONTHS = 12  # the parts of a dated log's year
FEWEST_CYCLES = 2
MOST_CYCLES = 10
LONGEST_SEARCH = 600  # an unknown seasonal period is looked for in at most this many of the latest counts
# The season's weight rises from 0 at the first p-value to 1 at the second, so that no answer jumps at a threshold.
NO_WEIGHT_AT = 0.05
FULL_WEIGHT_AT = 0.002
LOWEST_FACTOR = 0.02  # a part of the year that has had no failure may still have one


@dataclass(frozen=True)
class Season:
    now: float
    cycle: float
    factors: Array  # of the rate in each equal part of the cycle that begins now; their mean is 1

    @property
    def parts(self) -> int:
        """1 where there is no season."""
        return len(self.factors)

    def factor_at(self, times: Array) -> Array:
        return np.asarray(self.factors[np.floor((times - self.now) / self.cycle * self.parts).astype(int) % self.parts])

    def scale(self, times: Array) -> Array:
        """The time since now, with each part of the cycle counted by its factor."""
        if self.parts == 1:
            return times - self.now
        cycles, phase = np.divmod((times - self.now) / self.cycle, 1)
        passed = np.append(0, np.cumsum(self.factors)) / self.parts
        return np.asarray(self.cycle * (cycles + np.interp(phase, np.linspace(0, 1, self.parts + 1), passed)))


def fit_season(fleet: Histories) -> Season:
    """The ratios to a moving average, shrunk toward 1 by how much of their variation is noise."""
    none = Season(fleet.now, 1.0, np.ones(1))
    cycle = _cycle_of(fleet)
    cycles = min(int(fleet.span / cycle + 0.01), MOST_CYCLES)
    if cycle == 1 or cycles < FEWEST_CYCLES:
        return none
    parts = int(cycle) if isinstance(fleet, PeriodCounts) else MONTHS
    counts, exposure = _totals(fleet, cycle / parts, cycles * parts)
    expected = exposure * _moving_average(counts, exposure, parts)
    if not expected.any():
        return none
    anova = _at_least_poisson(seasonal_anova(divide_or_zero(counts, expected), expected, parts))
    weight = np.log(NO_WEIGHT_AT / max(anova.p_value, FULL_WEIGHT_AT)) / np.log(NO_WEIGHT_AT / FULL_WEIGHT_AT)
    if weight <= 0:
        return none
    effects = anova.means / anova.means.mean() - 1
    factors = np.maximum(1 + weight * (1 - anova.within / anova.between) * effects, LOWEST_FACTOR)
    return Season(fleet.now, cycle, factors / factors.mean())


def _totals(fleet: Histories, width: float, bins: int) -> tuple[Array, Array]:
    """The fleet's failures and exposure in the last bins of that width."""
    edges = fleet.now - width * np.arange(bins, -1, -1)
    return fleet.binned(fleet.count, edges).sum(axis=0), fleet.binned_exposure(edges).sum(axis=0)


def _cycle_of(fleet: Histories) -> float:
    """Counts without a calendar may have a period that only their values show."""
    if fleet.cycle > 1 or not isinstance(fleet, PeriodCounts):
        return fleet.cycle
    counts, exposure = _totals(fleet, 1, min(int(fleet.span), LONGEST_SEARCH))
    rates = np.where(exposure > 0, divide_or_zero(counts, exposure), counts.sum() / max(exposure.sum(), 1e-300))
    return detect_period(rates)


def _moving_average(counts: Array, exposure: Array, parts: int) -> Array:
    """The centred moving average of the rate over one cycle, held constant in the first and last half cycle."""
    weights = centred_weights(parts)
    rates = divide_or_zero(np.convolve(counts, weights, "valid"), np.convolve(exposure, weights, "valid"))
    return np.pad(rates, parts // 2, "edge")


def _at_least_poisson(anova: SeasonalAnova) -> SeasonalAnova:
    """Raises the residual variance to the Poisson value of 1, unless a chi-squared test shows it to be lower."""
    is_regular = chdtr(anova.freedom, anova.within * anova.freedom) < FULL_WEIGHT_AT
    return anova if is_regular else anova._replace(within=max(anova.within, 1.0))
