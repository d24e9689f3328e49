"""Goel and Okumoto (1979): N(t) = a (1 - exp(-b t)), a finite number of faults found ever more slowly."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relicli.models.growth.base import Growth
from relicli.records.failures import Failures
from relicli.records.histories import histories_of
from relicli.records.record import Counts
from relicli.statistics.groups import Groups
from relicli.statistics.laplace import laplace
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

GRID_REACH = 6  # standard errors of b, to either side of its estimate
GRID_POINTS = 400


@dataclass(frozen=True)
class ExponentialCurve:
    a: Any  # a number, or a column of them
    b: Any

    def failures(self, times: Array) -> Array:
        return -self.a * np.expm1(-self.b * times)

    def time_of(self, failures: Array) -> Array:
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.minimum(failures / self.a, 1.0)) / self.b

    def parameters(self, end: float) -> dict[str, Any]:
        return {"a": self.a, "b": self.b, "remaining_faults": self.a * float(np.exp(-self.b * end))}

    def sampled(self, end: float, failures: float, draws: int, rng: Rng) -> "ExponentialCurve":
        """Draws b in proportion to its likelihood on a grid, and the expected failures by `end` from a gamma."""
        best = self.b * end
        reach = GRID_REACH * (np.sqrt(12) + best) / np.sqrt(failures)
        grid = np.linspace(max(best - reach, 0), best + reach, GRID_POINTS)[1:]
        likelihood = failures * (np.log(grid / -np.expm1(-grid)) - grid * _truncated_mean(best))
        weights = np.exp(likelihood - likelihood.max())
        drawn = rng.choice(grid, (draws, 1), p=weights / weights.sum())
        found = self.failures(np.array(end)) * rng.gamma(failures, 1 / failures, (draws, 1))
        return ExponentialCurve(found / -np.expm1(-drawn), drawn / end)


def _truncated_mean(x: float) -> float:
    """The mean of an exponential distribution of rate x that is truncated at 1."""
    if x < 1e-4:  # the series expansion, since the two terms below would cancel
        return 0.5 - x / 12
    return 1 / x - 1 / np.expm1(min(x, 700))


class GoelOkumoto(Growth):
    """Goel-Okumoto: a finite number of faults, by maximum likelihood. Needs a record that improves."""

    def estimate(self, record: Failures | Counts) -> ExponentialCurve:
        from scipy.optimize import brentq

        # The likelihood equation: the observed mean failure time, as a share of the record, equals the expected one.
        # The unknown is x = b * exposure. Counts date a failure at the start of its period, whose length is `width`.
        if isinstance(record, Failures):
            total = float(len(record.times))
            observed = float(record.times.mean()) / record.exposure
            width = 0.0
        else:
            total = float(record.failures)
            width = 1 / record.exposure
            observed = float(record.values @ np.arange(len(record))) / total / record.exposure

        def excess(x: float) -> float:
            return _truncated_mean(x) - width * _truncated_mean(x * width) - observed

        if excess(1e-9) <= 0:
            statistic = np.nan_to_num(laplace(Groups(histories_of([record])))[0])
            pace = "speeding up" if statistic > 0 else "not slowing down enough"
            raise InputError(
                f"Goel-Okumoto has no finite estimate here: failures are {pace} (Laplace {statistic:+.3f}). "
                "Use crow_amsaa."
            )
        if excess(1e9) >= 0 or observed == 0:
            raise InputError("Goel-Okumoto has no finite estimate here: every failure is at the very start. Use mean.")
        x = brentq(excess, 1e-9, 1e9, xtol=1e-14, maxiter=500)
        return ExponentialCurve(float(total / -np.expm1(-x)), float(x / record.exposure))
