"""Exhaustive search of a regular grid."""

import math

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Array, Rng
from relicli.support.errors import SettingError
from relicli.tuners.base import BATCH, Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Choice, Space

DEFAULT_POINTS = 15
DEFAULT_INTEGERS = 30


class Grid(Tuner):
    """Every combination of evenly spaced values. A budget makes the grid coarser."""

    random = False
    keeps = "every"

    points: int | None = Field(
        default=None, ge=2, description="Values a range; unset, 15, or each of up to 30 integers"
    )

    def size(self, space: Space) -> int:
        return math.prod(self._counts(space))

    def check(self, space: Space) -> None:
        if self.size(space) > limits.CANDIDATES:
            raise SettingError(
                "tuner.points",
                f"a grid may have {limits.CANDIDATES:,} points, but this one has {self.size(space):,}. "
                "Lower tuner.points or set tuner.budget.",
            )

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        axes = [space.ticks(axis, count) for axis, count in enumerate(self._counts(space))]
        points: Array = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(space))
        for start in range(0, len(points), BATCH):
            objective(points[start : start + BATCH])
        return "complete"

    def _counts(self, space: Space) -> list[int]:
        counts = []
        for axis, dimension in enumerate(space.dimensions.values()):
            count = space.count(axis)
            if count is None:
                count = self.points or DEFAULT_POINTS
            elif not isinstance(dimension, Choice):
                count = min(count, self.points or DEFAULT_INTEGERS)
            counts.append(min(count, self.budget or count))
        while self.budget and math.prod(counts) > self.budget:
            longest = counts.index(max(counts))
            counts[longest] -= max(1, counts[longest] // 100)
        return counts
