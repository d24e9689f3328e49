"""Failures added up: over time with the forecast's fan, and by age as the mean cumulative function."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num

from relicli.forecasting.charts import Fan
from relicli.forecasting.result import Forecast, charts_of
from relicli.report.figures.canvas import COLOURS, GREY, INK, Picture, key, panels, ticks

BLUE, ORANGE = COLOURS[:2]
FEW_UNITS = 10  # with fewer, the caption warns that the MCF's large-sample bounds are too narrow
LAST_DAY = date2num(datetime(9000, 1, 1))  # matplotlib's calendar ends soon after


def titled(found: Forecast, title: str) -> str:
    return f"{title} (synthetic)" if found.synthetic else title


def date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def time_label(found: Forecast) -> str:
    return f"{found.time_unit}s" if found.time_unit else found.column


def _time_axis(axes: Axes, found: Forecast, drawn: Fan) -> Callable[[Any], Any]:
    """Label the x axis. Return a function that maps times since the end of observation to positions on it."""
    if drawn.date and date2num(drawn.date) + drawn.days * drawn.lengths[-1] < LAST_DAY:
        today = date2num(drawn.date)
        date_axis(axes)
        return lambda times: today + drawn.days * times
    label = "periods" if found.kind == "counts" else time_label(found)
    ticks(axes, "x", f"{label} from now" if drawn.reading is None else label)
    return lambda times: times + (drawn.reading or 0)


def fan(found: Forecast) -> Picture | None:
    drawn = charts_of(found).fan()
    if drawn is None:
        return None
    keys = [key("record", color=INK), key("expected", color=BLUE)]
    for level, alpha in zip(drawn.bands, (0.33, 0.18)):
        keys.append(key(f"{level:g}% interval", color=BLUE, alpha=alpha, linewidth=7))
    if found.window:
        keys.append(key("window", color=ORANGE, marker="o", markersize=4))
    figure, (axes,) = panels(titled(found, "Failures so far, and ahead"), keys=keys, height=3.0)
    place = _time_axis(axes, found, drawn)

    axes.plot(place(drawn.past.x), drawn.past.y, color=INK, drawstyle="steps-post", linewidth=1.2)
    ahead = place(np.append(0, drawn.lengths))
    for band in drawn.bands.values():
        lower, upper = (drawn.so_far + np.append(0, bound) for bound in (band.lower, band.upper))
        axes.fill_between(ahead, lower, upper, color=BLUE, alpha=0.18, linewidth=0)
    axes.plot(ahead, drawn.so_far + np.append(0, drawn.bands[found.level].expected), color=BLUE)
    axes.axvline(ahead[0], color=GREY, linestyle="--", linewidth=1)
    if window := found.window:
        end = place(drawn.window_length)
        axes.vlines(end, drawn.so_far + window["lower"], drawn.so_far + window["upper"], color=ORANGE)
        axes.plot(end, drawn.so_far + window["expected"], color=ORANGE, marker="o", markersize=4)
    ticks(axes, "y", "failures of all units" if found.units else "failures", whole=True)
    caption = "The steeper the curve, the more often failures come. The dashed line is the end of the record."
    return Picture("cumulative", caption, figure)


def mcf(found: Forecast) -> Picture:
    points = [(point["time"], point["mcf"], point["lower"], point["upper"]) for point in found.mcf]
    ages, mean, lower, upper = np.array(points).T
    entry, power_law = charts_of(found).mcf_entry, charts_of(found).power_law
    keys = [key("mean", color=INK), key(f"{found.level:g}% bounds", color=GREY, alpha=0.3, linewidth=7)]
    if power_law and found.trend:
        keys.append(key(f"power law, beta {found.trend['beta']:.2f}", color=BLUE, linestyle="--"))
    figure, (axes,) = panels(titled(found, "Mean cumulative function"), keys=keys, height=2.8)
    axes.fill_between(ages, lower, upper, step="post", color=GREY, alpha=0.3, linewidth=0)
    axes.plot(np.append(entry, ages), np.append(0, mean), color=INK, drawstyle="steps-post", linewidth=1.2)
    if power_law:
        axes.plot(*power_law, color=BLUE, linestyle="--")
    ticks(axes, "x", f"age: {time_label(found)} under observation" if entry == 0 else time_label(found))
    ticks(axes, "y", "failures per unit")
    caption = (
        "It bends up where units wear out, and down where they improve. The bounds allow for differences between units."
    )
    if len(found.units) < FEW_UNITS:
        caption += " With so few units they are too narrow."
    return Picture("mcf", caption, figure)
