"""The forecast and the backtest of one record, by the machinery that experiments use."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relicli.data.split import Split
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.intervals import Intervals
from relicli.evaluation.problem import Problem
from relicli.models.base import Fit
from relicli.records.failures import Failures, Times
from relicli.records.record import Record
from relicli.spec.method import Method
from relicli.support.arrays import Array
from relicli.support.errors import InputError, cause_of


class Prediction(NamedTuple):
    predicted: Array
    lower: Array
    upper: Array
    parameters: dict[str, Any]
    notes: list[str]


def _problem(dataset: Record, method: Method) -> Problem:
    """Settings that suit any model: gaps in place of cumulative times, and a window of up to a season."""
    on_gaps = isinstance(dataset, Times) and not method.model.reads_kind
    lags = max(1, min(max(3, dataset.period), len(dataset) // 4))
    settings = method.settings.model_copy(update={"difference": int(on_gaps), "lags": lags})
    return Problem(dataset, Split(len(dataset), 0, 0), replace(method, settings=settings))


def _ahead(
    problem: Problem, forecaster: Forecaster, intervals: Intervals, origin: int, steps: int
) -> tuple[Array, Array, Array]:
    predicted = forecaster.path(origin, steps)
    if not np.isfinite(predicted).all():
        raise InputError(f"{problem.name} gives forecasts that are not finite numbers. Choose another model.")
    return predicted, *intervals.around(forecaster, np.arange(origin, origin + steps), predicted)


def predict(dataset: Record, method: Method, steps: int, level: float) -> Prediction:
    problem, n = _problem(dataset, method), len(dataset)
    if n < problem.needed():
        raise InputError(
            f"{dataset.source}: {problem.name} needs {problem.needed()} values, but there are {n}. "
            "Add more of the record."
        )
    try:
        problem.model.check(problem.training(problem.longest))
        forecaster = problem.fit({}, np.arange(n), n)
        paths = _ahead(problem, forecaster, Intervals(problem, {}, n, level), n, steps)
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{dataset.source}: {cause_of(error)}") from error
    fit = forecaster.fit
    notes = [*fit.notes, *(fit.diagnose(forecaster.frame.inputs[-1:]) if isinstance(fit, Fit) and fit.diagnose else [])]
    if np.isnan(paths[1]).any():
        notes.append("There is no interval: the record is too short for a backtest.")
    if isinstance(dataset, Failures) and (survived := dataset.survived) and not problem.model.reads_kind:
        notes.append(
            f"{problem.name} does not use the time since the last failure; its forecasts are only kept after it."
        )
        for path in paths:
            earliest = (
                np.full(steps, dataset.end) if isinstance(dataset, Times) else np.append(survived, np.zeros(steps - 1))
            )
            np.maximum(path, earliest, out=path)
    return Prediction(*paths, fit.parameters, notes)


def backtest(dataset: Record, method: Method, points: int, level: float) -> list[tuple[float, float, float]]:
    """(error, the naive forecast's error, 1 if inside the interval) for one-step forecasts of the last points.

    For failure times the naive forecast repeats the last gap.
    """
    if isinstance(dataset, Failures):
        dataset = replace(dataset, end=None)
    problem, y = _problem(dataset, method), dataset.values
    first = max(problem.needed(), 2, len(y) // 2, len(y) - points)
    intervals, forecaster, results = Intervals(problem, {}, first, level), None, []
    for origin in range(first, len(y)):
        try:
            if forecaster is None or not problem.model.slow:
                forecaster = problem.fit({}, np.arange(origin), origin)
            (predicted,), (lower,), (upper,) = _ahead(problem, forecaster, intervals, origin, 1)
        except (ValueError, ArithmeticError):  # a short start of the record may have no estimate
            continue
        naive = 2 * y[origin - 1] - y[origin - 2] if isinstance(dataset, Times) else y[origin - 1]
        inside = np.nan if np.isnan(lower) else float(lower <= y[origin] <= upper)
        results.append((y[origin] - predicted, y[origin] - naive, inside))
    return results


def summarise_backtest(results: list[tuple[float, float, float]]) -> dict[str, Any] | None:
    if not results:
        return None
    errors, naive_errors, inside = np.array(results).T
    return {
        "points": len(results),
        "rmse": float(np.sqrt(np.mean(errors**2))),
        "naive_rmse": float(np.sqrt(np.mean(naive_errors**2))),
        "coverage": None if np.isnan(inside).all() else 100 * float(np.nanmean(inside)),
    }
