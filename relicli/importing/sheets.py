"""Which sheet of a workbook holds the log.

The first sheet with a table is read. Where another looks more like a log of failures, a warning names it.
"""

from relicli.importing import vocabulary
from relicli.reading.cells import Cells
from relicli.reading.columns import Columns
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.reading.dates import is_date
from relicli.reading.findings import Findings
from relicli.reading.header import to_columns
from relicli.reading.options import FileOptions
from relicli.reading.separators import is_value
from relicli.reading.words import Words
from relicli.reading.workbook import Workbook
from relicli.support.advice import Advice, Message, Option
from relicli.support.errors import InputError
from relicli.support.wording import comma_list

FEWEST_ROWS = 3  # a sheet with fewer rows of numbers or dates is a cover, unless it has two and a header
LONGEST_COVER = 20  # rows
SAMPLE_ROWS = 300  # the rows examined to judge what a sheet holds
MOST_SHEETS = 20  # the most sheets that are searched for a likelier log
_COVER = Words("cover title info* about read_?me notes? contents? index instructions? legend meta* deckblatt portada")
_SUMMARY = Words("pivot* summary overview dashboard draaitabel* row_labels rijlabels zeilenbeschriftungen")


def sheet_columns(book: Workbook, options: FileOptions, findings: Findings) -> Columns:
    visible = [title for title in book.titles if title not in book.hidden] or book.titles
    if options.sheet is None:
        title, cells = _first_table(book, visible)
    else:
        title = book.find(options.sheet)
        cells = book.cells(title)
    if title in book.warnings:
        findings.warn(book.warnings[title])
    if options.sheet is not None or len(book.titles) == 1:
        return to_columns(cells, options, findings)
    others = [
        f"'{other}' (hidden)" if other in book.hidden else f"'{other}'" for other in book.titles if other != title
    ]
    fact = f"Read the sheet '{title}' of {book.name}"
    findings.other_sheets = Message(f"{fact}; it also has {comma_list(others)}. ", Option("sheet"), " picks one.")
    table = to_columns(cells, options, findings)
    rival = None if _was_meant(table, options) else _likelier_log(book, title, table, visible[:MOST_SHEETS])
    if rival:
        findings.other_sheets = Message(
            f"{fact}, but '{rival}' looks more like a log of failures. To read that, set ", Advice(sheet=rival), "."
        )
    (findings.warn if rival else findings.note)(findings.other_sheets)
    return table


def _first_table(book: Workbook, titles: list[str]) -> tuple[str, Cells]:
    """The first sheet that is not a cover page. If all are, the first with any value."""
    covers = []
    for title in titles:
        cells = book.cells(title)
        if not _is_cover(title, cells):
            return title, cells
        covers.append((title, cells))
    if not covers:
        raise InputError(f"{book.name}: has no sheet. Check that this is the right file.")
    return next((cover for cover in covers if _values_by_row(cover[1])), covers[0])


def _is_value(cell: object) -> bool:
    return not isinstance(cell, str) or is_value(cell)


def _values_by_row(cells: Cells) -> list[object]:
    """The first number or date of each row that has one."""
    rows = ([cell for cell in row if _is_value(cell)] for _, row in cells.rows[:SAMPLE_ROWS])
    return [values[0] for values in rows if values]


def _is_cover(title: str, cells: Cells) -> bool:
    """A page of text, or a few facts such as the report's date and its version."""
    values = _values_by_row(cells)
    if len(values) < FEWEST_ROWS:
        return not (len(values) == 2 and _has_header(cells))
    if len(cells.rows) > LONGEST_COVER:
        return False
    rows = [[cell for cell in row if cell != ""] for _, row in cells.rows]
    are_labelled_facts = all(len(row) <= 2 and not _is_value(row[0]) for row in rows)
    mixes_dates_and_numbers = len(set(map(is_date, values))) > 1
    return _COVER.match(title) or (are_labelled_facts and mixes_dates_and_numbers)


def _has_header(cells: Cells) -> bool:
    first, last = ([cell for cell in row if cell != ""] for _, row in (cells.rows[0], cells.rows[-1]))
    return len(first) == len(last) and not any(map(_is_value, first))


def _was_meant(table: Columns, options: FileOptions) -> bool:
    return bool(options.column and table.named(options.column))


def _likelier_log(book: Workbook, title: str, table: Columns, titles: list[str]) -> str | None:
    best = None
    best_score = _log_score(title, table)
    for other in titles:
        if other == title or best_score == 2:
            continue
        try:
            sample = to_columns(book.cells(other, SAMPLE_ROWS), FileOptions(), Findings(table.purpose))
        except InputError:
            continue
        if _has_dates(sample) and len(sample) > FEWEST_ROWS and _log_score(other, sample) > best_score:
            best = other
            best_score = _log_score(other, sample)
    return best


def _log_score(title: str, table: Columns) -> int:
    """A point for dates, and one for a word for failures or their gaps. A pivot table or a summary has none."""
    names = [title, *table.cells]
    if table.has_total or any(map(_SUMMARY.found_in, names)):
        return 0
    about_failures = (vocabulary.OF_FAILURES, vocabulary.GAPS, vocabulary.WORK_TYPE)
    return _has_dates(table) + any(kind.found_in(name) for name in names for kind in about_failures)


def _has_dates(table: Columns) -> bool:
    return any(table.type_of(name) == "date" or table.coding(name) not in (None, YEAR_NUMBERS) for name in table.cells)
