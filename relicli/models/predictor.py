"""What `reli forecast` asks of a fitted model, whichever model it is."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from relicli.support.arrays import Array


class Steps(NamedTuple):
    """(units, steps): the next values of each record, as the record itself holds them. NaN where there is none."""

    predicted: Array
    lower: Array
    upper: Array


class WindowCounts(NamedTuple):
    """How many failures a window holds. Each array has an item for each unit, or for each length of window."""

    expected: Array
    lower: Array
    upper: Array
    chance: Array  # of at least one failure, in percent
    spares: Array  # the smallest stock that covers the failures with a probability of `level` percent


def probabilities_for(level: float) -> tuple[float, float, float]:
    """The probabilities of the quantiles that give the lower bound, the upper bound and the spares."""
    return 0.5 - level / 200, 0.5 + level / 200, level / 100


def ordered_steps(predicted: Array, lower: Array, upper: Array) -> Steps:
    """The mean of a skewed distribution can lie outside a narrow interval, which is then stretched to hold it."""
    return Steps(predicted, np.minimum(lower, predicted), np.maximum(upper, predicted))


class Predictor(ABC):
    """A model fitted to the units of one file. A unit's `place` is its index, and `level` is in percent.

    `counted` has a truth value for each unit: whether it is at risk in the window.
    """

    @abstractmethod
    def next_values(self, horizon: int, level: float) -> Steps:
        """The next failures of each unit, or its next periods."""

    @abstractmethod
    def total(self, lengths: Array, counted: Array, level: float) -> WindowCounts:
        """The failures of the counted units together, in windows of these rising lengths that all begin now."""

    @abstractmethod
    def each_unit(self, length: float, counted: Array, level: float) -> WindowCounts:
        """The failures of each unit in one window. Those that are not counted have none."""

    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """The parameters of the whole fit, as opposed to one unit's."""

    def unit_parameters(self, place: int) -> dict[str, Any]:
        return self.parameters()

    def notes(self) -> list[str]:
        return []

    def refusals(self) -> dict[int, str]:
        """The units that could not be fitted, each with the reason."""
        return {}

    def missing_steps(self) -> dict[int, str]:
        """The fitted units for which `next_values` had no values, each with the reason. They still have a window."""
        return {}
