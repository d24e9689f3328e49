"""A radial basis function network, grown one centre at a time as MATLAB's newrb does."""

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.mlr import ridge_solve
from relicli.models.neural.base import SLIGHT_RIDGE, ScaledNetwork
from relicli.models.neural.grnn import exponents
from relicli.support.arrays import Array, Rng, squared_distances
from relicli.tuners.space import Choice, Dimension, Range


class RbfNet(ScaledNetwork):
    """RBF network: Gaussian units on the worst-fitted inputs, and a linear output."""

    random = False

    centres: int = Field(default=5, ge=1, description="Most units; never more than half the rows")
    spread: float = Field(default=1.0, gt=0, description="Kernel width")

    def space(self, train: Training) -> dict[str, Dimension]:
        most = max(1, min(15, len(train.targets) // 2))
        return {"centres": Range(1, most, integer=True), "spread": Choice([0.25, 0.5, 1.0, 2.0, 4.0])}

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        chosen: list[int] = []

        def design(rows: Array) -> Array:
            units = np.exp(exponents(squared_distances(rows, inputs[chosen]), self.spread))
            return np.column_stack([np.ones(len(rows)), units])

        weights = np.array([targets.mean()])
        taken = np.zeros(len(targets), dtype=bool)
        while len(chosen) < min(self.centres, max(1, len(targets) // 2)) and not taken.all():
            errors = np.abs(targets - design(inputs) @ weights)
            errors[taken] = -np.inf
            chosen.append(int(errors.argmax()))
            taken |= (inputs == inputs[chosen[-1]]).all(axis=1)
            weights = ridge_solve(design(inputs), targets, SLIGHT_RIDGE)
        return Fit(lambda new: design(new) @ weights, parameters={"centres": len(chosen)})
