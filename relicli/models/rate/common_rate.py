"""The failure rate that all units share, and how far it may move.

The logarithm of the rate is the sum of three terms: a random walk, a transient term that fades, and an ageing term,
which is beta - 1 times the logarithm of the record's age, as in the power law. The counts in equal bins vary around
that rate, with or without overdispersion. Each combination of the variances below is a dynamic generalised linear
model (West, Harrison and Migon 1985). All are filtered at once, and averaged by their posterior probabilities.

Time is in spans of the record, so the same constants serve a week of data and a century.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from relicli.statistics.counts import log_negative_binomial
from relicli.support.arrays import Array

# Each is a value with its prior weight.
WALK_VARIANCES = {0.0: 1.0, 0.03: 1.0, 0.15: 0.5, 0.6: 0.15, 2.5: 0.02}  # gained over one span
TRANSIENT_VARIANCES = {0.0: 2.0, 0.02: 0.5, 0.1: 0.15, 0.4: 0.05, 1.5: 0.01}
AGEING_VARIANCES = {0.0: 1.0, 1.0: 1.0}  # of beta - 1
# (batch, shock): a bin's count has the variance (1 + batch) mean + shock mean^2.
OVERDISPERSIONS = {(0.0, 0.0): 4.0}
OVERDISPERSIONS |= {(batch, 0.0): 0.5 for batch in (0.5, 1.5, 4.0, 10.0, 30.0)}
OVERDISPERSIONS |= {(0.0, shock): 0.5 for shock in (0.01, 0.03, 0.1, 0.3, 1.0)}
# A rate that drifts or clusters often looks like a trend by chance, so ageing is less likely beside these.
AGEING_BESIDE_NOISE = 0.3
TEMPERING = 0.75  # the power of the likelihood in the average, since no model here is exactly true
TRANSIENT_LIFE = 0.04  # the time in which the transient term fades to 1/e
FIRST_VARIANCE = 2.0  # of the random walk's start, around the mean rate of the record
FAILURES_IF_NONE = 0.5  # Jeffreys's estimate for a record without any

WALK_TERM, TRANSIENT_TERM, AGEING_TERM = range(3)  # their places in the state


@dataclass(frozen=True)
class CommonRate:
    """Rates are for one unit of exposure. The variances are relative: squared coefficients of variation."""

    past: Array  # in each bin of the record, as forecast from the bins before it
    ahead: Array  # in each of as many bins ahead
    variance_in_bin: Array  # of the rate in each bin ahead
    variance_of_sum: Array  # of the sum of the rates up to each bin ahead
    batch: float
    beta: float  # of the ageing term
    probabilities: dict[str, float]  # that the rate has each term


class _Filters:
    """The last axis of every array runs over the models."""

    def __init__(self, bins: int, rate: float) -> None:
        choices = (WALK_VARIANCES, TRANSIENT_VARIANCES, AGEING_VARIANCES, OVERDISPERSIONS)
        models = np.array([(*variances, *overdispersion) for *variances, overdispersion in product(*choices)])
        self.walk, self.transient, self.ageing, self.batch, self.shock = models.T
        self.has_term = {
            "ageing": self.ageing > 0,
            "drift": self.walk + self.transient > 0,
            "overdispersion": self.batch + self.shock > 0,
        }
        self.priors = np.array(list(product(*(choice.values() for choice in choices)))).prod(axis=1)
        is_noisy = self.has_term["drift"] | self.has_term["overdispersion"]
        self.priors[self.has_term["ageing"] & is_noisy] *= AGEING_BESIDE_NOISE

        transient_kept = np.exp(-1 / bins / TRANSIENT_LIFE)
        self.kept = np.array([1.0, transient_kept, 1.0])[:, None]  # the share of each term that reaches the next bin
        self.innovation = _diagonal(self.walk / bins, self.transient * (1 - transient_kept**2), 0 * self.ageing)
        self.state = np.zeros((3, len(models)))
        self.state[WALK_TERM] = np.log(rate)
        self.covariance = _diagonal(np.full(len(models), FIRST_VARIANCE), self.transient, self.ageing)

    def advance(self, age: float) -> tuple[Array, Array, Array]:
        """Move on to the bin at this age: its rate, and its log rate's variance and covariance with the state."""
        self.state = self.state * self.kept
        self.covariance = self.covariance * self.kept * self.kept[:, None] + self.innovation
        loading = _loading(age)
        with_state = np.tensordot(loading, self.covariance, 1)
        return np.exp(loading @ self.state), loading @ with_state, with_state

    def observe(self, count: float, mean: Array, variance: Array, with_state: Array) -> Array:
        """Update the state by a bin's count, as for a gamma prior on its rate. Gives the count's log likelihood."""
        dispersion = 1 + self.batch + self.shock * mean
        shape = 1 / variance + count / dispersion
        gain = with_state / variance
        self.state += gain * np.log(shape / (1 / variance + mean / dispersion))
        self.covariance -= gain * gain[:, None] * (variance - 1 / shape)
        return log_negative_binomial(count, mean, 1 / (variance + self.shock + self.batch / mean))


