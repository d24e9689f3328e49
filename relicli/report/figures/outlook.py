"""Figures of what comes next: the steps of one record, and the units of a fleet in order."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relicli.forecasting.result import Forecast, charts_of, steps_of
from relicli.records.failures import Times
from relicli.records.record import Counts, Record, Series
from relicli.report.figures.canvas import GREY, INK, Picture, key, margin_for, panels, short, styled, ticks
from relicli.report.figures.cumulative import BLUE, date_axis, fan, titled
from relicli.report.forecast_words import duration
from relicli.support.arrays import Array

MOST_UNITS = 20
MOST_POINTS = 100  # of the record, so that the forecast has room


def draw_outlook(found: Forecast, path: Path) -> None:
    """The figure of `--plot`."""
    with styled():
        if found.units:
            picture = units(found)
        elif found.window or found.kind == "lives":
            picture = fan(found) or next_steps(found)
        else:
            picture = next_steps(found)
        content = picture.encoded(path.suffix.lower()[1:])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _bounds(found: Forecast) -> Any:
    return np.array([steps_of(found)[name] for name in ("predicted", "lower", "upper")])


def next_steps(found: Forecast) -> Picture:
    record = charts_of(found).record
    assert record is not None
    keys = [key("record", color=INK, marker="."), key("forecast", color=BLUE, marker="o", markersize=4)]
    if isinstance(record, Times) and record.end:
        keys.append(key("end of observation", color=GREY, linestyle="--"))
    title = titled(found, f"{short(found.column)}: forecast by {found.model}, with {found.level:g}% intervals")
    figure, (axes,) = panels(title, keys=keys, height=3.2)
    if isinstance(record, Times):
        _failures_against_time(axes, record, *_bounds(found))
    else:
        _values_in_order(axes, record, *_bounds(found))
    return Picture("forecast", "The end of the record, and the next steps with their intervals.", figure)


def _failures_against_time(axes: Axes, record: Times, predicted: Array, lower: Array, upper: Array) -> None:
    """Draw the cumulative number of failures against time, with an interval for the time of each next failure."""

    def when(times: Any) -> Any:
        if record.origin:
            return [record.origin + timedelta(days=min(days, 300_000)) for days in np.nan_to_num(times)]
        return np.asarray(times) + record.start

    shift = record.last if record.origin else -record.start  # from the answer's clock to the record's
    numbers = np.arange(len(record) + len(predicted)) + 1 + int(record.opens_with_failure)
    past = numbers[: len(record)][-MOST_POINTS:]
    ahead = numbers[len(record) :]
    axes.plot(when(record.times[-MOST_POINTS:]), past, color=INK, marker=".", drawstyle="steps-post", linewidth=1)
    earliest = when(np.fmin(lower, predicted) + shift)
    latest = when(np.fmax(upper, predicted) + shift)
    axes.hlines(ahead, earliest, latest, color=BLUE, alpha=0.5)
    axes.plot(when(predicted + shift), ahead, color=BLUE, marker="o", markersize=4, linestyle="none")
    if record.end:
        axes.axvline(when([record.end])[0], color=GREY, linestyle="--", linewidth=1)
    ticks(axes, "x", "" if record.origin else record.column)
    ticks(axes, "y", "failures so far", whole=True)
    if record.origin:
        date_axis(axes)


def _values_in_order(axes: Axes, record: Record, predicted: Array, lower: Array, upper: Array) -> None:
    calendar = record.calendar if isinstance(record, Series) else None
    past = np.arange(len(record))[-MOST_POINTS:]
    ahead = len(record) + np.arange(len(predicted))
    days = record.first_days(ahead[-1] + 1) if isinstance(record, Series) else None
    x, future = (np.array(days)[rows] if days else rows + 1 for rows in (past, ahead))
    axes.plot(x, record.values[past], color=INK, marker=".", linewidth=1)
    axes.vlines(future, lower, upper, color=BLUE, alpha=0.4, linewidth=2.5)
    axes.plot(future, predicted, color=BLUE, marker="o", markersize=4)
    step = {"gaps": "failure", "counts": "period"}.get(record.kind, "observation")
    ticks(axes, "x", "" if calendar else step, whole=True)
    ticks(axes, "y", f"failures per {calendar.per}" if calendar and isinstance(record, Counts) else record.column)
    if calendar:
        date_axis(axes)


def _ranked_by(unit: Forecast) -> Array:
    """The value by which the unit is ranked, then its lower and upper bounds."""
    if unit.window:
        return np.array([unit.window["expected"], unit.window["lower"], unit.window["upper"]])
    values = _bounds(unit)[:, 0]
    return values if unit.due_in is None else np.asarray(values - values[0] + unit.due_in)


def units(found: Forecast) -> Picture:
    first = [unit for unit in found.units if unit.in_service][:MOST_UNITS] or found.units[:MOST_UNITS]
    labels = [short(unit.unit) for unit in first]
    values = np.array([_ranked_by(unit) for unit in first])
    is_wait = not found.window and found.kind not in ("counts", "series")
    if found.window:
        measure = f"failures in the next {duration(found, found.window['length'], 4)}"
    elif is_wait:
        measure = f"{found.time_unit}s until the next failure" if found.time_unit else "time until the next failure"
    else:
        measure = "next period"
    title = titled(found, f"The units in order, by {found.model}, with {found.level:g}% intervals")
    figure, (axes,) = panels(title, height=0.4 + 0.2 * len(first), left=max(0.9, margin_for(labels)))
    places = np.arange(len(first))
    middle, lower, upper = np.minimum(values, values[np.isfinite(values)].max(initial=0)).T
    axes.hlines(places, lower, upper, color=BLUE, alpha=0.5)
    axes.plot(middle, places, color=BLUE, marker="o", markersize=4, linestyle="none")
    ticks(axes, "x", measure, values if is_wait else None, whole=bool(found.window))
    axes.set_yticks(places, labels)
    axes.set_ylim(len(first) - 0.4, -0.6)
    shown = f"The first {len(first)} of {len(found.units):,} units. " if len(first) < len(found.units) else ""
    return Picture("units", f"{shown}A dot is what is expected, and its line the interval.", figure)
