"""From a table to its records, with what was read and what is in doubt."""

from dataclasses import replace

import numpy as np

from relicli.reading import layouts
from relicli.reading.columns import Columns
from relicli.reading.date_evidence import YEAR_NUMBERS
from relicli.records import evidence, selection
from relicli.records import vocabulary as says
from relicli.records.fleet import Fleet
from relicli.records.guess import MEANINGS, guess_kind
from relicli.records.logs import Log
from relicli.records.observation import column_named
from relicli.records.options import RecordOptions
from relicli.records.periods import Periods
from relicli.records.roles import Roles, find_roles
from relicli.records.selection import Units
from relicli.records.status import Status, find_status, is_flag
from relicli.records.tables import read_tables
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

ROW_KEYS = ("status", "failure", "count", "merge", "restored")  # they say that each row stands for a failure


def read_fleet(table: Columns, options: RecordOptions, name: str, *, synthetic: bool, guess: bool) -> Fleet:
    """With `guess`, as for a forecast, an unset kind is worked out, and a fleet's units share one clock."""
    findings = table.findings
    try:
        fleet = _read(table, options, guess)
    except InputError as error:  # the cause may be that another sheet was meant
        sheets = [note for note in findings.notes if "dataset.sheet" in note]
        raise InputError(" ".join([str(error), *sheets])) from None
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


def _read(table: Columns, options: RecordOptions, guess: bool) -> Fleet:
    if options.kind == "table":
        _refuse_keys(table, options, ("start", *ROW_KEYS), "a table")
        for key in ("per", "end"):
            if getattr(options, key) is not None:
                table.findings.warnings.append(f"dataset.{key} has no effect on a table. Leave it out.")
        table, _ = selection.select_rows(table, options)
        table, units = selection.find_units(table, table.find(options.unit) if options.unit else None, options)
        return read_tables(table, options, units)
    if options.features and not guess:
        raise InputError("dataset.features are the inputs of a table. Set dataset.kind to table, or leave them out.")
    table, options = _as_long_table(table, options)
    if options.features and not options.unit:
        raise InputError("dataset.features describe the units of a fleet. Set dataset.unit, or leave them out.")
    table, date_parts = _with_whole_dates(table, options)
    table, filtered = selection.select_rows(table, options)
    table, units = selection.find_units(table, table.find(options.unit) if options.unit else None, options)
    named = [options.unit, options.status, options.count, options.restored, *(options.features or [])]
    taken = {table.find(name) for name in named if name}
    taken |= {name for given in (options.start, options.end) if (name := column_named(table, given))}
    taken |= {name for name in filtered if table.type_of(name) == "text" or evidence.levels(table, name)}
    of_failures = any(getattr(options, key) is not None for key in ROW_KEYS)
    roles = find_roles(table, options, units, taken, date_parts, infers=guess or of_failures)
    if roles.is_log:
        if options.per:
            _refuse_keys(table, options, ("restored",), "counts by period")
        fleet = Log(table, options, roles, selection.with_idle_units(table, units, filtered), guess).of_dates()
    else:
        fleet = _of_numbers(table, options, roles, units, guess, of_failures)
    if options.dates and not roles.is_log and not roles.date:
        table.findings.notes.append("dataset.dates has no effect, since no dates were read.")
    if options.features and units.column:
        if {units.column, roles.value} & set(map(table.find, options.features)):
            raise InputError(
                f"{table.name}: '{units.column}' and '{roles.value}' cannot describe a unit. Correct dataset.features."
            )
        fleet = replace(fleet, features=selection.unit_features(table, units.column, [*fleet.units], options.features))
    return fleet


def _refuse_keys(table: Columns, options: RecordOptions, keys: tuple[str, ...], what: str) -> None:
    for key in keys:
        if getattr(options, key) is not None:
            raise InputError(f"{table.name}: dataset.{key} does not go with {what}. Leave it out.")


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


