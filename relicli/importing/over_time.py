"""The failures in a few dozen equal intervals, for the small chart that opens an answer."""

import math
from collections.abc import Sized
from itertools import count

import numpy as np

from relicli.records.calendar import DAY, Calendar
from relicli.records.fleet import Fleet, OverTime
from relicli.records.record import Counts
from relicli.support.arrays import Array

MOST_INTERVALS = 40  # so many fit on a line, with a date at each side
FEWEST_INTERVALS = 12  # the limit is one interval for each failure, but never lower than this
_PERIODS = ("day", "week", "month", "quarter", "year")


def _most_intervals(failures: Array) -> int:
    return int(np.clip(failures.sum(), FEWEST_INTERVALS, MOST_INTERVALS))


def by_date(moments: Array, failures: Array, start: float, end: float, finest: str = "day") -> OverTime:
    """Counts failures by the shortest calendar period that gives few enough intervals, or else by several years."""
    most = _most_intervals(failures)
    for per in _PERIODS[_PERIODS.index(finest) :]:
        calendar = Calendar(per)
        first, last = calendar.numbers(np.array([start, end])).tolist()
        if last - first < most:
            break
    width = int(_round_width(max((last - first + 1) / most, 1)))
    places = (np.clip(calendar.numbers(moments), first, last) - first) // width
    starts = [calendar.label(number) for number in range(first, last + 1, width)]
    return OverTime(
        per=per if width == 1 else f"{width} years", starts=[*starts], counts=_sums(places, failures, starts)
    )


def by_number(times: Array, failures: Array, start: float, end: float, shortest: float = 0.0) -> OverTime:
    """Counts failures in intervals of a round width on a numeric clock. `end` belongs to the last interval."""
    width = _round_width(max((end - start) / _most_intervals(failures), shortest) or 1.0)
    intervals = max(math.ceil((end - start) / width), 1)
    starts = [float(f"{start + width * place:.10g}") for place in range(intervals)]
    places = np.clip((times - start) // width, 0, intervals - 1).astype(int)
    return OverTime(per=width, starts=[*starts], counts=_sums(places, failures, starts))


def of_counts(fleet: Fleet) -> OverTime | None:
    records = [record for record in fleet.units.values() if isinstance(record, Counts)]
    if not records:
        return None
    failures = np.concatenate([record.values for record in records])
    places = np.concatenate([record.start + _places(record) for record in records]).astype(int)
    periods = int(max(record.end for record in records))
    calendar = records[0].calendar
    if calendar is None:
        first = float(fleet.start or 0)
        chart = by_number(first + places, failures, first, first + periods, shortest=1)
        chart["per"] = "period" if chart["per"] == 1 else f"{chart['per']:.0f} periods"
        return chart
    days = [calendar.start(place - int(records[0].start)) for place in range(periods)]
    moments = np.array(days, dtype="datetime64[D]").astype("int64") * DAY
    finest = calendar.per if calendar.per in _PERIODS else "day"
    return by_date(moments[places], failures, moments[0], moments[-1], finest)


def _places(record: Counts) -> Array:
    return record.places(len(record)) if record.skipped else np.arange(len(record))


def _round_width(least: float) -> float:
    """The smallest width of at least `least` that is 1, 2 or 5 times a power of ten."""
    powers = count(math.floor(math.log10(least)))
    widths = (float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5))
    return next(width for width in widths if width >= least)


def _sums(places: Array, failures: Array, starts: Sized) -> list[int]:
    return [int(total) for total in np.bincount(places, failures, len(starts))]
