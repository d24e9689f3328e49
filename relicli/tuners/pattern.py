"""Pattern search from several random starts, after Momma and Bennett (2002)."""

import numpy as np
from pydantic import Field

from relicli.support.arrays import Rng
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space

EVALUATIONS_A_START = 400  # the search from one starting point ends once it has scored this many candidates


class Pattern(Tuner):
    """Step along each axis; move to the best, or halve the step (after Momma and Bennett)."""

    starts: int = Field(default=10, ge=1, description="Random starting points")
    step: float = Field(default=0.25, gt=0, le=1, description="First step, as a share of each range")
    min_step: float = Field(default=1 / 256, gt=0, description="A start ends when its step falls below this")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        directions = np.concatenate([np.eye(len(space)), -np.eye(len(space))])
        for _ in range(self.starts):
            last = objective.evaluations + EVALUATIONS_A_START
            point = rng.random(len(space))
            step = self.step
            loss = objective(point[None])[0]
            while step >= self.min_step and objective.evaluations < last:
                around = np.clip(point + step * directions, 0, 1)
                losses = objective(around)
                if losses.min() < loss:
                    point = around[losses.argmin()]
                    loss = losses.min()
                else:
                    step /= 2
        return "starts"
