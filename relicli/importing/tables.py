"""Rows in no order of time, each with a target and its inputs."""

import numpy as np

from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.records.fleet import Fleet
from relicli.records.record import FeatureTable
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted


def read_tables(table: Columns, options: RecordOptions, units: Units) -> Fleet:
    target = table.find(options.column) if options.column else list(table.cells)[-1]
    names = [table.find(name) for name in options.features or []]
    names = names or [name for name in table.cells if name not in (target, units.column)]
    if target in names or not names:
        raise InputError(
            f"{table.name}: a table needs inputs other than its target '{target}'. Correct ", Option("features"), "."
        )
    values = table.numbers(target)
    absent = np.isnan(values)
    if absent.all():
        raise InputError(f"{table.name}: every value of '{target}' is missing. Check ", Option("column"), ".")
    if absent.any():
        if options.missing != "skip":
            raise InputError(
                f"{table.where(absent.argmax())}: the target '{target}' has a missing value ({absent.sum()} in all). "
                "Fill it in, or set ",
                Advice(missing="skip"),
                ".",
            )
        table.findings.left_out.append(f"{counted(absent.sum(), 'row')} with no {target}")
        table.findings.note(f"{absent.sum()} rows with no '{target}' were left out.")
    features = {
        name: table.numbers(name) if table.type_of(name) in ("number", "empty") else _categories(table, name)
        for name in names
    }
    return Fleet(
        {
            label: FeatureTable(values[rows], column=target, features={n: c[rows] for n, c in features.items()})
            for label, rows in zip(units.names, units.split(np.flatnonzero(~absent)))
            if len(rows)
        }
    )


def _categories(table: Columns, column: str) -> Array:
    """Letter case does not make another category. "None" is a category, as in no filter."""
    texts = [" ".join(text.casefold().split()) for text in table.text(column)]
    return np.array(["" if is_missing(text) and text != "none" else text for text in texts], dtype=object)
