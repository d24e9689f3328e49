"""The real-coded genetic algorithm of the ASGA paper and of Zhao, Tao and Zio."""

from typing import Literal

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Array, Rng
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space


def roulette(losses: Array, count: int, rng: Rng) -> Array:
    """Indices drawn in proportion to 1 / loss. Losses are shifted up first if any is zero or less."""
    best = losses.min()
    if best == np.inf:
        return rng.integers(len(losses), size=count)
    if best > 0:
        return _spin(best / losses, count, rng)
    return _spin(1e-12 / (losses - best + 1e-12), count, rng)


def proportional_roulette(losses: Array, count: int, rng: Rng) -> Array:
    """Indices drawn in proportion to the loss itself, which favours the worse members.

    This is the papers' text taken literally: they call the cross-validated MSE the fitness, and select in proportion
    to fitness. A member that could not be scored is never drawn. Losses are shifted up first if any is negative.
    """
    is_scored = np.isfinite(losses)
    if not is_scored.any():
        return rng.integers(len(losses), size=count)
    shift = min(losses[is_scored].min(), 0)
    weights = np.where(is_scored, losses - shift, 0)
    if not weights.any():
        return _spin(is_scored, count, rng)
    return _spin(weights / weights.max(), count, rng)  # scaled, so that the sum cannot overflow


def _spin(weights: Array, count: int, rng: Rng) -> Array:
    """Roulette-wheel selection: `count` indices, drawn with replacement in proportion to `weights`."""
    wheel = np.cumsum(weights)
    return np.searchsorted(wheel, rng.random(count) * wheel[-1])


class Ga(Tuner):
    """Real-coded GA: roulette, simulated binary crossover, polynomial mutation, one elite."""

    keeps = "snapshots"

    population: int = Field(default=40, ge=2, le=limits.CANDIDATES, description="Chromosomes")
    generations: int = Field(default=100, ge=1, description="Generations, the first included")
    selection: Literal["inverse", "proportional"] = Field(
        default="inverse", description="Roulette weights: 1 / error, or the error itself, which favours worse members"
    )
    crossover: float = Field(default=0.8, ge=0, le=1, description="Chance that a pair is crossed")
    mutation: float = Field(default=0.05, ge=0, le=1, description="Chance that a gene mutates")
    crossover_index: float = Field(default=15, ge=0, description="Higher keeps children nearer their parents")
    mutation_index: float = Field(default=20, ge=0, description="Higher makes mutations smaller")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        points = rng.random((self.population, len(space)))
        losses = objective(points)
        for _ in range(self.generations - 1):
            points = self.breed(points, losses, space, rng)
            losses = objective(points)
        return "generations"

    def breed(self, points: Array, losses: Array, space: Space, rng: Rng) -> Array:
        """The next generation, with the elite first."""
        pairs = len(points) // 2
        select = roulette if self.selection == "inverse" else proportional_roulette
        parents = points[select(losses, 2 * pairs, rng)].reshape(2, pairs, -1)
        crossed = rng.random((pairs, 1)) < self.crossover
        children = np.where(crossed, self.cross(parents, space, rng), parents).reshape(2 * pairs, -1)
        children = np.clip(self._mutate(children, rng), 0, 1)
        return np.concatenate([points[losses.argmin()][None], children[: len(points) - 1]])

    def cross(self, parents: Array, space: Space, rng: Rng) -> Array:
        """Two children for each pair in `parents`, of shape (2, pairs, genes)."""
        u = rng.random(parents.shape[1:])
        # Simulated binary crossover: the children lie `spread_factor` times as far from the middle as their parents.
        spread_factor = np.where(u <= 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (self.crossover_index + 1))
        middle = (parents[0] + parents[1]) / 2
        return middle + spread_factor * (parents - middle)

    def _mutate(self, children: Array, rng: Rng) -> Array:
        """Polynomial mutation, in place."""
        chosen = rng.random(children.shape) < self.mutation
        u = rng.uniform(-1, 1, chosen.sum())
        children[chosen] += np.sign(u) * (1 - (1 - np.abs(u)) ** (1 / (self.mutation_index + 1)))
        return children
