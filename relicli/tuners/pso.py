"""Particle swarm optimisation as in Lins (2009, chapter 3), and the plain form of Zhao, Tao and Zio."""

from typing import Literal

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Rng
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space
from relicli.tuners.swarm import Swarm, ring


class Pso(Tuner):
    """Particle swarm, on a ring or as one group."""

    keeps = "snapshots"

    particles: int = Field(default=30, ge=2, le=limits.CANDIDATES, description="Size of the swarm")
    iterations: int = Field(default=6000, ge=1, description="Most moves")
    topology: Literal["lbest", "gbest"] = Field(default="lbest", description="Follow a ring's best, or the swarm's")
    neighbours: int = Field(default=4, ge=2, multiple_of=2, description="Neighbours on the lbest ring")
    form: Literal["constriction", "inertia", "plain"] = Field(default="constriction", description="Velocity rule")
    c1: float = Field(default=2.05, ge=0, description="Pull of a particle's own best")
    c2: float = Field(default=2.05, ge=0, description="Pull of its leader")
    constriction: float = Field(default=0.72984, gt=0, description="Factor of the constriction form")
    inertia: float = Field(default=0.9, ge=0, description="First weight of the inertia form")
    final_inertia: float = Field(default=0.4, ge=0, description="Its last weight")
    first_velocity: float = Field(default=0.1, ge=0, description="Largest first velocity, as a share of each range")
    max_velocity: float = Field(default=1.0, gt=0, description="Largest later velocity")
    walls: Literal["fly", "stop"] = Field(
        default="fly", description="A particle that leaves the box flies on unscored, or stops at the bound"
    )
    patience: int = Field(default=600, ge=1, description="Stop after this many iterations without a better best")
    tolerance: float = Field(default=1e-12, ge=0, description="Stop when the best improves by less than this")
    start: Literal["random", "analytic"] = Field(default="random", description="Anywhere, or at the analytic point")
    as_factor: float | None = Field(
        default=None, ge=1, description="If set, particles drift 1/as_factor of the way to the analytic point"
    )

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        ignored = {}
        if self.topology == "gbest":
            ignored["neighbours"] = "the gbest topology has none"
        if self.form != "constriction":
            ignored["constriction"] = f"the {self.form} form does not use it"
        if self.form != "inertia":
            ignored |= dict.fromkeys(("inertia", "final_inertia"), f"the {self.form} form does not use it")
        return ignored

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        swarm = self._launch(objective, space, rng)
        neighbourhoods = ring(self.particles, self.neighbours)
        everyone = np.arange(self.particles)
        last_gain = 0
        for iteration in range(1, self.iterations + 1):
            if self.topology == "lbest":
                leaders = neighbourhoods[everyone, swarm.best_losses[neighbourhoods].argmin(axis=1)]
            else:
                leaders = swarm.best_losses.argmin()
            pull = swarm.pull(swarm.best_positions[leaders], self.c1, self.c2, rng)
            if self.form == "constriction":
                swarm.fly(self.constriction * (swarm.velocities + pull), self.max_velocity)
            else:
                weight = self._weight(objective.progress(iteration / self.iterations))
                swarm.fly(weight * swarm.velocities + pull, self.max_velocity)
            if self.as_factor:
                swarm.positions += (space.prior - swarm.positions) / self.as_factor
            if self.walls == "stop":
                swarm.stop_at_bounds()
            before = objective.best_loss
            swarm.score(objective)
            if objective.best_loss < before:
                last_gain = iteration
                if before - objective.best_loss < self.tolerance:
                    return "tolerance"
            elif iteration - last_gain >= self.patience:
                return "stalled"
        return "iterations"

    def _weight(self, progress: float) -> float:
        return 1.0 if self.form == "plain" else self.inertia + progress * (self.final_inertia - self.inertia)

    def _launch(self, objective: Objective, space: Space, rng: Rng) -> Swarm:
        shape = (self.particles, len(space))
        if self.start == "analytic":
            positions = np.clip(space.prior + rng.uniform(-0.1, 0.1, shape), 0, 1)
            positions[0] = space.prior
        else:
            positions = rng.random(shape)
        return Swarm(positions, self.first_velocity * rng.uniform(-1, 1, shape), objective(positions))
