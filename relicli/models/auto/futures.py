"""Simulates a mixture's futures. Each follows one expert, whose level moves with the values drawn so far."""

from dataclasses import dataclass

import numpy as np

from relicli.models.auto.experts import Response
from relicli.models.auto.noise import TINY, Gamma, Noise
from relicli.support.arrays import Array

MOST_DRAWS, FEWEST_DRAWS = 20_000, 1000
MOST_CELLS = 2_000_000  # draws times steps
DRAWS_BEYOND = 4000  # a draw beyond a time survived inverts a distribution, which is slow
LEAST_CHANCE = 1e-200
WANDERING = 0.3  # far ahead, the variance that a positive level's logarithm gains as the distance grows e-fold
MOST_STRETCH = 0.25  # beyond it, the rule for a noisy mean's reciprocal no longer holds
DOUBT_FADING = 0.6  # how much of the doubt about the present mean is left after a step


@dataclass(frozen=True)
class Futures:
    noise: Noise
    weights: Array  # (experts, shapes)
    means: Array  # (experts, steps)
    responses: Array  # a Response for each expert
    seen: float  # values behind the means

    def draw(self, survived: float = 0.0, hedged: bool = True) -> Array:
        """(draws, steps). The generator has a fixed seed: this is integration, not a random result.

        The futures average to the experts' means, but for `hedged` gaps, which are a little longer. These allow for
        doubt about the present mean, and keep their rate in place of their mean, so as not to overfill a window.
        """
        noise, steps, rng = self.noise, self.means.shape[1], np.random.default_rng(0)
        stretch, doubts = np.ones_like(self.weights), np.ones((len(noise.priors), 1))
        keeps_rate = False
        if hedged and isinstance(noise, Gamma):
            stretch, doubts, keeps_rate = self._stretch(noise), noise.doubts(), True
        chances = self._outlasting((self.means[:, :1] * stretch)[:, :, None] * doubts, survived)
        draws = max(FEWEST_DRAWS, min(DRAWS_BEYOND if survived else MOST_DRAWS, MOST_CELLS // steps))
        expert, shape, case = _stratified(self.weights[:, :, None] * chances, draws)
        stretch, doubt, paths = stretch[expert, shape], doubts[shape, case], np.empty((steps, draws))
        responses = self.responses[expert]
        state = _Factor(responses, self.seen, keeps_rate) if noise.beliefs.positive else _Offset(responses, self.seen)
        for step in range(steps):
            planned = self.means[expert, step] * stretch
            means = state.moved(planned)
            if step == 0 and survived and isinstance(noise, Gamma):
                beyond = noise.draw_beyond(means * doubt, shape, self.seen, chances[expert, shape, case], rng)
                paths[step] = np.maximum(beyond, survived)
            else:
                paths[step] = noise.draw(means * doubt, shape, self.seen, rng)
            state.learn(paths[step] / doubt, planned, noise.relative_variance(means, shape))
            doubt = 1 + DOUBT_FADING * (doubt - 1)
        return noise.with_ties(paths.T, survived) if isinstance(noise, Gamma) else paths.T

    def _stretch(self, noise: Gamma) -> Array:
        """(experts, shapes). One over a noisy mean gap overstates the rate, by that mean's relative variance."""
        gains = np.maximum(Response(*self.responses.T).level_gain, 1 / (self.seen + 1))
        variances = np.outer(gains / 2, noise.relative_variance(self.means, np.arange(len(noise.priors))))
        return 1 + np.minimum(variances, MOST_STRETCH)

    def _outlasting(self, means: Array, survived: float) -> Array:
        """The chance that the next gap is longer than the time survived, for means by (expert, shape, case)."""
        if survived and isinstance(self.noise, Gamma):
            return np.maximum(self.noise.outlasting(means, self.seen, survived), LEAST_CHANCE)
        return np.ones_like(means)


def _stratified(weights: Array, draws: int) -> tuple[Array, ...]:
    """Indices into `weights`, each as often as its weight says."""
    edges = np.cumsum(weights)
    return np.unravel_index(np.searchsorted(edges, (np.arange(draws) + 0.5) / draws * edges[-1]), weights.shape)


class _Offset:
    """What each future adds to its expert's means, after the surprises so far."""

    start = 0.0

    def __init__(self, responses: Array, seen: float) -> None:
        self.level_gain, self.slope_gain, self.burst_gain, self.burst_share = responses.T.copy()
        self.level, self.burst = np.full((2, len(responses)), self.start)
        self.slope = np.zeros(len(responses))
        self.seen, self.steps = seen, 0

    def _blend(self) -> Array:
        return self.level + self.burst_share * (self.burst - self.level)

    def _next_gain(self) -> Array:
        """Even a level that forgets nothing moves, as a mean of one more value does."""
        self.steps += 1
        return np.maximum(self.level_gain, 1 / (self.seen + self.steps))

    def moved(self, planned: Array) -> Array:
        return planned + self._blend()

    def learn(self, values: Array, planned: Array, relative_variance: Array | float) -> None:
        offsets = values - planned
        surprises = offsets - self._blend()
        self.slope += self.slope_gain * surprises
        self.level += self._next_gain() * surprises + self.slope
        self.burst += self.burst_gain * (offsets - self.burst)


class _Factor(_Offset):
    """The same for positive values, as a factor.

    At a constant gain, the factor would be a product of independent terms of mean 1, which tends to 0 in almost every
    future: gaps and counts would die out, and far bounds freeze. So the gain falls with the distance, just so fast
    that the variance of the factor's logarithm keeps growing as the logarithm of the distance.
    """

    start = 1.0

    def __init__(self, responses: Array, seen: float, keeps_rate: bool) -> None:
        super().__init__(responses, seen)
        self.keeps_rate = keeps_rate

    def moved(self, planned: Array) -> Array:
        return np.maximum(planned * self._blend(), TINY)

    def learn(self, values: Array, planned: Array, relative_variance: Array | float) -> None:
        factors, gain = values / planned, self._next_gain()
        gain /= np.sqrt(1 + gain**2 * relative_variance * self.steps / WANDERING)
        self.level *= 1 + gain * (factors / np.maximum(self._blend(), TINY) - 1)
        self.burst += self.burst_gain * (factors - self.burst)
        if self.keeps_rate:  # a step of that variance would raise the mean of 1 / level by as much
            self.level *= 1 + gain**2 * relative_variance
