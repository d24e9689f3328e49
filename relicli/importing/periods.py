"""From rows that each stand for a period (counts, running totals or any other series) to each unit's record."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from relicli.importing import exposure, fleets, history, increments, observation, over_time, shape
from relicli.importing.axis import Axis, axis_dates, find_axis, in_order
from relicli.importing.breakdown import break_down
from relicli.importing.clock import DateClock
from relicli.importing.counting import count_by_period
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.records.calendar import DAY, Calendar, as_moment
from relicli.records.fleet import Fleet
from relicli.records.record import Counts, Record, Series
from relicli.support import limits
from relicli.support.advice import Advice, Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import comma_list, counted

STRAY_PERIODS = 6  # the fewest distinct periods among which an outlying one can be recognised


@dataclass
class Periods:
    table: Columns
    options: RecordOptions
    roles: Roles
    units: Units
    kind: str

    def read(self, values: Array) -> Fleet:
        table = self.table
        options = self.options
        moments = axis_dates(table, self.roles.date)
        dated = np.ones(len(table), dtype=bool)
        if moments is not None:
            dated = history.present_rows(table, str(self.roles.date), np.isnan(moments), options, may_be_zero=False)
        absent = np.isnan(values) & dated
        ahead = self._blank_rows_ahead(absent, moments)
        dated &= ~ahead
        used = dated & history.present_rows(table, self.roles.value, absent & ~ahead, options, may_be_zero=True)
        if not used.any():
            raise InputError(f"{table.name}: every value is missing. Check ", Option("column"), ".")
        if options.per:
            if moments is None:
                raise InputError(
                    f"{table.name}: ", Option("per"), f" needs dates beside '{self.roles.value}'. Leave it out."
                )
            return self._added_up(values, moments, used)
        axis = self._each_once(find_axis(table, options, self.roles, self.units, moments, used, self.kind), used)
        fleets.tell_undeclared_units(table, options, self.roles.likely_units)
        rows = np.flatnonzero(dated)
        if (self.units.steps(axis.numbers, rows) < 0).any():
            table.findings.note("The rows were put in order of time.")
        rows = rows[np.argsort(axis.numbers[rows], kind="stable")]
        values, is_balance = self._per_period(values, rows[used[rows]])
        rows = self._inside(axis, self._inside(axis, rows[~is_balance[rows]], "start"), "end")
        fleet = self._records(axis, values, used, rows)
        return replace(fleet, over_time=over_time.of_counts(fleet))

    def _blank_rows_ahead(self, absent: Array, moments: Array | None) -> Array:
        """Rows after `end` need no value, as in a table that is laid out to the end of the year."""
        end = self.options.end
        if end is not None and moments is not None:
            with suppress(InputError):  # beside uneven dates, `end` may be a row's number
                return absent & (moments >= DateClock(self.table, str(self.roles.date)).instant(end, "end") + DAY)
        return np.zeros_like(absent)

    def _per_period(self, values: Array, rows: Array) -> increments.Increments:
        """Each period's own value: running totals are differenced. `rows` are in order of time."""
        if self.kind == "series":
            return increments.Increments(np.nan_to_num(values), np.zeros(len(values), dtype=bool))
        by_unit = [own for own in self.units.split(rows) if len(own)]
        if self.kind == "counts":
            return increments.from_counts(self.table, self.roles, values, by_unit)
        return increments.from_totals(self.table, self.roles, values, by_unit, self.options.start is not None)

    def _added_up(self, values: Array, moments: Array, used: Array) -> Fleet:
        clock = DateClock(self.table, str(self.roles.date))
        options = self.options
        units = self.units
        fleets.tell_undeclared_units(self.table, options, self.roles.likely_units)
        rows = np.flatnonzero(observation.without_placeholders(clock, moments, used, options))
        rows = rows[np.argsort(moments[rows], kind="stable")]
        values, is_balance = self._per_period(values, rows)
        found = history.history_of(rows[~is_balance[rows]], units, moments, values, np.full(len(values), np.nan))
        starts = observation.stated(clock, units, options.start, "start")
        ends = observation.stated(clock, units, options.end, "end")
        found = observation.from_the_start(found, clock, starts)
        found = observation.until_the_end(found, clock, starts, ends)
        if options.start is None:
            shape.check_start(clock, found, are_counted=True)
        if options.end is None:
            shape.check_end(clock, found, are_counted=True)
        fleet, found = count_by_period(clock, options, units, found, observation.Observation(starts, ends))
        if self.kind == "counts":
            fleet = replace(fleet, by_column=break_down(self.table, options, self.roles.spare, found))
        return fleet.with_each(column=self.roles.value)

    def _each_once(self, axis: Axis, used: Array) -> Axis:
        rows = np.flatnonzero(used)
        rows = rows[np.lexsort((axis.numbers[rows], self.units.codes[rows]))]
        repeats = (np.diff(axis.numbers[rows]) == 0) & (np.diff(self.units.codes[rows]) == 0)
        if not repeats.any():
            return axis
        per = axis.per.split()[-1]
        if self.kind == "series" or axis.calendar is None:
            repair = Message("Or set ", Option("where"), " to keep one of them.")
        elif self.kind == "counts":
            repair = Message("To add them up, set ", Advice(per=per), " or a longer period.")
        else:
            repair = Message("To count by period from this running total, set ", Option("per"), f" to {per} or longer.")
        several = self.roles.if_several_units or Message("If these are several units, set ", Option("unit"), ". ")
        earlier, later = rows[repeats.argmax() :][:2]
        problem = Message(
            f"{self.table.where(later)}: each {axis.per} must stand once, but this one is also on line "
            f"{self.table.lines[earlier]}. ",
            several,
            repair,
        )
        if axis.is_plain:
            raise InputError(problem)
        self.table.findings.stop_or_warn(problem, instead="The rows were taken as equal steps.")
        return Axis(in_order(np.arange(len(used)), self.units))

    def _inside(self, axis: Axis, rows: Array, key: str) -> Array:
        """The rows from `start` on, or up to `end`."""
        if (given := getattr(self.options, key)) is None:
            return rows
        edge = axis.number_of(self.table, given, key)
        outside = axis.numbers[rows] < edge if key == "start" else axis.numbers[rows] > edge
        side = f"{'before' if key == 'start' else 'after'} {axis.label(edge)}"
        if outside.all():
            raise InputError(f"{self.table.name}: every row lies {side}. Correct ", Option(key), ".")
        if outside.any():
            self.table.findings.left_out.append(f"{counted(outside.sum(), 'row')} {side}")
        return rows[~outside]

    def _edges(self, axis: Axis, own: Array, key: str) -> Array:
        """Each unit's first or last period. `own` has those of its rows, which `missing: zero` may extend."""
        given = getattr(self.options, key)
        outermost = int(np.nanmin(own) if key == "start" else np.nanmax(own))
        edge = outermost if given is None else axis.number_of(self.table, given, key)
        is_panel = self.table.purpose.shares_clock and axis.column is not None and self.kind != "series"
        if self.options.missing == "zero" and (given is not None or is_panel):
            return np.full(len(own), float(edge))
        if edge != outermost:
            self.table.findings.warn(
                Option(key),
                f" is {axis.label(edge)}, but the rows {key} at {axis.label(outermost)}. "
                "If the periods between had no failure, set ",
                Advice(missing="zero", removes=0),
                ".",
            )
        return own

    def _tell_early_ends(self, axis: Axis, lasts: Array) -> None:
        latest = int(np.nanmax(lasts))
        early = np.flatnonzero(lasts < latest)
        if len(early) and axis.column and self.options.missing == "refuse" and self.kind != "series":
            ends = comma_list((f"{self.units.names[unit]} at {axis.label(int(lasts[unit]))}" for unit in early), 3)
            self.table.findings.warn(
                f"The record runs to {axis.label(latest)}, but some units end earlier: {ends}. Set ",
                Advice(missing="zero", removes=0),
                " if they had no failure since, or ",
                Advice(missing="skip", removes=0),
                " if they were not observed.",
            )
        elif len(early) and axis.column:
            self.table.findings.note(f"{counted(len(early), 'unit')} ended before {axis.label(latest)}.")

    def _records(self, axis: Axis, values: Array, used: Array, rows: Array) -> Fleet:
        firsts = self._edges(axis, self.units.least(axis.numbers, rows), "start")
        lasts = self._edges(axis, self.units.greatest(axis.numbers, rows), "end")
        self._tell_early_ends(axis, lasts)
        if axis.calendar and self.kind != "series" and self.options.end is None:
            _tell_running_period(self.table, axis.calendar, int(np.nanmin(firsts)), int(np.nanmax(lasts)))
        lengths = np.nan_to_num(lasts - firsts + 1).astype(int)
        earliest = int(np.nanmin(firsts))
        repeats = int((self.units.steps(axis.numbers, rows) == 0).sum())  # a row without a value, beside one with
        if absent := int(lengths.sum()) - len(rows) + repeats:
            self._tell_missing_periods(axis, self.units.split(rows), firsts, lengths, absent)
        used_exposure = self._exposure(values, rows[used[rows]])
        records: dict[str, Record] = {}
        for name, own, first, length in zip(self.units.names, self.units.split(rows[used[rows]]), firsts, lengths):
            if len(own) or (length and self.options.missing == "zero"):
                places = axis.numbers[own] - int(first)
                record = self._record(axis, int(first), earliest, int(length), places, values[own])
                if used_exposure and isinstance(record, Counts):
                    amounts = np.zeros(int(length))  # a period without a row had no exposure
                    amounts[places] = used_exposure.amounts[own]
                    record = replace(
                        record, period_exposure=used_exposure.of_periods(np.delete(amounts, record.skipped))
                    )
                records[name] = record
        if not records:
            raise InputError(f"{self.table.name}: every value is missing. Check ", Option("column"), ".")
        if self.kind == "totals" and any(record.skipped for record in records.values()):
            self.table.findings.warn(
                "The period after a missing total holds the failures of both. Fill the total in, if you can."
            )
        return Fleet(records, start=axis.spelled(earliest), end=axis.spelled(int(np.nanmax(lasts))))

    def _exposure(self, counts: Array, rows: Array) -> exposure.RowExposure | None:
        if self.kind == "series" or not self.table.purpose.infers:
            return None
        found = exposure.read_exposure(self.table, self.options, counts, rows, self.units.codes)
        if found is None:
            exposure.warn_of_unused_exposure(self.table, self.roles.spare, counts, rows)
        return found

    def _record(self, axis: Axis, first: int, earliest: int, length: int, places: Array, values: Array) -> Series:
        filled = np.full(length, 0.0 if self.options.missing == "zero" else np.nan)
        filled[places] = values
        series = Series(
            filled[~np.isnan(filled)],
            column=self.roles.value,
            period=self.options.period or (axis.calendar.season if axis.calendar else 1),
            skipped=tuple(np.flatnonzero(np.isnan(filled)).tolist()),
            calendar=axis.calendar.from_number(first) if axis.calendar else None,
        )
        return series if self.kind == "series" else Counts(**vars(series), start=first - earliest)

    def _refuse_stray_period(self, axis: Axis, rows: Array) -> None:
        """A mistyped year leaves many periods missing. Filling those would be the wrong repair."""
        periods = np.unique(axis.numbers[rows])
        if len(periods) < STRAY_PERIODS:
            return
        for key, stray, rest in (("start", periods[0], periods[1:]), ("end", periods[-1], periods[:-1])):
            nearest = int(rest[np.abs(rest - stray).argmin()])
            if abs(stray - nearest) > np.ptp(rest):
                row = rows[axis.numbers[rows] == stray][0]
                raise InputError(
                    f"{self.table.where(row)}: {axis.label(stray)} is far from the other periods, and those between "
                    "are missing. Correct it, or set ",
                    Advice(removes=None, **{key: axis.spelled(nearest)}),
                    " to leave it out. If it is right, give ",
                    Option("missing"),
                    ".",
                )

    def _tell_missing_periods(
        self, axis: Axis, by_unit: list[Array], firsts: Array, lengths: Array, absent: int
    ) -> None:
        table = self.table
        policy = self.options.missing
        unit = next(unit for unit, own in enumerate(by_unit) if len(set(axis.numbers[own])) < lengths[unit])
        own = by_unit[unit]
        first = int(firsts[unit])
        missing = int(np.setdiff1d(np.arange(first, first + len(own) + 1), axis.numbers[own])[0])
        if policy == "refuse" and (axis.is_plain or table.purpose.stops_if_ambiguous):
            self._refuse_stray_period(axis, np.concatenate(by_unit))
        if policy == "refuse" or absent > limits.ROWS:
            row = own[min(int(np.searchsorted(axis.numbers[own], missing)), len(own) - 1)] if len(own) else 0
            repair = Message(
                "Add it, or set ",
                Advice(missing="zero"),
                " (no failures then) or ",
                Advice(missing="skip"),
                " (not observed).",
            )
            problem = f"{table.where(row)}: the period {axis.label(missing)} is missing ({absent:,} in all). "
            if absent > limits.ROWS:
                raise InputError(f"{problem}Check '{axis.column}' there.")
            if axis.is_plain:
                raise InputError(problem, repair)
            table.findings.stop_or_warn(problem, repair, instead="It was skipped.")
        else:
            action = "skipped" if policy == "skip" else "read as zero"
            table.findings.note(f"{absent} missing periods were {action}, from {axis.label(missing)}.")


def _tell_running_period(table: Columns, calendar: Calendar, first: int, last: int) -> None:
    """A forecast's record may run into the present period, which is not over. A spec does not depend on the day."""
    present = int(calendar.numbers(as_moment(date.today())))
    if table.purpose.is_one_off and first < present <= last:
        table.findings.warn(
            f"The {calendar.per} {calendar.label(present)} is not over yet, but was taken as whole. "
            "To leave it out, set ",
            Advice(end=calendar.label(present - 1)),
            ".",
        )
