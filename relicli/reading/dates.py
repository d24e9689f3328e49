"""One cell as a date. The time of day is split off first, so that each distinct day is parsed only once."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from relicli.reading.month_names import full_year, with_month_name
from relicli.reading.words import without_accents

UNIX_ZERO = datetime(1970, 1, 1)
YEARS = (1800, 2199)  # a number outside these is not taken for a year

_WEEKDAY = re.compile(
    r"^(mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ve|ju|vi|se|te|qu)[a-z]*(-feira)?\.?,? +(?=.*\d\D+\d)"
)
_CLOCK = re.compile(
    r"(?:^|(?<=\d)[t_]|(?<=\d{4}):|,? +(?:(?:at|um|a|as|a las|-) )?)"
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.h])(?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"|(?= ?[ap]m))(?: ?(?P<half>[ap])\.? ?m\.?| uhr| h)?"
    r"(?: ?(?P<zone>z|ut|utc|gmt|[cewm]et|mes?z|msk|[a-z]{1,2}[sd]t|[hb][kr]t|sgt|[a-z]+/[a-z_/]+))?"
    r"(?: ?(?P<sign>[+-])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?(?: ?[(\[][^)\]]*[)\]])?(?=,? |$)"
)
# UTC offsets, in hours, of zones with summer time. Other zones need none: a constant offset changes no interval.
_ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "bst": 1, "west": 1}
_ZONES |= {"cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "aest": 10, "aedt": 11}
_YEAR = r"((?:1[6-9]|2[01])\d\d|9999)"
_YEAR_FIRST = re.compile(rf"{_YEAR}([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?")
_COMPACT = re.compile(r"((?:19|20)\d\d|9999)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)z?)?")
_ANY_ORDER = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_YEAR_MONTH = re.compile(rf"{_YEAR}(?:[-/]| ?m)(\d\d?)|(\d\d?)[-/]{_YEAR}")
_QUARTER = re.compile(rf"(?:fy ?)?{_YEAR}[-/ ]?[qt]([1-4])|[qt]([1-4])[- /]?(?:fy ?)?{_YEAR}")
_WEEK = re.compile(rf"{_YEAR}[- ]?k?w(\d\d?)|k?w ?(\d\d?)[- /]{_YEAR}")
_EAST_ASIAN = str.maketrans("年月년월", "----", "日일")
_EAST_ASIAN_HALF = re.compile(r"(?:(下午|午後|오후)|上午|午前|오전) ?(\S+)")
_NO_DATE = re.compile(
    r"nat|0+([-/.]0+){2}([ t]0+(:0+)+)?|0{8}|(0?0[-/.]0?1|0?1[-/.]0?0)[-/.]1900( [0:]+)?", re.IGNORECASE
)
_NO_OFFSET = timedelta(0)


class Moment(NamedTuple):
    shown: datetime  # the local date and time, as in the file
    offset: timedelta  # from UTC


def to_moment(cell: Any, order: str) -> Moment | None:
    """`order` is dmy, mdy or ymd, and matters only where the cell does not tell."""
    if isinstance(cell, datetime):
        return Moment(cell.replace(tzinfo=None), cell.utcoffset() or _NO_OFFSET)
    if isinstance(cell, date):
        return Moment(datetime(cell.year, cell.month, cell.day), _NO_OFFSET)
    if isinstance(cell, int | float):
        cell = f"{cell:.15g}" if abs(cell) < 1e15 else ""
    if not isinstance(cell, str) or not 5 <= len(cell) <= 80:
        return None
    if cell[4] == cell[7:8] == "-" and (len(cell) == 10 or (cell[10:11] in "T " and cell[13:14] == ":")):
        try:
            return to_moment(datetime.fromisoformat(cell), order)
        except ValueError:
            pass  # such as a zone's name
    try:
        return _from_text(cell, order)
    except (ValueError, OverflowError):
        return None


def to_date(cell: Any, order: str) -> datetime | None:
    moment = to_moment(cell, order)
    return moment.shown if moment else None


def is_date(cell: Any) -> bool:
    return any(to_moment(cell, order) for order in ("dmy", "mdy", "ymd"))


def is_no_date(cell: Any) -> bool:
    """Whether the cell is a placeholder for a missing date, such as NaT or 0000-00-00."""
    return isinstance(cell, str) and bool(_NO_DATE.fullmatch(cell))


def _from_text(text: str, order: str) -> Moment | None:
    if not text.isascii():
        text = _EAST_ASIAN_HALF.sub(lambda found: f" {found[2]} {'pm' if found[1] else 'am'}", text)
        text = without_accents(text.translate(_EAST_ASIAN))
    text = " ".join(text.lower().removeprefix("'").split())
    clock = _CLOCK.search(text)
    if clock and clock.start() == 0 and clock["mark"] == ".":  # a leading 15.01.24 is the date, not a time
        clock = _CLOCK.search(text, clock.end())
    if clock:
        rest = (text[: clock.start()] + text[clock.end() :]).strip(", ")
        may_be_a_number = clock["mark"] == "." and not (clock["second"] or clock["half"] or "." in rest)
        if not may_be_a_number and (day := _day(rest, order)):
            return Moment(day + _time_of_day(clock), _offset(clock))
    day = _day(text, order)
    return Moment(day, _NO_OFFSET) if day else None


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    if hour > 24 or minute > 59:
        raise ValueError("not a time of day")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=float(f"{clock['second'] or 0}.{clock['fraction'] or 0}"))


def _offset(clock: re.Match[str]) -> timedelta:
    if clock["sign"] is None:
        return timedelta(hours=_ZONES[clock["zone"]]) if clock["zone"] in _ZONES else _NO_OFFSET
    offset = timedelta(hours=int(clock["zone_hours"]), minutes=int(clock["zone_minutes"] or 0))
    return -offset if clock["sign"] == "-" else offset


@lru_cache(maxsize=1 << 15)
def _day(text: str, order: str) -> datetime | None:
    for spelling in dict.fromkeys([text, _WEEKDAY.sub("", text)]):  # "mar" is a month, and a Tuesday
        try:
            if day := _in_figures(spelling.rstrip("-"), order) or with_month_name(spelling, order == "ymd"):
                return day
        except (ValueError, OverflowError):
            continue
    return None


def _in_figures(text: str, order: str) -> datetime | None:
    """Parses a date without a month name. dateutil would swap the day and month of one that does not fit the order."""
    if match := _YEAR_FIRST.fullmatch(text):
        return datetime(int(match[1]), int(match[3]), int(match[4]))
    if match := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
        return datetime(year, month, day, hour, minute, second)
    if match := _ANY_ORDER.fullmatch(text):
        part = dict(zip(order, (match[1], match[3], match[4])))
        return datetime(full_year(int(part["y"])), int(part["m"]), int(part["d"])) if len(part["y"]) > 1 else None
    if match := _YEAR_MONTH.fullmatch(text):
        return datetime(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if match := _QUARTER.fullmatch(text):
        return datetime(int(match[1] or match[4]), 3 * int(match[2] or match[3]) - 2, 1)
    if match := _WEEK.fullmatch(text):
        return datetime.fromisocalendar(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    return None


def period_named(text: str) -> str | None:
    """The length of the period that a date such as 2024-03 or 2024-Q1 stands for; None for a day."""
    text = text.strip().lower()
    for per, pattern in (("month", _YEAR_MONTH), ("quarter", _QUARTER), ("week", _WEEK)):
        if pattern.fullmatch(text):
            return per
    return "month" if re.fullmatch(r"[^\W\d]+\W*\d{4}", text) else None
