"""Noise families: the distribution of a value around an expert's mean.

A family's parameters are not estimated. It has a short grid of them, each called a shape, and the mixture averages
over the shapes as it does over the experts.
"""

from abc import ABC, abstractmethod
from itertools import product
from typing import ClassVar

import numpy as np
from scipy.special import betaln, fdtrc, fdtri, gammaln

from relicli.models.auto.priors import COUNTS, GAPS, SIGNED, ExpertPriors
from relicli.support.arrays import Array, Rng

TINY = 1e-300


class Noise(ABC):
    """`shapes` are indices into `priors`, and `sample_size` is how many values a mean was estimated from."""

    name: ClassVar[str]
    expert_priors: ClassVar[ExpertPriors]
    priors: Array  # the prior weight of each shape

    @abstractmethod
    def floor(self, sample_size: Array) -> Array | float:
        """The lowest mean that an expert may forecast."""

    @abstractmethod
    def log_density(self, y: Array, means: Array, sample_size: Array) -> Array:
        """Of each value of y, in an array of (experts, shapes, values)."""

    @abstractmethod
    def draw(self, means: Array, shapes: Array, sample_size: float, rng: Rng) -> Array: ...

    def relative_variance(self, means: Array, shapes: Array) -> Array | float:
        """The squared coefficient of variation. Only the families for positive values have one."""
        return 0.0


class Gamma(Noise):
    """For gaps: a gamma distribution whose rate is itself uncertain, which is a scaled F.

    In the formulas, k is the gamma shape (1 is exponential) and a the tail index. F has 2k and 2a degrees of freedom.
    """

    name = "gamma"
    expert_priors = GAPS
    # shape -> prior weight. Real gaps tend to scatter more than an exponential does.
    SHAPES: ClassVar = {0.22: 0.3, 0.35: 1.2, 0.5: 3, 0.7: 3, 1: 2.4, 1.4: 0.5, 2: 0.2, 3.5: 0.12}
    # tail index -> prior weight. The lower the index, the more the rate varies from one gap to the next.
    TAILS: ClassVar = {2.5: 0.5, 5: 1, 50: 2}
    REGULAR_SHAPES = np.geomspace(7, 1e7, 15)  # for gaps that hardly vary
    REGULAR_TAIL = 5
    REGULAR_PRIOR = 0.1
    HEAVIEST_TAIL = 1.5  # at 1 there would be no mean
    # Uncertainty about the mean gap. Without it, 10% of real gaps exceeded the 95% bound, mostly in dispersed records.
    LOG_MEAN_DEVIATION = 0.6  # the standard deviation of the mean's logarithm
    DISPERSED_SHAPE = 0.7  # above this shape, that deviation falls as 1 / shape^2

    def __init__(self, y: Array) -> None:
        rows = [
            (shape, tail * max(1, shape), self.SHAPES[shape] * self.TAILS[tail])
            for shape, tail in product(self.SHAPES, self.TAILS)
        ]
        rows += [(shape, self.REGULAR_TAIL * shape, self.REGULAR_PRIOR) for shape in self.REGULAR_SHAPES]
        self.shape, self.tail, self.priors = np.array(rows).T
        # A gap of zero is one too short for the record's resolution.
        self._shortest = min(y[y > 0].min() / 2, y.mean() / 10) if y.any() else TINY
        self._has_ties = not y.all()

    def floor(self, sample_size: Array) -> float:
        return self._shortest

    def _tail_index(self, sample_size: Array | float) -> Array:
        """The tail index for each shape. With fewer gaps their mean is less certain, and the tail is heavier."""
        rate_variance = 1 / (self.tail - self.HEAVIEST_TAIL)
        estimation_variance = 1 / (self.shape * sample_size + 0.5)
        return self.HEAVIEST_TAIL + 1 / (rate_variance + estimation_variance)

    def log_density(self, y: Array, means: Array, sample_size: Array) -> Array:
        k = self.shape[:, None]
        a = self._tail_index(sample_size[:, None]).T
        y = np.maximum(y, self._shortest)
        ratio = (y / means)[:, None]
        factor = k / (a - 1)
        return k * (np.log(ratio) + np.log(factor)) - (k + a) * np.log1p(ratio * factor) - (betaln(k, a) + np.log(y))

    def draw(self, means: Array, shapes: Array, sample_size: float, rng: Rng) -> Array:
        k, a = self.shape[shapes], self._tail_index(sample_size)[shapes]
        return means * (a - 1) / k * rng.standard_gamma(k) / rng.standard_gamma(a)

    def with_ties(self, gaps: Array, survived: float) -> Array:
        """Simulated gaps, (draws, steps), as the record would show them.

        If the record has ties, a failure in the same clock tick as the one before gets a gap of zero. The time taken
        from that gap is added to the next, so that a path of very short gaps still advances.
        """
        if not self._has_ties:
            return gaps
        times = np.cumsum(gaps, axis=1)
        ticks = np.round(times / (2 * self._shortest))
        in_new_tick = np.diff(ticks, axis=1, prepend=0) > 0
        shown = np.maximum.accumulate(np.where(in_new_tick, times, survived), axis=1)
        return np.diff(shown, axis=1, prepend=0)

    def relative_variance(self, means: Array, shapes: Array) -> Array:
        return (1 / self.shape + 1 / self.tail)[shapes]

    def mean_errors(self) -> Array:
        """(shapes, cases): equally likely factors by which the present mean may be wrong."""
        three_point_normal = np.sqrt(1.5) * np.array([-1, 0, 1])
        deviations = self.LOG_MEAN_DEVIATION * np.minimum(self.DISPERSED_SHAPE / self.shape, 1) ** 2
        return np.exp(np.outer(deviations, three_point_normal))

    def survival(self, means: Array, sample_size: float, time: float) -> Array:
        """The probability of a gap longer than `time`. `means` is (experts, shapes, cases)."""
        k, a = self.shape[:, None], self._tail_index(sample_size)[:, None]
        return fdtrc(2 * k, 2 * a, time / means * a / (a - 1))

    def draw_from_tail(self, means: Array, shapes: Array, sample_size: float, probabilities: Array, rng: Rng) -> Array:
        """Draws from the upper tails that have these probabilities."""
        k, a = self.shape[shapes], self._tail_index(sample_size)[shapes]
        # 1 / F is F with its degrees of freedom swapped. Its lower tail is accurate at tiny probabilities.
        reciprocals = fdtri(2 * a, 2 * k, probabilities * (1 - rng.random(len(means))))
        return means * (a - 1) / a / reciprocals


