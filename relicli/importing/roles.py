"""Which column holds what, from each one's header and values together."""

from dataclasses import dataclass

import numpy as np

from relicli.importing import evidence
from relicli.importing import vocabulary as says
from relicli.importing.observation import column_named, opens_late
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units, as_typed
from relicli.importing.status import is_flag
from relicli.importing.survey import Survey, failure_date, names_an_event, survey_columns
from relicli.reading.columns import Columns
from relicli.reading.date_evidence import YEAR_NUMBERS
from relicli.support.errors import InputError, listing

QUIET_SHARE = 0.4  # of the periods
_NAMES_KIND = {
    "gaps": says.GAPS.found_in,
    "times": lambda name: says.names_time(name) and not says.GAPS.found_in(name),
    "counts": lambda name: says.names_counts(name) and not says.CUMULATIVE.found_in(name),
    "totals": lambda name: says.names_counts(name) and says.CUMULATIVE.found_in(name),
}


@dataclass(frozen=True)
class Roles:
    value: str
    is_log: bool  # the value column holds a date for each failure
    date: str | None  # says which period each value belongs to
    counter: str | None  # the same, as a whole number
    likely_units: Units | None  # those of a fleet that the user did not declare
    spare: list[str]  # the columns that have no role so far
    filtered: list[str]  # those that `where` names


def find_roles(
    table: Columns, options: RecordOptions, units: Units, filtered: list[str], date_parts: set[str]
) -> Roles:
    chosen = table.find(options.column) if options.column else None
    named = [options.unit, options.status, options.count, options.restored, *(options.features or [])]
    taken = {table.find(name) for name in named if name}
    taken |= {name for given in (options.start, options.end) if (name := column_named(table, given))}
    likely_units = None if units.column else evidence.likely_unit(table, {chosen, *taken, *date_parts})
    grouping = likely_units or units
    survey = survey_columns(table, [name for name in table.cells if name not in taken], grouping, date_parts)
    survey.measures = [name for name in survey.measures if name not in filtered or _names_a_kind(name)]
    if chosen is None:
        chosen = _choose(table, options, survey, grouping)
        if len({chosen, *survey.dates}) > 2 or {*survey.measures} - {chosen}:
            table.findings.notes.append(f"Read the column '{chosen}'. dataset.column picks another.")
    holds_dates = chosen in survey.dates or table.type_of(chosen) == "date"
    counts_dates = options.kind == "counts" and options.per is not None
    is_log = options.kind == "events" or (holds_dates and (options.kind is None or counts_dates))
    if (
        options.kind is None
        and table.coding(chosen) is YEAR_NUMBERS
        and not _is_about_failures(table, options)
        and not options.per
    ):
        is_log = False
    if not is_log and table.type_of(chosen) == "date":
        _refuse_dates_as_numbers(table, chosen, options)
    axes = [] if is_log else [name for name in survey.dates if name != chosen]
    date = max(axes, key=lambda name: _is_axis(table, name, grouping), default=None)
    if date is not None and not _is_axis(table, date, grouping)[0] and says.IN_SERVICE_AT.found_in(date):
        date = None
    counter = next((name for name in survey.counters if name != chosen and not is_log), None)
    spare = [name for name in table.cells if name not in {chosen, date, counter, *taken, *date_parts}]
    return Roles(chosen, is_log, date, counter, likely_units, spare, filtered)


def _is_about_failures(table: Columns, options: RecordOptions) -> bool:
    """If so, a log of dates is not read as a plain series."""
    return table.purpose.infers or bool(options.row_keys)


def _names_a_kind(header: str) -> bool:
    return any(names(header) for names in _NAMES_KIND.values())


def _is_axis(table: Columns, column: str, units: Units) -> tuple[bool, bool]:
    return evidence.is_periodic(table, column, units), not says.IN_SERVICE_AT.found_in(column)


