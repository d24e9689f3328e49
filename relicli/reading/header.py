"""Finds the header and the data among a file's titles, units, comments and totals."""

import math
import re
from collections import Counter
from typing import Any

from relicli.reading import words
from relicli.reading.cells import Cells
from relicli.reading.columns import Columns, cell_text, same_name
from relicli.reading.date_evidence import has_date_shape, lacks_year
from relicli.reading.dates import is_date
from relicli.reading.findings import Findings
from relicli.reading.layouts import find_period_header
from relicli.reading.month_names import month_number
from relicli.reading.numbers import is_missing, is_number, to_number
from relicli.reading.options import FileOptions
from relicli.reading.separators import Row
from relicli.support.errors import InputError, shown

# A mistyped number, such as 1.OO or "12 h", is bad data, not a name.
_NEARLY_A_NUMBER = re.compile(r"[<>~$€£+-]? ?[.,]?\d[\d.,:/ -]*\S{0,3}|[OolI][.,]?\d+|[+-]?inf(inity)?|#[A-Z/0]+[!?]")
_UNIT = re.compile(
    r"[(\[].*[)\]]|(in |k|1000 ?)?(h|hrs?|hours?|s|secs?|seconds?|mins?|minutes?|d|days?|weeks?|months?|y|years?"
    r"|km|mi|miles|cycles|counts?|pcs|units?|n|no\.?|#|%|-)|([dmyhs]{1,4}[-/.: ]){1,5}[dmyhs]{1,4}",
    re.IGNORECASE,
)


def _looks_like_data(cell: Any) -> bool:
    if not isinstance(cell, str):
        return True
    if is_number(cell) or is_date(cell) or _NEARLY_A_NUMBER.fullmatch(cell):
        return True
    return lacks_year([cell]) or (cell[:1].isdigit() and has_date_shape(cell))


def _width(cells: list[Any]) -> int:
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width


def to_columns(cells: Cells, options: FileOptions, findings: Findings) -> Columns:
    header, body, has_total = _find_table(cells, options.column, findings)
    names = _column_names(cells, header, body)
    columns: dict[str, list[Any]] = {}
    unnamed = set()
    merged = {}
    for index, name in enumerate(names):
        column = [row[index] if index < len(row) else "" for _, row in body]
        if not name and any(cell != "" for cell in column):
            name = str(len(columns) + 1)
            unnamed.add(name)
        if name in columns:
            name = f"{name} ({index + 1})"
        if name:
            columns[name] = column
        if name and index in cells.merged:
            merged[name] = cells.merged[index]
    lines = [line for line, _ in body]
    if len(columns) == 1 and lines[-1] - lines[0] >= len(lines):
        findings.note(f"Blank lines among the values of {cells.name} were not read as missing values.")
    return Columns(
        cells.name,
        columns,
        lines,
        options,
        findings,
        cells.separator,
        frozenset(unnamed),
        has_total=has_total,
        merged=merged,
    )


def _column_names(cells: Cells, header: Row | None, body: list[Row]) -> list[str]:
    """A name for each column; blank where the header has none."""
    names = [" ".join(cell_text(cell).split()) for cell in header[1]] if header else []
    if names and _has_row_names(names, body):
        names = ["", *names]
    if cells.separator == " ":
        names = _check_aligned(cells.name, names, body)
    width = max((_width(row) for _, row in body if len(row) > len(names)), default=0)
    if header and width > len(names):
        line, row = next(row for row in body if _width(row[1]) > len(names))
        raise InputError(
            f"{cells.name}:{line}: has {_width(row)} fields, but the header on line {header[0]} names "
            f"{len(names)}. Name every column, and quote any value that holds the separator."
        )
    return names + [""] * (width - len(names))


