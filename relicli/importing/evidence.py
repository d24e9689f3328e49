"""Evidence of a column's role from its values, as opposed to its header."""

import re
from statistics import correlation

import numpy as np

from relicli.importing import vocabulary
from relicli.importing.selection import Units
from relicli.importing.spacing import USUAL_SHARE, is_even_off_the_calendar, steps_within, usual_calendar
from relicli.reading.columns import Columns, cell_text
from relicli.reading.layouts import number_in_label
from relicli.reading.numbers import is_duration, to_number
from relicli.records.calendar import as_datetime
from relicli.support.arrays import Array
from relicli.support.errors import InputError

HEAD = 1000  # the number of leading rows that are examined
SERIAL = 1000  # numbers of orders and the like are seldom smaller
DOUBLES = 0.25  # if this share of the steps between dates is zero, the rows are events and not periods
CHANCE_STEPS = 8  # with fewer steps between dates, a pattern in them may be chance
MOST_CATEGORIES = 60  # different values in a column of categories
AGREEING = 0.5  # the least rank correlation of gaps with date differences; operating hours follow dates only roughly


def head(table: Columns, column: str) -> Array:
    """The first numbers of a column, with NaN for anything else. Raises no error, since it may go unused."""
    cells = table.cells[column][:HEAD]
    as_point = np.array([to_number(cell, "point") for cell in cells], dtype=float)
    if not np.isnan(as_point).any():
        return as_point
    return np.fmax(as_point, np.array([to_number(cell, "comma") for cell in cells], dtype=float))


def is_whole(table: Columns, column: str) -> bool:
    return not np.nan_to_num(head(table, column) % 1).any()


def categories(table: Columns, column: str) -> list[str]:
    """The values of a column of categories; none for any other."""
    if table.type_of(column) == "date" or len(set(map(cell_text, table.cells[column][:HEAD]))) > 2 * MOST_CATEGORIES:
        return []
    names = table.labels(column).names
    return names if len(names) <= MOST_CATEGORIES else []


def numbers_rows(table: Columns, column: str, in_fleet: bool) -> bool:
    """Whether the column numbers the rows in steps of 1, up or down. In a fleet it may restart for each unit."""
    values = head(table.whole or table, column)
    values = values[~np.isnan(values)]
    if len(values) < 2 or (values % 1).any():
        return False
    steps = np.diff(values)
    if np.all(steps == 1) or np.all(steps == -1):
        return True
    restarts = np.isin(values[1:], (0, 1))
    return in_fleet and bool(np.all((steps == 1) | restarts) and np.mean(steps == 1) >= 0.3)


def period_numbers(table: Columns, column: str) -> Array:
    """The first rows' periods as numbers, also from labels such as "Week 12", "FY23", "2023/24" or "March"."""
    if table.type_of(column) == "number":
        return head(table, column)
    return np.array([number_in_label(cell) for cell in table.cells[column][:HEAD]], dtype=float)


def counts_up(table: Columns, column: str, units: Units) -> bool:
    """Whether most steps within a unit are 1, up or down, as those of period numbers are."""
    values = period_numbers(table, column)
    steps = units.steps(values, np.flatnonzero(~np.isnan(values)))
    return len(steps) > 0 and not (steps % 1).any() and bool(np.mean(np.abs(steps) == 1) >= USUAL_SHARE)


def counts_down(table: Columns, column: str) -> bool:
    """Whether the column falls in steps of 1, as failure or period numbers do when the newest row is first."""
    if vocabulary.names_period(column):
        return len(table) > 1 and bool(np.mean(np.diff(period_numbers(table, column)) == -1) >= USUAL_SHARE)
    return len(table) > 3 and table.type_of(column) == "number" and bool((np.diff(head(table, column)) == -1).all())


def is_like_serial_numbers(table: Columns, column: str) -> bool:
    """Long whole numbers of one width, which run one way and never repeat."""
    values = head(table, column)
    if not (values >= SERIAL).all() or (values % 1).any():
        return False
    steps = np.diff(values)
    return np.ptp(np.floor(np.log10(values))) == 0 and bool((steps > 0).all() or (steps < 0).all())


def describes_units(table: Columns, column: str, units: Units) -> bool:
    """Whether it has one value for each unit, as a size does."""
    values = head(table, column)
    rows = np.arange(len(values))
    return 1 < len(units) < len(table) and not (units.least(values, rows) < units.greatest(values, rows)).any()


def is_identifier(table: Columns, column: str) -> bool:
    """Whether the header, leading zeros or an unnamed index show an identifier. Fractional values rule one out."""
    padded = [re.fullmatch(r"0\d{3,}", cell_text(cell)) for cell in table.cells[column][:20]]
    is_index = column in table.unnamed and len(table.unnamed) == 1 < len(table.cells) and column == "1"
    if (is_index and is_whole(table, column) and _is_distinct(table, column)) or all(padded):
        return not vocabulary.names_time(column) and not vocabulary.names_counts(column)
    return vocabulary.names_identifier(column) and (table.type_of(column) == "text" or is_whole(table, column))


