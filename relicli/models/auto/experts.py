"""The simple forecasts that `auto` averages.

Each is a row of means. Up to the end of the record, column t is the forecast of value t from the values
before it, so the rows are their own rolling-origin validation. Later columns continue from the end.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from relicli.models.auto.beliefs import DISCOUNTS, Beliefs
from relicli.support.arrays import Array

GROWTH_DISCOUNTS = (1.0, 0.95, 0.9)
GROWTH_START = 3.0  # the number of the first value; from 1, the first few steps would be too steep
DECAY_DISCOUNTS = (0.9, 0.8, 0.65)
LINE_DISCOUNTS = (1.0, 0.95, 0.9, 0.8, 0.65)
LINE_POINTS = 3  # fewer give no slope
DAMPING = 0.85  # of a slope in positive data at each step ahead, if its line explains nothing; 1 if it explains all
DRIFT_PRIOR = 3.0  # against 1 for each line
PERIODIC_DISCOUNTS = (1.0, 0.98, 0.95)
POOLING = 0.1  # the weight of the other seasons in one season's carry-over
LOWEST_SHARE = 0.3  # of the level, below which no line or carry-over takes positive data


class Response(NamedTuple):
    """How an expert's later forecasts move with a surprise. Each gain is a share of the surprise."""

    level_gain: float  # stays for good
    slope_gain: float = 0.0
    burst_gain: float = 0.0  # goes into a fast level, and fades
    burst_share: float = 0.0  # of that fast level in the forecast


@dataclass(frozen=True)
class Expert:
    family: str
    prior: float
    means: Array  # for the record's values, and the steps ahead
    response: Response


@dataclass(frozen=True)
class Borrowed:
    """What is believed before the first value: a mean, worth `weight` values."""

    mean: float = 0.0
    weight: float = 0.0


def discounted_sums(values: Array, discounts: Array | float, start: float = 0.0) -> Array:
    """Column t: start d^t + the sum over i < t of values[i] d^(t - 1 - i). One column more than `values`."""
    factor = np.reshape(discounts, (-1, 1))
    values = np.broadcast_to(values, np.broadcast_shapes(values.shape, (len(factor), values.shape[-1])))
    sums, lag = np.column_stack([np.full(len(values), start), values]), 1
    while lag < sums.shape[1]:
        sums[:, lag:] += factor * sums[:, :-lag]
        factor, lag = factor * factor, 2 * lag
    return sums


def levels(y: Array, discounts: tuple[float, ...], borrowed: Borrowed, weights: Array | None = None) -> Array:
    """A row for each discount: the discounted sum of y over that of its weights."""
    factors = np.array(discounts)
    totals = discounted_sums(np.ones(len(y)) if weights is None else weights, factors, borrowed.weight)
    return discounted_sums(y, factors, borrowed.mean * borrowed.weight) / np.where(totals > 0, totals, np.inf)


