"""Dated failures, counted by period. A period that was observed only in part is not a whole one."""

from datetime import date

import numpy as np

from relicli.importing.clock import DateClock
from relicli.importing.history import History
from relicli.importing.observation import Window
from relicli.importing.options import RecordOptions
from relicli.importing.selection import Units
from relicli.importing.spacing import usual_calendar
from relicli.records.calendar import DAY, Calendar, as_moment
from relicli.records.fleet import Fleet
from relicli.records.record import Counts, Record
from relicli.support import limits
from relicli.support.errors import InputError
from relicli.support.wording import counted

# An empty stretch at the edge of a log shows that it was not kept then, if chance would seldom leave it empty.
# Where periods are few, a large part of one weighs much, and less evidence is needed.
CHANCE, SMALL_SHARE = 0.003, 0.08
CHANCE_IF_WEIGHTY, LARGE_SHARE, FEW_PERIODS = 0.05, 0.3, 10
NEAR_PERIODS = 5  # give the rate near an edge: a log that falls silent as the system improves is not cut short
LONG_WEEKEND = 5  # days; a shorter stretch may be empty because nobody was at work
FEWEST_PERIODS = 4  # with fewer, leaving one out on a suspicion leaves too little


def count_by_period(clock: DateClock, options: RecordOptions, units: Units, found: History, window: Window) -> Fleet:
    table, calendar = clock.table, Calendar(str(options.per))
    per, notes = calendar.per, table.findings.notes
    if len(found) == 0:
        raise InputError(f"{table.name}: has no failure to count by {per}. Check dataset.status and dataset.where.")
    first, last = found.first_and_last(len(units))
    if table.purpose.shares_clock:
        first, last = np.full_like(first, np.nanmin([*first, *window.starts])), np.full_like(last, np.nanmax(last))
    has_start, has_end = ~np.isnan(window.starts), ~np.isnan(window.ends)
    starts, ends = np.where(has_start, window.starts, first), np.where(has_end, window.ends, last)
    is_observed = ~np.isnan(starts + ends)
    firsts, lasts = calendar.numbers(np.nan_to_num(starts)), calendar.numbers(np.nan_to_num(ends))
    # A period is whole if the day before the start, and the day after the end, lie in other periods.
    late = has_start & (calendar.numbers(np.nan_to_num(starts) - DAY) == firsts)
    unfinished = has_end & (calendar.numbers(np.nan_to_num(ends) + DAY) == lasts)
    earliest, latest = int(firsts[is_observed].min()), int(lasts[is_observed].max())
    if (firsts[late] == earliest).any():
        notes.append(f"The first {per}, {calendar.label(earliest)}, was observed in part, so it is not used.")
    if (lasts[unfinished] == latest).any():
        notes.append(f"The last {per}, {calendar.label(latest)}, was not over, so it is forecast, not used.")
    if inside := int(((late & (firsts > earliest)) | (unfinished & (lasts < latest))).sum()):
        notes.append(f"A {per} in which a unit enters or leaves is not used for it ({counted(inside, 'unit')}).")
    may_drop = table.purpose.drops_partial_periods and latest - earliest + 1 >= FEWEST_PERIODS
    if not has_start.any() and _is_partial(clock, calendar, found, earliest, "start", may_drop):
        late = firsts == earliest
    is_running = table.purpose.knows_today and earliest < latest == calendar.numbers(as_moment(date.today()))
    if not has_end.any() and is_running:
        unfinished = lasts == latest
        notes.append(f"The last {per}, {calendar.label(latest)}, is not over yet, so it is forecast, not used.")
    elif not has_end.any() and _is_partial(clock, calendar, found, latest, "end", may_drop):
        unfinished = lasts == latest
    firsts, lasts = firsts + late, lasts - unfinished
    lengths = np.where(is_observed, np.maximum(lasts - firsts + 1, 0), 0)
    if not lengths.any():
        raise InputError(f"{table.name}: no {per} was observed whole. Set dataset.per to a shorter period.")
    limits.check_table(table.name, int(lengths.max()), int(lengths.sum()))
    places = calendar.numbers(found.times) - firsts[found.units]
    used = (places >= 0) & (places < lengths[found.units])
    if partly := int(found.quantities[~used].sum()):
        table.findings.left_out.append(f"{counted(partly, 'failure')} in a {per} that was observed in part")
    offsets = np.cumsum(lengths) - lengths
    counts = np.bincount((offsets[found.units] + places)[used], found.quantities[used], lengths.sum()).astype(float)
    notes.append(f"Counted by {per}; {(counts == 0).sum():,} of the {len(counts):,} {per}s have no failure.")
    earliest, latest = int(firsts[lengths > 0].min()), int(lasts[lengths > 0].max())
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
    return Fleet(records, start=calendar.label(earliest), end=calendar.label(latest))


def _is_partial(clock: DateClock, calendar: Calendar, found: History, period: int, key: str, may_drop: bool) -> bool:
    """Whether to leave out the first or the last period, where no `start` or `end` says if it is whole."""
    days = np.unique(found.times // DAY) * DAY
    step = usual_calendar(days, np.zeros(len(days)))
    covered = step.days if step else 1  # by the last row: a month, if the rows are months
    begins, ends = as_moment(calendar.start(period)), as_moment(calendar.start(period + 1))
    empty = (days[0] - begins) / DAY if key == "start" else (ends - days[-1]) / DAY - covered
    if step and key == "start" and days[0] != as_moment(step.start(int(step.numbers(days[0])))):
        empty -= covered - 1  # the rows are dated by the ends of their periods
    from_edge = (found.times - begins if key == "start" else ends - found.times) / DAY
    reach = min(NEAR_PERIODS * calendar.days, from_edge.max() + covered)
    chance = max(1 - max(empty, 0) / reach, 0) ** found.quantities[from_edge <= reach].sum()
    is_weighty = empty >= LARGE_SHARE * calendar.days and from_edge.max() <= FEW_PERIODS * calendar.days
    is_empty = empty >= SMALL_SHARE * calendar.days and chance < (CHANCE_IF_WEIGHTY if is_weighty else CHANCE)
    which = f"The {'first' if key == 'start' else 'last'} {calendar.per}, {calendar.label(period)},"
    if empty < min(LONG_WEEKEND, calendar.days / 2) or not is_empty:
        if key == "end" or empty > calendar.days / 4:
            clock.table.findings.notes.append(f"{which} was taken as complete. If not, set dataset.{key}.")
        return False
    edge, whole = (days[0], begins) if key == "start" else (days[-1], ends - DAY)
    clock.table.findings.warnings.append(
        f"{which} has no row {'before' if key == 'start' else 'after'} {clock.text(edge)}, so it may have been "
        f"observed only in part. It was {'left out' if may_drop else 'taken as whole'}. Set dataset.{key} to when "
        f"observation {'began' if key == 'start' else 'ended'}: {clock.text(whole)} if it is whole."
    )
    return may_drop
