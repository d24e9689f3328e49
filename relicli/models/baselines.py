"""The forecasts that any other method has to beat."""

import numpy as np
from pydantic import Field

from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array, Rng


def _shifted(values: Array, steps: int) -> Array:
    return np.concatenate([np.full(steps, np.nan), values[:-steps]])


class Naive(SeriesModel):
    """The last value, repeated."""

    has_season = False

    def min_points(self, period: int) -> int:
        return 1

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        return SeriesFit(lambda past, steps: np.full(steps, past[-1]), _shifted(train.targets, 1))


class Drift(SeriesModel):
    """The last value plus the mean step of the training data."""

    has_season = False

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y = train.targets
        slope = float(y[-1] - y[0]) / (len(y) - 1)
        return SeriesFit(
            lambda past, steps: past[-1] + slope * np.arange(1, steps + 1),
            _shifted(y, 1) + slope,
            parameters={"slope": slope},
        )


class Mean(SeriesModel):
    """The mean of the training data. It also serves as the baseline for tables."""

    takes_tables = True
    has_season = False

    def min_points(self, period: int) -> int:
        return 1

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        mean = train.targets.mean()
        return SeriesFit(lambda past, steps: np.full(steps, mean), np.full(len(train.targets), mean))


class Seasonal(SeriesModel):
    period: int | None = Field(default=None, ge=1, description="Length of a season; unset, the dataset's period")

    def season_of(self, train: Training) -> int:
        return self.period or train.period


class SeasonalNaive(Seasonal):
    """The value of one season ago."""

    has_trend = False

    def min_points(self, period: int) -> int:
        return self.period or period

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        period = self.season_of(train)
        notes: list[str] = []
        if period == 1:
            notes.append(Message("With no period, this is the naive forecast. Set ", Option("period"), "."))
        return SeriesFit(
            lambda past, steps: np.resize(past[-period:], steps),
            _shifted(train.targets, period),
            parameters={"period": period},
            notes=notes,
        )
