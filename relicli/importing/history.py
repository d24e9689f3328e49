"""Rows that each stand for a failure, as times on one clock: missing ones, quantities, merging and downtime."""

from dataclasses import dataclass, replace

import numpy as np

from relicli.importing import evidence
from relicli.importing.clock import Clock
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.records.calendar import DAY
from relicli.support import limits
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted


@dataclass(frozen=True)
class History:
    """The failures of all units, by unit and then by time. All arrays have one item for each."""

    rows: Array  # the index of the failure's row in the table
    units: Array  # the code of its unit
    times: Array
    quantities: Array  # how many failures the row stands for
    restored: Array  # when the unit ran again; NaN if unknown

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, items: Array) -> "History":
        return History(*(array[items] for array in vars(self).values()))

    def follows_in_unit(self) -> Array:
        """Whether the failure before is of the same unit."""
        return np.diff(self.units, prepend=-1) == 0

    def follows_within(self, length: float) -> Array:
        """Whether the failure before is of the same unit, and at most so much earlier."""
        gaps = np.diff(self.times, prepend=np.nan)
        return self.follows_in_unit() & (gaps <= length * (1 + 1e-12))

    def bounds(self, units: int) -> list[int]:
        """Unit u has the items from bounds[u] up to bounds[u + 1]."""
        bounds: list[int] = np.searchsorted(self.units, np.arange(units + 1)).tolist()
        return bounds

    def first_and_last(self, units: int) -> tuple[Array, Array]:
        """The times of each unit's first and last failure; NaN where it has none."""
        first = np.full(units, np.nan)
        last = np.full(units, np.nan)
        np.fmin.at(first, self.units, self.times)
        np.fmax.at(last, self.units, self.times)
        return first, last


def history_of(rows: Array, units: Units, times: Array, quantities: Array, restored: Array) -> History:
    rows = rows[np.lexsort((times[rows], units.codes[rows]))]
    return History(rows, units.codes[rows], times[rows], quantities[rows], restored[rows])


def present_rows(table: Columns, column: str, absent: Array, options: RecordOptions, may_be_zero: bool) -> Array:
    """Which rows are read, given those with a missing value. A caller that allows `zero` fills them."""
    if not absent.any():
        return ~absent
    if absent.all() and options.missing == "skip":
        raise InputError(f"{table.name}: every value of '{column}' is missing. Check ", Option("column"), ".")
    if options.missing == "skip":
        table.findings.left_out.append(f"{counted(absent.sum(), 'row')} with no {column}")
        table.findings.note(f"{absent.sum()} missing values were left out.")
        return ~absent
    if options.missing == "zero" and may_be_zero:
        table.findings.note(f"{absent.sum()} missing values were read as zero.")
        return np.ones_like(absent)
    problem = f"{table.where(absent.argmax())}: '{column}' has a missing value ({absent.sum()} in all). "
    if absent.all():
        raise InputError(problem, "Check ", Option("column"), ".")
    if may_be_zero:
        raise InputError(problem, "Fill it in, or set ", Advice(missing="skip"), " or ", Advice(missing="zero"), ".")
    kept = f"to keep only the other {counted((~absent).sum(), 'row')}"
    raise InputError(problem, "Fill it in, or set ", Advice(missing="skip"), f" {kept}.")


def refuse_first(table: Columns, column: str, rows: Array, broken: Array, rule: str, repair: str) -> None:
    """Raises an InputError for the first of `rows` that breaks the rule. `broken` has an item for each of them."""
    if broken.any():
        place = int(broken.argmax())
        raise InputError(
            f"{table.where(rows[place])}: {rule}, but value {place + 1} of '{column}' "
            f"is {table.numbers(column)[rows[place]]:.10g}. ",
            repair,
        )


def check_counts(table: Columns, column: str, counts: Array, rows: Array, repair: str) -> None:
    """`counts` has an item for each row of the table."""
    counts = counts[rows]
    refuse_first(table, column, rows, (counts < 0) | (counts % 1 > 0), "counts are whole and not negative", repair)
    refuse_first(table, column, rows, counts > limits.COUNT, f"a count may reach {limits.COUNT:.0e}", repair)


def hours_beside(table: Columns, date: str) -> Array:
    """The time of day to add to each date, in microseconds, from a separate column; zeros if there is none."""
    column = evidence.time_of_day_beside(table, date)
    if column is None or np.nan_to_num(table.dates(date).shown % DAY).any():
        return np.zeros(len(table))
    table.findings.note(f"'{column}' was read as the time of day of '{date}'.")
    return times_of_day(table, column)


def times_of_day(table: Columns, column: str) -> Array:
    hours = np.array([evidence.hours_of_day(cell) or 0.0 for cell in table.cells[column]])
    return np.rint(hours * DAY / 24)


def read_quantities(table: Columns, options: RecordOptions, failed: Array) -> Array:
    """How many failures each row stands for; 0 for one that is left out."""
    if options.count is None:
        return np.ones(len(table))
    column = table.find(options.count)
    quantities = np.where(failed, table.numbers(column), 1.0)
    present_rows(table, column, np.isnan(quantities), options, may_be_zero=True)
    quantities = np.nan_to_num(quantities)
    repair = Message("Correct it, or leave ", Option("count"), " out.")
    check_counts(table, column, quantities, np.arange(len(table)), repair)
    return quantities


def merged(history: History, clock: Clock, within: float | str) -> History:
    """Merges each row into the previous one of its unit if it is at most `within` later. The first time is kept."""
    joins = history.follows_within(clock.length(within, "merge"))
    if not joins.any():
        clock.table.findings.note(Option("merge"), " found no rows so close together.")
        return history
    clock.table.findings.left_out.append(f"{counted(joins.sum(), 'row')} merged with the one before")
    firsts = np.flatnonzero(~joins)
    return replace(
        history.take(firsts),
        quantities=np.maximum.reduceat(history.quantities, firsts),
        restored=np.fmax.reduceat(history.restored, firsts),
    )


def check_restored(history: History, clock: Clock, column: str) -> History:
    table = clock.table
    early = history.restored < history.times - (clock.tick if clock.tick == DAY else 0)  # a date may lack its hour
    if early.any():
        raise InputError(
            f"{table.where(history.rows[early.argmax()])}: '{column}' must come after '{clock.column}', but is "
            f"{clock.text(history.restored[early.argmax()])}. Correct it, or ",
            Option("restored"),
            ".",
        )
    is_last = ~np.append(history.follows_in_unit()[1:], False)
    unknown = np.isnan(history.restored) & ~is_last
    if unknown.any():
        table.findings.warn(
            f"{table.where(history.rows[unknown.argmax()])}: '{column}' is missing ({unknown.sum()} in all), so that "
            "downtime counts as time between failures. Fill it in."
        )
    restored = np.maximum(np.where(unknown, history.times, history.restored), history.times)
    return replace(history, restored=restored)


def without_downtime(times: Array, restored: Array, end: float) -> tuple[Array, float, float]:
    """One unit's failure times and end on a clock that stops while it is down; and how long that was in all.

    A last failure with no time of restoration lasts to the end.
    """
    running_again = np.maximum.accumulate(np.where(np.isnan(restored), np.fmax(end, times), restored))
    outages = np.minimum(running_again, np.append(times[1:], np.inf)) - times
    uptimes = times - (np.cumsum(outages) - outages)
    return uptimes, float(uptimes[-1] + np.maximum(end - running_again[-1], 0)), float(outages.sum())
