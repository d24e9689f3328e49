"""From a table to its records, with what was read and what is in doubt."""

from dataclasses import replace

from relicli.importing import selection
from relicli.importing import vocabulary as says
from relicli.importing.logs import Log
from relicli.importing.measure import Measure
from relicli.importing.options import RecordOptions
from relicli.importing.roles import find_roles
from relicli.importing.tables import read_tables
from relicli.reading import layouts
from relicli.reading.columns import Columns
from relicli.reading.date_evidence import YEAR_NUMBERS
from relicli.records.fleet import Fleet
from relicli.support.errors import InputError
from relicli.support.wording import counted


def read_fleet(table: Columns, options: RecordOptions, name: str, *, synthetic: bool) -> Fleet:
    findings = table.findings
    try:
        fleet = _read(table, options)
    except InputError as error:  # the cause may be that another sheet was meant
        sheets = [note for note in findings.notes if "dataset.sheet" in note]
        raise InputError(" ".join([*str(error).splitlines(), *sheets])) from None
    notes, warnings = tuple(dict.fromkeys(findings.notes)), tuple(dict.fromkeys(findings.warnings))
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
    return replace(fleet, units=units, summary=_summary(fleet, findings.left_out))


def _summary(fleet: Fleet, left_out: list[str]) -> str:
    records, failures = list(fleet.units.values()), fleet.failures
    read = counted(sum(map(len, records)), "value") if failures is None else counted(failures, "failure")
    sentence = f"Read {read} of {counted(len(records), 'unit')} from '{records[0].column}'"
    if isinstance(fleet.start, str):
        sentence += f", {fleet.start} to {fleet.end}"
    elif failures is not None:
        sentence += f", {fleet.start:.10g} to {fleet.end:.10g}"
    return f"{sentence}; left out {' and '.join(left_out)}." if left_out else f"{sentence}."


def _read(table: Columns, options: RecordOptions) -> Fleet:
    date_parts: set[str] = set()
    if options.kind != "table":
        if options.features and not table.purpose.infers:
            raise InputError(
                "dataset.features are the inputs of a table. Set dataset.kind to table, or leave them out."
            )
        table, options = _as_long_table(table, options)
        if options.features and not options.unit:
            raise InputError("dataset.features describe the units of a fleet. Set dataset.unit, or leave them out.")
        table, date_parts = _with_whole_dates(table, options)
    table, filtered = selection.select_rows(table, options)
    table, units = selection.find_units(table, options)
    if options.kind == "table":
        return read_tables(table, options, units)
    roles = find_roles(table, options, units, filtered, date_parts)
    if roles.is_log:
        units = selection.with_idle_units(table, units, filtered) if table.purpose.shares_clock else units
        fleet = Log(table, options, roles, units).of_dates()
    else:
        fleet = Measure(table, options, roles, units).read()
    if options.dates and not roles.is_log and not roles.date:
        table.findings.notes.append("dataset.dates has no effect, since no dates were read.")
    if not options.features:
        return fleet
    assert units.column
    if {units.column, roles.value} & set(map(table.find, options.features)):
        raise InputError(
            f"{table.name}: '{units.column}' and '{roles.value}' cannot describe a unit. Correct dataset.features."
        )
    return replace(fleet, features=selection.unit_features(table, units.column, [*fleet.units], options.features))


def _as_long_table(table: Columns, options: RecordOptions) -> tuple[Columns, RecordOptions]:
    """A table with a column for each period has a row for each unit, or for each year."""
    chosen = table.find(options.column) if options.column else None
    long = None if chosen else layouts.unpivot(table, keep_blanks=options.missing == "zero")
    if long is None:
        return table, options
    unit = table.find(options.unit) if options.unit else None
    if unit is None and len(table) > 1:
        labels = [name for name in table.cells if name in long.cells and table.coding(name) is not YEAR_NUMBERS]
        labels = [name for name in labels if table.type_of(name) == "text" or says.names_unit(name)]
        unit = next((name for name in labels if len(table.labels(name).names) > 1), None)
        if unit and not options.per:
            table.findings.notes.append(f"'{unit}' was read as the unit. dataset.unit picks another column.")
        unit = None if options.per else unit
    return long, options.model_copy(update={"column": layouts.WIDE_VALUE, "unit": unit})


def _with_whole_dates(table: Columns, options: RecordOptions) -> tuple[Columns, set[str]]:
    """Joins a year, a month and a day column. Also gives the columns that are mere parts of a date."""
    parts = layouts.date_parts(table)
    chosen = table.find(options.column) if options.column else None
    whole = [name for name in table.cells if table.type_of(name) == "date" and not says.IN_SERVICE_AT.found_in(name)]
    if whole:
        return table, {name for name in parts.values() if says.names_period(name)} - {chosen}
    if chosen in parts.values():
        return table, set()
    table, used = layouts.join_date_parts(table, parts)
    return table, set(used)
