"""Which column holds what, from each one's header and values together."""

from dataclasses import dataclass

from relicli.importing import evidence, exposure, fleets, vocabulary
from relicli.importing.choice import Candidates, choose_column, names_a_kind
from relicli.importing.observation import column_named
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.survey import ColumnSurvey, survey_columns
from relicli.reading.columns import Columns
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.support.advice import Advice, Message, Option
from relicli.support.errors import InputError


@dataclass(frozen=True)
class Roles:
    value: str
    is_log: bool  # the value column holds a date for each failure
    date: str | None  # the column of dates that gives each value's period
    counter: str | None  # the column that numbers the periods, such as "week"
    spare: list[str]  # the columns that have no role so far
    likely_units: Units | None  # those of a fleet that the user did not declare
    if_several_units: str  # a sentence for an error that those units would explain; else empty
    has_rival: bool  # with other options, another column might be chosen as the value


def find_roles(
    table: Columns, options: RecordOptions, units: Units, filtered: list[str], date_parts: set[str]
) -> Roles:
    """Gives each column its role. `filtered` are the columns that `where` names."""
    value = table.find(options.column) if options.column else None
    taken = _named_by_options(table, options)
    likely_units = None if units.column else fleets.likely_units(table, {value, *taken, *date_parts})
    grouping = likely_units or units
    survey = survey_columns(table, [name for name in table.cells if name not in taken], grouping, date_parts)
    survey.measures = [name for name in survey.measures if name not in filtered or names_a_kind(name)]
    candidates = Candidates(table, options, survey, grouping)
    if value is None:
        value = choose_column(candidates)
        if _had_a_choice(survey, value):
            table.findings.note(f"Read the column '{value}'. ", Option("column"), " picks another.")
    is_log = _is_log(candidates, value)
    date = None if is_log else _axis_date(table, [name for name in survey.dates if name != value], grouping)
    counter = None if is_log else next((name for name in survey.counters if name != value), None)
    return Roles(
        value,
        is_log,
        date,
        counter,
        spare=[name for name in table.cells if name not in {value, date, counter, *taken, *date_parts}],
        likely_units=likely_units,
        if_several_units=_if_several_units(table, likely_units),
        has_rival=is_log and not options.column and bool(candidates.gaps or candidates.counts),
    )


def _named_by_options(table: Columns, options: RecordOptions) -> set[str]:
    edges = [column_named(table, given) for given in (options.start, options.end)]
    named = [
        options.unit,
        options.status,
        options.count,
        options.restored,
        options.exposure,
        *(options.features or []),
        *edges,
    ]
    return {table.find(name) for name in named if name} | {*(exposure.find_span(table, options) or ())}


def _had_a_choice(survey: ColumnSurvey, value: str) -> bool:
    """Beside the only dates of a log, a cost or a size is no choice worth a note."""
    others = [name for name in survey.measures if name != value]
    if survey.dates == [value]:
        return any(map(names_a_kind, others))
    return bool(others) or len({value, *survey.dates}) > 2


def _is_log(candidates: Candidates, column: str) -> bool:
    table = candidates.table
    options = candidates.options
    holds_dates = column in candidates.survey.dates or table.type_of(column) == "date"
    if options.kind is None:
        is_series_of_years = table.coding(column) is YEAR_NUMBERS and not (candidates.is_about_failures or options.per)
        return holds_dates and not is_series_of_years
    if options.kind == "events" or (holds_dates and options.kind == "counts" and options.per):
        return True
    # An odometer's reading may look like 20240115.
    if table.type_of(column) == "date" and not any(evidence.head(table, column) > 0):
        problem = f"{table.name}: '{column}' holds dates, not {options.kind}."
        raise InputError(f"{problem} Set ", Advice(kind="events"), ", or ", Option("column"), " to one of numbers.")
    return False


def _axis_date(table: Columns, dates: list[str], units: Units) -> str | None:
    """The date column that orders the values. Evenly spaced dates are preferred; uneven in-service dates never do."""
    in_use = [name for name in dates if not vocabulary.IN_SERVICE_AT.found_in(name)]
    periodic = [name for name in dict.fromkeys([*in_use, *dates]) if evidence.is_periodic(table, name, units)]
    return next(iter(periodic or in_use), None)


def _if_several_units(table: Columns, units: Units | None) -> str:
    return Message("If these are several units, set ", fleets.unit_advice(table, units), ". ") if units else ""
