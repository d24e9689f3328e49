"""Numbers and lists in sentences and tables."""

import math
from typing import Any


def number(value: Any, digits: int = 4) -> str:
    """Short, with a dash for no value."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if not isinstance(value, float):
        return str(value)
    if 10**digits <= abs(value) < 1e9:
        return f"{value:.0f}"
    text = f"{value:.{digits - 1}e}" if 0 < abs(value) < 1e-3 else f"{value:.{digits}g}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def amount(value: float, digits: int = 3) -> str:
    """A forecast quantity in a sentence: whole and with thousands separators once it has so many digits."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else number(float(value), digits)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(lines: list[str], most: int, where: str) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"... and {len(lines) - most:,} more in {where}."]
