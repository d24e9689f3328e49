"""One sheet of a workbook as rows of cells."""

import io
import posixpath
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree import ElementTree

from relicli.reading.findings import Findings
from relicli.reading.separators import Row, is_value
from relicli.support import limits
from relicli.support.errors import InputError, cause_of, listing, suggest

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']e["'])[^>]*\br=["']([A-Z]+)(\d+)["']""")
LAST_DURATION_YEAR = 1930  # 270,000 hours


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheet(content: bytes, name: str, wanted: str | None, findings: Findings) -> list[Row]:
    """The sheet that is named, or else the first visible one with data."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        archive = _open_archive(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        hidden = [sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible]
        for title in _candidates(name, book.sheet_names, hidden, wanted):
            sheet = book.get_sheet_by_name(title)
            limits.check_table(name, sheet.total_height, sheet.total_height * sheet.total_width)
            grid: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            if any(not isinstance(cell, str) or is_value(cell) for row in grid for cell in row):
                break
        if archive and "xl/workbook.xml" in archive.namelist():
            _restore_errors(grid, archive.read(_sheet_path(archive, title)))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        raise InputError(
            f"{name}: cannot be opened as a workbook ({cause_of(error)}). Save it again, without a password."
        ) from error
    if wanted is None and len(book.sheet_names) > 1:
        others = listing(f"'{n}' (hidden)" if n in hidden else f"'{n}'" for n in book.sheet_names if n != title)
        findings.notes.append(f"Read the sheet '{title}' of {name}; it also has {others}. dataset.sheet picks one.")
    _restore_durations(grid)
    rows = [(n, [c.strip() if isinstance(c, str) else c for c in row]) for n, row in enumerate(grid, 1)]
    return [(n, row) for n, row in rows if any(cell != "" for cell in row)]


def _open_archive(content: bytes, name: str) -> zipfile.ZipFile | None:
    if not content.startswith(_ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    unzipped = sum(part.file_size for part in archive.infolist())
    if unzipped > limits.DATA_BYTES:
        raise InputError(
            f"{name}: a workbook may hold {limits.DATA_BYTES // 10**6} MB unzipped, "
            f"but this holds {unzipped // 10**6}. Split it."
        )
    return archive


def _candidates(name: str, titles: list[str], hidden: list[str], wanted: str | None) -> list[str]:
    if wanted is None:
        return [title for title in titles if title not in hidden] or titles
    named = [title for title in titles if title.strip().casefold() == wanted.strip().casefold()]
    if not named:
        raise InputError(f"{name}: has no sheet '{wanted}'. {suggest(wanted, titles)}")
    return named


def _sheet_path(archive: zipfile.ZipFile, title: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(v for sheet in sheets if sheet.get("name") == title for k, v in sheet.items() if k.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _restore_errors(grid: list[list[Any]], sheet_xml: bytes) -> None:
    """The library gives an error cell as an empty one, and a row of those would vanish."""
    if b'"e"' not in sheet_xml and b"'e'" not in sheet_xml:
        return
    for letters, line in _ERROR_CELL.findall(sheet_xml):
        column = 0
        for letter in letters:
            column = 26 * column + letter - ord("A") + 1
        if int(line) <= len(grid) and column <= len(grid[int(line) - 1]):
            grid[int(line) - 1][column - 1] = "#N/A"


def _restore_durations(grid: list[list[Any]]) -> None:
    """A cell of 24 hours or more in the format h:mm arrives as a date in 1900 or soon after."""
    for index in range(len(grid[0]) if grid else 0):
        years = [row[index].year for row in grid if isinstance(row[index], date)]
        has_times = any(isinstance(row[index], time) for row in grid)
        if not years or max(years) > LAST_DURATION_YEAR or (min(years) > 1900 and not has_times):
            continue
        for row in grid:
            if isinstance(row[index], date):
                row[index] = _since_day_zero(row[index])


def _since_day_zero(cell: date) -> timedelta:
    moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    # Spreadsheets count a 29 February 1900 that never was.
    return moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
