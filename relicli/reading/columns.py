"""A table's columns by name, turned into numbers or dates with errors that name the line."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import chain
from typing import Any, SupportsIndex

import numpy as np

from relicli.reading.dates import is_date, order_evidence, to_date
from relicli.reading.numbers import decimal_evidence, is_duration, is_missing, is_number, to_number
from relicli.reading.options import FileOptions
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown, suggest

DAY_ZERO = datetime(1899, 12, 30)
LARGEST = 1e150  # its square is still a number


def same_name(a: str, b: str) -> bool:
    """Whether two names differ only in case, or in blanks, dashes and underscores."""
    a, b = (re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold() for name in (a, b))
    return a == b


@dataclass
class Columns:
    name: str
    cells: dict[str, list[Any]]
    lines: list[int]
    options: FileOptions
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def where(self, row: SupportsIndex) -> str:
        return f"{self.name}:{self.lines[row]}"

    def find(self, wanted: str) -> str:
        """A column by its name, by its name in another case, or by its number from 1."""
        names = list(self.cells)
        matches = [name for name in names if name == wanted] or [n for n in names if same_name(n, wanted)]
        matches = matches or [n for n in names if same_name(re.sub(r"[(\[].*[)\]]$", "", n), wanted)]
        if not matches and wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
            return names[int(wanted) - 1]
        if not matches:
            raise InputError(f"{self.name}: has no column {shown(wanted)}. {suggest(wanted, names)}")
        if len(matches) > 1 or any(re.fullmatch(re.escape(matches[0]) + r" \(\d+\)", n) for n in names):
            raise InputError(f"{self.name}: has several columns named {shown(wanted)}. Give its number, from 1.")
        return matches[0]

    def type_of(self, column: str) -> str:
        """`date`, `number`, `text` or `empty`, by most of the cells: one bad cell is an error, not another type."""
        cells = self.cells[column]
        sample = [cell for cell in cells[:: 1 + len(cells) // 200] if not is_missing(cell)]
        if not sample and all(map(is_missing, cells)):
            return "empty"
        if self._holds_day_numbers(column):
            return "date"
        dates, numbers = sum(map(is_date, sample)), sum(map(is_number, sample))
        # 19860116 is a date only if nearly every number in the column is one.
        if 2 * dates > len(sample) and dates >= 0.9 * numbers:
            return "date"
        return "number" if 2 * numbers >= len(sample) else "text"

    def _holds_day_numbers(self, column: str) -> bool:
        """A column named as dates whose format a spreadsheet has lost: days since 1900, from 1954 to 2118."""
        filled = (cell for cell in self.cells[column][:200] if not is_missing(cell))
        is_named = re.search(r"(?<![a-z])(date|datum|timestamp)(?![a-z])", column, re.IGNORECASE)
        return bool(is_named) and all(
            20_000 < (to_number(cell, "point") or to_number(cell, "comma") or 0) < 80_000 for cell in filled
        )

    def numbers(self, column: str) -> Array:
        """With NaN for a missing value."""
        cells = self.cells[column]
        decimal = self._decimal(column)
        numbers = [to_number(cell, decimal) for cell in cells]
        for row, number in enumerate(numbers):
            if (number is None and not is_missing(cells[row])) or abs(number or 0) > LARGEST:
                both = number is None and is_number(cells[row])
                rule = f"numbers with a decimal {decimal}" if both else "numbers below 1e150" if number else "numbers"
                raise self._bad_cell(row, column, rule)
        if any(map(is_duration, cells[:20])):
            self.notes.append(f"The durations in '{column}' were read as hours.")
        return np.array(numbers, dtype=float)

    def _decimal(self, column: str) -> str:
        if self.options.decimal:
            return self.options.decimal
        mark, unclear = decimal_evidence(self.cells[column])
        if unclear is None:
            return mark or "point"
        others = (cells[:1000] for name, cells in self.cells.items() if self.type_of(name) == "number")
        mark = decimal_evidence(chain.from_iterable(others))[0]
        if mark or ("." in unclear and self.separator != ";"):
            return mark or "point"
        # Files with semicolons come from places with decimal commas, and files with commas from the rest.
        if "," in unclear:
            mark = {";": "comma", ",": "point"}.get(self.separator or "")
        elif not any(str(cell).isdigit() for cell in self.cells[column]):
            mark = "point"
        if mark is None:
            raise InputError(
                f"{self.where(self.cells[column].index(unclear))}: {shown(unclear)} in '{column}' may be "
                f"{to_number(unclear, 'point'):g} or {to_number(unclear, 'comma'):g}. "
                "Set dataset.decimal to point or comma."
            )
        self.notes.append(
            f"{shown(unclear)} in '{column}' was read as {to_number(unclear, mark):g}. If not, set dataset.decimal."
        )
        return mark

    def date_order(self, column: str) -> str:
        if self.options.dates:
            return self.options.dates
        order, unclear = order_evidence(self.cells[column])
        if unclear is not None:
            raise InputError(
                f"{self.where(self.cells[column].index(unclear))}: {shown(unclear)} in '{column}' may have the "
                "day or the month first, and no other date tells. Set dataset.dates to dmy or mdy."
            )
        return order or "dmy"

    def dates(self, column: str) -> list[datetime | None]:
        """With None for a missing value."""
        if self._holds_day_numbers(column):
            self.notes.append(f"The numbers in '{column}' were read as a spreadsheet's dates.")
            return [
                None if days != days else DAY_ZERO + timedelta(days=days)
                for days in self.numbers(column).clip(0, 1e6).tolist()
            ]
        cells, order = self.cells[column], self.date_order(column)
        dates = [to_date(cell, order) for cell in cells]
        for row, moment in enumerate(dates):
            if moment is None and not is_missing(cells[row]):
                raise self._bad_cell(row, column, f"dates in {order} order" if is_date(cells[row]) else "dates")
        return dates

    def text(self, column: str) -> list[str]:
        """A workbook's 7.0 is the name 7."""
        return [
            "" if cell is None or cell != cell else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
            for cell in self.cells[column]
        ]

    def _bad_cell(self, row: int, column: str, rule: str) -> InputError:
        return InputError(
            f"{self.where(row)}: the column '{column}' must hold {rule}, but line {self.lines[row]} has "
            f"{shown(self.cells[column][row])}. Correct it."
        )
