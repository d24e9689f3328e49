"""Scores of a forecast of the failures in a window, beside a textbook model's. All intervals are 90%."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import xlogy

LEVEL = 90
TAIL = 0.5 - LEVEL / 200
QUANTILES = [TAIL, 1 - TAIL, LEVEL / 100]


class Answer(NamedTuple):
    expected: float
    lower: float
    upper: float
    spares: float


def answer_of(window: dict) -> Answer:
    return Answer(*(window[name] for name in Answer._fields))


def score(answer: Answer, actual: int, least_expected: float = 1e-6) -> dict[str, float]:
    """The Poisson deviance of the expected failures, and Winkler's score of the interval."""
    expected = max(answer.expected, least_expected)
    miss = max(answer.lower - actual, actual - answer.upper, 0)
    return {
        "deviance": 2 * (xlogy(actual, actual / expected) - (actual - expected)),
        "interval score": answer.upper - answer.lower + miss / TAIL,
        "inside": float(miss == 0),
        "spares enough": float(actual <= answer.spares),
    }


def by_set(scores: pd.DataFrame, textbook: pd.DataFrame) -> pd.DataFrame:
    """Both have a row for each case, indexed by its set. The two losses become ratios of the sets' means."""
    means = scores.groupby(level=0, sort=False).mean()
    losses = ["deviance", "interval score"]
    means[losses] /= textbook.groupby(level=0, sort=False).mean()[losses]
    return means


def overall(sets: pd.DataFrame) -> pd.Series:
    """Geometric means of the ratios, and plain means of the shares."""
    losses = ["deviance", "interval score"]
    return pd.concat([np.exp(np.log(sets[losses]).mean()), sets.drop(columns=losses).mean()])
