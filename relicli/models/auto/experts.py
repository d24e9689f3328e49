"""The experts: the simple forecasts that `auto` averages.

Each is a row of means. Up to the end of the record, column t is the forecast of value t from the values
before it, so the rows are their own rolling-origin validation. Later columns continue from the end.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from relicli.models.auto.priors import DISCOUNTS, ExpertPriors
from relicli.support.arrays import Array

GROWTH_DISCOUNTS = (1.0, 0.95, 0.9)
GROWTH_START = 3.0  # the index given to the first value; from index 1, a power law would start too steeply
DECAY_DISCOUNTS = (0.9, 0.8, 0.65)
LINE_DISCOUNTS = (1.0, 0.95, 0.9, 0.8, 0.65)
LINE_POINTS = 3  # with fewer values, a line's slope is 0
DAMPING = 0.85  # of a slope in positive data, for each step ahead, at R squared 0; it rises to 1 at R squared 1
DRIFT_PRIOR = 3.0  # the prior weight of the random walk with drift, against 1 for each line
PERIODIC_DISCOUNTS = (1.0, 0.98, 0.95)
POOLING = 0.1  # the weight of the other seasons in one season's autoregressive coefficient
LOWEST_SHARE = 0.3  # on positive data, a trend or an autoregression stays above this share of the level


class Gains(NamedTuple):
    """How an expert's state is updated by a one-step error, in sample paths. Each gain is a share of the error."""

    level_gain: float  # a permanent change
    slope_gain: float = 0.0
    transient_gain: float = 0.0  # goes into the transient term, which decays
    transient_share: float = 0.0  # the weight of the transient term in the forecast


@dataclass(frozen=True)
class Expert:
    family: str
    prior: float
    means: Array  # for the record's values, and the steps ahead
    gains: Gains


@dataclass(frozen=True)
class PriorMean:
    """The mean expected before the first value, with the weight of `weight` values."""

    mean: float = 0.0
    weight: float = 0.0


def discounted_sums(values: Array, discounts: Array | float, start: float = 0.0) -> Array:
    """Column t: start d^t + the sum over i < t of values[i] d^(t - 1 - i). One column more than `values`."""
    factor = np.reshape(discounts, (-1, 1))
    shape = np.broadcast_shapes(values.shape, (len(factor), values.shape[-1]))
    values = np.broadcast_to(values, shape)
    sums = np.column_stack([np.full(len(values), start), values])
    # A prefix scan: each pass doubles the number of terms in every sum, so log2(n) passes replace a loop over n.
    lag = 1
    while lag < sums.shape[1]:
        sums[:, lag:] += factor * sums[:, :-lag]
        factor = factor * factor
        lag *= 2
    return sums


def smoothed_levels(
    y: Array, discounts: tuple[float, ...], prior_mean: PriorMean, weights: Array | None = None
) -> Array:
    """Exponentially weighted means, a row for each discount: the discounted sum of y over that of its weights."""
    factors = np.array(discounts)
    if weights is None:
        weights = np.ones(len(y))
    totals = discounted_sums(weights, factors, prior_mean.weight)
    sums = discounted_sums(y, factors, prior_mean.mean * prior_mean.weight)
    return sums / np.where(totals > 0, totals, np.inf)


