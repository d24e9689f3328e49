"""N(t) = lambda t^beta, fitted by Duane's regression or by Crow's maximum likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from relicli.models.base import Training
from relicli.models.growth.base import Growth, as_failures
from relicli.records.failures import Failures
from relicli.records.histories import histories_of
from relicli.records.record import Counts
from relicli.statistics.groups import Groups
from relicli.statistics.power_law import maximum_likelihood_beta
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError


@dataclass(frozen=True)
class PowerLaw:
    """N(t) = count (t / time)^beta. This form is used because lambda itself can overflow."""

    beta: Any  # a number, or a column of them
    time: float
    count: Any

    def failures(self, times: Array) -> Array:
        return self.count * (times / self.time) ** self.beta

    def time_of(self, failures: Array) -> Array:
        return self.time * (failures / self.count) ** (1 / self.beta)

    def parameters(self, end: float) -> dict[str, Any]:
        cumulative = end / float(self.failures(np.array(end)))
        return {
            "beta": self.beta,
            "lambda": float(self.failures(np.array(1.0))),
            "cumulative_mtbf": cumulative,
            "instantaneous_mtbf": cumulative / self.beta,
        }

    def sampled(self, end: float, failures: float, draws: int, rng: Rng) -> "PowerLaw":
        """The errors of beta and of the count are independent factors: gamma, of mean 1 and shape `failures`."""
        beta_error, count_error = rng.gamma(failures, 1 / failures, (2, draws, 1))
        return PowerLaw(self.beta * beta_error, self.time, self.count * count_error)


def maximum_likelihood(record: Failures | Counts) -> PowerLaw:
    """Not corrected for bias. Failures at time 0 have no logarithm, so the caller must exclude them."""
    history = histories_of([record])
    return PowerLaw(float(maximum_likelihood_beta(Groups(history))[0]), record.exposure, float(history.failures[0]))


class PowerLawModel(Growth):
    anchored: bool = Field(default=True, description="Forecast from the last failure, not from the fitted curve")

    def is_anchored(self) -> bool:
        return self.anchored

    def check(self, train: Training) -> None:
        super().check(train)
        if isinstance(as_failures(train), Failures) and train.targets[0] == 0:
            raise InputError(
                "a power law takes the logarithm of each failure time, but value 1 is 0. Leave that row out, "
                "or start the clock earlier."
            )


class CrowAmsaa(PowerLawModel):
    """Crow-AMSAA: the power-law process by maximum likelihood."""

    def estimate(self, record: Failures | Counts) -> PowerLaw:
        return maximum_likelihood(record)


class Duane(PowerLawModel):
    """Duane: a straight line through the cumulative MTBF on log-log axes."""

    def estimate(self, record: Failures | Counts) -> PowerLaw:
        numbers = np.arange(1.0, len(record) + 1)
        if isinstance(record, Counts):
            times = numbers
            totals = np.cumsum(record.values)
        else:
            times = record.times
            totals = numbers
        if isinstance(record, Failures) and record.survived:  # the end of observation is one more point of the plot
            times = np.append(times, record.exposure)
            totals = np.append(totals, totals[-1])
        has_logarithm = totals > 0
        times = times[has_logarithm]
        totals = totals[has_logarithm]
        if len(times) < 2 or totals[0] == totals[-1]:
            raise InputError(
                "Duane's line needs failures in at least two periods, but there are fewer. Use crow_amsaa or mean."
            )
        beta, intercept = np.polyfit(np.log(times / record.exposure), np.log(totals), 1)
        return PowerLaw(float(beta), record.exposure, float(np.exp(intercept)))
