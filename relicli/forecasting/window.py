"""The failures in a window: how long it is, and what is said about them."""

import math
from typing import Any, NamedTuple

import numpy as np

from relicli.reading.durations import DAYS, parse_duration
from relicli.reading.numbers import to_number
from relicli.reading.words import plain_words
from relicli.records.failures import Failures
from relicli.records.record import Counts, Record
from relicli.support.arrays import Array
from relicli.support.errors import InputError, shown

LONGEST = 1000  # spans of the record; far beyond any use, so that a mistake is refused


class Tally(NamedTuple):
    """Each array has an item for each unit, or for each length of window."""

    expected: Array
    lower: Array
    upper: Array
    chance: Array  # of at least one failure, in percent
    spares: Array  # the stock that is enough with the chance of the level

    def item(self, place: int) -> dict[str, Any]:
        """As an answer has it."""
        return {
            "expected": float(self.expected[place]),
            "lower": int(self.lower[place]),
            "upper": int(self.upper[place]),
            "chance": float(self.chance[place]),
            "spares": int(self.spares[place]),
        }


class Steps(NamedTuple):
    """(units, steps): the next values of each record, as the record itself holds them."""

    predicted: Array
    lower: Array
    upper: Array


def quantiles_for(level: float) -> list[float]:
    """The quantiles that are the lower bound, the upper bound and the spares."""
    return [0.5 - level / 200, 0.5 + level / 200, level / 100]


def tally_of(draws: Array, expected: Array, level: float) -> Tally:
    """`draws` has a row for each equally likely future."""
    lower, upper, spares = np.quantile(draws, quantiles_for(level), axis=0, method="inverted_cdf")
    chance = (draws > 0).mean(axis=0)
    # A model may forecast exactly 0 after a record without failures, and still hold one possible.
    return Tally(np.maximum(expected, chance), lower, upper, 100 * chance, spares)


def time_unit(record: Record) -> str | None:
    """The record's unit of time, where its dates or a word of its header tell."""
    if isinstance(record, Counts):
        return record.calendar.per if record.calendar else "period"
    if isinstance(record, Failures) and record.origin:
        return "day"
    words = plain_words(record.column).split()
    named = {word: found.unit for word in words if (found := parse_duration(f"1{word}"))}
    # A single letter names a unit only at the end, as in "time (h)".
    units = {unit for word, unit in named.items() if len(word) > 1 or word == words[-1] != words[0]}
    return units.pop() if len(units) == 1 else None


def _days_in_one(record: Record) -> float | None:
    if isinstance(record, Counts):
        return record.calendar.days if record.calendar else None
    return DAYS.get(time_unit(record) or "")


def length_of(within: float | str, record: Record, span: float) -> float:
    """In the record's own unit of time: days for a log, periods for counts."""
    duration = parse_duration(within) if isinstance(within, str) else None
    days = _days_in_one(record)
    if duration and days is None:
        unit = "periods" if isinstance(record, Counts) else f"the unit of '{record.column}'"
        raise InputError(
            f"within is {shown(within)}, but the data has no dates, and does not say its unit of time. "
            f"Give a plain number, in {unit}."
        )
    if duration and days:
        length: float | None = round(duration.days / days, 9)
    else:
        length = None if isinstance(within, bool) else to_number(within, "point")
    if length is None or not math.isfinite(length) or length <= 0:
        raise InputError(
            f"within must be a length of time above 0, but is {shown(within)}. "
            "Give a number, or write it as 90d, 6mo or 1y."
        )
    if length > LONGEST * span > 0:
        raise InputError(f"within may be {LONGEST:,} times as long as the record, but is {shown(within)}. Shorten it.")
    return float(length)
