"""Life data: parts that fail once. A row is one part, or a group of parts with the same age and fate."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Self

import numpy as np

from relicli.records.calendar import Calendar
from relicli.records.record import Record
from relicli.support.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Lives(Record):
    """`values` are the ages: at failure, at removal, or now. A row that is neither failed nor running was removed."""

    kind = "lives"

    counts: Array  # the number of parts in each row
    failed: Array
    running: Array
    last_good: Array  # for a failure that was found later, the age at which the part last worked; else its age
    entry: Array  # when each part entered service, counted back from the end of observation; all 0 if not known
    names: Array | None = field(default=None, repr=False)
    end_date: datetime | None = None  # the end of observation, for dated records; ages are then in days
    calendar: Calendar | None = None  # if set, ages are in its periods; period 0 follows the end of observation

    @property
    def ages(self) -> Array:
        return self.values

    @property
    def parts(self) -> int:
        return int(self.counts.sum())

    @property
    def failures(self) -> int:
        return int(self.counts[self.failed].sum())

    @property
    def survivors(self) -> int:
        return int(self.counts[self.running].sum())

    @property
    def is_dated(self) -> bool:
        return self.end_date is not None or self.calendar is not None

    @property
    def dead_on_arrival(self) -> Array:
        return self.failed & (self.ages == 0)

    @property
    def is_interval(self) -> Array:
        """For each row, whether it is interval-censored: a failure known only to lie between two ages."""
        return self.failed & (self.last_good < self.ages)

    def with_rows(self, kept: Array) -> Self:
        return replace(
            self,
            values=self.values[kept],
            counts=self.counts[kept],
            failed=self.failed[kept],
            running=self.running[kept],
            last_good=self.last_good[kept],
            entry=self.entry[kept],
            names=None if self.names is None else self.names[kept],
        )

    def cut_at(self, ages: Array | float) -> Self:
        """The data, right-censored at these ages. A part that failed or was removed later counts as running.

        If the cut falls inside a failure's censoring interval, the part is censored at its last good age.
        """
        is_later = self.ages > ages + 1e-9 * np.abs(ages)
        cut = np.where(is_later, np.minimum(ages, self.last_good), self.ages)
        return replace(
            self,
            values=cut,
            failed=self.failed & ~is_later,
            running=self.running | is_later,
            last_good=np.minimum(self.last_good, cut),
        )
