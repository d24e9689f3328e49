"""From a table to its records, with the notes and warnings on how it was read."""

from dataclasses import replace

from relicli.importing import exposure, fleets, layout, selection
from relicli.importing.lives.load import read_lives
from relicli.importing.logs import Log
from relicli.importing.measure import Measure
from relicli.importing.options import RecordOptions
from relicli.importing.roles import find_roles
from relicli.importing.tables import read_tables
from relicli.reading.columns import Columns
from relicli.records.fleet import Fleet
from relicli.records.lives import Lives
from relicli.records.record import Counts
from relicli.support.advice import Option
from relicli.support.errors import InputError
from relicli.support.wording import counted


def read_fleet(table: Columns, options: RecordOptions, name: str, *, synthetic: bool) -> Fleet:
    fleet = _read(table, options)
    notes = tuple(dict.fromkeys(table.findings.notes))
    warnings = tuple(dict.fromkeys(table.findings.warnings))
    units = {
        unit: replace(
            record,
            source=f"unit {unit} of {table.name}" if unit else name,
            synthetic=synthetic,
            notes=notes,
            warnings=warnings,
        )
        for unit, record in fleet.units.items()
    }
    return replace(fleet, units=units, summary=_summary(fleet, table.findings.left_out))


def _summary(fleet: Fleet, left_out: list[str]) -> str:
    records = list(fleet.units.values())
    failures = fleet.failures
    read = counted(sum(map(len, records)), "value") if failures is None else counted(failures, "failure")
    sentence = f"Read {read} of {counted(len(records), 'unit')} from '{records[0].column}'"
    if isinstance(lives := records[0], Lives):
        sentence = (
            f"Read {read} of {counted(lives.parts, 'part')}, {lives.survivors:,} still running, from '{lives.column}'"
        )
    if isinstance(fleet.start, str):
        sentence += f", {fleet.start} to {fleet.end}"
    elif failures is not None:
        sentence += f", {fleet.start:.10g} to {fleet.end:.10g}"
    return f"{sentence}; left out {' and '.join(left_out)}." if left_out else f"{sentence}."


def _read(table: Columns, options: RecordOptions) -> Fleet:
    if not table.purpose.infers:
        _refuse_in_a_spec(options)
    if options.kind == "table":
        table, _ = selection.select_rows(table, options)
        table, units = selection.find_units(table, options)
        return read_tables(table, options, units)
    table = layout.with_merged_cells(table, options)
    if lives := read_lives(table, options):
        return lives
    table, options = layout.as_long_table(table, options)
    _check_features(table, options)
    table, date_parts = layout.with_whole_dates(table, options)
    table, filtered = selection.select_rows(table, options)
    if span := exposure.find_span(table, options):
        table = exposure.in_order_of_span(table, span)
    table, units = selection.find_units(table, options)
    roles = find_roles(table, options, units, filtered, date_parts)
    if roles.is_log:
        units = selection.with_idle_units(table, units, filtered) if table.purpose.shares_clock else units
        fleet = Log(table, options, roles, units).of_dates()
    else:
        fleet = Measure(table, options, roles, units).read()
    if options.exposure and not all(isinstance(each, Counts) and each.period_exposure for each in fleet.units.values()):
        rule = " goes with a row for each period and its count of failures. Leave it out, or set "
        raise InputError(Option("exposure"), rule, Option("kind"), " to counts, without ", Option("per"), ".")
    if options.dates and not roles.is_log and not roles.date:
        table.findings.note(Option("dates"), " has no effect, since no dates were read.")
    if units.column is None:
        return fleet
    fleets.warn_of_placeholder_units(table, options, units.column, fleet)
    if not options.features:
        return fleet
    if {units.column, roles.value} & set(map(table.find, options.features)):
        problem = f"{table.name}: '{units.column}' and '{roles.value}' cannot describe a unit."
        raise InputError(f"{problem} Correct ", Option("features"), ".")
    return replace(fleet, features=selection.unit_features(table, units.column, [*fleet.units], options.features))


def _refuse_in_a_spec(options: RecordOptions) -> None:
    if options.kind == "lives":
        raise InputError(
            Option("kind"), " is lives, but a spec needs a series, and life data is none. Use reli forecast."
        )
    for key in ("last_good", "exposure"):
        if getattr(options, key) is not None:
            raise InputError(Option(key), " works in reli forecast alone, not in a spec. Leave it out.")


def _check_features(table: Columns, options: RecordOptions) -> None:
    features = Option("features")
    if options.features and not table.purpose.infers:
        raise InputError(features, " are the inputs of a table. Set ", Option("kind"), " to table, or leave them out.")
    if options.features and not options.unit:
        raise InputError(features, " describe the units of a fleet. Set ", Option("unit"), ", or leave them out.")
