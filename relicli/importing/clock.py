"""The scale on which failures are timed: the calendar, or the file's own numbers."""

import re
from dataclasses import dataclass
from datetime import datetime

from relicli.reading import words
from relicli.reading.columns import Columns, cell_text
from relicli.reading.dates import period_named, to_date
from relicli.reading.durations import DAYS, parse_duration
from relicli.reading.numbers import to_number
from relicli.records.calendar import DAY, Calendar, as_datetime, as_moment
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown


@dataclass(frozen=True)
class NumberClock:
    table: Columns
    column: str
    tick = 1.0  # a record's unit of time, measured in this clock's readings

    def readings(self, column: str) -> Array:
        return self.table.numbers(column)

    def instant(self, given: float | str, key: str) -> float:
        """The user's `start` or `end`, as a reading of this clock."""
        number = to_number(given, self.table.options.decimal or "point")
        if number is None:
            raise InputError(Option(key), f" must be a time, like the data, but is {shown(given)}. Give a number.")
        return number

    def length(self, given: float | str, key: str) -> float:
        """A number in the data's unit, or a duration such as 1h where the header names that unit."""
        duration = parse_duration(given) if isinstance(given, str) else None
        own_unit = parse_duration(f"1{words.plain_words(self.column).rpartition(' ')[2]}")
        if duration and own_unit:
            return duration.amount * (DAYS[duration.unit] / own_unit.days)
        number = to_number(given, self.table.options.decimal or "point")
        if number is None or number < 0:
            raise InputError(
                Option(key),
                f" must be 0 or more, in the unit of '{self.column}', but is {shown(given)}. Give a plain number.",
            )
        return number

    def spelled(self, reading: float) -> str | float:
        """The reading in the form that a forecast's JSON gives it."""
        return int(reading) if reading % 1 == 0 else float(reading)

    def text(self, reading: float) -> str:
        return f"{reading:.10g}"


@dataclass(frozen=True)
class DateClock:
    table: Columns
    column: str
    tick = DAY  # readings are in microseconds, and a record's times are in days

    def readings(self, column: str) -> Array:
        return self.table.dates(column).elapsed

    def instant(self, given: float | str, key: str) -> float:
        """The user's `start` or `end` as a moment. A period means its first day for `start`, and its last for `end`."""
        text = cell_text(given).strip()
        per = "year" if re.fullmatch(r"[12]\d{3}", text) else period_named(text)
        if re.fullmatch(r"[12]\d{3}(0\d|1[0-2])", text):
            text = f"{text[:4]}-{text[4:]}"
            per = "month"
        when = datetime(int(text), 1, 1) if per == "year" else self._date(text)
        if when is None:
            raise InputError(
                Option(key), f" must be a date, like the data, but is {shown(given)}. Write it as 2024-12-31."
            )
        if key == "end" and per:
            calendar = Calendar(per)
            return as_moment(calendar.start(int(calendar.numbers(as_moment(when))) + 1)) - DAY
        return as_moment(when)

    def _date(self, text: str) -> datetime | None:
        """Parses a date in the order of the file's dates, or else in the only one that fits."""
        own = to_date(text, self.table.date_order(self.column))
        return own or to_date(text, "dmy") or to_date(text, "mdy")

    def length(self, given: float | str, key: str) -> float:
        duration = parse_duration(given) if isinstance(given, str) else None
        days = duration.days if duration else to_number(given, "point")
        if days is None or days < 0:
            raise InputError(
                Option(key), f" must be a length of time, but is {shown(given)}. Write it as 30min, 1h or 2d."
            )
        return round(days * DAY)

    def spelled(self, reading: float) -> str | float:
        return self.text(reading)

    def text(self, reading: float) -> str:
        return as_datetime(reading).date().isoformat()


Clock = NumberClock | DateClock
