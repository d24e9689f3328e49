"""Dates as people write them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from typing import Any

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_CLOCK = re.compile(
    r"(?:t|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)?$"
)
_YEAR = r"((?:1[6-9]|2[01])\d\d)"
_YEAR_FIRST = re.compile(rf"{_YEAR}([-/.])(\d\d?)\2(\d\d?)\.?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_YEAR_MONTH = re.compile(rf"{_YEAR}[-/m](\d\d?)|(\d\d?)[-/]{_YEAR}")
_QUARTER = re.compile(rf"{_YEAR}[- ]?q([1-4])|q([1-4])[- /]?{_YEAR}")
_WEEK = re.compile(rf"{_YEAR}-?w(\d\d)")
_EAST_ASIAN = str.maketrans("年月년월", "----", "日일")


def to_date(cell: Any, order: str) -> datetime | None:
    """`order` is dmy or mdy, and matters only where the year is last. A time with a zone becomes UTC."""
    if isinstance(cell, datetime):
        return cell.astimezone(UTC).replace(tzinfo=None) if cell.tzinfo else cell
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    if isinstance(cell, int | float):
        cell = f"{cell:.10g}" if abs(cell) < 1e9 else ""
    if not isinstance(cell, str) or not 5 <= len(cell) <= 60:
        return None
    text = " ".join(cell.lower().translate(_EAST_ASIAN).split())
    try:
        clock = _CLOCK.search(text)
        day = _day(_WEEKDAY.sub("", text[: clock.start()] if clock else text).rstrip("-"), order)
        return day + _time_of_day(clock) if day and clock else day
    except (ValueError, OverflowError):
        return None


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second, fraction, half, sign, zone_hours, zone_minutes = clock.groups()
    if int(hour) > 24 or int(minute) > 59:
        raise ValueError("not a time of day")
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    zone = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    time = timedelta(hours=hours, minutes=int(minute), seconds=float(f"{second or 0}.{fraction or 0}"))
    return time + zone if sign == "-" else time - zone


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 69 else 1900)


def _day(text: str, order: str) -> datetime | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return datetime(int(match[1]), int(match[3]), int(match[4]))
    if match := _COMPACT.fullmatch(text):
        return datetime(int(match[1]), int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if order == "dmy" else (match[3], match[1])
        return datetime(_full_year(match[4]), int(month), int(day))
    if match := _YEAR_MONTH.fullmatch(text):
        return datetime(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if match := _QUARTER.fullmatch(text):
        return datetime(int(match[1] or match[4]), 3 * int(match[2] or match[3]) - 2, 1)
    if match := _WEEK.fullmatch(text):
        return datetime.fromisocalendar(int(match[1]), int(match[2]), 1)
    return _with_month_name(re.sub(r"(?<=\d)(st|nd|rd|th)\b( of)?", "", text))


def _with_month_name(text: str) -> datetime | None:
    words, numbers = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) not in (1, 2):
        return None
    month = next((i + 1 for i, name in enumerate(_MONTHS) if name.startswith(words[0])), None)
    year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    if month is None or len(year) not in (2, 4):
        return None
    return datetime(_full_year(year), month, int(day[0]) if day else 1)


def is_date(cell: Any) -> bool:
    return to_date(cell, "dmy") is not None or to_date(cell, "mdy") is not None


def order_evidence(cells: Iterable[Any]) -> tuple[str | None, str | None]:
    """The order that the first clear cell shows, or else a cell that reads both ways, like 01/02/2024."""
    unclear = None
    for cell in cells:
        if isinstance(cell, str) and not cell[:4].isdigit():
            day_first, month_first = to_date(cell, "dmy"), to_date(cell, "mdy")
            if (day_first is None) != (month_first is None):
                return "dmy" if month_first is None else "mdy", None
            if day_first != month_first and unclear is None:
                unclear = cell
    if unclear and re.match(r"\d+\.", unclear):  # nobody puts the month first with dots
        return "dmy", None
    return None, unclear
