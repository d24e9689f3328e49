"""The records of all the units in one file, with a summary of what was read."""

from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from relicli.records.failures import Failures
from relicli.records.lives import Lives
from relicli.records.record import Counts, Record
from relicli.support.arrays import Array


class OverTime(TypedDict):
    """The failures of all units in equal intervals."""

    per: str | float  # an interval's length: "month" or "5 years", or a number on the data's own clock
    starts: list[str | float]
    counts: list[int]


@dataclass(frozen=True)
class Fleet:
    """A record for each unit, all of one type. A file without units is a fleet of one, named ""."""

    units: dict[str, Record]
    features: dict[str, Array] = field(default_factory=dict)  # a value for each unit: numbers with NaN, or text with ""
    summary: str = ""  # the sentence that says what was read and what was left out
    start: str | float | None = None  # when the earliest observation began: an ISO date or period, or a number
    end: str | float | None = None  # when the latest observation ended
    over_time: OverTime | None = None
    by_column: dict[str, dict[str, int]] = field(default_factory=dict)  # the failures by each value of a type or status

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for record in self.units.values() for note in record.notes))

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for record in self.units.values() for warning in record.warnings))

    @property
    def failures(self) -> int | None:
        """The number of failures, including any at a unit's time zero. None for plain series and tables."""
        records = [record for record in self.units.values() if isinstance(record, Failures | Counts | Lives)]
        opening = sum(record.opens_with_failure for record in records if isinstance(record, Failures))
        return sum(record.failures for record in records) + opening if records else None

    def with_each(self, **changes: Any) -> "Fleet":
        return replace(self, units={name: replace(record, **changes) for name, record in self.units.items()})

    def facts(self) -> dict[str, Any]:
        """The value of the key `record` in a forecast's JSON."""
        first = next(iter(self.units.values()))
        units = (
            {"units": first.parts, "running": first.survivors}
            if isinstance(first, Lives)
            else {"units": len(self.units)}
        )
        return {
            "failures": self.failures,
            **units,
            "start": self.start,
            "end": self.end,
            "over_time": self.over_time,
            "by_column": self.by_column,
        }
