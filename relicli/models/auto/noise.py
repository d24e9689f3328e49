"""How values scatter around a mean. Each family is a short list of shapes, which are averaged over too."""

from itertools import product
from typing import ClassVar, Protocol

import numpy as np
from scipy.special import betaln, fdtrc, fdtri, gammaln

from relicli.support.arrays import Array, Rng


class Noise(Protocol):
    name: str
    positive: bool
    priors: Array

    def floor(self, seen: Array) -> Array | float:
        """The lowest mean that an expert may state after `seen` values."""

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        """(experts, shapes, values)"""

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array: ...


class Gaps:
    """A gamma distribution whose rate is itself uncertain: a scaled F. Shape 1 is the exponential."""

    name, positive = "gamma", True
    # shape -> prior weight. Real gaps tend to scatter more than an exponential does.
    _SHAPES: ClassVar = {0.35: 0.6, 0.5: 2, 0.7: 3, 1: 3, 1.4: 0.7, 2: 0.3, 3.5: 0.15}
    _TAILS: ClassVar = {2.5: 0.5, 5: 1, 50: 2}  # the lower, the more the rate varies from one gap to the next
    _REGULAR = np.geomspace(7, 1e7, 15)  # for gaps that hardly vary

    def __init__(self, y: Array) -> None:
        rows = [
            (k, tail * max(1, k), a * b) for (k, a), (tail, b) in product(self._SHAPES.items(), self._TAILS.items())
        ]
        self._shape, self._tail, self.priors = np.array([*rows, *((k, 5 * k, 0.1) for k in self._REGULAR)]).T
        # A gap of zero is one too short for the record's resolution.
        self._shortest = min(y[y > 0].min() / 2, y.mean() / 10) if y.any() else 1e-300
        self._has_ties = not y.all()

    def floor(self, seen: Array) -> float:
        return self._shortest

    def _freedom(self, shapes: Array | slice, seen: Array | float) -> Array:
        """The fewer gaps there are, the less is known of their mean, and the heavier the tail."""
        return 1.5 + 1 / (1 / (self._tail[shapes] - 1.5) + 1 / (self._shape[shapes] * seen + 0.5))

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        k, a = self._shape[:, None], self._freedom(slice(None), seen[:, None]).T
        y = np.maximum(y, self._shortest)
        ratio, factor = (y / means)[:, None], k / (a - 1)
        return k * (np.log(ratio) + np.log(factor)) - (k + a) * np.log1p(ratio * factor) - (betaln(k, a) + np.log(y))

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        k, a = self._shape[shapes], self._freedom(shapes, seen)
        gaps = means * (a - 1) / k * rng.standard_gamma(k) / rng.standard_gamma(a)
        return np.where(gaps < self._shortest, 0.0, gaps) if self._has_ties else gaps

    def outlasting(self, means: Array, seen: float, time: float) -> Array:
        """(experts, shapes): the chance of a gap longer than `time`."""
        a = self._freedom(slice(None), seen)
        return fdtrc(2 * self._shape, 2 * a, time / means[:, None] * a / (a - 1))

    def draw_beyond(self, means: Array, shapes: Array, seen: float, chances: Array, rng: Rng) -> Array:
        """From the upper tail that holds these chances."""
        k, a = self._shape[shapes], self._freedom(shapes, seen)
        return means * (a - 1) / a / fdtri(2 * a, 2 * k, chances * (1 - rng.random(len(means))))


class Counts:
    """Negative binomial, with variance mean + mean^2 / size."""

    name, positive = "negative binomial", True
    _SIZES = np.array([0.2, 0.35, 0.6, 1, 1.7, 3, 5, 10, 20, 50, 150, 1000, 1e5])

    def __init__(self, y: Array) -> None:
        self.priors = np.ones(len(self._SIZES))

    def floor(self, seen: Array) -> Array:
        return 0.3 / (seen + 1)

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        size, means = self._SIZES[:, None], means[:, None]
        constant = gammaln(y + size) - gammaln(size) - gammaln(y + 1) - y * np.log(size)
        return constant + y * np.log(means) - (size + y) * np.log1p(means / size)

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        size = self._SIZES[shapes]
        rates = means * rng.standard_gamma(size) / size
        known = (seen + 1) * means + 0.5  # failures behind the estimate of the mean
        return rng.poisson(np.minimum(rates * rng.standard_gamma(known) / known, 1e15)).astype(float)


class Symmetric:
    """Student's t, at scales from far below the series' steps to above them."""

    name, positive = "Student's t", False
    _FREEDOM = 6.0

    def __init__(self, y: Array) -> None:
        step = float(np.sqrt(np.mean(np.diff(y) ** 2))) if len(y) > 1 else 0.0
        self._scales = (step or 1e-12 * (1 + np.abs(y).max())) * np.concatenate(
            [np.geomspace(1e-5, 0.03, 10), np.geomspace(0.05, 3, 20)]
        )
        self.priors = np.ones(len(self._scales))

    def floor(self, seen: Array) -> float:
        return -np.inf

    def log_density(self, y: Array, means: Array, seen: Array) -> Array:
        scales, freedom = self._scales[:, None], self._FREEDOM
        constant = -np.log(scales * np.sqrt(freedom)) - betaln(0.5, freedom / 2)
        return constant - (freedom + 1) / 2 * np.log1p(((y - means)[:, None] / scales) ** 2 / freedom)

    def draw(self, means: Array, shapes: Array, seen: float, rng: Rng) -> Array:
        return means + self._scales[shapes] * rng.standard_t(self._FREEDOM, len(means))
