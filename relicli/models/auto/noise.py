"""How values scatter around a mean. Each family is a short list of shapes, which are averaged over too."""

from abc import ABC, abstractmethod
from itertools import product
from typing import ClassVar

import numpy as np
from scipy.special import betaln, fdtrc, fdtri, gammaln

from relicli.models.auto.beliefs import COUNTS, GAPS, SIGNED, Beliefs
from relicli.support.arrays import Array, Rng

TINY = 1e-300


class Noise(ABC):
    """`shapes` are indices into `priors`, and `seen` is how many values a mean rests on."""

    name: ClassVar[str]
    beliefs: ClassVar[Beliefs]
    priors: Array

    @abstractmethod
    def floor(self, seen: Array) -> Array | float:
        """The lowest mean that an expert may state."""

    @abstractmethod
    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        """(experts, shapes, values)"""

    @abstractmethod
    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array: ...

    def relative_variance(self, means: Array, shapes: Array) -> Array | float:
        """The variance over the squared mean. Only positive noise has one."""
        return 0.0


class Gamma(Noise):
    """For gaps: a gamma distribution whose rate is itself uncertain, which is a scaled F. Shape 1 is exponential."""

    name, beliefs = "gamma", GAPS
    # shape -> prior weight. Real gaps tend to scatter more than an exponential does.
    SHAPES: ClassVar = {0.22: 0.3, 0.35: 1.2, 0.5: 3, 0.7: 3, 1: 2.4, 1.4: 0.5, 2: 0.2, 3.5: 0.12}
    TAILS: ClassVar = {2.5: 0.5, 5: 1, 50: 2}  # the lower, the more the rate varies from one gap to the next
    REGULAR_SHAPES = np.geomspace(7, 1e7, 15)  # for gaps that hardly vary
    REGULAR_TAIL, REGULAR_PRIOR = 5, 0.1
    HEAVIEST_TAIL = 1.5  # at 1 there would be no mean
    # Without doubt, one real gap in ten outlasted the 95% bound, mostly in records that scatter widely.
    # DOUBT is the deviation of the mean's logarithm for shapes up to DOUBTED_SHAPE; it falls away above.
    DOUBT, DOUBTED_SHAPE = 0.6, 0.7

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

    def floor(self, seen: Array) -> float:
        return self._shortest

    def _freedom(self, seen: Array | float) -> Array:
        """For each shape. The fewer gaps there are, the less is known of their mean, and the heavier the tail."""
        return self.HEAVIEST_TAIL + 1 / (1 / (self.tail - self.HEAVIEST_TAIL) + 1 / (self.shape * seen + 0.5))

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        k, a = self.shape[:, None], self._freedom(seen[:, None]).T
        y = np.maximum(y, self._shortest)
        ratio, factor = (y / means)[:, None], k / (a - 1)
        return k * (np.log(ratio) + np.log(factor)) - (k + a) * np.log1p(ratio * factor) - (betaln(k, a) + np.log(y))

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        k, a = self.shape[shapes], self._freedom(seen)[shapes]
        return means * (a - 1) / k * rng.standard_gamma(k) / rng.standard_gamma(a)

    def with_ties(self, gaps: Array, survived: float) -> Array:
        """(draws, steps) as the record would show them: if it has ties, failures in one tick of its clock are one.

        Their time goes to the next gap, so that even a future of very short gaps moves on.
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

    def doubts(self) -> Array:
        """(shapes, cases): equally likely factors by which the present mean may be off."""
        three_point_normal = np.sqrt(1.5) * np.array([-1, 0, 1])
        deviations = self.DOUBT * np.minimum(self.DOUBTED_SHAPE / self.shape, 1) ** 2
        return np.exp(np.outer(deviations, three_point_normal))

    def outlasting(self, means: Array, seen: float, time: float) -> Array:
        """The chance of a gap longer than `time`. `means` is (experts, shapes, cases)."""
        k, a = self.shape[:, None], self._freedom(seen)[:, None]
        return fdtrc(2 * k, 2 * a, time / means * a / (a - 1))

    def draw_beyond(self, means: Array, shapes: Array, seen: float, chances: Array, rng: Rng) -> Array:
        """From the upper tail that holds these chances."""
        k, a = self.shape[shapes], self._freedom(seen)[shapes]
        return means * (a - 1) / a / fdtri(2 * a, 2 * k, chances * (1 - rng.random(len(means))))


class NegativeBinomial(Noise):
    """For counts, with variance mean + mean^2 / size."""

    name, beliefs = "negative binomial", COUNTS
    SIZES = np.array([0.2, 0.35, 0.6, 1, 1.7, 3, 5, 10, 20, 50, 150, 1000, 1e5])
    UNSEEN_FAILURES = 0.3  # what a record without any failure is taken to hold
    LARGEST_RATE = 1e15  # NumPy draws from no Poisson distribution much above it

    def __init__(self) -> None:
        self.priors = np.ones(len(self.SIZES))

    def floor(self, seen: Array) -> Array:
        return self.UNSEEN_FAILURES / (seen + 1)

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        size, means = self.SIZES[:, None], means[:, None]
        constant = gammaln(y + size) - gammaln(size) - gammaln(y + 1) - y * np.log(size)
        return constant + y * np.log(means) - (size + y) * np.log1p(means / size)

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        size = self.SIZES[shapes]
        rates = means * rng.standard_gamma(size) / size
        failures = (seen + 1) * means + 0.5  # behind the estimate of the mean, with Jeffreys' prior
        return rng.poisson(np.minimum(rates * rng.standard_gamma(failures) / failures, self.LARGEST_RATE)).astype(float)

    def relative_variance(self, means: Array, shapes: Array) -> Array:
        return 1 / means + 1 / self.SIZES[shapes]


class Student(Noise):
    """For any series, at scales from far below its steps to above them."""

    name, beliefs = "Student's t", SIGNED
    FREEDOM = 6.0
    SCALES = np.concatenate([np.geomspace(1e-5, 0.03, 10), np.geomspace(0.05, 3, 20)])  # in typical steps

    def __init__(self, y: Array) -> None:
        typical_step = float(np.sqrt(np.mean(np.diff(y) ** 2))) if len(y) > 1 else 0.0
        rounding = 1e-12 * (1 + np.abs(y).max())
        self.scales = (typical_step or rounding) * self.SCALES
        self.priors = np.ones(len(self.scales))

    def floor(self, seen: Array) -> float:
        return -np.inf

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        scales, freedom = self.scales[:, None], self.FREEDOM
        constant = -np.log(scales * np.sqrt(freedom)) - betaln(0.5, freedom / 2)
        return constant - (freedom + 1) / 2 * np.log1p(((y - means)[:, None] / scales) ** 2 / freedom)

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        return means + self.scales[shapes] * rng.standard_t(self.FREEDOM, len(means))
