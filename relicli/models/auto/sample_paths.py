"""Simulates sample paths of a mixture, for its prediction intervals.

Each path follows one expert and one shape of the noise, chosen by their posterior weights. Each value drawn updates
that expert's state, as an observed value would, so the paths spread out with the horizon.
"""

from dataclasses import dataclass

import numpy as np

from relicli.models.auto.experts import Gains
from relicli.models.auto.noise import TINY, Gamma, Noise
from relicli.support.arrays import Array

MOST_DRAWS = 20_000
FEWEST_DRAWS = 1000
MOST_CELLS = 2_000_000  # draws times steps
MOST_CONDITIONAL_DRAWS = 4000  # a draw given the time survived inverts a distribution function, which is slow
LEAST_PROBABILITY = 1e-200
LOG_LEVEL_VARIANCE = 0.3  # far ahead, the variance of a positive level's logarithm grows as this times log(steps)
MOST_BIAS_CORRECTION = 0.25  # the second-order approximation of E[1 / mean] fails at larger relative variances
MEAN_ERROR_DECAY = 0.6  # the share of the error in the present mean that is left after a step


@dataclass(frozen=True)
class PathSimulator:
    noise: Noise
    weights: Array  # (experts, shapes)
    means: Array  # (experts, steps)
    gains: Array  # a row of Gains for each expert
    sample_size: float  # how many values the means were estimated from

    def draw(self, survived: float = 0.0, uncertain_mean: bool = True) -> Array:
        """(draws, steps). The generator has a fixed seed, since this is numerical integration.

        The paths average to the experts' means, except for gaps with `uncertain_mean`. Those add uncertainty about
        the present mean gap, and are lengthened a little so that the expected failure rate, 1 / mean gap, is the
        expert's. Without that, they would put too many failures into a forecast window.
        """
        noise = self.noise
        steps = self.means.shape[1]
        rng = np.random.default_rng(0)

        corrections = np.ones_like(self.weights)
        mean_errors = np.ones((len(noise.priors), 1))  # (shapes, cases): factors by which the mean may be wrong
        keeps_rate = False
        if uncertain_mean and isinstance(noise, Gamma):
            corrections = self._bias_corrections(noise)
            mean_errors = noise.mean_errors()
            keeps_rate = True

        # Give each path an expert, a shape and an error of the mean, by their posterior given the time survived.
        first_means = (self.means[:, :1] * corrections)[:, :, None] * mean_errors
        survival = self._survival(first_means, survived)
        most_draws = MOST_CONDITIONAL_DRAWS if survived else MOST_DRAWS
        draws = max(FEWEST_DRAWS, min(most_draws, MOST_CELLS // steps))
        expert, shape, case = _stratified(self.weights[:, :, None] * survival, draws)
        correction = corrections[expert, shape]
        mean_error = mean_errors[shape, case]

        state: _AdditiveState
        if noise.expert_priors.positive:
            state = _MultiplicativeState(self.gains[expert], self.sample_size, keeps_rate)
        else:
            state = _AdditiveState(self.gains[expert], self.sample_size)
        paths = np.empty((steps, draws))
        for step in range(steps):
            baseline = self.means[expert, step] * correction
            means = state.adjusted(baseline)
            if step == 0 and survived and isinstance(noise, Gamma):
                tail = survival[expert, shape, case]
                gaps = noise.draw_from_tail(means * mean_error, shape, self.sample_size, tail, rng)
                paths[step] = np.maximum(gaps, survived)
            else:
                paths[step] = noise.draw(means * mean_error, shape, self.sample_size, rng)
            state.update(paths[step] / mean_error, baseline, noise.relative_variance(means, shape))
            mean_error = 1 + MEAN_ERROR_DECAY * (mean_error - 1)
        return noise.with_ties(paths.T, survived) if isinstance(noise, Gamma) else paths.T

    def _bias_corrections(self, noise: Gamma) -> Array:
        """(experts, shapes): factors for the mean gap.

        The reciprocal of an estimated mean gap overstates the rate, by the relative variance of that estimate.
        For exponential smoothing with gain g, that is about g / 2 times the relative variance of one gap.
        """
        level_gains = np.maximum(Gains(*self.gains.T).level_gain, 1 / (self.sample_size + 1))
        shapes = np.arange(len(noise.priors))
        variances = np.outer(level_gains / 2, noise.relative_variance(self.means, shapes))
        return 1 + np.minimum(variances, MOST_BIAS_CORRECTION)

    def _survival(self, means: Array, survived: float) -> Array:
        """The probability that the next gap is longer than the time survived, for means by (expert, shape, case)."""
        if survived and isinstance(self.noise, Gamma):
            return np.maximum(self.noise.survival(means, self.sample_size, survived), LEAST_PROBABILITY)
        return np.ones_like(means)


def _stratified(weights: Array, draws: int) -> tuple[Array, ...]:
    """Systematic sampling: indices into `weights`, each as often as its weight implies."""
    cumulative = np.cumsum(weights)
    midpoints = (np.arange(draws) + 0.5) / draws * cumulative[-1]
    return np.unravel_index(np.searchsorted(cumulative, midpoints), weights.shape)


class _AdditiveState:
    """What each path adds to its expert's means (the baseline), after the errors drawn so far."""

    start = 0.0

    def __init__(self, gains: Array, sample_size: float) -> None:
        self.level_gain, self.slope_gain, self.transient_gain, self.transient_share = gains.T.copy()
        self.level = np.full(len(gains), self.start)
        self.transient = np.full(len(gains), self.start)
        self.slope = np.zeros(len(gains))
        self.sample_size = sample_size
        self.steps = 0

    def _adjustment(self) -> Array:
        return self.level + self.transient_share * (self.transient - self.level)

    def _next_gain(self) -> Array:
        """The level's gain is at least 1 / n, the gain of the plain mean of n values."""
        self.steps += 1
        return np.maximum(self.level_gain, 1 / (self.sample_size + self.steps))

    def adjusted(self, baseline: Array) -> Array:
        return baseline + self._adjustment()

    def update(self, values: Array, baseline: Array, relative_variance: Array | float) -> None:
        offsets = values - baseline
        errors = offsets - self._adjustment()
        self.slope += self.slope_gain * errors
        self.level += self._next_gain() * errors + self.slope
        self.transient += self.transient_gain * (offsets - self.transient)


class _MultiplicativeState(_AdditiveState):
    """For positive values: the factor by which each path multiplies its expert's means.

    At a constant gain, the factor would be a product of independent terms of mean 1, which tends to 0 on almost every
    path. Gaps and counts would die out, and the bounds far ahead would stop growing. So the gain falls with the
    horizon, at the rate that makes the variance of the factor's logarithm grow as the logarithm of the horizon.
    """

    start = 1.0

    def __init__(self, gains: Array, sample_size: float, keeps_rate: bool) -> None:
        super().__init__(gains, sample_size)
        self.keeps_rate = keeps_rate

    def adjusted(self, baseline: Array) -> Array:
        return np.maximum(baseline * self._adjustment(), TINY)

    def update(self, values: Array, baseline: Array, relative_variance: Array | float) -> None:
        factors = values / baseline
        gain = self._next_gain()
        gain /= np.sqrt(1 + gain**2 * relative_variance * self.steps / LOG_LEVEL_VARIANCE)
        relative_errors = factors / np.maximum(self._adjustment(), TINY) - 1
        self.level *= 1 + gain * relative_errors
        self.transient += self.transient_gain * (factors - self.transient)
        if self.keeps_rate:
            # The random step above raises the expected rate, E[1 / level], by its own variance. This cancels that.
            self.level *= 1 + gain**2 * relative_variance
