"""A season that the whole fleet shares, as a clock that runs faster when failures are more frequent."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from relicli.forecasting.histories import Histories
from relicli.forecasting.numerics import ratio
from relicli.support.arrays import Array, centred_weights

MONTHS = 12  # the parts of a dated log's year
FEWEST_CYCLES, MOST_CYCLES = 2, 10
FALSE_ALARMS = 0.01
LOWEST_FACTOR = 0.02  # a part of the year that has had no failure may still have one


@dataclass(frozen=True)
class Season:
    now: float
    cycle: float
    factors: Array  # of the rate in each equal part of the cycle that begins now; their mean is 1

    def clock(self, times: Array) -> Array:
        """Time since now, with each part of the cycle counted by its factor."""
        cycles, phase = np.divmod((times - self.now) / self.cycle, 1)
        passed = np.append(0, np.cumsum(self.factors)) / len(self.factors)
        return np.asarray(self.cycle * (cycles + np.interp(phase, np.linspace(0, 1, len(passed)), passed)))


def season_of(fleet: Histories) -> Season:
    """Ratios to a moving average, kept if an analysis of variance finds them real, and then shrunk toward 1."""
    none = Season(fleet.now, 1.0, np.ones(1))
    cycles = min(int(fleet.span / fleet.cycle + 0.01), MOST_CYCLES)
    if fleet.cycle == 1 or cycles < FEWEST_CYCLES:
        return none
    parts = int(fleet.cycle) if fleet.in_periods else MONTHS
    edges = fleet.now - fleet.cycle / parts * np.arange(cycles * parts, -1, -1)
    counts = fleet.with_only(fleet.time > edges[0]).counts(edges).sum(axis=0)
    exposure = np.diff(fleet.observed(edges)).sum(axis=0)
    trend = ratio(*(np.convolve(each, centred_weights(parts), "valid") for each in (counts, exposure)))
    expected = (exposure * np.pad(trend, parts // 2, "edge")).reshape(cycles, parts)
    counts, usual = counts.reshape(cycles, parts), expected.sum(axis=0)
    factors = np.where(usual > 0, ratio(counts.sum(axis=0), usual), 1.0)
    freedom = (cycles - 1) * (parts - 1)
    within = max(1.0, ratio((counts - factors * expected) ** 2, expected).sum() / freedom)
    between = usual @ (factors - 1) ** 2 / (parts - 1)
    if fdtrc(parts - 1, freedom, between / within) >= FALSE_ALARMS:
        return none
    factors = np.maximum(1 + (factors - 1) * (1 - within / between), LOWEST_FACTOR)
    return Season(fleet.now, fleet.cycle, factors / factors.mean())
