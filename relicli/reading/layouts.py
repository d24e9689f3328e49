"""Tables that spread their dates: over the headers of many columns, or over a year, a month and a day column."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

from relicli.reading import words
from relicli.reading.columns import Columns, cell_text
from relicli.reading.date_evidence import find_order, lacks_year
from relicli.reading.date_numbers import YEAR_NUMBERS
from relicli.reading.dates import YEARS, to_date
from relicli.reading.month_names import full_year, month_number
from relicli.reading.numbers import is_missing, is_number, to_number
from relicli.reading.separators import Row

WIDE_VALUE = "value"
FITTING = 0.8  # a column holds a part of a date, such as the month, if more than this share of its cells fit
_YEAR_HEADER = re.compile(r"(?:x|y|fy|cy|year)?[ _]?(\d{4})年?", re.IGNORECASE)  # R puts an X before a number
_MONTH_HEADER = re.compile(r"x?((?:19|20)\d\d)[._]?(\d\d)(?:\.(\d\d))?", re.IGNORECASE)
# Each part of a date, the words in its header, and its largest value.
_PARTS = [
    ("month", words.MONTH, 12),
    ("quarter", words.QUARTER, 4),
    ("week", words.WEEK, 53),
    ("day", words.DAY, 31),
    ("day", words.Words("^date$"), 31),
    ("hours", words.Words("hour stunde heure hora"), 24),
    ("minutes", words.Words("minute minuto"), 59),
]


def _period_of(header: str, order: str) -> datetime | None:
    if year := _YEAR_HEADER.fullmatch(header):
        return datetime(int(year[1]), 1, 1) if YEARS[0] <= int(year[1]) <= YEARS[1] else None
    if month := _MONTH_HEADER.fullmatch(header):
        header = "-".join(part for part in month.groups() if part)
    return to_date(header, order)


def _periods_among(headers: list[str], order: str | None = None) -> dict[int, datetime]:
    """The places of the headers that name periods, if those run one way without a long gap."""
    order = order or find_order(headers).best
    periods = {place: period for place, header in enumerate(headers) if (period := _period_of(header, order))}
    steps = [(later - earlier).days for earlier, later in pairwise(periods.values())]
    runs_one_way = all(0 < step <= 2 * 366 for step in steps) or all(0 < -step <= 2 * 366 for step in steps)
    return periods if steps and runs_one_way and not lacks_year([headers[place] for place in periods]) else {}


def period_columns(table: Columns) -> dict[str, datetime]:
    """The columns whose headers name a run of periods, each with the start of its period."""
    names = [name for name in table.cells if name not in table.unnamed]
    return {names[place]: period for place, period in _periods_among(names, table.options.dates).items()}


def find_period_header(rows: list[Row]) -> int | None:
    """The index of a header such as `asset,2018,2019,2020`, which looks like data."""
    for index, (_, row) in enumerate(rows[:20]):
        places = list(_periods_among([cell_text(cell) for cell in row]))
        above = _cells_at(places, rows[:index])
        below = _cells_at(places, rows[index + 1 : index + 10])
        # A row of data with a year and a date is followed by more of the same; a header is not.
        is_alone = not any(_period_of(cell_text(cell), "dmy") for cell in below[: 2 * len(places)])
        if places and (is_alone or _are_far_from_years(below)) and not any(map(is_number, above)):
            return index if any(map(is_number, below)) else None
    return None


def _cells_at(places: list[int], rows: list[Row]) -> list[Any]:
    return [row[place] for _, row in rows for place in places if place < len(row)]


def _are_far_from_years(cells: list[Any]) -> bool:
    """Whether under a quarter of the cells look like periods. A few counts may look like years by chance."""
    return 4 * sum(_period_of(cell_text(cell), "dmy") is not None for cell in cells) < len(cells)


def unpivot(table: Columns, keep_blanks: bool) -> Columns | None:
    """A table with a column for each period, as one with a row for each. None for any other table.

    Blank cells before a row's first value and after its last are outside its record, unless `keep_blanks`.
    """
    names = [name for name in table.cells if name not in table.unnamed]
    periods: dict[str, Any] = period_columns(table)
    axis = "period"
    if not periods:
        periods = {name: month for name in names if (month := month_number(name))}
        axis = "month"
        if len(periods) < 3:
            return None
    if any(table.type_of(name) in ("text", "date") for name in periods):
        return None
    if axis == "period":  # months keep the file's order, since a fiscal year may begin in any
        periods = {name: periods[name] for name in sorted(periods, key=periods.__getitem__)}
    filled = [name for name in periods if table.type_of(name) != "empty"]
    if not filled:
        return None
    span = list(periods)[list(periods).index(filled[0]) : list(periods).index(filled[-1]) + 1]
    places = []
    for row in range(len(table)):
        written = [place for place, name in enumerate(span) if table.cells[name][row] not in ("", None)]
        own = span if keep_blanks or not written else span[written[0] : written[-1] + 1]
        places += [(row, name) for name in own]
    cells = {name: [column[row] for row, _ in places] for name, column in table.cells.items() if name not in periods}
    cells[axis] = [periods[name] for _, name in places]
    cells[WIDE_VALUE] = [table.cells[name][row] for row, name in places]
    table.findings.note(f"The columns '{span[0]}' to '{span[-1]}' were read as periods.")
    return replace(table, cells=cells, lines=[table.lines[row] for row, _ in places])


def _part_number(cell: Any) -> int | None:
    """The number in a part of a date: 3 for each of 3, 3.0, "Q3", "W03" and "March"."""
    text = cell_text(to_number(cell, "point") or cell).strip()
    figures = re.fullmatch(r"(?:[qtmw]|kw|week)? ?(\d{1,4})(?:[.,]0+|[年月日])?", text, re.IGNORECASE)
    return int(figures[1]) if figures else month_number(text)


def number_in_label(cell: Any) -> int | None:
    """The number of the period that a label such as "Week 12", "FY23", "2023/24" or "March" names."""
    text = cell_text(cell).strip()
    if years := re.fullmatch(r"\D*(\d{4})[-/](?:\d\d)?(\d\d)", text):
        return int(years[1]) if (int(years[1]) + 1) % 100 == int(years[2]) else None
    figures = re.fullmatch(r"\D*(\d{1,6})\D*", text)
    return int(figures[1]) if figures else month_number(text)


def date_parts(table: Columns) -> dict[str, str]:
    """The columns that hold a year, a month, a quarter, a week, a day, an hour or a minute."""
    years = [name for name in table.cells if words.YEAR.found_in(name) and table.coding(name) is YEAR_NUMBERS]
    years = years or [name for name in table.cells if words.YEAR.match(name) and _has_short_years(table, name)]
    parts = {"year": min(years, key=len)} if years else {}
    for part, vocabulary, most in _PARTS:
        for name in table.cells:
            # "days" and "months in service" are lengths of time.
            is_named = vocabulary.found_in(name) and not re.search(r"(day|week|month)s", name, re.IGNORECASE)
            numbers = [_part_number(cell) for cell in table.sample(name)] if is_named else []
            if sum(number is not None and number <= most for number in numbers) > FITTING * len(numbers):
                parts.setdefault(part, name)
    return parts


def _has_short_years(table: Columns, column: str) -> bool:
    cells = table.sample(column)
    return bool(cells) and all(re.fullmatch(r"\d\d", cell_text(cell)) for cell in cells)


def join_date_parts(table: Columns, parts: dict[str, str]) -> tuple[Columns, list[str]]:
    """The table with one more column, the last, that holds the whole date; and the columns that went into it."""
    finest = next((part for part in ("month", "week", "quarter") if part in parts), None)
    if "year" not in parts or finest is None:
        return table, []
    used = ["year", finest]
    if finest == "month" and "day" in parts:
        used += [part for part in ("day", "hours", "minutes") if part in parts]
    elif "week" in parts:
        used = ["year", "week"]
    names = [parts[part] for part in used]
    joined: list[date | None] = []
    year = None
    for row, cells in enumerate(zip(*(table.cells[name] for name in names))):
        year = year if is_missing(cells[0]) else cells[0]  # a merged cell names the year only once
        numbers = [_part_number(cell) for cell in (year, *cells[1:])]
        try:
            is_blank = any(map(is_missing, (year, *cells[1:])))
            joined.append(None if is_blank else _joined(dict(zip(used, numbers))))
        except (ValueError, TypeError):
            found = ", ".join(f"{name} {cell_text(cell)}" for name, cell in zip(names, cells))
            problem = f"{table.where(row)}: {found} is not a date. Correct it."
            table.findings.stop_or_warn(problem, instead="No date was used.")
            return table, []
    return replace(table, cells={**table.cells, "+".join(names): joined}, joined="+".join(names)), names


def _joined(part: dict[str, Any]) -> datetime:
    year = full_year(part["year"])
    if "week" in part:
        return datetime.fromisocalendar(year, part["week"], 1)
    month = 3 * part["quarter"] - 2 if "quarter" in part else part["month"]
    clock = timedelta(hours=part.get("hours", 0), minutes=part.get("minutes", 0))
    return datetime(year, month, part.get("day", 1)) + clock
