"""Equally likely posterior draws of the hazard, for the parts that are still running.

They come from three sources. The Weibull and the lognormal divide their draws in proportion to their marginal
likelihoods. The third source is a constant hazard, estimated at the ages that the survivors have recently passed; it
gets more draws where those two fit the failures at these ages badly. Each draw is then multiplied by a lognormal
factor, which allows for a future that differs from the past.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaincinv, ndtri

from relicli.models.life.grouping import grouped
from relicli.models.life.posterior import (
    AGE_GROUPS,
    FAILURES_IF_NONE,
    Distributions,
    LifeLikelihood,
    fit_posterior,
    lognormal,
    weibull,
)
from relicli.records.lives import Lives
from relicli.statistics.counts import log_negative_binomial
from relicli.support.arrays import Array

DRAWS = 1000
FACTOR_DEVIATION = 0.5  # the standard deviation of the factor's logarithm; the factor's mean is 1
RECENT_FROM = 2 / 3  # ages above this share of the survivors' mean age count as recent
# The share of the constant hazard lies between these, by the probability that the distributions do not fit.
LEAST_CONSTANT_SHARE = 0.1
MOST_CONSTANT_SHARE = 0.6
# The recent failures are negative binomial around the distributions' expectation, with one of these sizes.
SIZE_IF_FITTING = 50.0
SIZE_IF_NOT = 1.5


@dataclass(frozen=True)
class LifeFit:
    sources: list[Distributions]
    factors: Array  # one for each draw of all sources
    shares: dict[str, float]  # of the draws, by source

    def failure_probability(self, ages: Array, lengths: Array) -> Array:
        """(draws, ages): the probability that a survivor of each age fails within the matching item of `lengths`."""
        hazard = np.vstack([source.hazard_between(ages, ages + lengths) for source in self.sources])
        return np.asarray(-np.expm1(-self.factors[:, None] * hazard))


def fit_life(lives: Lives) -> LifeFit:
    """Some part must be older than 0. Parts that were dead on arrival are left out of the fit."""
    recent_from = RECENT_FROM * _mean_age_of_survivors(lives)
    lives = lives.with_rows(lives.ages > 0)
    likelihood = LifeLikelihood(lives)
    posteriors = [fit_posterior(likelihood, family) for family in (weibull, lognormal)]
    weibull_odds = posteriors[0].log_evidence - posteriors[1].log_evidence

    def draw_distributions(number: int) -> list[Distributions]:
        of_weibull = round(number * expit(weibull_odds))
        return [posteriors[0].draw(of_weibull), posteriors[1].draw(number - of_weibull)]

    failures, exposure, expected = _recent_experience(lives, recent_from, draw_distributions(100))
    constants = round(DRAWS * _constant_share(failures, expected)) if exposure > 0 else 0
    rates = gammaincinv(max(failures, FAILURES_IF_NONE), _evenly(constants)) / max(exposure, 1e-300)
    constant = Distributions(weibull, 1.0, np.log(rates), np.ones(constants))  # a Weibull with a beta of 1
    sources = [*draw_distributions(DRAWS - constants), constant]

    # Multiples of the golden ratio spread the factors evenly over each source's draws, with no random numbers.
    order = np.argsort(np.argsort(np.arange(DRAWS) * 0.6180339887 % 1))
    factors = np.exp(FACTOR_DEVIATION * ndtri(_evenly(DRAWS)))[order]
    names = ("Weibull", "lognormal", "constant hazard")
    shares = {name: len(source.slope) / DRAWS for name, source in zip(names, sources)}
    return LifeFit(sources, factors / factors.mean(), shares)


def _evenly(number: int) -> Array:
    return (np.arange(number) + 0.5) / max(number, 1)


def _mean_age_of_survivors(lives: Lives) -> float:
    weights = lives.counts * lives.running if lives.running.any() else lives.counts
    return float(np.average(lives.ages, weights=weights))


def _recent_experience(lives: Lives, age: float, fitted: list[Distributions]) -> tuple[float, float, float]:
    """Past that age: the failures, the time at risk, and the failures that the fitted distributions expect in it.

    A failure between two inspections is spread evenly over that interval.
    """
    widths = lives.ages - lives.last_good
    beyond = np.where(widths > 0, np.clip((lives.ages - age) / np.maximum(widths, 1e-300), 0, 1), lives.ages > age)
    failures = float(lives.counts @ (lives.failed * beyond))
    is_recent = beyond > 0
    exits = (np.maximum(lives.last_good, age) + lives.ages)[is_recent] / 2
    counts, exits = grouped((lives.counts * beyond)[is_recent], exits, most=AGE_GROUPS)
    hazards = np.vstack([source.hazard_between(np.full(len(exits), age), exits) for source in fitted])
    return failures, float(counts @ (exits - age)), float(np.median(hazards @ counts))


def _constant_share(failures: float, expected: float) -> float:
    sizes = np.array([SIZE_IF_FITTING, SIZE_IF_NOT])
    fitting, not_fitting = log_negative_binomial(failures, np.full(2, max(expected, 1e-9)), sizes)
    return float(LEAST_CONSTANT_SHARE + (MOST_CONSTANT_SHARE - LEAST_CONSTANT_SHARE) * expit(not_fitting - fitting))
