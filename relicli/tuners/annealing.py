"""Simulated annealing, after Pai and Hong (2006)."""

import math

import numpy as np
from pydantic import Field

from relicli.support.arrays import Array, Rng
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space

TRIAL_MOVES = 20  # moves from the starting point, whose changes in loss set the first temperature
FIRST_ACCEPTANCE = 0.8  # the probability of accepting a typical uphill move, at the first temperature


def _move(points: Array, size: float, rng: Rng) -> Array:
    """A Gaussian step, reflected at the bounds of the unit cube."""
    moved = points + rng.normal(0, size, points.shape)
    return 1 - np.abs(moved % 2 - 1)


class Annealing(Tuner):
    """Simulated annealing with Gaussian moves that shrink as it cools (after Pai and Hong)."""

    temperatures: int = Field(default=80, ge=1, description="Steps of cooling")
    moves: int = Field(default=50, ge=1, description="Moves at each temperature")
    cooling: float = Field(default=0.9, gt=0, lt=1, description="Factor between two temperatures")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        point = rng.random((1, len(space)))
        loss = float(objective(point)[0])
        trials = objective(_move(np.repeat(point, TRIAL_MOVES, axis=0), 0.25, rng))
        changes = [abs(trial - loss) for trial in trials.tolist() if math.isfinite(trial - loss)]
        first_temperature = max(1e-12, float(np.median(changes or [1.0])) / -math.log(FIRST_ACCEPTANCE))
        total = self.temperatures * self.moves
        for move in range(total):
            cooled_to = self.cooling ** int(objective.progress(move / total) * self.temperatures)
            proposal = _move(point, max(0.01, 0.25 * math.sqrt(cooled_to)), rng)
            new_loss = float(objective(proposal)[0])
            if new_loss <= loss + first_temperature * cooled_to * rng.exponential():  # Metropolis' rule
                point = proposal
                loss = new_loss
        return "cooled"
