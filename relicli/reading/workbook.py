"""A workbook's sheets as rows of cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any

from relicli.reading import xlsx
from relicli.reading.cells import Cells
from relicli.reading.files import ZIP_MARK
from relicli.support import limits
from relicli.support.errors import InputError, cause_of, suggest
from relicli.support.wording import comma_list

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_XLS_COUNTS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00"  # the record Date1904, with its length and its value
LARGE_AREA = 1_000_000  # cells; a larger xls or ods sheet is checked for a stray last row
LAST_DURATION_YEAR = 1930  # a column with later dates holds no durations: they would exceed 230,000 hours

Grid = list[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, _XLS_MARK))


class Workbook:
    def __init__(self, content: bytes, name: str) -> None:
        from python_calamine import SheetVisibleEnum

        self.name = name
        self.warnings: dict[str, str] = {}  # by sheet, to be given if that is the one read
        with self._refusing_damage():
            self._parts = xlsx.open_parts(content, name) if content.startswith(ZIP_MARK) else None
            self._book = _open_book(content)
            self.titles: list[str] = self._book.sheet_names
            sheets = self._book.sheets_metadata
            self.hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
            self._counts_from_1904 = (
                self._parts.counts_from_1904 if self._parts else _XLS_COUNTS_FROM_1904 in content[:4096]
            )

    def find(self, wanted: str) -> str:
        for title in self.titles:
            if title.strip().casefold() == wanted.strip().casefold():
                return title
        raise InputError(f"{self.name}: has no sheet '{wanted}'. {suggest(wanted, self.titles)}")

    def cells(self, title: str, most_rows: int | None = None) -> Cells:
        with self._refusing_damage():
            xml = self._parts.sheet_xml(title) if self._parts else b""
            sheet = self._sheet(title, xml)
            last_row, last_column = sheet.end or (0, 0)
            place = f"{self.name}, to cell {xlsx.cell_name(last_row + 1, last_column + 1)} of '{title}'"
            limits.check_table(place, last_row + 1, (last_row + 1) * (last_column + 1))
            if self._parts is None and (last_row + 1) * (last_column + 1) > LARGE_AREA:
                self._refuse_stray_row(sheet, title)
            grid: Grid = sheet.to_python(skip_empty_area=False, nrows=most_rows)
            merged: dict[int, list[range]] = {}
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
                if bottom > top:
                    merged.setdefault(left, []).append(range(top + 1, bottom + 2))
        _restore_errors(grid, xml)
        _restore_durations(grid, self._counts_from_1904)
        stripped = ([cell.strip() if isinstance(cell, str) else cell for cell in row] for row in grid)
        rows = [(line, row) for line, row in enumerate(stripped, 1) if any(cell != "" for cell in row)]
        return Cells(self.name, rows, merged=merged)

    def _sheet(self, title: str, xml: bytes) -> Any:
        """The library fills the rectangle up to the farthest cell, so stray cells are taken out before it reads."""
        strays = xlsx.stray_cells(xml)
        if not strays or self._parts is None:
            return self._book.get_sheet_by_name(title)
        names = comma_list((stray.name for stray in strays), 3)
        self.warnings[title] = (
            f"{self.name}: cell {names} of '{title}' lies far from the table, and was left out. Clear it."
        )
        return _open_book(self._parts.without(title, strays)).get_sheet_by_name(title)

    def _refuse_stray_row(self, sheet: Any, title: str) -> None:
        """In xls and ods a stray cell cannot be taken out beforehand. It is named before the rows fill the memory."""
        left = sheet.start[1]
        filled = [(line, row) for line, row in enumerate(sheet.iter_rows(), 1) if row.count("") < len(row)]
        if len(filled) > 1 and filled[-1][0] - filled[-2][0] > xlsx.FAR_ROWS:
            line, row = filled[-1]
            column = left + next(place for place, cell in enumerate(row, 1) if cell != "")
            raise InputError(
                f"{self.name}: cell {xlsx.cell_name(line, column)} of '{title}' lies far from the table. Clear it."
            )

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in the library's Rust code is not an Exception
            repair = "Save it again, without a password."
            if "limit" in str(error):
                repair = "Clear any cells far from the table: Ctrl+End goes to the last."
            raise InputError(f"{self.name}: cannot be opened as a workbook ({cause_of(error)}). {repair}") from error


def _open_book(content: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _restore_errors(grid: Grid, xml: bytes) -> None:
    """The library gives an error cell as an empty one, and a row of those would vanish."""
    for row, column in xlsx.error_cells(xml):
        if row <= len(grid) and column <= len(grid[row - 1]):
            grid[row - 1][column - 1] = "#N/A"


def _restore_durations(grid: Grid, counts_from_1904: bool) -> None:
    """A cell of 24 hours or more in the format h:mm arrives as a date soon after the workbook's day zero."""
    first_year = 1904 if counts_from_1904 else 1900
    for index in range(len(grid[0]) if grid else 0):
        years = [row[index].year for row in grid if isinstance(row[index], date)]
        if not years or max(years) > LAST_DURATION_YEAR:
            continue
        if min(years) > first_year and not any(isinstance(row[index], time) for row in grid):
            continue
        for row in grid:
            if isinstance(row[index], date):
                row[index] = _since_day_zero(row[index], counts_from_1904)


def _since_day_zero(cell: date, counts_from_1904: bool) -> timedelta:
    moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if counts_from_1904:
        return moment - datetime(1904, 1, 1)
    # Spreadsheets count a 29 February 1900 that never was.
    return moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
