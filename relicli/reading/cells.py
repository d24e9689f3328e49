"""A file as rows of cells, before anything is known of its header."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from relicli.reading.dates import is_date
from relicli.reading.numbers import is_number
from relicli.reading.options import FileOptions
from relicli.reading.text import decode, read_bytes
from relicli.support import limits
from relicli.support.errors import InputError, cause_of, listing, suggest

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


@dataclass
class Cells:
    name: str
    rows: list[tuple[int, list[Any]]]  # with their line numbers; blank rows are left out
    separator: str | None = None
    notes: list[str] = field(default_factory=list)


def read_cells(path: Path, options: FileOptions) -> Cells:
    content = read_bytes(path, limits.DATA_BYTES)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _read_workbook(content, path.name, options.sheet)
    if options.sheet is not None:
        raise InputError(f"{path.name}: is a text file, which has no sheets. Leave dataset.sheet out.")
    text, notes = decode(content, path.name, options.encoding, options.column or "")
    _check_size(path.name, text.count("\n"), sum(map(text.count, ",;\t|")))
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else _find_separator(text, options.decimal)
    return Cells(path.name, _split(text, separator, path.name), separator, notes)


def _check_size(name: str, rows: int, cells: int) -> None:
    if rows > limits.ROWS or cells > limits.CELLS:
        raise InputError(
            f"{name}: a table may have {limits.ROWS:,} rows and {limits.CELLS:,} cells, "
            f"but this has {rows:,} and {cells:,}. Split it."
        )


def _is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def _find_separator(text: str, decimal: str | None) -> str | None:
    """A character, a space for any run of blanks, or None for a single column."""
    lines = [_QUOTED.sub("0", line).strip(" ") for line in text[:200_000].split("\n")[:300]]
    lines = [line for line in lines if line.strip()]
    body = [line for line in lines if re.search(r"(?<![^\W\d])\d", line) and not line.startswith("#")]
    body = body[len(body) // 3 :]  # past any titles

    def common(character: str) -> bool:
        return 2 * sum(character in line for line in body) > len(body)

    if common("\t") and 2 * sum("\t" in line.strip() for line in body) > len(body):
        return "\t"
    for separator in ";|":
        if common(separator):
            return separator
    if common(",") and not _commas_are_inside_values(lines, body, decimal):
        return ","
    header = _line_above_values(lines)
    several = [line for line in body if len(line.split()) > 1]
    named = header is not None and all(len(line.split()) == len(header.split()) for line in body)
    whole = all(is_date(line) for line in several) or (not named and all(map(_is_value, several)))
    if whole and header is None and len(several) == len(body) and not is_date(body[0] if body else ""):
        whole = False  # "1 120", "2 340": two columns, not thousands
    return " " if 2 * len(several) > len(body) and not whole else None


def _line_above_values(lines: list[str]) -> str | None:
    above = None
    for line in lines:
        if _is_value(line.strip()) or all(map(_is_value, re.split(r"[ \t,]+", line.strip()))):
            return above
        above = line
    return lines[0] if lines else None


def _commas_are_inside_values(lines: list[str], body: list[str], decimal: str | None) -> bool:
    """As in a single column of 1,5 or of "March 3, 2024"."""
    if all(is_date(line) for line in body):
        return True
    if not all(is_number(line.strip()) or all(map(_is_value, line.split())) for line in body):
        return False
    if decimal == "comma":
        return True
    header = _line_above_values(lines)
    if header is None:
        return not all("," in line for line in body) or all(len(line.split()) > 1 for line in body)
    starts = [line.split(",")[0] for line in body]
    numbered = len(starts) > 2 and all(s.isdigit() for s in starts)
    numbered = numbered and all(int(b) == int(a) + 1 for a, b in pairwise(starts))
    return "," not in header and not numbered


def _split(text: str, separator: str | None, name: str) -> list[tuple[int, list[Any]]]:
    if separator == " ":
        lines = enumerate(text.split("\n"), 1)
        return [(n, [a or b for a, b in _WORD.findall(line)]) for n, line in lines if line.strip()]
    reader = csv.reader(io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True)
    rows: list[tuple[int, list[Any]]] = []
    line = 1
    lines_of_text = text.split("\n") if separator is None else []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if separator is None and row == [""] and lines_of_text[line - 1] == '""':
                cells = ["NA"]  # how a missing value is written where it is the only field
            if any(cells):
                rows.append((line, cells))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}:{line}: is not valid CSV ({error}). Check the quotes there.") from error
    if rows and text.count('"') % 2 and "\n" in rows[-1][1][-1]:
        raise InputError(f"{name}:{rows[-1][0]}: a quote opens here and never closes. Close or remove it.")
    return rows


def _read_workbook(content: bytes, name: str, wanted: str | None) -> Cells:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(_ZIP):
            unzipped = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            if unzipped > limits.DATA_BYTES:
                raise InputError(
                    f"{name}: a workbook may hold {limits.DATA_BYTES // 10**6} MB unzipped, "
                    f"but this holds {unzipped // 10**6}. Split it."
                )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = book.sheet_names
        if wanted is not None:
            titles = [title for title in titles if title.strip().casefold() == wanted.strip().casefold()]
            if not titles:
                raise InputError(f"{name}: has no sheet '{wanted}'. {suggest(wanted, book.sheet_names)}")
        for title in titles:
            sheet = book.get_sheet_by_name(title)
            _check_size(name, sheet.total_height, sheet.total_height * sheet.total_width)
            grid = sheet.to_python(skip_empty_area=False)
            if any(not isinstance(cell, str) or _is_value(cell) for row in grid for cell in row):
                break
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        raise InputError(
            f"{name}: cannot be opened as a workbook ({cause_of(error)}). Save it again, without a password."
        ) from error
    rows = [(n, [c.strip() if isinstance(c, str) else c for c in row]) for n, row in enumerate(grid, 1)]
    cells = Cells(name, [(n, row) for n, row in rows if any(cell != "" for cell in row)])
    if wanted is None and len(book.sheet_names) > 1:
        others = listing(f"'{other}'" for other in book.sheet_names if other != title)
        cells.notes.append(f"Read the sheet '{title}' of {name}; it also has {others}. dataset.sheet picks one.")
    return cells
