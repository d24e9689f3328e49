"""The question that was asked, put to earlier states of the record. Each fit sees nothing after its cut."""

from typing import Any

import numpy as np

from relicli.forecasting import unit
from relicli.forecasting.histories import Histories
from relicli.forecasting.question import Outlook, Question
from relicli.records.failures import Times
from relicli.support.arrays import Array

RECORD_POINTS, FLEET_POINTS = 20, 100
WINDOWS, FLEET_CUTS = 5, 4
LEAST_KNOWN = 1 / 3  # of the record, before the first cut
FIRST_UNITS = 0.2  # the share of the ranking that is judged


def _summary(errors: Array, naive_errors: Array, inside: Array) -> dict[str, Any]:
    """`inside` is NaN where there was no interval."""
    return {
        "points": len(errors),
        "rmse": float(np.sqrt(np.mean(errors**2))),
        "naive_rmse": float(np.sqrt(np.mean(naive_errors**2))),
        "coverage": None if np.isnan(inside).all() else 100 * float(np.nanmean(inside)),
    }


def _observed_over(fleet: Histories, outlook: Outlook, cut: float, until: float) -> Array:
    """The units that had a forecast at the cut, and were still observed at the later time."""
    known = (fleet.start <= cut) & (fleet.end >= until - 1e-9 * fleet.span)
    known[list(outlook.refused)] = False
    return known


def of_steps(question: Question) -> dict[str, Any] | None:
    """The next value of one record or of plain series; or else each unit's next failure or period."""
    if len(question.of_failures) > 1:
        results = [result for cut in _cuts(question.fleet) for result in _next_of_units(question, cut).T.tolist()]
    else:
        records = question.records[:FLEET_POINTS]
        points = min(RECORD_POINTS, FLEET_POINTS // len(records))
        results = [
            result for each in records for result in unit.backtest(each, question.method, points, question.level)
        ]
    return _summary(*np.array(results).T) if results else None


def _cuts(fleet: Histories) -> Array:
    back = np.arange(1, FLEET_CUTS + 1)
    back = back[back <= fleet.span / 2] if fleet.in_periods else back * fleet.span / (2 * FLEET_CUTS)
    return np.asarray(fleet.now - back[back > 0])


def _next_of_units(question: Question, cut: float) -> Array:
    """(3, units): errors, naive errors, and whether the interval held.

    The naive forecast repeats the last count or gap. A wait that outlasts the record counts as lasting to its end.
    """
    fleet, outlook = question.fleet, question.fit(cut, FLEET_POINTS // FLEET_CUTS)
    forecast = np.array(outlook.steps(1))[:, :, 0]
    if fleet.in_periods:
        actual, naive, room = fleet.between(cut, cut + 1), fleet.between(cut - 1, cut), np.full(len(fleet), np.inf)
    else:
        past, room = fleet.before(cut), fleet.end - cut
        forecast -= past.exposure if isinstance(question.records[0], Times) else past.survived
        actual, later = room.copy(), fleet.time > cut
        np.minimum.at(actual, fleet.unit[later], fleet.time[later] - cut)
        naive = np.where(past.failures > 0, np.maximum(past.last_gap - past.survived, 0), np.inf)
    predicted, lower, upper, naive = np.minimum([*forecast, naive], room)
    inside = np.where(np.isnan(lower), np.nan, (lower <= actual) & (actual <= upper))
    tried = (fleet.start < cut) & (fleet.end > cut) & ~np.isnan(predicted)
    return np.array([actual - predicted, actual - naive, inside])[:, tried]


def of_windows(question: Question, length: float) -> dict[str, Any] | None:
    """The latest windows of that length, or of the nearest whole number of periods, one after another."""
    fleet = question.fleet
    length = max(1.0, float(round(length))) if fleet.in_periods else length
    possible = int((1 - LEAST_KNOWN) * fleet.span / length)
    windows, naive, held, foreseen = [], [], [], 0.0
    for back in range(min(WINDOWS, possible), 0, -1):
        cut = fleet.now - back * length
        outlook = question.fit(cut)
        counted = _observed_over(fleet, outlook, cut, cut + length)
        if not counted.any():
            continue
        total, units = outlook.window(np.array([length]), counted)
        actual = fleet.between(cut, cut + length)
        windows.append({"before_end": back * length, **total.item(0), "actual": int(actual[counted].sum())})
        # The naive forecast repeats the window before, or as much of it as the record holds.
        seen = min(length, cut - fleet.start.min())
        naive.append(fleet.between(cut - length, cut)[counted].sum() * length / seen)
        held += ((units.lower <= actual) & (actual <= units.upper))[counted].tolist()
        foreseen += _on_the_first(units.expected[counted], actual[counted])
    if not windows:
        return None
    expected, lower, upper, came = (
        np.array([each[name] for each in windows]) for name in ("expected", "lower", "upper", "actual")
    )
    found = _summary(came - expected, came - naive, 1.0 * ((lower <= came) & (came <= upper)))
    found |= {"length": length, "windows": windows}
    if len(fleet) > 1:
        is_ranked = came.any() and FIRST_UNITS * len(fleet) >= 1
        found |= {
            "unit_coverage": 100 * float(np.mean(held)),
            "top_fifth": float(100 * foreseen / came.sum()) if is_ranked else None,
        }
    return found


def _on_the_first(expected: Array, actual: Array) -> float:
    """The failures of the units that were ranked first. Units that tie share theirs evenly."""
    _, tie, sizes = np.unique(-expected.round(10), return_inverse=True, return_counts=True)
    reached = np.append(0, np.cumsum(np.bincount(tie, actual)))
    return float(np.interp(FIRST_UNITS * len(actual), np.append(0, np.cumsum(sizes)), reached))
