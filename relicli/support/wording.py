"""Numbers and lists as text, for messages, tables and figures."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

MOST_NAMES = 5  # in a sentence
SMALLEST_P_SHOWN = 1e-15


def number(value: Any, digits: int = 4) -> str:
    """A float to `digits` significant digits, a dash for None or NaN, and anything else as it is."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if not isinstance(value, float):
        return str(value)
    if 10**digits <= abs(value) < 1e9:
        return f"{value:.0f}"
    text = f"{value:.{digits - 1}e}" if 0 < abs(value) < 1e-3 else f"{value:.{digits}g}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def amount(value: float, digits: int = 3) -> str:
    """A forecast quantity in a sentence: whole and with thousands separators once it has `digits` digits."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else number(float(value), digits)


def percent(value: float) -> str:
    """A probability in percent. It is never rounded to 0% or 100%, which would sound impossible or certain."""
    if value > 99:
        return "over 99%"
    return "under 1%" if value < 1 else f"{value:.0f}%"


def ratio(value: float) -> str:
    """With two decimals, so that a column of ratios lines up; a very small or large one by significant digits."""
    if 0.095 <= value < 100:
        return f"{value:.2f}"
    return number(value, 2 if value < 1 else 3)


def tick_label(value: float) -> str:
    """For an axis: enough digits to tell neighbouring ticks apart, and no trailing zeros."""
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return f"{value:.7g}"
    mantissa, _, exponent = f"{value:.3e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def p_in_table(p_value: float | None) -> str:
    """A tiny p-value is shown as a bound, since the approximations behind it are poor far into a tail."""
    if p_value is not None and p_value < SMALLEST_P_SHOWN:
        return f"< {SMALLEST_P_SHOWN:g}"
    return number(p_value, 2)


def p_in_words(p_value: float | None) -> str:
    """Such as `p = 0.03` or `p < 1e-15`."""
    text = p_in_table(p_value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def rounded(value: float | None, digits: int) -> float:
    """To `digits` significant digits, for a table's column; NaN for no value."""
    return math.nan if value is None else float(f"{value:.{digits}g}")


def counted(count: int, noun: str) -> str:
    """Such as `1 run` or `1,200 runs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def comma_list(names: Iterable[str], most: int = 12) -> str:
    """`a, b, c`, as after a colon. Beyond `most` names it ends in `and 4 more`."""
    names = list(names)
    text = ", ".join(names[:most])
    return text if len(names) <= most else f"{text} and {len(names) - most} more"


def and_list(names: Sequence[str], most: int = MOST_NAMES) -> str:
    """`a, b and c`, as in a sentence. Beyond `most` names, the last place goes to `4 more`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"


def or_list(names: Sequence[str]) -> str:
    """`a or b`. More than two names are separated by commas."""
    return " or ".join(names) if len(names) <= 2 else comma_list(names, MOST_NAMES)


def more_in(count: int, where: str) -> str:
    """The last line of a shortened list, which points to the whole one."""
    return f"... and {count:,} more in {where}."


def first_lines(lines: list[str], most: int, where: str) -> list[str]:
    """At most `most` lines, and then one that counts the rest and names `where` they are."""
    if len(lines) <= most:
        return lines
    return [*lines[:most], more_in(len(lines) - most, where)]
