"""`rate` as a model of the experiments: the same fit as in `reli forecast`, to one record."""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.models.growth.base import as_failures, check_not_negative
from relicli.models.predictor import Steps
from relicli.records.failures import Failures, Gaps, Times
from relicli.records.histories import histories_of
from relicli.records.record import Counts, Series
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

if TYPE_CHECKING:
    pass


class Rate(SeriesModel):
    """A failure rate that may drift, age and follow a season. The default of reli forecast; needs no tuning."""

    reads_kind = True
    takes_transforms = False

    def prepare(self) -> None:
        import_module("relicli.models.rate.predictor")

    def check(self, train: Training) -> None:
        check_not_negative(train, "rate")

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        """It has no parameters to carry over, so a forecast from a longer past is a new fit to that past."""
        self.check(train)
        record = _record(train)
        trained = _RecordRate(record)
        fits = {record.values.tobytes(): trained}

        def ahead(past: Array, steps: int, coverage: float | None = None) -> Steps:
            if past.tobytes() not in fits:
                other = replace(record, values=past)
                fits[past.tobytes()] = _RecordRate(replace(other, end=None) if isinstance(other, Failures) else other)
            return fits[past.tobytes()].next_values(steps, coverage)

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            return ahead(past, steps, coverage)[1:]

        notes: list[str] = []
        if record.kind != train.kind:
            notes.append(Message(f"The series was read as failure {record.kind}. Set ", Option("kind"), " to be sure."))
        parameters = trained.predictor.parameters()
        return SeriesFit(
            forecast=lambda past, steps: ahead(past, steps).predicted,
            fitted=trained.fitted(),
            interval=interval,
            parameters={name: parameters[name] for name in ("mixture", "period", "ageing_beta", "gap_cv")},
            notes=notes,
        )


def _record(train: Training) -> Failures | Counts:
    """Only counts have a season, so a series of no stated kind with a period is taken for counts."""
    if train.kind == Series.kind and train.period > 1:
        return Counts(train.targets, period=train.period)
    return as_failures(train)


class _RecordRate:
    def __init__(self, record: Failures | Counts) -> None:
        from relicli.models.rate.predictor import RatePredictor

        self.offset = 0.0
        self.length = len(record)
        if isinstance(record, Times) and record.starts_late:  # as calendar years do: the first failure starts the clock
            self.offset = float(record.times[0])
            end = record.end and record.end - self.offset
            record = Times(record.times[1:] - self.offset, end=end, opens_with_failure=True)
        if record.exposure == 0:
            raise InputError("rate needs some time between the failures, but all are at 0. Check ", Option("kind"), ".")
        self.record = record
        self.predictor: RatePredictor = RatePredictor(histories_of([record]), in_gaps=isinstance(record, Gaps))

    def next_values(self, steps: int, coverage: float | None) -> Steps:
        values = self.predictor.next_values(steps, 100 * (coverage or 0.9))
        return Steps(*(self.offset + each[0] for each in values))

    def fitted(self) -> Array:
        """The in-sample forecast of each value, from the rate predicted for its bin by the earlier bins."""
        record = self.record
        if isinstance(record, Counts):
            return self.predictor.past_rates(np.arange(len(record)) + 0.5)
        previous = record.times - record.gaps
        gaps = 1 / self.predictor.past_rates(previous)
        fitted = gaps if isinstance(record, Gaps) else self.offset + previous + gaps
        return np.append(np.full(self.length - len(record), np.nan), fitted)