def _of_numbers(
    table: Columns, options: RecordOptions, roles: Roles, units: Units, guess: bool, of_failures: bool
) -> Fleet:
    values = table.numbers(roles.value)
    kind = options.kind or (None if guess or of_failures else "series")
    grouping = roles.likely_units or units
    periodic = bool(roles.counter or options.per or (roles.date and evidence.is_periodic(table, roles.date, grouping)))
    order, status = np.arange(len(table)), None
    if kind in ("times", "gaps", None):
        order = _in_order_of_time(table, roles, grouping, values, kind)
    if kind in ("times", "gaps") or (
        kind is None and (of_failures or not (periodic or says.names_counts(roles.value)))
    ):
        status = find_status(table, options, roles.spare, grouping, _places(values, order, grouping, kind, roles))
    if kind is None:
        kind = _guessed(table, roles, grouping, values, order, status, periodic, of_failures)
    if kind in ("times", "gaps"):
        if options.per:
            raise InputError(
                f"{table.name}: dataset.per counts dated failures, but this holds {kind} without such dates. Leave it out."
            )
        if kind == "gaps":
            _refuse_keys(table, options, ("restored",), "gaps")
        elif says.names_counts(roles.value) and roles.date:
            table.findings.warnings.append(
                f"'{roles.value}' was read as times, but looks like a running total. If so, set dataset.kind to totals."
            )
        if (order != np.arange(len(table))).any():
            table.findings.notes.append("The rows were newest first, and were read from the last.")
        status = status or find_status(
            table, options, roles.spare, grouping, _places(values, order, grouping, kind, roles)
        )
        return Log(table, options, roles, units, guess).of_numbers(kind, values, status, order)
    _refuse_keys(table, options, ROW_KEYS, f"{MEANINGS[kind]}, where a row is a period")
    if options.per and kind == "series":
        raise InputError(f"{table.name}: dataset.per adds up counts, but this holds a series. Leave it out.")
    if kind == "series" and options.kind is None:
        for name in (name for name in roles.spare if is_flag(table, name) and len(evidence.levels(table, name)) > 1):
            table.findings.warnings.append(
                f"'{name}' may say which rows are failures, but a plain series uses them all. "
                "Set dataset.kind to times or gaps if it does, or to series."
            )
    return Periods(table, options, roles, units, kind, guess).read(values)


def _in_order_of_time(table: Columns, roles: Roles, units: Units, values: Array, kind: str | None) -> Array:
    """The rows as they stand, or from the last if they are plainly newest first. Failure times are never sorted."""
    rows = np.arange(len(table))
    backwards = Units([], units.codes[::-1])
    if roles.date:
        try:
            if not table.looks_like_dates(roles.date) and evidence.never_falls(
                table.dates(roles.date).elapsed[::-1], backwards
            ):
                return rows[::-1]
        except InputError:  # dates beside times or gaps are not used
            return rows
    is_cumulative = kind == "times" or (kind is None and says.METER.found_in(roles.value))
    is_long = len(table) - len(units) >= 3
    return rows[::-1] if is_cumulative and is_long and evidence.never_falls(values[::-1], backwards) else rows


def _places(values: Array, order: Array, units: Units, kind: str | None, roles: Roles) -> Array:
    """What orders a unit's rows in time: cumulative times do so themselves."""
    is_gaps = kind == "gaps" or (kind is None and says.GAPS.found_in(roles.value))
    steps = np.diff(values[order][np.argsort(units.codes[order], kind="stable")])
    if not is_gaps and (kind == "times" or (steps < 0).sum() <= 2 * len(units) - 1):
        return values
    return np.argsort(order).astype(float)


def _guessed(
    table: Columns,
    roles: Roles,
    units: Units,
    values: Array,
    order: Array,
    status: Status | None,
    periodic: bool,
    of_failures: bool,
) -> str:
    rows = order[~np.isnan(values[order])]
    if status is not None and status.column:
        rows, of_failures = rows[status.failed[rows]], True
    if periodic and roles.date and not table.lacks_year(roles.date) and not table.looks_like_dates(roles.date):
        rows = rows[np.argsort(table.dates(roles.date).shown[rows], kind="stable")]
    elif periodic and roles.counter and (np.diff(evidence.head(table, roles.counter)) == -1).mean() > 0.5:
        rows = rows[::-1]
    rows = rows[np.argsort(units.codes[rows], kind="stable")]
    steps = np.diff(values[rows])[np.diff(units.codes[rows]) == 0]
    kind = guess_kind(table, roles, values[rows], steps, periodic, of_failures)
    table.findings.notes.append(f"Took '{roles.value}' as {MEANINGS[kind]}. If it is not, set dataset.kind.")
    return kind
