"""Rolling-origin backtests: the user's forecast is repeated at earlier times, called cuts, and scored.

Each fit sees only the data before its cut.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy.special import bdtr

from relicli.forecasting.result import Backtest, PastWindow, window_at
from relicli.models.predictor import Predictor
from relicli.support.arrays import Array
from relicli.support.observer import current
from relicli.support.wording import amount

TOP_SHARE = 0.2  # a ranking of units is scored by the failures of this share of them, from the top
# Thresholds for the warning that a backtest failed. benchmarks/rate_simulations.py measures its false alarms.
RARE_MISSES = 0.002  # the significance level of the binomial test for too few values inside the interval
WORST_RMSE = 3.0  # times the naive forecast's
FEWEST_POINTS = 10  # with fewer forecasts, the RMSE is too noisy to judge
WRONG_TOTAL = 2.0  # the factor between the expected and the actual failures, where the intervals missed too
VERY_WRONG_TOTAL = 5.0  # the same, however wide the intervals were
POISSON_ERRORS = 4.0  # the standard errors by which the two must differ as well


class Scored(NamedTuple):
    """Forecasts and the actual values. The bounds are NaN where a model had none."""

    actual: Array
    predicted: Array
    lower: Array
    upper: Array
    naive: Array


@dataclass(frozen=True)
class WindowOutcome:
    """What was observed in one earlier window. The arrays have an item for each unit."""

    length: float  # on the model's clock
    counted: Array  # a mask of the units that are scored
    actual: Array
    naive: float  # the forecast that repeats the window before
    before_end: float  # this field and the next three are only reported, and are in the file's own units
    stated_length: float
    start: str | float | None = None
    end: str | float | None = None


Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Cut(Generic[Outcome]):
    fit: Callable[[], Predictor]  # to the data before the cut
    outcome: Outcome


StepCut = Cut[Callable[[Predictor], Scored]]
WindowCut = Cut[WindowOutcome]


def _fitted(cuts: Sequence[Cut[Outcome]]) -> Iterator[tuple[Predictor, Outcome]]:
    for cut in current().track(cuts, "Backtest"):
        yield cut.fit(), cut.outcome


def backtest_steps(cuts: Sequence[StepCut]) -> Backtest | None:
    parts = [np.array(score(predictor)) for predictor, score in _fitted(cuts)]
    scored = np.hstack([np.zeros((len(Scored._fields), 0)), *parts])
    scored = scored[:, ~np.isnan(Scored(*scored).predicted)]  # a short start of the record may have no estimate
    return _summary(Scored(*scored)) if scored.size else None


def backtest_windows(cuts: Sequence[WindowCut], level: float, ranks_units: bool) -> Backtest | None:
    windows: list[PastWindow] = []
    naive: list[float] = []
    units_inside: list[bool] = []
    on_top = 0.0
    for predictor, outcome in _fitted(cuts):
        counted = outcome.counted.copy()
        counted[list(predictor.refusals())] = False
        if not counted.any():
            continue
        total = predictor.total(np.array([outcome.length]), counted, level)
        window = window_at(total, 0, outcome.stated_length)
        window.update({"start": outcome.start, "end": outcome.end})
        windows.append({**window, "before_end": outcome.before_end, "actual": int(outcome.actual[counted].sum())})
        naive.append(outcome.naive)
        if ranks_units:
            units = predictor.each_unit(outcome.length, counted, level)
            units_inside += ((units.lower <= outcome.actual) & (outcome.actual <= units.upper))[counted].tolist()
            on_top += _failures_on_top(units.expected[counted], outcome.actual[counted])
    if not windows:
        return None
    rows = [(each["actual"], each["expected"], each["lower"], each["upper"]) for each in windows]
    scored = Scored(*np.column_stack([rows, naive]).T)
    backtest = _summary(scored)
    backtest["length"] = windows[-1]["length"]
    backtest["windows"] = windows
    backtest["expected"] = float(scored.predicted.sum())
    backtest["actual"] = int(scored.actual.sum())
    if ranks_units:
        has_top = backtest["actual"] > 0 and TOP_SHARE * len(cuts[0].outcome.counted) >= 1
        backtest["unit_coverage"] = 100 * float(np.mean(units_inside))
        backtest["top_fifth"] = 100 * on_top / backtest["actual"] if has_top else None
    return backtest


def _summary(scored: Scored) -> Backtest:
    rmse = float(np.sqrt(np.mean((scored.actual - scored.predicted) ** 2)))
    naive_rmse = float(np.sqrt(np.mean((scored.actual - scored.naive) ** 2)))
    intervals = int(np.sum(~np.isnan(scored.lower)))
    inside = int(np.sum((scored.lower <= scored.actual) & (scored.actual <= scored.upper)))
    return Backtest(
        points=len(scored.actual),
        rmse=rmse,
        naive_rmse=naive_rmse,
        skill=100 * (1 - rmse / naive_rmse) if naive_rmse else None,
        coverage=100 * inside / intervals if intervals else None,
        intervals=intervals,
        inside=inside if intervals else None,
    )


def _failures_on_top(expected: Array, actual: Array) -> float:
    """The actual failures of the TOP_SHARE of units with the most expected. Tied units share theirs evenly."""
    _, tie, sizes = np.unique(-expected.round(10), return_inverse=True, return_counts=True)
    reached = np.append(0, np.cumsum(np.bincount(tie, actual)))
    return float(np.interp(TOP_SHARE * len(actual), np.append(0, np.cumsum(sizes)), reached))


def warnings_of(backtest: Backtest | None, level: float) -> list[str]:
    """One warning where the backtest failed badly."""
    if backtest is None:
        return []
    intervals, inside = backtest["intervals"], backtest["inside"]
    if "windows" in backtest and _has_wrong_total(backtest):
        fault = f"it expected {amount(backtest['expected'], 2)} failures where {backtest['actual']:,} came"
    elif inside is not None and _covers_too_little(inside, intervals, level):
        fault = f"its {level:g}% interval held in only {backtest['coverage']:.0f}% of {intervals:,} earlier forecasts"
    elif backtest["points"] >= FEWEST_POINTS and backtest["rmse"] > WORST_RMSE * backtest["naive_rmse"] > 0:
        fault = "it was far less accurate than repeating the last value"
    else:
        return []
    return [f"The model failed its backtest on this record: {fault}. Do not rely on this forecast alone."]


def _covers_too_little(inside: int, intervals: int, level: float) -> bool:
    """Coverage must be far below nominal as well as significantly so: with many points, any shortfall is."""
    coverage = 100 * inside / intervals
    return coverage < 0.6 * level and bdtr(inside, intervals, level / 100) < RARE_MISSES


def _has_wrong_total(backtest: Backtest) -> bool:
    smaller, larger = sorted([backtest["expected"], backtest["actual"]])
    # The square root of a Poisson count has a standard error of one half.
    if 2 * (np.sqrt(larger) - np.sqrt(smaller)) < POISSON_ERRORS:
        return False
    lower = sum(window["lower"] for window in backtest["windows"])
    upper = sum(window["upper"] for window in backtest["windows"])
    return larger >= smaller * (VERY_WRONG_TOTAL if lower <= backtest["actual"] <= upper else WRONG_TOTAL)
