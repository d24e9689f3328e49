"""Whether a statistic is computed for each unit, or once for all units together."""

from dataclasses import dataclass, replace

import numpy as np

from relicli.records.histories import Histories
from relicli.support.arrays import Array


@dataclass(frozen=True)
class Groups:
    """A statistic of this has an item for each unit, or a single item if the units are pooled."""

    fleet: Histories
    is_pooled: bool = False

    def __len__(self) -> int:
        return 1 if self.is_pooled else len(self.fleet)

    def sum_units(self, values: Array) -> Array:
        return values.sum(keepdims=True) if self.is_pooled else values

    def sum_rows(self, values: Array) -> Array:
        return self.sum_units(self.fleet.sum_by_unit(values))

    def for_rows(self, values: Array) -> Array:
        """Expands one value per group to the rows of the fleet. A pooled value is left to broadcast."""
        return values if self.is_pooled else values[self.fleet.unit]

    def with_rows(self, kept: Array) -> "Groups":
        return replace(self, fleet=self.fleet.with_rows(np.asarray(kept)))