def _find_table(cells: Cells, wanted: str | None, findings: Findings) -> tuple[Row | None, list[Row], bool]:
    """The header, the rows of data, and whether a total stood below them."""
    rows = cells.rows
    typed = _typed_columns(rows)
    if not typed:
        raise InputError(f"{cells.name}: has no rows of numbers or dates. Check that this is the right file.")
    wide = find_period_header(rows)
    header, start = _find_header(rows, typed, wanted) if wide is None else (rows[wide], wide + 1)
    skipped = [row for row in rows[:start] if row is not header]
    repeated = header[1] if header else None  # on each page of a printed list, or where exports were joined
    body = [row for row in rows[start:] if row[1] != repeated and not _is_comment(row[1])]
    skipped += [row for row in rows[start:] if row[1] == repeated]
    has_total = False
    while len(body) > 1:
        if _is_total(body, typed):
            has_total = True
        elif not _is_prose(body[-1][1], body[0][1], typed):
            break
        skipped.append(body.pop())
    if skipped:
        lines = ", ".join(str(line) for line in sorted(line for line, _ in skipped)[:10])
        findings.note(f"Left out of {cells.name}, as titles, units or totals: line {lines}.")
    if not body:
        raise InputError(f"{cells.name}: has a header but no data. Add rows below it.")
    return header, body, has_total


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """R and pandas may number the rows in a first column that the header does not mention."""
    numbers = [row[0] for _, row in body[:100] if len(row) == len(names) + 1 and row[-1] != ""]
    if len(body) < 3 or len(numbers) < len(body[:100]):
        return False
    return any(numbers == [str(first + index) for index in range(len(numbers))] for first in (0, 1))


