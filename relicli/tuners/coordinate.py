"""The one-parameter-at-a-time search that Pai, Hong and Lee compare their GA with."""

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Rng
from relicli.support.errors import SettingError, suggest
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space


class Coordinate(Tuner):
    """One parameter at a time, in the order of the space, with the others held."""

    random = False
    keeps = "every"

    points: int = Field(default=100, ge=2, le=limits.CANDIDATES, description="Values tried for each parameter")
    passes: int = Field(default=1, ge=1, description="Times through all the parameters")
    start: dict[str, float | str] | None = Field(
        default=None, description="Starting values by name; the analytic point for the rest"
    )

    def check(self, space: Space) -> None:
        for name, value in (self.start or {}).items():
            if name not in space.names:
                raise SettingError(
                    "tuner.start", f"tuner.start names '{name}', which is not searched. "
                    + suggest(name, space.names),
                )  # fmt: skip
            if isinstance(value, str) and value not in getattr(space.dimensions[name], "values", ()):
                raise SettingError("tuner.start", f"'{value}' is not a value of {name}. Give one in its space.")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        start = self.start or {}
        current = np.where([name in start for name in space.names], space.encode(start), space.prior)
        lowest = objective(current[None])[0]
        # A small budget is shared, so that the first parameter does not take it all.
        most = max(2, (self.budget - 1) // len(space)) if self.budget else self.points
        for _ in range(self.passes):
            before = lowest
            for axis in range(len(space)):
                ticks = space.ticks(axis, min(self.points, most, space.count(axis) or most))
                line = np.tile(current, (len(ticks), 1))
                line[:, axis] = ticks
                losses = objective(line)
                if losses.min() < lowest:
                    current = line[losses.argmin()]
                    lowest = losses.min()
            if lowest == before:
                return "converged"
        return "passes"
