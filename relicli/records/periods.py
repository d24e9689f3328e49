"""From rows that each stand for a period (counts, running totals or any other series) to each unit's record."""

from dataclasses import dataclass

import numpy as np

from relicli.reading.columns import Columns
from relicli.records import doubts, history, observation
from relicli.records.axis import Axis, axis_dates, find_axis, in_order, unit_advice
from relicli.records.clock import DateClock
from relicli.records.counting import count_by_period
from relicli.records.fleet import Fleet
from relicli.records.options import RecordOptions
from relicli.records.record import Counts, Record, Series
from relicli.records.roles import Roles
from relicli.records.selection import Units
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError, listing
from relicli.support.wording import counted

BALANCE_RATIO, BALANCE_PERIODS = 5, 4  # a first total this many times any later rise holds earlier failures
RISING_PERIODS, RISING_LEVELS = 8, 5  # counts that never fall for so long are hardly counts


@dataclass
class Periods:
    table: Columns
    options: RecordOptions
    roles: Roles
    units: Units
    kind: str
    shares_clock: bool  # the units of a fleet are set on the same periods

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
        order = rows[np.argsort(axis.numbers[rows], kind="stable")]
        if (order[np.argsort(self.units.codes[order], kind="stable")] != np.concatenate(self.units.split(rows))).any():
            table.findings.notes.append(f"The rows were put in order of '{axis.column or self.roles.date}'.")
        values, balances = self._per_period(values, order[used[order]], has_start=options.start is not None)
        return self._records(axis, values, used, self._within(axis, order[~balances[order]]))

    def _per_period(self, values: Array, rows: Array, has_start: bool) -> tuple[Array, Array]:
        """The failures in each row's period, and which rows hold only an opening balance. `rows` are in order."""
        table, column, balances = self.table, self.roles.value, np.zeros(len(values), dtype=bool)
        absent, values = np.isnan(values), np.nan_to_num(values)
        if self.kind == "series":
            return values, balances
        broken = (values[rows] < 0) | (values[rows] % 1 > 0)
        repair = "Correct it, or set dataset.kind to series."
        history.refuse_first(table, column, rows, broken, "counts are whole and not negative", repair)
        by_unit = [own for own in self.units.split(rows) if len(own)]
        if self.kind == "counts":
            if all(_only_rises(values[own]) for own in by_unit):
                table.findings.warnings.append(
                    f"'{column}' never falls. If it is a running total, set dataset.kind to totals."
                )
            return values, balances
        for own in by_unit:
            filled = own[~absent[own]]  # a missing total that is read as zero is a period without failures
            values[filled] = np.diff(values[filled], prepend=0.0)
            repair = f"{unit_advice(self.roles)}Correct it, or set dataset.kind to counts."
            history.refuse_first(table, column, own, values[own] < 0, "running totals never fall", repair)
            if not has_start and len(own) >= BALANCE_PERIODS:
                balances[own[0]] = values[own[0]] > BALANCE_RATIO * max(values[own[1:]].max(), 1)
        if balances.any():
            taken = "the failures before the record" if table.findings.may_stop else "one period's failures"
            table.findings.warnings.append(
                f"{table.where(balances.argmax())}: the first total, {values[balances.argmax()]:.10g}, dwarfs every "
                f"later rise, and was taken as {taken}. Set dataset.start to the second period if it is an opening "
                "balance, or to the first if it is not."
            )
            if table.findings.may_stop:
                table.findings.left_out.append(f"an opening balance of {values[balances].sum():,.0f}")
        return values, balances & table.findings.may_stop

    def _added_up(self, values: Array, moments: Array, used: Array) -> Fleet:
        clock, options, units = DateClock(self.table, str(self.roles.date)), self.options, self.units
        doubts.mixed_units(self.table, self.roles, is_doubt=False)
        rows = np.flatnonzero(observation.without_placeholders(clock, moments, used, options))
        rows = rows[np.argsort(moments[rows], kind="stable")]
        values, balances = self._per_period(values, rows, has_start=options.start is not None)
        found = history.history_of(rows[~balances[rows]], units, moments, values, np.full(len(values), np.nan))
        starts = observation.stated(clock, units, options.start, "start")
        found = observation.from_the_start(found, clock, starts)
        last = found.first_and_last(len(units))[1]
        ends = observation.find_ends(clock, units, options, last, np.full(len(units), np.nan))
        fleet = count_by_period(clock, options, units, found, observation.Window(starts, ends), self.shares_clock)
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

    def _within(self, axis: Axis, rows: Array) -> Array:
        """The rows from `start` to `end`."""
        for key, given, sign, side in (
            ("start", self.options.start, 1, "before"),
            ("end", self.options.end, -1, "after"),
        ):
            if given is not None:
                edge = axis.number_of(self.table, given, key)
                outside = sign * axis.numbers[rows] < sign * edge
                if outside.all():
                    raise InputError(
                        f"{self.table.name}: every row lies {side} {axis.label(edge)}. Correct dataset.{key}."
                    )
                if outside.any():
                    self.table.findings.left_out.append(f"{counted(outside.sum(), 'row')} {side} {axis.label(edge)}")
                rows = rows[~outside]
        return rows

    def _spans(self, axis: Axis, rows: Array) -> tuple[Array, Array]:
        """Each unit's first and last period. With `missing: zero`, a period without a row had no failure."""
        options, numbers = self.options, axis.numbers.astype(float)
        firsts, lasts = self.units.least(numbers, rows), self.units.greatest(numbers, rows)
        fills = options.missing == "zero" and self.kind != "series"
        for key, given, edges, outermost in (
            ("start", options.start, firsts, np.nanmin),
            ("end", options.end, lasts, np.nanmax),
        ):
            edge = outermost(edges) if given is None else axis.number_of(self.table, given, key)
            if fills and (given is not None or (self.shares_clock and axis.column and self.kind == "counts")):
                edges[:] = edge
            elif edge != outermost(edges):
                self.table.findings.warnings.append(
                    f"dataset.{key} is {axis.label(int(edge))}, but the rows {key} at "
                    f"{axis.label(int(outermost(edges)))}. If the periods between had no failure, "
                    "set dataset.missing to zero."
                )
        early = np.flatnonzero(lasts < np.nanmax(lasts))
        if len(early) and axis.column and options.missing != "skip":
            ends = listing((f"{self.units.names[unit]} at {axis.label(int(lasts[unit]))}" for unit in early), 3)
            self.table.findings.warnings.append(
                f"The record runs to {axis.label(int(np.nanmax(lasts)))}, but some units end earlier: {ends}. Set "
                "dataset.missing to zero if they had no failure since, or to skip if they were not observed."
            )
        return firsts, lasts

    def _records(self, axis: Axis, values: Array, used: Array, rows: Array) -> Fleet:
        table, options = self.table, self.options
        firsts, lasts = self._spans(axis, rows)
        lengths = np.nan_to_num(lasts - firsts + 1).astype(int)
        earliest = int(np.nanmin(firsts))
        absent = int(lengths.sum()) - len(
            np.unique(np.column_stack([self.units.codes[rows], axis.numbers[rows]]), axis=0)
        )
        by_unit = self.units.split(rows)
        if absent:
            self._tell_holes(axis, by_unit, firsts, lengths, absent)
        season = options.period or (axis.calendar.season if axis.calendar else 1)
        records: dict[str, Record] = {}
        for name, own, first, length in zip(
            self.units.names, by_unit, np.nan_to_num(firsts).tolist(), lengths.tolist()
        ):
            own = own[used[own]]
            if len(own) == 0 and not (length and options.missing == "zero"):
                continue
            places, filled, is_known = axis.numbers[own] - int(first), np.zeros(length), np.zeros(length, dtype=bool)
            filled[places], is_known[places] = values[own], True
            is_known |= options.missing == "zero"
            shared = {
                "column": self.roles.value,
                "period": season,
                "skipped": tuple(np.flatnonzero(~is_known).tolist()),
                "calendar": axis.calendar.from_number(int(first)) if axis.calendar else None,
            }
            if self.kind == "series":
                records[name] = Series(filled[is_known], **shared)  # type: ignore[arg-type]
            else:
                records[name] = Counts(filled[is_known], start=int(first) - earliest, **shared)  # type: ignore[arg-type]
        if not records:
            raise InputError(f"{table.name}: every value is missing. Check dataset.column.")
        if self.kind == "totals" and any(record.skipped for record in records.values()):
            table.findings.warnings.append(
                "The period after a missing total holds the failures of both. Fill the total in, if you can."
            )
        return Fleet(records, start=axis.spelled(earliest), end=axis.spelled(int(np.nanmax(lasts))))

    def _tell_holes(self, axis: Axis, by_unit: list[Array], firsts: Array, lengths: Array, absent: int) -> None:
        table, policy = self.table, self.options.missing
        unit = next(unit for unit, own in enumerate(by_unit) if len(set(axis.numbers[own])) < lengths[unit])
        own, first = by_unit[unit], int(firsts[unit])
        hole = int(np.setdiff1d(np.arange(first, first + len(own) + 1), axis.numbers[own])[0])
        if policy == "refuse" or absent > limits.ROWS:
            row = own[min(np.searchsorted(axis.numbers[own], hole), len(own) - 1)] if len(own) else 0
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


def _only_rises(counts: Array) -> bool:
    return len(counts) >= RISING_PERIODS and bool((np.diff(counts) >= 0).all()) and len(set(counts)) >= RISING_LEVELS
