"""Signs that a log means something other than what was read. Each warning names the key that settles it."""

import math
from itertools import pairwise

import numpy as np

from relicli.importing import evidence
from relicli.importing import vocabulary as says
from relicli.importing.clock import Clock, DateClock, NumberClock
from relicli.importing.history import History
from relicli.importing.observation import opens_late
from relicli.importing.options import RecordOptions
from relicli.importing.roles import Roles
from relicli.importing.selection import Units, as_typed, either
from relicli.importing.spacing import coarsest_calendar
from relicli.importing.status import Status
from relicli.reading.columns import Columns
from relicli.reading.dates import period_named
from relicli.records.calendar import DAY
from relicli.support.arrays import Array
from relicli.support.wording import counted

HOUR = DAY / 24
CLOSE_SHARE = 0.15  # of the rows; fewer doubles hardly move the answer
CLOSE_RATIO = 2.5  # times as many as chance gives
CHANCE = 0.002
LATE_SHARE = 1 / 3  # of the units that have a failure
DOWNTIME_SHARE = 0.05  # of the time between failures


def about_rows(clock: Clock, options: RecordOptions, roles: Roles, status: Status, found: History) -> None:
    table = clock.table
    mixed_units(table, roles, is_doubt=options.per is None)
    spare = [name for name in roles.spare if name != status.column or not status.is_stated]
    for column in spare:
        if column not in roles.filtered:
            _other_work(table, column, found.rows)
        if options.count is None:
            _quantities(table, column, found.rows)
        if options.restored is None and options.per is None and isinstance(clock, DateClock):
            _downtime(clock, column, found)
    if options.merge is None and options.count is None and isinstance(clock, DateClock):
        _doubles(clock, spare, found, roles.likely_units)


def mixed_units(table: Columns, roles: Roles, is_doubt: bool) -> None:
    if units := roles.likely_units:
        (table.findings.warnings if is_doubt else table.findings.notes).append(
            f"'{units.column}' has {len(units):,} different values, and all rows were read as one record. "
            f"For a forecast of each, set dataset.unit to {as_typed(str(units.column))}."
        )


def _other_work(table: Columns, column: str, rows: Array) -> None:
    """Planned work, tasks and cancelled orders, which a log lists among the failures."""
    if not evidence.levels(table, column):
        return
    labels = table.labels(column)
    names = [labels.names[code] for code in np.unique(labels.codes[rows])]
    is_type = says.WORK_TYPE.found_in(column)
    is_category = is_type or says.CATEGORY.found_in(column) or says.STATUS.found_in(column)
    is_category = is_category and not says.FAILED_AT.found_in(column.lower().replace("event", ""))
    if says.names_unit(column) or "am" in map(str.lower, names):
        return
    # Planned work has a standard text, which repeats. "Failed during planned test" is written once.
    is_standard = np.bincount(labels.codes) > 1
    standard = {name for name, repeats in zip(labels.names, is_standard) if repeats or len(name.split()) <= 2}
    other = [name for name in names if says.PLANNED.found_in(name) and (is_category or name in standard)]
    if says.PLANNED.match(column):
        other += [name for name in names if says.YES.match(name)]
    is_no_failure = says.NO_FAILURE.found_in if is_type else says.NO_FAILURE.match
    other += [name for name in names if is_category and name not in other and is_no_failure(name)]
    other = [name for name in other if not says.CORRECTIVE.found_in(name) and not says.FAILED.found_in(name)]
    known = [name for name in names if says.CORRECTIVE.found_in(name) or says.FAILED.found_in(name)]
    if other and len(other) < len(names):
        count = labels.rows_of(other)[rows].sum()
        table.findings.warnings.append(
            f"{counted(count, 'row')} where {column} is {either(other)} counted as failures, but may be none. "
            f"To leave them out, set dataset.where to {as_typed(column + '!=' + ','.join(other))}."
        )
    elif (is_type or other) and len(names) > 1 and len(known) < len(names):
        example = (known or [name for name in names if name])[0]
        table.findings.warnings.append(
            f"Rows of every {column} ({either(names)}) were counted as failures. To keep those that are, set "
            f"dataset.where, such as to {as_typed(f'{column}={example}')}."
        )


def _quantities(table: Columns, column: str, rows: Array) -> None:
    is_named = says.QUANTITY.found_in(column) or says.names_counts(column)
    if not is_named or table.type_of(column) != "number" or says.CUMULATIVE.found_in(column):
        return
    values = evidence.head(table, column)
    is_running = evidence.numbers_rows(table, column, in_fleet=True) and not says.QUANTITY.found_in(column)
    if evidence.is_whole(table, column) and (values > 1).any() and not is_running:
        table.findings.warnings.append(
            f"Each row was counted as one failure, but '{column}' goes up to {np.nanmax(values):.10g}. "
            f"If a row stands for that many, set dataset.count to {as_typed(column)}."
        )


