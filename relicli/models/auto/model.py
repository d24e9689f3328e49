"""`auto` as a model: decides what to forecast (gaps, counts or levels) and turns the answer back."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from relicli.models.auto.experts import Borrowed
from relicli.models.base import SeriesFit, Training, record_of
from relicli.models.baselines import Seasonal
from relicli.models.svr.solvers import compile_solver
from relicli.records.failures import Failures, Times
from relicli.records.record import Counts
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

if TYPE_CHECKING:
    from relicli.models.auto.mixture import Mixture

MONOTONE_FROM = 6  # values; fewer may rise or fall by chance


@dataclass(frozen=True)
class View:
    """A record as it is, or as its steps, which are positive after multiplying by `sign`."""

    sign: int = 0
    from_zero: bool = False  # the first value is a gap too

    def of(self, values: Array) -> Array:
        if not self.sign:
            return values
        return np.maximum(self.sign * np.diff(values, prepend=0.0), 0)[0 if self.from_zero else 1 :]

    def back(self, future: Array, past: Array) -> Array:
        return (past[-1] if len(past) else 0.0) + self.sign * np.cumsum(future, axis=-1) if self.sign else future


def _view(train: Training) -> View:
    record, steps = record_of(train), np.diff(train.targets)
    if isinstance(record, Times):
        return View(1, from_zero=not record.starts_late)
    if not isinstance(record, Failures | Counts) and len(record) >= MONOTONE_FROM and steps.any():
        return View(int((steps >= 0).all()) - int((steps <= 0).all()))
    return View()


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
            compile_solver()

    def prepare(self) -> None:
        self.compile()
        import_module("relicli.models.auto.mixture")

    def min_points(self, period: int) -> int:
        return 0 if self.prior_mean else 2

    def check(self, train: Training) -> None:
        if isinstance(record_of(train), Failures) and not train.targets.any() and not self.prior_mean:
            raise InputError("auto needs some time between the failures, but all are at 0. Check dataset.kind.")

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y, view = train.targets, _view(train)
        mixture = self._mixture(train, view)

        def survived(past: Array) -> float:
            record = record_of(train)
            return record.survived if isinstance(record, Failures) and len(past) == len(y) else 0.0

        def forecast(past: Array, steps: int) -> Array:
            record = view.of(past)
            if len(record) and np.ptp(record) == 0 and not self.prior_mean and not survived(past):
                return view.back(np.full(steps, record[0]), past)
            return view.back(mixture.mean(record, steps, survived(past)), past)

        def paths(past: Array, steps: int) -> Array:
            return view.back(mixture.paths(view.of(past), steps, survived(past)), past)

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            tails = [(1 - coverage) / 2, (1 + coverage) / 2]
            lower, upper = np.quantile(paths(past, steps), tails, axis=0, method="inverted_cdf")
            return lower, upper

        fitted = np.concatenate([np.full(len(y) - len(mixture.record), np.nan), mixture.fitted()])
        if view.sign:
            fitted = np.roll(y, 1) + view.sign * fitted
        shares = ", ".join(f"{name} {share:.0%}" for name, share in mixture.shares().items() if share >= 0.005)
        parameters = {"mixture": shares, "noise": mixture.recipe.noise.name, "period": mixture.recipe.period}
        return SeriesFit(forecast, fitted, interval, paths, parameters=parameters)

    def _mixture(self, train: Training, view: View) -> "Mixture":
        from relicli.models.auto import noise
        from relicli.models.auto.mixture import MEMORY, Mixture, Recipe
        from relicli.models.auto.seasons import detect_period

        record = view.of(train.targets)
        period = self.period or (train.period if train.period > 1 else detect_period(record[-MEMORY:]))
        borrowed = Borrowed(self.prior_mean, self.prior_weight) if self.prior_mean else Borrowed()
        families: list[type[noise.Gaps | noise.Counts | noise.Symmetric]] = [noise.Gaps]
        if isinstance(record_of(train), Counts):
            families = [noise.Counts]
        elif not isinstance(record_of(train), Failures) and not view.sign:  # whichever has forecast this series better
            families = [noise.Symmetric, noise.Gaps] if (record > 0).all() else [noise.Symmetric]
        known = record[-MEMORY:] if record.any() or not self.prior_mean else np.array([self.prior_mean])
        mixtures = [Mixture(Recipe(family(known), period, borrowed, self.svr), record) for family in families]
        return max(mixtures, key=lambda mixture: float(mixture.evidence))
