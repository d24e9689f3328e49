"""Prediction intervals for every model: from its own distribution, or else from its backtest errors."""

import math
from typing import Any

import numpy as np

from relicli.evaluation import folds
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.problem import Problem
from relicli.models.base import SeriesFit
from relicli.support.arrays import Array

BACKTEST_FITS = 5
BACKTEST_ORIGINS = 100


class Intervals:
    """For the model that `values` stands for. The backtest uses the first `known` observations alone."""

    def __init__(self, problem: Problem, values: dict[str, Any], known: int, level: float) -> None:
        self.problem, self.values, self.known, self.coverage = problem, values, known, level / 100
        self._half_widths = np.zeros(0)

    def around(self, forecaster: Forecaster, rows: Array, predicted: Array) -> tuple[Array, Array]:
        """For one forecast: a single row, or the consecutive rows of a path. NaN if the data is too short."""
        frame, fit = forecaster.frame, forecaster.fit
        lead = frame.transform.lead
        origin, steps = rows[0] - lead + 1, len(rows) + lead - 1
        # Bounds on differences do not add up to bounds on the levels.
        if isinstance(fit, SeriesFit) and fit.interval and (steps == 1 or not frame.transform.difference):
            bounds = fit.interval(frame.past(origin), steps, self.coverage)
            lower, upper = (frame.restore_path(bound, origin)[-len(rows) :] for bound in bounds)
        else:
            if len(self._half_widths) < len(rows):
                self._half_widths = self._backtest(len(rows))
            half = self._half_widths[: len(rows)]
            lower, upper = (frame.dataset.keep_possible(predicted + sign * half, origin) for sign in (-1, 1))
        return np.minimum(lower, predicted), np.maximum(upper, predicted)

    def _backtest(self, steps: int) -> Array:
        problem, needed = self.problem, self.problem.needed(self.values)
        if self.known <= needed:
            return np.full(steps, np.nan)
        errors: list[list[float]] = [[] for _ in range(steps)]
        for fold in folds.rolling(self.known, max(needed, self.known - BACKTEST_ORIGINS), BACKTEST_FITS):
            try:
                forecaster = problem.fit(self.values, fold.train, len(fold.train))
            except (ValueError, ArithmeticError):  # a short start of the record may have no estimate
                continue
            for origin in fold.held:
                rows = np.arange(origin, min(origin + steps, self.known))
                predicted = forecaster.each(rows) if steps == 1 else forecaster.path(origin, len(rows))
                for step, miss in enumerate(np.abs(problem.dataset.values[rows] - predicted)):
                    errors[step].append(miss)
        widths = np.full(steps, np.nan)
        for step, misses in enumerate(errors):
            if misses and (step == 0 or len(misses) >= 5):
                widths[step] = half_width(np.array(misses), self.coverage)
            elif step:  # beyond the backtest, errors are taken to grow as a random walk's do
                widths[step] = widths[step - 1] * math.sqrt((step + 1) / step)
        return np.maximum.accumulate(widths)


def half_width(misses: Array, coverage: float) -> float:
    """The conformal quantile of absolute errors, or Student's where there are too few for that."""
    rank = math.ceil(coverage * (len(misses) + 1) - 1e-9)
    if rank <= len(misses):
        return float(np.sort(misses)[rank - 1])
    from scipy.special import stdtrit

    return float(stdtrit(len(misses), (1 + coverage) / 2) * np.sqrt(np.mean(misses**2)))
