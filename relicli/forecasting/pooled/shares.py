"""How often each unit fails beside the others: a gamma frailty in which old failures fade.

A unit's rate is (k + its failures) / (k + those expected of a usual unit in its place), both weighted by age.
The weight k and the memory are averaged by how well each pair shared out the failures of the fleet's own past.
"""

from typing import NamedTuple

import numpy as np

from relicli.forecasting.numerics import log_negative_binomial, ratio
from relicli.support.arrays import Array

WEIGHTS = np.geomspace(0.05, 200, 14)  # k: how many of a unit's own failures the fleet is worth
WEIGHT_PRIOR = WEIGHTS**0.25  # without evidence, units are more likely alike
MEMORIES = np.array([np.inf, 1.0, 0.5, 0.25, 0.12])  # the age, in spans, at which a failure counts a quarter
BLOCK = 0.1  # of the span: how far ahead each trial shares out
CAUTION = 0.5  # the power of the likelihood in the average
ROUNDS = 4  # of telling the units' rates from the fleet's drift


class Frailties(NamedTuple):
    """With nothing forgotten."""

    rates: Array  # of each unit
    level: Array  # the rate of a usual unit in each bin
    weight: float


class Shares(NamedTuple):
    rates: Array  # of each unit, beside the others
    doubts: Array  # their squared coefficients of variation
    batch: float  # how much more than that explains a unit's count scatters, for each failure expected
    weight: float
    memory: float  # of the settings with the most say


def frailties(counts: Array, exposure: Array) -> Frailties:
    """Both arrays are (units, bins). A bad unit that joins must not be taken for a rise in all the others."""
    failures, rates, shapes = counts.sum(axis=1), np.ones(len(counts)), WEIGHTS[:, None]
    for _ in range(ROUNDS):
        level = ratio(counts.sum(axis=0), rates @ exposure)
        expected = np.maximum(exposure @ level, 1e-300)
        weight = float(WEIGHTS[log_negative_binomial(failures, expected, shapes).sum(axis=1).argmax()])
        rates = (weight + failures) / (weight + expected)
    return Frailties(rates, level, weight)


def unit_shares(counts: Array, expected: Array) -> Shares:
    """Both arrays are (units, bins). `expected` is for a usual unit with that exposure and those features."""
    bins = counts.shape[1]

    def known_at(origin: int) -> tuple[Array, Array]:
        """(weights, memories, units): the mean and the shape of each rate's gamma distribution."""
        ages = (origin - 0.5 - np.arange(origin)) / bins
        fading = 1 / (1 + ages / MEMORIES[:, None]) ** 2
        shapes = WEIGHTS[:, None, None] + fading @ counts[:, :origin].T
        return shapes / (WEIGHTS[:, None, None] + fading @ expected[:, :origin].T), shapes

    block = max(1, round(BLOCK * bins))
    scores, misses, unexplained = np.zeros((3, len(WEIGHTS), len(MEMORIES)))
    tried = 0.0
    for origin in range(bins - block, 0, -block):
        came, usual = (each[:, origin : origin + block].sum(axis=1) for each in (counts, expected))
        rates, shapes = known_at(origin)
        means = ratio(came.sum() * rates * usual, (rates @ usual)[:, :, None])
        scores += np.log(np.maximum(means[:, :, came > 0], 1e-300)) @ came[came > 0]
        squares = ((came - means) ** 2).sum(axis=2)
        misses += squares
        unexplained += squares - (means + means**2 / shapes).sum(axis=2)
        tried += came.sum()

    best = np.unravel_index(scores.argmax(), scores.shape)
    scatter = max(1.0, misses[best] / max(tried, 1))  # failures that come in bursts are less evidence
    # The trials cannot see how the failures of one block were spread, so the whole record has a say on the weight.
    lasting = log_negative_binomial(counts.sum(axis=1), np.maximum(expected.sum(axis=1), 1e-300), WEIGHTS[:, None])
    scores += lasting.sum(axis=1, keepdims=True)
    say = np.exp(CAUTION * (scores - scores.max()) / scatter) * WEIGHT_PRIOR[:, None]
    say /= say.sum()
    rates, shapes = known_at(bins)
    mean = np.tensordot(say, rates, 2)
    doubts = np.tensordot(say, rates**2 * (1 + 1 / shapes), 2) / mean**2 - 1
    batch = max(0.0, float((say * unexplained).sum()) / max(tried, 1))
    weight = float(np.exp(say.sum(axis=1) @ np.log(WEIGHTS)))
    return Shares(mean, doubts, batch, weight, float(MEMORIES[say.sum(axis=0).argmax()]))
