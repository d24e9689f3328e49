"""The records and the model that was asked for: fits them, now or as of an earlier time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relicli.forecasting.histories import Histories, histories_of
from relicli.forecasting.numerics import ratio
from relicli.forecasting.pooled.model import Pooled
from relicli.forecasting.pooled.shares import frailties
from relicli.forecasting.separate import Separate
from relicli.models.auto.model import Auto
from relicli.records.failures import Failures, Gaps
from relicli.records.record import Counts, Record
from relicli.spec.method import Method
from relicli.support.arrays import Array

# Gaps that vary less than this (a squared coefficient of variation) are no Poisson process, which has 1.
REGULAR, REGULAR_FREEDOM = 0.25, 15
MOST_REGULAR = 0.01
MOST_SEPARATE = 30  # units with regular gaps that auto still forecasts one by one
MOST_BORROWED = 20.0  # failures; more would drown a record that is fitted by itself

Outlook = Pooled | Separate


@dataclass(frozen=True)
class Question:
    records: list[Record]
    features: dict[str, Array]
    method: Method
    level: float

    @cached_property
    def of_failures(self) -> list[Failures | Counts]:
        """Empty for plain series."""
        return [record for record in self.records if isinstance(record, Failures | Counts)]

    @cached_property
    def fleet(self) -> Histories:
        return histories_of(self.of_failures)

    @property
    def may_pool(self) -> bool:
        """Parameters of `auto` speak of one record, so setting any asks for a fit to each."""
        return len(self.of_failures) > 1 and dict(self.method.model) == dict(Auto()) and self.fleet.span > 0

    def fit(self, as_of: float | None = None, most: int | None = None) -> Outlook:
        """`as_of` is a time on the fleet's clock. `most` limits the units that are fitted one by one."""
        if not self.of_failures:
            return Separate(self.records, [self.method] * len(self.records), self.level)
        fleet = self.fleet if as_of is None else self.fleet.before(as_of)
        scatter = _scatter_of_gaps(fleet)
        is_regular = scatter < REGULAR and len(fleet) <= MOST_SEPARATE and not self.features
        if self.may_pool and not is_regular:
            return Pooled(fleet, self.features, self.level, in_gaps=isinstance(self.records[0], Gaps))
        records = self.records
        if as_of is not None:
            records = [_without_last(*each) for each in zip(self.of_failures, self.fleet.exposure - fleet.exposure)]
        return Separate(records, [self._borrowing(fleet, scatter)] * len(records[:most]), self.level)

    def _borrowing(self, fleet: Histories, scatter: float) -> Method:
        """`auto` starts each unit from the whole fleet's rate. The more the units differ, the less that is worth."""
        model = self.method.model
        if len(fleet) == 1 or not isinstance(model, Auto) or model.prior_mean:
            return self.method
        weight = min(frailties(fleet.failures[:, None], fleet.exposure[:, None]).weight, MOST_BORROWED)
        regularity = float(np.clip(scatter, MOST_REGULAR, 1))  # a regular gap says more than a random one
        return replace(self.method, model=model.with_values(fleet.as_prior(weight * regularity)))


def _without_last(record: Failures | Counts, length: float) -> Record:
    if not length:
        return record
    return record.before(record.exposure + len(record.skipped) - length)


def _scatter_of_gaps(fleet: Histories) -> float:
    """Around each unit's own mean gap. 1, as for a Poisson process, where there are too few to tell."""
    follows = np.diff(fleet.unit, prepend=-1) == 0
    gaps, numbers = np.diff(fleet.age, prepend=0) * follows, fleet.by_unit(follows)
    freedom = np.maximum(numbers - 1, 0).sum()
    if fleet.in_periods or freedom < REGULAR_FREEDOM:
        return 1.0
    relative = ratio(gaps, ratio(fleet.by_unit(gaps), numbers)[fleet.unit])
    return float(((relative - 1) ** 2 * follows).sum() / freedom)
