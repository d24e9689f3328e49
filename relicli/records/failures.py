"""One unit's failures on its own clock, which starts when observation does."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Self

import numpy as np

from relicli.records.record import Record
from relicli.support.arrays import Array

# The clock is taken to have started before the record if there are at least LATE_START_FAILURES failures, and the
# time to the first is more than LATE_START_RATIO times the time from the first to the last.
LATE_START_FAILURES = 5
LATE_START_RATIO = 5


@dataclass(frozen=True)
class Failures(Record, ABC):
    """`Times` and `Gaps` differ only in what `values` holds, and so in what a model forecasts."""

    start: float = 0.0  # what the file's own clock showed at time zero
    end: float | None = None  # the end of observation, from time zero; None if the record is failure-truncated
    origin: datetime | None = None  # the date of time zero; times are then in days
    opens_with_failure: bool = False  # time zero is itself a failure, which `values` does not hold

    @property
    @abstractmethod
    def times(self) -> Array: ...

    @property
    @abstractmethod
    def gaps(self) -> Array: ...

    @property
    def failures(self) -> int:
        """The number of failures after time zero."""
        return len(self)

    @property
    def last(self) -> float:
        """The time of the last failure."""
        return float(self.times.max(initial=0))

    @property
    def exposure(self) -> float:
        """How long the unit was observed."""
        return max(self.last, self.end or 0.0)

    @property
    def survived(self) -> float:
        """How long it has run since its last failure."""
        return self.exposure - self.last

    @property
    def starts_late(self) -> bool:
        """Whether the clock plainly did not start with the record, as with calendar years or an odometer."""
        return False

    def before(self, time: float) -> Self:
        """The record as it stood at that time."""
        known = int(np.searchsorted(self.times, time, "right"))
        return replace(self, values=self.values[:known], end=min(time, self.exposure))

    def as_gaps(self) -> "Gaps":
        shared = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "values"}
        return Gaps(self.gaps, **shared)

    def _stated_end(self) -> float | None:
        return self.end

    def end_after(self, count: int) -> float | None:
        if self.end is None or np.searchsorted(self.times, self.end, "right") != count:
            return None
        return self.end


@dataclass(frozen=True)
class Times(Failures):
    """Cumulative failure times."""

    kind = "times"

    @property
    def times(self) -> Array:
        return self.values

    @property
    def gaps(self) -> Array:
        return np.diff(self.values, prepend=0.0)

    @property
    def starts_late(self) -> bool:
        times = self.values
        return len(times) >= LATE_START_FAILURES and bool(times[0] > LATE_START_RATIO * (times[-1] - times[0]))

    def floor(self, rows: Array, lead: int) -> Array:
        return np.where(rows >= lead, self.values[np.maximum(rows - lead, 0)], 0.0)

    def keep_possible(self, path: Array, origin: int) -> Array:
        return np.maximum.accumulate(np.maximum(path, self.values[origin - 1] if origin else 0.0), axis=-1)


@dataclass(frozen=True)
class Gaps(Failures):
    """Times between failures."""

    kind = "gaps"

    @property
    def times(self) -> Array:
        return np.cumsum(self.values)

    @property
    def gaps(self) -> Array:
        return self.values

    def floor(self, rows: Array, lead: int) -> Array:
        return np.zeros(len(rows))

    def keep_possible(self, path: Array, origin: int) -> Array:
        return np.maximum(path, 0.0)
