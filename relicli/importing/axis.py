"""Which period each row of a series belongs to: by its date, by a number, or by its place."""

import re
from dataclasses import dataclass

import numpy as np

from relicli.importing import evidence, spacing
from relicli.importing.clock import DateClock, NumberClock
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.reading.layouts import number_in_label
from relicli.records.calendar import DAY, WORKING_DAY, Calendar
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError

MOST_WEEKS = 53  # the largest value of a counter that restarts each year


@dataclass(frozen=True)
class Axis:
    """The period of each row, as a whole number."""

    numbers: Array
    column: str | None = None  # None where the rows are simply taken as equal steps
    calendar: Calendar | None = None
    is_plain: bool = True  # the periods needed no interpreting, so a missing or repeated one is certain

    @property
    def per(self) -> str:
        return self.calendar.per if self.calendar else "period"

    def label(self, number: int) -> str:
        return self.calendar.label(number) if self.calendar else f"{self.column or 'row'} {number}"

    def spelled(self, number: int) -> str | float:
        return self.calendar.label(number) if self.calendar else int(number)

    def number_of(self, table: Columns, given: float | str, key: str) -> int:
        """The first whole period from `start`, or the last up to `end`. A row's own date names its period."""
        if self.calendar is None:
            time = NumberClock(table, "").instant(given, key)
            return int(np.ceil(time) if key == "start" else np.floor(time))
        moment = DateClock(table, str(self.column)).instant(given, key)
        is_a_row = (table.dates(str(self.column)).shown // DAY == moment // DAY).any()
        if key == "start" and not is_a_row:
            return int(self.calendar.numbers(moment - DAY)) + 1
        if is_a_row or self.calendar.per == WORKING_DAY:
            return int(self.calendar.numbers(moment))
        return int(self.calendar.numbers(moment + DAY)) - 1


def axis_dates(table: Columns, column: str | None) -> Array | None:
    """The dates beside the values; None, with a warning, if they only look like dates."""
    if column is None:
        return None
    if table.lacks_year(column):
        table.findings.note(f"The dates in '{column}' have no year, so the rows were taken in their order.")
        return None
    try:
        return table.dates(column).shown
    except InputError as error:
        if not table.looks_like_dates(column) and (table.purpose.stops_if_ambiguous or is_plain(table, column)):
            raise
        table.findings.warn(error.message, " The rows were taken as equal steps, in their order.")
        return None


def is_plain(table: Columns, column: str) -> bool:
    """Whether one column gives the dates in figures. If not, a missing period stops a forecast, but not a spec."""
    cell = (table.sample(column) or [""])[0]
    return table.type_of(column) == "date" and column != table.joined and not re.search(r"[^\W\d]{3}", str(cell))


def in_order(keys: Array, units: Units) -> Array:
    """Each row's rank by `keys` within its unit, from 1."""
    order = np.lexsort((keys, units.codes))
    places = np.empty(len(keys), dtype=int)
    places[order] = np.arange(len(keys)) - np.searchsorted(units.codes[order], units.codes[order]) + 1
    return places


def find_axis(
    table: Columns, options: RecordOptions, roles: Roles, units: Units, moments: Array | None, used: Array, kind: str
) -> Axis:
    """Numbers the periods by the dates, or else by a counter column, or else by row. `used` marks rows with a value."""
    if moments is not None:
        return _dated_axis(table, options, roles, units, moments, used, kind)
    in_file_order = Axis(in_order(np.arange(len(table)), units))
    if roles.counter is None:
        return in_file_order
    is_number = table.type_of(roles.counter) == "number"
    labels = table.cells[roles.counter]
    counter = table.numbers(roles.counter) if is_number else np.array(list(map(number_in_label, labels)), dtype=float)
    if not (np.abs(counter) < 1e15).all() or (counter % 1).any():
        return in_file_order
    rows = np.arange(len(table))
    rows = rows[::-1] if evidence.counts_down(table, roles.counter) else rows
    # A month that runs to 12 and starts again cannot order the rows, but shows which way they run.
    starts_again = (units.steps(counter, rows) <= -11).any() and counter.max() <= MOST_WEEKS
    if starts_again or (spacing.steps_within(counter, units.codes) == 0).any():
        return Axis(in_order(rows, units))
    is_english = re.fullmatch(r"(day|week|month|quarter|year|period)s?", roles.counter.lower())
    return Axis(counter.astype(int), roles.counter, is_plain=is_number and bool(is_english))


def _dated_axis(
    table: Columns, options: RecordOptions, roles: Roles, units: Units, moments: Array, used: Array, kind: str
) -> Axis:
    column = str(roles.date)
    infers = table.purpose.infers
    dated = moments[used]
    codes = units.codes[used]
    as_equal_steps = Axis(in_order(moments, units))
    if spacing.is_even_off_the_calendar(dated, codes):
        return as_equal_steps
    calendar = spacing.usual_calendar(dated, codes)
    if calendar is None and infers and roles.likely_units and kind != "series":
        # In a fleet that was not declared, each period stands several times. The user is then told that.
        calendar = spacing.usual_calendar(dated, roles.likely_units.codes[used])
    if calendar is None and infers:
        calendar = spacing.coarsest_calendar(dated)
    if calendar and calendar.per == "day" and (infers or options.missing == "refuse"):
        calendar = spacing.working_days(moments[~np.isnan(moments)]) or calendar
        if calendar.per == WORKING_DAY:
            table.findings.note(f"'{column}' has {calendar.season} days a week; they were read as working days.")
    if calendar:
        return Axis(calendar.numbers(np.nan_to_num(moments)), column, calendar, is_plain(table, column))
    if np.bincount(codes).max() > 2:
        _tell_uneven_dates(table, options, roles, kind)
    return as_equal_steps


def _tell_uneven_dates(table: Columns, options: RecordOptions, roles: Roles, kind: str) -> None:
    column = str(roles.date)
    if kind == "series" or options.missing == "skip":
        table.findings.warn(
            f"The dates in '{column}' are uneven, but the rows were taken as equal steps. ",
            roles.if_several_units,
            "If each row is a failure, set ",
            Advice(column=table.reference(column), kind="events"),
            ".",
        )
        return
    problem = Message(
        f"{table.name}: counts need equal periods, but the dates in '{column}' are uneven. ",
        roles.if_several_units,
        "Set ",
        Option("per"),
        " to add them up by day, week, month, quarter or year.",
    )
    if kind == "counts":
        as_events = Advice(column=table.reference(column), kind="events", count=table.reference(roles.value))
        problem = Message(problem, " For the times of the failures, set ", as_events, ".")
    if is_plain(table, column):
        raise InputError(problem)
    table.findings.stop_or_warn(problem, instead="The rows were taken as equal steps.")