class Panel:
    """Makes the experts for the values y and `steps` more. `earlier` values came before y."""

    def __init__(self, y: Array, steps: int, beliefs: Beliefs, borrowed: Borrowed, earlier: int = 0) -> None:
        self.y, self.beliefs, self.borrowed, self.earlier = y, beliefs, borrowed, earlier
        self.places = np.arange(len(y) + steps)
        self.known = np.minimum(self.places, len(y))  # how many values each forecast has seen
        self.ahead = self.places - self.known  # 0 for a forecast of the next value
        self.level = dict(zip(DISCOUNTS, levels(y, DISCOUNTS, borrowed)[:, self.known]))

    def smoothers(self) -> list[Expert]:
        families = [self._levels(), self._bursts(), self._trends(), self._growth(), self._decay()]
        return [expert for family in families if family for expert in self._with_share(family)]

    def _with_share(self, family: list[Expert]) -> list[Expert]:
        """With priors that add up to the family's share."""
        factor = self.beliefs.shares[family[0].family] / sum(expert.prior for expert in family)
        return [replace(expert, prior=factor * expert.prior) for expert in family]

    def _levels(self) -> list[Expert]:
        return [
            Expert("level", prior, self.level[discount], Response(1 - discount))
            for discount, prior in self.beliefs.level.items()
        ]

    def _bursts(self) -> list[Expert]:
        """A burst or a lull that fades back into a slower level."""
        beliefs, experts = self.beliefs, []
        for fast, strength in product(beliefs.fast, beliefs.strength):
            pull = strength * max(fast, strength) ** self.ahead
            for slow in beliefs.slow:
                prior = beliefs.slow[slow] * beliefs.fast[fast] * beliefs.strength[strength]
                means = self.level[slow] + pull * (self.level[fast] - self.level[slow])
                response = Response(1 - slow, burst_gain=1 - fast, burst_share=strength)
                experts.append(Expert("reverting", prior, means, response))
        return experts

    def _growth(self) -> list[Expert]:
        """Power laws, as in Crow's model."""
        numbers, experts = self.places + self.earlier + self.borrowed.weight + GROWTH_START, []
        for power, prior in self.beliefs.power.items():
            experts += self._along("growth", prior, (numbers / numbers[0]) ** power, GROWTH_DISCOUNTS)
        return experts

    def _decay(self) -> list[Expert]:
        """Exponential falls, as in Goel and Okumoto's model. They stop at the next value: to extrapolate is risky."""
        experts = []
        for rate, prior in self.beliefs.decay.items():
            experts += self._along("decay", prior, np.exp(-rate * self.known), DECAY_DISCOUNTS)
        return experts

    def _along(self, family: str, prior: float, curve: Array, discounts: tuple[float, ...]) -> list[Expert]:
        """The curve, at the height that fits the values so far."""
        heights = levels(self.y, discounts, self.borrowed, curve[: len(self.y)])[:, self.known]
        return [
            Expert(family, prior, height * curve, Response(1 - discount))
            for discount, height in zip(discounts, heights)
        ]

    def _trends(self) -> list[Expert]:
        """Lines by discounted least squares, and the drift."""
        n, times = len(self.y), np.arange(len(self.y), dtype=float)
        y = self.y - self.y[:1]  # squares of values far from zero would lose their variance
        mean_t, mean_tt, mean_y, mean_yy, mean_ty = (
            levels(values, LINE_DISCOUNTS, Borrowed())[:, self.known]
            for values in (times, times**2, y, y**2, times * y)
        )
        covariance = mean_ty - mean_t * mean_y
        slopes = covariance / np.maximum(mean_tt - mean_t**2, 1e-9)
        slopes[:, self.known < LINE_POINTS] = 0
        explained = np.clip(slopes * covariance / np.maximum(mean_yy - mean_y**2, 1e-300), 0, 1)[:, -1]
        reach = {discount: self._reach(share) for discount, share in zip(LINE_DISCOUNTS, explained)}
        experts = []
        for row, discount in enumerate(LINE_DISCOUNTS):
            line = self.level[discount] + slopes[row] * (self.known + reach[discount] - mean_t[row])
            forgetting = max(1 - discount, 1 / (n + 1))
            response = Response(min(2 * forgetting, 1), slope_gain=forgetting**2)  # as in Brown's double smoothing
            experts.append(Expert("trend", 1.0, self._kept_positive(line, self.level[discount]), response))
        return [*experts, self._drift(reach[1.0])]

    def _reach(self, explained: float) -> Array:
        """For how many steps past the next value a slope is followed, if its line explains that share of variance."""
        if not self.beliefs.positive:
            return self.ahead
        damping = DAMPING + (1 - DAMPING) * explained
        return np.cumsum(np.where(self.ahead > 0, damping**self.ahead, 0))

    def _drift(self, reach: Array) -> Expert:
        """The last value plus the mean step."""
        y = self.y
        mean_steps = np.concatenate([[0.0], (y - y[:1]) / np.maximum(np.arange(len(y)), 1)])
        means = self.level[0.0] + mean_steps[self.known] * (1 + reach)
        response = Response(1.0, slope_gain=1 / (len(y) + 1))
        return Expert("trend", DRIFT_PRIOR, self._kept_positive(means, self.level[0.4]), response)

    def periodic(self, period: int) -> list[Expert]:
        """Periodic autoregression: how much of the last surprise carries over is learned for each season.

        A value after a weekend or an overhaul may owe nothing to the one before it, while the others do.
        """
        n = len(self.y)
        level = levels(self.y, PERIODIC_DISCOUNTS, Borrowed())[:, self.known]
        surprises = self.y - level[:, :n]
        surprises[:, 0] = 0  # nothing was expected yet
        previous = np.column_stack([np.zeros(len(level)), surprises])  # column t: the surprise before value t
        carry = np.zeros_like(level)
        for season in range(period):
            in_season = self.places % period == season
            weighted = (POOLING + in_season[:n]) * previous[:, :n]
            products = discounted_sums(weighted * surprises, 1.0)
            squares = discounted_sums(weighted * previous[:, :n], 1.0)
            slopes = np.clip(products / np.where(squares > 0, squares, np.inf), 0, 1)
            carry[:, in_season] = slopes[:, self.known[in_season]]
        responses = [
            Response(1 - discount, burst_gain=1.0, burst_share=row[-period:].mean())
            for discount, row in zip(PERIODIC_DISCOUNTS, carry)
        ]
        carry[:, n:] = np.cumprod(carry[:, n:], axis=1)
        means = self._kept_positive(level + carry * previous[:, self.known], level)
        family = [Expert("autoregression", 1.0, row, response) for row, response in zip(means, responses)]
        return self._with_share(family)

    def _kept_positive(self, means: Array, level: Array) -> Array:
        return np.maximum(means, LOWEST_SHARE * level) if self.beliefs.positive else means
