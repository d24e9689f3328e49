"""Numbers days, weeks, months, quarters and years consecutively, so that a missing period shows as a skipped number.

A moment is a float: microseconds since 1970.
"""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from relicli.reading.dates import UNIX_ZERO
from relicli.reading.durations import DAYS
from relicli.support.arrays import Array

DAY = 86_400e6
WORKING_DAY = "working day"
_SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}  # periods in one seasonal cycle
MONTHS = {"month": 1, "quarter": 3, "year": 12}
_THURSDAY = 3  # the weekday of 1 January 1970, where Monday is 0


def as_moment(when: date) -> float:
    when = when if isinstance(when, datetime) else datetime(when.year, when.month, when.day)
    return (when - UNIX_ZERO) / timedelta(microseconds=1)


def as_datetime(moment: float) -> datetime:
    return UNIX_ZERO + timedelta(microseconds=min(moment, as_moment(date.max)))


def days_of(moments: Array | float) -> Array:
    return np.asarray(np.floor_divide(moments, DAY)).astype("int64")


def weekdays_of(moments: Array) -> Array:
    """The weekday of each moment, where Monday is 0."""
    return (days_of(moments) + _THURSDAY) % 7


@dataclass(frozen=True)
class Calendar:
    per: str  # the length of a period: "day", "week", "month", "quarter", "year" or WORKING_DAY
    first: int = 0  # the number of the first period
    weekdays: tuple[int, ...] = (0,)  # the day on which a week begins, or the days that are worked; Monday is 0

    @property
    def season(self) -> int:
        return len(self.weekdays) if self.per == WORKING_DAY else _SEASONS[self.per]

    @property
    def days(self) -> float:
        """The mean length of a period, in days."""
        return 7 / len(self.weekdays) if self.per == WORKING_DAY else DAYS[self.per]

    def numbers(self, moments: Array | float) -> Array:
        """The number of the period that each moment falls in. A day off belongs to the working day before it."""
        days = days_of(moments)
        if self.per in MONTHS:
            return days.astype("datetime64[D]").astype("datetime64[M]").astype("int64") // MONTHS[self.per]
        if self.per == "day":
            return days
        weeks, weekday = np.divmod(days + _THURSDAY, 7)
        return weeks * len(self.weekdays) + np.searchsorted(self.weekdays, weekday, "right") - 1

    def from_number(self, first: int) -> "Calendar":
        return replace(self, first=int(first))

    def start(self, index: int) -> date:
        """The first day of the period that lies `index` periods after the first one."""
        number = self.first + int(index)
        if self.per in MONTHS:
            years, month = divmod(number * MONTHS[self.per], 12)
            return date(min(UNIX_ZERO.year + years, date.max.year), month + 1, 1)
        if self.per != "day":
            weeks, place = divmod(number, len(self.weekdays))
            number = 7 * weeks + self.weekdays[place] - _THURSDAY
        return date.fromordinal(min(max(UNIX_ZERO.toordinal() + number, 1), date.max.toordinal()))

    def label(self, index: int) -> str:
        start = self.start(index)
        if self.per == "quarter":
            return f"{start.year}-Q{(start.month + 2) // 3}"
        return start.isoformat()[: {"year": 4, "month": 7}.get(self.per, 10)]
