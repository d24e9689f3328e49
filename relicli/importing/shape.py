"""Warnings on the shape of a log over time: a stray date, early years that were barely recorded, a late start.

A quiet spell or a rise may be true, so each rule asks for more than chance, a season or wear would give.
`benchmarks/shape_warnings.py` measures how often they fire on clean logs, and on faulty ones.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relicli.importing import evidence, vocabulary
from relicli.importing.clock import DateClock, NumberClock
from relicli.importing.history import History
from relicli.reading.durations import YEAR
from relicli.records.calendar import DAY
from relicli.support.advice import Advice, Option
from relicli.support.arrays import Array
from relicli.support.wording import counted


class StrayRule(NamedTuple):
    chance: float  # the p-value of the gap, at the rate of the nearest failures, must be below this
    ratio: float  # the gap must be this many times the longest inside the log, which reflects off seasons and shutdowns


AT_THE_END = StrayRule(chance=2e-4, ratio=2)
AT_THE_START = StrayRule(chance=5e-5, ratio=3)  # a unit that wears out has its longest gaps there
FEWEST_DAYS = 8  # the fewest days with a failure among which an outlying date can be recognised
STRAY_GAP = 45  # days; a shorter gap may be a holiday
NEAREST_GAPS = 12  # the number of neighbouring gaps that give the local failure rate

SPARSE_FAILURES = 4  # the fewest failures in a sparse early part; fewer are judged as stray dates
BUSY_DAY = 0.75  # each day's count of rows is capped at this quantile of the days that have any
SHORTEST_LOG = 1.5 * YEAR  # in a shorter one, the early part may be an off season
SPARSE_SHARE = 0.15  # the least share of the log's length on each side of the change point
SPARSE_LENGTH = 0.75 * YEAR  # this many days on each side are enough, however long the log is
SPARSE_RATIO = 5  # the least ratio of the later failure rate to the early one
JUMP_RATIO = 2  # a steep but smooth rise may multiply the rate by this from one stretch to the next
JUMP_CHANCE = 0.002  # the significance level of the test that the rate rose by more than JUMP_RATIO

LATE_FAILURES = 4  # the fewest failures from which a late start is judged
LATE_RATIO = 6  # at a steady rate, the first of 4 gaps is this many times the longest other in 1% of records
METER_RATIO = 10  # times the mean gap; a meter is seldom new when a log begins, so less evidence is needed
LATE_SHARE = 1 / 3  # a fleet gets a warning if more than this share of its units with failures start late


def check_start(clock: DateClock, found: History, are_counted: bool) -> None:
    """Warns of sparse early years or stray early dates, in a log with no stated start.

    `are_counted` means that failures are counted by period. A new start may then drop a partial period too, so the
    advice cannot promise how many failures it removes.
    """
    days = np.unique(found.times // DAY)
    start = _end_of_sparse_years(_spread_over_days(found))
    if start is not None:
        early = found.times < start * DAY
        rate = found.quantities[early].sum() / (start - days[0]) * YEAR
        later_rate = found.quantities[~early].sum() / (days[-1] - start) * YEAR
        problem = (
            f"The log has {rate:,.1f} failures a year before {clock.text(start * DAY)}, and {later_rate:,.0f} since. "
            "If the early ones were recorded only in part"
        )
    elif strays := _stray_days(-days[::-1], AT_THE_START):
        start = days[strays]
        early = found.times < start * DAY
        problem = f"{_first_stray(clock, found, early)} is far before the other dates. If it is wrong"
    else:
        return
    count = int(found.quantities[early].sum())
    advice = Advice(start=clock.text(start * DAY), removes=None if are_counted else count)
    clock.table.findings.warn(f"{problem}, set ", advice, f" to leave out {counted(count, 'failure')}.")


def check_end(clock: DateClock, found: History, are_counted: bool) -> None:
    """Warns of stray late dates, in a log with no stated end."""
    days = np.unique(found.times // DAY)
    if strays := _stray_days(days, AT_THE_END):
        end = days[-strays - 1]
        late = found.times // DAY > end
        count = int(found.quantities[late].sum())
        clock.table.findings.warn(
            f"{_first_stray(clock, found, late)} is far after the other dates. If it is wrong, set ",
            Advice(end=clock.text(end * DAY), removes=None if are_counted else count),
            f" to leave out {counted(count, 'failure')}.",
        )


def _first_stray(clock: DateClock, found: History, is_stray: Array) -> str:
    strays = found.take(is_stray)
    first = strays.rows.argmin()
    return f"{clock.table.where(strays.rows[first])}: {clock.text(strays.times[first])}"


def _stray_days(days: Array, rule: StrayRule) -> int:
    """How many of the last of these rising days lie beyond a gap that the rest of the log makes implausible."""
    if len(days) < FEWEST_DAYS:
        return 0
    most = max(1, min(len(days) // 10, max(3, len(days) // 100)))
    gaps = np.diff(days)
    longest_inside = gaps[most:-most].max()
    for strays in range(most, 0, -1):
        gap = gaps[-strays]
        nearest = gaps[1:-strays][-NEAREST_GAPS:]
        # The chance that one exponential gap is this long beside the sum of n others is (1 + gap / sum) ** -n.
        chance = (1 + gap / nearest.sum()) ** -len(nearest)
        if gap >= max(STRAY_GAP, rule.ratio * longest_inside) and chance < rule.chance:
            return strays
    return 0


def _spread_over_days(found: History) -> Array:
    """The rows' times in days, rising and all different. A batch on one day counts as an ordinary busy day."""
    days, counts = np.unique(found.times // DAY, return_counts=True)
    if len(days) == 0:
        return days
    counts = np.minimum(counts, int(np.quantile(counts, BUSY_DAY)))
    places_in_day = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(days, counts) + places_in_day / np.repeat(counts, counts)


def _end_of_sparse_years(days: Array) -> float | None:
    """The day on which the rate of failures at these times steps up for good, if it does."""
    if len(days) < SPARSE_FAILURES + FEWEST_DAYS or np.ptp(days) < SHORTEST_LOG:
        return None
    change = _likeliest_rise(days)
    early_length = days[change] - days[0]
    later_length = days[-1] - days[change]
    is_long = min(early_length, later_length) >= min(SPARSE_SHARE * np.ptp(days), SPARSE_LENGTH)
    if change < SPARSE_FAILURES or not is_long:
        return None
    early_rate = change / early_length
    if (len(days) - change) / later_length < SPARSE_RATIO * early_rate:
        return None
    # An off season comes back: then some later stretch is as quiet as the early one.
    stretch = min(early_length, later_length, YEAR)
    starts = np.linspace(days[change], days[-1] - stretch, 50)
    quietest = (np.searchsorted(days, starts + stretch) - np.searchsorted(days, starts)).min()
    if early_length < 2 * YEAR and quietest < JUMP_RATIO * early_rate * stretch:
        return None
    return math.floor(days[change]) if _jumps(days, change, min(early_length / 3, later_length)) else None


def _likeliest_rise(days: Array) -> int:
    """The index at which two constant rates, the later one higher, fit best (a Poisson change point)."""
    before = np.arange(1, len(days) - 1)
    after = len(days) - 1 - before
    early_rate = before / (days[before] - days[0])
    later_rate = after / (days[-1] - days[before])
    log_likelihood = before * np.log(early_rate) + after * np.log(later_rate)
    return int(before[np.where(later_rate > early_rate, log_likelihood, -np.inf).argmax()])


def _jumps(days: Array, change: int, width: float) -> bool:
    """Whether the stretch after the change has more failures than a smooth rise gives beside the one before it."""
    before = change - int(np.searchsorted(days, days[change] - width))
    after = int(np.searchsorted(days, days[change] + width)) - change - 1
    if after < SPARSE_RATIO * before:
        return False
    from scipy.special import bdtr  # the binomial distribution function

    return bool(bdtr(before, before + after, 1 / (1 + JUMP_RATIO)) < JUMP_CHANCE)


def check_entries(clock: DateClock, spare: list[str], opening: float) -> None:
    """Units that went into service after the log began were not observed from its first date."""
    table = clock.table
    for column in spare:
        if vocabulary.IN_SERVICE_AT.found_in(column) and table.type_of(column) == "date":
            entries = evidence.dates_at(table, column, np.arange(0, len(table), 1 + len(table) // evidence.HEAD))
            if entries is not None and (entries > opening).any():
                table.findings.warn(
                    f"By '{column}', some units came after the log began. If each was observed from that date, set ",
                    Advice(start=column),
                    ".",
                )


def opens_late(times: Array, header: str) -> bool:
    """Whether the time to the first failure dwarfs every later gap, as on the odometer of a used vehicle."""
    if len(times) < LATE_FAILURES or times[-1] <= times[0]:
        return False
    gaps = np.diff(times)
    if vocabulary.METER.found_in(header) and times[0] > METER_RATIO * gaps.mean():
        return True
    return bool(times[0] > LATE_RATIO * gaps.max())


def check_first_time(clock: NumberClock, found: History, units: int) -> None:
    """In a large fleet some unit looks late by chance, so it must hold for many, or for all failures together."""
    by_unit = [found.times[a:b] for a, b in pairwise(found.bounds(units)) if b > a][: evidence.HEAD]
    late = [times for times in by_unit if opens_late(times, clock.column)]
    if len(late) > LATE_SHARE * len(by_unit) or opens_late(np.sort(found.times), header=""):
        first = late[0][0] if late else found.times.min()
        clock.table.findings.warn(
            f"The first failure comes at {clock.text(first)}, and all the time before it, far more than any later "
            "gap, was taken as free of failures. If the record began later, set ",
            Option("start"),
            " to the reading then; if it did not, set ",
            Advice(start=0, removes=0),
            ".",
        )
