"""A search space: named dimensions, and the map between the unit cube and their values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relicli.support.arrays import Array


@dataclass(frozen=True)
class Range:
    """Numbers from `low` to `high`, both included."""

    low: float
    high: float
    log: bool = False
    integer: bool = False


@dataclass(frozen=True)
class Choice:
    """A list of values."""

    values: Sequence[Any]


Dimension = Range | Choice


def _as_range(dimension: Dimension) -> Range:
    """A choice is searched as the integer index of its values."""
    return Range(0, len(dimension.values) - 1, integer=True) if isinstance(dimension, Choice) else dimension


class Space:
    """Tuners search the unit cube, which has one axis for each dimension. This maps its points to parameter values.

    The argument `prior` holds the values that the model suggests, by name. The attribute `prior` is that suggestion as
    one point of the cube, not a distribution. It lies at 0.5 on each axis for which the model suggests nothing.
    """

    def __init__(self, dimensions: Mapping[str, Dimension], prior: Mapping[str, Any] | None = None) -> None:
        self.dimensions = dict(dimensions)
        self.names = list(dimensions)
        ranges = [_as_range(dimension) for dimension in dimensions.values()]
        self._ranges = ranges
        self._log_axes = np.flatnonzero([r.log for r in ranges])
        self._integer_axes = np.flatnonzero([r.integer for r in ranges])
        self._low = np.array([r.low for r in ranges], dtype=float)
        self._high = np.array([r.high for r in ranges], dtype=float)
        # A position p decodes to start + p * width, which is the value's logarithm on a logarithmic axis.
        # An integer axis is widened by 0.5 at each end. Otherwise rounding would give its two bounds half the
        # share of the cube that their neighbours get.
        margin = np.array([0.5 * r.integer for r in ranges])
        self._start = self._low - margin
        end = self._high + margin
        self._start[self._log_axes] = np.log(self._start[self._log_axes])
        end[self._log_axes] = np.log(end[self._log_axes])
        self._width = end - self._start
        self.prior = self.encode(prior or {})

    def __len__(self) -> int:
        return len(self.names)

    def decode(self, points: Array) -> Array:
        """Rows of the unit cube as rows of values. A choice becomes its index."""
        rows = self._start + points * self._width
        if len(self._log_axes):
            rows[:, self._log_axes] = np.exp(rows[:, self._log_axes])
        if len(self._integer_axes):
            rows[:, self._integer_axes] = np.rint(rows[:, self._integer_axes])
        # Clip in place: rounding can carry a value just past its bound.
        return np.minimum(np.maximum(rows, self._low, out=rows), self._high, out=rows)

    def values(self, row: Array) -> dict[str, Any]:
        """One row from `decode` as a mapping from each parameter's name to its value."""
        return {name: self.value(name, number) for name, number in zip(self.names, row.tolist())}

    def value(self, name: str, number: float) -> Any:
        """One number from `decode` as the parameter's value: an item of a choice, an int or a float."""
        dimension = self.dimensions[name]
        if isinstance(dimension, Choice):
            return dimension.values[int(number)]
        return int(number) if dimension.integer else number

    def encode(self, values: Mapping[str, Any]) -> Array:
        """The point of the cube that is nearest to these values. A missing value or an unknown choice gives 0.5."""
        point = np.full(len(self), 0.5)
        for axis, (name, dimension) in enumerate(self.dimensions.items()):
            value = values.get(name)
            if isinstance(dimension, Choice):
                value = dimension.values.index(value) if value in dimension.values else None
            if value is not None:
                point[axis] = self._position(axis, value)
        return point

    def _position(self, axis: int, number: float) -> float:
        """Where a number lies on an axis of the cube, from 0 to 1."""
        bounds = self._ranges[axis]
        if self._width[axis] == 0:
            return 0.5
        number = min(max(number, bounds.low), bounds.high)
        if bounds.log:
            number = math.log(number)
        position = (number - self._start[axis]) / self._width[axis]
        return min(max(position, 0.0), 1.0)

    def count(self, axis: int) -> int | None:
        """How many values an axis has, or None if it is continuous."""
        bounds = self._ranges[axis]
        if bounds.integer or bounds.low == bounds.high:
            return int(bounds.high - bounds.low) + 1
        return None

    def ticks(self, axis: int, count: int) -> Array:
        """Up to `count` evenly spaced positions on an axis, with both ends and no value twice."""
        bounds = self._ranges[axis]
        if count == 1:
            return np.array([0.5])
        if not bounds.integer:
            return np.linspace(0, 1, count)
        covers_every_integer = count >= bounds.high - bounds.low + 1
        # Geometric steps would skip some large integers, even where `count` is enough for all.
        spaced = np.geomspace if bounds.log and not covers_every_integer else np.linspace
        numbers = np.unique(np.rint(spaced(bounds.low, bounds.high, count)))
        return np.array([self._position(axis, number) for number in numbers])
