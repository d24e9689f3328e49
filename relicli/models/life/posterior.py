"""The posterior of a Weibull and of a lognormal life distribution, each on a grid.

Both have the same two parameters, and so the same prior: the logarithm of the cumulative hazard at a typical age, and
the slope of that logarithm against the logarithm of age there. For the Weibull, that slope is beta.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from relicli.models.life.grouping import grouped
from relicli.records.lives import Lives
from relicli.support.arrays import Array

SLOPE_MEDIAN = 1.3  # the prior of the slope is lognormal
SLOPE_DEVIATION = 0.8  # the standard deviation of the slope's logarithm
FAILURES_IF_NONE = 0.5  # Jeffreys's prior on the hazard; with any failure, the prior of its logarithm is flat
GRID_POINTS = 25
FIRST_BOX = ((-45.0, 3.0), (-3.0, 4.5))  # the log cumulative hazard, and the log slope
NEGLIGIBLE = 10.0  # the grid is narrowed to the points whose log density is within this of the maximum
MOST_ZOOMS = 12
AGE_GROUPS = 100
INTERVAL_GROUPS = 30

# (log cumulative hazard at the typical age, slope there, log of age over the typical age) -> the cumulative hazard at
# that age, and the logarithm of its derivative in the logarithm of age.
Family = Callable[[Array, Array, Array], tuple[Array, Array]]


def weibull(log_hazard: Array, slope: Array, log_age: Array) -> tuple[Array, Array]:
    exponent = np.minimum(log_hazard + slope * log_age, 300)
    return np.exp(exponent), exponent + np.log(slope)


def lognormal(log_hazard: Array, slope: Array, log_age: Array) -> tuple[Array, Array]:
    def log_normal_hazard(z: Array, log_survival: Array) -> Array:
        return np.asarray(-(z**2) / 2 - np.log(2 * np.pi) / 2 - log_survival)

    typical_z = -ndtri_exp(-np.exp(log_hazard))
    log_precision = np.log(slope) + log_hazard - log_normal_hazard(typical_z, -np.exp(log_hazard))  # of 1 / sigma
    z = typical_z + np.exp(log_precision) * log_age
    log_survival = log_ndtr(-z)
    return -log_survival, log_precision + log_normal_hazard(z, log_survival)


@dataclass(frozen=True)
class Distributions:
    """Many life distributions of one family."""

    family: Family
    typical_age: float
    log_hazard: Array
    slope: Array

    def at(self, ages: Array) -> tuple[Array, Array]:
        """Two arrays (distributions, ages): the cumulative hazard, and the log of its derivative in log age."""
        log_ages = np.log(np.maximum(ages / self.typical_age, 1e-300))
        return self.family(self.log_hazard[:, None], self.slope[:, None], log_ages)

    def hazard_between(self, lower: Array, upper: Array) -> Array:
        return np.maximum(self.at(upper)[0] - self.at(lower)[0], 0)


@dataclass(frozen=True)
class Posterior:
    grid: Distributions
    weights: Array
    log_evidence: float  # the log marginal likelihood, up to a constant that both families share

    def draw(self, number: int) -> Distributions:
        """Equally likely distributions, by systematic sampling."""
        chosen = np.searchsorted(np.cumsum(self.weights), (np.arange(number) + 0.5) / max(number, 1))
        grid = self.grid
        return Distributions(grid.family, grid.typical_age, grid.log_hazard[chosen], grid.slope[chosen])


class LifeLikelihood:
    """The likelihood of exact, right-censored and interval-censored lives. All ages must be above 0."""

    def __init__(self, lives: Lives) -> None:
        exact = lives.failed & ~lives.is_interval
        interval = lives.is_interval
        self.survived = grouped(lives.counts, lives.last_good, most=AGE_GROUPS)
        self.exact = grouped(lives.counts[exact], lives.ages[exact], most=AGE_GROUPS)
        lower = lives.last_good[interval]
        widths = lives.ages[interval] - lower
        self.intervals = grouped(lives.counts[interval], lower, widths, most=INTERVAL_GROUPS)
        self.has_failures = bool(lives.failed.any())
        weights = lives.counts * (lives.failed if self.has_failures else lives.ages)
        self.typical_age = float(np.exp(np.average(np.log(lives.ages), weights=weights)))

    def log_posterior(self, grid: Distributions) -> Array:
        """Up to a constant that both families share."""
        counts, ages = self.survived
        total = -grid.at(ages)[0] @ counts
        counts, ages = self.exact
        total += grid.at(ages)[1] @ counts
        counts, lower, widths = self.intervals
        total += np.log(-np.expm1(-np.maximum(grid.hazard_between(lower, lower + widths), 1e-300))) @ counts
        total -= (np.log(grid.slope / SLOPE_MEDIAN) / SLOPE_DEVIATION) ** 2 / 2
        return np.asarray(total if self.has_failures else total + FAILURES_IF_NONE * grid.log_hazard)


def fit_posterior(likelihood: LifeLikelihood, family: Family) -> Posterior:
    """The grid is narrowed until the posterior fills it, so it serves one failure as well as a million."""
    box = np.array(FIRST_BOX)
    for _ in range(MOST_ZOOMS):
        axes = np.linspace(box[:, 0], box[:, 1], GRID_POINTS).T
        points = np.array([each.ravel() for each in np.meshgrid(*axes)])
        grid = Distributions(family, likelihood.typical_age, points[0], np.exp(points[1]))
        log_density = likelihood.log_posterior(grid)
        steps = axes[:, 1] - axes[:, 0]
        kept = points[:, log_density > log_density.max() - NEGLIGIBLE]
        # Between coarse points, a narrow ridge may lie some steps away from the best of them.
        narrower = np.column_stack([kept.min(axis=1) - 3 * steps, kept.max(axis=1) + 3 * steps])
        narrower = np.clip(narrower, *np.array(FIRST_BOX).T[:, :, None])
        if (np.ptp(narrower, axis=1) > 0.7 * np.ptp(box, axis=1)).all():
            break
        box = narrower
    log_sum = float(logsumexp(log_density))
    return Posterior(grid, np.exp(log_density - log_sum), log_sum + float(np.log(steps).sum()))