class NegativeBinomial(Noise):
    """For counts, with variance mean + mean^2 / size."""

    name = "negative binomial"
    expert_priors = COUNTS
    SIZES = np.array([0.2, 0.35, 0.6, 1, 1.7, 3, 5, 10, 20, 50, 150, 1000, 1e5])
    UNSEEN_FAILURES = 0.3  # a record without any failure is treated as if it had this many
    LARGEST_RATE = 1e15  # NumPy draws from no Poisson distribution much above it

    def __init__(self) -> None:
        self.priors = np.ones(len(self.SIZES))

    def floor(self, sample_size: Array) -> Array:
        return self.UNSEEN_FAILURES / (sample_size + 1)

    def log_density(self, y: Array, means: Array, sample_size: Array) -> Array:
        size = self.SIZES[:, None]
        means = means[:, None]
        constant = gammaln(y + size) - gammaln(size) - gammaln(y + 1) - y * np.log(size)
        return constant + y * np.log(means) - (size + y) * np.log1p(means / size)

    def draw(self, means: Array, shapes: Array, sample_size: float, rng: Rng) -> Array:
        size = self.SIZES[shapes]
        rates = means * rng.standard_gamma(size) / size
        failures = (sample_size + 1) * means + 0.5  # those that the mean was estimated from, with Jeffreys' prior
        rates = rates * rng.standard_gamma(failures) / failures  # adds the error of that estimate
        return rng.poisson(np.minimum(rates, self.LARGEST_RATE)).astype(float)

    def relative_variance(self, means: Array, shapes: Array) -> Array:
        return 1 / means + 1 / self.SIZES[shapes]


class Student(Noise):
    """For any series. Its shapes are scales, in units of the root mean square difference of the series."""

    name = "Student's t"
    expert_priors = SIGNED
    DEGREES_OF_FREEDOM = 6.0
    SCALES = np.concatenate([np.geomspace(1e-5, 0.03, 10), np.geomspace(0.05, 3, 20)])

    def __init__(self, y: Array) -> None:
        typical_step = float(np.sqrt(np.mean(np.diff(y) ** 2))) if len(y) > 1 else 0.0
        rounding = 1e-12 * (1 + np.abs(y).max())
        self.scales = (typical_step or rounding) * self.SCALES
        self.priors = np.ones(len(self.scales))

    def floor(self, sample_size: Array) -> float:
        return -np.inf

    def log_density(self, y: Array, means: Array, sample_size: Array) -> Array:
        scales = self.scales[:, None]
        freedom = self.DEGREES_OF_FREEDOM
        constant = -np.log(scales * np.sqrt(freedom)) - betaln(0.5, freedom / 2)
        standardised = (y - means)[:, None] / scales
        return constant - (freedom + 1) / 2 * np.log1p(standardised**2 / freedom)

    def draw(self, means: Array, shapes: Array, sample_size: float, rng: Rng) -> Array:
        return means + self.scales[shapes] * rng.standard_t(self.DEGREES_OF_FREEDOM, len(means))
