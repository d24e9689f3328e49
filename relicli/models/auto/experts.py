"""The simple forecasts that `auto` averages.

Each is a row of means. Up to the end of the record, column t is the forecast of value t from the values
before it, so the rows are their own rolling-origin validation. Later columns continue from the end.
"""

from dataclasses import dataclass, replace

import numpy as np

from relicli.support.arrays import Array

# How much of the past is kept at each step. Long memories get more prior weight: failure data is mostly noise.
DISCOUNTS = np.array([1.0, 0.98, 0.95, 0.9, 0.8, 0.65, 0.4, 0.0])
DISCOUNT_PRIOR = np.array([1.5, 1.5, 2.0, 2.5, 2.0, 0.8, 0.25, 0.1])
SERIES_PRIOR = np.array([1.0, 0.5, 0.5, 1.0, 1.0, 1.0, 2.0, 3.0])  # any other series may well be a random walk
GROWTH = np.array([-0.5, 0.5, 1.0])  # the mean as a power of the failure's number
GROWTH_PRIOR = np.array([0.3, 0.5, 0.2])
SHARES = {"level": 0.4, "reverting": 0.4, "growth": 0.06, "trend": 0.14, "autoregression": 0.05}
POOLING = 0.1  # the weight of the other seasons in one season's slope


@dataclass(frozen=True)
class Experts:
    names: list[str]
    priors: Array
    means: Array  # (experts, values + steps)
    gains: Array  # (experts, 2): how much of a surprise stays in the level, and in the slope

    def __add__(self, other: "Experts") -> "Experts":
        parts = (np.concatenate([getattr(self, name), getattr(other, name)]) for name in ("priors", "means", "gains"))
        return Experts(self.names + other.names, *parts)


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


def levels(y: Array, weights: Array, discounts: Array, borrowed: Borrowed) -> Array:
    """The discounted sum of y over that of its weights."""
    totals = discounted_sums(weights, discounts, borrowed.weight)
    return discounted_sums(y, discounts, borrowed.mean * borrowed.weight) / np.where(totals > 0, totals, np.inf)


def _held(rows: Array, steps: int) -> Array:
    return np.column_stack([rows, np.repeat(rows[:, -1:], steps - 1, axis=1)])


def _family(name: str, priors: Array, means: Array, gain: Array, slope_gain: Array | float = 0.0) -> Experts:
    gains = np.column_stack(np.broadcast_arrays(gain, slope_gain))
    return Experts([name] * len(means), SHARES[name] * priors / priors.sum(), means, gains)


def smoothers(y: Array, steps: int, positive: bool, borrowed: Borrowed, offset: int = 0) -> Experts:
    """`offset` values came before these. `positive` data may also grow as a power law."""
    n = len(y)
    level = _held(levels(y, np.ones(n), DISCOUNTS, borrowed), steps)
    gain = np.maximum(1 - DISCOUNTS, 1 / (n + borrowed.weight + 1))
    ahead = np.maximum(np.arange(n + steps) - n, 0)
    priors = DISCOUNT_PRIOR if positive else SERIES_PRIOR
    experts = _family("level", priors, level, gain)

    # A burst or a lull that fades back into a slower level.
    slow, fast = (grid.ravel() for grid in np.meshgrid([0, 1, 2], [4, 5, 6, 7]))
    # Any other series may be autoregressive to any degree. Each strength comes with its part of the prior.
    for strength, part in [(0.4, 1.0)] if positive else [(0.3, 0.3), (0.55, 0.3), (0.8, 0.4)]:
        pull = strength * np.maximum(DISCOUNTS[fast, None], strength) ** ahead
        means = level[slow] + pull * (level[fast] - level[slow])
        family = _family("reverting", np.sqrt(priors[fast]), means, gain[slow] + strength**1.5 * gain[fast])
        experts += replace(family, priors=part * family.priors)

    if positive:
        power, memory = (grid.ravel() for grid in np.meshgrid(np.arange(len(GROWTH)), [0, 2, 3]))
        shape = (np.arange(n + steps) + offset + borrowed.weight + 3.0) ** GROWTH[power, None]
        shape /= shape[:, :1]
        means = _held(levels(y, shape[:, :n], DISCOUNTS[memory], borrowed), steps) * shape
        experts += _family("growth", GROWTH_PRIOR[power], means, gain[memory])
    return experts + _lines(y, steps, level, ahead, positive)


def _lines(y: Array, steps: int, level: Array, ahead: Array, positive: bool) -> Experts:
    """Discounted least-squares lines, and the last value plus the mean step."""
    n, memory = len(y), np.array([0, 2, 3, 4, 5])
    times, none = np.arange(n, dtype=float), Borrowed()
    mean_t, mean_tt, mean_y, mean_ty = (
        levels(v, np.ones(n), DISCOUNTS[memory], none) for v in (times, times**2, y, times * y)
    )
    slopes = (mean_ty - mean_t * mean_y) / np.maximum(mean_tt - mean_t**2, 1e-9)
    slopes[:, :3] = 0
    lines = _held(mean_y + slopes * (np.arange(n + 1) - mean_t), steps) + _held(slopes, steps) * ahead
    lines[:, 0] = level[0, 0]
    step = np.concatenate([[0.0], (y - y[:1]) / np.maximum(times, 1)])
    drift = level[-1:] + _held(step[None], steps) * (ahead + 1)
    means, forgetting = np.concatenate([lines, drift]), np.maximum(1 - DISCOUNTS[memory], 1 / (n + 1))
    if positive:
        means = np.maximum(means, 0.3 * level[[*memory, -2]])
    return _family(
        "trend",
        np.ones(len(means)),
        means,
        np.append(np.minimum(2 * forgetting, 1), 1),
        np.append(forgetting**2, 1 / (n + 1)),
    )


def periodic(y: Array, steps: int, period: int, positive: bool) -> Experts:
    """Periodic autoregression: how much of the last surprise carries over is learned for each season.

    A value after a weekend or an overhaul may owe nothing to the one before it, while the others do.
    """
    n, memory = len(y), DISCOUNTS[:3]
    level = _held(levels(y, np.ones(n), memory, Borrowed()), steps)
    surprises = (y - level[:, :n]) * (np.arange(n) > 0)
    before = np.column_stack([np.zeros(len(memory)), surprises])  # column t: the surprise before value t
    places, slopes = np.arange(n + steps), np.zeros_like(level)
    for season in range(period):
        share = POOLING + (places[:n] % period == season)
        products, squares = (
            discounted_sums(share * other * before[:, :n], 1.0) for other in (surprises, before[:, :n])
        )
        own = places[season::period]
        slopes[:, own] = np.clip(products / np.where(squares > 0, squares, np.inf), 0, 1)[:, np.minimum(own, n)]
    carried = np.column_stack([slopes[:, :n] * before[:, :n], np.cumprod(slopes[:, n:], axis=1) * before[:, n:]])
    means = np.maximum(level + carried, 0.3 * level) if positive else level + carried
    return _family("autoregression", np.ones(len(memory)), means, slopes[:, n:].mean(axis=1) ** 1.5)
