"""From rows that each stand for a failure (dates, times or gaps) to each unit's record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from relicli.importing import doubts, history, observation
from relicli.importing.clock import Clock, DateClock, NumberClock
from relicli.importing.counting import count_by_period
from relicli.importing.history import History
from relicli.importing.observation import Window
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.selection import Units, as_typed
from relicli.importing.status import Status, closing_rows, find_status, tell_status
from relicli.reading.columns import Columns
from relicli.reading.date_evidence import YEARS
from relicli.records.calendar import as_datetime
from relicli.records.failures import Failures, Gaps, Times
from relicli.records.fleet import Fleet
from relicli.records.record import Record
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted, number


@dataclass
class Log:
    table: Columns
    options: RecordOptions
    roles: Roles
    units: Units

    def of_dates(self) -> Fleet:
        table, column = self.table, self.roles.value
        clock = DateClock(table, column)
        if self.options.per and self.options.restored:
            raise InputError(f"{table.name}: dataset.restored has no place in counts by period. Leave it out.")
        if table.lacks_year(column):
            table.findings.stop_or_warn(
                f"{table.where(0)}: the dates in '{column}', such as '{table.sample(column)[0]}', have no year. "
                "Add it, as in 2024-01-15.",
                "Each number was read as a year.",
            )
        moments = self._moments(clock, column)
        present = history.present_rows(table, column, np.isnan(moments), self.options, may_be_zero=False)
        present = observation.without_placeholders(clock, moments, present, self.options)
        grouping = self.roles.likely_units or self.units
        status = find_status(table, self.options, self.roles.spare, grouping, moments, is_dated=True)
        found, window = self._observed(clock, moments, present, status)
        if self.options.per:
            dates = table.dates(column)
            local = found.times + (dates.shown - dates.elapsed)[found.rows]
            return count_by_period(clock, self.options, self.units, replace(found, times=local), window)
        doubts.coarse_dates(clock, found)
        return self._records(clock, found, self._dated_window(clock, found, window), Times)

    def of_numbers(self, kind: str, values: Array, status: Status, order: Array) -> Fleet:
        """`order` has the rows in order of time."""
        table, column = self.table, self.roles.value
        clock = NumberClock(table, column)
        present = history.present_rows(table, column, np.isnan(values), self.options, may_be_zero=kind == "gaps")
        values, order = np.nan_to_num(values), order[present[order]]
        repair = "Correct it, or set dataset.kind to series."
        history.refuse_first(table, column, order, values[order] < 0, f"{kind} cannot be negative", repair)
        times = values.copy()
        if kind == "gaps":
            for rows in self.units.split(order):
                times[rows] = np.cumsum(values[rows])
        else:
            self._check_rising(values, order[status.failed[order]])
            doubts.survivors_among_failures(table, status, self.units, times, present)
        found, window = self._observed(clock, times, present, status, order)
        window = self._numbered_window(clock, found, window, kind)
        if kind == "times":
            return self._records(clock, found, window, Times)
        return self._records(clock, found, window, Gaps, written=values)

    def _moments(self, clock: Clock, column: str) -> Array:
        readings = clock.readings(column)
        needs_hours = self.table.purpose.infers or self.options.merge is not None or self.options.restored
        if isinstance(clock, DateClock) and needs_hours:
            return readings + history.time_of_day(self.table, column)
        return readings

    def _check_rising(self, times: Array, rows: Array) -> None:
        if not (self.units.steps(times, rows) < 0).any():
            return
        repair = "Are these gaps between failures? Then set dataset.kind to gaps; if not, correct the order."
        if likely := self.roles.likely_units:
            repair = f"If these are several units, set dataset.unit to {as_typed(str(likely.column))}. {repair}"
        for own in self.units.split(rows):
            falls = np.diff(times[own], prepend=0) < 0
            history.refuse_first(self.table, self.roles.value, own, falls, "cumulative times never fall", repair)

    def _observed(
        self, clock: Clock, times: Array, present: Array, status: Status, order: Array | None = None
    ) -> tuple[History, Window]:
        table, options, units = self.table, self.options, self.units
        order = np.arange(len(table)) if order is None else order
        quantities = history.read_quantities(table, options, status.failed & present)
        failed = present & status.failed & (quantities > 0)
        restored = np.full(len(table), np.nan)
        if options.restored:
            restored = self._moments(clock, table.find(options.restored))
        found = history.history_of(order[failed[order]], units, times, quantities, restored)
        starts = units.least(times, np.flatnonzero(present & status.opens))
        starts = np.fmax(starts, observation.stated(clock, units, options.start, "start"))
        found = observation.from_the_start(found, clock, starts)
        if options.merge is not None:
            found = history.merged(found, clock, options.merge)
        if options.restored:
            found = history.check_restored(found, clock, table.find(options.restored))
        doubts.about_rows(clock, options, self.roles, status, found)
        return found, Window(starts, self._ends(clock, np.where(present, times, np.nan), status, failed, found))

    def _ends(self, clock: Clock, times: Array, status: Status, failed: Array, found: History) -> Array:
        """From a row that marks it, the user's `end`, a dated fleet's last date, or the latest time survived."""
        units, is_dated = self.units, isinstance(clock, DateClock)
        last = found.first_and_last(len(units))[1]
        slack = clock.tick if is_dated else 0.0  # an end may lack the hour that the last failure has
        is_late = ~(times < last[units.codes] - slack)
        closing = closing_rows(self.table, status, units, is_late)
        tell_status(self.table, status, unused=status.survived & ~closing if is_dated else np.zeros_like(closing))
        marked = units.greatest(times, np.flatnonzero(closing))
        ends = observation.find_ends(clock, units, self.options, last, marked)
        survived = units.greatest(times, np.flatnonzero(~failed & ~status.opens & is_late))
        # Counted on a shared calendar, the last period is judged as for a single log.
        is_judged = self.options.per and self.table.purpose.shares_clock and np.isnan(survived).all()
        if is_dated and units.column and np.isnan(ends).any() and not is_judged:
            self.table.findings.notes.append(
                f"Units with no end were taken as observed until the log's last date, {clock.text(np.nanmax(times))}. "
                "If not, set dataset.end."
            )
            return np.where(np.isnan(ends), np.nanmax(times), ends)
        return np.where(np.isnan(ends) & ~np.isnan(survived), np.fmax(survived, last), ends)

    def _dated_window(self, clock: DateClock, found: History, window: Window) -> Window:
        """A clock that nothing starts is left NaN, and starts with a failure."""
        unknown = np.isnan(window.starts)
        if self.units.column is None or not unknown.any():
            return window
        if not self.table.purpose.shares_clock:
            self.table.findings.notes.append(
                "A unit with no start begins at its first failure. dataset.start sets one."
            )
            return window
        first = found.first_and_last(len(self.units))[0]
        opening = np.nanmin([*first, *window.starts, *window.ends])
        self.table.findings.notes.append(
            f"Units with no start were taken as observed from the log's first date, {clock.text(opening)}. "
            "If not, set dataset.start."
        )
        doubts.later_entries(clock, self.roles, opening)
        return Window(np.where(unknown & (first != opening), opening, window.starts), window.ends)

    def _numbered_window(self, clock: NumberClock, found: History, window: Window, kind: str) -> Window:
        unknown = np.isnan(window.starts)
        if kind == "times" and unknown.all() and len(found):
            is_late = Times(np.sort(found.times)).starts_late
            if is_late and self.table.purpose.infers:
                opening, first = found.times.min(), found.first_and_last(len(self.units))[0]
                self.table.findings.notes.append(
                    "The clock does not seem to start with the record, so time is counted from the first failure, "
                    f"at {clock.text(opening)}. dataset.start sets another start."
                )
                return Window(np.where(first == opening, np.nan, opening), window.ends)
            if is_late and YEARS[0] <= found.times.min() <= found.times.max() <= YEARS[1]:
                self.table.findings.notes.append("The times seem to be calendar years; dataset.start sets their zero.")
            else:
                doubts.late_start(clock, found, len(self.units))
        return Window(np.where(unknown, 0.0, window.starts), window.ends)

    def _records(
        self, clock: Clock, found: History, window: Window, spelled: type[Failures], written: Array | None = None
    ) -> Fleet:
        """`written` has each row's gap, for a record of gaps."""
        if found.quantities.sum() > limits.ROWS:
            raise InputError(
                f"{self.table.name}: a record may have {limits.ROWS:,} failures, but dataset.count gives "
                f"{found.quantities.sum():,.0f}. For dates, set dataset.per to count them by period."
            )
        found = found.take(np.repeat(np.arange(len(found)), found.quantities.astype(int)))
        first, last = found.first_and_last(len(self.units))
        zeros = np.where(np.isnan(window.starts), np.fmin(first, window.ends), window.starts)
        is_observed = ~np.isnan(first) | (window.ends >= zeros)
        bounds, downtime = found.bounds(len(self.units)), 0.0
        records: dict[str, Record] = {}
        for unit in np.flatnonzero(is_observed).tolist():
            own = slice(bounds[unit], bounds[unit + 1])
            times, zero, end, stopped = found.times[own], float(zeros[unit]), float(window.ends[unit]), 0.0
            if self.options.restored and len(times):
                times, end, stopped = history.without_downtime(times, found.restored[own], end)
                downtime += stopped
            opens = math.isnan(window.starts[unit]) and len(times) > 0
            values = ((times[1:] if opens else times) - zero) / clock.tick
            records[self.units.names[unit]] = spelled(
                values if written is None else _gaps_of(values, written[found.rows[own]]),
                column=self.roles.value,
                period=self.options.period or 1,
                start=zero + stopped if isinstance(clock, NumberClock) else 0.0,
                end=None if math.isnan(end) else (end - zero) / clock.tick,
                origin=as_datetime(zero + stopped) if isinstance(clock, DateClock) else None,
                opens_with_failure=opens,
            )
        self._tell(clock, records, downtime)
        latest = np.nanmax([last, window.ends, zeros])
        return Fleet(records, start=clock.spelled(zeros[is_observed].min()), end=clock.spelled(latest))

    def _tell(self, clock: Clock, records: dict[str, Record], downtime: float) -> None:
        if not records:
            raise InputError(
                f"{self.table.name}: has no failure, and no time observed. Give dataset.start and dataset.end."
            )
        if len(records) < len(self.units):
            self.table.findings.left_out.append(f"{counted(len(self.units) - len(records), 'unit')} never observed")
        if self.options.restored:
            unit = " days" if isinstance(clock, DateClock) else ""
            self.table.findings.left_out.append(f"{number(downtime / clock.tick)}{unit} of downtime")


def _gaps_of(times: Array, written: Array) -> Array:
    """A gap that nothing has changed stays as the file gives it, where a difference of sums would round it."""
    gaps = np.diff(times, prepend=0.0)
    return np.where(np.abs(gaps - written) <= 1e-12 * times, written, gaps)
