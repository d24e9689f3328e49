"""What the growth models share: forecasts of failure times, gaps or counts from a fitted mean value function."""

from abc import abstractmethod
from dataclasses import replace
from importlib import import_module
from typing import Any, Protocol

import numpy as np

from relicli.models.base import SeriesFit, SeriesModel, Training, record_of
from relicli.records.failures import Failures, Gaps, Times
from relicli.records.record import Counts
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError

# The number of sample paths is MOST_CELLS / steps, kept between FEWEST_DRAWS and MOST_DRAWS.
MOST_DRAWS = 10_000
FEWEST_DRAWS = 1000
MOST_CELLS = 2_000_000


class MeanValueFunction(Protocol):
    """The expected number of failures by each time."""

    def failures(self, times: Array) -> Array: ...

    def time_of(self, failures: Array) -> Array:
        """The inverse function. It is infinite for a number of failures that is never reached."""

    def parameters(self, end: float) -> dict[str, Any]: ...

    def sampled(self, end: float, failures: float, draws: int, rng: Rng) -> "MeanValueFunction":
        """`draws` curves, one a row, with the sampling error of an estimate from this many failures."""


def as_failures(train: Training) -> Failures | Counts:
    """A series of no stated kind is read as failure times if it rises and never falls, and otherwise as gaps."""
    record = record_of(train)
    if isinstance(record, Failures | Counts):
        return record
    steps = np.diff(train.targets)
    rises = (steps >= 0).all() and (steps > 0).any()
    return Times(train.targets) if rises else Gaps(train.targets)


def check_not_negative(train: Training, model: str) -> None:
    if (train.targets < 0).any():
        place = int((train.targets < 0).argmax())
        raise InputError(
            f"{model} needs failure times, gaps or counts, but value {place + 1} is {train.targets[place]:g}. "
            "Choose another model."
        )


def convention_of(record: Failures | Counts) -> str:
    ends_at_a_failure = isinstance(record, Failures) and not record.survived
    return "failure-truncated" if ends_at_a_failure else "time-truncated"


class Growth(SeriesModel):
    reads_kind = True
    takes_transforms = False
    has_season = False

    @abstractmethod
    def estimate(self, record: Failures | Counts) -> MeanValueFunction: ...

    def prepare(self) -> None:
        import_module("scipy.optimize")

    def min_points(self, period: int) -> int:
        return 3

    def check(self, train: Training) -> None:
        check_not_negative(train, "a growth model")

    def is_anchored(self) -> bool:
        """Whether forecasts start from the last failure, and not from the fitted curve."""
        return True

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        self.check(train)
        record = as_failures(train)
        y = train.targets
        notes: list[str] = []
        if record.kind != train.kind:
            notes.append(Message(f"The series was read as failure {record.kind}. Set ", Option("kind"), " to be sure."))
        if np.ptp(y) == 0 and not isinstance(record, Times) and train.end is None:
            # Equal values mean a constant rate. Estimators that assume Poisson variation would find a trend.
            fit = _fit_for_equal_values(record)
            fit.notes = [*notes, "Every value is the same, so the rate is constant."]
            return fit
        if isinstance(record, Failures) and record.times[0] == record.exposure:
            raise InputError(
                f"a growth model needs failures at different times, but all are at {record.exposure:g}. Check ",
                Option("kind"),
                ".",
            )
        curve = self.estimate(record)
        if isinstance(record, Counts):
            fit = _fit_for_counts(curve, record)
        else:
            fit = _fit_for_times(curve, record, self.is_anchored())
        fit.parameters = {**curve.parameters(record.exposure), "convention": convention_of(record)}
        fit.notes = notes
        return fit


