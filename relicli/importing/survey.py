"""A first look at each free column: is it a date, a measure, the number of a period, or an identifier?"""

from dataclasses import dataclass, field

from relicli.importing import evidence, vocabulary
from relicli.importing.selection import Units
from relicli.importing.status_rules import is_flag
from relicli.reading import words
from relicli.reading.columns import Columns
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.support.advice import Advice, Option
from relicli.support.errors import InputError
from relicli.support.wording import comma_list

# How likely a date is that of the failure, by the first of these that its header has: "failure closed" is paperwork.
_IN_SERVICE = 0
_PLAIN_DATE = 3
_DATE_RANKS = (
    (vocabulary.PAPERWORK_AT, 1),
    (vocabulary.RESTORED_AT, 2),
    (vocabulary.FAILED_AT, 6),
    (vocabulary.REPORTED_AT, 5),
    (vocabulary.IN_SERVICE_AT, _IN_SERVICE),
    (vocabulary.BEGAN_AT, 4),
)


@dataclass
class ColumnSurvey:
    """The free columns, sorted by what they might be."""

    dates: list[str] = field(default_factory=list)  # also those that only look like dates
    measures: list[str] = field(default_factory=list)
    counters: list[str] = field(default_factory=list)
    last_resort: list[str] = field(default_factory=list)  # such as 1, 2, 3, or 0 and 1: a measure if nothing else is
    identifiers: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Column:
    table: Columns
    name: str
    type: str
    units: Units
    has_numbers_beside: bool


def survey_columns(table: Columns, free: list[str], units: Units, date_parts: set[str]) -> ColumnSurvey:
    survey = ColumnSurvey()
    numbers = {name for name in free if table.type_of(name) == "number"}
    for name in free:
        column = _Column(table, name, table.type_of(name), units, has_numbers_beside=bool(numbers - {name}))
        if name in date_parts:
            survey.last_resort += [name] if name in numbers else []
        elif column.type == "empty":  # its values may be missing, and the other columns only number the rows
            survey.last_resort += [name] if vocabulary.names_counts(name) or not survey.dates else []
        elif group := next((group for fits, group in _GROUPS if fits(column)), None):
            getattr(survey, group).append(name)
    pairs = [(date, evidence.time_of_day_beside(table, date)) for date in survey.dates]
    clocks = {clock for date, clock in pairs if clock and evidence.are_neighbours(table, date, clock)}
    survey.last_resort += [name for name in survey.measures if name in clocks]
    survey.measures = [name for name in survey.measures if name not in clocks]
    return survey


def _is_identifier(column: _Column) -> bool:
    """An order's or a machine's number, but not "week no."."""
    return evidence.is_identifier(column.table, column.name) and not vocabulary.names_period(column.name)


def _is_another_year(column: _Column) -> bool:
    """A year that dates neither a period nor a failure, such as a model year."""
    is_year = column.table.coding(column.name) is YEAR_NUMBERS
    return is_year and not vocabulary.names_period(column.name) and not vocabulary.FAILED_AT.found_in(column.name)


def _is_counter(column: _Column) -> bool:
    """It numbers the periods of another column, and is no date. "2003-04" under "year" is followed by "2004-05"."""
    if not vocabulary.names_period(column.name) or column.table.coding(column.name) or not column.has_numbers_beside:
        return False
    if column.type == "date" and not words.YEAR.found_in(column.name):
        return False
    return evidence.counts_up(column.table, column.name, column.units)


def _is_date(column: _Column) -> bool:
    """Dates, including those coded as numbers, and unreadable ones, which must then be reported."""
    table = column.table
    return column.type == "date" or table.coding(column.name) is not None or table.looks_like_dates(column.name)


def _is_label(column: _Column) -> bool:
    """Numbers that name the units, mark the failures or number the rows."""
    table = column.table
    name = column.name
    if column.type != "number" or words.DATE.found_in(name):
        return False
    names_units = vocabulary.names_unit(name) and evidence.is_whole(table, name)
    return names_units or is_flag(table, name) or evidence.numbers_rows(table, name, len(column.units) > 1)


def _is_measure(column: _Column) -> bool:
    """Any other numbers. Also "3 pcs" under `failures`: passing that over would count the rows instead."""
    if column.type == "number":
        return True
    is_named = vocabulary.names_counts(column.name) or vocabulary.GAPS.found_in(column.name)
    return is_named and all(str(cell)[:1].isdigit() for cell in column.table.sample(column.name))


# The first rule that fits puts a column into its field of the ColumnSurvey.
_GROUPS = (
    (_is_identifier, "identifiers"),
    (_is_another_year, "last_resort"),
    (_is_counter, "counters"),
    (_is_date, "dates"),
    (_is_label, "last_resort"),
    (_is_measure, "measures"),
)


def _date_rank(header: str) -> int:
    """The higher, the likelier that dates with this header are those of the failures."""
    return next((rank for kind, rank in _DATE_RANKS if kind.found_in(header)), _PLAIN_DATE)


def failure_date(table: Columns, survey: ColumnSurvey) -> str:
    dates = [name for name in survey.dates if table.coding(name) is not YEAR_NUMBERS] or survey.dates
    if not dates:
        raise InputError(
            f"{table.name}: has no column of dates among {comma_list(table.cells)}. Set ",
            Option("column"),
            " to the one that holds them, or leave ",
            Option("kind"),
            " and ",
            Option("per"),
            " out.",
        )
    best = max(map(_date_rank, dates))
    likeliest = [name for name in dates if _date_rank(name) == best]
    readable = [name for name in likeliest if not table.looks_like_dates(name)] or likeliest
    if len(readable) > 1:
        table.findings.stop_or_warn(
            f"{table.name}: several columns could say when the failures happened: {comma_list(dates)}. Set ",
            Option("column"),
            " to one of them.",
            instead=f"'{readable[0]}' was read.",
        )
    elif best == _IN_SERVICE and len(table.cells) > 1:
        table.findings.warn(
            f"'{readable[0]}' was read as the dates of the failures, though its name suggests other dates. "
            "To confirm that, set ",
            Advice(column=table.reference(readable[0])),
            "; or name another column.",
        )
    return readable[0]


def names_an_event(header: str) -> bool:
    """Whether the header of a date names an event, as "reported" does and a bare "date" does not."""
    return _date_rank(header) > _PLAIN_DATE or vocabulary.OF_FAILURES.found_in(header)
