"""Data once it is read and checked. Code asks a record what it needs, and does not test its `kind`."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from relicli.records.calendar import Calendar
from relicli.support.arrays import Array


@dataclass(frozen=True)
class Record:
    """`values` are the observations that a model learns from and forecasts."""

    kind: ClassVar[str]  # how a spec, a result folder and an answer spell the type

    values: Array
    source: str = "the data"  # how messages name it
    column: str = "value"
    period: int = 1  # the observations in one seasonal cycle; 1 without a season
    synthetic: bool = False
    notes: tuple[str, ...] = ()  # facts about how the data was read
    warnings: tuple[str, ...] = ()  # each names the option that settles it
    skipped: tuple[int, ...] = ()  # the positions of missing values in the full sequence, from 0 and in order

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_generated(self) -> bool:
        return False

    def sample(self, seed: int) -> "Record":
        """The data for one repeat: a new sample if the data is generated, or else the record itself."""
        return self

    def places(self, count: int) -> Array:
        """The positions of the first `count` observations in the full sequence, which includes missing values.

        Observations past the end of the record take consecutive positions.
        """
        return np.setdiff1d(np.arange(count + len(self.skipped)), self.skipped)[:count]

    @cached_property
    def sha256(self) -> str:
        """A hash of the parsed values, so that saving the file in another format does not change it."""
        digest = hashlib.sha256(repr((self.kind, self.period, self._stated_end())).encode())
        for column in self._columns():
            is_text = column.dtype == object
            digest.update(repr(column.tolist()).encode() if is_text else column.astype("<f8").tobytes())
        return digest.hexdigest()

    def _stated_end(self) -> float | None:
        return None

    def _columns(self) -> list[Array]:
        return [self.values]

    def end_after(self, count: int) -> float | None:
        """The end of observation, if it falls after the first `count` failures and before any other."""
        return None

    def floor(self, rows: Array, lead: int) -> Array | None:
        """A lower bound on each of these observations, as known `lead` steps before it; None if there is none."""
        return None

    def keep_possible(self, path: Array, origin: int) -> Array:
        """Clips a forecast from `origin` on to possible values: no negative gap or count, and no falling time."""
        return path


@dataclass(frozen=True)
class Series(Record):
    """Values at equal steps."""

    kind = "series"

    calendar: Calendar | None = None  # gives the calendar period of each position that `places` returns

    def labels_ahead(self, steps: int) -> list[str] | None:
        """The names of the periods that follow the record, where it has a calendar."""
        if self.calendar is None:
            return None
        return [self.calendar.label(place) for place in self.places(len(self) + steps)[len(self) :]]

    def first_days(self, count: int) -> list[date] | None:
        """The day on which each of the first `count` observations' periods begins, also past the record."""
        return [self.calendar.start(place) for place in self.places(count)] if self.calendar else None


@dataclass(frozen=True)
class Exposure:
    """How much a unit was used in each observed period: operating hours, distance or units in service."""

    column: str
    amounts: Array
    is_length: bool = False  # the amounts are the lengths of the periods, so a window is measured in them too
    in_days: bool = False  # those lengths come from dates


@dataclass(frozen=True)
class Counts(Series):
    """Failures in each period. Time is in periods, from 0 at the start of the first."""

    kind = "counts"

    start: float = 0  # where the first period begins, on a fleet's common clock
    period_exposure: Exposure | None = None  # unset, every period has an exposure of 1

    @property
    def failures(self) -> int:
        return int(self.values.sum())

    @property
    def exposure(self) -> float:
        """How many periods were observed."""
        return float(len(self))

    @property
    def end(self) -> float:
        return self.start + len(self) + len(self.skipped)

    def before(self, time: float) -> Self:
        """The record as it stood `time` periods after its start."""
        known = int(np.searchsorted(self.places(len(self)), int(time)))
        skipped = tuple(place for place in self.skipped if place < int(time))
        exposure = self.period_exposure and replace(self.period_exposure, amounts=self.period_exposure.amounts[:known])
        return replace(self, values=self.values[:known], skipped=skipped, period_exposure=exposure)

    def floor(self, rows: Array, lead: int) -> Array:
        return np.zeros(len(rows))

    def keep_possible(self, path: Array, origin: int) -> Array:
        return np.maximum(path, 0.0)


@dataclass(frozen=True)
class FeatureTable(Record):
    """Rows in no order of time, each with the inputs that may explain its value."""

    kind = "table"

    features: dict[str, Array] = field(default_factory=dict)  # numbers with NaN, or text with ""
    redraw: Callable[[int], "FeatureTable"] | None = None  # for generated data: seed -> a new sample

    @property
    def is_generated(self) -> bool:
        return self.redraw is not None

    def sample(self, seed: int) -> Record:
        return self.redraw(seed) if self.redraw else self

    def _columns(self) -> list[Array]:
        return [self.values, *self.features.values()]
