"""Error measures. Each takes errors along the last axis, so a whole population is scored at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array

METRICS = ("rmse", "mse", "nrmse", "mape", "mae", "mase", "smape", "seasonal_mase")
SQUARED = ("rmse", "mse", "nrmse")
_TITLES = {"smape": "sMAPE", "seasonal_mase": "seasonal MASE"}


class SeasonalLag(NamedTuple):
    """What seasonal MASE needs to find the value of one season earlier."""

    period: int = 1
    skipped: tuple[int, ...] = ()  # the positions of missing values that were left out of the series


NO_SEASON = SeasonalLag()


def metric_title(metric: str) -> str:
    return _TITLES.get(metric, metric.upper())


def why_undefined(metric: str, actual: Array, training: Array, season: SeasonalLag = NO_SEASON) -> str | None:
    if metric == "mape" and (actual == 0).any():
        return "an actual value is zero"
    if metric == "nrmse" and not actual.any():
        return "all actual values are zero"
    if metric == "mase" and np.ptp(training) == 0:
        return "the training values never change"
    if metric == "seasonal_mase":
        changes = _seasonal_changes(training, season)
        if not len(changes):
            return "the training part is no longer than a season"
        if not changes.any():
            return "the training values never change from one season to the next"
    return None


def _seasonal_changes(training: Array, season: SeasonalLag) -> Array:
    """The difference between each training value and that of one season earlier, where both are known."""
    if not season.skipped:
        return training[season.period :] - training[: -season.period]
    length = len(training) + len(season.skipped)
    positions = np.setdiff1d(np.arange(length), season.skipped)[: len(training)]
    series = np.full(length, np.nan)
    series[positions] = training
    changes = series[season.period :] - series[: -season.period]
    return changes[~np.isnan(changes)]


def symmetric_errors(actual: Array, predicted: Array) -> Array:
    """The terms of sMAPE, in percent. Where both values are 0, so is the error."""
    size = np.abs(actual) + np.abs(predicted)
    return 200 * np.abs(predicted - actual) / np.where(size == 0, 1, size)


def measure(metric: str, actual: Array, training: Array, season: SeasonalLag = NO_SEASON) -> Callable[[Array], Array]:
    """A function from predictions to the metric, or to NaN if that is undefined. MAPE and sMAPE are in percent.

    NRMSE is Lins's: sqrt(sum e^2 / sum y^2). MASE divides by the mean absolute step of `training`, and seasonal MASE,
    as in the M4 competition, by its mean absolute change over one season.
    """
    if why_undefined(metric, actual, training, season):
        return lambda predicted: np.full(predicted.shape[:-1], np.nan)
    weights = np.full(len(actual), 1 / len(actual))
    if metric == "smape":
        return lambda predicted: symmetric_errors(actual, predicted) @ weights
    if metric == "nrmse":
        weights /= np.mean(actual**2)
    elif metric == "mape":
        weights *= 100 / np.abs(actual)
    elif metric == "mase":
        weights /= np.abs(np.diff(training)).mean()
    elif metric == "seasonal_mase":
        weights /= np.abs(_seasonal_changes(training, season)).mean()
    size = np.square if metric in SQUARED else np.abs
    if metric in ("rmse", "nrmse"):
        return lambda predicted: np.sqrt(size(predicted - actual) @ weights)
    return lambda predicted: size(predicted - actual) @ weights


def error(metric: str, actual: Array, predicted: Array, training: Array, season: SeasonalLag = NO_SEASON) -> float:
    return float(measure(metric, actual, training, season)(predicted))


def interval_score(actual: Array, lower: Array, upper: Array, coverage: float) -> float:
    """Winkler's score: the width, plus a penalty for each miss."""
    misses = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return float(np.mean(upper - lower + 2 / (1 - coverage) * misses))
