"""When each unit was observed: from the user's keys, the rows that mark it, and what the failures show."""

from dataclasses import dataclass

import numpy as np

from relicli.importing.clock import Clock, DateClock
from relicli.importing.history import History
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.reading.columns import Columns
from relicli.reading.dates import YEARS
from relicli.reading.durations import YEAR
from relicli.records.calendar import DAY
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

PLACEHOLDER_DISTANCE = 10 * YEAR * DAY  # from the nearest real date
_ROUND_YEARS = (1960, 1969, 1970, 1980, 1999, 2000, 2049, 2050, 2099, 2100, 2199)


@dataclass(frozen=True)
class Observation:
    """When each unit's observation starts and ends, on the file's clock; NaN where it is not given."""

    starts: Array
    ends: Array


def column_named(table: Columns, given: float | str | None) -> str | None:
    """The column that `start` or `end` names, which gives each unit its own value; None if it names no column."""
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
    """The rows that remain without dates such as 1900-01-01, which stand for "no date"."""
    table = clock.table
    judged = present
    if options.start is not None and not column_named(table, options.start):
        judged = present & (moments >= clock.instant(options.start, "start"))
    distinct = np.unique(moments[judged])
    is_special = _is_special(distinct)
    usual = distinct[~is_special]
    if len(usual) < 2:
        return present
    reach = max(np.ptp(usual), PLACEHOLDER_DISTANCE)
    placeholders = distinct[is_special & ((distinct < usual[0] - reach) | (distinct > usual[-1] + reach))]
    for day in np.unique(placeholders // DAY):
        rows = judged & (moments // DAY == day)
        present = present & ~rows
        table.findings.left_out.append(f"{counted(rows.sum(), 'row')} dated {clock.text(day * DAY)}")
        is_early = day * DAY < usual[0]
        if options.missing != "skip" and (is_early or options.end is None):
            repair = (Option("start"), ", or ") if is_early else ()
            table.findings.warn(
                f"{table.where(rows.argmax())}: {clock.text(day * DAY)} is far from all other dates, so it was left "
                "out as a placeholder. If it stands for a failure, correct it; if not, set ",
                *repair,
                Advice(missing="skip", removes=0),
                ".",
            )
    return present


def _is_special(moments: Array) -> Array:
    """Systems write the ends of their calendars, or the turn of a year long ago or far ahead, for "no date"."""
    days = (moments // DAY).astype("int64").astype("datetime64[D]")
    day_of_year = (days - days.astype("datetime64[Y]")).astype("int64")
    years = days.astype("datetime64[Y]").astype("int64") + 1970
    at_the_turn = (day_of_year <= 1) | (day_of_year >= 363)
    is_round = (years <= 1904) | np.isin(years, _ROUND_YEARS)
    return (years < YEARS[0]) | (years > YEARS[1]) | (at_the_turn & is_round)


def from_the_start(history: History, clock: Clock, starts: Array) -> History:
    """Drops the failures before each unit's start."""
    early = history.times < starts[history.units]
    if early.all() and len(early):
        last = clock.text(history.times.max())
        problem = f"{clock.table.name}: observation starts after the last failure, at {last}."
        raise InputError(f"{problem} Give an earlier ", Option("start"), ".")
    if early.any():
        start = _edge_text(clock, starts, "start")
        clock.table.findings.left_out.append(f"{counted(early.sum(), 'row')} before {start}")
    return history.take(~early)


def until_the_end(history: History, clock: Clock, starts: Array, ends: Array) -> History:
    """Drops the failures after the user's `end`, so that a forecast can be compared with what then happened."""
    if (ends < starts).all():
        raise InputError(f"{clock.table.name}: observation ends before it starts. Give a later ", Option("end"), ".")
    if not _end_cuts(clock):
        return history
    own_ends = ends[history.units]
    if isinstance(clock, DateClock):  # an end without a time of day includes its day
        late = np.where(own_ends % DAY == 0, history.times >= own_ends + DAY, history.times > own_ends)
    else:
        late = (history.times > own_ends) & ~np.isclose(history.times, own_ends, rtol=1e-9, atol=0)
    if late.all() and len(late) and np.isnan(starts).all():
        first = clock.text(history.times.min())
        problem = f"{clock.table.name}: observation ends before the first failure, at {first}."
        scale = "" if isinstance(clock, DateClock) else ", on the data's own clock: for gaps, the total time"
        raise InputError(f"{problem} Give a later ", Option("end"), f"{scale}.")
    if late.any():
        end = _edge_text(clock, ends, "end")
        clock.table.findings.left_out.append(
            f"{counted(history.quantities[late].sum().astype(int), 'failure')} after {end}"
        )
    return history.take(~late)


def _end_cuts(clock: Clock) -> bool:
    return isinstance(clock, DateClock) or clock.table.purpose.end_cuts_times


def _edge_text(clock: Clock, edges: Array, key: str) -> str:
    return clock.text(np.nanmin(edges)) if np.nanmin(edges) == np.nanmax(edges) else f"their unit's {key}"


def find_ends(clock: Clock, given: Array, marked: Array, last: Array) -> Array:
    """Each unit's end of observation, from the user's `end`, the end that its rows mark, and its last failure."""
    findings = clock.table.findings
    ends = np.fmin(marked, given)
    if len(ends) == 1 and abs(given[0] - marked[0]) > 0 and not (given[0] < marked[0] and _end_cuts(clock)):
        ends = given
        findings.warn(
            f"A row ends the observation at {clock.text(marked[0])}, but ",
            Option("end"),
            f" says {clock.text(given[0])}, which was used. Leave it out to use the row.",
        )
    elif (marked <= given).all() and (marked < given).any():
        findings.warn(Option("end"), " has no effect: a row ends each unit before it. Leave it out.")
    elif (marked < given).any():
        findings.note("A unit whose own row ends it before ", Option("end"), " keeps that end.")
    # An end on the day of the last failure comes after it.
    return np.where(ends < last, last, ends) if _end_cuts(clock) else ends
