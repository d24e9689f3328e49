"""A locally recurrent network whose connections are IIR filters, after Zio et al. (2008)."""

import numpy as np
from pydantic import Field

from relicli.data.scaling import fit_scaler
from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.models.neural.base import NeedsTorch, loss_table
from relicli.support.arrays import Array, Rng
from relicli.tuners.space import Choice, Dimension


class IirLrnn(NeedsTorch, SeriesModel):
    """Locally recurrent network with first-order IIR filters as connections (after Zio et al.)."""

    random = True

    units: int = Field(default=3, ge=1, le=10_000, description="Hidden tanh units")
    steps: int = Field(default=1000, ge=1, description="Epochs of Adam, through the whole series")
    learning_rate: float = Field(default=0.01, gt=0, description="Size of a step")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"units": Choice([2, 3, 5, 8])}

    def min_points(self, period: int) -> int:
        return 3

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        import torch

        from relicli.models.neural import training
        from relicli.models.neural.training import Tensor, data, predictor, weights

        if np.ptp(train.targets) == 0:
            return SeriesFit(lambda past, steps: np.full(steps, train.targets[0]))
        scaler = fit_scaler(train.targets, "minmax")
        input_taps, output_taps = (weights(rng.uniform(-0.5, 0.5, (3, self.units))) for _ in range(2))
        bias = weights(rng.uniform(-0.5, 0.5, self.units))
        output_bias = weights([0.0])

        def filtered(signal: Tensor, taps: Tensor) -> Tensor:
            """z(t) = b0 in(t) + b1 in(t-1) + a z(t-1), with a = tanh(tap) for stability.

            Each pass of the loop doubles the number of past terms in z, so log2(n) passes replace a loop over n.
            """

            def delayed(values: Tensor, lag: int) -> Tensor:
                return torch.nn.functional.pad(values[:-lag], (0, 0, lag, 0))

            z = taps[0] * signal + taps[1] * delayed(signal, 1)
            feedback = torch.tanh(taps[2])
            lag = 1
            while lag < len(signal):
                z = z + feedback * delayed(z, lag)
                feedback = feedback * feedback
                lag = 2 * lag
            return z

        def forward(series: Tensor) -> Tensor:
            hidden = torch.tanh(bias + filtered(series[:, None], input_taps))
            return filtered(hidden, output_taps).sum(dim=1) + output_bias

        y = data(scaler.apply(train.targets))
        losses = training.train(
            [input_taps, output_taps, bias, output_bias],
            lambda: ((forward(y[:-1]) - y[1:]) ** 2).mean(),
            self.steps,
            "adam",
            self.learning_rate,
        )
        following = predictor(forward)

        def forecast(past: Array, steps: int) -> Array:
            path = scaler.apply(past)
            for _ in range(steps):
                path = np.append(path, following(path)[-1])
            return scaler.undo(path[len(past) :])

        fitted = scaler.undo(np.append(np.nan, following(scaler.apply(train.targets[:-1]))))
        return SeriesFit(forecast, fitted, tables=loss_table(losses))
