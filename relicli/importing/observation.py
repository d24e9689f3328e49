"""When each unit was observed: from the user's keys, the rows that mark it, and what the failures show."""

import math
from dataclasses import dataclass

import numpy as np

from relicli.importing import vocabulary as says
from relicli.importing.clock import Clock, DateClock
from relicli.importing.history import History
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.records.calendar import DAY, as_datetime
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

# At a steady rate, the first of 4 gaps is this many times the longest other in 1% of records; of 8, in 0.06%.
LATE_RATIO, LATE_FAILURES = 6, 4
METER_RATIO = 10  # times the mean gap; a meter is seldom new when a log begins, so less evidence is needed
FAR_FAILURES = 8  # fewer dates say too little about where the others should lie
YEAR = 365.25 * DAY
_ROUND_YEARS = (1960, 1969, 1970, 1980, 1999, 2000, 2049, 2050, 2099, 2100, 2199)


@dataclass(frozen=True)
class Window:
    """For each unit, on the file's clock; NaN where nothing says."""

    starts: Array
    ends: Array


def opens_late(times: Array, header: str) -> bool:
    """Whether the time to the first failure dwarfs every later gap, as on the odometer of a used vehicle."""
    if len(times) < LATE_FAILURES or times[-1] <= times[0]:
        return False
    gaps = np.diff(times)
    if says.METER.found_in(header) and times[0] > METER_RATIO * gaps.mean():
        return True
    return bool(times[0] > LATE_RATIO * gaps.max())


def column_named(table: Columns, given: float | str | None) -> str | None:
    """`start` and `end` may name a column with each unit's own."""
    is_name = isinstance(given, str) and any(map(str.isalpha, given)) and table.named(given)
    return table.find(str(given)) if is_name else None


def stated(clock: Clock, units: Units, given: float | str | None, key: str) -> Array:
    """The user's `start` or `end`, for each unit."""
    if given is None:
        return np.full(len(units), np.nan)
    if column := column_named(clock.table, given):
        pick = units.least if key == "start" else units.greatest
        return pick(clock.readings(column), np.arange(len(clock.table)))
    return np.full(len(units), clock.instant(given, key))


def without_placeholders(clock: DateClock, moments: Array, present: Array, options: RecordOptions) -> Array:
    """The rows that remain without dates such as 1900-01-01. Any other date far from the rest gets a warning."""
    table, present = clock.table, present.copy()
    if options.start is not None and not column_named(table, options.start):
        judged = present & (moments >= clock.instant(options.start, "start"))
    else:
        judged = present
    distinct = np.unique(moments[judged])
    for side in (0, -1):
        while len(distinct) > 2:
            others = distinct[1:] if side == 0 else distinct[:-1]
            usual = others[~_is_special(others)] if not _is_special(others).all() else others
            distance, span = abs(distinct[side] - usual[side]), usual[-1] - usual[0]
            rows = judged & (moments == distinct[side])
            where = f"{table.where(rows.argmax())}: {clock.text(distinct[side])} is far from all other dates"
            if not (_is_special(distinct[[side]])[0] and distance > max(span, 10 * YEAR)):
                if len(distinct) >= FAR_FAILURES and distance > max(2 * span, YEAR):
                    repair = f"set dataset.start to {clock.text(usual[0])}" if side == 0 else "leave its row out"
                    table.findings.warnings.append(f"{where}, but was counted. If it is wrong, correct it or {repair}.")
                break
            present &= ~rows
            table.findings.left_out.append(f"{counted(rows.sum(), 'row')} dated {clock.text(distinct[side])}")
            if options.missing != "skip":
                table.findings.warnings.append(
                    f"{where}, so it was left out as a placeholder. If it stands for a failure, correct it; "
                    f"if not, set {'dataset.start, or ' if side == 0 else ''}dataset.missing to skip."
                )
            distinct = others
    return present


def _is_special(moments: Array) -> Array:
    """Systems write the ends of their calendars, or the turn of a year long ago or far ahead, for "no date"."""
    days = (moments // DAY).astype("int64").astype("datetime64[D]")
    day_of_year = (days - days.astype("datetime64[Y]")).astype("int64")
    years = days.astype("datetime64[Y]").astype("int64") + 1970
    at_the_turn = (day_of_year <= 1) | (day_of_year >= 363)
    return (years < 1800) | (years > 2199) | (at_the_turn & ((years <= 1904) | np.isin(years, _ROUND_YEARS)))


def find_ends(clock: Clock, units: Units, options: RecordOptions, last: Array, marked: Array) -> Array:
    """`last` is each unit's last failure, and `marked` the end that its own rows give."""
    table = clock.table
    given = stated(clock, units, options.end, "end")
    has_own = ~np.isnan(marked)
    ends = np.where(has_own, marked, given)
    if options.end is not None and has_own.any() and (marked != given)[has_own].any():
        if len(units) == 1:
            ends = given
            table.findings.warnings.append(
                f"A row ends the observation at {clock.text(marked[0])}, but dataset.end says "
                f"{clock.text(given[0])}, which was used. Leave it out to use the row."
            )
        else:
            ends = np.fmin(ends, given)
            if has_own.all() and (ends == marked).all():
                table.findings.warnings.append(
                    "dataset.end has no effect: a row ends each unit before it. Leave it out."
                )
            else:
                table.findings.notes.append("A unit whose own row ends it before dataset.end keeps that end.")
    return _not_before(clock, units, ends, last)


def _not_before(clock: Clock, units: Units, ends: Array, last: Array) -> Array:
    """An end on the day of the last failure comes after it."""
    ends = ends.copy()
    for unit in np.flatnonzero(ends < last):
        whose = f"unit {units.names[unit]} of {clock.table.name}" if units.column else clock.table.name
        end, failure = ends[unit], last[unit]
        if isinstance(clock, DateClock) and as_datetime(end).date() < as_datetime(failure).date():
            raise InputError(
                f"{whose}: observation ends on {clock.text(end)}, before the last failure on {clock.text(failure)}. "
                "Give a later dataset.end."
            )
        if isinstance(clock, DateClock) or math.isclose(end, failure):
            ends[unit] = failure
        elif clock.table.purpose.stops_if_ambiguous:  # in a spec, an end counts only for the fit whose record it ends
            raise InputError(
                f"{whose}: observation cannot end at {clock.text(end)}, before the last failure at "
                f"{clock.text(failure)}. Give dataset.end on the data's own clock: for gaps, the total time."
            )
    return ends


def from_the_start(history: History, clock: Clock, starts: Array) -> History:
    """Without the failures before each unit's start."""
    early = history.times < starts[history.units]
    if early.any():
        same = np.nanmin(starts) == np.nanmax(starts)
        start = clock.text(np.nanmin(starts)) if same else "their unit's start"
        clock.table.findings.left_out.append(f"{counted(early.sum(), 'row')} before {start}")
    if early.all() and len(early):
        raise InputError(
            f"{clock.table.name}: observation starts after the last failure, at {clock.text(history.times.max())}. "
            "Give an earlier dataset.start."
        )
    return history.take(~early)
