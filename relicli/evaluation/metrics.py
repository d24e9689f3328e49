"""Error measures. Each takes errors along the last axis, so a whole population is scored at once."""

from collections.abc import Callable

import numpy as np

from relicli.support.arrays import Array

METRICS = ("rmse", "mse", "nrmse", "mape", "mae", "mase")


def why_undefined(metric: str, actual: Array, training: Array) -> str | None:
    if metric == "mape" and (actual == 0).any():
        return "an actual value is zero"
    if metric == "nrmse" and not actual.any():
        return "all actual values are zero"
    if metric == "mase" and np.ptp(training) == 0:
        return "the training values never change"
    return None


def measure(metric: str, actual: Array, training: Array) -> Callable[[Array], Array]:
    """Predictions -> the metric; NaN where it is undefined. MAPE is in percent.

    NRMSE is Lins's: sqrt(sum e^2 / sum y^2). MASE divides by the mean absolute step of `training`.
    """
    if why_undefined(metric, actual, training):
        return lambda predicted: np.full(predicted.shape[:-1], np.nan)
    weights = np.full(len(actual), 1 / len(actual))
    if metric == "nrmse":
        weights /= np.mean(actual**2)
    elif metric == "mape":
        weights *= 100 / np.abs(actual)
    elif metric == "mase":
        weights /= np.abs(np.diff(training)).mean()
    size = np.abs if metric in ("mape", "mae", "mase") else np.square
    if metric in ("rmse", "nrmse"):
        return lambda predicted: np.sqrt(size(predicted - actual) @ weights)
    return lambda predicted: size(predicted - actual) @ weights


def error(metric: str, actual: Array, predicted: Array, training: Array) -> float:
    return float(measure(metric, actual, training)(predicted))


def interval_score(actual: Array, lower: Array, upper: Array, coverage: float) -> float:
    """Winkler's score: the width, plus a penalty for each miss."""
    misses = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return float(np.mean(upper - lower + 2 / (1 - coverage) * misses))
