"""One population moved by PSO or by the GA as fuzzy rules decide, after Valdez, Melin and Castillo (2009)."""

import math
from typing import NamedTuple

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Rng
from relicli.tuners.base import Tuner
from relicli.tuners.fpso import inertial_step
from relicli.tuners.ga import Ga
from relicli.tuners.mamdani import THREE, grades, infer
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space
from relicli.tuners.swarm import Swarm


class RuleOutputs(NamedTuple):
    switch: bool  # whether to change from PSO to the GA, or back
    c1: float
    c2: float
    crossover: float
    mutation: float


def apply_rules(error: float, gain: float) -> RuleOutputs:
    """The settings, from the remaining error and the recent gain, both in [0, 1]. A stalled search explores more."""
    gain_grades = grades(gain)
    switch = [(gain_grades["L"], "H"), (gain_grades["H"], "L")]
    switch += [(min(gain_grades["M"], grade), label) for label, grade in grades(error).items()]
    exploit = infer([(grade, label) for label, grade in gain_grades.items()], THREE)
    explore = 1 - exploit  # the mirrored rules, since the sets are symmetric
    return RuleOutputs(
        switch=infer(switch, THREE) > 0.5 + 1e-9,
        c1=0.5 + 2 * explore,
        c2=0.5 + 2 * exploit,
        crossover=0.5 + 0.45 * exploit,
        mutation=0.01 + 0.19 * explore,
    )


def _share(part: float, whole: float) -> float:
    """|part / whole|, capped at 1; 0 if `whole` is 0 or not finite."""
    return min(1.0, abs(part / whole)) if whole and math.isfinite(whole) else 0.0


class Fgapso(Tuner):
    """PSO and GA in turns, switched and tuned by fuzzy rules (after Valdez et al.)."""

    keeps = "snapshots"

    population: int = Field(default=40, ge=2, le=limits.CANDIDATES, description="Individuals")
    generations: int = Field(default=100, ge=1, description="Generations, the first included")
    review: int = Field(default=5, ge=1, description="Generations between two uses of the rules")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        positions = rng.random((self.population, len(space)))
        swarm = Swarm(positions, np.zeros_like(positions), objective(positions))
        first = reviewed = objective.best_loss
        outputs = apply_rules(0.5, 0.5)
        uses_pso = True
        for generation in range(1, self.generations):
            if uses_pso:
                progress = objective.progress(generation / self.generations)
                inertial_step(swarm, objective, progress, outputs.c1, outputs.c2, rng)
            else:
                ga = Ga(crossover=outputs.crossover, mutation=outputs.mutation)
                positions = ga.breed(swarm.positions, swarm.losses, space, rng)
                swarm = Swarm(positions, np.zeros_like(positions), objective(positions))
            if generation % self.review == 0:
                best = objective.best_loss
                # The error is relative to the first generation's best. A gain of 5% since the last review counts as 1.
                outputs = apply_rules(_share(best, first), _share(reviewed - best, 0.05 * reviewed))
                uses_pso ^= outputs.switch
                reviewed = best
        return "generations"