def _is_distinct(table: Columns, column: str) -> bool:
    values = head(table, column)
    return len(np.unique(values)) == len(values)


def time_of_day_beside(table: Columns, date: str) -> str | None:
    """The column with the time of day of these dates: the next one, or any other if the table has no other dates."""
    names = list(table.cells)
    following = names[names.index(date) + 1 :][:1]
    has_other_dates = any(table.type_of(name) == "date" for name in names if name != date)
    elsewhere = [] if has_other_dates else [name for name in names if name not in table.unnamed]
    return next((name for name in [*following, *elsewhere] if _holds_times_of_day(table, name)), None)


def are_neighbours(table: Columns, first: str, second: str) -> bool:
    names = list(table.cells)
    return abs(names.index(first) - names.index(second)) == 1


def _holds_times_of_day(table: Columns, column: str) -> bool:
    is_named = vocabulary.TIME_OF_DAY.found_in(column) or column in table.unnamed
    if not is_named or vocabulary.DETAIL.found_in(column) or vocabulary.GAPS.found_in(column):
        return False
    hours = [hours_of_day(cell) for cell in table.sample(column)]
    return bool(hours) and None not in hours


def hours_of_day(cell: object) -> float | None:
    half = re.fullmatch(r"(.+?) ?([ap])\.?m\.?", cell, re.IGNORECASE) if isinstance(cell, str) else None
    clock = half[1] if half else cell
    hours = to_number(clock, "point") if is_duration(clock) else None
    if hours is None or hours > 24:
        return None
    if half:
        return hours % 12 + (12 if half[2].lower() == "p" else 0)
    return hours


def dates_at(table: Columns, column: str, rows: Array) -> Array | None:
    """Some rows' dates, as evidence; None if they cannot be read. That is reported where the column is used."""
    try:
        return None if table.lacks_year(column) else table.take(rows).dates(column).shown
    except InputError:
        return None


def first_units(units: Units) -> Array:
    """The indices of the first HEAD rows, once the rows are grouped by unit."""
    return np.argsort(units.codes, kind="stable")[:HEAD]


def is_newest_first(table: Columns, column: str, units: Units) -> bool:
    rows = first_units(units)
    moments = dates_at(table, column, rows)
    return moments is not None and only_rise(-np.diff(moments)[np.diff(units.codes[rows]) == 0])


def is_periodic(table: Columns, column: str, units: Units) -> bool:
    """Whether the dates name periods, each once for a unit, and not the moments of failures."""
    rows = first_units(units)
    moments = dates_at(table, column, rows)
    if moments is None:
        return False
    codes = units.codes[rows][~np.isnan(moments)]
    moments = moments[~np.isnan(moments)]
    if is_even_off_the_calendar(moments, codes):
        return True
    calendar = usual_calendar(moments, codes)
    steps = steps_within(moments, codes)
    if calendar is None or np.mean(steps == 0) >= DOUBLES:
        return False
    if calendar.days <= 7 or len(steps) >= CHANCE_STEPS:
        return True
    # A few failures may well be a month apart, but not on the same day of it, or always on its last.
    days = np.minimum([as_datetime(moment).day for moment in moments], 28)
    return bool(np.bincount(days).max() >= 0.75 * len(days))


def follows_dates(table: Columns, gaps: str, date: str, units: Units) -> bool:
    """Whether the gaps correlate with the differences between successive dates, within units or over all rows.

    Also true if the dates are unreadable, evenly spaced or too few for a test.
    """
    rows = np.arange(min(len(table), HEAD))
    moments = dates_at(table, date, rows)
    if moments is None:
        return True
    values = head(table, gaps)
    return _follows(values, moments, units.codes[rows]) or _follows(values, moments, np.zeros_like(rows))


def _follows(gaps: Array, moments: Array, units: Array) -> bool:
    order = np.lexsort((moments, units))
    waits = np.diff(moments[order])
    judged = (np.diff(units[order]) == 0) & ~np.isnan(waits)
    if judged.sum() < CHANCE_STEPS or np.ptp(waits[judged]) == 0:
        return True
    values = gaps[order]
    # A gap may stand in the row of the failure that ends it, or of the one that begins it.
    return any(_rank_correlation(waits[judged], own[judged]) >= AGREEING for own in (values[1:], values[:-1]))


def _rank_correlation(first: Array, second: Array) -> float:
    ranks = [np.searchsorted(np.sort(values), values).tolist() for values in (first, second)]
    return correlation(*ranks) if all(map(any, ranks)) else 0.0


def only_rise(steps: Array) -> bool:
    return bool((steps > 0).any() and not (steps < 0).any())