def _diagonal(*variances: Array) -> Array:
    return np.eye(len(variances))[:, :, None] * np.array(variances)


def _loading(age: float) -> Array:
    """Of each term on the log rate. Adding 1 centres the ageing term, as the mean of log(age) over a span is -1."""
    return np.array([1.0, 1.0, np.log(age) + 1])


def fit_common_rate(counts: Array, exposure: Array, ages: Array) -> CommonRate:
    """From the fleet's failures and exposure in equal bins. `ages` are the middles of these and as many bins ahead."""
    bins = len(counts)
    filters = _Filters(bins, max(counts.sum(), FAILURES_IF_NONE) / exposure.sum())
    log_likelihood = np.zeros(len(filters.priors))
    past = []
    for count, exposed, age in zip(counts, exposure, ages):
        rate, variance, with_state = filters.advance(age)
        past.append(rate)
        if exposed > 0:
            log_likelihood += filters.observe(count, rate * exposed, variance, with_state)
    weights = filters.priors * np.exp(TEMPERING * (log_likelihood - log_likelihood.max()))
    weights /= weights.sum()

    rates, variance_in_bin, variance_of_sum = _forecast(filters, ages[bins:])
    return CommonRate(
        past=np.array(past) @ weights,
        ahead=rates @ weights,
        variance_in_bin=_variance_of_mixture(weights, rates, variance_in_bin),
        variance_of_sum=_variance_of_mixture(weights, rates.cumsum(axis=0), variance_of_sum),
        batch=float(np.expm1(weights @ np.log1p(filters.batch))),
        beta=float(1 + weights @ filters.state[AGEING_TERM]),
        probabilities={term: float(weights @ has_it) for term, has_it in filters.has_term.items()},
    )


def _forecast(filters: _Filters, ages: Array) -> tuple[Array, Array, Array]:
    """(bins, models): the rates ahead, their relative variances, and those of their running sums."""
    rates, variances, added_variance = np.zeros((3, len(ages), len(filters.priors)))
    with_sum = np.zeros_like(filters.state)  # the covariance of the state with the sum of the rates so far
    for ahead, age in enumerate(ages):
        rate, variance, with_state = filters.advance(age)
        with_sum *= filters.kept
        rates[ahead] = rate
        variances[ahead] = variance + filters.shock
        added_variance[ahead] = rate**2 * variances[ahead] + 2 * rate * (_loading(age) @ with_sum)
        with_sum += rate * with_state
    return rates, variances, added_variance.cumsum(axis=0) / rates.cumsum(axis=0) ** 2


def _variance_of_mixture(weights: Array, means: Array, variances: Array) -> Array:
    """The relative variance over all models, for each bin.

    A few unlikely models far above the others inflate the exact variance, and a few far below inflate that of the
    logarithm. The two agree otherwise, so the smaller is taken.
    """
    exact = (means**2 * (1 + variances)) @ weights / (means @ weights) ** 2 - 1
    logs = np.log(means)
    of_logarithm = (np.log1p(variances) + (logs - (logs @ weights)[:, None]) ** 2) @ weights
    return np.asarray(np.minimum(exact, of_logarithm))
