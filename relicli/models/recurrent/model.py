"""Recurrent networks as models. The length of the lag window is the spec's `lags`."""

from copy import deepcopy
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Regressor, Training
from relicli.models.neural.base import first_held_out, loss_table
from relicli.models.recurrent.network import Network, untrained
from relicli.models.recurrent.stopping import Stop, find_stop
from relicli.support.arrays import Array, Rng
from relicli.support.extras import require_extra
from relicli.tuners.space import Choice, Dimension, Range


def _engine(name: str) -> Any:
    return import_module(f"relicli.models.recurrent.{'fused' if name == 'numba' else 'torch'}_engine")


@cache
def _compile() -> None:
    Lstm(steps=1).fit(Training(np.eye(2), np.arange(2.0)), np.random.default_rng(0)).predict(np.eye(2))


class Recurrent(Regressor):
    """One layer and a linear read-out, trained on the full batch by Adam."""

    cell: ClassVar[str]
    random = True
    slow = True
    takes_tables = False

    units: int = Field(default=6, ge=1, le=2000, description="Size of the state")
    steps: int = Field(default=500, ge=1, le=10_000_000, description="Steps of Adam; with early_stopping, the most")
    learning_rate: float = Field(default=0.03, gt=0, description="Adam's rate")
    early_stopping: bool = Field(
        default=False, description="Train only for as many steps as help on the last fifth of the training rows"
    )
    engine: Literal["numba", "torch"] = Field(
        default="numba", description="Fused kernels, or their definition in torch"
    )

    def require(self) -> None:
        if self.engine == "torch":
            require_extra("torch", "neural", "engine: torch")

    def compile(self) -> None:
        if self.engine == "numba":
            _compile()

    def prepare(self) -> None:
        self.compile()
        if self.engine == "torch":
            from relicli.models.neural.training import warm_up

            warm_up()

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"units": Range(2, 24, integer=True), "learning_rate": Choice([0.001, 0.003, 0.005, 0.01, 0.03, 0.05])}

    def fit(self, train: Training, rng: Rng) -> Fit:
        if np.ptp(train.targets) == 0 and np.ptp(train.inputs) == 0:
            return Fit(lambda inputs: np.full(len(inputs), train.targets[0]))
        engine = _engine(self.engine)
        network = untrained(self.cell, self.units, getattr(self, "peepholes", False), rng)
        # For one step ahead, the targets are the lag window shifted by one, and every time step enters the loss. For a
        # direct forecast further ahead, only the last time step has a target.
        targets = np.column_stack([train.inputs[:, 1:], train.targets]) if train.lead == 1 else train.targets[:, None]
        inputs = train.inputs.astype(np.float32)
        targets = targets.astype(np.float32)
        fit = Fit(lambda new: engine.predict(network, new.astype(np.float32)).astype(float))
        steps = self.steps
        if self.early_stopping:
            steps, fit.tables["held_out_loss"] = self._stop(deepcopy(network), inputs, targets)
            fit.parameters["stopped_at"] = steps
        losses = self._trainer(network, inputs, targets).advance(steps)
        fit.tables |= loss_table(losses)
        return fit

    def _trainer(self, network: Network, inputs: Array, targets: Array) -> Any:
        engine = _engine(self.engine)
        trainer = engine.FusedTrainer if self.engine == "numba" else engine.TorchTrainer
        return trainer(network, inputs, targets, self.learning_rate)

    def _stop(self, trial: Network, inputs: Array, targets: Array) -> Stop:
        """The number of steps, from a trial fit without the latest rows. The final fit then uses all the rows."""
        engine = _engine(self.engine)
        cut = first_held_out(len(targets))
        trainer = self._trainer(trial, inputs[:cut], targets[:cut])

        def held_out_error() -> float:
            # A window's earlier steps may have been trained on, so only its last counts.
            return float(np.mean((engine.predict(trial, inputs[cut:]) - targets[cut:, -1]) ** 2))

        return find_stop(trainer.advance, held_out_error, self.steps)


class Rnn(Recurrent):
    """Plain recurrent network with tanh units."""

    cell = "rnn"


class Gru(Recurrent):
    """Gated recurrent units."""

    cell = "gru"


class Lstm(Recurrent):
    """Long short-term memory, with Wang's peepholes or without."""

    cell = "lstm"

    peepholes: bool = Field(default=True, description="The gates also see the memory cell")
