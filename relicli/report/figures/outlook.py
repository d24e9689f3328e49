"""The figure of `reli forecast --plot`."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from relicli.forecasting.answer import Forecast, data_of, table_of, wait_of
from relicli.records.failures import Times
from relicli.records.record import Counts, Record, Series
from relicli.report.figures.canvas import COLOURS, GREY, INK, Picture, key, margin_for, panels, short, styled, ticks
from relicli.support.arrays import Array

BLUE = COLOURS[0]
MOST_UNITS = 40
MOST_POINTS = 100  # of the record, so that the forecast has room


def draw_outlook(found: Forecast, path: Path) -> None:
    with styled():
        title = (
            f"{found.column}{' (synthetic)' * found.synthetic}: forecast by {found.model}, "
            f"with {found.level:g}% intervals"
        )
        figure = _fleet(found, title) if found.units else _record(found, title)
        content = Picture("forecast", "", figure).encoded(path.suffix.lower()[1:])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _bounds(found: Forecast) -> Any:
    return np.array([table_of(found)[name] for name in ("predicted", "lower", "upper")])


def _date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _record(found: Forecast, title: str) -> Figure:
    record = data_of(found)
    keys = [key("record", color=INK, marker="."), key("forecast", color=BLUE, marker="o", markersize=4)]
    if isinstance(record, Times) and record.end:
        keys.append(key("end of observation", color=GREY, linestyle="--"))
    figure, (axes,) = panels(title, keys=keys, height=3.2)
    if isinstance(record, Times):
        _failures_against_time(axes, record, *_bounds(found))
    else:
        _values_in_order(axes, record, *_bounds(found))
    return figure


def _failures_against_time(axes: Axes, record: Times, predicted: Array, lower: Array, upper: Array) -> None:
    """The curve bends up as a system wears out."""

    def when(times: Any) -> Any:
        if record.origin:
            return [record.origin + timedelta(days=min(days, 300_000)) for days in np.nan_to_num(times)]
        return np.asarray(times) + record.start

    shift = record.last if record.origin else -record.start  # from the answer's clock to the record's
    numbers = np.arange(len(record) + len(predicted)) + 1 + int(record.opens_with_failure)
    past, ahead = numbers[: len(record)][-MOST_POINTS:], numbers[len(record) :]
    axes.plot(when(record.times[-MOST_POINTS:]), past, color=INK, marker=".", drawstyle="steps-post", linewidth=1)
    earliest, latest = when(np.fmin(lower, predicted) + shift), when(np.fmax(upper, predicted) + shift)
    axes.hlines(ahead, earliest, latest, color=BLUE, alpha=0.5)
    axes.plot(when(predicted + shift), ahead, color=BLUE, marker="o", markersize=4, linestyle="none")
    if record.end:
        axes.axvline(when([record.end])[0], color=GREY, linestyle="--", linewidth=1)
    ticks(axes, "x", "" if record.origin else record.column)
    ticks(axes, "y", "failures so far", whole=True)
    if record.origin:
        _date_axis(axes)


def _values_in_order(axes: Axes, record: Record, predicted: Array, lower: Array, upper: Array) -> None:
    calendar = record.calendar if isinstance(record, Series) else None
    past, ahead = np.arange(len(record))[-MOST_POINTS:], np.arange(len(record), len(record) + len(predicted))
    days = record.first_days(ahead[-1] + 1) if isinstance(record, Series) else None
    x, future = (np.array(days)[rows] if days else rows + 1 for rows in (past, ahead))
    axes.plot(x, record.values[past], color=INK, marker=".", linewidth=1)
    axes.vlines(future, lower, upper, color=BLUE, alpha=0.4, linewidth=2.5)
    axes.plot(future, predicted, color=BLUE, marker="o", markersize=4)
    step = {"gaps": "failure", "counts": "period"}.get(record.kind, "observation")
    ticks(axes, "x", "" if calendar else step, whole=True)
    ticks(axes, "y", f"failures per {calendar.per}" if calendar and isinstance(record, Counts) else record.column)
    if calendar:
        _date_axis(axes)


def _fleet(found: Forecast, title: str) -> Figure:
    units = found.units[:MOST_UNITS]
    labels = [short(each.unit) for each in units]
    figure, (axes,) = panels(title, height=0.4 + 0.2 * len(units), left=max(0.9, margin_for(labels)))
    timed = found.kind in ("times", "gaps", "events")
    for place, each in enumerate(units):
        predicted, lower, upper = _bounds(each)[:, 0]
        shift = wait_of(each) - predicted if timed else 0.0
        axes.plot([lower + shift, upper + shift], [place, place], color=BLUE, alpha=0.5)
        axes.plot(predicted + shift, place, color=BLUE, marker="o", markersize=4)
    ticks(
        axes, "x", f"{'days' if found.kind == 'events' else 'time'} until the next failure" if timed else "next period"
    )
    axes.set_yticks(range(len(units)), labels)
    axes.set_ylim(len(units) - 0.4, -0.6)
    return figure
