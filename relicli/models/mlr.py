"""Multiple linear regression."""

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Regressor, Training
from relicli.support.arrays import Array, Rng
from relicli.tuners.space import Dimension, Range


def ridge_solve(design: Array, targets: Array, ridge: float) -> Array:
    """Ridge regression. Where the solution is not unique, the one of minimum norm."""
    if ridge:
        design = np.vstack([design, np.sqrt(ridge) * np.eye(design.shape[1])])
        targets = np.concatenate([targets, np.zeros(design.shape[1])])
    return np.linalg.lstsq(design, targets, rcond=None)[0]


class Mlr(Regressor):
    """Linear regression on the lags or features, by least squares."""

    ridge: float = Field(default=0.0, ge=0, description="Penalty on the squared coefficients")

    def space(self, train: Training) -> dict[str, Dimension]:
        size = len(train.targets) * (float(train.inputs.var(axis=0).mean()) or 1.0)
        return {"ridge": Range(1e-8 * size, 10 * size, log=True)}

    def fit(self, train: Training, rng: Rng) -> Fit:
        centre = train.inputs.mean(axis=0)
        mean = train.targets.mean()
        weights = ridge_solve(train.inputs - centre, train.targets - mean, self.ridge)
        return Fit(lambda inputs: mean + (inputs - centre) @ weights)
