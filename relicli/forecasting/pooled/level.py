"""The fleet's common rate of failure, and how far it may move.

The logarithm of the rate is a level that drifts, with a slope, and a swell that fades. Counts scatter around it,
in bursts or not. Each setting of these is filtered as in West, Harrison and Migon's dynamic generalised linear
model (1985), and the settings are averaged by how well they foresaw each bin. Time is in spans of the record.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from relicli.forecasting.numerics import log_negative_binomial
from relicli.support.arrays import Array

# Each is a value with its prior weight. The first three are variances of the logarithm of the rate.
DRIFTS = {0.0: 1.0, 0.03: 1.0, 0.15: 0.5, 0.6: 0.1, 2.5: 0.01}  # gained over one span
SLOPES = {0.0: 1.0, 1.0: 0.05}
SWELLS = {0.0: 2.0, 0.02: 0.5, 0.1: 0.05, 0.4: 0.005}
# (batch, shock): a bin's count has variance (1 + batch) mean + shock mean^2.
BURSTS = {(0.0, 0.0): 4.0}
BURSTS |= {(batch, 0.0): 0.5 for batch in (0.5, 1.5, 4.0, 10.0, 30.0)}
BURSTS |= {(0.0, shock): 0.5 for shock in (0.01, 0.03, 0.1, 0.3, 1.0)}
SLOPE_LIFE = 1.0  # the time in which a slope fades to 1/e
SWELL_LIFE = 0.04
FIRST_VARIANCE = 2.0  # of the level, around the mean of the record
LOADING = np.array([1.0, 0.0, 1.0])  # of the level, the slope and the swell on the rate


@dataclass(frozen=True)
class Level:
    """For each setting, what is expected of the bins ahead, for one unit of exposure in each."""

    weights: Array
    batch: Array
    totals: Array  # (settings, bins): the mean of the sum up to the end of each bin
    doubts: Array  # the squared coefficient of variation of that sum's rate


class _Filter:
    def __init__(self, bins: int, rate: float) -> None:
        grid = list(product(DRIFTS.items(), SLOPES.items(), SWELLS.items(), BURSTS.items()))
        drift, slope, swell, bursts = (np.array([setting[part][0] for setting in grid]) for part in range(4))
        self.priors = np.array([[weight for _, weight in setting] for setting in grid]).prod(axis=1)
        self.batch, self.shock = bursts.T
        step = 1 / bins
        slope_kept, swell_kept = np.exp(-step / SLOPE_LIFE), np.exp(-step / SWELL_LIFE)
        self.motion = np.array([[1, step, 0], [0, slope_kept, 0], [0, 0, swell_kept]])
        self.noise = _diagonal(drift * step, slope * (1 - slope_kept**2), swell * (1 - swell_kept**2))
        self.state = np.tile([np.log(rate), 0.0, 0.0], (len(grid), 1))
        self.covariance = _diagonal(np.full(len(grid), FIRST_VARIANCE), slope, swell)

    def advance(self) -> tuple[Array, Array]:
        """Move on one bin. Gives its rate, and the covariance of the state with the rate's logarithm."""
        self.state = self.state @ self.motion.T
        self.covariance = self.motion @ self.covariance @ self.motion.T + self.noise
        return np.exp(self.state @ LOADING), self.covariance @ LOADING

    def learn(self, count: float, exposure: float) -> Array:
        """Take in the next bin. Gives how likely each setting held it to be, as a logarithm."""
        rate, linked = self.advance()
        if exposure <= 0:
            return np.zeros(len(rate))
        mean, variance = rate * exposure, linked @ LOADING
        scatter = 1 + self.batch + self.shock * mean
        shape = 1 / variance + count / scatter  # of the rate's gamma distribution, once the count is known
        gain = linked / variance[:, None]
        self.state += gain * np.log(shape / (1 / variance + mean / scatter))[:, None]
        self.covariance -= gain[:, :, None] * gain[:, None, :] * (variance - 1 / shape)[:, None, None]
        return log_negative_binomial(count, mean, 1 / (variance + self.shock + self.batch / mean))


def _diagonal(*entries: Array) -> Array:
    return np.column_stack(entries)[:, :, None] * np.eye(len(entries))


def forecast_level(counts: Array, exposure: Array) -> Level:
    """From the fleet's failures and exposure in equal bins, for as many bins ahead."""
    bins = len(counts)
    model = _Filter(bins, max(counts.sum(), 0.5) / exposure.sum())
    scores = np.zeros(len(model.priors))
    for count, exposed in zip(counts, exposure):
        scores += model.learn(count, exposed)
    weights = model.priors * np.exp(scores - scores.max())

    rates, variances = np.zeros((2, len(weights), bins))
    carried = np.zeros_like(model.state)  # the covariance of the state with the sum so far
    for ahead in range(bins):
        rate, linked = model.advance()
        carried = carried @ model.motion.T
        rates[:, ahead] = rate
        variances[:, ahead] = rate**2 * (linked @ LOADING + model.shock) + 2 * rate * (carried @ LOADING)
        carried += rate[:, None] * linked
    totals = rates.cumsum(axis=1)
    return Level(weights / weights.sum(), model.batch, totals, variances.cumsum(axis=1) / totals**2)
