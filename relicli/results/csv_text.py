"""Tables as CSV in which text stays text, also in a spreadsheet."""

import csv
import io
from typing import Any

import numpy as np

from relicli.support.arrays import Table

# A spreadsheet may read text that starts with one of these as a formula, so it gets a leading apostrophe. So does text
# that starts with an apostrophe, so that `unescape` can always remove one.
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA) else value
    return None if value != value else value


def unescape(text: str) -> str:
    return text.removeprefix("'")


def _cells(column: Any) -> list[Any]:
    if isinstance(column, np.ndarray) and column.dtype.kind in "if" and not np.isnan(column).any():
        return column.tolist()
    return [_cell(value) for value in (column.tolist() if hasattr(column, "tolist") else column)]


def to_csv(table: Table) -> str:
    """Numbers keep every digit; NaN and None are empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, table))
    writer.writerows(zip(*map(_cells, table.values())))
    return text.getvalue()
