"""Dates that are written as numbers. A number is a date only if its header says so and it lies where such dates do."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from relicli.reading import words
from relicli.reading.dates import UNIX_ZERO, YEARS, to_date
from relicli.reading.numbers import to_number
from relicli.support.arrays import Array
from relicli.support.rules import first_answer

SPREADSHEET_ZERO = datetime(1899, 12, 30)
SPREADSHEET_DAYS = (20_000, 80_000)  # 1954 to 2118
UNIX_SECONDS = (5e8, 4.2e9)  # 1985 to 2103
MOST = 0.9  # the share of a column's cells that must fit; the rest may be placeholders or mistakes
_INSTANT = words.Words("time epoch unix* ts created updated reported")


class Coding(NamedTuple):
    """A way to write dates as numbers."""

    meaning: str
    decode: Callable[[float], datetime]


YEAR_NUMBERS = Coding("years", lambda number: datetime(round(number), 1, 1))


@dataclass(frozen=True)
class _Sample:
    header: str
    cells: Sequence[Any]
    numbers: Array  # without zeros, which stand for no date
    order: str | None  # the user's `dates`

    @property
    def is_whole(self) -> bool:
        return not (self.numbers % 1).any()

    @property
    def names_dates(self) -> bool:
        return words.DATE.found_in(self.header)

    @property
    def names_months(self) -> bool:
        return self.names_dates or words.MONTH.found_in(self.header) or words.PERIOD.found_in(self.header)

    def is_year_and_part(self, parts: int) -> bool:
        """Whether the numbers have the form YYYYNN, where NN is a month or week from 1 to `parts`."""
        return self.is_whole and _mostly_in(YEARS, self.numbers // 100) and _mostly_in((1, parts), self.numbers % 100)


def _mostly_in(bounds: tuple[float, float], values: Array) -> bool:
    """Whether the share MOST of the values is within the bounds. Of three or more, one may always lie outside."""
    inside = ((bounds[0] <= values) & (values <= bounds[1])).sum()
    all_but_one = max(len(values) - 1, 2)
    return bool(inside >= min(MOST * len(values), all_but_one, len(values)))


def _month_of(number: float) -> datetime:
    year, month = divmod(round(number), 100)
    return datetime(year, month, 1)


def _year_and_week(sample: _Sample) -> Coding | None:
    """202411 under "week"."""
    if words.WEEK.found_in(sample.header) and sample.is_year_and_part(53):
        return Coding("years and weeks", lambda number: datetime.fromisocalendar(*divmod(round(number), 100), 1))
    return None


def _year_and_month(sample: _Sample) -> Coding | None:
    """202403, unless the user gave an order, which makes it a day."""
    if sample.names_months and sample.is_year_and_part(12) and not sample.order:
        return Coding("years and months", _month_of)
    return None


def _month_dot_year(sample: _Sample) -> Coding | None:
    """03.2024"""
    years = np.rint(sample.numbers % 1 * 10_000)
    if sample.names_months and _mostly_in((1, 12), sample.numbers // 1) and _mostly_in(YEARS, years):
        return Coding("months and years", lambda number: datetime(round(number % 1 * 10_000), int(number), 1))
    return None


def _year_dot_month(sample: _Sample) -> Coding | None:
    """2024.03. Every cell must fit, since 2024.5 is a fraction of a year."""
    if sample.names_months and all(re.fullmatch(r"(19|20)\d\d\.(0[1-9]|1[0-2])", str(cell)) for cell in sample.cells):
        return Coding("years and months", lambda number: _month_of(100 * number))
    return None


def _year(sample: _Sample) -> Coding | None:
    """2024"""
    is_named = sample.names_dates or words.YEAR.found_in(sample.header)
    return YEAR_NUMBERS if is_named and sample.is_whole and _mostly_in(YEARS, sample.numbers) else None


def _spreadsheet_day(sample: _Sample) -> Coding | None:
    """45366, which is what remains of a date that has lost its format."""
    if sample.names_dates and _mostly_in(SPREADSHEET_DAYS, sample.numbers):
        return Coding("a spreadsheet's dates", lambda number: SPREADSHEET_ZERO + timedelta(days=number))
    return None


def _figures_in_order(sample: _Sample) -> Coding | None:
    """150324 or 15032024. Only the user can tell the order."""
    order = sample.order
    if not (order and sample.names_dates and sample.is_whole and _mostly_in((10_100, 31_129_999), sample.numbers)):
        return None
    width = 8 if np.median(sample.numbers) >= 1e6 else 6

    def decode(number: float) -> datetime:
        text = f"{round(number):0{width}}"
        day = to_date(f"{text[:2]}-{text[2:4]}-{text[4:]}", order)
        if day is None:
            raise ValueError("not a date")
        return day

    return Coding(f"dates in {order} order", decode)


def _unix_time(sample: _Sample) -> Coding | None:
    """Seconds since 1970, or milliseconds, microseconds or nanoseconds."""
    scales = [scale for scale in (1, 1e3, 1e6, 1e9) if _mostly_in(UNIX_SECONDS, sample.numbers / scale)]
    if scales and (sample.names_dates or _INSTANT.found_in(sample.header)):
        return Coding("Unix times, in UTC", lambda number: UNIX_ZERO + timedelta(seconds=number / scales[0]))
    return None


_RULES = (
    _year_and_week,
    _year_and_month,
    _month_dot_year,
    _year_dot_month,
    _year,
    _spreadsheet_day,
    _figures_in_order,
    _unix_time,
)


def find_coding(header: str, cells: Sequence[Any], order: str | None) -> Coding | None:
    found = [to_number(cell, "point") or to_number(cell, "comma") for cell in cells]
    numbers = np.array([number for number in found if number])
    return first_answer(_RULES, _Sample(header, cells, numbers, order)) if len(numbers) else None
