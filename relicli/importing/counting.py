"""Dated failures, counted by period. A period that was observed only in part is not a whole one."""

from dataclasses import replace
from datetime import date

import numpy as np

from relicli.importing import over_time
from relicli.importing.clock import DateClock
from relicli.importing.history import History
from relicli.importing.observation import Observation
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.spacing import usual_calendar
from relicli.records.calendar import DAY, Calendar, as_moment
from relicli.records.fleet import Fleet
from relicli.records.record import Counts, Record
from relicli.support import limits
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import counted

# The first or last period is taken as partly observed if its empty stretch at the log's edge has a p-value below this.
CHANCE = 0.003
SMALL_SHARE = 0.08  # of a period; a shorter stretch does not matter
# In a log of at most FEW_PERIODS, a stretch of LARGE_SHARE of a period would bias the rate, so the test is less strict.
FEW_PERIODS = 10
LARGE_SHARE = 0.3
CHANCE_IF_WEIGHTY = 0.05
NEAR_PERIODS = 5  # the test uses only this many periods at the edge, so that reliability growth does not trigger it
LONG_WEEKEND = 5  # days; a shorter stretch may be empty because nobody was at work
FEWEST_PERIODS = 4  # with fewer, leaving one out on a suspicion leaves too little


def count_by_period(
    clock: DateClock, options: RecordOptions, units: Units, found: History, observed: Observation
) -> tuple[Fleet, History]:
    """Each unit's counts in its wholly observed periods, and the failures that lie in those periods."""
    table = clock.table
    per = str(options.per)
    calendar = Calendar(per)
    if len(found) == 0:
        problem = f"{table.name}: has no failure to count by {per}."
        raise InputError(f"{problem} Check ", Option("status"), " and ", Option("where"), ".")
    firsts, lengths = _whole_periods(clock, calendar, found, observed)
    if not lengths.any():
        raise InputError(f"{table.name}: no {per} was observed whole. Set ", Option("per"), " to a shorter period.")
    limits.check_table(table.name, int(lengths.max()), int(lengths.sum()))
    places = calendar.numbers(found.times) - firsts[found.units]
    used = (places >= 0) & (places < lengths[found.units])
    if partly := int(found.quantities[~used].sum()):
        table.findings.left_out.append(f"{counted(partly, 'failure')} in a {per} that was observed in part")
    offsets = np.cumsum(lengths) - lengths
    counts = np.bincount((offsets[found.units] + places)[used], found.quantities[used], lengths.sum()).astype(float)
    table.findings.note(f"Counted by {per}; {(counts == 0).sum():,} of the {len(counts):,} {per}s have no failure.")
    earliest = int(firsts[lengths > 0].min())
    latest = int((firsts + lengths - 1)[lengths > 0].max())
    records: dict[str, Record] = {
        name: Counts(
            counts[offset : offset + length],
            column=clock.column,
            period=options.period or calendar.season,
            calendar=calendar.from_number(number),
            start=number - earliest,
        )
        for name, offset, length, number in zip(units.names, offsets.tolist(), lengths.tolist(), firsts.tolist())
        if length
    }
    if len(records) < len(units):
        table.findings.left_out.append(f"{counted(len(units) - len(records), 'unit')} with no whole {per}")
    fleet = Fleet(records, start=calendar.label(earliest), end=calendar.label(latest))
    return replace(fleet, over_time=over_time.of_counts(fleet)), found.take(used)


