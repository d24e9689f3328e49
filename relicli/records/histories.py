"""The failures of one or many repairable units as a few arrays, so that no computation loops over units.

There are two clocks. `time` is the fleet's: the calendar where there is one. Without one, each unit's record is
taken to reach the present, so the records are lined up at their ends. `age` is a unit's own: the exposure that it has
accumulated since its record began.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Self

import numpy as np

from relicli.reading.durations import YEAR
from relicli.records.failures import Failures
from relicli.records.record import Counts
from relicli.support.arrays import Array

# A unit whose record ends within this share of the fleet's span before the others is still in service.
REPORTING_LAG = 0.05
ROUNDING = 1e-9  # the tolerance in comparing times, as a share of the fleet's span

TimeScale = Callable[[Array], Array]  # a rising function of time, such as one that runs faster in a busy season


@dataclass(frozen=True)
class Histories(ABC):
    # An item for each unit
    start: Array
    end: Array
    exposure: Array
    opening: Array  # whether a failure, which has no row, started the unit's record

    # An item for each row: a failure, or an observed period. Rows are in order of unit, and then of time.
    unit: Array
    time: Array  # on the fleet's clock; for a period, the time of its end
    age: Array  # on the unit's own clock; for a period, the age at its end
    width: Array  # the exposure of a period; 0 for a failure
    count: Array  # the failures in a period; 1 for a failure
    closing: Array  # whether this failure is what ended its unit's record

    cycle: float  # the length of a season, or 1 where none is known

    def __len__(self) -> int:
        return len(self.start)

    @property
    def now(self) -> float:
        return float(self.end.max())

    @property
    def span(self) -> float:
        return self.now - float(self.start.min())

    @cached_property
    def failures(self) -> Array:
        return self.sum_by_unit(self.count)

    @cached_property
    def in_service(self) -> Array:
        return self.end >= self.now - REPORTING_LAG * self.span

    @property
    def is_first(self) -> Array:
        """For each row, whether it is its unit's first."""
        return np.diff(self.unit, prepend=-1) > 0

    @property
    def is_last(self) -> Array:
        return np.diff(self.unit, append=len(self)) > 0

    def sum_by_unit(self, values: Array) -> Array:
        """Each unit's sum of `values`, which has an item for each row."""
        return np.bincount(self.unit, values, len(self)).astype(float)

    def failures_between(self, after: float, until: float) -> Array:
        """Each unit's failures in (after, until]. A closing failure only ends the record, and is not counted."""
        is_inside = (self.time > after) & (self.time <= until)
        return self.sum_by_unit(self.count * (is_inside & ~self.closing))

    def with_rows(self, kept: Array) -> Self:
        return replace(
            self,
            unit=self.unit[kept],
            time=self.time[kept],
            age=self.age[kept],
            width=self.width[kept],
            count=self.count[kept],
            closing=self.closing[kept],
        )

    def before(self, time: float) -> Self:
        """The histories as they were known at that time. A unit that entered service later has no exposure."""
        return replace(
            self.with_rows(self.time <= time),
            start=np.minimum(self.start, time),
            end=np.minimum(self.end, time),
            exposure=self.exposure_until(time),
            opening=self.opening & (self.start <= time),
        )

    def binned(self, values: Array, edges: Array) -> Array:
        """Sums `values`, one for each row, into an array of shape (units, bins). A bin includes its right edge."""
        bins = len(edges) - 1
        cell = self.unit * bins + np.searchsorted(edges[1:-1], self.time)
        sums = np.bincount(cell, values * self._is_after(edges[0]), len(self) * bins)
        return sums.reshape(-1, bins).astype(float)

    @abstractmethod
    def _is_after(self, time: float) -> Array:
        """For each row, whether it belongs to the time from then on."""

    @abstractmethod
    def exposure_until(self, time: float) -> Array:
        """The exposure that each unit had accumulated by that time."""

    @abstractmethod
    def edges(self, bins: int) -> Array:
        """The edges of at most `bins` equal bins that cover the record and end now."""

    @abstractmethod
    def binned_exposure(self, edges: Array, scale: TimeScale = np.asarray) -> Array:
        """The exposure in each bin, of shape (units, bins). It is weighted by the slope of `scale`."""


