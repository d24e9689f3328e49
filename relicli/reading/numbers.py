"""Numbers as people write them: decimal commas, thousands separators, durations."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import time, timedelta
from typing import Any

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "\u2013", "\u2014", "?", "."}
MISSING |= {"<na>", "\\n", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv"}


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separators}]\d{{3}})+"
    if "," in separators:
        grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}(?![,\d])"  # as in India: 12,34,567
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ", '"), "comma": _pattern(",", ". '")}
_STRIP = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_BEYOND_PLAIN = re.compile(r"[^0-9.+-]")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def tidy(cell: str) -> str:
    if cell.isascii():
        return cell.removeprefix("'")
    return unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'")


def is_missing(cell: Any) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and cell.lower() in MISSING)


def is_duration(cell: Any) -> bool:
    return isinstance(cell, timedelta | time) or (isinstance(cell, str) and bool(_DURATION.fullmatch(cell)))


def to_number(cell: Any, decimal: str) -> float | None:
    """A finite number, or None. Durations are in hours."""
    if isinstance(cell, str):
        cell = tidy(cell)
        if _PATTERNS[decimal].fullmatch(cell):
            cell = float(cell.translate(_STRIP[decimal]))
        elif match := _DURATION.fullmatch(cell):
            return int(match[1]) + int(match[2]) / 60 + float(match[3] or 0) / 3600
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1)
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300 and math.isfinite(cell):
        return float(cell)
    return None


def to_numbers(cells: list[Any], decimal: str) -> list[float | None]:
    """The same as `to_number` for each cell, and quicker where all are as plain as 12.5."""
    if decimal == "point":
        with suppress(TypeError, ValueError):
            if max(map(len, cells)) < 100 and not _BEYOND_PLAIN.search("".join(cells)):
                return list(map(float, cells))
    return [to_number(cell, decimal) for cell in cells]


def is_number(cell: Any) -> bool:
    return to_number(cell, "point") is not None or to_number(cell, "comma") is not None


def decimal_evidence(cells: Iterable[Any]) -> tuple[str | None, str | None]:
    """The decimal mark that the first clear cell shows, or else a cell that reads both ways, like 1,234."""
    unclear = None
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit():
            point, comma = to_number(cell, "point"), to_number(cell, "comma")
            if (point is None) != (comma is None):
                return "point" if comma is None else "comma", None
            if point != comma and unclear is None:
                unclear = cell
    return None, unclear
