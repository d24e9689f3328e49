"""The contract of a tuner."""

from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar, Literal

from pydantic import Field

from relicli.support.arrays import Array, Rng
from relicli.support.registry import Component
from relicli.tuners.objective import BudgetSpent, Objective
from relicli.tuners.rounding import as_num2str
from relicli.tuners.space import Space

BATCH = 128  # candidates per iteration, for tuners whose points do not depend on one another


class Tuner(Component):
    """Subclass this, declare parameters as fields, and write `search`."""

    random: ClassVar[bool] = True
    uses_scores: ClassVar[bool] = True
    # What goes into candidates.csv: every scored point, or three snapshots of a population.
    keeps: ClassVar[Literal["every", "snapshots", None]] = None

    budget: int | None = Field(default=None, ge=1, description="Stop after scoring this many candidates")
    rounding: Literal["num2str"] | None = Field(
        default=None, description="Round candidates as MATLAB's num2str does: 4 decimals, or 5 digits below 1"
    )

    @abstractmethod
    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        """Call `objective` with rows in the unit cube of `len(space)` dimensions; return why it stopped."""

    def check(self, space: Space) -> None:
        """Raise SettingError if this search cannot run in this space."""

    def size(self, space: Space) -> int | None:
        """The most candidates that it will score, where that is known: for the progress bar."""
        return self.budget

    def minimise(self, score: Callable[[Array], Array], space: Space, rng: Rng) -> tuple[Objective, str]:
        objective = Objective(score, space, self.budget, as_num2str if self.rounding else None)
        try:
            return objective, self.search(objective, space, rng)
        except BudgetSpent:
            return objective, "budget"
