"""The exposure that a forecast assumes for the periods ahead."""

from dataclasses import dataclass

import numpy as np

from relicli.forecasting.observed import Observed
from relicli.forecasting.result import ExposureAhead
from relicli.models.rate.predictor import PlannedExposure
from relicli.records.histories import PeriodCounts
from relicli.records.record import Counts, Exposure
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError


@dataclass(frozen=True)
class ExposurePlan:
    exposure: Exposure  # of the record that ends last
    planned: PlannedExposure
    stated: ExposureAhead

    def periods_in(self, length: float) -> float:
        """A window's length in periods. For periods of unequal length, `length` is in the unit of those lengths."""
        if not self.exposure.is_length:
            return length
        lengths = self.planned.of_periods
        starts = np.append(0, np.cumsum(lengths[:-1]))
        period = int(np.searchsorted(starts, length, "right")) - 1
        return float(period + (length - starts[period]) / lengths[period])

    @property
    def warnings(self) -> list[str]:
        if self.stated["is_given"] or any(self.stated["planned"]):
            return []
        reason = (
            f"'{self.exposure.column}' is 0 in the latest period, so no failure is expected. If it will be more, set "
        )
        return [Message(reason, Option("planned"), ".")]


def plan_exposure(observed: Observed, planned: Array | None) -> ExposurePlan | None:
    """None for data without exposure. A planned amount holds for each unit."""
    records = [record for record in observed.failure_records if isinstance(record, Counts)]
    exposure = max(records, key=lambda record: record.end).period_exposure if records else None
    fleet = observed.fleet if records else None
    if exposure is None or not isinstance(fleet, PeriodCounts):
        if planned is not None:
            raise InputError(
                Option("planned"), " is the exposure ahead. Set ", Option("exposure"), " too, or leave it out."
            )
        return None
    if exposure.is_length and planned is not None and not planned.all():
        raise InputError(Option("planned"), " gives the lengths of the periods ahead, so none may be 0. Correct it.")
    if planned is None and not exposure.is_length:
        latest = float(fleet.latest_exposure[fleet.in_service].sum())
        stated = ExposureAhead(column=exposure.column, planned=[latest], is_given=False, is_length=False)
        return ExposurePlan(exposure, PlannedExposure(fleet.latest_exposure, np.ones(1)), stated)
    periods = exposure.amounts[exposure.amounts > 0][-1:] if planned is None else planned
    stated = ExposureAhead(
        column=exposure.column, planned=periods.tolist(), is_given=planned is not None, is_length=exposure.is_length
    )
    return ExposurePlan(exposure, PlannedExposure(np.ones(len(fleet)), periods), stated)
