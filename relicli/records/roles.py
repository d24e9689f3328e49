"""Works out which column holds what, and what kind of data it is, where that is plain."""

import re
from dataclasses import dataclass

import numpy as np

from relicli.reading.columns import Columns
from relicli.records.options import RecordOptions
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({pattern})(?![a-z])", re.IGNORECASE)


_LABEL = re.compile(r"(.*[ _-])?(id|no\.?|nr\.?|#|index|serial|row)|unit|machine|asset", re.IGNORECASE)
_PERIOD = re.compile(r"(day|week|month|quarter|year|period)s?", re.IGNORECASE)
_GAPS = _words(r"between|gaps?|intervals?|m?tbf|ttf|inter-?(arrival|failure)\w*|if")
_COUNTS = _words(r"counts?|failures|faults|defects|incidents|errors|events|bugs|repairs|fc")
_TIME = _words(r"times?|age|k?hours|hrs|h|days|minutes|seconds|miles|km|cycles|ft")
_CUMULATIVE = _words(r"cum|cumul\w*|totals?|running")
FLEET_NAMES = {"unit", "machine", "asset", "engine", "aircraft", "vehicle", "serial", "system", "pump"}
_END_WORDS = {"end", "end of observation", "censored", "suspended", "suspension"}


@dataclass(frozen=True)
class Roles:
    value: str
    is_log: bool  # the value column holds a date for each failure
    date: str | None  # says which period each value belongs to
    counter: str | None  # the same, as a whole number
    unit: str | None
    ends: Array  # true for a row that marks the end of observation


def find_roles(table: Columns, source: RecordOptions) -> Roles:
    unit = table.find(source.unit) if source.unit else None
    chosen = table.find(source.column) if source.column else None
    types = {name: table.type_of(name) for name in table.cells if name != unit}
    marker, ends = _end_rows(table, [name for name in types if name != chosen])
    dates = [name for name, found in types.items() if found == "date"]
    numbers = [name for name, found in types.items() if found == "number" and name != marker]
    if source.kind not in (None, "events") and not numbers:
        numbers, dates = dates, []  # such as odometer readings of eight digits
    counters = [name for name in numbers if _PERIOD.fullmatch(name) and len(numbers) > 1]
    counters = [name for name in counters if name != chosen and _mostly_counts_up(table, name)]
    if chosen is None:
        wants_log = source.kind == "events" or (source.per is not None and source.kind is None)
        useful = [
            n for n in numbers if n not in counters and not _LABEL.fullmatch(n) and not _numbers_rows(table, n, unit)
        ]
        if wants_log and len(useful) == 1 and source.kind is None and _COUNTS.search(useful[0]):
            wants_log = False
        if not useful and not wants_log:  # the values may be missing, and the rest only numbers the rows
            useful = [n for n, found in types.items() if found == "empty" and (not dates or _COUNTS.search(n))][:1]
        is_dated = wants_log or (dates and not useful and source.kind is None)
        chosen = _only(table, source, dates if is_dated else useful or numbers[-1:])
        if len(table.cells) > 1:
            table.notes.append(f"Read the column '{chosen}'. dataset.column picks another.")
    is_log = source.kind == "events" or (source.kind is None and chosen in dates)
    date = next((name for name in dates if name != chosen), None)
    return Roles(chosen, is_log, None if is_log else date, next(iter(counters), None), unit, ends)


def _only(table: Columns, source: RecordOptions, candidates: list[str]) -> str:
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        wanted = "dates" if source.kind == "events" or source.per else "numbers or dates"
        raise InputError(f"{table.name}: has no column of {wanted} among {listing(table.cells)}. Check the file.")
    hint = ", or dataset.decimal to comma for one column of decimals" if list(table.cells) == ["1", "2"] else ""
    hint += ", and dataset.unit if this is a fleet" * any(name.lower() in FLEET_NAMES for name in candidates)
    raise InputError(
        f"{table.name}: several columns could be the one to forecast: {listing(candidates)}. "
        f"Set dataset.column to one of them{hint}."
    )


def _steps(table: Columns, column: str) -> Array:
    texts = [re.sub(r"[.,]0+$", "", text) for text in table.text(column)[:1000] if text]
    if not all(text.isdecimal() and len(text) < 15 for text in texts):
        return np.array([np.nan])
    return np.diff([int(text) for text in texts])


def _numbers_rows(table: Columns, column: str, unit: str | None) -> bool:
    """1, 2, 3, ..., perhaps starting again for each unit."""
    steps = _steps(table, column)
    if len(steps) == 0 or np.isnan(steps[0]):
        return False
    if unit:
        restarts = np.array([text in ("0", "1") for text in table.text(column)[:1000] if text][1:])
        return bool(np.all((steps == 1) | restarts) and np.mean(steps == 1) >= 0.3)
    return bool(np.all(steps == 1) or np.all(steps == -1))


def _mostly_counts_up(table: Columns, column: str) -> bool:
    steps = _steps(table, column)
    return len(steps) > 0 and np.mean(np.abs(steps) == 1) >= 0.6


def _end_rows(table: Columns, candidates: list[str]) -> tuple[str | None, Array]:
    for name in candidates:
        texts = [text.lower() for text in table.text(name)]
        end = {"event": "0", "status": "0", "failed": "0", "censored": "1"}.get(name.lower())
        words = {end} if end and set(texts) <= {"0", "1"} and len(candidates) > 1 else _END_WORDS
        ends = np.array([text in words for text in texts])
        if ends.any():
            table.notes.append(
                f"{ends.sum()} rows with '{texts[ends.argmax()]}' in '{name}' mark the end of observation."
            )
            return name, ends
    return None, np.zeros(len(table.lines), dtype=bool)


def names_running_totals(column: str) -> bool:
    return bool(_COUNTS.search(column) and not _TIME.search(column) and not _GAPS.search(column))


def guess_kind(table: Columns, roles: Roles, records: list[Array], periodic: bool) -> str:
    """From the column's name and the values of each unit. Raises InputError where that is not plain."""
    name = roles.value
    values = np.concatenate(records)
    steps = np.concatenate([np.diff(record) for record in records])
    rising = len(steps) >= 2 and (steps >= 0).all() and (steps > 0).any()
    whole = (values == np.rint(values)).all()

    def unclear(reason: str, choices: str) -> InputError:
        return InputError(f"{table.name}: '{name}' {reason}. Set dataset.kind to {choices}.")

    if (values < 0).any():
        return "series"
    if _GAPS.search(name):
        return "gaps"
    if rising and whole and (periodic or names_running_totals(name) or (roles.date and _CUMULATIVE.search(name))):
        raise unclear(
            "never falls, so it may be a running total of failures (cumulative counts)",
            "totals, with dataset.per if the dates are uneven; or to counts, times or series",
        )
    if periodic or (names_running_totals(name) and whole):
        return "counts" if whole and not _TIME.search(name) else "series"
    if rising and (len(steps) >= 4 or _TIME.search(name)):
        return "times"
    if roles.date:
        raise unclear("stands beside uneven dates", "events to use the dates as failures, or to series")
    if _TIME.search(name) and not _CUMULATIVE.search(name) and len(steps) >= 6 and np.mean(steps < 0) >= 0.25:
        return "gaps"
    if whole or _TIME.search(name) or name.isdecimal():
        raise unclear(
            "may be times between failures, failure times or failures per period", "gaps, times, counts or series"
        )
    return "series"
