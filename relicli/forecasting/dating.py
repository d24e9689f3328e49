"""From a model's clock back to the file's own numbers, dates and periods."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from relicli.records.failures import Failures, Times
from relicli.records.lives import Lives
from relicli.records.record import Counts, Record, Series
from relicli.support.arrays import Array, Table

SOON = 2  # days; a failure that is due sooner is given with its time of day

Moment = str | float | None


def date_after(origin: datetime, days: float, with_time: bool = False) -> str | None:
    """To the nearest minute, so that a rounding error does not move a date to the day before."""
    try:
        moment = origin + timedelta(days=days, seconds=30)
    except (OverflowError, ValueError):  # no bound, or one beyond the year 9999
        return None
    return moment.isoformat(" ", "minutes") if with_time else moment.date().isoformat()


def date_columns(origin: datetime, days: Array, with_time: bool) -> Table:
    """`days` has the rows predicted, lower and upper."""
    names = ("date", "date_lower", "date_upper")
    return {name: [date_after(origin, day, with_time) for day in row] for name, row in zip(names, days.tolist())}


def steps_table(record: Record, values: Array, to_nearest_day: bool = False) -> Table:
    """`values` has the rows predicted, lower and upper, as the record itself holds its values.

    `to_nearest_day` suits a log without times of day: 9.9 days after one of its dates is the tenth day.
    """
    horizon = values.shape[1]
    table: Table = {"step": list(range(1, horizon + 1))}
    if isinstance(record, Series) and record.calendar:
        table["period"] = record.labels_ahead(horizon)
    shift = 0.0
    if isinstance(record, Times):  # a dated log is answered in days after its last failure
        shift = -record.last if record.origin else record.start
    table |= zip(("predicted", "lower", "upper"), (values + shift).tolist())
    if isinstance(record, Times) and record.origin:
        with_time = table["predicted"][0] < SOON
        table |= date_columns(record.origin, values.round() if to_nearest_day and not with_time else values, with_time)
    return table


def span_of_lives(lives: Lives, offset: float, length: float) -> tuple[Moment, Moment]:
    """The start and the end of a window that begins so long after the end of observation. None without dates."""
    if lives.calendar:
        return lives.calendar.label(round(offset)), lives.calendar.label(round(offset) + math.ceil(length) - 1)
    if lives.end_date:
        with_time = length < SOON
        return date_after(lives.end_date, offset, with_time), date_after(lives.end_date, offset + length, with_time)
    return None, None


@dataclass(frozen=True)
class Timeline:
    """The file's clock. Offsets count from the end of observation, and are negative in the past."""

    latest: Failures | Counts  # the record that ends last
    is_fleet: bool

    def stated_length(self, offset: float, length: float) -> float:
        """The length of a past window as reported: for periods of unequal length, the sum of their lengths."""
        exposure = self.latest.period_exposure if isinstance(self.latest, Counts) else None
        if not (exposure and exposure.is_length):
            return length
        return float(exposure.amounts[int(offset) :][: int(length)].sum())

    def span(self, offset: float, length: float) -> tuple[Moment, Moment]:
        """The start and the end of a window, as the file spells them. None where the units have no common clock."""
        record = self.latest
        if isinstance(record, Counts):
            if record.calendar is None:
                return None, None
            first = int(record.end - record.start + offset)
            return record.calendar.label(first), record.calendar.label(first + math.ceil(length) - 1)
        begins = record.exposure + offset
        if record.origin:
            with_time = length < SOON
            return date_after(record.origin, begins, with_time), date_after(record.origin, begins + length, with_time)
        if self.is_fleet:
            return None, None
        return record.start + begins, record.start + begins + length
