"""Imports a table for regression: rows in no order of time, each with a target and its features."""

import numpy as np

from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.reading.numbers import is_missing
from relicli.records.fleet import Fleet
from relicli.records.record import FeatureTable, Record
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted


def read_tables(table: Columns, options: RecordOptions, units: Units) -> Fleet:
    """One feature table for each unit that has a row with a target.

    By default the target is the last column, and the features are all the others except the column of units.
    """
    target = table.find(options.column) if options.column else list(table.cells)[-1]
    feature_names = [table.find(name) for name in options.features or []]
    feature_names = feature_names or [name for name in table.cells if name not in (target, units.column)]
    if target in feature_names or not feature_names:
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
        for name in feature_names
    }
    by_unit: dict[str, Record] = {}
    for label, rows in zip(units.names, units.split(np.flatnonzero(~absent))):
        if len(rows):
            unit_features = {name: column[rows] for name, column in features.items()}
            by_unit[label] = FeatureTable(values[rows], column=target, features=unit_features)
    return Fleet(by_unit)


def _categories(table: Columns, column: str) -> Array:
    """A categorical feature, with letter case and blanks normalised, and "" for a missing value.

    "None" elsewhere marks a missing value. Here it is a category: under "filter", it means that none is fitted.
    """
    texts = [" ".join(text.casefold().split()) for text in table.text(column)]
    return np.array(["" if is_missing(text) and text != "none" else text for text in texts], dtype=object)
