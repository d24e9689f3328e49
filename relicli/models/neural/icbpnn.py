"""A back-propagation network that also gets ARIMA's forecast and latest error, after Su et al. (1997)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from relicli.models.arima.model import Arima
from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.models.neural.mlp import BackPropagation, Bpnn
from relicli.support.arrays import Array, Rng


class Icbpnn(BackPropagation, SeriesModel):
    """Input-combined BPNN: past values and ARIMA's forecast feed one network (after Su et al.)."""

    random = True

    window: int = Field(default=3, ge=1, description="Past values that the network sees")

    def prepare(self) -> None:
        super().prepare()
        Arima().prepare()

    def min_points(self, period: int) -> int:
        return max(self.window + 2, Arima().min_points(period))

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y = train.targets
        window = self.window
        arima = Arima().fit(train, rng)
        # Where ARIMA has no forecast yet, the last value is used, and its error counts as 0.
        linear = np.full(len(y), np.nan) if arima.fitted is None else arima.fitted
        errors = np.nan_to_num(y - linear)
        linear = np.where(np.isnan(linear), np.roll(y, 1), linear)
        inputs = np.column_stack([sliding_window_view(y[:-1], window), linear[window:], errors[window - 1 : -1]])
        network = Bpnn(**self.model_dump(exclude={"window"})).fit(Training(inputs, y[window:]), rng)

        def forecast(past: Array, steps: int) -> Array:
            is_in_training = len(past) <= len(y)
            error = errors[len(past) - 1] if is_in_training else past[-1] - arima.forecast(past[:-1], 1)[0]
            path = list(past[-window:])
            for expected in arima.forecast(past, steps):
                path.append(network.predict(np.array([[*path[-window:], expected, error]]))[0])
                error = 0.0
            return np.array(path[window:])

        fitted = np.concatenate([np.full(window, np.nan), network.predict(inputs)])
        return SeriesFit(forecast, fitted, parameters=arima.parameters, tables=network.tables)
