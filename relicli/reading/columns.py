"""A table's columns by name, turned into numbers, dates or labels, with errors that name the line."""

import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import chain
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from relicli.reading import words
from relicli.reading.date_evidence import DateOrder, find_order, has_date_shape, lacks_year
from relicli.reading.date_numbers import Coding, find_coding
from relicli.reading.dates import UNIX_ZERO, Moment, is_date, is_no_date, to_date, to_moment
from relicli.reading.findings import Findings
from relicli.reading.numbers import decimal_evidence, is_duration, is_missing, is_number, to_number, to_numbers
from relicli.reading.options import FileOptions
from relicli.reading.purpose import Purpose
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown, suggest

LARGEST = 1e150  # the largest value accepted; its square does not overflow a float
SAMPLE = 200  # cells that decide a column's type
MICROSECOND = timedelta(microseconds=1)


class Dates(NamedTuple):
    """In microseconds since 1970, which a float holds exactly; NaN for a missing one."""

    shown: Array  # the local date and time, as in the file
    elapsed: Array  # converted to the earliest date's UTC offset, so that differences are true elapsed times


class Labels(NamedTuple):
    """Cells that differ only in letter case, blanks or full-width characters have one name: the commonest."""

    names: list[str]  # in the order in which they first appear
    codes: Array  # each row's place in `names`
    respelled: dict[str, str]  # each other spelling, and its name

    def rows_of(self, names: list[str]) -> Array:
        wanted = set(names)
        return np.array([name in wanted for name in self.names], dtype=bool)[self.codes]

    def names_in(self, rows: Array) -> list[str]:
        return [self.names[code] for code in np.unique(self.codes[rows])]


def same_name(a: str, b: str) -> bool:
    """Whether two names differ only in case, or in blanks, dashes and underscores."""
    a, b = (re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold() for name in (a, b))
    return a == b


def cell_text(cell: Any) -> str:
    """A cell as text: "" for None or NaN, and "7" for the 7.0 that a workbook stores."""
    if cell is None or cell != cell:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


