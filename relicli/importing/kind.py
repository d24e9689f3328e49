"""What kind of record a column of numbers is. The first rule that applies names the kind, or asks for it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relicli.importing import vocabulary
from relicli.reading import words
from relicli.reading.columns import Columns
from relicli.reading.dates import YEARS
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.rules import first_answer

MEANINGS = {
    "times": "cumulative failure times",
    "gaps": "times between failures",
    "counts": "failures per period",
    "totals": "a running total of failures",
    "series": "a plain series",
}
RISES = 4  # gaps in random order rise so many times in a row in under 1% of records
FEWEST_STEPS = 6  # the fewest steps from which the share of falling ones is judged
FALLING_SHARE = (0.25, 0.9)  # about half of the steps between gaps fall; nearly all do in times listed newest first


@dataclass(frozen=True)
class Numbers:
    """The evidence about one column."""

    table: Columns
    name: str
    values: Array
    steps: Array  # from each value to the next of its unit
    date: str | None  # the column of dates beside it
    is_periodic: bool  # each row is one of a run of even periods
    rows_are_failures: bool  # a status column or an option shows that

    @property
    def rises(self) -> bool:
        return len(self.steps) >= 2 and bool((self.steps >= 0).all() and (self.steps > 0).any())

    @property
    def is_whole(self) -> bool:
        return not (self.values % 1).any()

    @property
    def names_time(self) -> bool:
        return vocabulary.names_time(self.name)

    @property
    def names_counts(self) -> bool:
        return vocabulary.names_counts(self.name)

    @property
    def names_cumulative(self) -> bool:
        return vocabulary.CUMULATIVE.found_in(self.name) or vocabulary.METER.found_in(self.name)

    def unclear(self, reason: str, choices: str) -> InputError:
        return InputError(f"{self.table.name}: '{self.name}' {reason}. Set ", Option("kind"), f" to {choices}.")


def guess_kind(column: Numbers) -> str:
    may_be_periods = column.names_counts or not column.rows_are_failures
    rules = [*_BY_NAME, *(_FOR_PERIODS if may_be_periods else ()), *_FOR_FAILURES]
    return first_answer(rules, column) or "series"


def _named_as_dates(column: Numbers) -> None:
    """Dates in a form that could not be read must not be forecast as numbers."""
    values = column.values
    if not words.DATE.found_in(column.name) or ((YEARS[0] <= values) & (values <= YEARS[1])).all():
        return
    problem = f"{column.table.name}: '{column.name}' is named as dates, but holds numbers such as {values[0]:.10g}."
    if len(f"{values.max():.0f}") in (6, 8):
        raise InputError(f"{problem} Set ", Option("dates"), " to the order of their figures: ymd, dmy or mdy.")
    raise InputError(f"{problem} Write them as 2024-03-15, or set ", Option("kind"), " to times if they count days.")


def _negative(column: Numbers) -> str | None:
    """No time and no count is negative."""
    return "series" if (column.values < 0).any() else None


def _named_as_gaps(column: Numbers) -> str | None:
    """The header decides, but beside even dates an MTBF is a figure for each period."""
    if not vocabulary.GAPS.found_in(column.name) or (column.is_periodic and column.date):
        return None
    if column.rises and len(column.steps) > RISES:
        problem = f"'{column.name}' never falls, but was read as gaps."
        column.table.findings.warn(f"{problem} To settle it, set ", Option("kind"), " to times or gaps.")
    return "gaps"


def _named_as_another_quantity(column: Numbers) -> str | None:
    """A cost, a rate or a temperature is a plain series."""
    is_other = vocabulary.DETAIL.found_in(column.name) or vocabulary.READING.found_in(column.name)
    return "series" if is_other or "%" in column.name else None


def _running_total(column: Numbers) -> str | None:
    """Whole numbers that only rise, where counts are expected. The header must confirm it."""
    expects_counts = column.is_periodic or column.names_counts or (column.date and column.names_cumulative)
    if not (expects_counts and column.rises and column.is_whole) or column.names_time:
        return None
    names_total = words.TOTAL.found_in(column.name) and (column.steps > 0).sum() > RISES
    if (column.names_cumulative or names_total) and (column.is_periodic or column.date):
        return "totals"
    reason = "never falls, so it may be a running total of failures (cumulative counts)"
    raise column.unclear(reason, "totals, counts, times or series")


def _rising_time_beside_periods(column: Numbers) -> None:
    """Rising whole numbers beside even periods are ambiguous: they may be meter readings, not failure times."""
    if column.rises and column.is_whole and column.is_periodic:
        raise column.unclear("never falls, but stands beside even periods", "times if each row is a failure, or series")


def _total_that_falls(column: Numbers) -> None:
    """The header and the values contradict each other."""
    if column.names_counts and column.names_cumulative:
        raise column.unclear("is named as a running total, but falls", "counts, or correct the values or their order")


def _value_of_each_period(column: Numbers) -> str | None:
    """Whole numbers are counts, unless the header names a time."""
    if not (column.is_periodic or (column.names_counts and column.is_whole)):
        return None
    is_time = column.names_time or vocabulary.GAPS.found_in(column.name)
    return "counts" if column.is_whole and not is_time else "series"


def _never_falls(column: Numbers) -> str | None:
    """Cumulative times only rise. The more the header and a status tell, the fewer rises are needed."""
    rises_long = column.rises and (len(column.steps) >= RISES or column.names_time)
    is_told = column.rows_are_failures and column.names_time and not (column.steps < 0).any()
    return "times" if rises_long or is_told else None


def _beside_uneven_dates(column: Numbers) -> None:
    """The dates may be the failures, and these numbers a detail of each."""
    if column.date and not column.rows_are_failures:
        raise InputError(
            f"{column.table.name}: '{column.name}' stands beside uneven dates. If each row is a failure, set ",
            Advice(column=column.table.reference(column.date)),
            "; if not, set ",
            Option("kind"),
            " to gaps, times or series.",
        )


def _time_that_goes_up_and_down(column: Numbers) -> str | None:
    """Times that rise and fall irregularly are times between failures."""
    if not column.names_time or column.names_cumulative or len(column.steps) < FEWEST_STEPS:
        return None
    return "gaps" if FALLING_SHARE[0] <= np.mean(column.steps < 0) <= FALLING_SHARE[1] else None


def _may_be_failures(column: Numbers) -> None:
    """Only fractions under a header that names no time are safely a plain series."""
    if column.rows_are_failures:
        raise column.unclear("may be times between failures or failure times", "gaps, times or lives")
    if column.is_whole or column.names_time or column.name in column.table.unnamed:
        reason = "may be times between failures, failure times or failures per period"
        raise column.unclear(reason, "gaps, times, lives, counts or series")


Rules = tuple[Callable[[Numbers], str | None], ...]
_BY_NAME: Rules = (_named_as_dates, _negative, _named_as_gaps)
_FOR_PERIODS: Rules = (
    _named_as_another_quantity,
    _running_total,
    _rising_time_beside_periods,
    _total_that_falls,
    _value_of_each_period,
)
_FOR_FAILURES: Rules = (_never_falls, _beside_uneven_dates, _time_that_goes_up_and_down, _may_be_failures)
