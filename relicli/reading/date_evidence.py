"""What only a whole column can tell of its dates: their order, whether they have a year, and numbers as dates."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from relicli.reading import words
from relicli.reading.dates import to_date
from relicli.reading.month_names import month_number, words_and_numbers
from relicli.reading.numbers import to_number

SPREADSHEET_ZERO, UNIX_ZERO = datetime(1899, 12, 30), datetime(1970, 1, 1)
SPREADSHEET_DAYS = (20_000, 80_000)  # 1954 to 2118
UNIX_SECONDS = (5e8, 4.2e9)  # 1985 to 2103
YEARS = (1800, 2199)
MOST = 0.9  # of a column's cells; the rest may be placeholders or mistakes
SAMPLE = 2000  # distinct cells; an order that fits so many is not luck
CLOSER = 3  # times shorter a span makes one order of two-digit years the likelier

_SHORT_YEAR = re.compile(r"(\d\d)([-/.])\d\d?\2\d\d(?!\d)")
_DATE_SHAPE = re.compile(r"\b(\d{4}([-/.])\d\d?\2\d\d?|\d\d?(([-/.])\w{1,9}\4|\.? [^\W\d]{3,12}\.? )(19|20)\d\d)(?!\d)")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_INSTANT = words.Words("time epoch unix* ts created updated reported")


class Order(NamedTuple):
    best: str
    rival: str | None = None  # an order that fits as well, and gives other dates


def find_order(cells: Sequence[Any]) -> Order:
    """`cells` are distinct, and in the file's order."""
    texts = [cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit()]
    year_last = _day_or_month_first(texts)
    short = [text for text in texts[:SAMPLE] if _SHORT_YEAR.match(text)]
    as_ymd = _parsed(short, "ymd")
    if not short or len(as_ymd) < MOST * len(short):
        return year_last
    as_other = _parsed(short, year_last.best)
    if len(as_other) < len(as_ymd):
        return Order("ymd")
    at_month_edge = all(not 1 < int(text[:2]) < 28 for text in short)  # as yearly or monthly figures are
    if at_month_edge or CLOSER * np.ptp(as_ymd) >= np.ptp(as_other):
        return year_last
    if _is_sorted(as_ymd) and not _is_sorted(as_other):
        return Order("ymd")
    return Order(year_last.best, "ymd")


def _day_or_month_first(texts: list[str]) -> Order:
    unclear = None
    for text in texts:
        day_first, month_first = to_date(text, "dmy"), to_date(text, "mdy")
        if (day_first is None) != (month_first is None):
            return Order("dmy" if month_first is None else "mdy")
        if day_first != month_first and unclear is None:
            unclear = text
    if unclear is None or re.match(r"\d+\.", unclear):  # nobody puts the month first with dots
        return Order("dmy")
    even = [order for order in ("dmy", "mdy") if _is_even(_parsed(texts[:SAMPLE], order))]
    return Order(even[0]) if len(even) == 1 else Order("dmy", "mdy")


def _parsed(texts: list[str], order: str) -> list[int]:
    return [day.toordinal() for text in texts if (day := to_date(text, order))]


def _is_sorted(days: list[int]) -> bool:
    steps = np.diff(days)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _is_even(days: list[int]) -> bool:
    """Months differ in length by up to three days."""
    steps = np.diff(np.unique(days))
    return len(steps) >= 3 and bool(np.ptp(steps) <= min(3, steps.min() // 7))


def lacks_year(cells: Sequence[Any]) -> bool:
    """In "Jan 15" the number is a day. In "Jan-24" it is a year, which neighbouring months share."""
    numbers = []
    for cell in cells[:SAMPLE]:
        parts = words_and_numbers(_TIME_OF_DAY.sub("", cell)) if isinstance(cell, str) else []
        parts = parts[1:] if len(parts) == 3 and parts[0][:3] in _WEEKDAYS else parts
        figures = [part for part in parts if part.isdecimal()]
        if len(parts) == 2 and len(figures) == 1 and any(map(month_number, parts)):
            numbers.append(figures[0])
    if 2 * len(numbers) <= len(cells[:SAMPLE]) or not all(1 <= int(number) <= 31 for number in numbers):
        return False
    shared = sum(a == b for a, b in pairwise(numbers))
    return min(map(len, numbers)) == 1 or 2 * shared < len(numbers) - 1


def has_date_shape(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) <= 50 and bool(_DATE_SHAPE.search(cell))


class Coding(NamedTuple):
    """A way to write dates as numbers."""

    meaning: str
    decode: Callable[[float], datetime]


def _compact_month(number: float) -> datetime:
    year, month = divmod(round(number), 100)
    return datetime(year, month, 1)


def _compact_week(number: float) -> datetime:
    return datetime.fromisocalendar(*divmod(round(number), 100), 1)


def _month_dot_year(number: float) -> datetime:
    return _compact_month(round(number % 1 * 10_000) * 100 + int(number))


def _unix(per_second: float) -> Coding:
    return Coding("Unix times, in UTC", lambda number: UNIX_ZERO + timedelta(seconds=number / per_second))


def _figures(order: str, width: int) -> Coding:
    def decode(number: float) -> datetime:
        text = f"{round(number):0{width}}"
        day = to_date(f"{text[:2]}-{text[2:4]}-{text[4:]}", order)
        if day is None:
            raise ValueError("not a date")
        return day

    return Coding(f"dates in {order} order", decode)


YEAR_NUMBERS = Coding("years", lambda number: datetime(round(number), 1, 1))


def find_coding(header: str, sample: Sequence[Any], order: str | None) -> Coding | None:
    """A number is a date only if the header says so and the values lie where such dates do."""
    found = [to_number(cell, "point") or to_number(cell, "comma") for cell in sample]
    numbers = np.array([number for number in found if number])
    if len(numbers) == 0:
        return None
    whole = bool((numbers % 1 == 0).all())

    def within(low: float, high: float, values: Any = numbers) -> bool:
        inside = ((low <= values) & (values <= high)).sum()
        return bool(inside >= min(MOST * len(values), max(len(values) - 1, 2), len(values)))

    is_dated = words.DATE.found_in(header)
    names_month = is_dated or words.MONTH.found_in(header) or words.PERIOD.found_in(header)
    compact = whole and within(*YEARS, numbers // 100)
    if compact and words.WEEK.found_in(header) and within(1, 53, numbers % 100):
        return Coding("years and weeks", _compact_week)
    if compact and names_month and within(1, 12, numbers % 100) and not order:
        return Coding("years and months", _compact_month)
    if names_month and not whole and within(1, 12, numbers // 1) and within(*YEARS, np.rint(numbers % 1 * 10_000)):
        return Coding("months and years", _month_dot_year)
    if names_month and all(re.fullmatch(r"(19|20)\d\d\.(0[1-9]|1[0-2])", str(cell)) for cell in sample):
        return Coding("years and months", lambda number: _compact_month(100 * number))
    if whole and within(*YEARS) and (is_dated or words.YEAR.found_in(header)):
        return YEAR_NUMBERS
    if is_dated and whole and order and not within(*SPREADSHEET_DAYS) and within(10_100, 31_129_999):
        return _figures(order, 8 if np.median(numbers) >= 1e6 else 6)
    if is_dated and within(*SPREADSHEET_DAYS):
        return Coding("a spreadsheet's dates", lambda number: SPREADSHEET_ZERO + timedelta(days=number))
    if is_dated or _INSTANT.found_in(header):
        return next((_unix(scale) for scale in (1, 1e3, 1e6, 1e9) if within(*UNIX_SECONDS, numbers / scale)), None)
    return None
