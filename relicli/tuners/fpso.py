"""PSO whose acceleration coefficients, c1 and c2, are set by fuzzy rules, after Melin et al. (2013)."""

from typing import Literal

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Rng
from relicli.tuners.base import Tuner
from relicli.tuners.mamdani import FIVE, grades, infer
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space
from relicli.tuners.swarm import Swarm

# RULES[progress][diversity or error] gives the fuzzy labels of (c1, c2): L is low, M medium and H high. The rules
# favour a particle's own best early in the search, and the swarm's best late.
RULES = {
    "L": {"L": ("H", "L"), "M": ("MH", "M"), "H": ("MH", "ML")},
    "M": {"L": ("MH", "ML"), "M": ("M", "M"), "H": ("ML", "MH")},
    "H": {"L": ("M", "H"), "M": ("ML", "MH"), "H": ("L", "H")},
}


def acceleration_coefficients(progress: float, *signals: float) -> tuple[float, float]:
    """c1 and c2, between 0 and 3. The rule table fires once for each signal."""
    fired = [
        (min(progress_grade, signal_grade), RULES[row][column])
        for signal in signals
        for row, progress_grade in grades(progress).items()
        for column, signal_grade in grades(signal).items()
    ]
    c1 = 3 * infer([(strength, label) for strength, (label, _) in fired], FIVE)
    c2 = 3 * infer([(strength, label) for strength, (_, label) in fired], FIVE)
    return c1, c2


def inertial_step(swarm: Swarm, objective: Objective, progress: float, c1: float, c2: float, rng: Rng) -> None:
    """One PSO step of both fuzzy tuners. Inertia falls from 0.9 to 0.4; speed is capped at 0.2 of each range."""
    pull = swarm.pull(objective.best_point, c1, c2, rng)
    swarm.fly((0.9 - 0.5 * progress) * swarm.velocities + pull, 0.2)
    swarm.stop_at_bounds()
    swarm.score(objective)


class Fpso(Tuner):
    """PSO with c1 and c2 adapted by fuzzy rules (after Melin et al.)."""

    keeps = "snapshots"

    particles: int = Field(default=40, ge=2, le=limits.CANDIDATES, description="Size of the swarm")
    iterations: int = Field(default=100, ge=1, description="Iterations, the first included")
    inputs: Literal["diversity", "error", "both"] = Field(
        default="diversity", description="What the rules read beside the progress"
    )

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        positions = rng.random((self.particles, len(space)))
        swarm = Swarm(positions, np.zeros_like(positions), objective(positions))
        used = {"diversity": [0], "error": [1], "both": [0, 1]}[self.inputs]
        lowest = np.full(2, np.inf)
        highest = np.full(2, -np.inf)
        for iteration in range(1, self.iterations):
            finite = swarm.losses[np.isfinite(swarm.losses)]
            diversity = np.linalg.norm(swarm.positions - objective.best_point, axis=1).mean()
            error = (finite - finite.min()).mean() if len(finite) else 0.0
            signals = np.array([diversity, error])
            # Each signal is scaled to [0, 1] by its range so far.
            lowest = np.minimum(lowest, signals)
            highest = np.maximum(highest, signals)
            signals = (signals - lowest) / np.where(highest > lowest, highest - lowest, 1)
            progress = objective.progress(iteration / self.iterations)
            inertial_step(swarm, objective, progress, *acceleration_coefficients(progress, *signals[used]), rng)
        return "iterations"
