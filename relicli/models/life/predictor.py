"""The forecasts of the life model. Its units are the rows of the life data, and only those still running can fail."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betainc

from relicli.models.life.fit import fit_life
from relicli.models.life.grouping import grouped
from relicli.models.predictor import Predictor, Steps, WindowCounts, probabilities_for
from relicli.records.lives import Lives
from relicli.statistics.bisection import smallest_count
from relicli.support.arrays import Array, divide_or_zero

SURVIVOR_GROUPS = 60
# The time of a failure is interpolated between windows of these lengths, in multiples of the oldest age.
TRIED_LENGTHS = np.geomspace(1e-9, 1e4, 66)
EXACT_GROUPS = 500  # results are computed at up to this many distinct ages, and interpolated between them


class _Binomials(NamedTuple):
    """A count with a binomial distribution for each draw of the hazard, which is the first axis."""

    trials: Array
    probability: Array

    def at_least(self, number: Array | float) -> Array:
        """P(count >= number), averaged over the draws. `number` must be at least 1."""
        spare = self.trials - number + 1
        return np.asarray(np.where(spare > 0, betainc(number, np.maximum(spare, 1e-9), self.probability), 0).mean(0))

    def summary(self, level: float, most: Array | float) -> WindowCounts:
        limit = np.broadcast_to(np.asarray(most, dtype=float), self.probability.shape[1:])

        def quantile(probability: float) -> Array:
            return smallest_count(lambda count: self.at_least(count + 1) <= 1 - probability, limit)

        lower, upper, spares = map(quantile, probabilities_for(level))
        return WindowCounts((self.trials * self.probability).mean(axis=0), lower, upper, 100 * self.at_least(1), spares)


class LifePredictor(Predictor):
    """Failures after the age `warranty` are not counted."""

    def __init__(self, lives: Lives, warranty: float | None = None) -> None:
        self.lives = lives
        self.warranty = np.inf if warranty is None else warranty
        self.at_risk = lives.running & (lives.ages < self.warranty)
        # Returns usually stop with the warranty. If so, nothing is known of older parts, however long they have run.
        is_older = lives.ages > self.warranty
        self.ends_with_warranty = bool(is_older.any() and not lives.failed[is_older].any())
        self.fit = fit_life(lives.cut_at(self.warranty) if self.ends_with_warranty else lives)

    def _probability(self, ages: Array, length: float) -> Array:
        return self.fit.failure_probability(ages, np.clip(self.warranty - ages, 0, length))

    def _total(self, lengths: Array, counted: Array) -> _Binomials:
        """The total failures of parts of different ages, approximated by a binomial of equal mean and variance."""
        rows = counted & self.at_risk
        counts, ages = grouped(self.lives.counts[rows], self.lives.ages[rows], most=SURVIVOR_GROUPS)
        means, squares = np.zeros((2, len(self.fit.factors), len(lengths)))
        for place, length in enumerate(lengths):
            probability = self._probability(ages, length)
            means[:, place] = probability @ counts
            squares[:, place] = probability**2 @ counts
        return _Binomials(divide_or_zero(means**2, squares), np.minimum(divide_or_zero(squares, means), 1))

    def total(self, lengths: Array, counted: Array, level: float) -> WindowCounts:
        return self._total(lengths, counted).summary(level, self.lives.counts[counted & self.at_risk].sum())

    def each_unit(self, length: float, counted: Array, level: float) -> WindowCounts:
        rows = np.flatnonzero(counted & self.at_risk)
        values = np.zeros((len(WindowCounts._fields), len(self.lives)))
        sizes = self.lives.counts[rows]
        for size in np.unique(sizes):
            alike = rows[sizes == size]

            def of_ages(ages: Array, size: float = size) -> Array:
                probability = self._probability(ages, length)
                return np.array(_Binomials(np.full_like(probability, size), probability).summary(level, size))

            values[:, alike] = _by_age(self.lives.ages[alike], of_ages)
        units = WindowCounts(*values)
        # The total rests on grouped ages, and the parts must add up to it.
        scale = divide_or_zero(self.total(np.array([length]), counted, level).expected[0], units.expected.sum())
        lower, upper, spares = np.rint([units.lower, units.upper, units.spares])
        return WindowCounts(scale * units.expected, lower, upper, units.chance, spares)

    def next_values(self, horizon: int, level: float) -> Steps:
        """One row: the waits until the next failures among all survivors. The prediction is the median."""
        lengths = TRIED_LENGTHS * self.lives.ages.max()
        total = self._total(lengths, self.at_risk)
        steps = min(horizon, int(self.lives.counts[self.at_risk].sum()))
        waits = np.full((3, 1, horizon), np.inf)
        for step in range(steps):
            waits[:, 0, step] = _median_and_bounds(lengths, total.at_least(step + 1), level)
        return Steps(*waits)

    def remaining_lives(self, ages: Array, level: float) -> Array:
        """(3, ages): the median and the bounds of the time that a part of each age has left."""
        lengths = TRIED_LENGTHS * self.lives.ages.max()

        def of_ages(ages: Array) -> Array:
            failed = [self.fit.failure_probability(ages, np.full(len(ages), each)).mean(axis=0) for each in lengths]
            return np.column_stack([_median_and_bounds(lengths, column, level) for column in np.transpose(failed)])

        return _by_age(ages, of_ages, most=SURVIVOR_GROUPS // 2)

    def parameters(self) -> dict[str, Any]:
        return {"mixture": ", ".join(f"{name} {share:.0%}" for name, share in self.fit.shares.items())}


def _by_age(ages: Array, compute: Callable[[Array], Array], most: int = EXACT_GROUPS) -> Array:
    """`compute(ages)`, which has a column for each age, evaluated at up to `most` ages and interpolated."""
    distinct = np.unique(ages)
    chosen = distinct[np.unique(np.linspace(0, len(distinct) - 1, most).round().astype(int))]
    return np.array([np.interp(ages, chosen, row) for row in compute(chosen)])


def _median_and_bounds(lengths: Array, probabilities: Array, level: float) -> Array:
    """The median and the bounds of a wait, from its distribution function at `lengths`; infinite beyond them."""
    from scipy.interpolate import PchipInterpolator

    # The logarithm of a cumulative hazard is nearly linear in the logarithm of time.
    wanted = np.log(-np.log1p(-np.array([0.5, *probabilities_for(level)[:2]])))
    known = np.log(-np.log1p(-np.clip(np.maximum.accumulate(probabilities), 1e-300, 1 - 1e-12)))
    known, first = np.unique(known, return_index=True)
    if len(known) < 2:
        return np.full(3, np.inf)
    found = np.exp(PchipInterpolator(known, np.log(lengths[first]))(np.clip(wanted, known[0], known[-1])))
    return np.where(wanted > known[-1], np.inf, found)
