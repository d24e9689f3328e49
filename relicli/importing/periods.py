"""From rows that each stand for a period (counts, running totals or any other series) to each unit's record."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from relicli.importing import doubts, history, increments, observation
from relicli.importing.axis import Axis, axis_dates, find_axis, in_order, unit_advice
from relicli.importing.clock import DateClock
from relicli.importing.counting import count_by_period
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.records.calendar import Calendar, as_moment
from relicli.records.fleet import Fleet
from relicli.records.record import Counts, Record, Series
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing
from relicli.support.wording import counted


@dataclass
class Periods:
    table: Columns
    options: RecordOptions
    roles: Roles
    units: Units
    kind: str

    def read(self, values: Array) -> Fleet:
        table, options = self.table, self.options
        moments = axis_dates(table, self.roles.date)
        dated = np.ones(len(table), dtype=bool)
        if moments is not None:
            dated = history.present_rows(table, str(self.roles.date), np.isnan(moments), options, may_be_zero=False)
        used = dated & history.present_rows(table, self.roles.value, np.isnan(values) & dated, options, True)
        if not used.any():
            raise InputError(f"{table.name}: every value is missing. Check dataset.column.")
        if options.per:
            if moments is None:
                raise InputError(f"{table.name}: dataset.per needs dates beside '{self.roles.value}'. Leave it out.")
            return self._added_up(values, moments, used)
        axis = self._each_once(find_axis(table, options, self.roles, self.units, moments, used, self.kind), used)
        doubts.mixed_units(table, self.roles, is_doubt=True)
        rows = np.flatnonzero(dated)
        if (self.units.steps(axis.numbers, rows) < 0).any():
            table.findings.notes.append("The rows were put in order of time.")
        rows = rows[np.argsort(axis.numbers[rows], kind="stable")]
        values, is_balance = self._per_period(values, rows[used[rows]])
        rows = self._inside(axis, self._inside(axis, rows[~is_balance[rows]], "start"), "end")
        return self._records(axis, values, used, rows)

    def _per_period(self, values: Array, rows: Array) -> increments.Increments:
        """`rows` are in order of time."""
        if self.kind == "series":
            return increments.Increments(np.nan_to_num(values), np.zeros(len(values), dtype=bool))
        by_unit = [own for own in self.units.split(rows) if len(own)]
        if self.kind == "counts":
            return increments.from_counts(self.table, self.roles, values, by_unit)
        return increments.from_totals(self.table, self.roles, values, by_unit, self.options.start is not None)

    def _added_up(self, values: Array, moments: Array, used: Array) -> Fleet:
        clock, options, units = DateClock(self.table, str(self.roles.date)), self.options, self.units
        doubts.mixed_units(self.table, self.roles, is_doubt=False)
        rows = np.flatnonzero(observation.without_placeholders(clock, moments, used, options))
        rows = rows[np.argsort(moments[rows], kind="stable")]
        values, is_balance = self._per_period(values, rows)
        found = history.history_of(rows[~is_balance[rows]], units, moments, values, np.full(len(values), np.nan))
        starts = observation.stated(clock, units, options.start, "start")
        found = observation.from_the_start(found, clock, starts)
        last = found.first_and_last(len(units))[1]
        ends = observation.find_ends(clock, units, options, last, np.full(len(units), np.nan))
        fleet = count_by_period(clock, options, units, found, observation.Window(starts, ends))
        return fleet.with_each(column=self.roles.value)

    def _each_once(self, axis: Axis, used: Array) -> Axis:
        rows = np.flatnonzero(used)
        rows = rows[np.lexsort((axis.numbers[rows], self.units.codes[rows]))]
        repeats = (np.diff(axis.numbers[rows]) == 0) & (np.diff(self.units.codes[rows]) == 0)
        if not repeats.any():
            return axis
        per = axis.per.split()[-1]
        repairs = {
            "series": "Or set dataset.where to keep one of them.",
            "counts": f"To add them up, set dataset.per to {per} or a longer period.",
            "totals": f"To count by period from this running total, set dataset.per to {per} or a longer one.",
        }
        several = unit_advice(self.roles) or "If these are several units, set dataset.unit. "
        earlier, later = rows[repeats.argmax()], rows[repeats.argmax() + 1]
        doubt = (
            f"{self.table.where(later)}: each {axis.per} must stand once, but this one is also on line "
            f"{self.table.lines[earlier]}. {several}{repairs[self.kind]}"
        )
        if axis.is_plain:
            raise InputError(doubt)
        self.table.findings.stop_or_warn(doubt, "The rows were taken as equal steps.")
        return Axis(in_order(np.arange(len(used)), self.units))

    def _inside(self, axis: Axis, rows: Array, key: str) -> Array:
        """The rows from `start` on, or up to `end`."""
        if (given := getattr(self.options, key)) is None:
            return rows
        edge = axis.number_of(self.table, given, key)
        outside = axis.numbers[rows] < edge if key == "start" else axis.numbers[rows] > edge
        side = f"{'before' if key == 'start' else 'after'} {axis.label(edge)}"
        if outside.all():
            raise InputError(f"{self.table.name}: every row lies {side}. Correct dataset.{key}.")
        if outside.any():
            self.table.findings.left_out.append(f"{counted(outside.sum(), 'row')} {side}")
        return rows[~outside]

    def _edges(self, axis: Axis, own: Array, key: str) -> Array:
        """Each unit's first or last period, given those of its own rows. With `missing: zero`, all have the same."""
        given = getattr(self.options, key)
        outermost = int(np.nanmin(own) if key == "start" else np.nanmax(own))
        edge = outermost if given is None else axis.number_of(self.table, given, key)
        is_panel = self.table.purpose.shares_clock and axis.column is not None and self.kind != "series"
        if self.options.missing == "zero" and (given is not None or is_panel):
            return np.full(len(own), float(edge))
        if edge != outermost:
            self.table.findings.warnings.append(
                f"dataset.{key} is {axis.label(edge)}, but the rows {key} at {axis.label(outermost)}. "
                "If the periods between had no failure, set dataset.missing to zero."
            )
        return own

    def _tell_early_ends(self, axis: Axis, lasts: Array) -> None:
        latest = int(np.nanmax(lasts))
        early = np.flatnonzero(lasts < latest)
        if len(early) and axis.column and self.options.missing == "refuse" and self.kind != "series":
            ends = listing((f"{self.units.names[unit]} at {axis.label(int(lasts[unit]))}" for unit in early), 3)
            self.table.findings.warnings.append(
                f"The record runs to {axis.label(latest)}, but some units end earlier: {ends}. Set "
                "dataset.missing to zero if they had no failure since, or to skip if they were not observed."
            )
        elif len(early) and axis.column:
            self.table.findings.notes.append(f"{counted(len(early), 'unit')} ended before {axis.label(latest)}.")

    def _records(self, axis: Axis, values: Array, used: Array, rows: Array) -> Fleet:
        firsts = self._edges(axis, self.units.least(axis.numbers, rows), "start")
        lasts = self._edges(axis, self.units.greatest(axis.numbers, rows), "end")
        self._tell_early_ends(axis, lasts)
        if axis.calendar and self.kind != "series" and self.options.end is None:
            _tell_running_period(self.table, axis.calendar, int(np.nanmin(firsts)), int(np.nanmax(lasts)))
        lengths, earliest = np.nan_to_num(lasts - firsts + 1).astype(int), int(np.nanmin(firsts))
        repeats = int((self.units.steps(axis.numbers, rows) == 0).sum())  # a row without a value, beside one with
        if absent := int(lengths.sum()) - len(rows) + repeats:
            self._tell_holes(axis, self.units.split(rows), firsts, lengths, absent)
        records: dict[str, Record] = {}
        for name, own, first, length in zip(self.units.names, self.units.split(rows[used[rows]]), firsts, lengths):
            if len(own) or (length and self.options.missing == "zero"):
                places = axis.numbers[own] - int(first)
                records[name] = self._record(axis, int(first), earliest, int(length), places, values[own])
        if not records:
            raise InputError(f"{self.table.name}: every value is missing. Check dataset.column.")
        if self.kind == "totals" and any(record.skipped for record in records.values()):
            self.table.findings.warnings.append(
                "The period after a missing total holds the failures of both. Fill the total in, if you can."
            )
        return Fleet(records, start=axis.spelled(earliest), end=axis.spelled(int(np.nanmax(lasts))))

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

    def _tell_holes(self, axis: Axis, by_unit: list[Array], firsts: Array, lengths: Array, absent: int) -> None:
        table, policy = self.table, self.options.missing
        unit = next(unit for unit, own in enumerate(by_unit) if len(set(axis.numbers[own])) < lengths[unit])
        own, first = by_unit[unit], int(firsts[unit])
        hole = int(np.setdiff1d(np.arange(first, first + len(own) + 1), axis.numbers[own])[0])
        if policy == "refuse" or absent > limits.ROWS:
            row = own[min(int(np.searchsorted(axis.numbers[own], hole)), len(own) - 1)] if len(own) else 0
            repair = "Add it, or set dataset.missing to zero (no failures then) or skip (not observed)."
            doubt = f"{table.where(row)}: the period {axis.label(hole)} is missing ({absent:,} in all). "
            if absent > limits.ROWS:
                raise InputError(f"{doubt}Check '{axis.column}' there.")
            if axis.is_plain:
                raise InputError(doubt + repair)
            table.findings.stop_or_warn(doubt + repair, "It was skipped.")
        else:
            action = "skipped" if policy == "skip" else "read as zero"
            table.findings.notes.append(f"{absent} missing periods were {action}, from {axis.label(hole)}.")


def _tell_running_period(table: Columns, calendar: Calendar, first: int, last: int) -> None:
    """A forecast's record may run into the present period, which is not over. A spec does not depend on the day."""
    present = int(calendar.numbers(as_moment(date.today())))
    if table.purpose.knows_today and first < present <= last:
        table.findings.warnings.append(
            f"The {calendar.per} {calendar.label(present)} is not over yet, but was taken as whole. "
            f"To leave it out, set dataset.end to {calendar.label(present - 1)}."
        )
