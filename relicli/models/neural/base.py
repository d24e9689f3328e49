"""What the networks share: they work on data scaled to [0, 1] by the training rows."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from relicli.data.scaling import fit_scaler
from relicli.models.base import Fit, Model, Regressor, Training
from relicli.support.arrays import Array, Rng
from relicli.support.extras import require_extra

VALIDATION_SHARE = 0.2
SLIGHT_RIDGE = 1e-8  # keeps least squares solvable where two units are alike


class NeedsTorch(Model):
    slow = True

    def require(self) -> None:
        require_extra("torch", "neural", f"the model {type(self).__name__.lower()}")

    def prepare(self) -> None:
        from relicli.models.neural.training import warm_up

        warm_up()


class ScaledNetwork(Regressor):
    random: ClassVar[bool] = True

    @abstractmethod
    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        """Fits to scaled data. Test inputs are not clipped, so they may lie outside [0, 1]."""

    def fit(self, train: Training, rng: Rng) -> Fit:
        if np.ptp(train.targets) == 0:
            return Fit(lambda inputs: np.full(len(inputs), train.targets[0]))
        input_scaler = fit_scaler(train.inputs, "minmax")
        target_scaler = fit_scaler(train.targets, "minmax")
        fit = self.learn(input_scaler.apply(train.inputs), target_scaler.apply(train.targets), rng)
        return replace(fit, predict=lambda inputs: target_scaler.undo(fit.predict(input_scaler.apply(inputs))))


def first_held_out(rows: int) -> int:
    """The index of the first validation row, for a model that holds out the last fifth of its training rows."""
    return rows - max(1, round(VALIDATION_SHARE * rows))


def loss_table(losses: Any) -> dict[str, Any]:
    return {"loss": {"step": np.arange(1, len(losses) + 1), "loss": np.asarray(losses, dtype=float)}}
