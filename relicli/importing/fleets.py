"""Signs of a fleet that the user did not declare, and of units that are none."""

import re

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.layout import heads_blocks
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units, conditions_of, either, where_advice
from relicli.reading import words
from relicli.reading.columns import Columns, cell_text
from relicli.records.fleet import Fleet
from relicli.support.advice import Advice
from relicli.support.wording import counted

REPEATED = 0.75  # a column with more names than this share of its rows lists items, not a fleet's histories
FULL_PANEL = 0.8  # in panel data, at least this share of the (period, unit) pairs has a row
APART = 10  # a number this many typical steps from every other unit's is not part of their numbering


def likely_units(table: Columns, taken: set[str | None]) -> Units | None:
    """The units of a fleet, where the user named none."""
    free = [name for name in table.cells if name not in taken and table.type_of(name) in ("text", "number")]
    for rule in (_is_named_as_units, _completes_a_panel):
        for column in free:
            if rule(table, column):
                return _units_in(table, column)
    return None


def _units_in(table: Columns, column: str) -> Units:
    labels = table.labels(column)
    return Units(labels.names, labels.codes, column)


def _is_named_as_units(table: Columns, column: str) -> bool:
    """The header names a machine, and the names repeat. Plain words under "system" are rather parts of one."""
    if not vocabulary.names_unit(column):
        return False
    names = [name for name in table.labels(column).names if name]
    are_words = all(name.replace(" ", "").isalpha() and len(name) > 3 for name in names)
    return 1 < len(names) <= REPEATED * len(table) and not (are_words and vocabulary.may_name_parts(column))


def _completes_a_panel(table: Columns, column: str) -> bool:
    """Beside a column of numbers, each period stands once for each of this column's values, whatever its header."""
    others = {name: table.type_of(name) for name in table.cells if name != column}
    axis = next((name for name in others if others[name] == "date" or vocabulary.names_period(name)), None)
    has_numbers = any(found == "number" for name, found in others.items() if name != axis)
    if axis is None or not has_numbers or vocabulary.names_counts(column) or vocabulary.names_period(column):
        return False
    first_pairs = [tuple(map(cell_text, pair)) for pair in zip(table.cells[axis][: evidence.HEAD], table.cells[column])]
    if len(set(first_pairs)) < len(first_pairs) or len({name for _, name in first_pairs}) > REPEATED * len(first_pairs):
        return False
    units = _units_in(table, column)
    is_full = FULL_PANEL <= len(table) / (len(units) * len(set(table.text(axis)))) <= 1
    is_even = evidence.is_periodic if others[axis] == "date" else evidence.counts_up
    return len(units) > 1 and is_full and is_even(table, axis, units)


def unit_advice(table: Columns, units: Units) -> Advice:
    """The options that declare these units. They include `missing: skip` if rows without a unit would be an error."""
    column = str(units.column)
    if "" in units.names and column not in table.merged and not heads_blocks(table, column):
        return Advice(unit=table.reference(column), missing="skip")
    return Advice(unit=table.reference(column))


def tell_undeclared_units(table: Columns, options: RecordOptions, units: Units | None) -> None:
    """Warns that several units were read as one. With `per` it is only a note, since their total may be wanted."""
    if units is None:
        return
    advice = unit_advice(table, units)
    unnamed = int(table.labels(str(units.column)).rows_of([""]).sum()) if "missing" in advice.options else 0
    if 2 * unnamed > len(table):
        return
    tell = table.findings.note if options.per else table.findings.warn
    tell(
        f"'{units.column}' has {len(units):,} different values, and all rows were read as one record. "
        "For a forecast of each, set ",
        advice,
        f", which leaves out {counted(unnamed, 'row')} with none." if unnamed else ".",
    )


def warn_of_placeholder_units(table: Columns, options: RecordOptions, column: str, fleet: Fleet) -> None:
    """A name such as 0 or "unknown" collects the rows of many units, and would be ranked first."""
    names = [name for name in fleet.units if _is_no_name(name)] + _numbers_apart(list(fleet.units))
    failures = Fleet({name: fleet.units[name] for name in names}).failures
    is_chosen = any(each.keeps and each.column == column for each in conditions_of(table, options))
    if failures and len(names) < len(fleet.units) and not is_chosen:
        table.findings.warn(
            f"{column} {either(names)} has {counted(failures, 'failure')}, but may stand for no one unit. "
            "To leave them out, set ",
            where_advice(table, options, column, names, keeps=False, removes=failures),
            ".",
        )


def _is_no_name(name: str) -> bool:
    if any(map(str.isdigit, name)):
        return False
    is_word = len(name) > 2 and (vocabulary.NO_UNIT.match(name) or words.TOTAL.match(name))
    return is_word or not any(map(str.isalpha, name))


def _numbers_apart(names: list[str]) -> list[str]:
    """Of 0, -1 and 9999, those far from the other units' numbers. Node 0 beside node 1 is a unit like any other."""
    suspects = [name for name in names if re.fullmatch(r"0+(\.0)?|-1|-?9{3,}", name)]
    if not suspects:
        return []
    numbers = np.array([float(name) for name in names if name.isdecimal() and name not in suspects])
    usual_step = np.median(np.diff(np.sort(numbers))) if len(numbers) > 1 else 1
    return [name for name in suspects if not (np.abs(numbers - float(name)) < APART * max(usual_step, 1)).any()]