@dataclass
class Columns:
    name: str
    cells: dict[str, list[Any]]
    lines: list[int]  # each row's line number in the file, for messages
    options: FileOptions
    findings: Findings
    separator: str | None = None
    unnamed: frozenset[str] = frozenset()  # columns that the header leaves blank, and that go by their number
    joined: str | None = None  # a column that was put together from a year's, a month's and a day's
    whole: "Columns | None" = None  # the table that these rows were taken from; formats are inferred from all of it
    has_total: bool = False  # a last row that sums up the others was left out
    merged: dict[str, list[range]] = field(default_factory=dict)  # by column, the lines that each merged cell spans
    _types: dict[str, str] = field(default_factory=dict, init=False)
    _labels: dict[str, Labels] = field(default_factory=dict, init=False)
    _dates: dict[str, Dates] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def purpose(self) -> Purpose:
        return self.findings.purpose

    def where(self, row: SupportsIndex) -> str:
        return f"{self.name}:{self.lines[row]}"

    def take(self, rows: Array) -> "Columns":
        places = rows.tolist()
        cells = {name: [column[row] for row in places] for name, column in self.cells.items()}
        return replace(self, cells=cells, lines=[self.lines[row] for row in places], whole=self.whole or self)

    def named(self, wanted: str) -> list[str]:
        """The columns with this name, in any case, and with or without a unit in brackets or a JSON path."""
        matches = [name for name in self.cells if name == wanted] or [n for n in self.cells if same_name(n, wanted)]
        matches = matches or [name for name in self.cells if same_name(re.sub(r"[(\[].*[)\]]$", "", name), wanted)]
        return matches or [name for name in self.cells if name.endswith(f".{wanted}")]

    def find(self, wanted: str) -> str:
        """A column by its name, or by its number from 1."""
        names = list(self.cells)
        matches = self.named(wanted)
        if not matches and wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
            return names[int(wanted) - 1]
        if not matches:
            raise InputError(f"{self.name}: has no column {shown(wanted)}. {suggest(wanted, names)}")
        if len(matches) > 1 or any(re.fullmatch(re.escape(matches[0]) + r" \(\d+\)", n) for n in names):
            raise InputError(f"{self.name}: has several columns named {shown(wanted)}. Give its number, from 1.")
        return matches[0]

    def reference(self, column: str) -> str:
        """What a user must type to name this column: its name, or its number where the name would not do."""
        with suppress(InputError):
            if self.find(column) == column and "=" not in column:
                return column
        return str(list(self.cells).index(column) + 1)

    def sample(self, column: str) -> list[Any]:
        """Filled cells from all over the column."""
        cells = self.cells[column]
        sample = [cell for cell in cells[:: 1 + len(cells) // SAMPLE] if not is_missing(cell) and not is_no_date(cell)]
        return sample or [cell for cell in cells if cell != "" and not is_missing(cell)][:SAMPLE]

    def type_of(self, column: str) -> str:
        """`date`, `number`, `text` or `empty`, by most of the cells: one bad cell is an error, not another type."""
        if column not in self._types:
            self._types[column] = _type_of(self.sample(column))
        return self._types[column]

    def coding(self, column: str) -> Coding | None:
        """How a column of numbers stands for dates, if it does."""
        if self.type_of(column) != "number":
            return None
        return find_coding(column, self.sample(column), self.options.dates)

    def looks_like_dates(self, column: str) -> bool:
        """Whether the column was meant to hold dates, though most of its cells cannot be read as such."""
        if self.type_of(column) != "text":
            return False
        sample = [cell_text(cell) for cell in self.sample(column)]
        if words.DATE.found_in(column):
            return 2 * sum(any(map(str.isdigit, text)) for text in sample) > len(sample)
        return 2 * sum(map(has_date_shape, sample)) > len(sample) or lacks_year(list(dict.fromkeys(sample)))

    def text(self, column: str) -> list[str]:
        return [cell if type(cell) is str else cell_text(cell) for cell in self.cells[column]]

    def labels(self, column: str) -> Labels:
        if column not in self._labels:
            texts = self.text(column)
            spellings: dict[str, list[str]] = {}
            counts = Counter(texts)
            for text in counts:
                spellings.setdefault(words.label_key(text), []).append(text)
            names = [max(group, key=counts.__getitem__).strip() for group in spellings.values()]
            code_of = {text: code for code, group in enumerate(spellings.values()) for text in group}
            respelled = {text: names[code] for text, code in code_of.items() if text.strip() != names[code]}
            self._labels[column] = Labels(names, np.array([code_of[text] for text in texts], dtype=int), respelled)
        return self._labels[column]

    def numbers(self, column: str) -> Array:
        """The column as floats, with NaN for a missing value. Any other cell that is not a number is an error."""
        cells = self.cells[column]
        decimal = (self.whole or self)._decimal(column)
        numbers = np.array(to_numbers(cells, decimal), dtype=float)
        for row in np.flatnonzero(~(np.abs(numbers) <= LARGEST)):
            if not np.isnan(numbers[row]):
                raise self._bad_cell(row, column, "numbers below 1e150")
            if is_number(cells[row]):
                raise self._bad_cell(row, column, f"numbers with a decimal {decimal}")
            if not is_missing(cells[row]):
                raise self._bad_cell(row, column, "numbers")
        if any(map(is_duration, cells[:20])):
            self.findings.note(f"The durations in '{column}' were read as hours.")
        return numbers

    def _decimal(self, column: str) -> str:
        """The decimal mark: from the option, or else the column's cells, the other columns, or the separator."""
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
                f"{to_number(unclear, 'point'):g} or {to_number(unclear, 'comma'):g}. Set ",
                Advice(decimal="point"),
                " or ",
                Advice(decimal="comma"),
                ".",
            )
        reading = f"{shown(unclear)} in '{column}' was read as {to_number(unclear, mark):g}."
        self.findings.note(f"{reading} If not, set ", Option("decimal"), ".")
        return mark

    def date_order(self, column: str) -> str:
        """One order for the whole column. Where its own cells do not tell, another column's may."""
        if self.options.dates:
            return self.options.dates
        if self.whole:
            return self.whole.date_order(column)
        texts = self._distinct_texts(column)
        order = find_order(texts)
        if order.rival == "mdy":
            others = [self._distinct_texts(name) for name in self.cells if self.type_of(name) == "date"]
            pooled = find_order(list(chain(texts, *others)))
            order = order if pooled.rival else pooled
        if order.rival:
            self._ask_for_order(column, texts, order)
        elif order.best == "ymd":
            self.findings.note(f"The dates in '{column}' have the year first. If not, set ", Option("dates"), ".")
        return order.best

    def _ask_for_order(self, column: str, texts: list[str], order: DateOrder) -> None:
        """Reports an ambiguous date order. Day against month is always an error; year against day may be a warning."""
        assert order.rival
        cell = next(text for text in texts if to_date(text, order.best) != to_date(text, order.rival))
        first = "the day or the month" if order.rival == "mdy" else "the year or the day"
        question = Message(
            f"{self.where(self.cells[column].index(cell))}: {shown(cell)} in '{column}' may have {first} first, "
            "and no other date tells. Set ",
            Advice(dates=order.best),
            " or ",
            Advice(dates=order.rival),
            ".",
        )
        if order.rival == "mdy":
            raise InputError(question)
        instead = f"They were read as {order.best}."
        if order.is_likely:
            self.findings.warn(question, f" {instead}")
        else:
            self.findings.stop_or_warn(question, instead=instead)

    def _distinct_texts(self, column: str) -> list[str]:
        return list(dict.fromkeys(cell for cell in self.cells[column] if isinstance(cell, str) and cell))

    def lacks_year(self, column: str) -> bool:
        return lacks_year(list(dict.fromkeys(map(cell_text, (self.whole or self).cells[column][: 10 * SAMPLE]))))

    def dates(self, column: str) -> Dates:
        if column not in self._dates:
            coding = self.coding(column)
            moments = self._decoded(column, coding) if coding else self._parsed(column)
            local = np.array([(m.shown - UNIX_ZERO) / MICROSECOND if m else np.nan for m in moments])
            offsets = np.array([m.offset / MICROSECOND if m and m.offset else 0.0 for m in moments])
            earliest = np.nan_to_num(local, nan=np.inf).argmin()
            self._dates[column] = Dates(local, local - offsets + offsets[earliest])
        return self._dates[column]

    def _parsed(self, column: str) -> list[Moment | None]:
        cells = self.cells[column]
        order = self.date_order(column)
        moments = [to_moment(cell, order) for cell in cells]
        for row, moment in enumerate(moments):
            if moment is None and not is_missing(cells[row]) and not is_no_date(cells[row]):
                rule = f"dates in {order} order" if is_date(cells[row]) else "dates with a year, such as 2024-03-15"
                raise self._bad_cell(row, column, rule)
        return moments

    def _decoded(self, column: str, coding: Coding) -> list[Moment | None]:
        if coding.meaning != "years":
            self.findings.note(f"The numbers in '{column}' were read as {coding.meaning}.")
        moments: list[Moment | None] = []
        for row, number in enumerate(self.numbers(column).tolist()):
            try:
                moments.append(None if number != number or number == 0 else Moment(coding.decode(number), timedelta()))
            except (ValueError, OverflowError):
                raise self._bad_cell(row, column, coding.meaning) from None
        return moments

    def _bad_cell(self, row: SupportsIndex, column: str, rule: str) -> InputError:
        return InputError(
            f"{self.where(row)}: the column '{column}' must hold {rule}, but line {self.lines[row]} has "
            f"{shown(self.cells[column][row])}. Correct it."
        )


def _type_of(sample: list[Any]) -> str:
    if not sample:
        return "empty"
    dates = sum(map(is_date, sample))
    numbers = sum(map(is_number, sample))
    # 19860116 is a date only if nearly every number in the column is one.
    if 2 * dates > len(sample) and dates >= 0.9 * numbers:
        return "date"
    return "number" if 2 * numbers >= len(sample) else "text"