class FailureTimes(Histories):
    """A row for each failure. A unit is observed without a break, so its exposure is the time since its start."""

    @property
    def gaps(self) -> Array:
        """For each failure, the time since the one before it, or since the start."""
        return np.where(self.is_first, self.age, np.diff(self.age, prepend=0))

    @property
    def survived(self) -> Array:
        """How long each unit has run since its last failure."""
        return np.asarray(self.exposure - self.sum_by_unit(self.age * self.is_last))

    @property
    def last_gap(self) -> Array:
        """Each unit's latest time between failures; 0 for a unit without a failure."""
        return self.sum_by_unit(self.gaps * self.is_last)

    def _is_after(self, time: float) -> Array:
        return self.time >= time - ROUNDING * self.span

    def exposure_until(self, time: float) -> Array:
        return np.clip(time - self.start, 0, self.exposure)

    def edges(self, bins: int) -> Array:
        return np.linspace(self.start.min(), self.now, bins + 1)

    def binned_exposure(self, edges: Array, scale: TimeScale = np.asarray) -> Array:
        return np.diff(scale(np.clip(edges, self.start[:, None], self.end[:, None])))


class PeriodCounts(Histories):
    """A row for each observed period. Time is in periods, and one that was not observed has no exposure."""

    @cached_property
    def in_service(self) -> Array:
        return self.end >= self.now - max(REPORTING_LAG * self.span, 1)

    @property
    def latest_exposure(self) -> Array:
        """The exposure of each unit's last observed period."""
        return self.sum_by_unit(self.width * self.is_last)

    def _is_after(self, time: float) -> Array:
        return self.time > time

    def exposure_until(self, time: float) -> Array:
        return self.sum_by_unit(self.width * (self.time <= time))

    def edges(self, bins: int) -> Array:
        """Periods are never split, so the first bin may begin before the record."""
        periods_in_bin = np.ceil(self.span / bins)
        return self.now - periods_in_bin * np.arange(np.ceil(self.span / periods_in_bin), -1, -1)

    def binned_exposure(self, edges: Array, scale: TimeScale = np.asarray) -> Array:
        return self.binned(self.width * (scale(self.time) - scale(self.time - 1)), edges)


def histories_of(records: Sequence[Failures | Counts]) -> Histories:
    """Puts records on one clock. They must all be counts, or all be failure times or gaps."""
    counts = [record for record in records if isinstance(record, Counts)]
    if counts:
        return _period_counts(counts)
    return _failure_times([record for record in records if isinstance(record, Failures)])


def _period_counts(records: list[Counts]) -> PeriodCounts:
    periods = np.array([len(record) + len(record.skipped) for record in records])
    end = np.array([record.end for record in records], dtype=float)
    if not any(record.calendar or record.start for record in records):
        end[:] = end.max()
    start = end - periods
    unit = np.repeat(np.arange(len(records)), [len(record) for record in records])
    widths = [each.period_exposure.amounts if each.period_exposure else np.ones(len(each)) for each in records]
    places = [each.places(len(each)) if each.skipped else np.arange(len(each)) for each in records]
    width = np.concatenate(widths)
    return PeriodCounts(
        start=start,
        end=end,
        exposure=np.bincount(unit, width, len(records)).astype(float),
        opening=np.zeros(len(records), dtype=bool),
        unit=unit,
        time=start[unit] + np.concatenate(places) + 1,
        age=np.concatenate([np.cumsum(each) for each in widths]),
        width=width,
        count=np.concatenate([record.values for record in records]),
        closing=np.zeros(len(unit), dtype=bool),
        cycle=max(record.period for record in records),
    )


def _failure_times(records: list[Failures]) -> FailureTimes:
    exposure = np.array([record.exposure for record in records])
    origins = [record.origin for record in records if record.origin]
    is_dated = len(origins) == len(records)
    if is_dated:
        first = min(origins)
        start = np.array([(origin - first) / timedelta(days=1) for origin in origins])
    else:
        start = exposure.max() - exposure
    age = np.concatenate([record.times for record in records])
    unit = np.repeat(np.arange(len(records)), [len(record) for record in records])
    is_last = np.diff(unit, append=len(records)) > 0
    return FailureTimes(
        start=start,
        end=start + exposure,
        exposure=exposure,
        opening=np.array([record.opens_with_failure for record in records]),
        unit=unit,
        time=start[unit] + age,
        age=age,
        width=np.zeros(len(age)),
        count=np.ones(len(age)),
        closing=is_last & (age == exposure[unit]) & (age > 0),
        cycle=YEAR if is_dated else 1.0,
    )