def _refuse_dates_as_numbers(table: Columns, column: str, options: RecordOptions) -> None:
    if not any(evidence.head(table, column) > 0):  # an odometer's reading may look like 20240115
        raise InputError(
            f"{table.name}: '{column}' holds dates, not {options.kind}. "
            "Set dataset.kind to events, or dataset.column to a column of numbers."
        )


def _choose(table: Columns, options: RecordOptions, survey: Survey, units: Units) -> str:
    if options.kind == "events":
        return failure_date(table, survey)
    dates = [name for name in survey.dates if not says.IN_SERVICE_AT.found_in(name)] or survey.dates
    periodic = bool(survey.counters) or any(evidence.is_periodic(table, name, units) for name in dates)
    measures = survey.measures or [name for name in survey.last_resort if _is_named_measure(name)]
    if dates and not periodic:  # there, 1, 2, 3 number the failures, and 0 and 1 mark them
        measures = survey.measures
    if periodic and not measures:
        measures = _flags_of_periods(table, survey)
    if periodic and not measures:
        measures = [name for name in [*survey.identifiers, *survey.last_resort] if _varies_as_a_measure(table, name)]
        survey.identifiers = [name for name in survey.identifiers if name not in measures]
    if options.kind is None and dates:
        measure = (
            _measure_beside_dates(table, options, survey, measures, units, periodic)
            if _is_about_failures(table, options)
            else measures
        )
        if options.per and not _is_about_failures(table, options):
            measure = [name for name in measures if says.names_counts(name) and len(measures) == 1]
        if not measure:
            return failure_date(table, survey)
        measures = measure
    if measures:
        return _best_measure(table, options, survey, measures, units, periodic)
    if dates and (options.per or not (survey.last_resort or survey.identifiers)):
        return failure_date(table, survey)
    return _last_resort(table, survey, units)


def _is_named_measure(name: str) -> bool:
    """Counts may well be all 0 and 1, or 1, 2, 3."""
    return says.names_counts(name) or says.GAPS.found_in(name)


def _flags_of_periods(table: Columns, survey: Survey) -> list[str]:
    """A daily flag for a failure is a count. Its zeros are many, where those that end an observation are few."""
    flags = [name for name in survey.last_resort if says.SAYS_FAILED.match(name) and is_flag(table, name)]
    return [name for name in flags if np.mean(evidence.head(table, name) == 0) >= QUIET_SHARE]


def _varies_as_a_measure(table: Columns, name: str) -> bool:
    """Beside even periods, a column named "number" that goes up and down counts something."""
    if table.type_of(name) != "number" or says.names_unit(name) or says.names_period(name) or is_flag(table, name):
        return False
    values = evidence.head(table, name)
    return bool((np.diff(values) > 0).any() and (np.diff(values) < 0).any() and np.nanmin(values) < evidence.SERIAL)


def _measure_beside_dates(
    table: Columns, options: RecordOptions, survey: Survey, measures: list[str], units: Units, periodic: bool
) -> list[str]:
    """The columns that may be the measure; none if each row is a failure and its date is what counts."""
    counts = [name for name in measures if says.names_counts(name)]
    gaps = [name for name in measures if says.GAPS.found_in(name) and not np.isnan(evidence.head(table, name)).any()]
    if options.row_keys:
        return [] if options.restored else gaps
    lists_documents = any(
        not says.names_unit(name) and name not in table.unnamed and not evidence.numbers_rows(table, name, False)
        for name in survey.identifiers
    )
    if periodic and not options.per:
        return counts or _flags_of_periods(table, survey) or ([] if lists_documents else measures)
    if lists_documents:
        return []
    if options.per:
        return counts or [name for name in measures if periodic and says.QUANTITY.found_in(name)]
    named = gaps or [name for name in counts if (evidence.head(table, name) != 1).any()]
    if named:
        return named
    if len(measures) == 1 and _is_own_clock(table, measures[0], units):
        return measures
    _tell_rival(table, survey, measures, units)
    return []


