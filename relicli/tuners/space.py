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
    return Range(0, len(dimension.values) - 1, integer=True) if isinstance(dimension, Choice) else dimension


class Space:
    """`prior` holds the values that the model suggests; where it has none, the middle of the range is used."""

    def __init__(self, dimensions: Mapping[str, Dimension], prior: Mapping[str, Any] | None = None) -> None:
        self.dimensions = dict(dimensions)
        self.names = list(dimensions)
        self._ranges = ranges = [_as_range(dimension) for dimension in dimensions.values()]
        self._log = np.flatnonzero([r.log for r in ranges])
        self._integer = np.flatnonzero([r.integer for r in ranges])
        self._low = np.array([r.low for r in ranges], dtype=float)
        self._high = np.array([r.high for r in ranges], dtype=float)
        # Half a step beyond each end gives every integer an equal share of the cube.
        margin = np.array([0.5 * r.integer for r in ranges])
        self._start = self._low - margin
        end = self._high + margin
        self._start[self._log] = np.log(self._start[self._log])
        end[self._log] = np.log(end[self._log])
        self._width = end - self._start
        self.prior = self.encode(prior or {})

    def __len__(self) -> int:
        return len(self.names)

    def decode(self, points: Array) -> Array:
        """Rows of the unit cube as rows of values. A choice becomes its index."""
        rows = self._start + points * self._width
        if len(self._log):
            rows[:, self._log] = np.exp(rows[:, self._log])
        if len(self._integer):
            rows[:, self._integer] = np.rint(rows[:, self._integer])
        return np.minimum(np.maximum(rows, self._low, out=rows), self._high, out=rows)

    def values(self, row: Array) -> dict[str, Any]:
        """A decoded row by name."""
        return {name: self.value(name, number) for name, number in zip(self.names, row.tolist())}

    def value(self, name: str, number: float) -> Any:
        dimension = self.dimensions[name]
        if isinstance(dimension, Choice):
            return dimension.values[int(number)]
        return int(number) if dimension.integer else number

    def encode(self, values: Mapping[str, Any]) -> Array:
        """The point of the cube that is nearest to these values."""
        point = np.full(len(self), 0.5)
        for axis, (name, dimension) in enumerate(self.dimensions.items()):
            value = values.get(name)
            if isinstance(dimension, Choice):
                value = dimension.values.index(value) if value in dimension.values else None
            if value is not None:
                point[axis] = self._position(axis, value)
        return point

    def _position(self, axis: int, number: float) -> float:
        bounds = self._ranges[axis]
        if self._width[axis] == 0:
            return 0.5
        number = min(max(number, bounds.low), bounds.high)
        if bounds.log:
            number = math.log(number)
        position = (number - self._start[axis]) / self._width[axis]
        return min(max(position, 0.0), 1.0)

    def count(self, axis: int) -> int | None:
        """How many values an axis has, or None for a real one."""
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
        every_value = count >= bounds.high - bounds.low + 1
        spaced = np.geomspace if bounds.log and not every_value else np.linspace
        numbers = np.unique(np.rint(spaced(bounds.low, bounds.high, count)))
        return np.array([self._position(axis, number) for number in numbers])
