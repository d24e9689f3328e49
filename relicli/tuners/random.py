"""Uniform random search."""

from relicli.support.arrays import Rng
from relicli.tuners.base import BATCH, Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space

DEFAULT_BUDGET = 1000


class RandomSearch(Tuner):
    """Uniform random points, as many as the budget (1,000 if unset)."""

    keeps = "every"

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        total = self.budget or DEFAULT_BUDGET
        for start in range(0, total, BATCH):
            objective(rng.random((min(BATCH, total - start), len(space))))
        return "budget"