def _draws(steps: int) -> int:
    return max(FEWEST_DRAWS, min(MOST_DRAWS, MOST_CELLS // steps))


def _fit_for_equal_values(record: Failures | Counts) -> SeriesFit:
    value = record.values[0]

    def paths(past: Array, steps: int) -> Array:
        """Equal gaps are taken as exact. Small counts are often equal by chance, so those ahead are gamma-Poisson."""
        if not isinstance(record, Counts):
            return np.full((1, steps), value)
        rng = np.random.default_rng(0)
        # A record without failures does not prove a rate of 0, so it gets the half failure of Jeffreys' prior.
        rates = rng.gamma(record.failures or 0.5, 1 / record.exposure, (_draws(steps), 1))
        return rng.poisson(rates, (len(rates), steps)).astype(float)

    return SeriesFit(lambda past, steps: np.full(steps, value), paths=paths)


def _fit_for_counts(curve: MeanValueFunction, record: Counts) -> SeriesFit:
    def means(curves: MeanValueFunction, first: int, steps: int) -> Array:
        return np.diff(curves.failures(np.arange(first, first + steps + 1.0)))

    def paths(past: Array, steps: int) -> Array:
        """Negative binomial counts, with the record's overdispersion. The seed is fixed, so results repeat."""
        rng = np.random.default_rng(0)
        n = len(record)
        residuals = record.values - means(curve, 0, n)
        dispersion = max(1 + 1e-9, residuals @ residuals / max(record.failures, 1) * n / (n - 2))
        curves = curve.sampled(record.exposure, max(record.failures / dispersion, 1), _draws(steps), rng)
        rates = rng.gamma(means(curves, len(past), steps) / (dispersion - 1), dispersion - 1)
        return rng.poisson(np.minimum(rates, 1e15)).astype(float)

    # Real counts drift off the curve, so a backtest gives the better interval for a single period.
    return SeriesFit(lambda past, steps: means(curve, len(past), steps), paths=paths)


def _fit_for_times(curve: MeanValueFunction, record: Failures, anchored: bool) -> SeriesFit:
    cumulative = isinstance(record, Times)

    def last_and_now(past: Array) -> tuple[float, float]:
        """The time of the last failure, and the end of observation."""
        last = replace(record, values=past).last
        if len(past) == len(record.times):  # the end of observation is known only for the training record
            return last, max(last, record.exposure)
        return last, last

    def times_at(past: Array, more: Array) -> Array:
        so_far = curve.failures(np.array(last_and_now(past)[1])) if anchored else len(past)
        return curve.time_of(so_far + more)

    def forecast(past: Array, steps: int) -> Array:
        times = times_at(past, np.arange(1.0, steps + 1))
        if np.isinf(times).any():
            left = int(np.isfinite(times).sum())
            raise InputError(
                f"the fitted curve expects fewer than {left + 1} more failures after failure {len(past)}, so the "
                "next has no time. Forecast fewer failures, or use crow_amsaa."
            )
        return times if cumulative else np.diff(times, prepend=last_and_now(past)[0])

    def paths(past: Array, steps: int) -> Array:
        """Maps a unit-rate Poisson process through each sampled curve's inverse. A fixed seed makes results repeat."""
        rng = np.random.default_rng(0)
        last, now = last_and_now(past)
        curves = curve.sampled(record.exposure, len(record), _draws(steps), rng)
        more = rng.standard_exponential((steps, _draws(steps))).T.cumsum(axis=1)
        times = curves.time_of(curves.failures(np.array(now)) + more)
        if cumulative:
            return times
        return np.where(np.isinf(times), np.inf, np.diff(np.nan_to_num(times), prepend=last))

    def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
        tails = [(1 - coverage) / 2, (1 + coverage) / 2]
        lower, upper = np.quantile(paths(past, steps), tails, axis=0, method="inverted_cdf")
        return lower, upper

    count = np.arange(1.0, len(record.times) + 1)
    previous = np.concatenate([[0.0], record.times[:-1]])
    expected_numbers = curve.failures(previous) + 1 if anchored else count
    fitted = curve.time_of(expected_numbers)
    if not cumulative:
        fitted = fitted - previous
    fitted = np.where(np.isfinite(fitted), fitted, np.nan)
    return SeriesFit(forecast, fitted, interval, paths) if anchored else SeriesFit(forecast, fitted)
