"""No search: the point that the model derives from its training data."""

from relicli.support.arrays import Rng
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space


class Analytic(Tuner):
    """The model's own suggestion; for SVR, Cherkassky and Ma's analytic selection."""

    random = False
    uses_scores = False

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        return {"budget": "the analytic tuner scores one candidate"}

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        objective(space.prior[None])
        return "analytic"
