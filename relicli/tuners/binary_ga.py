"""The binary-coded genetic algorithm of Pai, Hong and Lee's SVMG."""

import numpy as np
from pydantic import Field

from relicli.support import limits
from relicli.support.arrays import Array, Rng
from relicli.tuners.base import Tuner
from relicli.tuners.ga import roulette
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space


class BinaryGa(Tuner):
    """Binary GA: roulette, one-point crossover, bit flips, no elite (Pai's SVMG)."""

    keeps = "snapshots"

    population: int = Field(default=200, ge=2, le=limits.CANDIDATES, description="Chromosomes")
    generations: int = Field(default=100, ge=1, description="Generations, the first included")
    bits: int = Field(default=40, ge=2, le=52, description="Bits a parameter")
    crossover: float = Field(default=0.5, ge=0, le=1, description="Chance that a pair is crossed")
    mutation: float = Field(default=0.05, ge=0, le=1, description="Chance that a bit flips")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        length = self.bits * len(space)
        pairs = (self.population + 1) // 2
        chromosomes = rng.random((self.population, length)) < 0.5
        for _ in range(self.generations):
            losses = objective(self.decode(chromosomes))
            parents = chromosomes[roulette(losses, 2 * pairs, rng)].reshape(2, pairs, length)
            cut = np.where(rng.random(pairs) < self.crossover, rng.integers(1, length, pairs), length)
            children = np.where(np.arange(length) < cut[:, None], parents, parents[::-1])
            chromosomes = children.reshape(-1, length)[: self.population]
            chromosomes ^= rng.random(chromosomes.shape) < self.mutation
        return "generations"

    def decode(self, chromosomes: Array) -> Array:
        """Each gene as a fraction of its range, most significant bit first."""
        genes = chromosomes.reshape(len(chromosomes), -1, self.bits)
        return genes @ 2.0 ** np.arange(self.bits - 1, -1, -1) / (2.0**self.bits - 1)
