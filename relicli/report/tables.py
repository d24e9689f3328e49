"""Data frames as text for other programs and for papers. Users' text stays text in each format."""

import re
from itertools import takewhile
from typing import Any

from relicli.report import latex
from relicli.report.headings import HEADINGS
from relicli.results.csv_text import to_csv
from relicli.support.wording import number

Tabular = Any  # a data frame, or columns by name, which spares `reli forecast` the import of pandas

SUFFIXES = {"markdown": "md", "csv": "csv", "latex": "tex"}
KEY_COLUMNS = ("dataset", "method", "a", "b", "method A", "method B")  # they tell a table's rows apart


class Numeric(str):
    """Text that is aligned and typeset as a number, such as a bound or an interval."""


def cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return re.sub(r"\.?0+e", "e", number(value))  # drop the mantissa's trailing zeros: 1.900e-5 becomes 1.9e-5
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", number(value))


def _columns(table: Tabular) -> list[list[Any]]:
    return [table[name].tolist() if hasattr(table[name], "tolist") else table[name] for name in table]


def cells(table: Tabular) -> list[list[str]]:
    return [[cell(value) for value in row] for row in zip(*_columns(table))]


def numeric_columns(table: Tabular) -> list[bool]:
    return [all(map(_is_numeric, column)) for column in _columns(table)]


def _is_numeric(value: Any) -> bool:
    return isinstance(value, Numeric) or not isinstance(value, str | bool)


def markdown_text(text: str) -> str:
    """The text escaped for Markdown. An underscore inside a word does not mark emphasis, so it is not escaped."""
    text = re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def render(table: Tabular, form: str) -> str:
    if form == "csv":
        return to_csv({str(name): table[name] for name in table})
    header = [cell(name) for name in table]
    right = numeric_columns(table)
    if form == "markdown":
        rows = [[markdown_text(text) for text in row] for row in [header, *cells(table)]]
        return markdown_table(rows, right)
    body = [[latex.Cell(text, is_number) for text, is_number in zip(row, right)] for row in cells(table)]
    key_columns = max(1, len(list(takewhile(KEY_COLUMNS.__contains__, header))))
    return latex.plain_table([_journal_heading(name) for name in header], body, key_columns)


def markdown_table(rows: list[list[str]], right: list[bool]) -> str:
    """The rows are Markdown already, and the first is the header."""
    rule = ["---:" if is_number else "---" for is_number in right]
    return "".join(f"| {' | '.join(line)} |\n" for line in [rows[0], rule, *rows[1:]])


def _journal_heading(name: str) -> str:
    """In words, and with a capital unless it begins with a symbol such as p."""
    heading = HEADINGS.get(name, name).replace("_", " ")
    return heading if len(heading.partition(" ")[0]) < 2 else heading[0].upper() + heading[1:]
