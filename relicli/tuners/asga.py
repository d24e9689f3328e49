"""The ASGA paper's addition to the genetic algorithm: its equation 10."""

from pydantic import Field

from relicli.support.arrays import Array, Rng
from relicli.tuners.ga import Ga
from relicli.tuners.space import Space


class Asga(Ga):
    """The GA, with both children of each crossover drifting toward the analytic point."""

    as_factor: float = Field(default=3, ge=1, description="Children move 1/as_factor of the way")

    def cross(self, parents: Array, space: Space, rng: Rng) -> Array:
        children = super().cross(parents, space, rng)
        return children + (space.prior - children) / self.as_factor
