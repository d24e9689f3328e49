"""The failures of many units as a few arrays, so that no computation loops over units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Self

import numpy as np

from relicli.forecasting.numerics import ratio
from relicli.reading.durations import YEAR
from relicli.records.failures import Failures
from relicli.records.record import Counts
from relicli.support.arrays import Array

LAG = 0.05  # of the fleet's span: a record that ends no earlier than this before the others is only behind


@dataclass(frozen=True)
class Histories:
    """All units on the fleet's clock: the calendar where there is one.

    Without one, each unit's record is taken to reach the present, so the records are lined up at their ends.
    """

    start: Array  # for each unit, when observation began on the fleet's clock
    exposure: Array
    opening: Array  # whether a failure, which is not among those below, started the unit's clock
    unit: Array  # for each failure, or each period with any, in order of unit and then of age
    age: Array  # since the unit's start; for a period, at its end
    count: Array
    closing: Array  # whether this failure is what ended its unit's record
    in_periods: bool = False
    cycle: float = 1.0  # the length of a season, or 1 where none is known

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def end(self) -> Array:
        return self.start + self.exposure

    @cached_property
    def time(self) -> Array:
        return self.start[self.unit] + self.age

    @property
    def now(self) -> float:
        return float(self.end.max())

    @property
    def span(self) -> float:
        return self.now - float(self.start.min())

    @cached_property
    def failures(self) -> Array:
        return self.by_unit(self.count)

    @cached_property
    def in_service(self) -> Array:
        return self.end >= self.now - max(LAG * self.span, 1 if self.in_periods else 0)

    @property
    def is_last(self) -> Array:
        """For each failure, whether it is its unit's last."""
        return np.diff(self.unit, append=len(self)) > 0

    @property
    def survived(self) -> Array:
        """How long each unit has run since its last failure."""
        return np.asarray(self.exposure - self.by_unit(self.age * self.is_last))

    @property
    def last_gap(self) -> Array:
        is_first = np.diff(self.unit, prepend=-1) > 0
        return self.by_unit(np.where(is_first, self.age, np.diff(self.age, prepend=0)) * self.is_last)

    def as_prior(self, weight: float) -> dict[str, float]:
        """The fleet's rate, worth that many failures, as parameters of `auto`. Empty where there is no rate."""
        if self.failures.sum() == 0 or self.span == 0:
            return {}
        rate = float(self.failures.sum() / self.exposure.sum())
        if self.in_periods:  # counts are weighed in periods: as many as it takes to see that many failures
            return {"prior_mean": rate, "prior_weight": weight / rate}
        return {"prior_mean": 1 / rate, "prior_weight": weight}

    def by_unit(self, values: Array) -> Array:
        """The sum for each unit of a value for each failure."""
        return np.bincount(self.unit, values, len(self)).astype(float)

    def edges(self, bins: int) -> Array:
        """Of at most so many equal bins that end now and cover the record. Periods are never split."""
        width = self.span / bins
        if self.in_periods:
            width = np.ceil(width)
            bins = int(np.ceil(self.span / width))
        return self.now - width * np.arange(bins, -1, -1)

    def observed(self, edges: Array) -> Array:
        """(units, edges): each edge, moved into the time in which the unit was observed."""
        return np.clip(edges, self.start[:, None], self.end[:, None])

    def counts(self, edges: Array) -> Array:
        """(units, bins). A closing failure is spread over its unit's record, or the last bin would hold them all."""
        bins, closed = len(edges) - 1, self.by_unit(self.closing)
        place = np.searchsorted(edges[1:-1], self.time)  # a bin includes its end
        cells = np.bincount(self.unit * bins + place, self.count * ~self.closing, len(self) * bins)
        return cells.reshape(-1, bins) + ratio(closed, self.exposure)[:, None] * np.diff(self.observed(edges))

    def between(self, after: float, until: float) -> Array:
        """Each unit's failures in that time. A closing failure only marks the end, and is none of them."""
        return self.by_unit(self.count * (~self.closing & (self.time > after) & (self.time <= until)))

    def before(self, time: float) -> Self:
        """As things stood at that time. A unit that came later has no exposure."""
        return replace(
            self.with_only(self.time <= time),
            start=np.minimum(self.start, time),
            exposure=np.clip(time - self.start, 0, self.exposure),
            opening=self.opening & (self.start <= time),
        )

    def with_only(self, kept: Array) -> Self:
        """The same units, with only these of their failures."""
        return replace(
            self, unit=self.unit[kept], age=self.age[kept], count=self.count[kept], closing=self.closing[kept]
        )


def histories_of(records: Sequence[Failures | Counts]) -> Histories:
    counts = [record for record in records if isinstance(record, Counts)]
    return _of_counts(counts) if counts else _of_failures([each for each in records if isinstance(each, Failures)])


def _of_counts(records: list[Counts]) -> Histories:
    lengths = np.array([len(record) for record in records])
    ends = np.array([record.end for record in records], dtype=float)
    if not any(record.calendar or record.start for record in records):
        ends[:] = ends.max()
    count = np.concatenate([record.values for record in records])
    unit = np.repeat(np.arange(len(records)), lengths)
    age = np.arange(1.0, len(count) + 1) - (np.cumsum(lengths) - lengths)[unit]
    some = count > 0
    return Histories(
        start=ends - lengths,
        exposure=lengths.astype(float),
        opening=np.zeros(len(records), dtype=bool),
        unit=unit[some],
        age=age[some],
        count=count[some],
        closing=np.zeros(some.sum(), dtype=bool),
        in_periods=True,
        cycle=max(record.period for record in records),
    )


def _of_failures(records: list[Failures]) -> Histories:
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
    closing = is_last & (age == exposure[unit]) & (age > 0)
    opening = np.array([record.opens_with_failure for record in records])
    return Histories(start, exposure, opening, unit, age, np.ones(len(age)), closing, cycle=YEAR if is_dated else 1.0)
