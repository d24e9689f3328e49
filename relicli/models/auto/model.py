"""`auto` as a model: decides what to forecast (gaps, counts or levels) and turns the answer back."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from relicli.models.auto.experts import Borrowed
from relicli.models.base import SeriesFit, Training, record_of
from relicli.models.baselines import Seasonal
from relicli.records.failures import Failures, Times
from relicli.records.record import Counts, Record
from relicli.support.advice import Option
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

if TYPE_CHECKING:
    from relicli.models.auto.mixture import Mixture

MONOTONE_FROM = 6  # values; fewer may rise or fall by chance
LEAST_SHARE = 0.005  # a family of experts with less is not reported


@dataclass(frozen=True)
class View:
    """A record as it is, or as its steps, which are positive after multiplying by `sign`."""

    sign: int = 0
    from_zero: bool = False  # the first value is a gap too

    def of(self, values: Array) -> Array:
        if not self.sign:
            return values
        steps = np.diff(values, prepend=0.0) if self.from_zero else np.diff(values)
        return np.maximum(self.sign * steps, 0)

    def back(self, future: Array, past: Array) -> Array:
        if not self.sign:
            return future
        last = past[-1] if len(past) else 0.0
        return last + self.sign * np.cumsum(future, axis=-1)


def _view(record: Record) -> View:
    if isinstance(record, Times):
        return View(sign=1, from_zero=not record.starts_late)
    steps = np.diff(record.values)
    if isinstance(record, Failures | Counts) or len(record) < MONOTONE_FROM or not steps.any():
        return View()
    if (steps >= 0).all():
        return View(sign=1)
    return View(sign=-1) if (steps <= 0).all() else View()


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
        """Asking the cache would import Numba."""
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
        return detect_period(_view(record_of(train)).of(train.targets)[-MEMORY:])

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y, record = train.targets, record_of(train)
        view = _view(record)
        mixture = self._mixture(record, view.of(y), self.season_of(train), monotone=bool(view.sign))

        def survived(past: Array) -> float:
            return record.survived if isinstance(record, Failures) and len(past) == len(y) else 0.0

        def forecast(past: Array, steps: int) -> Array:
            values = view.of(past)
            all_equal = len(values) > 0 and np.ptp(values) == 0
            if all_equal and not self.prior_mean and not survived(past):
                return view.back(np.full(steps, values[0]), past)
            return view.back(mixture.mean(values, steps, survived(past)), past)

        def paths(past: Array, steps: int) -> Array:
            return view.back(mixture.paths(view.of(past), steps, survived(past)), past)

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            tails = [(1 - coverage) / 2, (1 + coverage) / 2]
            lower, upper = np.quantile(paths(past, steps), tails, axis=0, method="inverted_cdf")
            return lower, upper

        fitted = np.concatenate([np.full(len(y) - len(mixture.record), np.nan), mixture.fitted()])
        if view.sign:
            fitted = np.roll(y, 1) + view.sign * fitted
        shares = ", ".join(f"{name} {share:.0%}" for name, share in mixture.shares().items() if share >= LEAST_SHARE)
        parameters = {"mixture": shares, "noise": mixture.recipe.noise.name, "period": mixture.recipe.period}
        return SeriesFit(forecast, fitted, interval, paths, parameters=parameters)

    def _mixture(self, record: Record, values: Array, period: int, monotone: bool) -> "Mixture":
        """With the family of noise that suits the record or, where two may, that has forecast it better."""
        from relicli.models.auto.mixture import MEMORY, Mixture, Recipe
        from relicli.models.auto.noise import Gamma, NegativeBinomial, Noise, Student

        borrowed = Borrowed(self.prior_mean, self.prior_weight) if self.prior_mean else Borrowed()
        typical = np.array([self.prior_mean]) if self.prior_mean and not values.any() else values[-MEMORY:]
        noises: list[Noise]
        if isinstance(record, Counts):
            noises = [NegativeBinomial()]
        elif isinstance(record, Failures) or monotone:
            noises = [Gamma(typical)]
        elif (values > 0).all():
            noises = [Student(typical), Gamma(typical)]
        else:
            noises = [Student(typical)]
        mixtures = [Mixture(Recipe(noise, period, borrowed, self.svr), values) for noise in noises]
        return max(mixtures, key=lambda mixture: mixture.evidence)
