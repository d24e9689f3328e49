"""The Weibull distribution by maximum likelihood, for right-censored and interval-censored lives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from relicli.records.lives import Lives
from relicli.support.arrays import Array

LOWEST_BETA = 0.02  # beyond these two, the likelihood has no maximum that the data supports
HIGHEST_BETA = 200.0
LARGEST_ERROR = 100.0  # a fit is rejected if a standard error of its log-scale parameters exceeds this


class Bounded(NamedTuple):
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Weibull:
    """The cumulative hazard is exp(intercept + beta (log age - centre)).

    `centre` is the mean log age at failure, which makes the estimates of the intercept and beta nearly uncorrelated.
    """

    centre: float
    intercept: float
    beta: float
    covariance: Array  # of the intercept and the logarithm of beta

    def cumulative_hazard(self, ages: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(np.exp(self.intercept + self.beta * (np.log(ages) - self.centre)))

    def shape(self, level: float) -> Bounded:
        return self._bounded(np.log(self.beta), np.array([0.0, 1.0]), level)

    def life(self, share: float, level: float) -> Bounded:
        """The age by which that share of the parts has failed."""
        distance = (np.log(-np.log1p(-share)) - self.intercept) / self.beta
        return self._bounded(self.centre + distance, np.array([-1 / self.beta, -distance]), level)

    def scale(self, level: float) -> Bounded:
        """Eta, the characteristic life: the age by which 63.2% of the parts have failed."""
        return self.life(-np.expm1(-1), level)

    def _bounded(self, logarithm: float, gradient: Array, level: float) -> Bounded:
        """Two-sided Fisher-matrix bounds, on the log scale."""
        reach = ndtri(0.5 + level / 200) * np.sqrt(gradient @ self.covariance @ gradient)
        return Bounded(*np.exp(logarithm + np.array([0, -reach, reach])).tolist())


class _Likelihood:
    def __init__(self, lives: Lives) -> None:
        self.failures = float(lives.counts[lives.failed].sum())
        self.centre = float(np.average(np.log(lives.ages[lives.failed]), weights=lives.counts[lives.failed]))
        exact = lives.failed & ~lives.is_interval
        self.exact_failures = lives.counts[exact].sum()
        self.exact_logs = lives.counts[exact] @ (np.log(lives.ages[exact]) - self.centre)
        # Every part survived until it was last seen working.
        has_lived = lives.last_good > 0
        self.survived = np.log(lives.last_good[has_lived]) - self.centre
        self.survived_counts = lives.counts[has_lived]
        interval = lives.is_interval
        self.lower = np.log(np.maximum(lives.last_good[interval], 1e-300)) - self.centre
        self.upper = np.log(lives.ages[interval]) - self.centre
        self.interval_counts = lives.counts[interval]

    def loss(self, parameters: Array) -> tuple[float, Array]:
        """The negative log likelihood per failure, and its gradient in the intercept and the logarithm of beta."""
        intercept, log_beta = parameters
        beta = np.exp(log_beta)

        def hazard(log_ages: Array) -> Array:
            return np.asarray(np.exp(np.minimum(intercept + beta * log_ages, 300)))

        survived = self.survived_counts * hazard(self.survived)
        at_lower = hazard(self.lower)
        at_upper = hazard(self.upper)
        within = np.clip(at_upper - at_lower, 1e-300, 700)
        slopes = self.interval_counts / np.expm1(within)
        value = self.exact_failures * (intercept + log_beta) + beta * self.exact_logs - survived.sum()
        value += self.interval_counts @ np.log(-np.expm1(-within))
        by_intercept = self.exact_failures - survived.sum() + slopes @ within
        by_beta = self.exact_logs - survived @ self.survived + slopes @ (at_upper * self.upper - at_lower * self.lower)
        return -value / self.failures, -np.array([by_intercept, self.exact_failures + beta * by_beta]) / self.failures


def fit_weibull(lives: Lives) -> Weibull | None:
    """None where there is no estimate, as without a failure. A failure at age 0 has no likelihood, and is left out."""
    from scipy.optimize import minimize

    lives = lives.with_rows(lives.ages > 0)
    if not lives.failed.any():
        return None
    likelihood = _Likelihood(lives)
    exponential = np.log(likelihood.failures / (lives.counts @ lives.ages)) + likelihood.centre
    bounds = [(None, None), (np.log(LOWEST_BETA), np.log(HIGHEST_BETA))]
    options = {"ftol": 1e-15, "gtol": 1e-9}
    best = minimize(likelihood.loss, [exponential, 0.0], jac=True, bounds=bounds, options=options).x
    beta = float(np.exp(best[1]))
    step = 1e-5
    differences = [likelihood.loss(best + move)[1] - likelihood.loss(best - move)[1] for move in step * np.eye(2)]
    information = likelihood.failures * np.array(differences) / (2 * step)
    if not 1.01 * LOWEST_BETA < beta < 0.99 * HIGHEST_BETA or np.linalg.eigvalsh(information)[0] < LARGEST_ERROR**-2:
        return None
    return Weibull(likelihood.centre, float(best[0]), beta, np.linalg.inv(information))
