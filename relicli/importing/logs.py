"""From rows that each stand for a failure (dates, times or gaps) to each unit's record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from relicli.importing import fleets, history, observation, over_time, shape
from relicli.importing.breakdown import break_down
from relicli.importing.clock import Clock, DateClock, NumberClock
from relicli.importing.counting import count_by_period
from relicli.importing.history import History
from relicli.importing.observation import Observation
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.row_checks import RowChecks
from relicli.importing.selection import Units
from relicli.importing.status import Status, closing_rows, find_status, tell_status
from relicli.reading.columns import Columns
from relicli.reading.dates import YEARS
from relicli.records.calendar import as_datetime
from relicli.records.failures import Failures, Gaps, Times
from relicli.records.fleet import Fleet
from relicli.records.record import Record
from relicli.support import limits
from relicli.support.advice import Advice, Message, Option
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
        table = self.table
        options = self.options
        column = self.roles.value
        clock = DateClock(table, column)
        if options.per and options.restored:
            raise InputError(f"{table.name}: ", Option("restored"), " has no place in counts by period. Leave it out.")
        if table.lacks_year(column):
            table.findings.stop_or_warn(
                f"{table.where(0)}: the dates in '{column}', such as '{table.sample(column)[0]}', have no year. "
                "Add it, as in 2024-01-15.",
                instead="Each number was read as a year.",
            )
        moments = self._readings(clock, column)
        present = history.present_rows(table, column, np.isnan(moments), options, may_be_zero=False)
        present = observation.without_placeholders(clock, moments, present, options)
        grouping = self.roles.likely_units or self.units
        status = find_status(table, options, self.roles.spare, grouping, moments, is_dated=True)
        found, observed = self._observe(clock, moments, present, status, np.arange(len(table)))
        if np.isnan(observed.starts).all():
            shape.check_start(clock, found, are_counted=bool(options.per))
        if options.end is None and not (moments[status.survived] >= found.times.max(initial=-np.inf)).any():
            shape.check_end(clock, found, are_counted=bool(options.per))
        if options.per:
            dates = table.dates(column)
            local = replace(found, times=found.times + (dates.shown - dates.elapsed)[found.rows])
            fleet, found = count_by_period(clock, options, self.units, local, observed)
        else:
            fleet = self._records(clock, found, self._with_dated_starts(clock, found, observed), Times)
        return self._with_breakdown(fleet, found, status)

    def of_numbers(self, kind: str, values: Array, status: Status, order: Array) -> Fleet:
        """The records from a column of cumulative times or of gaps. `order` has the rows in order of time."""
        table = self.table
        column = self.roles.value
        clock = NumberClock(table, column)
        present = history.present_rows(table, column, np.isnan(values), self.options, may_be_zero=kind == "gaps")
        values = np.nan_to_num(values)
        order = order[present[order]]
        repair = Message("Correct it, or set ", Option("kind"), " to series.")
        history.refuse_first(table, column, order, values[order] < 0, f"{kind} cannot be negative", repair)
        times = values.copy()
        if kind == "gaps":
            for rows in self.units.split(order):
                times[rows] = np.cumsum(values[rows])
        else:
            self._check_rising(times, order[status.failed[order]], status)
            self._warn_of_early_survivors(times, present, status)
        found, observed = self._observe(clock, times, present, status, order)
        observed = self._with_numbered_starts(clock, found, observed, kind)
        if kind == "times":
            fleet = self._records(clock, found, observed, Times)
        else:
            fleet = self._records(clock, found, observed, Gaps, written=values)
        return self._with_breakdown(fleet, found, status)

    def _with_breakdown(self, fleet: Fleet, found: History, status: Status) -> Fleet:
        spare = [name for name in self.roles.spare if name != status.column or not status.is_stated]
        return replace(fleet, by_column=break_down(self.table, self.options, spare, found))

    def _readings(self, clock: Clock, column: str) -> Array:
        readings = clock.readings(column)
        needs_hours = self.table.purpose.infers or self.options.merge is not None or self.options.restored
        if isinstance(clock, DateClock) and needs_hours:
            return readings + history.hours_beside(self.table, column)
        return readings

    def _check_rising(self, times: Array, rows: Array, status: Status) -> None:
        if not (self.units.steps(times, rows) < 0).any():
            return
        if self.roles.likely_units:
            repair = Message(self.roles.if_several_units, "If not, correct the order.")
        elif status.survived.sum() > len(self.units):  # as gaps, the lives of many parts would be added up
            repair = Message("If each row is the life of one part, set ", Option("kind"), " to lives.")
        else:
            repair = Message(
                "Are these gaps between failures? Then set ", Advice(kind="gaps"), "; if not, correct the order."
            )
        for own in self.units.split(rows):
            falls = np.diff(times[own], prepend=0) < 0
            history.refuse_first(self.table, self.roles.value, own, falls, "cumulative times never fall", repair)

    def _warn_of_early_survivors(self, times: Array, present: Array, status: Status) -> None:
        """Warns of a censored row that its unit's failures follow. It suggests several units, or life data."""
        last = self.units.greatest(times, np.flatnonzero(present & status.failed))
        early = present & status.survived & (times < last[self.units.codes])
        if early.any() and not status.is_stated:
            self.table.findings.warn(
                f"{self.table.where(early.argmax())}: by '{status.column}' observation ends here, but failures follow, "
                "so the row was not used. If the rows are different units, set ",
                Option("unit"),
                "; if each is the life of one part, set ",
                Option("kind"),
                " to lives.",
            )

    def _observe(
        self, clock: Clock, times: Array, present: Array, status: Status, order: Array
    ) -> tuple[History, Observation]:
        """The failures that count, and when each unit was observed."""
        table = self.table
        options = self.options
        units = self.units
        quantities = history.read_quantities(table, options, status.failed & present)
        failed = present & status.failed & (quantities > 0)
        restored = np.full(len(table), np.nan)
        if options.restored:
            restored = self._readings(clock, table.find(options.restored))
        found = history.history_of(order[failed[order]], units, times, quantities, restored)
        marked_starts = units.least(times, np.flatnonzero(present & status.opens))
        starts = np.fmax(marked_starts, observation.stated(clock, units, options.start, "start"))
        given_ends = observation.stated(clock, units, options.end, "end")
        found = observation.from_the_start(found, clock, starts)
        if options.merge is not None:
            found = history.merged(found, clock, options.merge)
        found = observation.until_the_end(found, clock, starts, given_ends)
        if options.restored:
            found = history.check_restored(found, clock, table.find(options.restored))
        fleets.tell_undeclared_units(table, options, self.roles.likely_units)
        RowChecks(table, options, self.roles, found).run()
        ends = self._ends(clock, np.where(present, times, np.nan), status, failed, found, given_ends)
        return found, Observation(starts, ends)

    def _ends(self, clock: Clock, times: Array, status: Status, failed: Array, found: History, given: Array) -> Array:
        """When each unit's observation ends; NaN if nothing tells.

        The end comes from a row that marks it, the user's `end`, a dated fleet's last date, or the last time survived.
        """
        units = self.units
        is_dated = isinstance(clock, DateClock)
        slack = clock.tick if is_dated else 0.0  # an end may lack the hour that the last failure has
        last_in_file = units.greatest(times, np.flatnonzero(failed))
        is_late = ~(times < last_in_file[units.codes] - slack)
        closing = closing_rows(self.table, status, units, is_late)
        tell_status(self.table, status, unused=status.survived & ~closing if is_dated else np.zeros_like(closing))
        last = found.first_and_last(len(units))[1]
        ends = observation.find_ends(clock, given, units.greatest(times, np.flatnonzero(closing)), last)
        survived = units.greatest(times, np.flatnonzero(~failed & ~status.opens & is_late))
        # Counted on a shared calendar, the last period is judged as for a single log.
        is_judged = self.options.per and self.table.purpose.shares_clock and np.isnan(survived).all()
        if is_dated and units.column and np.isnan(ends).any() and not is_judged:
            latest = np.nanmax(times)
            fact = f"Units with no end were taken as observed until the log's last date, {clock.text(latest)}."
            self.table.findings.note(f"{fact} If not, set ", Option("end"), ".")
            return np.where(np.isnan(ends), latest, ends)
        return np.where(np.isnan(ends) & ~np.isnan(survived), np.fmax(survived, last), ends)

    def _with_dated_starts(self, clock: DateClock, found: History, observed: Observation) -> Observation:
        """Fills in a fleet's unknown starts with the log's first date, if its units share a clock.

        A start that stays NaN means that the unit's record opens with its first failure.
        """
        findings = self.table.findings
        unknown = np.isnan(observed.starts)
        if self.units.column is None or not unknown.any():
            return observed
        if not self.table.purpose.shares_clock:
            findings.note("A unit with no start begins at its first failure. ", Option("start"), " sets one.")
            return observed
        first = found.first_and_last(len(self.units))[0]
        opening = np.nanmin([first, observed.starts, observed.ends])
        fact = f"Units with no start were taken as observed from the log's first date, {clock.text(opening)}."
        findings.note(f"{fact} If not, set ", Option("start"), ".")
        shape.check_entries(clock, self.roles.spare, opening)
        return replace(observed, starts=np.where(unknown & (first != opening), opening, observed.starts))

    def _with_numbered_starts(
        self, clock: NumberClock, found: History, observed: Observation, kind: str
    ) -> Observation:
        """Times count from 0, unless they are plainly calendar years or an odometer's readings."""
        findings = self.table.findings
        unknown = np.isnan(observed.starts)
        if kind == "times" and unknown.all() and len(found):
            opening = found.times.min()
            is_late = Times(np.sort(found.times)).starts_late
            if is_late and self.table.purpose.infers:
                findings.note(
                    "The clock does not seem to start with the record, so time is counted from the first failure, "
                    f"at {clock.text(opening)}. ",
                    Option("start"),
                    " sets another start.",
                )
                first = found.first_and_last(len(self.units))[0]
                return replace(observed, starts=np.where(first == opening, np.nan, opening))
            if is_late and YEARS[0] <= opening <= found.times.max() <= YEARS[1]:
                findings.note("The times seem to be calendar years; ", Option("start"), " sets their zero.")
            else:
                shape.check_first_time(clock, found, len(self.units))
        return replace(observed, starts=np.where(unknown, 0.0, observed.starts))

    def _records(
        self, clock: Clock, found: History, observed: Observation, spelled: type[Failures], written: Array | None = None
    ) -> Fleet:
        """Builds a record of the type `spelled` for each observed unit. For gaps, `written` has each row's value."""
        self._check_size(found)
        found = found.take(np.repeat(np.arange(len(found)), found.quantities.astype(int)))
        first, last = found.first_and_last(len(self.units))
        zeros = np.where(np.isnan(observed.starts), np.fmin(first, observed.ends), observed.starts)
        is_observed = ~np.isnan(first) | (observed.ends >= zeros)
        bounds = found.bounds(len(self.units))
        downtime = 0.0
        records: dict[str, Record] = {}
        for unit in np.flatnonzero(is_observed).tolist():
            own = slice(bounds[unit], bounds[unit + 1])
            times = found.times[own]
            zero = float(zeros[unit])
            end = float(observed.ends[unit])
            stopped = 0.0
            if self.options.restored and len(times):
                times, end, stopped = history.without_downtime(times, found.restored[own], end)
                downtime += stopped
            opens = math.isnan(observed.starts[unit]) and len(times) > 0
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
        self._tell_left_out(clock, records, downtime)
        earliest = float(zeros[is_observed].min())
        latest = float(np.nanmax(np.array([last, observed.ends, zeros])[:, is_observed]))
        count_over_time = over_time.by_date if isinstance(clock, DateClock) else over_time.by_number
        chart = count_over_time(found.times, np.ones(len(found)), earliest, latest)
        return Fleet(records, start=clock.spelled(earliest), end=clock.spelled(latest), over_time=chart)

    def _check_size(self, found: History) -> None:
        total = found.quantities.sum()
        if total > limits.ROWS:
            raise InputError(
                f"{self.table.where(found.rows[found.quantities.argmax()])}: a record may have {limits.ROWS:,} "
                f"failures, but this row has {found.quantities.max():,.0f}, and all have {total:,.0f}. "
                "Correct it or, for dates, set ",
                Option("per"),
                " to count them by period.",
            )

    def _tell_left_out(self, clock: Clock, records: dict[str, Record], downtime: float) -> None:
        if not records:
            problem = f"{self.table.name}: has no failure, and no time observed."
            raise InputError(f"{problem} Give ", Option("start"), " and ", Option("end"), ".")
        if len(records) < len(self.units):
            self.table.findings.left_out.append(f"{counted(len(self.units) - len(records), 'unit')} never observed")
        if self.options.restored:
            unit = " days" if isinstance(clock, DateClock) else ""
            self.table.findings.left_out.append(f"{number(downtime / clock.tick)}{unit} of downtime")


def _gaps_of(times: Array, written: Array) -> Array:
    """The differences of the times. Where one equals the file's gap but for rounding, the file's value is kept."""
    gaps = np.diff(times, prepend=0.0)
    return np.where(np.abs(gaps - written) <= 1e-12 * times, written, gaps)
