"""The forecasts of the rate model. All of them come from one distribution: that of the failures in a window.

The time of the nth failure follows from P(T_n <= t) = P(N(t) >= n), so the two kinds of forecast are consistent.
A relative variance is a squared coefficient of variation, and a span is the length of the record.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relicli.models.predictor import Predictor, Steps, WindowCounts, ordered_steps, probabilities_for
from relicli.models.rate.fit import fit_rate
from relicli.records.histories import FailureTimes, Histories, PeriodCounts
from relicli.statistics.bisection import bisect
from relicli.statistics.counts import RenewalCount, Wait
from relicli.support.arrays import Array, divide_or_zero

# The time of a failure is found by bisection between these bounds, in spans, to a relative precision of about 1e-7.
SOONEST = 1e-10
LATEST = 1e8
HALVINGS = 29
TINY = 1e-9
CLUSTER_LIFE = 0.1  # in mean gaps: how long after a failure the next is still likely to come early


class PlannedExposure(NamedTuple):
    """Unit i's exposure in future period j is of_units[i] * of_periods[j]. The last period repeats."""

    of_units: Array
    of_periods: Array


class RatePredictor(Predictor):
    """`in_gaps` asks for the next failures as times between them, and not as times on each unit's clock.

    Without `planned`, each unit keeps the exposure of its latest period.
    """

    def __init__(
        self,
        fleet: Histories,
        features: dict[str, Array] | None = None,
        *,
        in_gaps: bool = False,
        planned: PlannedExposure | None = None,
    ) -> None:
        self.fleet = fleet
        self.in_gaps = in_gaps
        self.fit = fit_rate(fleet, features or {})
        if planned is None:
            latest = fleet.latest_exposure if isinstance(fleet, PeriodCounts) else np.ones(len(fleet))
            planned = PlannedExposure(latest, np.ones(1))
        self.planned = planned.of_periods
        self.rates = self.fit.unit_rates * planned.of_units
        self.fleet_rate = self.rates[fleet.in_service].sum()
        self.fleet_shares = np.minimum(divide_or_zero(self.rates, self.fleet_rate), 1)

        self._bin_starts = self.fit.edges[:-1] - self.fit.edges[0]
        self._exposure_at_bins = self._exposure(self._bin_starts)
        in_bins = self.fit.common.ahead[:-1] * np.diff(self._exposure_at_bins)
        self._intensity_at_bins = np.append(0, np.cumsum(in_bins))
        self._first_wait = self._wait_for_first()

    # The expected failures

    def _exposure(self, lengths: Array) -> Array:
        """The planned exposure in windows of these lengths, weighted by the seasonal factors."""
        seasonal = self.fit.season.scale(self.fleet.now + lengths)
        at_periods = self.fit.season.scale(self.fleet.now + np.arange(len(self.planned)))
        before_periods = np.append(0, np.cumsum(self.planned[:-1] * np.diff(at_periods)))
        period = np.minimum(lengths, len(self.planned) - 1).astype(int)
        return np.asarray(before_periods[period] + self.planned[period] * (seasonal - at_periods[period]))

    def _common_intensity(self, lengths: Array) -> Array:
        """The common rate, summed over windows of these lengths. Beyond one span ahead, it stays as it is."""
        place = np.searchsorted(self._bin_starts, lengths, "right") - 1
        within_bin = self._exposure(lengths) - self._exposure_at_bins[place]
        return np.asarray(self._intensity_at_bins[place] + self.fit.common.ahead[place] * within_bin)

    def _at_bin_ends(self, lengths: Array, values: Array) -> Array:
        """Interpolates `values`, which are given at the ends of the future bins, to windows of these lengths."""
        return np.interp(lengths, self._bin_starts + self.fit.bin_width, values)

    def _wait_for_first(self) -> Wait:
        """The distribution of each unit's wait for its next failure, given the time since its last one."""
        fleet, fit = self.fleet, self.fit
        if fit.gap_variance == 1 or not isinstance(fleet, FailureTimes):
            return Wait()
        seasonal = fit.season.scale(fleet.end) - fit.season.scale(fleet.end - fleet.survived)
        survived = (seasonal * self.rates * fit.common.ahead[0])[:, None]  # in mean gaps
        if fit.gap_variance > 1:
            # The overdispersion of the counts covers clusters, but not that a cluster may be under way right now.
            has_failed = (fleet.failures + fleet.opening > 0)[:, None]
            return Wait(1.0, 1 + (fit.gap_variance - 1) * has_failed * np.exp(-survived / CLUSTER_LIFE))
        # With regular gaps, a unit that has run for long is nearly due. The uncertainty of its rate makes that less
        # sure, so it moves the gap's variance toward the Poisson value of 1.
        uncertainty = self._unit_variance(fit.common.variance_in_bin[0]) * np.minimum(survived, 1) ** 2
        return Wait.after(survived, np.minimum(fit.gap_variance + (1 - fit.gap_variance) * uncertainty, 1))

    # The distribution of the failures

    def _unit_variance(self, common_variance: Array | float) -> Array:
        """The relative variance of each unit's rate, which is the common rate times the unit's share.

        The share's variance is scaled down for a unit that makes up much of the fleet, to 0 for a single unit.
        """
        of_share = (self.fit.shares.variances * (1 - self.fleet_shares))[:, None]
        return np.asarray((1 + common_variance) * (1 + of_share) - 1)

    def _batch_variance(self, fleet_intensity: Array) -> Array:
        """The relative variance that the fleet's overdispersion adds to a window with this expected count.

        It was estimated on whole bins. For failure times it is capped at its value for one expected failure, since it
        would otherwise grow without bound in short windows and rule out short gaps.
        """
        least = 1.0 if isinstance(self.fleet, FailureTimes) else TINY
        return np.asarray(self.fit.common.batch / self.fit.stages / np.maximum(fleet_intensity, least))

    def _unit_counts(self, common_intensity: Array, common_variance: Array) -> RenewalCount:
        """(units, windows). The variance covers the fleet's rate, the unit's share, and the clustering of failures."""
        fit = self.fit
        intensity = self.rates[:, None] * common_intensity
        variance = self._unit_variance(common_variance) + self._batch_variance(self.fleet_rate * common_intensity)
        own_batch = fit.shares.batch / fit.stages * (self.fleet_shares < 1)
        variance += own_batch[:, None] / np.maximum(intensity, TINY)
        return RenewalCount(intensity, 1 / (variance + TINY), 1 / fit.stages, self._first_wait)

    def _in_windows(self, lengths: Array) -> RenewalCount:
        variance = self._at_bin_ends(lengths, self.fit.common.variance_of_sum)
        return self._unit_counts(self._common_intensity(lengths), variance)

    def total(self, lengths: Array, counted: Array, level: float) -> WindowCounts:
        units = self._in_windows(lengths)
        if counted.sum() == 1:
            return WindowCounts(*(values[counted][0] for values in _summary(units, level)))
        expected = counted @ units.moments()[0]
        size = 1 / (self._at_bin_ends(lengths, self.fit.common.variance_of_sum) + self._batch_variance(expected) + TINY)
        total = RenewalCount(expected, size)
        if self.fit.stages > 1:
            # At known rates the units are independent. Their sum is taken as a steady process with the same variance.
            variance = counted @ replace(units, size=np.full_like(units.size, 1 / TINY)).moments()[1]
            ratio = np.clip(divide_or_zero(variance, expected), 1e-6, 1)
            total = RenewalCount(expected, size, ratio, Wait((1 + ratio) / 2, ratio * (1 + ratio) / 2))
        return _summary(total, level)._replace(expected=expected)

    def each_unit(self, length: float, counted: Array, level: float) -> WindowCounts:
        lengths = np.array([length])
        units = _summary(self._in_windows(lengths), level)
        # The total is approximated separately, so cap each unit's figures at the total's.
        total = self.total(lengths, counted, level)
        return WindowCounts(*(counted * np.minimum(part[:, 0], whole) for part, whole in zip(units, total)))

    # The next failures, or the next periods

    def next_values(self, horizon: int, level: float) -> Steps:
        fleet = self.fleet
        if not isinstance(fleet, FailureTimes):
            return self._next_periods(horizon, level)
        if self.in_gaps:
            return self._next_gaps(fleet, horizon, level)
        return Steps(*(fleet.exposure[:, None] + waits for waits in self._next_failures(fleet, horizon, level)))

    def _next_failures(self, fleet: FailureTimes, horizon: int, level: float) -> Steps:
        """The waits from now. If tied times are common, a unit that has just failed gets a lower bound of 0."""
        waits = self._waits(horizon, level, self._first_wait)
        tied_share = np.sum(fleet.gaps == 0) / max(len(fleet.gaps), 1)
        may_tie = tied_share ** np.arange(1, horizon + 1) >= probabilities_for(level)[0]
        return waits._replace(lower=np.where(may_tie & (fleet.survived == 0)[:, None], 0.0, waits.lower))

    def _next_periods(self, horizon: int, level: float) -> Steps:
        ends = np.arange(horizon + 1.0)
        variance = self._at_bin_ends(ends[1:], self.fit.common.variance_in_bin)
        counts = _summary(self._unit_counts(np.diff(self._common_intensity(ends)), variance), level)
        return ordered_steps(counts.expected, counts.lower, counts.upper)

    def _next_gaps(self, fleet: FailureTimes, horizon: int, level: float) -> Steps:
        first = self._next_failures(fleet, 1, level)
        steps = Steps(*(fleet.survived[:, None] + waits for waits in first))
        if horizon == 1:
            return steps
        # A later gap is as uncertain, relative to its mean, as a gap that began now would be.
        fresh = self._waits(1, level, Wait(1.0, self.fit.gap_variance))
        means = np.diff(self._expected_waits(horizon, self._first_wait))
        later = [means * divide_or_zero(bound, fresh.predicted) for bound in fresh]
        return Steps(*(np.hstack(parts) for parts in zip(steps, later)))

    def _earliest(self, horizon: int, has_come: Callable[[Array], Array]) -> Array:
        """(units, steps): the shortest window for which `has_come` is true; infinite if there is none."""
        span = self.fleet.span
        waits = bisect(has_come, np.full((len(self.fleet), horizon), SOONEST * span), LATEST * span, HALVINGS)
        return np.where(waits < LATEST * span, waits, np.inf)

    def _expected_waits(self, horizon: int, first: Wait) -> Array:
        """The point forecast of each wait. For a Poisson process, the nth is the window that expects n failures."""
        due = first.mean + np.arange(horizon)
        return self._earliest(horizon, lambda waits: self.rates[:, None] * self._common_intensity(waits) >= due)

    def _waits(self, horizon: int, level: float, first: Wait) -> Steps:
        numbers = np.arange(1.0, horizon + 1)

        def quantile(probability: float) -> Array:
            return self._earliest(
                horizon, lambda waits: replace(self._in_windows(waits), first=first).at_least(numbers) >= probability
            )

        lower, upper, _ = probabilities_for(level)
        return ordered_steps(self._expected_waits(horizon, first), quantile(lower), quantile(upper))

    # What was fitted

    def past_rates(self, times: Array) -> Array:
        """The fleet's rate at these times of the record, each as forecast from the bins before its own."""
        fit = self.fit
        common = fit.common.past[np.searchsorted(fit.edges[1:-1], times)]
        return np.asarray(self.fleet_rate * common * fit.season.factor_at(times))

    def parameters(self) -> dict[str, Any]:
        return dict(self._parameters)

    @cached_property
    def _parameters(self) -> dict[str, Any]:
        fleet, fit = self.fleet, self.fit
        memory = fit.shares.memory * fleet.span
        in_periods = isinstance(fleet, PeriodCounts)
        return {
            "mixture": ", ".join(f"{term} {chance:.0%}" for term, chance in fit.common.probabilities.items()),
            "noise": "negative binomial" if in_periods else "gamma",
            "period": fit.season.parts,
            "season": fit.season.cycle if fit.season.parts > 1 else None,
            "ageing_beta": fit.common.beta,
            "ageing_probability": fit.common.probabilities["ageing"],
            "gap_cv": None if in_periods else float(np.sqrt(fit.gap_variance)),
            "prior_mean": fleet_as_prior(fleet, 1).get("prior_mean"),
            "prior_weight": fit.shares.prior_weight / fit.stages,
            "memory": memory if np.isfinite(memory) else None,
        }


def fleet_as_prior(fleet: Histories, failures: float) -> dict[str, float]:
    """The fleet's mean gap or count as a prior, with a weight worth `failures` failures.

    The weight is a number of gaps or periods. The result is empty if the fleet has no failure.
    """
    if fleet.failures.sum() == 0 or fleet.span == 0:
        return {}
    rate = float(fleet.failures.sum() / fleet.exposure.sum())
    if isinstance(fleet, PeriodCounts):
        return {"prior_mean": rate, "prior_weight": failures / rate}
    return {"prior_mean": 1 / rate, "prior_weight": failures}


def _summary(counts: RenewalCount, level: float) -> WindowCounts:
    lower, upper, spares = map(counts.quantile, probabilities_for(level))
    return WindowCounts(counts.moments()[0], lower, upper, 100 * counts.at_least(1), spares)
