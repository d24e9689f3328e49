"""What an xlsx file's XML tells, and the library that reads it does not: error cells, stray cells and day zero."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError

SMALL_AREA = 200_000  # cells; a sheet up to this size is read whole, whatever it holds
EMPTY_RATIO = 30  # stray cells are sought only if a sheet's area is this many times its written cells
FAR_ROWS = 1000  # a cell is stray if it lies more than this many rows below the table
FAR_COLUMNS = 100
MOST_STRAYS = 20  # more distant cells than this are taken for data, and are kept

_BOOK = "xl/workbook.xml"
_PLACE = rb"""\br=["']([A-Z]+)(\d+)["']"""
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']e["'])[^>]*""" + _PLACE)
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*" + _PLACE + rb"[^>]*(?<!/)>.*?</(?:\w+:)?c>", re.DOTALL)


class StrayCell(NamedTuple):
    name: str
    xml: bytes


class Parts:
    """The files inside an xlsx workbook."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._book = ElementTree.fromstring(archive.read(_BOOK))

    @property
    def counts_from_1904(self) -> bool:
        """Whether dates count from 1904 instead of 1900, as in the workbooks of older Macs."""
        return any(each.get("date1904") in ("1", "true") for each in self._book.iterfind("{*}workbookPr"))

    def sheet_xml(self, title: str) -> bytes:
        return self._archive.read(self._path_of(title))

    def without(self, title: str, strays: list[StrayCell]) -> bytes:
        """The whole workbook again, without these cells."""
        copy = io.BytesIO()
        sheet_path = self._path_of(title)
        with zipfile.ZipFile(copy, "w") as archive:
            for path in set(self._archive.namelist()):
                content = self._archive.read(path)
                for stray in strays if path == sheet_path else []:
                    content = content.replace(stray.xml, b"")
                archive.writestr(path, content)
        return copy.getvalue()

    def _path_of(self, title: str) -> str:
        sheet = next(sheet for sheet in self._book.iterfind(".//{*}sheet") if sheet.get("name") == title)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def open_parts(content: bytes, name: str) -> Parts | None:
    """None for a zipped workbook of another format, such as ods. The size limit holds for those too."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    unzipped = sum(part.file_size for part in archive.infolist())
    if unzipped > limits.DATA_BYTES:
        raise InputError(
            f"{name}: a workbook may hold {limits.DATA_BYTES // 10**6} MB unzipped, "
            f"but this holds {unzipped // 10**6}. Split it."
        )
    return Parts(archive) if _BOOK in archive.namelist() else None


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, place = divmod(column - 1, 26)
        letters = chr(ord("A") + place) + letters
    return f"{letters}{row}"


def error_cells(xml: bytes) -> list[tuple[int, int]]:
    """The row and column, from 1, of each cell that holds an error such as #N/A."""
    if b'"e"' not in xml and b"'e'" not in xml:
        return []
    return [(int(row), _column_number(letters)) for letters, row in _ERROR_CELL.findall(xml)]


def stray_cells(xml: bytes) -> list[StrayCell]:
    """The few filled cells that lie far below or beside all the others, and would make the sheet huge."""
    if not _may_be_mostly_empty(xml):
        return []
    cells = list(_FILLED_CELL.finditer(xml))
    rows = np.array([int(cell[2]) for cell in cells])
    columns = np.array([_column_number(cell[1]) for cell in cells])
    if not cells or rows.max() * columns.max() <= SMALL_AREA:
        return []
    is_stray = _beyond_a_gap(rows, FAR_ROWS) | _beyond_a_gap(columns, FAR_COLUMNS)
    if is_stray.sum() > min(MOST_STRAYS, len(cells) / 4):
        return []
    return [StrayCell((cell[1] + cell[2]).decode(), cell[0]) for cell, stray in zip(cells, is_stray) if stray]


def _may_be_mostly_empty(xml: bytes) -> bool:
    """A quick test of whether the sheet's area far exceeds its cells. It spares most sheets a search of every cell."""
    last_cell = re.match(rb' r="[A-Z]*(\d+)', xml[max(xml.rfind(b' r="'), 0) :][:30])
    if last_cell is None:
        return bool(xml)
    width = max(map(_column_number, set(re.findall(rb' r="([A-Z]{2,3})\d', xml))), default=26)
    return int(last_cell[1]) * width > max(SMALL_AREA, EMPTY_RATIO * xml.count(b' r="'))


def _beyond_a_gap(places: Array, gap: int) -> Array:
    distinct = np.unique(places)
    far = distinct[1:][np.diff(distinct) > gap]
    return places >= far[0] if len(far) else np.zeros(len(places), dtype=bool)
