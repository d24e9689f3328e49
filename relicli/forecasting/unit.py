"""The forecast and the backtest of one record, by the machinery that experiments use."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from relicli.data.split import Split
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.intervals import Intervals
from relicli.evaluation.problem import Problem
from relicli.forecasting.numerics import ratio
from relicli.models.base import Fit, SeriesFit
from relicli.records.failures import Failures, Times
from relicli.records.record import Record
from relicli.spec.method import Method
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError, cause_of

SPARE_STEPS, MOST_STEPS = 15, 3000  # failures drawn for a window, beyond twice the usual number and in all
UNFINISHED = 0.005  # the share of futures that may still be inside the window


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


class Fitted:
    """One model on the whole of one record."""

    def __init__(self, record: Record, method: Method) -> None:
        self.record, self.problem = record, _problem(record, method)
        problem, n = self.problem, len(record)
        if n < problem.needed():
            raise InputError(
                f"{record.source}: {problem.name} needs {problem.needed()} values, but there are {n}. "
                "Add more of the record."
            )
        with self._naming_the_record():
            problem.model.check(problem.training(problem.longest))
            self.forecaster = problem.fit({}, np.arange(n), n)
        fit = self.forecaster.fit
        self.parameters, self.notes = fit.parameters, list(fit.notes)
        if isinstance(fit, Fit) and fit.diagnose:
            self.notes += fit.diagnose(self.forecaster.frame.inputs[-1:])

    @contextmanager
    def _naming_the_record(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"{self.record.source}: {cause_of(error)}") from error

    def steps(self, horizon: int, level: float) -> Array:
        """(3, horizon): the next values, their lower bounds and their upper bounds."""
        record, problem, n = self.record, self.problem, len(self.record)
        with self._naming_the_record():
            paths = np.array(_ahead(problem, self.forecaster, Intervals(problem, {}, n, level), n, horizon))
        if np.isnan(paths[1]).any():
            self.notes.append("There is no interval: the record is too short for a backtest.")
        if isinstance(record, Failures) and record.survived and not problem.model.reads_kind:
            self.notes.append(
                f"{problem.name} does not use the time since the last failure; its forecasts are only kept after it."
            )
            if isinstance(record, Times):
                return np.maximum(paths, record.exposure)
            paths[:, 0] = np.maximum(paths[:, 0], record.survived)
        return paths

    @property
    def gives_windows(self) -> bool:
        return isinstance(self.forecaster.fit, SeriesFit) and self.forecaster.fit.paths is not None

    def counts(self, lengths: Array) -> tuple[Array, Array]:
        """The failures in windows of these rising lengths: a row for each future, and their expected numbers."""
        if not self.gives_windows:
            raise InputError(
                f"within needs a joint forecast of the failures ahead, but {self.problem.name} gives none with these "
                "settings. Use auto, crow_amsaa, duane or goel_okumoto, or leave it out."
            )
        with self._naming_the_record():
            return (
                self._of_times(self.record, lengths) if isinstance(self.record, Failures) else self._of_periods(lengths)
            )

    def _futures(self, steps: int) -> Array:
        futures = self.forecaster.paths(len(self.record), steps)
        assert futures is not None
        return futures

    def _of_periods(self, lengths: Array) -> tuple[Array, Array]:
        """Each failure of a period that is cut falls inside the window with the chance of the part that does."""
        steps = math.ceil(lengths[-1])
        if steps > limits.HORIZON:
            raise InputError(f"within may hold {limits.HORIZON:,} periods, but holds {steps:,}. Shorten it.")
        futures, last = np.rint(self._futures(steps)).astype(int), np.ceil(lengths).astype(int) - 1
        beyond = np.random.default_rng(0).binomial(futures[:, last], last + 1 - lengths)
        means = np.append(0, np.cumsum(self.forecaster.path(len(self.record), steps)))
        return futures.cumsum(axis=1)[:, last] - beyond, np.interp(lengths, np.arange(steps + 1), means)

    def _of_times(self, record: Failures, lengths: Array) -> tuple[Array, Array]:
        """Futures are drawn until nearly all have left the window. The rest keep the pace that they had."""
        usual = record.failures * lengths[-1] / (record.exposure or 1)
        steps = min(math.ceil(2 * usual) + SPARE_STEPS, MOST_STEPS)
        while True:
            futures = self._futures(steps)
            times = futures if isinstance(record, Times) else record.last + futures.cumsum(axis=1)
            waits = times - record.exposure
            if steps >= MOST_STEPS or np.mean(waits[:, -1] <= lengths[-1]) < UNFINISHED:
                break
            steps = min(3 * steps, MOST_STEPS)
        counts = np.column_stack([(waits <= length).sum(axis=1) for length in lengths])
        counts = np.rint(counts * np.maximum(1, ratio(lengths, waits[:, -1:])))
        return counts, counts.mean(axis=0)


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
