"""A first look at each free column: is it a date, a measure, the number of a period, or an identifier?"""

from dataclasses import dataclass, field

from relicli.importing import evidence, vocabulary
from relicli.importing.selection import Units
from relicli.importing.status_rules import is_flag
from relicli.reading import words
from relicli.reading.columns import Columns
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.support.advice import Advice, Option
from relicli.support.errors import InputError, listing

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
class Survey:
    """The free columns, sorted by what they might be."""

    dates: list[str] = field(default_factory=list)  # also those that only look like dates
    measures: list[str] = field(default_factory=list)
    counters: list[str] = field(default_factory=list)
    last_resort: list[str] = field(default_factory=list)  # such as 1, 2, 3, or 0 and 1: a measure if nothing else is
    identifiers: list[str] = field(default_factory=list)


def survey_columns(table: Columns, free: list[str], units: Units, date_parts: set[str]) -> Survey:
    survey = Survey()
    numbers = [name for name in free if table.type_of(name) == "number"]
    for name in free:
        found = table.type_of(name)
        is_year = table.coding(name) is YEAR_NUMBERS
        if name in date_parts:
            survey.last_resort += [name] if found == "number" else []
        elif found != "empty" and evidence.is_identifier(table, name) and not vocabulary.names_period(name):
            survey.identifiers.append(name)
        elif is_year and not vocabulary.names_period(name) and not vocabulary.FAILED_AT.found_in(name):
            survey.last_resort.append(name)  # such as a model year
        elif _is_counter(table, name, units, numbers):
            survey.counters.append(name)
        elif found == "date" or table.coding(name) or table.looks_like_dates(name):
            survey.dates.append(name)
        elif found == "number" and _is_label(table, name, units):
            survey.last_resort.append(name)
        elif found == "number" or (found == "text" and _is_spoilt_measure(table, name)):
            survey.measures.append(name)
        elif found == "empty" and (vocabulary.names_counts(name) or not survey.dates):
            survey.last_resort.append(name)  # the values may be missing, and the rest only number the rows
    clocks = {evidence.time_of_day_beside(table, name) for name in survey.dates}
    survey.last_resort += [name for name in survey.measures if name in clocks]
    survey.measures = [name for name in survey.measures if name not in clocks]
    return survey


def _is_counter(table: Columns, name: str, units: Units, numbers: list[str]) -> bool:
    """It numbers the periods of another column, and is no date. "2003-04" under "year" is followed by "2004-05"."""
    if not vocabulary.names_period(name) or table.coding(name) or not {*numbers} - {name}:
        return False
    if table.type_of(name) == "date" and not words.YEAR.found_in(name):
        return False
    return evidence.counts_up(table, name, units)


def _is_label(table: Columns, name: str, units: Units) -> bool:
    if vocabulary.names_unit(name) and evidence.is_whole(table, name):
        return True
    if words.DATE.found_in(name):
        return False
    return is_flag(table, name) or evidence.numbers_rows(table, name, len(units) > 1)


def _is_spoilt_measure(table: Columns, name: str) -> bool:
    """Such as "3 pcs" under `failures`. Reading it names the bad cell; passing it over would count the rows."""
    is_named = vocabulary.names_counts(name) or vocabulary.GAPS.found_in(name)
    return is_named and all(str(cell)[:1].isdigit() for cell in table.sample(name))


def _likelihood(header: str) -> int:
    """That a column of dates with this header says when the failures happened."""
    return next((rank for kind, rank in _DATE_RANKS if kind.found_in(header)), _PLAIN_DATE)


def failure_date(table: Columns, survey: Survey) -> str:
    dates = [name for name in survey.dates if table.coding(name) is not YEAR_NUMBERS] or survey.dates
    if not dates:
        raise InputError(
            f"{table.name}: has no column of dates among {listing(table.cells)}. Set ",
            Option("column"),
            " to the one that holds them, or leave ",
            Option("kind"),
            " and ",
            Option("per"),
            " out.",
        )
    best = max(map(_likelihood, dates))
    likeliest = [name for name in dates if _likelihood(name) == best]
    readable = [name for name in likeliest if not table.looks_like_dates(name)] or likeliest
    if len(readable) > 1:
        table.findings.stop_or_warn(
            f"{table.name}: several columns could say when the failures happened: {listing(dates)}. Set ",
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
    """As "reported" does, and "date" does not."""
    return _likelihood(header) > _PLAIN_DATE or vocabulary.OF_FAILURES.found_in(header)
