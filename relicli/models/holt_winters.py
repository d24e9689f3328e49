"""Holt-Winters smoothing as R's stats::HoltWinters computes it.

statsmodels differs in its seasonal update, its bound on gamma and its starting values.
Its results are up to 13% off R's.
"""

from importlib import import_module
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from relicli.models.base import SeriesFit, Training
from relicli.models.baselines import Seasonal
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array, Rng, centred_weights
from relicli.support.errors import InputError
from relicli.tuners.space import Dimension, Range

FIRST_GUESS = {"alpha": 0.3, "beta": 0.1, "gamma": 0.1}


class State(NamedTuple):
    level: float
    trend: float
    seasonals: list[float]  # the seasonal terms of one cycle, beginning with that of the next value


def starting_state(y: Array, period: int, multiplicative: bool) -> tuple[int, State]:
    """How many values the start uses up, and the state after them. Without a season this is Holt's."""
    if period == 1:
        return 2, State(float(y[1]), float(y[1] - y[0]), [float(multiplicative)])
    average = np.convolve(y[: 2 * period], centred_weights(period), "valid")
    trend, level = np.polyfit(np.arange(1, len(average) + 1), average, 1)
    places = np.arange(len(average)) + period // 2
    detrended = y[places] / average if multiplicative else y[places] - average
    season_means = np.bincount(places % period, detrended) / np.bincount(places % period)
    seasonals = season_means / season_means.mean() if multiplicative else season_means - season_means.mean()
    return period, State(float(level), float(trend), seasonals.tolist())


def smooth(
    y: Array, state: State, alpha: float, beta: float, gamma: float, multiplicative: bool
) -> tuple[Array, State]:
    """One-step predictions of `y`, and the state after it."""
    level = state.level
    trend = state.trend
    seasonals = list(state.seasonals)
    predictions = []
    for step, value in enumerate(y.tolist()):
        season = seasonals[step]
        previous_level = level
        expected_level = level + trend
        predictions.append(expected_level * season if multiplicative else expected_level + season)
        adjusted = value / (season or 1e-300) if multiplicative else value - season
        level = alpha * adjusted + (1 - alpha) * expected_level
        trend = beta * (level - previous_level) + (1 - beta) * trend
        detrended = value / (level or 1e-300) if multiplicative else value - level
        seasonals.append(gamma * detrended + (1 - gamma) * season)
    return np.array(predictions), State(level, trend, seasonals[len(y) :])


class HoltWinters(Seasonal):
    """Holt-Winters smoothing, additive or multiplicative, as in R. With no period, Holt's trend."""

    seasonal: Literal["additive", "multiplicative"] = Field(default="additive", description="How the season acts")
    alpha: float | None = Field(default=None, ge=0, le=1, description="Smoothing of the level; unset, least squares")
    beta: float | None = Field(default=None, ge=0, le=1, description="Of the trend")
    gamma: float | None = Field(default=None, ge=0, le=1, description="Of the season")

    def prepare(self) -> None:
        import_module("scipy.optimize")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {name: Range(0, 1) for name in self._smoothed(self.season_of(train))}

    def prior(self, train: Training) -> dict[str, float]:
        return self.fit(train, np.random.default_rng(0)).parameters

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        if (self.period or period) > 1 or "period" in searched:
            return {}
        return dict.fromkeys(["gamma", "seasonal"], "the data has no period")

    def min_points(self, period: int) -> int:
        return max(3, 2 * (self.period or period))

    def check(self, train: Training) -> None:
        if self.seasonal == "multiplicative" and (train.targets <= 0).any():
            place = int((train.targets <= 0).argmax())
            raise InputError(
                f"multiplicative Holt-Winters needs values above 0, but value {place + 1} is "
                f"{train.targets[place]:g}. Use seasonal: additive."
            )

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        from scipy.optimize import minimize

        self.check(train)
        y = train.targets
        period = self.season_of(train)
        multiplicative = self.seasonal == "multiplicative"
        used, start = starting_state(y, period, multiplicative)
        free = [name for name in self._smoothed(period) if getattr(self, name) is None]
        weights = dict.fromkeys(FIRST_GUESS, 0.0)
        weights.update((name, getattr(self, name)) for name in self._smoothed(period) if name not in free)

        def run(series: Array) -> tuple[Array, State]:
            return smooth(series[used:], start, weights["alpha"], weights["beta"], weights["gamma"], multiplicative)

        def squared_error(guess: Array) -> float:
            weights.update(zip(free, guess.tolist()))
            predictions, _ = run(y)
            total = np.sum((y[used:] - predictions) ** 2)
            return float(np.nan_to_num(total, nan=1e300, posinf=1e300))

        if free:
            first = np.array([FIRST_GUESS[name] for name in free])
            # SciPy's stopping rule is absolute below 1, so small errors are scaled up.
            size = min(1.0, squared_error(first) / 1e4) or 1.0
            best = minimize(
                lambda guess: squared_error(guess) / size, first, method="L-BFGS-B", bounds=[(0, 1)] * len(free)
            )
            weights.update(zip(free, best.x.tolist()))

        def forecast(past: Array, steps: int) -> Array:
            level, trend, seasonals = run(past)[1]
            line = level + trend * np.arange(1, steps + 1)
            seasons = np.resize(seasonals, steps)
            return line * seasons if multiplicative else line + seasons

        notes: list[str] = []
        if period == 1:
            notes.append(
                Message("With no period this is Holt's linear trend. Set ", Option("period"), " for a season.")
            )
        return SeriesFit(
            forecast, np.concatenate([np.full(used, np.nan), run(y)[0]]), parameters=dict(weights), notes=notes
        )

    @staticmethod
    def _smoothed(period: int) -> list[str]:
        """The smoothing parameters in use."""
        return ["alpha", "beta", "gamma"] if period > 1 else ["alpha", "beta"]