def _is_own_clock(table: Columns, name: str, units: Units) -> bool:
    """Hours or miles that rise from zero with the failures. For a fleet's odometers, the dates are the common clock."""
    if not says.names_time(name) or (len(units) > 1 and says.METER.found_in(name)):
        return False
    values = evidence.head(table, name)
    return evidence.only_rise(units.steps(values, np.arange(len(values)))) and not opens_late(values, name)


def _tell_rival(table: Columns, survey: Survey, measures: list[str], units: Units) -> None:
    """Numbers of unknown meaning beside uneven dates may be readings, and the dates no failures at all."""
    known = (says.DETAIL, says.METER, says.QUANTITY, says.COUNTS, says.GAPS)
    unknown = [name for name in measures if not any(kind.found_in(name) for kind in known)]
    unknown = [name for name in unknown if not evidence.is_like_serial_numbers(table, name)]
    unknown = [name for name in unknown if not evidence.describes_units(table, name, units)]
    if unknown and not any(map(names_an_event, survey.dates)):
        table.findings.warnings.append(
            f"The dates are uneven, so each row was read as one failure. To forecast '{unknown[0]}' instead, "
            f"set dataset.column to {as_typed(unknown[0])} and give dataset.kind; "
            "to confirm the dates, set dataset.kind to events."
        )


def _best_measure(
    table: Columns, options: RecordOptions, survey: Survey, measures: list[str], units: Units, periodic: bool
) -> str:
    if len(measures) == 1:
        return measures[0]
    if options.kind:
        kinds = [options.kind]
    else:
        kinds = ["counts", "totals"] if periodic or survey.dates else []
        kinds += [] if periodic else ["gaps"]
    for kind in kinds:
        named = [name for name in measures if kind in _NAMES_KIND and _NAMES_KIND[kind](name)]
        if len(named) == 1:
            return named[0]
        if named:
            break
    central = [name for name in measures if not says.DETAIL.found_in(name) and not says.QUANTITY.found_in(name)]
    central = [name for name in central if not evidence.describes_units(table, name, units)]
    central = [name for name in central if not np.isin(evidence.head(table, name), (0, 1)).all()]
    if any(is_flag(table, name) for name in survey.last_resort):  # it goes with a time
        central = list(filter(says.names_time, central))
    if len(central) == 1 and says.names_time(central[0]) and not periodic and options.kind not in ("counts", "totals"):
        return central[0]
    hint = ""
    if list(table.cells) == ["1", "2"]:
        hint = ", or dataset.decimal to comma for one column of decimals"
    raise InputError(
        f"{table.name}: several columns could be the one to forecast: {listing([*measures, *survey.dates])}. "
        f"Set dataset.column to one of them{hint}."
    )


def _last_resort(table: Columns, survey: Survey, units: Units) -> str:
    """Row numbers are a measure only where the table has nothing else, such as dates in an unknown language."""
    empty = [name for name in survey.last_resort if table.type_of(name) == "empty"]
    numbers = [name for name in survey.identifiers if table.type_of(name) == "number"]
    if survey.last_resort or (survey.counters and not numbers):
        chosen = (empty[:1] or survey.last_resort or survey.counters)[-1]
        has_text = any(table.type_of(name) == "text" and name != units.column for name in table.cells)
        if not has_text or _names_a_kind(chosen) or not evidence.numbers_rows(table, chosen, len(units) > 1):
            return chosen
        numbers = [chosen]
    if not numbers:
        raise InputError(
            f"{table.name}: has no column of numbers or dates among {listing(table.cells)}. Check the file."
        )
    table.findings.stop_or_warn(
        f"{table.name}: '{numbers[-1]}' seems to identify the rows, and no other column holds a measure. "
        f"If one does, set dataset.column to it: {listing(table.cells)}.",
        "It was read as the measure.",
    )
    return numbers[-1]
