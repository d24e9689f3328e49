"""`auto` as a model: forecasts a record, or its differences if it is monotone, and converts the forecast back."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from relicli.models.auto.experts import PriorMean
from relicli.models.base import SeriesFit, Training, record_of
from relicli.models.baselines import Seasonal
from relicli.records.failures import Failures, Times
from relicli.records.record import Counts, Record
from relicli.support.advice import Option
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

if TYPE_CHECKING:
    from relicli.models.auto.mixture import Mixture

MONOTONE_FROM = 6  # a series of fewer values may be monotone by chance, and is not differenced
LEAST_SHARE = 0.005  # a family of experts with less weight is not reported


@dataclass(frozen=True)
class Differencing:
    """How a monotone record becomes non-negative increments, and how a forecast of those is converted back."""

    sign: int = 0  # 1 for a rising record, -1 for a falling one, 0 for no differencing
    from_zero: bool = False  # the first value is a gap too

    def apply(self, values: Array) -> Array:
        if not self.sign:
            return values
        steps = np.diff(values, prepend=0.0) if self.from_zero else np.diff(values)
        return np.maximum(self.sign * steps, 0)

    def undo(self, forecast: Array, past: Array) -> Array:
        if not self.sign:
            return forecast
        last = past[-1] if len(past) else 0.0
        return last + self.sign * np.cumsum(forecast, axis=-1)


def _differencing_for(record: Record) -> Differencing:
    if isinstance(record, Times):
        return Differencing(sign=1, from_zero=not record.starts_late)
    steps = np.diff(record.values)
    if isinstance(record, Failures | Counts) or len(record) < MONOTONE_FROM or not steps.any():
        return Differencing()
    if (steps >= 0).all():
        return Differencing(sign=1)
    if (steps <= 0).all():
        return Differencing(sign=-1)
    return Differencing()


class Auto(Seasonal):
    """Averages levels, trends and seasons by their rolling-origin record. Needs no tuning."""

    reads_kind = True

    period: int | None = Field(default=None, ge=1, description="Length of a season; unset, the dataset's, or detected")
    svr: bool = Field(default=False, description="Let SVR compete")
    prior_mean: float | None = Field(
        default=None, gt=0, description="The gap or count expected beforehand, as from a fleet"
    )
    prior_weight: float = Field(default=2.0, gt=0, description="How many values that expectation is worth")

    def compile(self) -> None:
        if self.svr:
            from relicli.models.svr.solvers import compile_solver

            compile_solver()

    def is_compiled(self) -> bool:
        """Without SVR the cache is not asked, since that would import Numba."""
        return not self.svr or super().is_compiled()

    def prepare(self) -> None:
        self.compile()
        import_module("relicli.models.auto.mixture")

    def min_points(self, period: int) -> int:
        return 0 if self.prior_mean else 2

    def check(self, train: Training) -> None:
        if isinstance(record_of(train), Failures) and not train.targets.any() and not self.prior_mean:
            raise InputError("auto needs some time between the failures, but all are at 0. Check ", Option("kind"), ".")

    def season_of(self, train: Training) -> int:
        from relicli.models.auto.mixture import MEMORY
        from relicli.statistics.season import detect_period

        if self.period or train.period > 1:
            return super().season_of(train)
        return detect_period(_differencing_for(record_of(train)).apply(train.targets)[-MEMORY:])

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y = train.targets
        record = record_of(train)
        differencing = _differencing_for(record)
        mixture = self._mixture(record, differencing.apply(y), self.season_of(train), monotone=bool(differencing.sign))

        def survived(past: Array) -> float:
            """The time from the last failure to the end of observation. It is known only for the training record."""
            if isinstance(record, Failures) and len(past) == len(y):
                return record.survived
            return 0.0

        def forecast(past: Array, steps: int) -> Array:
            values = differencing.apply(past)
            all_equal = len(values) > 0 and np.ptp(values) == 0
            if all_equal and not self.prior_mean and not survived(past):
                return differencing.undo(np.full(steps, values[0]), past)
            return differencing.undo(mixture.mean(values, steps, survived(past)), past)

        def paths(past: Array, steps: int) -> Array:
            return differencing.undo(mixture.paths(differencing.apply(past), steps, survived(past)), past)

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            tails = [(1 - coverage) / 2, (1 + coverage) / 2]
            lower, upper = np.quantile(paths(past, steps), tails, axis=0, method="inverted_cdf")
            return lower, upper

        fitted = np.concatenate([np.full(len(y) - len(mixture.record), np.nan), mixture.fitted()])
        if differencing.sign:
            fitted = np.roll(y, 1) + differencing.sign * fitted
        shares = ", ".join(f"{name} {share:.0%}" for name, share in mixture.shares().items() if share >= LEAST_SHARE)
        parameters = {"mixture": shares, "noise": mixture.recipe.noise.name, "period": mixture.recipe.period}
        return SeriesFit(forecast, fitted, interval, paths, parameters=parameters)

    def _mixture(self, record: Record, values: Array, period: int, monotone: bool) -> "Mixture":
        """The mixture with the noise family that suits the record. Of two that suit it, the likelier one."""
        from relicli.models.auto.mixture import MEMORY, Mixture, Recipe
        from relicli.models.auto.noise import Gamma, NegativeBinomial, Noise, Student

        prior_mean = PriorMean(self.prior_mean, self.prior_weight) if self.prior_mean else PriorMean()
        typical = values[-MEMORY:]  # sets the scale of the noise
        if self.prior_mean and not values.any():
            typical = np.array([self.prior_mean])
        noises: list[Noise]
        if isinstance(record, Counts):
            noises = [NegativeBinomial()]
        elif isinstance(record, Failures) or monotone:
            noises = [Gamma(typical)]
        elif (values > 0).all():
            noises = [Student(typical), Gamma(typical)]
        else:
            noises = [Student(typical)]
        mixtures = [Mixture(Recipe(noise, period, prior_mean, self.svr), values) for noise in noises]
        return max(mixtures, key=lambda mixture: mixture.evidence)
