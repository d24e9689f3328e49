"""A named model on one record, fitted by the machinery that experiments use."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from relicli.data.split import Split
from relicli.evaluation.intervals import Intervals
from relicli.evaluation.problem import Problem
from relicli.models.auto.model import Auto
from relicli.models.base import Fit, SeriesFit
from relicli.records.failures import Failures, Times
from relicli.records.record import Record
from relicli.spec.method import Method
from relicli.support import limits
from relicli.support.advice import Option
from relicli.support.arrays import Array, divide_or_zero
from relicli.support.errors import InputError, cause_of

SPARE_STEPS = 15  # a sample path first has twice the failures that the mean rate gives in the window, plus these
MOST_STEPS = 3000  # the most failures in one sample path
UNFINISHED = 0.005  # the share of the sample paths that may end inside the window


def _problem(record: Record, method: Method) -> Problem:
    """Settings that suit any model: gaps in place of cumulative times, and a lag window of up to a season."""
    on_gaps = isinstance(record, Times) and not method.model.reads_kind
    lags = max(1, min(max(3, record.period), len(record) // 4))
    settings = method.settings.model_copy(update={"difference": int(on_gaps), "lags": lags})
    return Problem(record, Split(len(record), 0, 0), replace(method, settings=settings))


class RecordFit:
    def __init__(self, record: Record, method: Method) -> None:
        self.record = record
        self.problem = problem = _problem(record, method)
        if len(record) < problem.needed():
            raise InputError(
                f"{record.source}: {problem.name} needs {problem.needed()} values, but there are {len(record)}. "
                "Add more of the record."
            )
        with self._naming_the_record():
            problem.model.check(problem.training(problem.longest))
            self.forecaster = problem.fit({}, np.arange(len(record)), len(record))
        fit = self.forecaster.fit
        self.parameters = dict(fit.parameters)
        if isinstance(method.model, Auto) and method.model.prior_mean:
            self.parameters |= {"prior_mean": method.model.prior_mean, "prior_weight": method.model.prior_weight}
        self.notes = list(fit.notes)
        if isinstance(fit, Fit) and fit.diagnose:
            self.notes += fit.diagnose(self.forecaster.frame.inputs[-1:])

    @contextmanager
    def _naming_the_record(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"{self.record.source}: ", cause_of(error)) from error

    def next_values(self, horizon: int, level: float) -> Array:
        """(3, horizon): the next values, their lower bounds and their upper bounds."""
        record, problem = self.record, self.problem
        rows = len(record) + np.arange(horizon)
        with self._naming_the_record():
            predicted = self.forecaster.path(len(record), horizon)
            if not np.isfinite(predicted).all():
                raise InputError(f"{problem.name} gives forecasts that are not finite numbers. Choose another model.")
            lower, upper = Intervals(problem, {}, len(record), level).around(self.forecaster, rows, predicted)
        values = np.array([predicted, lower, upper])
        if np.isnan(lower).any():
            self.notes.append("There is no interval: the record is too short for a backtest.")
        if isinstance(record, Failures) and record.survived and not problem.model.reads_kind:
            self.notes.append(
                f"{problem.name} does not use the time since the last failure; its forecasts are only kept after it."
            )
            if isinstance(record, Times):
                return np.maximum(values, record.exposure)
            values[:, 0] = np.maximum(values[:, 0], record.survived)
        return values

    @property
    def has_sample_paths(self) -> bool:
        return isinstance(self.forecaster.fit, SeriesFit) and self.forecaster.fit.paths is not None

    def counts(self, lengths: Array) -> tuple[Array, Array]:
        """The failures in windows of these increasing lengths: an array (sample paths, windows), and the means."""
        if not self.has_sample_paths:
            raise InputError(
                Option("within"),
                f" needs sample paths of the failures ahead, but {self.problem.name} gives none with these settings. "
                "Use rate, auto, crow_amsaa, duane or goel_okumoto, or leave it out.",
            )
        if not isinstance(self.record, Failures) and lengths[-1] > limits.HORIZON:
            problem = f" may hold {limits.HORIZON:,} periods, but holds {math.ceil(lengths[-1]):,}. Shorten it."
            raise InputError(Option("within"), problem)
        with self._naming_the_record():
            if isinstance(self.record, Failures):
                return self._counts_of_times(self.record, lengths)
            return self._counts_of_periods(lengths)

    def _sample_paths(self, steps: int) -> Array:
        paths = self.forecaster.paths(len(self.record), steps)
        assert paths is not None
        return paths

    def _counts_of_periods(self, lengths: Array) -> tuple[Array, Array]:
        """If a window covers only a fraction of its last period, that period's count is thinned binomially."""
        steps = math.ceil(lengths[-1])
        paths = np.rint(self._sample_paths(steps)).astype(int)
        last = np.ceil(lengths).astype(int) - 1
        beyond = np.random.default_rng(0).binomial(paths[:, last], last + 1 - lengths)
        means = np.append(0, np.cumsum(self.forecaster.path(len(self.record), steps)))
        return paths.cumsum(axis=1)[:, last] - beyond, np.interp(lengths, np.arange(steps + 1), means)

    def _counts_of_times(self, record: Failures, lengths: Array) -> tuple[Array, Array]:
        """Lengthens the sample paths until nearly all reach beyond the longest window.

        The count of a path that still ends inside a window is extrapolated at that path's mean rate.
        """
        usual = record.failures * lengths[-1] / (record.exposure or 1)
        steps = min(math.ceil(2 * usual) + SPARE_STEPS, MOST_STEPS)
        while True:
            paths = self._sample_paths(steps)
            times = paths if isinstance(record, Times) else record.last + paths.cumsum(axis=1)
            waits = times - record.exposure
            if steps >= MOST_STEPS or np.mean(waits[:, -1] <= lengths[-1]) < UNFINISHED:
                break
            steps = min(3 * steps, MOST_STEPS)
        counts = np.column_stack([(waits <= length).sum(axis=1) for length in lengths])
        counts = np.rint(counts * np.maximum(1, divide_or_zero(lengths, waits[:, -1:])))
        return counts, counts.mean(axis=0)