def _whole_periods(clock: DateClock, calendar: Calendar, found: History, observed: Observation) -> tuple[Array, Array]:
    """The number of each unit's first whole period, and how many it has."""
    findings = clock.table.findings
    purpose = clock.table.purpose
    per = calendar.per
    first, last = found.first_and_last(len(observed.starts))
    if purpose.shares_clock:
        first[:] = np.nanmin([first, observed.starts])
        last[:] = np.nanmax(last)
    has_start = ~np.isnan(observed.starts)
    has_end = ~np.isnan(observed.ends)
    starts = np.where(has_start, observed.starts, first)
    ends = np.where(has_end, observed.ends, last)
    is_observed = ~np.isnan(starts + ends)
    firsts = calendar.numbers(np.nan_to_num(starts))
    lasts = calendar.numbers(np.nan_to_num(ends))
    earliest = int(firsts[is_observed].min())
    latest = int(lasts[is_observed].max())

    # A period is whole if the day before the start, and the day after the end, lie in other periods.
    late = has_start & (calendar.numbers(np.nan_to_num(starts) - DAY) == firsts)
    unfinished = has_end & (calendar.numbers(np.nan_to_num(ends) + DAY) == lasts)
    if (firsts[late] == earliest).any():
        findings.note(f"The first {per}, {calendar.label(earliest)}, was observed in part, so it is not used.")
    if (lasts[unfinished] == latest).any():
        findings.note(f"The last {per}, {calendar.label(latest)}, was not over, so it is forecast, not used.")
    if inside := int(((late & (firsts > earliest)) | (unfinished & (lasts < latest))).sum()):
        findings.note(f"A {per} in which a unit enters or leaves is not used for it ({counted(inside, 'unit')}).")

    # Where nothing states an edge, the rows near it may show that its period is not whole.
    may_drop = purpose.drops_partial_periods and latest - earliest + 1 >= FEWEST_PERIODS
    if not has_start.any() and _is_partial(clock, calendar, found, earliest, "start", may_drop):
        late = firsts == earliest
    is_running = purpose.is_one_off and earliest < latest == calendar.numbers(as_moment(date.today()))
    if not has_end.any() and is_running:
        unfinished = lasts == latest
        findings.note(f"The last {per}, {calendar.label(latest)}, is not over yet, so it is forecast, not used.")
    elif not has_end.any() and _is_partial(clock, calendar, found, latest, "end", may_drop):
        unfinished = lasts == latest
    lengths = (lasts - unfinished) - (firsts + late) + 1
    return firsts + late, np.where(is_observed, np.maximum(lengths, 0), 0)


def _is_partial(clock: DateClock, calendar: Calendar, found: History, period: int, key: str, may_drop: bool) -> bool:
    """Whether to leave out the first or the last period, where no `start` or `end` says if it is whole."""
    findings = clock.table.findings
    empty, is_by_chance = _empty_days(calendar, found, period, key)
    which = f"The {'first' if key == 'start' else 'last'} {calendar.per}, {calendar.label(period)},"
    if is_by_chance:
        if key == "end" or empty > calendar.days / 4:
            findings.note(f"{which} was taken as complete. If not, set ", Option(key), ".")
        return False
    if key == "start":
        side = f"before {clock.text(found.times.min())}"
        advice = Advice(start=calendar.start(period).isoformat())
    else:
        side = f"after {clock.text(found.times.max())}"
        advice = Advice(end=clock.text(as_moment(calendar.start(period + 1)) - DAY))
    findings.warn(
        f"{which} has no row {side}, so it may have been observed only in part. It was "
        f"{'left out' if may_drop else 'taken as whole'}. If it is whole, set ",
        advice,
        "; if not, give the true date.",
    )
    return may_drop


def _empty_days(calendar: Calendar, found: History, period: int, key: str) -> tuple[float, bool]:
    """The days between the period's outer edge and the nearest row, and whether chance explains them."""
    days = np.unique(found.times // DAY) * DAY
    step = usual_calendar(days, np.zeros(len(days)))
    covered = step.days if step else 1  # the days that one row covers: a month, if the rows are monthly
    if key == "start":
        edge = as_moment(calendar.start(period))
        empty = (days[0] - edge) / DAY
        if step and days[0] != as_moment(step.start(int(step.numbers(days[0])))):
            empty -= covered - 1  # the rows are dated by the ends of their periods
    else:
        edge = as_moment(calendar.start(period + 1))
        empty = (edge - days[-1]) / DAY - covered
    if empty < max(min(LONG_WEEKEND, calendar.days / 2), SMALL_SHARE * calendar.days):
        return empty, True
    from_edge = np.abs(found.times - edge) / DAY
    reach = min(NEAR_PERIODS * calendar.days, from_edge.max() + covered)
    # At a constant rate, failures are uniform within `reach`. This is the probability that all miss the empty stretch.
    chance = max(1 - empty / reach, 0) ** found.quantities[from_edge <= reach].sum()
    is_weighty = empty >= LARGE_SHARE * calendar.days and from_edge.max() <= FEW_PERIODS * calendar.days
    return empty, bool(chance >= (CHANCE_IF_WEIGHTY if is_weighty else CHANCE))