def _downtime(clock: DateClock, column: str, found: History) -> None:
    """A second date that falls between each failure and the next, and takes up much of that time."""
    table = clock.table
    # A ticket that is closed weeks after it was opened says nothing of downtime.
    begins_outage = says.FAILED_AT.found_in(clock.column) or says.BEGAN_AT.found_in(clock.column)
    is_paperwork = says.PAPERWORK_AT.found_in(column) and not (begins_outage and says.RESOLVED_AT.found_in(column))
    if table.type_of(column) != "date" or is_paperwork or not (begins_outage or says.RESTORED_AT.found_in(column)):
        return
    if says.REPORTED_AT.found_in(column) or says.BEGAN_AT.found_in(column) or says.IN_SERVICE_AT.found_in(column):
        return
    found = found.take(np.arange(min(len(found), evidence.HEAD)))
    later = evidence.dates_at(table, column, found.rows) if len(found) else None
    if later is None:
        return
    outages = (later - found.times)[:-1]
    judged = found.follows_in_unit()[1:] & ~np.isnan(outages)
    outages, gaps = outages[judged], np.diff(found.times)[judged]
    if gaps.sum() > 0 and np.mean(outages >= -DAY) > 0.9:
        share = np.clip(outages, 0, gaps).sum() / gaps.sum()
        if share > DOWNTIME_SHARE:
            table.findings.warnings.append(
                f"{share:.0%} of the time between failures passes before '{column}'. If the unit was down until "
                f"then, set dataset.restored to {as_typed(column)}."
            )


def _doubles(clock: DateClock, spare: list[str], found: History, likely_units: Units | None) -> None:
    """More rows within an hour of another, or on the same day if there are no hours, than chance gives."""
    table = clock.table
    units = likely_units.codes[found.rows] if likely_units else found.units
    order = np.lexsort((found.times, units))
    follows = np.diff(units[order]) == 0
    gaps = np.diff(found.times[order])[follows]
    if len(gaps) < 2 or gaps.sum() == 0 or coarsest_calendar(found.times):
        return
    close = gaps <= HOUR
    if not close.any():
        return
    # Failures are reported in working hours, which makes an hour as crowded as four.
    reach = 4 * HOUR if (found.times % DAY).any() else 0.7 * DAY
    owners = units[order][1:][follows]
    mean_gaps = np.bincount(owners, gaps)[owners] / np.bincount(owners)[owners]
    expected = float(-np.expm1(-reach / np.maximum(mean_gaps, gaps.mean() / 10)).sum())
    count = int(close.sum())
    chance = math.exp(count - expected + count * math.log(expected / count)) / math.sqrt(2 * math.pi * count)
    is_crowded = count >= max(CLOSE_SHARE * len(gaps), CLOSE_RATIO * expected) and chance < CHANCE
    earlier, later = found.rows[order][:-1][follows][close], found.rows[order][1:][follows][close]
    repeats = any(_is_listed_twice(table, column, earlier, later, found) for column in spare)
    if is_crowded or repeats:
        how = "within an hour of another" if (found.times % DAY).any() else "on the day of another"
        table.findings.warnings.append(
            f"Each row was counted as a failure, though {count:,} of the {len(found):,} came {how}. If such rows are "
            "one failure, set dataset.merge to 1h."
        )


def _is_listed_twice(table: Columns, column: str, earlier: Array, later: Array, found: History) -> bool:
    """Whether two close rows share a number that is otherwise each failure's own, as a work order's is."""
    if not evidence.is_identifier(table, column) or says.names_unit(column):
        return False
    texts = table.text(column)
    is_shared = any(texts[a] and texts[a] == texts[b] for a, b in zip(earlier.tolist(), later.tolist()))
    return is_shared and len(set(texts)) >= 0.9 * len(np.unique(found.times))


def coarse_dates(clock: DateClock, found: History) -> None:
    calendar = coarsest_calendar(found.times) if len(found) else None
    table, cell = clock.table, clock.table.sample(clock.column)[0]
    is_written_so = table.coding(clock.column) or clock.column == table.joined or period_named(str(cell))
    if calendar and (is_written_so or (np.diff(found.times) == 0).any()):
        table.findings.warnings.append(
            f"'{clock.column}' gives only the {calendar.per} of each failure, which was dated to its first day. "
            f"To count the failures instead, set dataset.per to {calendar.per}."
        )


def later_entries(clock: DateClock, roles: Roles, opening: float) -> None:
    """Units that went into service after the log began were not observed from its first date."""
    table = clock.table
    for column in roles.spare:
        if says.IN_SERVICE_AT.found_in(column) and table.type_of(column) == "date":
            entries = evidence.dates_at(table, column, np.arange(0, len(table), 1 + len(table) // evidence.HEAD))
            if entries is not None and (entries > opening).any():
                table.findings.warnings.append(
                    f"By '{column}', some units came after the log began. If each was observed from that date, "
                    f"set dataset.start to {as_typed(column)}."
                )


def late_start(clock: NumberClock, found: History, units: int) -> None:
    """In a large fleet some unit looks late by chance, so it must hold for many, or for all failures together."""
    by_unit = [found.times[a:b] for a, b in pairwise(found.bounds(units)) if b > a][: evidence.HEAD]
    late = [times for times in by_unit if opens_late(times, clock.column)]
    if len(late) > LATE_SHARE * len(by_unit) or opens_late(np.sort(found.times), header=""):
        first = late[0][0] if late else found.times.min()
        clock.table.findings.warnings.append(
            f"The first failure comes at {clock.text(first)}, and all the time before it, far more than any later "
            "gap, was taken as free of failures. If the record began later, set dataset.start to the reading then; "
            "if it did not, to 0."
        )


def survivors_among_failures(table: Columns, status: Status, units: Units, times: Array, present: Array) -> None:
    """Life data lists many items, each failed or not. That is no history of one unit."""
    last = units.greatest(times, np.flatnonzero(present & status.failed))
    early = present & status.survived & (times < last[units.codes])
    if early.any() and not status.is_stated:
        table.findings.warnings.append(
            f"{table.where(early.argmax())}: by '{status.column}' observation ends here, but failures follow, so the "
            "row was not used. If the rows are different units, set dataset.unit; if each is the life of one part, "
            "set dataset.kind to gaps."
        )