class ExpertBuilder:
    """Makes the experts for the values y and `steps` more. `earlier` values came before y."""

    def __init__(
        self, y: Array, steps: int, expert_priors: ExpertPriors, prior_mean: PriorMean, earlier: int = 0
    ) -> None:
        self.y = y
        self.expert_priors = expert_priors
        self.prior_mean = prior_mean
        self.earlier = earlier
        self.indices = np.arange(len(y) + steps)
        self.known = np.minimum(self.indices, len(y))  # how many values each forecast has seen
        self.ahead = self.indices - self.known  # 0 for a forecast of the next value
        self.level = dict(zip(DISCOUNTS, smoothed_levels(y, DISCOUNTS, prior_mean)[:, self.known]))

    def smoothers(self) -> list[Expert]:
        families = [self._levels(), self._reverting(), self._trends(), self._growth(), self._decay()]
        return [expert for family in families if family for expert in self._with_share(family)]

    def _with_share(self, family: list[Expert]) -> list[Expert]:
        """The experts, with their priors scaled to add up to the family's share."""
        factor = self.expert_priors.shares[family[0].family] / sum(expert.prior for expert in family)
        return [replace(expert, prior=factor * expert.prior) for expert in family]

    def _levels(self) -> list[Expert]:
        return [
            Expert("level", prior, self.level[discount], Gains(1 - discount))
            for discount, prior in self.expert_priors.level.items()
        ]

    def _reverting(self) -> list[Expert]:
        """A slow level plus a transient term: a share of the distance to a fast level, decaying with the horizon."""
        expert_priors = self.expert_priors
        experts = []
        for fast, strength in product(expert_priors.fast, expert_priors.strength):
            transient_weight = strength * max(fast, strength) ** self.ahead
            for slow in expert_priors.slow:
                prior = expert_priors.slow[slow] * expert_priors.fast[fast] * expert_priors.strength[strength]
                means = self.level[slow] + transient_weight * (self.level[fast] - self.level[slow])
                gains = Gains(1 - slow, transient_gain=1 - fast, transient_share=strength)
                experts.append(Expert("reverting", prior, means, gains))
        return experts

    def _growth(self) -> list[Expert]:
        """Power laws, as in Crow's model."""
        numbers = self.indices + self.earlier + self.prior_mean.weight + GROWTH_START
        experts = []
        for power, prior in self.expert_priors.power.items():
            experts += self._scaled_curves("growth", prior, (numbers / numbers[0]) ** power, GROWTH_DISCOUNTS)
        return experts

    def _decay(self) -> list[Expert]:
        """Exponential decay, as in Goel and Okumoto's model. It is not extrapolated beyond the next value."""
        experts = []
        for rate, prior in self.expert_priors.decay.items():
            experts += self._scaled_curves("decay", prior, np.exp(-rate * self.known), DECAY_DISCOUNTS)
        return experts

    def _scaled_curves(self, family: str, prior: float, curve: Array, discounts: tuple[float, ...]) -> list[Expert]:
        """An expert for each discount: the curve, scaled to fit the values so far."""
        heights = smoothed_levels(self.y, discounts, self.prior_mean, curve[: len(self.y)])[:, self.known]
        return [
            Expert(family, prior, height * curve, Gains(1 - discount)) for discount, height in zip(discounts, heights)
        ]

    def _trends(self) -> list[Expert]:
        """Lines by discounted least squares, and the random walk with drift."""
        n = len(self.y)
        times = np.arange(n, dtype=float)
        y = self.y - self.y[:1]  # shifted, or rounding would swamp the variance of values far from zero
        mean_t, mean_tt, mean_y, mean_yy, mean_ty = (
            smoothed_levels(values, LINE_DISCOUNTS, PriorMean())[:, self.known]
            for values in (times, times**2, y, y**2, times * y)
        )
        covariance = mean_ty - mean_t * mean_y
        slopes = covariance / np.maximum(mean_tt - mean_t**2, 1e-9)
        slopes[:, self.known < LINE_POINTS] = 0
        variance = np.maximum(mean_yy - mean_y**2, 1e-300)
        explained = np.clip(slopes * covariance / variance, 0, 1)[:, -1]  # each line's R squared, at the end
        damped_steps = {discount: self._damped_steps(share) for discount, share in zip(LINE_DISCOUNTS, explained)}
        experts = []
        for row, discount in enumerate(LINE_DISCOUNTS):
            line = self.level[discount] + slopes[row] * (self.known + damped_steps[discount] - mean_t[row])
            forgetting = max(1 - discount, 1 / (n + 1))
            gains = Gains(min(2 * forgetting, 1), slope_gain=forgetting**2)  # as in Brown's double smoothing
            experts.append(Expert("trend", 1.0, self._kept_positive(line, self.level[discount]), gains))
        return [*experts, self._drift(damped_steps[1.0])]

    def _damped_steps(self, explained: float) -> Array:
        """The damped number of steps past the next value, for a line that explains this share of the variance."""
        if not self.expert_priors.positive:
            return self.ahead
        damping = DAMPING + (1 - DAMPING) * explained
        return np.cumsum(np.where(self.ahead > 0, damping**self.ahead, 0))

    def _drift(self, damped_steps: Array) -> Expert:
        """The last value plus the mean step."""
        y = self.y
        mean_steps = np.concatenate([[0.0], (y - y[:1]) / np.maximum(np.arange(len(y)), 1)])
        means = self.level[0.0] + mean_steps[self.known] * (1 + damped_steps)
        gains = Gains(1.0, slope_gain=1 / (len(y) + 1))
        return Expert("trend", DRIFT_PRIOR, self._kept_positive(means, self.level[0.4]), gains)

    def periodic(self, period: int) -> list[Expert]:
        """Periodic autoregression: each season has its own coefficient on the last deviation from the level.

        A value after a weekend or an overhaul may be independent of the one before it, while the others are not.
        """
        n = len(self.y)
        level = smoothed_levels(self.y, PERIODIC_DISCOUNTS, PriorMean())[:, self.known]
        deviations = self.y - level[:, :n]
        deviations[:, 0] = 0  # the first value has no level to deviate from
        previous = np.column_stack([np.zeros(len(level)), deviations])  # column t: the deviation before value t
        coefficients = np.zeros_like(level)
        for season in range(period):
            in_season = self.indices % period == season
            weighted = (POOLING + in_season[:n]) * previous[:, :n]
            products = discounted_sums(weighted * deviations, 1.0)
            squares = discounted_sums(weighted * previous[:, :n], 1.0)
            slopes = np.clip(products / np.where(squares > 0, squares, np.inf), 0, 1)
            coefficients[:, in_season] = slopes[:, self.known[in_season]]
        gains = [
            Gains(1 - discount, transient_gain=1.0, transient_share=row[-period:].mean())
            for discount, row in zip(PERIODIC_DISCOUNTS, coefficients)
        ]
        coefficients[:, n:] = np.cumprod(coefficients[:, n:], axis=1)
        means = self._kept_positive(level + coefficients * previous[:, self.known], level)
        family = [Expert("autoregression", 1.0, row, gains) for row, gains in zip(means, gains)]
        return self._with_share(family)

    def _kept_positive(self, means: Array, level: Array) -> Array:
        return np.maximum(means, LOWEST_SHARE * level) if self.expert_priors.positive else means
