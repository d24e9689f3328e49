"""A record's unit of time, and lengths of time that are given in another."""

import math
from datetime import timedelta
from typing import Any, NamedTuple

from relicli.reading.durations import DAYS, parse_duration
from relicli.reading.numbers import to_number
from relicli.reading.words import plain_words
from relicli.records.failures import Failures
from relicli.records.lives import Lives
from relicli.records.record import Counts, Record
from relicli.support.advice import Option
from relicli.support.errors import InputError, shown


class TimeUnit(NamedTuple):
    name: str | None  # such as "day" or "period"; None where the data does not tell
    days: float | None  # its length
    described: str  # for a message

    def length_of(self, option: str, value: Any) -> float:
        """`value` as a length in this unit. It may be a number, a text such as 90d, or a timedelta."""
        days = _days_in(value)
        if days is not None and self.days is None:
            raise InputError(
                Option(option),
                f" is {shown(str(value))}, but the data has no dates, and does not say its unit of time. "
                f"Give a plain number, in {self.described}.",
            )
        length: float | None
        if days is not None and self.days is not None:
            length = round(days / self.days, 9)
        else:
            length = None if isinstance(value, bool) else to_number(value, "point")
        if length is None or not math.isfinite(length) or length <= 0:
            raise InputError(
                Option(option),
                f" must be a length of time above 0, but is {shown(value)}. "
                "Give a number, or write it as 90d, 6mo or 1y.",
            )
        return float(length)


def _days_in(value: Any) -> float | None:
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    duration = parse_duration(value) if isinstance(value, str) else None
    return duration.days if duration else None


def named_unit(name: str) -> TimeUnit:
    return TimeUnit(name, DAYS[name], f"{name}s")


def unit_in_header(column: str) -> TimeUnit:
    words = plain_words(column).split()
    named = {word: duration.unit for word in words if (duration := parse_duration(f"1{word}"))}
    # A single letter names a unit only at the end, as in "time (h)".
    units = {unit for word, unit in named.items() if len(word) > 1 or word == words[-1] != words[0]}
    return named_unit(units.pop()) if len(units) == 1 else TimeUnit(None, None, f"the unit of '{column}'")


def time_unit_of(record: Record) -> TimeUnit:
    """Days for a dated log, periods for counts, and else what a word of the header tells."""
    if isinstance(record, Lives) and record.end_date:
        return named_unit("day")
    if isinstance(record, Counts) and record.period_exposure and record.period_exposure.is_length:
        lengths = record.period_exposure
        return named_unit("day") if lengths.in_days else unit_in_header(lengths.column)
    if isinstance(record, Counts) or (isinstance(record, Lives) and record.calendar):
        calendar = record.calendar
        return TimeUnit(calendar.per, calendar.days, "periods") if calendar else TimeUnit("period", None, "periods")
    if isinstance(record, Failures) and record.origin:
        return named_unit("day")
    return unit_in_header(record.column)
