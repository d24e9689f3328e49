"""How often each unit fails beside the others: a gamma frailty in which old failures fade.

A unit's rate is (k + its failures) / (k + those expected of a usual unit in its place), both weighted by age.
The weight k and the memory are averaged by how well each pair shared out the failures of the fleet's own past.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relicli.forecasting.numerics import log_negative_binomial, ratio
from relicli.support.arrays import Array

WEIGHTS = np.geomspace(0.05, 200, 14)  # k: how many of a unit's own failures the fleet is worth
WEIGHT_PRIOR = WEIGHTS**0.25  # without evidence, units are more likely alike
MEMORIES = np.array([np.inf, 1.0, 0.5, 0.25, 0.12])  # the age, in spans, at which a failure counts a quarter
BLOCK = 0.1  # of the span: how far ahead each trial shares out
CAUTION = 0.5  # the power of the likelihood in the average
BATCHES = np.append(0, np.geomspace(0.25, 64, 9))  # a unit's count scatters 1 + batch times as much as Poisson's
TINY = 1e-12
ROUNDS = 4  # of telling the units' rates from the fleet's drift


class Frailties(NamedTuple):
    """With nothing forgotten."""

    rates: Array  # of each unit
    level: Array  # the rate of a usual unit in each bin
    weight: float


class Shares(NamedTuple):
    rates: Array  # of each unit, beside the others
    doubts: Array  # their squared coefficients of variation
    batch: float
    weight: float  # the average
    memory: float  # the one with the most say


def frailties(counts: Array, exposure: Array) -> Frailties:
    """Both arrays are (units, bins). A bad unit that joins must not be taken for a rise in all the others."""
    failures, rates, shapes = counts.sum(axis=1), np.ones(len(counts)), WEIGHTS[:, None]
    for _ in range(ROUNDS):
        level = ratio(counts.sum(axis=0), rates @ exposure)
        expected = np.maximum(exposure @ level, TINY)
        weight = float(WEIGHTS[log_negative_binomial(failures, expected, shapes).sum(axis=1).argmax()])
        rates = (weight + failures) / (weight + expected)
    return Frailties(rates, level, weight)


class _Trial(NamedTuple):
    """One block of the past, shared out from what was known before it. The last axis is the units."""

    came: Array
    means: Array
    shapes: Array


def _known_at(origin: int, counts: Array, expected: Array, weights: Array, memories: Array) -> tuple[Array, Array]:
    """(weights, memories, units): the mean and the shape of each rate's gamma distribution."""
    ages = (origin - 0.5 - np.arange(origin)) / counts.shape[1]
    fading = 1 / (1 + ages / memories[:, None]) ** 2
    shapes = weights[:, None, None] + fading @ counts[:, :origin].T
    return shapes / (weights[:, None, None] + fading @ expected[:, :origin].T), shapes


def _trials(counts: Array, expected: Array, weights: Array, memories: Array) -> Iterator[_Trial]:
    bins = counts.shape[1]
    block = max(1, round(BLOCK * bins))
    for origin in range(bins - block, 0, -block):
        came, usual = (each[:, origin : origin + block].sum(axis=1) for each in (counts, expected))
        if not came.any():
            continue
        rates, shapes = _known_at(origin, counts, expected, weights, memories)
        yield _Trial(came, np.maximum(ratio(came.sum() * rates * usual, (rates @ usual)[:, :, None]), TINY), shapes)


def _scatter(trials: Iterator[_Trial]) -> tuple[float, float]:
    """Of one setting: the squared misses for each failure, and the likeliest batch."""
    misses, failures, scores = 0.0, 0.0, np.zeros(len(BATCHES))
    for came, means, shapes in trials:
        misses, failures = misses + ((came - means) ** 2).sum(), failures + came.sum()
        sizes = 1 / (1 / shapes + BATCHES[:, None] / means)
        scores += log_negative_binomial(came, means, sizes)[0].sum(axis=1)
    return misses / max(failures, 1), float(BATCHES[scores.argmax()])


def unit_shares(counts: Array, expected: Array) -> Shares:
    """Both arrays are (units, bins). `expected` is for a usual unit with that exposure and those features."""
    # A trial cannot see how the failures of its own block were spread, so the whole record has a say on the weight.
    lasting = log_negative_binomial(counts.sum(axis=1), np.maximum(expected.sum(axis=1), TINY), WEIGHTS[:, None])
    scores = np.tile(lasting.sum(axis=1, keepdims=True), len(MEMORIES))
    for came, means, _ in _trials(counts, expected, WEIGHTS, MEMORIES):
        scores += np.log(means[:, :, came > 0]) @ came[came > 0]
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    scatter, batch = _scatter(_trials(counts, expected, WEIGHTS[[row]], MEMORIES[[column]]))

    # Failures that come in bursts are less evidence.
    say = np.exp(CAUTION * (scores - scores.max()) / max(scatter, 1)) * WEIGHT_PRIOR[:, None]
    say /= say.sum()
    rates, shapes = _known_at(counts.shape[1], counts, expected, WEIGHTS, MEMORIES)
    mean = np.tensordot(say, rates, 2)
    doubts = np.tensordot(say, rates**2 * (1 + 1 / shapes), 2) / mean**2 - 1
    weight = float(np.exp(say.sum(axis=1) @ np.log(WEIGHTS)))
    return Shares(mean, doubts, batch, weight, float(MEMORIES[say.sum(axis=0).argmax()]))
