"""The distribution of the number of failures in a window. It uses scipy.special, as scipy.stats is slow to import."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betainc, gammaincc, gammainccinv, gammaln

from relicli.statistics.bisection import smallest_count
from relicli.support.arrays import Array

# The asymptotic moments of a count are poor if its variance is below NARROW_VARIANCE. They are then summed from the
# probabilities of SUMMED_TERMS values on either side of the intensity.
NARROW_VARIANCE = 4.0
SUMMED_TERMS = 16
RAREST_SURVIVAL = 1e-6  # the age of a running gap is capped where its survival probability falls to this


def log_negative_binomial(count: Array | float, mean: Array, size: Array) -> Array:
    """The log probability of `count`, for a variance of mean + mean^2 / size.

    The term -log(count!) is left out, since it cancels when models are compared on the same counts.
    """
    return gammaln(count + size) - gammaln(size) + count * np.log(mean / (mean + size)) - size * np.log1p(mean / size)


@dataclass(frozen=True)
class Wait:
    """The time to the first failure, in mean gaps."""

    mean: Array | float = 1.0
    variance: Array | float = 1.0

    @classmethod
    def after(cls, survived: Array, gap_variance: Array) -> Self:
        """The mean and variance of the residual life of a gamma gap of mean 1 that has lasted for `survived`."""
        shape = 1 / gap_variance
        survived = np.minimum(survived, gammainccinv(shape, RAREST_SURVIVAL) / shape)
        survival = gammaincc(shape, shape * survived)
        mean = gammaincc(shape + 1, shape * survived) / survival
        square = (1 + gap_variance) * gammaincc(shape + 2, shape * survived) / survival
        return cls(mean - survived, np.maximum(square - mean**2, 1e-3 * gap_variance))


@dataclass(frozen=True)
class RenewalCount:
    """The failures of a gamma renewal process whose rate is uncertain. All arrays broadcast.

    The time of each failure is taken as gamma, with the right mean and variance. With the default gaps, which are
    exponential, the count is exactly negative binomial.
    """

    intensity: Array  # the length of the window, in mean gaps
    size: Array  # the shape of the rate's gamma distribution: 1 over its squared coefficient of variation
    gap_variance: Array | float = 1.0  # the squared coefficient of variation of a gap
    first: Wait = Wait()

    def at_least(self, number: Array | float) -> Array:
        """P(count >= number). `number` must be at least 1."""
        mean = self.first.mean + (number - 1)
        variance = self.first.variance + (number - 1) * self.gap_variance
        scaled = self.intensity * mean / variance
        return np.asarray(betainc(mean**2 / variance, self.size, scaled / (scaled + self.size)))

    def quantile(self, probability: float) -> Array:
        # Cantelli's inequality gives an upper limit for the search.
        deviation = np.sqrt(self.intensity + self.intensity**2 / self.size)
        upper_limit = self.intensity + 2 + deviation / np.sqrt(1 - probability)
        return smallest_count(lambda count: self.at_least(count + 1) <= 1 - probability, upper_limit)

    def moments(self) -> tuple[Array, Array]:
        """The mean and the variance."""
        # These are the asymptotic moments for a long window. They are exact if the gaps are exponential.
        mean = self.intensity - self.first.mean + (1 + self.gap_variance) / 2
        variance = self.gap_variance * self.intensity + self.intensity**2 / self.size
        if np.all(self.gap_variance == 1) and np.all(self.first.variance == 1):
            return self.intensity, variance
        summed_mean, summed_variance = self._summed_moments()
        is_narrow = variance < NARROW_VARIANCE
        mean = np.where(is_narrow, summed_mean, np.maximum(mean, self.at_least(1)))
        return mean, np.where(is_narrow, summed_variance, variance)

    def _summed_moments(self) -> tuple[Array, Array]:
        """The mean and variance from sums of P(count >= n). Counts far below the intensity are taken as certain."""
        certain = np.maximum(np.floor(self.intensity) - SUMMED_TERMS, 0)
        excess = np.zeros(certain.shape)
        square = np.zeros(certain.shape)
        for more in range(1, 2 * SUMMED_TERMS + 1):
            probability = self.at_least(certain + more)
            excess += probability
            square += (2 * more - 1) * probability
            if probability.max() < 1e-9:
                break
        return certain + excess, np.maximum(square - excess**2, 0)
