"""The failure rate that all units share, and how far it may move.

The logarithm of the rate is the sum of four terms: a random walk, a transient term that fades, a linear trend, and an
ageing term, which is beta - 1 times the logarithm of the record's age, as in the power law. The counts in equal bins
vary around that rate, with or without overdispersion. Each combination of the variances below is a dynamic generalised
linear model (West, Harrison and Migon 1985). All are filtered at once, and averaged by their posterior probabilities.

Time is in spans of the record, so the same constants serve a week of data and a century.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from relicli.statistics.counts import log_negative_binomial
from relicli.support.arrays import Array

# Each dictionary maps a candidate value to its prior weight.
WALK_VARIANCES = {0.0: 1.0, 0.03: 1.0, 0.15: 0.5, 0.6: 0.1, 2.5: 0.01}  # gained over one span
TRANSIENT_VARIANCES = {0.0: 2.0, 0.02: 0.5, 0.1: 0.05, 0.4: 0.005}
# The prior variances of (beta - 1, the linear trend's slope). No model has both, since they are nearly collinear.
TREND_VARIANCES = {(0.0, 0.0): 1.0, (1.0, 0.0): 0.7, (0.0, 1.0): 0.1}
# (batch, shock): a bin's count has the variance (1 + batch) mean + shock mean^2.
OVERDISPERSIONS = {(0.0, 0.0): 4.0}
OVERDISPERSIONS |= {(batch, 0.0): 0.5 for batch in (0.5, 1.5, 4.0, 10.0, 30.0)}
OVERDISPERSIONS |= {(0.0, shock): 0.5 for shock in (0.01, 0.03, 0.1, 0.3, 1.0)}
TRANSIENT_LIFE = 0.04  # the time in which the transient term fades to 1/e
FIRST_VARIANCE = 2.0  # of the random walk's start, around the mean rate of the record
FAILURES_IF_NONE = 0.5  # Jeffreys's estimate for a record without any

_CHOICES = (WALK_VARIANCES, TRANSIENT_VARIANCES, TREND_VARIANCES, OVERDISPERSIONS)
_MODELS = np.array([(walk, transient, *trend, *noise) for walk, transient, trend, noise in product(*_CHOICES)])
# Each of these has an item for each model.
WALK, TRANSIENT, AGEING, SLOPE, BATCH, SHOCK = _MODELS.T
PRIORS = np.array(list(product(*(choice.values() for choice in _CHOICES)))).prod(axis=1)
HAS_TERM = {"ageing": AGEING > 0, "drift": WALK + TRANSIENT + SLOPE > 0, "overdispersion": BATCH + SHOCK > 0}


@dataclass(frozen=True)
class CommonRate:
    """Rates are for one unit of exposure. The variances are relative: squared coefficients of variation."""

    past: Array  # in each bin of the record, as forecast from the bins before it
    ahead: Array  # in each of as many bins ahead
    variance_in_bin: Array  # of the rate in each bin ahead
    variance_of_sum: Array  # of the sum of the rates up to each bin ahead
    batch: float  # the posterior average of the overdispersion; see OVERDISPERSIONS
    beta: float  # of the ageing term
    probabilities: dict[str, float]  # the posterior probability that the rate has each term


class _Filters:
    """The state is the walk, the transient term and the trend's coefficient. The last axis runs over the models."""

    def __init__(self, bins: int, rate: float) -> None:
        transient_kept = np.exp(-1 / bins / TRANSIENT_LIFE)
        self.kept = np.array([[1.0], [transient_kept], [1.0]])  # the share of each term that reaches the next bin
        self.innovation = _diagonal(WALK / bins, TRANSIENT * (1 - transient_kept**2), np.zeros(len(PRIORS)))
        self.state = np.zeros((3, len(PRIORS)))
        self.state[0] = np.log(rate)
        self.covariance = _diagonal(np.full(len(PRIORS), FIRST_VARIANCE), TRANSIENT, AGEING + SLOPE)

    def advance(self, age: float) -> tuple[Array, Array, Array]:
        """Move on to the bin at this age: its rate, and its log rate's variance and covariance with the state."""
        self.state = self.state * self.kept
        self.covariance = self.covariance * (self.kept * self.kept[:, None]) + self.innovation
        with_state = _in_log_rate(self.covariance, age)
        return np.exp(_in_log_rate(self.state, age)), _in_log_rate(with_state, age), with_state

    def observe(self, count: float, mean: Array, variance: Array, with_state: Array) -> Array:
        """Update the state by a bin's count, as for a gamma prior on its rate. Gives the count's log likelihood."""
        dispersion = 1 + BATCH + SHOCK * mean
        shape = 1 / variance + count / dispersion
        gain = with_state / variance
        self.state += gain * np.log(shape / (1 / variance + mean / dispersion))
        self.covariance -= gain * gain[:, None] * (variance - 1 / shape)
        return log_negative_binomial(count, mean, 1 / (variance + SHOCK + BATCH / mean))


def _diagonal(*variances: Array) -> Array:
    return np.eye(len(variances))[:, :, None] * np.array(variances)


def _in_log_rate(terms: Array, age: float) -> Array:
    """The sum of the three terms at that age. Both trends are centred on the record, and the linear one levels off."""
    walk, transient, coefficient = terms
    linear = age if age < 1 else 2 - np.exp(1 - age)
    return np.asarray(walk + transient + coefficient * np.where(HAS_TERM["ageing"], np.log(age) + 1, linear - 0.5))


def fit_common_rate(counts: Array, exposure: Array, ages: Array) -> CommonRate:
    """From the fleet's failures and exposure in equal bins. `ages` are the middles of these and as many bins ahead."""
    bins = len(counts)
    filters = _Filters(bins, max(counts.sum(), FAILURES_IF_NONE) / exposure.sum())
    log_likelihood = np.zeros(len(PRIORS))
    past = []
    for count, exposed, age in zip(counts, exposure, ages):
        rate, variance, with_state = filters.advance(age)
        past.append(rate)
        if exposed > 0:
            log_likelihood += filters.observe(count, rate * exposed, variance, with_state)
    weights = PRIORS * np.exp(log_likelihood - log_likelihood.max())
    weights /= weights.sum()

    rates, variance_in_bin, variance_of_sum = _forecast(filters, ages[bins:])
    return CommonRate(
        past=np.array(past) @ weights,
        ahead=rates @ weights,
        variance_in_bin=_variance_of_mixture(weights, rates, variance_in_bin),
        variance_of_sum=_variance_of_mixture(weights, rates.cumsum(axis=0), variance_of_sum),
        batch=float(np.expm1(weights @ np.log1p(BATCH))),
        beta=float(1 + weights @ (filters.state[2] * HAS_TERM["ageing"])),
        probabilities={term: float(weights @ has_it) for term, has_it in HAS_TERM.items()},
    )


def _forecast(filters: _Filters, ages: Array) -> tuple[Array, Array, Array]:
    """(bins, models): the rates ahead, their relative variances, and those of their running sums."""
    rates, variances, added_variance = np.zeros((3, len(ages), len(PRIORS)))
    with_sum = np.zeros_like(filters.state)  # the covariance of the state with the sum of the rates so far
    for ahead, age in enumerate(ages):
        rate, variance, with_state = filters.advance(age)
        with_sum *= filters.kept
        rates[ahead] = rate
        variances[ahead] = variance + SHOCK
        added_variance[ahead] = rate**2 * variances[ahead] + 2 * rate * _in_log_rate(with_sum, age)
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
