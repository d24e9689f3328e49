"""Exponential smoothing state space models with additive errors, on statsmodels."""

import warnings
from importlib import import_module
from itertools import product
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from pydantic import Field

from relicli.models.base import SeriesFit, Training
from relicli.models.baselines import Seasonal
from relicli.support.advice import Option
from relicli.support.arrays import Array, Rng, spread
from relicli.support.errors import InputError
from relicli.tuners.space import Choice, Dimension

TRENDS = ("none", "additive", "damped")
LONGEST_SEASON = 24  # a longer season has too many initial states, and is fitted only if `seasonal` is set


class Ets(Seasonal):
    """Exponential smoothing (ETS) with additive errors. What is left unset is chosen by AICc."""

    slow = True

    trend: Literal["none", "additive", "damped"] | None = Field(default=None, description="The kind of trend")
    seasonal: Literal["none", "additive"] | None = Field(default=None, description="The kind of season")

    def prepare(self) -> None:
        import_module("statsmodels.tsa.exponential_smoothing.ets")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"trend": Choice(TRENDS)}

    def season_of(self, train: Training) -> int:
        return 1 if self.seasonal == "none" else super().season_of(train)

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        return {"period": "seasonal is none"} if self.seasonal == "none" else {}

    def min_points(self, period: int) -> int:
        for_trend = 5 if self.trend in (None, "none") else 8
        for_season = 2 * (self.period or period) if self.seasonal == "additive" else 0
        return max(for_trend, for_season)

    def check(self, train: Training) -> None:
        if self.seasonal == "additive" and (self.period or train.period) < 2:
            raise InputError(
                "a seasonal ETS model needs a period of 2 or more, but it is 1. Set ", Option("period"), "."
            )

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        from statsmodels.tsa.exponential_smoothing.ets import ETSModel

        y = train.targets
        period = self.period or train.period
        if np.ptp(y) == 0:  # a constant series has no maximum likelihood fit, so use the naive forecast
            return SeriesFit(
                lambda past, steps: np.full(steps, past[-1]), parameters={"trend": "none", "seasonal": "none"}
            )
        centre = y.mean()
        size = spread(y)

        def model(series: Array, trend: str, seasonal: str) -> Any:
            return ETSModel(
                (series - centre) / size,
                trend=None if trend == "none" else "add",
                damped_trend=trend == "damped",
                seasonal=None if seasonal == "none" else "add",
                seasonal_periods=None if seasonal == "none" else period,
            )

        has_season = 1 < period <= LONGEST_SEASON and len(y) >= max(2 * period, period + 10)
        possible_seasonals = ["none", "additive"] if has_season else ["none"]
        forms = product(
            [self.trend] if self.trend else TRENDS, [self.seasonal] if self.seasonal else possible_seasonals
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fits = {form: model(y, *form).fit(disp=False) for form in forms}
        form = min(fits, key=lambda form: np.nan_to_num(fits[form].aicc, nan=np.inf))
        fitted = fits[form]

        def forecast(past: Array, steps: int) -> Array:
            smoothed = fitted if np.array_equal(past, y) else model(past, *form).smooth(fitted.params)
            return centre + size * np.asarray(smoothed.forecast(steps))

        def responses(steps: int) -> Array:
            """The impulse response of an additive model, from equation 6.1 of Hyndman et al. (2008)."""
            values = dict(zip(fitted.param_names, fitted.params))
            lags = np.arange(1, steps)
            damping = np.cumsum(values.get("damping_trend", 1.0) ** lags)
            weights = values["smoothing_level"] + values.get("smoothing_trend", 0) * damping
            weights = weights + values.get("smoothing_seasonal", 0) * (lags % period == 0)
            variance = np.sum(fitted.resid**2) / max(1, len(y) - len(values))
            return size * np.sqrt(variance) * np.array([1, *weights])

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            half = NormalDist().inv_cdf((1 + coverage) / 2) * np.sqrt(np.cumsum(responses(steps) ** 2))
            middle = forecast(past, steps)
            return middle - half, middle + half

        parameters = {"trend": form[0], "seasonal": form[1], "alpha": float(fitted.smoothing_level)}
        in_sample = centre + size * np.asarray(fitted.fittedvalues)
        return SeriesFit(forecast, in_sample, interval, responses=responses, parameters=parameters)
