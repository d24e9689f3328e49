"""The stepwise search of Hyndman and Khandakar: move to the first neighbouring order with a lower AICc."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relicli.models.arima.estimation import Order, aicc, estimate, estimate_roughly
from relicli.support.arrays import Array
from relicli.support.errors import InputError

MOST_MODELS = 94  # as in R
STARTS = [(2, 2, 1, 1), (0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1)]  # p, q, P and Q
STEPS = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]  # in p and q, or in P and Q


class Choices(NamedTuple):
    """The values that each part of an Order may take. A part with one value is fixed."""

    p: list[int]
    q: list[int]
    seasonal_p: list[int]
    seasonal_q: list[int]
    constant: list[bool]

    def order(self, *parts: Any) -> Order | None:
        """The order with these parts, except where a part is fixed. None if another part is out of range."""
        ranges: list[Any] = list(self)
        order = Order._make(values[0] if len(values) == 1 else part for part, values in zip(parts, ranges))
        return order if all(part in values for part, values in zip(order, ranges)) else None

    @property
    def is_seasonal(self) -> bool:
        return max(self.seasonal_p + self.seasonal_q) > 0


def choose(changes: Array, choices: Choices, period: int) -> tuple[Order, Any]:
    """The best order found, and its fit."""
    # A seasonal search would take a minute if every candidate were fitted in full.
    fit = estimate_roughly if choices.is_seasonal else estimate
    scores: dict[Order, float] = {}
    fits: dict[Order, Any] = {}

    def improves(order: Order | None) -> bool:
        if order is None or order in scores or len(scores) >= MOST_MODELS:
            return False
        lowest = min(scores.values(), default=math.inf)
        try:
            fits[order] = fit(changes, order, period)
            scores[order] = aicc(fits[order], order)
        except (ValueError, IndexError, np.linalg.LinAlgError):
            scores[order] = math.inf
        return scores[order] < lowest

    for start in STARTS:
        improves(choices.order(*start, choices.constant[0]))
    improves(choices.order(0, 0, 0, 0, choices.constant[-1]))
    while True:
        best = min(scores, key=lambda order: (scores[order], order.coefficients))
        if not any(improves(choices.order(*parts)) for parts in _neighbours(best)):
            break
    if choices.is_seasonal:
        return best, estimate(changes, best, period)
    if best not in fits:
        raise InputError("no ARIMA model could be fitted to this series. Fix a small order, such as [0, 1, 0].")
    return best, fits[best]


def _neighbours(order: Order) -> Iterator[Order]:
    for ar, ma in STEPS:
        yield order._replace(seasonal_p=order.seasonal_p + ar, seasonal_q=order.seasonal_q + ma)
    for ar, ma in STEPS:
        yield order._replace(p=order.p + ar, q=order.q + ma)
    yield order._replace(constant=not order.constant)
