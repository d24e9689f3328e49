"""Failures added up: over time with the forecast's fan, and by age as the mean cumulative function."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num

from relicli.forecasting.question import Question
from relicli.forecasting.result import Forecast, question_of
from relicli.forecasting.window import Tally
from relicli.records.failures import Failures
from relicli.records.record import Counts
from relicli.report.figures.canvas import COLOURS, GREY, INK, Picture, key, panels, ticks
from relicli.report.forecast_words import unit_of_time
from relicli.support.arrays import Array
from relicli.support.errors import InputError

BLUE, ORANGE = COLOURS[:2]
LEAST_AHEAD = 0.25  # of the record; a shorter fan could hardly be seen
FAN_POINTS, RECORD_POINTS = 24, 1000
FEW_UNITS = 10  # the MCF's bounds hold for many units
INNER_LEVEL = 50.0
LAST_DAY = date2num(datetime(9000, 1, 1))  # matplotlib's calendar ends soon after


def titled(found: Forecast, title: str) -> str:
    return f"{title} (synthetic)" if found.synthetic else title


def date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _time_label(found: Forecast) -> str:
    unit = unit_of_time(found)
    return f"{unit}s" if unit else found.column


def _time_axis(axes: Axes, found: Forecast, ahead: float) -> Callable[[Any], Any]:
    """Labels the axis, and gives the way from the fleet's clock to it."""
    question = question_of(found)
    fleet, latest = question.fleet, int(question.fleet.end.argmax())
    record, today, days = question.of_failures[latest], None, 1.0
    if isinstance(record, Failures) and record.origin:
        today = date2num(record.origin) + record.exposure
    elif isinstance(record, Counts) and record.calendar:
        today = date2num(datetime.combine(record.calendar.start(int(record.end - record.start)), time()))
        days = record.calendar.days
    if today is not None and today + days * ahead < LAST_DAY:
        date_axis(axes)
        return lambda times: today + days * (times - fleet.now)
    if np.ptp(fleet.start) > 0:
        ticks(axes, "x", f"{_time_label(found)} from now")
        return lambda times: times - fleet.now
    ticks(axes, "x", _time_label(found))
    return lambda times: times - fleet.start[0] + record.start


def _totals(question: Question, lengths: Array, level: float) -> Tally:
    return replace(question, level=level).fit().window(lengths, question.fleet.in_service)[0]


def fan(found: Forecast) -> Picture | None:
    """None for a plain series, and for a model that gives no joint forecast."""
    question = question_of(found)
    if not question.of_failures or question.fleet.span == 0:
        return None
    fleet, window = question.fleet, found.window
    lengths = np.linspace(0, max(LEAST_AHEAD * fleet.span, window["length"] if window else 0), FAN_POINTS + 1)
    try:
        with np.errstate(all="ignore"):
            bands = {level: _totals(question, lengths[1:], level) for level in sorted({found.level, INNER_LEVEL})}
    except InputError:
        return None
    keys = [key("record", color=INK), key("expected", color=BLUE)]
    keys += [
        key(f"{level:g}% interval", color=BLUE, alpha=alpha, linewidth=7) for level, alpha in zip(bands, (0.33, 0.18))
    ]
    if window:
        keys.append(key("window", color=ORANGE, marker="o", markersize=4))
    figure, (axes,) = panels(titled(found, "Failures so far, and ahead"), keys=keys, height=3.0)
    place = _time_axis(axes, found, lengths[-1])

    order = np.argsort(fleet.time)
    times = np.concatenate([[fleet.start.min()], fleet.time[order], [fleet.now]])
    so_far = fleet.opening.sum() + np.cumsum([0, *fleet.count[order], 0])
    shown = np.unique(np.linspace(0, len(times) - 1, RECORD_POINTS).astype(int))
    axes.plot(place(times[shown]), so_far[shown], color=INK, drawstyle="steps-post", linewidth=1.2)
    ahead = place(fleet.now + lengths)
    for band in bands.values():
        lower, upper = (so_far[-1] + np.append(0, bound) for bound in (band.lower, band.upper))
        axes.fill_between(ahead, lower, upper, color=BLUE, alpha=0.18, linewidth=0)
    axes.plot(ahead, so_far[-1] + np.append(0, bands[found.level].expected), color=BLUE)
    axes.axvline(ahead[0], color=GREY, linestyle="--", linewidth=1)
    if window:
        end = place(fleet.now + window["length"])
        axes.vlines(end, so_far[-1] + window["lower"], so_far[-1] + window["upper"], color=ORANGE)
        axes.plot(end, so_far[-1] + window["expected"], color=ORANGE, marker="o", markersize=4)
    ticks(axes, "y", "failures of all units" if found.units else "failures", whole=True)
    return Picture(
        "cumulative",
        "The steeper the curve, the more often failures come. The dashed line is the end of the record.",
        figure,
    )


def mcf(found: Forecast) -> Picture:
    ages, mean, lower, upper = (
        np.array([row[name] for row in found.mcf]) for name in ("time", "mcf", "lower", "upper")
    )
    keys = [key("mean", color=INK), key(f"{found.level:g}% bounds", color=GREY, alpha=0.3, linewidth=7)]
    question = question_of(found)
    entries = {record.start for record in question.of_failures if isinstance(record, Failures)} or {0.0}
    trend, entry = found.trend or {}, min(entries)
    has_curve = bool(trend.get("lambda")) and len(entries) == 1  # the power law counts age from each unit's entry
    if has_curve:
        keys.append(key(f"power law, beta {trend['beta']:.2f}", color=BLUE, linestyle="--"))
    figure, (axes,) = panels(titled(found, "Mean cumulative function"), keys=keys, height=2.8)
    axes.fill_between(ages, lower, upper, step="post", color=GREY, alpha=0.3, linewidth=0)
    axes.plot(np.append(entry, ages), np.append(0, mean), color=INK, drawstyle="steps-post", linewidth=1.2)
    if has_curve:
        grid = np.linspace(entry, ages[-1], 100)
        axes.plot(grid, trend["lambda"] * (grid - entry) ** trend["beta"], color=BLUE, linestyle="--")
    ticks(axes, "x", f"age: {_time_label(found)} under observation" if entries == {0.0} else _time_label(found))
    ticks(axes, "y", "failures per unit")
    caption = (
        "It bends up where units wear out, and down where they improve. The bounds allow for differences between units."
    )
    if len(question.records) < FEW_UNITS:
        caption += " With so few units they are too narrow."
    return Picture("mcf", caption, figure)
