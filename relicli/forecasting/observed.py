"""The records as they stand now, or as they stood at an earlier time."""

from dataclasses import dataclass, field
from functools import cached_property

from relicli.records.failures import Failures
from relicli.records.histories import Histories, histories_of
from relicli.records.record import Counts, Record
from relicli.support.arrays import Array


@dataclass(frozen=True)
class Observed:
    """`fleet` and `records` are two views of the data, built lazily since a fleet may have thousands of units."""

    whole_records: list[Record]  # never truncated at the cut
    features: dict[str, Array] = field(default_factory=dict)
    later: "Observed | None" = None  # the data that this was cut from
    cut: float = 0.0  # on the fleet's clock

    def before(self, cut: float) -> "Observed":
        return Observed(self.whole_records, self.features, self, cut)

    @cached_property
    def failure_records(self) -> list[Failures | Counts]:
        """Empty for plain series."""
        return [record for record in self.whole_records if isinstance(record, Failures | Counts)]

    @cached_property
    def fleet(self) -> Histories:
        return self.later.fleet.before(self.cut) if self.later else histories_of(self.failure_records)

    @cached_property
    def records(self) -> list[Record]:
        if self.later is None:
            return self.whole_records
        whole = self.later.fleet
        return [
            record if self.cut >= end else record.before(max(self.cut - start, 0))
            for record, start, end in zip(self.failure_records, whole.start, whole.end)
        ]
