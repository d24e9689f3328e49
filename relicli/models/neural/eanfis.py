"""An ensemble of three ANFIS networks with different fuzzy sets, after Melin et al. (2012)."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.mlr import ridge_solve
from relicli.models.neural.base import NeedsTorch, ScaledNetwork, first_held_out, loss_table
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError
from relicli.tuners.space import Dimension, Range

MOST_INPUTS = 6  # with d inputs, each network has 2^d (d + 1) linear coefficients
FIRST_WIDTHS = {"bell": 0.5, "gaussian": 0.4247, "triangle": 1.0}  # neighbouring sets cross at membership 0.5
TINY = 1e-12  # keeps an error or a distance of 0 from giving infinity


class Eanfis(NeedsTorch, ScaledNetwork):
    """Ensemble of ANFIS with bell, Gaussian and triangular sets (after Melin et al.)."""

    random = False

    steps: int = Field(default=100, ge=1, description="Epochs of least squares, each with one gradient step")
    learning_rate: float = Field(default=0.01, gt=0, description="Length of a gradient step")
    ridge: float = Field(default=1e-6, ge=0, description="Penalty in the least squares")
    integration: Literal["weighted", "mean"] = Field(default="weighted", description="weighted: by 1 / validation RMSE")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"ridge": Range(1e-8, 1, log=True)}

    def min_points(self, period: int) -> int:
        return 3

    def check(self, train: Training) -> None:
        if train.inputs.shape[1] > MOST_INPUTS:
            raise InputError(
                f"eanfis doubles its rules with each input, so takes {MOST_INPUTS}, but has {train.inputs.shape[1]}. "
                "Use fewer lags or features."
            )

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        shares = np.ones(len(FIRST_WIDTHS))
        if self.integration == "weighted":
            cut = first_held_out(len(targets))
            trials = [self._member(shape, inputs[:cut], targets[:cut]) for shape in FIRST_WIDTHS]
            errors = np.array([predict(inputs[cut:]) - targets[cut:] for predict, _ in trials])
            shares = 1 / (np.sqrt(np.mean(errors**2, axis=1)) + TINY)
        members, losses = zip(*(self._member(shape, inputs, targets) for shape in FIRST_WIDTHS))
        return Fit(
            lambda new: shares / shares.sum() @ np.array([member(new) for member in members]),
            tables=loss_table(np.mean(losses, axis=0)),
        )

    def _member(self, shape: str, inputs: Array, targets: Array) -> tuple[Callable[[Array], Array], list[float]]:
        """A Sugeno system with two fuzzy sets per input, and a linear rule for each combination of sets."""
        import torch

        from relicli.models.neural.training import Tensor, data, predictor, train, weights

        count = inputs.shape[1]
        centres = weights(np.tile([0.0, 1.0], (count, 1)))
        widths = weights(np.full((count, 2), FIRST_WIDTHS[shape]))
        slopes = weights(np.full((count, 2), 2.0))

        def design(rows: Tensor) -> Tensor:
            distance = ((rows[:, :, None] - centres) / widths).abs() + TINY
            if shape == "bell":
                grades = -torch.log1p(distance ** (2 * slopes))
            elif shape == "gaussian":
                grades = -0.5 * distance**2
            else:  # where no triangle reaches, the nearest one gets all the weight
                grades = torch.log((1 - distance).clamp(min=1e-100)) - 100 * torch.relu(distance - 1)
            shares = torch.softmax(grades, dim=2)
            strengths = torch.ones(len(rows), 1, dtype=rows.dtype)
            for column in range(count):
                strengths = (strengths[:, :, None] * shares[:, column, None, :]).flatten(1)
            with_intercept = torch.nn.functional.pad(rows, (0, 1), value=1.0)
            return (strengths[:, :, None] * with_intercept[:, None, :]).flatten(1)

        x = data(inputs)
        y = data(targets)

        def loss() -> Tensor:
            matrix = design(x)
            coefficients = ridge_solve(matrix.detach().numpy(), targets, self.ridge)
            return ((matrix @ data(coefficients) - y) ** 2).mean()

        trained = [centres, widths, slopes] if shape == "bell" else [centres, widths]
        losses = train(trained, loss, self.steps, "normalised", self.learning_rate)
        features = predictor(design)
        consequents = ridge_solve(features(inputs), targets, self.ridge)
        return lambda new: features(new) @ consequents, losses
