"""One unit's rows as a record: missing values, order, periods and the rules of each kind."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TypeVar

import numpy as np

from relicli.reading.columns import Columns
from relicli.reading.dates import to_date
from relicli.reading.numbers import to_number
from relicli.records.calendar import SEASONS, Calendar, is_even_off_the_calendar, period_number, usual_step
from relicli.records.failures import Failures, Gaps, Times
from relicli.records.options import RecordOptions
from relicli.records.record import Counts, Record, Series
from relicli.records.roles import Roles, names_running_totals
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown

DAY = timedelta(days=1)
Blank = TypeVar("Blank", bound=Record)


@dataclass
class Records:
    """The parsed columns of a table. Each method takes the rows of one unit."""

    table: Columns
    roles: Roles
    source: RecordOptions

    def __post_init__(self) -> None:
        table, roles = self.table, self.roles
        self.dated = roles.value if roles.is_log else roles.date
        self.values = np.zeros(len(table.lines)) if roles.is_log else table.numbers(roles.value)
        # Dates beside times or gaps are not used, so a doubt about them must not stop the reading.
        unused = self.source.kind in ("times", "gaps")
        self.dates = np.array(table.dates(self.dated), dtype=object) if self.dated and not unused else None
        self.counter = table.numbers(roles.counter) if roles.counter else None
        self.present = self._handle_missing()
        self.fleet_end = None
        if roles.is_log and roles.unit and self.dates is not None and self.source.end is None and self.present.any():
            self.fleet_end = max(self.dates[self.present])
            table.notes.append(f"Units were taken as observed until the log's last date, {self.fleet_end.date()}.")

    def _handle_missing(self) -> Array:
        absent = np.isnan(self.values)
        undated = np.zeros_like(absent) if self.dates is None else np.array([d is None for d in self.dates])
        policy = self.source.missing
        for mask, column, repair in [
            (absent & (policy == "refuse"), self.roles.value, "skip or zero"),
            (undated & (policy != "skip"), self.dated, "skip"),
        ]:
            if mask.any():
                raise InputError(
                    f"{self.table.where(mask.argmax())}: '{column}' has a missing value ({mask.sum()} in all). "
                    f"Fill it in, or set dataset.missing to {repair}."
                )
        if (absent | undated).any():
            action = "left out" if policy == "skip" else "read as zero"
            self.table.notes.append(f"{(absent | undated).sum()} missing values were {action}.")
        self.values[absent] = 0
        return ~(absent | undated) if policy == "skip" else np.ones_like(absent)

    def step(self, rows: Array) -> str | None:
        return None if self.dates is None else usual_step(sorted(self.dates[rows]))

    def dataset(self, rows: Array, kind: str) -> Record:
        failures, ends = rows[~self.roles.ends[rows]], rows[self.roles.ends[rows]]
        if kind == "events":
            return self._log(failures, ends)
        if kind in ("times", "gaps"):
            return self._failures(self._blank(Times if kind == "times" else Gaps), failures, ends)
        return self._periods(kind, rows)

    def _blank(self, record_type: type[Blank]) -> Blank:
        return record_type(np.zeros(0), self.table.name, self.roles.value, self.source.period or 1)

    def _refuse_first(self, broken: Array, rows: Array, rule: str, repair: str) -> None:
        if broken.any():
            place = int(broken.argmax())
            raise InputError(
                f"{self.table.where(rows[place])}: {rule}, but value {place + 1} of '{self.roles.value}' "
                f"is {self.values[rows[place]]:.10g}. {repair}"
            )

    def _failures(self, blank: Failures, rows: Array, ends: Array) -> Failures:
        values, kind, notes = self.values[rows], blank.kind, []
        self._refuse_first(values < 0, rows, f"{kind} cannot be negative", "Correct it, or set dataset.kind to series.")
        if kind == "times":
            repair = "Are these gaps between failures? Then set dataset.kind to gaps; if not, correct the order."
            self._refuse_first(np.diff(values, prepend=0) < 0, rows, "cumulative times never fall", repair)
            if names_running_totals(self.roles.value) and self.roles.date:
                notes.append(f"'{self.roles.value}' was read as times, but looks like a running total (kind totals).")
        last = replace(blank, values=values).last
        end = None
        if len(ends):
            end = float(self.values[ends].max() + (last if kind == "gaps" else 0))
        elif self.source.end is not None:
            end = to_number(self.source.end, self.source.decimal or "point")
            if end is None:
                raise InputError(
                    f"dataset.end must be a time, like the data, but is {shown(self.source.end)}. Give a number."
                )
        if end is not None and end < last and not math.isclose(end, last):
            if len(ends):
                raise InputError(
                    f"{self.table.where(ends[0])}: observation ends at {end:g}, before the last failure at {last:g}. "
                    "Correct it."
                )
        elif end is not None:
            end = max(end, last)
        return replace(blank, values=values, end=end, notes=tuple(notes))

    def _end_date(self, ends: Array, last: datetime | None) -> datetime | None:
        assert self.dates is not None and self.dated
        if len(ends):
            end = max(self.dates[ends])
        elif self.source.end is None:
            return self.fleet_end
        else:
            end = to_date(self.source.end, self.table.date_order(self.dated))
            if end is None:
                raise InputError(
                    f"dataset.end must be a date, like the data, but is {shown(self.source.end)}. "
                    "Write it as 2024-12-31."
                )
        if last and end.date() < last.date():
            raise InputError(
                f"{self.table.name}: observation ends on {end.date()}, before the last failure on {last.date()}. "
                "Give a later dataset.end."
            )
        return max(end, last or end)

    def _log(self, rows: Array, ends: Array) -> Record:
        assert self.dates is not None
        moments = sorted(self.dates[rows])
        end = self._end_date(ends, moments[-1] if moments else None)
        if not moments:
            return self._blank(Counts) if self.source.per else replace(self._blank(Times), origin=end)
        if self.source.per:
            return self._counted(moments, np.ones(len(moments)), end)
        origin = moments[0]
        days = np.array([(moment - origin) / DAY for moment in moments[1:]])
        ended = (end - origin) / DAY if end else None
        return replace(self._blank(Times), values=days, origin=origin, end=ended, opens_with_failure=True)

    def _counted(self, moments: list[datetime], counts: Array, end: datetime | None) -> Series:
        per = str(self.source.per)
        numbers = np.array([period_number(moment, per) for moment in moments])
        calendar = Calendar(per, int(numbers[0]))
        length = period_number(end or moments[-1], per) - calendar.first + 1
        values = np.bincount(numbers - calendar.first, counts, length).astype(float)
        notes = [f"Counted by {per}; {(values == 0).sum()} of the {length} {per}s have no failure."]
        if end is None:
            notes.append(
                f"The last {per}, {calendar.label(length - 1)}, was taken as complete. If not, set dataset.end."
            )
        elif end.date() + DAY < calendar.start(length):
            values = values[:-1]
            notes.append(f"The last {per}, {calendar.label(length - 1)}, was not over, so it is forecast, not used.")
        period = self.source.period or SEASONS[per]
        return replace(self._blank(Counts), values=values, calendar=calendar, period=period, notes=tuple(notes))

    def _periods(self, kind: str, rows: Array) -> Series:
        """Counts, running totals, or any other series."""
        blank, notes = self._blank(Series if kind == "series" else Counts), []
        order = self.dates if self.dates is not None else self.counter
        if order is not None and (order[rows][1:] < order[rows][:-1]).any() and self._is_clock(rows):
            rows = rows[np.argsort(order[rows], kind="stable")]
            notes.append(f"The rows were put in order of '{self.roles.date or self.roles.counter}'.")
        values = self.values[rows]
        if kind != "series":
            repair = "Correct it, or set dataset.kind to series."
            self._refuse_first(
                (values < 0) | (values != np.rint(values)), rows, "counts are whole and not negative", repair
            )
        if kind == "totals":
            values = np.diff(values, prepend=0.0)
            self._refuse_first(
                values < 0, rows, "running totals never fall", "Correct it, or set dataset.kind to counts."
            )
        elif kind == "counts" and len(values) >= 8 and (np.diff(values) >= 0).all() and len(set(values)) > 4:
            notes.append(f"'{self.roles.value}' never falls. If it is a running total, set dataset.kind to totals.")
        if self.source.per and self.dates is not None and kind != "series" and len(rows):
            moments = list(self.dates[rows])
            dataset = self._counted(moments, values, self._end_date(rows[:0], moments[-1]))
        else:
            dataset = self._in_step(replace(blank, values=values), rows)
        return replace(dataset, notes=(*notes, *dataset.notes))

    def _is_clock(self, rows: Array) -> bool:
        """A month column that runs from 1 to 12 and starts again cannot order the rows."""
        return self.dates is not None or (self.counter is not None and len(set(self.counter[rows])) == len(rows))

    def _in_step(self, dataset: Series, rows: Array) -> Series:
        """Check that each period is there once."""
        per, calendar = self.step(rows), None
        if self.dates is not None and is_even_off_the_calendar(list(self.dates[rows])):
            return dataset
        if per and self.dates is not None:
            numbers = np.array([period_number(moment, per) for moment in self.dates[rows]])
            calendar = Calendar(per, int(numbers[0]))
            dataset = replace(dataset, calendar=calendar, period=self.source.period or SEASONS[per])
        elif self.dates is not None and len(rows) > 2:
            if isinstance(dataset, Counts) and self.source.missing != "skip":
                raise InputError(
                    f"{self.table.name}: counts need equal periods, but the dates in '{self.dated}' are uneven. "
                    "Set dataset.per to add them up by day, week, month, quarter or year."
                )
            return replace(dataset, notes=("The dates are uneven; the rows were taken as equal steps.",))
        elif self.counter is not None and self._is_clock(rows) and np.isfinite(self.counter[rows]).all():
            numbers = self.counter[rows].astype(int)
        else:
            return dataset
        steps = np.diff(numbers)
        if (steps == 1).all():
            return dataset
        place = int((steps == 0).argmax() if (steps == 0).any() else (steps != 1).argmax())
        where, after = self.table.where(rows[place + 1]), int(numbers[place] - numbers[0])
        if steps[place] == 0:
            raise InputError(
                f"{where}: each {per} must stand once, but this one is also on line {self.table.lines[rows[place]]}. "
                "Set dataset.unit if these are different units, or dataset.per to add them up."
            )
        first = calendar.label(after + 1) if calendar else f"{self.roles.counter} {numbers[place] + 1}"
        absent = int((steps - 1).sum())
        if self.source.missing == "refuse" or absent > limits.ROWS:
            raise InputError(
                f"{where}: the period {first} is missing ({absent} in all). "
                "Add it, or set dataset.missing to zero (no failures then) or skip (close the gap)."
            )
        if self.source.missing == "skip":
            shifted = calendar and Calendar(calendar.per, int(numbers[-1]) - len(rows) + 1)
            return replace(dataset, calendar=shifted, notes=(f"{absent} missing periods were skipped, from {first}.",))
        filled = np.bincount(numbers - numbers[0], dataset.values)
        return replace(dataset, values=filled, notes=(f"{absent} missing periods were read as zero, from {first}.",))
