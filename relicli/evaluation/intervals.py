"""Prediction intervals for every model: from its own distribution, or else from its backtest errors."""

import math
from typing import Any

import numpy as np

from relicli.evaluation import folds
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.problem import Problem
from relicli.support.arrays import Array

BACKTEST_FITS = 5  # rolling-origin folds, each with one fit
BACKTEST_ORIGINS = 100  # at most; the latest are used
FEWEST_ERRORS = 5  # with fewer backtest errors, the width at step 2 or later is extrapolated from the step before


class Intervals:
    """Prediction intervals of the model with the parameters `values`.

    The backtest uses the first `known` observations.
    """

    def __init__(self, problem: Problem, values: dict[str, Any], known: int, level: float) -> None:
        self.problem = problem
        self.values = values
        self.known = known
        self.coverage = level / 100
        self._half_widths = np.zeros(0)

    def around(self, forecaster: Forecaster, rows: Array, predicted: Array) -> tuple[Array, Array]:
        """The lower and upper bounds for a single row, or for the rows of one path. NaN if the data is too short."""
        origin = self.problem.knowledge.at(rows[0])
        steps = int(rows[-1]) + 1 - origin
        if bounds := forecaster.bounds(origin, steps, self.coverage, self.problem.forecasts_paths):
            lower, upper = (bound[-len(rows) :] for bound in bounds)
        else:
            if len(self._half_widths) < len(rows):
                self._half_widths = self._backtest(len(rows))
            half = self._half_widths[: len(rows)]
            middle = self._on_model_scale(predicted)
            lower, upper = (forecaster.frame.in_units(middle + sign * half, origin) for sign in (-1, 1))
        return np.minimum(lower, predicted), np.maximum(upper, predicted)

    def _on_model_scale(self, values: Array) -> Array:
        """With `log`, errors are measured between logarithms, so the interval is multiplicative."""
        return np.log(values) if self.problem.settings.log else values

    def _backtest(self, steps: int) -> Array:
        """The interval's half-width at each step ahead, made non-decreasing."""
        widths = np.full(steps, np.nan)
        for step, errors in enumerate(self._absolute_errors(steps)):
            if errors and (step == 0 or len(errors) >= FEWEST_ERRORS):
                widths[step] = half_width(np.array(errors), self.coverage)
            elif step:  # beyond the backtest, errors are taken to grow as a random walk's do
                widths[step] = widths[step - 1] * math.sqrt((step + 1) / step)
        return np.maximum.accumulate(widths)

    def _absolute_errors(self, steps: int) -> list[list[float]]:
        """The absolute errors at each step of a path."""
        problem = self.problem
        knowledge = self.problem.knowledge
        errors: list[list[float]] = [[] for _ in range(steps)]
        first = max(knowledge.first_forecast(problem.needed(self.values)), self.known - BACKTEST_ORIGINS)
        if first >= self.known:
            return errors
        actual = self._on_model_scale(problem.dataset.values[: self.known])
        for fold in folds.rolling(self.known, first, BACKTEST_FITS, knowledge.at):
            try:
                forecaster = problem.fit(self.values, fold.train, len(fold.train))
            except (ValueError, ArithmeticError):  # a short start of the record may have no estimate
                continue
            for start in fold.held:
                rows = np.arange(start, min(start + steps, self.known))
                predicted = forecaster.each(rows) if steps == 1 else forecaster.path(start, len(rows))
                for step, error in enumerate(np.abs(actual[rows] - self._on_model_scale(predicted))):
                    errors[step].append(error)
        return errors


def half_width(errors: Array, coverage: float) -> float:
    """The conformal quantile of the absolute errors; with too few for that, Student's t quantile times their RMS."""
    rank = math.ceil(coverage * (len(errors) + 1) - 1e-9)
    if rank <= len(errors):
        return float(np.sort(errors)[rank - 1])
    from scipy.special import stdtrit

    return float(stdtrit(len(errors), (1 + coverage) / 2) * np.sqrt(np.mean(errors**2)))
