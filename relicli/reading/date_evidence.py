"""What only a whole column can tell of its dates: their order, and whether they have a year."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from relicli.reading.dates import to_date
from relicli.reading.month_names import month_number, words_and_numbers

MOST = 0.9  # the share of a column's cells that must fit; the rest may be placeholders or mistakes
SAMPLE = 2000  # the most distinct cells to examine; an order does not fit so many by chance
CLOSER = 3  # year-first is considered only if it makes the span of the dates this many times shorter

_SHORT_YEAR = re.compile(r"(\d\d)([-/.])\d\d?\2\d\d(?!\d)")
_SHORT_YEAR_AND_MONTH_NAME = re.compile(r"\d\d[-/. ]?[^\W\d]{3,12}[-/. ]{0,2}\d\d(?![\d:])")
_DATE_SHAPE = re.compile(r"\b(\d{4}([-/.])\d\d?\2\d\d?|\d\d?(([-/.])\w{1,9}\4|\.? [^\W\d]{3,12}\.? )(19|20)\d\d)(?!\d)")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class DateOrder(NamedTuple):
    best: str
    rival: str | None = None  # an order that fits as well, and gives other dates
    is_likely: bool = False  # the best order is likely enough to go on with, under a warning


def find_order(cells: Sequence[Any]) -> DateOrder:
    """The order of day, month and year in a column. `cells` are distinct, and in the file's order.

    A date such as 24-03-15 may have its year first or last. The evidence is which order parses more cells, which gives
    the shorter span, and which leaves the dates sorted.
    """
    texts = [cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit()]
    year_last = _day_or_month_first(texts)
    with_names = [text for text in texts[:SAMPLE] if _SHORT_YEAR_AND_MONTH_NAME.match(text)]
    short = with_names or [text for text in texts[:SAMPLE] if _SHORT_YEAR.match(text)]
    as_ymd = _parsed(short, "ymd")
    if not short or len(as_ymd) < MOST * len(short):
        return year_last
    as_other = _parsed(short, year_last.best)
    if len(as_other) < len(as_ymd):
        return DateOrder("ymd")
    at_month_edge = all(not 1 < int(text[:2]) < 28 for text in short)  # as yearly or monthly figures are
    if at_month_edge or CLOSER * np.ptp(as_ymd) >= np.ptp(as_other):
        return year_last
    if _is_sorted(as_ymd) and not _is_sorted(as_other):
        # Beside a month's name the year seldom comes first, so this evidence does not settle it.
        return DateOrder("ymd", "dmy", is_likely=True) if with_names else DateOrder("ymd")
    if with_names and _is_sorted(as_other) and not _is_sorted(as_ymd):
        return year_last
    return DateOrder(year_last.best, "ymd", is_likely=bool(with_names))


def _day_or_month_first(texts: list[str]) -> DateOrder:
    unclear = None
    for text in texts:
        day_first, month_first = to_date(text, "dmy"), to_date(text, "mdy")
        if (day_first is None) != (month_first is None):
            return DateOrder("dmy" if month_first is None else "mdy")
        if day_first != month_first and unclear is None:
            unclear = text
    if unclear is None or re.match(r"\d+\.", unclear):  # nobody puts the month first with dots
        return DateOrder("dmy")
    even = [order for order in ("dmy", "mdy") if _is_even(_parsed(texts[:SAMPLE], order))]
    return DateOrder(even[0]) if len(even) == 1 else DateOrder("dmy", "mdy")


def _parsed(texts: list[str], order: str) -> list[int]:
    return [day.toordinal() for text in texts if (day := to_date(text, order))]


def _is_sorted(days: list[int]) -> bool:
    steps = np.diff(days)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _is_even(days: list[int]) -> bool:
    """Whether the dates are evenly spaced, allowing for months that differ in length by up to three days."""
    steps = np.diff(np.unique(days))
    return len(steps) >= 3 and bool(np.ptp(steps) <= min(3, steps.min() // 7))


def lacks_year(cells: Sequence[Any]) -> bool:
    """Whether most cells are a month and a day, as in "Jan 15", and not a month and a year, as in "Jan-24".

    The numbers are taken for years if all have two digits and at least half repeat the previous cell's.
    """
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
