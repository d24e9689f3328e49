"""From a table to its records."""

from dataclasses import replace

import numpy as np

from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.records.failures import Failures
from relicli.records.fleet import Fleet
from relicli.records.options import RecordOptions
from relicli.records.record import FeatureTable, Record
from relicli.records.roles import FLEET_NAMES, find_roles, guess_kind
from relicli.records.rows import Records
from relicli.support.arrays import Array
from relicli.support.errors import InputError


def read_fleet(table: Columns, source: RecordOptions, name: str, *, synthetic: bool, guess: bool) -> Fleet:
    try:
        records = _tables(table, source) if source.kind == "table" else _series(table, source, guess)
    except InputError as error:  # the cause may be that another sheet was meant
        raise InputError(" ".join([str(error), *(note for note in table.notes if "dataset.sheet" in note)])) from None
    units = {
        unit: replace(
            record,
            source=f"unit {unit} of {table.name}" if unit else name,
            synthetic=synthetic,
            notes=(*dict.fromkeys(table.notes), *record.notes),
        )
        for unit, record in records.items()
    }
    if guess:
        units = {unit: _from_its_start(record) for unit, record in units.items()}
    return Fleet(units)


def _from_its_start(record: Record) -> Record:
    """The record on a clock that starts at 0."""
    if not isinstance(record, Failures):
        return record
    if record.end is not None and len(record) and record.end < record.last:
        raise InputError(
            f"{record.source}: observation cannot end at {record.end:g}, before the last failure at {record.last:g}. "
            "Give dataset.end as the total time from the start of the record."
        )
    if record.origin or not record.starts_late:
        return record
    start = float(record.times[0])
    note = f"The clock does not seem to start with the record, so time is counted from the first failure, at {start:g}."
    return replace(
        record,
        values=record.times[1:] - start,
        start=start,
        end=None if record.end is None else record.end - start,
        opens_with_failure=True,
        notes=(*record.notes, note),
    )


def _units(table: Columns, column: str | None, present: Array) -> dict[str, Array]:
    if not present.any():
        raise InputError(f"{table.name}: every value is missing. Check dataset.column.")
    if column is None:
        return {"": np.flatnonzero(present)}
    rows: dict[str, list[int]] = {}
    for row, unit in enumerate(table.text(column)):
        if not unit:
            raise InputError(f"{table.where(row)}: every row needs a unit, but '{column}' is empty. Fill it in.")
        if present[row]:
            rows.setdefault(unit, []).append(row)
    return {unit: np.array(indices) for unit, indices in rows.items()}


def _series(table: Columns, source: RecordOptions, guess: bool) -> dict[str, Record]:
    if source.features:
        raise InputError("dataset.features are the inputs of a table. Set dataset.kind to table, or leave them out.")
    roles = find_roles(table, source)
    if roles.unit is None and guess:
        _note_mixed_fleet(table, roles.value)
    records = Records(table, roles, source)
    units = _units(table, roles.unit, records.present)
    kind: str = "events" if roles.is_log else source.kind or "series"
    if guess and not roles.is_log and source.kind is None:
        longest = max(units.values(), key=len)
        periodic = records.step(longest) is not None or roles.counter is not None or source.per is not None
        kind = guess_kind(table, roles, [records.values[rows[~roles.ends[rows]]] for rows in units.values()], periodic)
        table.notes.append(f"Took '{roles.value}' as {_MEANINGS[kind]}. If it is not, set dataset.kind.")
    if source.per and (kind not in ("events", "counts", "totals") or records.dates is None):
        raise InputError(
            f"{table.name}: dataset.per counts dated failures, but this holds {kind} without such dates. Leave it out."
        )
    if source.end is not None and kind not in ("times", "gaps", "events") and not source.per:
        raise InputError(
            f"{table.name}: dataset.end goes with times, gaps or dates of failures, but this holds {kind}. "
            "Leave it out."
        )
    return {unit: records.dataset(rows, kind) for unit, rows in units.items()}


_MEANINGS = {
    "times": "cumulative failure times",
    "gaps": "times between failures",
    "counts": "failures per period",
    "series": "a plain series",
}


def _note_mixed_fleet(table: Columns, value: str) -> None:
    for name in table.cells:
        units = set(table.text(name)) if name != value and name.lower() in FLEET_NAMES else set()
        if 1 < len(units) < len(table.lines):
            table.notes.append(
                f"'{name}' has {len(units)} different values, and all rows were read as one record. "
                f"For a forecast of each, set dataset.unit to {name}."
            )


def _tables(table: Columns, source: RecordOptions) -> dict[str, Record]:
    unit = table.find(source.unit) if source.unit else None
    target = table.find(source.column) if source.column else list(table.cells)[-1]
    names = [table.find(name) for name in source.features or []] or [n for n in table.cells if n not in (target, unit)]
    if target in names or not names:
        raise InputError(
            f"{table.name}: a table needs inputs other than its target '{target}'. Correct dataset.features."
        )
    values = table.numbers(target)
    absent = np.isnan(values)
    if absent.any():
        if source.missing != "skip":
            raise InputError(
                f"{table.where(absent.argmax())}: the target '{target}' has a missing value ({absent.sum()} in all). "
                "Fill it in, or set dataset.missing to skip."
            )
        table.notes.append(f"{absent.sum()} rows with no '{target}' were left out.")
    features = {
        name: table.numbers(name) if table.type_of(name) in ("number", "empty") else _categories(table, name)
        for name in names
    }
    return {
        label: FeatureTable(values[rows], column=target, features={n: c[rows] for n, c in features.items()})
        for label, rows in _units(table, unit, ~absent).items()
    }


def _categories(table: Columns, column: str) -> Array:
    """Letter case does not make another category. "None" is a category, as in no filter."""
    texts = [" ".join(text.casefold().split()) for text in table.text(column)]
    return np.array(["" if is_missing(text) and text != "none" else text for text in texts], dtype=object)
