"""Brings a table into the plain layout: a row for each failure or period, with its unit and its whole date."""

from bisect import bisect_left
from dataclasses import replace
from typing import Any

from relicli.importing import vocabulary
from relicli.importing.options import RecordOptions
from relicli.reading import layouts, words
from relicli.reading.columns import Columns
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.support.advice import Option


def with_merged_cells(table: Columns, options: RecordOptions) -> Columns:
    """Gives each row of a merged cell its value. A count or a gap in one would be repeated, and is left alone."""
    unit = table.find(options.unit) if options.unit else None
    types = ["text"] if options.missing == "skip" else ["text", "date"]  # skip keeps one row for a merged date
    filled: dict[str, list[Any]] = {}
    for column, spans in table.merged.items():
        if column == unit or table.type_of(column) in types:
            filled[column] = _repeated_over(spans, table.cells[column], table.lines)
    if unit and unit not in filled and options.missing != "skip" and heads_blocks(table, unit):
        filled[unit] = _filled_down(table.text(unit))
    if not filled:
        return table
    columns = " and ".join(f"'{name}'" for name in filled)
    table.findings.note(f"Blank cells of {columns} were read as part of a merged cell above them.")
    return replace(table, cells=table.cells | filled)


def _repeated_over(spans: list[range], cells: list[Any], lines: list[int]) -> list[Any]:
    cells = list(cells)
    for span in spans:
        first = bisect_left(lines, span.start)
        if first < len(lines) and lines[first] == span.start:
            rows = range(first, bisect_left(lines, span.stop))
            cells[rows.start : rows.stop] = [cells[first]] * len(rows)
    return cells


def _filled_down(names: list[str]) -> list[str]:
    filled = names[:1]
    for name in names[1:]:
        filled.append(name or filled[-1])
    return filled


def heads_blocks(table: Columns, column: str) -> bool:
    """Whether each name stands once, above blank cells. That is what remains of merged cells in a CSV file."""
    if table.cells[column][0] == "" or "" not in table.cells[column]:
        return False
    names = [name for name in table.text(column) if name]
    return 1 < len(set(names)) == len(names) <= len(table) / 2


def as_long_table(table: Columns, options: RecordOptions) -> tuple[Columns, RecordOptions]:
    """A table with a column for each period has a row for each unit, or for each year."""
    long = None if options.column else layouts.unpivot(table, keep_blanks=options.missing == "zero")
    if long is None:
        return table, options
    unit = table.find(options.unit) if options.unit else None
    if unit is None and not options.per:
        unit = next((name for name in table.cells if name in long.cells and _names_rows(table, name)), None)
        if unit:
            table.findings.note(f"'{unit}' was read as the unit. ", Option("unit"), " picks another column.")
    return long, options.model_copy(update={"column": layouts.WIDE_VALUE, "unit": unit})


def _names_rows(table: Columns, column: str) -> bool:
    is_label = table.type_of(column) == "text" or vocabulary.names_unit(column)
    return is_label and table.coding(column) is not YEAR_NUMBERS and len(table.labels(column).names) > 1


def with_whole_dates(table: Columns, options: RecordOptions) -> tuple[Columns, set[str]]:
    """Joins a year, a month and a day column. Also gives the columns that are mere parts of a date."""
    parts = layouts.date_parts(table)
    chosen = table.find(options.column) if options.column else None
    if any(_holds_whole_dates(table, name) for name in table.cells):
        helpers = {name for name in parts.values() if vocabulary.names_period(name) or words.DATE.match(name)}
        return table, helpers - {chosen}
    if chosen in parts.values():
        return table, set()
    table, used = layouts.join_date_parts(table, parts)
    return table, set(used)


def _holds_whole_dates(table: Columns, column: str) -> bool:
    is_dated = table.type_of(column) == "date" or table.coding(column) not in (None, YEAR_NUMBERS)
    return is_dated and not vocabulary.IN_SERVICE_AT.found_in(column)
