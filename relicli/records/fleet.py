"""All that one file holds."""

from dataclasses import dataclass, field
from typing import Any

from relicli.records.failures import Failures
from relicli.records.record import Counts, Record
from relicli.support.arrays import Array


@dataclass(frozen=True)
class Fleet:
    """A record for each unit, all of one type. A file without units is a fleet of one, named ""."""

    units: dict[str, Record]
    features: dict[str, Array] = field(default_factory=dict)  # a value for each unit: numbers with NaN, or text with ""
    summary: str = ""  # the sentence that says what was read and what was left out

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for record in self.units.values() for note in record.notes))

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for record in self.units.values() for warning in record.warnings))

    def facts(self) -> dict[str, Any]:
        """`record` in an answer's JSON: failures, units, and the start and end as the file would spell them."""
        records = [record for record in self.units.values() if isinstance(record, Failures | Counts)]
        failures = sum(
            record.failures + (isinstance(record, Failures) and record.opens_with_failure) for record in records
        )
        return {"failures": failures if records else None, "units": len(self.units), "start": None, "end": None}