def _typed_columns(rows: list[Row]) -> list[int]:
    """The columns that hold mostly numbers or dates, judged past any titles."""
    sample = rows[:300]
    sample = sample[len(sample) // 3 :]
    filled = Counter(i for _, row in sample for i, cell in enumerate(row) if not is_missing(cell))
    data = Counter(i for _, row in sample for i, cell in enumerate(row) if _looks_like_data(cell))
    return [index for index in sorted(data) if 2 * data[index] >= filled[index]]


def _votes(row: list[Any], typed: list[int]) -> tuple[int, int]:
    """How many of a row's cells in the typed columns look like data, and how many like names."""
    filled = [row[i] for i in typed if i < len(row) and row[i] != ""]
    data = sum(_looks_like_data(cell) or (is_missing(cell) and cell != "-") for cell in filled)
    return data, len(filled) - data


def _rows_of_names(rows: list[Row], typed: list[int], has_one_column: bool) -> tuple[list[int], int]:
    """The indices of the rows above the data that could be its header, and the index of the first row of data."""
    named: list[int] = []
    first_data = None
    for index, (_, row) in enumerate(rows):
        data, names = _votes(row, typed)
        is_title = not has_one_column and _width(row) == 1
        if data == 0 and names and not is_title:
            named.append(index)
            first_data = None
        elif data and not _is_comment(row):
            first_data = index if first_data is None else first_data
            if data > names:
                break
    if len(named) > 1:
        upper, lower = (rows[index][1] for index in named[-2:])
        if _width(upper) >= _width(lower) and _has_figure(lower, typed):
            named.pop()  # a first value such as "about 12", which must be refused, not taken for the header
    return named, first_data or 0


def _find_header(rows: list[Row], typed: list[int], wanted: str | None) -> tuple[Row | None, int]:
    """The header, if there is one, and the index of the first row of data."""
    usual_width = Counter(sum(cell != "" for cell in row) for _, row in rows[:300]).most_common(1)[0][0]
    named, first_data = _rows_of_names(rows, typed, has_one_column=usual_width == 1)
    if not named:
        return None, first_data
    last = named[-1]
    has_units = len(named) > 1 and _is_units_row(rows[last], rows[named[-2]], typed)
    asked = [index for index in named if wanted and any(same_name(str(cell), wanted) for cell in rows[index][1])]
    if not asked:
        return rows[named[-2] if has_units else last], last + 1
    if has_units or usual_width > 1:
        return rows[asked[-1]], last + 1
    return rows[asked[-1]], asked[-1] + 1


def _is_units_row(row: Row, above: Row, typed: list[int]) -> bool:
    """Whether a row gives the units or formats of the names directly above it."""
    if above[0] != row[0] - 1:
        return False
    units = [str(row[1][index]) if index < len(row[1]) else "" for index in typed]
    names = [str(above[1][index]) if index < len(above[1]) else "" for index in typed]
    if any(map(words.DATE.found_in, units)) and not any(map(words.DATE.found_in, names)):
        return False  # "date, hours" under a title
    if typed[-1] >= len(row[1]) or _UNIT.fullmatch(units[-1]):
        return True
    # Under a full row of names, most cells are units or blank. A row of groups above the names would have blanks.
    fitting = [unit for unit in units if not unit or _UNIT.fullmatch(unit)]
    may_be_names = all(unit.isalpha() for unit in fitting)  # as "count" and "hours" are
    return all(names) and 2 * len(fitting) > len(units) and not may_be_names


def _has_figure(row: list[Any], typed: list[int]) -> bool:
    """Whether the last word of any cell in the typed columns is a number."""
    return any(is_number(str(row[i]).rpartition(" ")[2]) for i in typed if i < len(row))


def _is_comment(row: list[Any]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("#") and row[0][1:2] in ("", " ", "#")


def _is_total(body: list[Row], typed: list[int]) -> bool:
    """Whether the last row sums up the others. The word alone does not tell: "total loss" describes a failure."""
    row = body[-1][1]
    first = body[0][1]
    if any(map(is_date, row)):
        return False
    lacks_date = any(is_date(first[i]) and row[i] == "" for i in typed[:1] if i < min(len(first), len(row)))
    place = next((i for i, cell in enumerate(row) if _names_a_total(cell)), None)
    if place is not None and not (place < len(first) and _names_a_total(first[place])):
        opens_row = all(cell == "" for cell in row[:place]) and words.TOTAL.match(row[place])
        if place in typed or opens_row or (lacks_date and len(row[place].split()) <= 2):  # the last: "P1 Total"
            return True
    elif not lacks_date and not _ends_a_sequence(body):
        return False
    return any(_is_sum(body, index) for index in typed if index < len(row))


def _ends_a_sequence(body: list[Row]) -> bool:
    """Whether the last row has a word, in whatever language, under a first column of periods or numbers."""
    *above, label = (cell_text(row[0]) for _, row in body[-4:])
    is_period = [month_number(text) is not None or any(map(str.isdigit, text)) for text in (*above, label)]
    return len(above) == 3 and label != "" and is_period == [True, True, True, False]


def _names_a_total(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) <= 32 and words.TOTAL.found_in(cell)


def _is_sum(body: list[Row], index: int) -> bool:
    for mark in ("point", "comma"):
        *values, last = (to_number(row[index], mark) or 0 for _, row in body if index < len(row))
        if sum(map(bool, values)) > 1 and math.isclose(last, sum(values), rel_tol=1e-4):
            return True
    return False


def _is_prose(row: list[Any], first: list[Any], typed: list[int]) -> bool:
    """Whether the row is a remark such as "Source: the plant's log" under the table."""
    if not isinstance(row[0], str) or _width(row) > 1 or _votes(row, typed)[0]:
        return False
    return len(row[0].split()) > (1 if _width(first) > 1 else 2)


def _check_aligned(name: str, names: list[str], body: list[Row]) -> list[str]:
    """Checks a table that is separated by blanks, and returns its names without a leading "#".

    An empty cell leaves no trace in such a table, so every row must be as wide as the first.
    """
    width = len(body[0][1])
    for line, row in body:
        if len(row) != width:
            raise InputError(
                f"{name}:{line}: has {len(row)} fields, but line {body[0][0]} has {width}. "
                "Write NA for a missing value, or save the file as CSV."
            )
    names = names[1:] if len(names) == width + 1 and names[0] == "#" else names
    if len(names) > width:
        raise InputError(
            f"{name}: the header {shown(' '.join(names))} has {len(names)} words for {width} columns. "
            "Quote names that hold spaces, or save the file as CSV."
        )
    return names
