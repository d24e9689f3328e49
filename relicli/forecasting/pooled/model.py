"""The forecast of a fleet as a whole. Real units drift together, so a sum of separate forecasts is far too sure."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtri

from relicli.forecasting.histories import Histories
from relicli.forecasting.numerics import chance_of_at_most, count_quantile, crossing, ratio
from relicli.forecasting.pooled.features import Effects, effects_of
from relicli.forecasting.pooled.level import forecast_level
from relicli.forecasting.pooled.season import season_of
from relicli.forecasting.pooled.shares import frailties, unit_shares
from relicli.forecasting.window import Steps, Tally, quantiles_for, tally_of
from relicli.support.arrays import Array

BINS = 32
DRAWS = 20_000
SOONEST, LATEST = 1e-10, 1e8  # in spans: where the time of a failure is looked for
HALVINGS = 26  # of that range, which leaves a millionth of the wait
TINY = 1e-9


class Pooled:
    """`in_gaps` asks for the next failures as times between them, and not as times on each unit's clock."""

    def __init__(self, fleet: Histories, features: dict[str, Array], level: float, in_gaps: bool = False) -> None:
        self.fleet, self.level, self.in_gaps = fleet, level, in_gaps
        self.refused: dict[int, str] = {}  # every unit has a forecast here, also one without any failure
        self.season = season_of(fleet)
        edges = fleet.edges(BINS)
        self.width = edges[1] - edges[0]
        counts, exposure = fleet.counts(edges), np.diff(self.season.clock(fleet.observed(edges))) / self.width
        # The failure that starts a log says nothing of the fleet's rate, but it does say which unit fails.
        counts[np.arange(len(fleet)), (exposure > 0).argmax(axis=1)] += fleet.opening & (fleet.exposure > 0)

        lasting = frailties(counts, exposure)
        self.effects = Effects(np.ones(len(fleet)), [])
        if features:
            self.effects = effects_of(features, counts.sum(axis=1), exposure @ lasting.level, level)
            exposure = exposure * self.effects.factors[:, None]
            lasting = frailties(counts, exposure)
        self.shares = unit_shares(counts, exposure * lasting.level)
        self.future = forecast_level(_totals(fleet, edges), lasting.rates @ exposure)

        # The level is that of the lasting rates, so the units in service keep their sum.
        rates, serving = self.shares.rates * self.effects.factors, fleet.in_service
        self.rates = rates * (lasting.rates * self.effects.factors)[serving].sum() / rates[serving].sum()
        self.portions = np.minimum(rates / rates[serving].sum(), 1)
        weights, sums = self.future.weights, self.future.totals
        self._means = weights @ sums
        # Rare settings far above the others rule the variance of the sum, and those far below that of its logarithm.
        self._doubts = np.minimum(
            weights @ (sums**2 * (1 + self.future.doubts)) / self._means**2 - 1,
            weights @ (np.log1p(self.future.doubts) + (np.log(sums) - weights @ np.log(sums)) ** 2),
        )

    def parameters(self) -> dict[str, Any]:
        memory = self.shares.memory * self.fleet.span
        return {
            "prior_weight": self.shares.weight,
            "memory": memory if np.isfinite(memory) else None,
            "season": self.season.cycle if len(self.season.factors) > 1 else None,
        }

    def _along(self, lengths: Array, sums: Array, doubts: Array) -> tuple[Array, Array]:
        """The level's sum and doubt at these lengths. Beyond one span, its mean rate and its doubt stay as they are."""
        bins, ends = self.season.clock(self.fleet.now + lengths) / self.width, np.arange(len(sums) + 1)
        total = np.interp(bins, ends, np.append(0, sums)) * np.maximum(1, bins / len(sums))
        return total, np.interp(bins, ends[1:], doubts)

    def _size(self, mean: Array, doubt: Array) -> Array:
        """Of each unit's negative binomial, given its mean and the level's doubt. Arrays are (units, any)."""
        portions = self.portions[:, None]
        own = self.shares.doubts[:, None] * (1 - portions)  # a unit that is most of the fleet moves with it
        batch = self.shares.batch + np.expm1(self.future.weights @ np.log1p(self.future.batch)) * portions
        return 1 / ((1 + doubt) * (1 + own) - 1 + batch / np.maximum(mean, TINY) + TINY)

    def _each_unit(self, lengths: Array) -> tuple[Array, Array]:
        """The mean and the size of each unit's failures in windows of these lengths."""
        total, doubt = self._along(lengths, self._means, self._doubts)
        mean = self.rates[:, None] * total
        return mean, self._size(mean, doubt)

    def window(self, lengths: Array, counted: Array) -> tuple[Tally, Tally]:
        """The total of the `counted` units for each length, and each unit for the last length."""
        total = self._total(lengths, counted)
        mean, size = (each[:, 0] for each in self._each_unit(lengths[-1:]))
        mean = mean * counted
        lower, upper, spares = (count_quantile(share, mean, size) for share in quantiles_for(self.level))
        chance = 100 * (1 - chance_of_at_most(0, mean, size))
        # The two distributions are approximations of different form; no part may come out above the whole.
        parts = (np.minimum(part, whole[-1]) for part, whole in zip((lower, upper, chance, spares), total[1:]))
        return total, Tally(mean, *parts)

    def _total(self, lengths: Array, counted: Array) -> Tally:
        """The generator has a fixed seed: this is integration, not a random result."""
        rng, evenly = np.random.default_rng(0), (np.arange(DRAWS) + 0.5) / DRAWS
        drawn = np.minimum(np.searchsorted(np.cumsum(self.future.weights), evenly), len(self.future.weights) - 1)
        settings, drawn = np.unique(drawn, return_inverse=True)
        ahead = np.array([self._along(lengths, self.future.totals[s], self.future.doubts[s]) for s in settings])
        sums, variances, scale = ahead[drawn, 0], np.log1p(ahead[drawn, 1]), self.rates[counted].sum()
        normal = ndtri(rng.permutation(evenly))[:, None]
        rates = scale * sums * np.exp(np.sqrt(variances) * normal - variances / 2)
        batch = np.maximum(self.future.batch[settings][drawn], TINY)[:, None]
        draws = np.column_stack([_bursts(column, batch[:, 0]) for column in rates.T])
        expected = scale * self._along(lengths, self._means, self._doubts)[0]
        chance = -100 * np.expm1(-rates * np.log1p(batch) / batch).mean(axis=0)
        return tally_of(draws, expected, self.level)._replace(expected=expected, chance=chance)

    def steps(self, horizon: int) -> Steps:
        if self.fleet.in_periods:
            return self._periods(horizon)
        if not self.in_gaps:
            return Steps(*(self.fleet.exposure[:, None] + waits for waits in self._waits(horizon)))
        # A later gap is as uncertain, beside its mean, as the wait for the first failure.
        first = self._waits(1)
        gaps = np.diff(self._expected_times(horizon), prepend=0)
        steps = Steps(*(gaps * ratio(bound, first.predicted) for bound in first))
        for values in steps:
            values[:, 0] += self.fleet.survived
        return steps

    def _periods(self, horizon: int) -> Steps:
        ends = np.arange(horizon + 1.0)
        mean = self.rates[:, None] * np.diff(self._along(ends, self._means, self._doubts)[0])
        # A drifting level is as doubtful at one time as its mean over three times as long.
        doubts = self._along(3 * ends[1:] - 2, self._means, self._doubts)[1]
        size = self._size(mean, np.maximum.accumulate(doubts))
        lower, upper = (count_quantile(share, mean, size) for share in quantiles_for(self.level)[:2])
        return Steps(mean, np.minimum(lower, mean), np.maximum(upper, mean))

    def _first_time(self, horizon: int, has_come: Callable[[Array, Array, Array], Array]) -> Array:
        """(units, steps): the wait after which `has_come(number of the failure, mean, size)` holds."""
        numbers, span = np.arange(1.0, horizon + 1), self.fleet.span
        soonest = np.full((len(self.fleet), horizon), SOONEST * span)
        waits = crossing(lambda waits: has_come(numbers, *self._each_unit(waits)), soonest, LATEST * span, HALVINGS)
        return np.where(waits < LATEST * span, waits, np.inf)

    def _expected_times(self, horizon: int) -> Array:
        return self._first_time(horizon, lambda number, mean, size: mean >= number)

    def _waits(self, horizon: int) -> Steps:
        """A failure has come by the time that the window holds so many, so these agree with `window`."""

        def bound(share: float) -> Array:
            return self._first_time(
                horizon, lambda number, *counts: chance_of_at_most(number - 1, *counts) <= 1 - share
            )

        predicted, (lower, upper) = self._expected_times(horizon), map(bound, quantiles_for(self.level)[:2])
        return Steps(predicted, np.minimum(lower, predicted), np.maximum(upper, predicted))


def _totals(fleet: Histories, edges: Array) -> Array:
    """The fleet's failures in each bin. A closing failure only marks the end: with it, the rate would be too high.

    Where it is its unit's only one, as in life data, it is all that is known, and counts for the whole record.
    """
    exposure = np.diff(fleet.observed(edges)).sum(axis=0)
    lone = (fleet.closing & (fleet.failures[fleet.unit] == 1)).sum()
    return np.asarray(fleet.with_only(~fleet.closing).counts(edges).sum(axis=0) + lone * exposure / exposure.sum())


def _bursts(rates: Array, batch: Array) -> Array:
    """Counts with these means, and variances 1 + batch times as large."""
    rng = np.random.default_rng(1)  # anew for each length, so that its answer does not depend on the others
    return rng.poisson(np.minimum(rng.gamma(rates / batch, batch), 1e15))
