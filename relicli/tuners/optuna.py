"""Optuna's samplers, as the modern yardstick for the papers' tuners."""

import math
from importlib import import_module
from typing import Literal

import numpy as np
from pydantic import Field

from relicli.support.arrays import Rng
from relicli.support.extras import require_extra
from relicli.tuners.base import Tuner
from relicli.tuners.objective import Objective
from relicli.tuners.space import Space

DEFAULT_BUDGET = 200


class Optuna(Tuner):
    """Optuna's TPE or CMA-ES, for as many trials as the budget (200 if unset)."""

    sampler: Literal["tpe", "cmaes"] = Field(default="tpe", description="Optuna's sampler, at its defaults")

    def require(self) -> None:
        require_extra("optuna", "optuna", "the tuner optuna")
        if self.sampler == "cmaes":
            require_extra("cmaes", "optuna", "the sampler cmaes")

    def prepare(self) -> None:
        import_module("optuna")

    def search(self, objective: Objective, space: Space, rng: Rng) -> str:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = optuna.samplers.TPESampler if self.sampler == "tpe" else optuna.samplers.CmaEsSampler
        study = optuna.create_study(sampler=sampler(seed=int(rng.integers(2**31))))
        cube = {name: optuna.distributions.FloatDistribution(0, 1) for name in space.names}
        for _ in range(self.budget or DEFAULT_BUDGET):
            trial = study.ask(cube)
            loss = float(objective(np.array([[trial.params[name] for name in space.names]]))[0])
            study.tell(trial, loss if math.isfinite(loss) else 1e300)
        return "budget"
