"""What the forms of life data share: the size of each row's group, its name, and checks of the rows."""

import numpy as np

from relicli.importing import evidence, history, vocabulary
from relicli.importing.lives import vocabulary as life_words
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError


def spare_columns(table: Columns, options: RecordOptions) -> list[str]:
    """The columns that no option gives a role."""
    named = (options.column, options.unit, options.status, options.count, options.last_good)
    taken = {table.find(name) for name in named if name}
    return [name for name in table.cells if name not in taken]


def count_column(table: Columns, options: RecordOptions) -> str | None:
    if options.count:
        return table.find(options.count)
    named = [name for name in spare_columns(table, options) if life_words.GROUP_SIZE.match(name)]
    whole = [name for name in named if table.type_of(name) == "number" and evidence.is_whole(table, name)]
    return next((name for name in whole if not evidence.numbers_rows(table, name, in_fleet=False)), None)


def group_sizes(table: Columns, options: RecordOptions) -> Array:
    column = count_column(table, options)
    if column is None:
        return np.ones(len(table))
    if options.count is None:
        table.findings.note(
            f"'{column}' was read as the number of parts in each row. If not, set ", Option("count"), "."
        )
    return history.read_quantities(
        table, options.model_copy(update={"count": table.reference(column)}), np.ones(len(table), bool)
    )


def repeats_a_unit(table: Columns, options: RecordOptions) -> bool:
    """Whether the column of units, named by the user or by its header, has one of them twice."""
    if options.unit:
        columns = [table.find(options.unit)]
    else:
        columns = [name for name in table.cells if vocabulary.names_unit(name) and not vocabulary.may_name_parts(name)]
        columns = [name for name in columns if not life_words.GROUP_SIZE.match(name)]
    return bool(columns) and all(len(set(table.cells[name])) < len(table) for name in columns)


def names_of_rows(table: Columns, units: Units, has_groups: bool) -> Array | None:
    """Each row's unit name, if any. A name may repeat only where rows are groups, as those of one lot are."""
    if units.column is None:
        return None
    if len(units) < len(table) and not has_groups:
        _, first = np.unique(units.codes, return_index=True)
        row = int(np.setdiff1d(np.arange(len(table)), first)[0])
        raise InputError(
            f"{table.where(row)}: a part has one life, but {units.names[units.codes[row]]} is also on line "
            f"{table.lines[first[units.codes[row]]]}. Correct it, or leave ",
            Option("unit"),
            " out.",
        )
    return np.array(units.names, dtype=object)[units.codes]


def refuse_first(table: Columns, broken: Array, rule: str, column: str, repair: str = "Correct it.") -> None:
    if broken.any():
        row = int(broken.argmax())
        value = table.text(column)[row] or "empty"
        raise InputError(f"{table.where(row)}: {rule}, but '{column}' is {value}. ", repair)
