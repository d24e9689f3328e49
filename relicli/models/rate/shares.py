"""How often each unit fails compared with the others: a gamma frailty, in which old failures are discounted.

A unit's relative rate is (k + its failures) / (k + the failures expected of an average unit with its exposure), both
discounted by age. The result is averaged over a grid of the prior weight k and the memory of the discount. Each pair is
weighted by trials on the record: how well it predicted the split of a block's failures among the units. A span is the
length of the record.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relicli.statistics.counts import log_negative_binomial
from relicli.support.arrays import Array, divide_or_zero

PRIOR_WEIGHTS = np.geomspace(0.05, 200, 14)  # k: how many of a unit's own failures the fleet is worth
PRIOR_OF_WEIGHTS = PRIOR_WEIGHTS**0.25  # without evidence, units are more likely alike
MEMORIES = np.array([np.inf, 1.0, 0.5, 0.25, 0.12])  # the age, in spans, at which a failure counts a quarter
BLOCK = 0.1  # the length of the block that each trial predicts, in spans
TEMPERING = 0.5  # the likelihood is raised to this power, which flattens the weights of the average
BATCHES = np.append(0, np.geomspace(0.25, 64, 9))  # a unit's count has 1 + batch times the variance of Poisson's
TINY = 1e-12
ROUNDS = 4  # of estimating the units' rates and the fleet's rate in turn


class Frailties(NamedTuple):
    """The units' relative rates with no discounting of old failures."""

    rates: Array  # of each unit, relative to the others
    usual_rate: Array  # of a usual unit, in each bin
    prior_weight: float


class Shares(NamedTuple):
    rates: Array  # of each unit, relative to the others
    variances: Array  # their squared coefficients of variation
    batch: float  # the overdispersion of a unit's count, from BATCHES
    prior_weight: float  # the posterior average
    memory: float  # the most probable one


def likeliest_prior_weight(failures: Array, expected: Array) -> float:
    """The maximum likelihood shape of the gamma distribution of the units' rates, among PRIOR_WEIGHTS."""
    log_likelihood = log_negative_binomial(failures, np.maximum(expected, TINY), PRIOR_WEIGHTS[:, None]).sum(axis=1)
    return float(PRIOR_WEIGHTS[log_likelihood.argmax()])


def fit_frailties(counts: Array, exposure: Array) -> Frailties:
    """Estimates the units' rates and each bin's rate in turn. Both arrays are (units, bins).

    They are estimated together so that the entry of an unreliable unit is not mistaken for a rise in every unit's rate.
    """
    failures = counts.sum(axis=1)
    rates = np.ones(len(counts))
    for _ in range(ROUNDS):
        usual_rate = divide_or_zero(counts.sum(axis=0), rates @ exposure)
        expected = exposure @ usual_rate
        weight = likeliest_prior_weight(failures, expected)
        rates = (weight + failures) / (weight + expected)
    return Frailties(rates, usual_rate, weight)


class _Trial(NamedTuple):
    """One block's failures, and their split as predicted from earlier bins. The last axis runs over the units."""

    actual: Array
    means: Array
    shapes: Array


def _posterior_at(origin: int, counts: Array, expected: Array, weights: Array, memories: Array) -> tuple[Array, Array]:
    """(weights, memories, units): the mean and the shape of each rate's gamma distribution, before that bin."""
    ages = (origin - 0.5 - np.arange(origin)) / counts.shape[1]
    discounts = 1 / (1 + ages / memories[:, None]) ** 2
    shapes = weights[:, None, None] + discounts @ counts[:, :origin].T
    return shapes / (weights[:, None, None] + discounts @ expected[:, :origin].T), shapes


def _trials(counts: Array, expected: Array, weights: Array, memories: Array) -> Iterator[_Trial]:
    bins = counts.shape[1]
    block = max(1, round(BLOCK * bins))
    for origin in range(bins - block, 0, -block):
        actual = counts[:, origin : origin + block].sum(axis=1)
        if not actual.any():
            continue
        usual = expected[:, origin : origin + block].sum(axis=1)
        rates, shapes = _posterior_at(origin, counts, expected, weights, memories)
        means = actual.sum() * divide_or_zero(rates * usual, (rates @ usual)[:, :, None])
        yield _Trial(actual, np.maximum(means, TINY), shapes)


def _overdispersion(trials: Iterator[_Trial]) -> tuple[float, float]:
    """For trials of one weight and memory: the squared error per failure, and the likeliest of BATCHES."""
    squared_error = 0.0
    failures = 0.0
    log_likelihood = np.zeros(len(BATCHES))
    for actual, means, shapes in trials:
        squared_error += ((actual - means) ** 2).sum()
        failures += actual.sum()
        sizes = 1 / (1 / shapes + BATCHES[:, None] / means)
        log_likelihood += log_negative_binomial(actual, means, sizes)[0].sum(axis=1)
    return squared_error / max(failures, 1), float(BATCHES[log_likelihood.argmax()])


def fit_shares(counts: Array, expected: Array) -> Shares:
    """Both arrays are (units, bins). `expected` is for a usual unit with that exposure and those features."""
    # The trials never see the first block, so the totals of the whole record are evidence on the weight too.
    of_totals = log_negative_binomial(
        counts.sum(axis=1), np.maximum(expected.sum(axis=1), TINY), PRIOR_WEIGHTS[:, None]
    )
    log_likelihood = np.tile(of_totals.sum(axis=1, keepdims=True), len(MEMORIES))
    for actual, means, _ in _trials(counts, expected, PRIOR_WEIGHTS, MEMORIES):
        log_likelihood += np.log(means[:, :, actual > 0]) @ actual[actual > 0]
    row, column = np.unravel_index(log_likelihood.argmax(), log_likelihood.shape)
    dispersion, batch = _overdispersion(_trials(counts, expected, PRIOR_WEIGHTS[[row]], MEMORIES[[column]]))

    # Failures that come in clusters are less evidence.
    posterior = np.exp(TEMPERING * (log_likelihood - log_likelihood.max()) / max(dispersion, 1))
    posterior *= PRIOR_OF_WEIGHTS[:, None]
    posterior /= posterior.sum()
    rates, shapes = _posterior_at(counts.shape[1], counts, expected, PRIOR_WEIGHTS, MEMORIES)
    mean = np.tensordot(posterior, rates, 2)
    return Shares(
        rates=mean,
        variances=np.tensordot(posterior, rates**2 * (1 + 1 / shapes), 2) / mean**2 - 1,
        batch=batch,
        prior_weight=float(np.exp(posterior.sum(axis=1) @ np.log(PRIOR_WEIGHTS))),
        memory=float(MEMORIES[posterior.sum(axis=0).argmax()]),
    )
