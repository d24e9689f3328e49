"""Errors as curves: against a swept value, and against the steps ahead."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from relicli.analysis import descriptive
from relicli.analysis.samples import Groups, Sample
from relicli.analysis.summary import metric_name
from relicli.report.figures.canvas import Palette, Picture, dataset_title, panels, short, ticks
from relicli.spec.labels import without_swept
from relicli.support.arrays import Array

MOST_LINES = 14
MOST_PANELS = 6  # more datasets are pooled into one
MOST_BANDS = 8  # more would hide the lines
QUARTILES = [0.25, 0.5, 0.75]

Points = dict[str | None, Array]  # the errors at each value of x; a method outside the sweep has only the key None
Panel = dict[str, Points]  # for each line


class Line(NamedTuple):
    method: str  # whose colour it has
    label: str


def sweeps(groups: Groups, palette: Palette) -> Iterator[Picture]:
    samples = [sample for group in groups.values() for sample in group if len(sample.values)]
    swept_keys = dict.fromkeys(key for sample in samples for key in _swept(sample))
    for key in swept_keys:
        results = samples[0].results
        yield _sweep(key, results.metric, samples, palette)
        if key.startswith("tuner.") and "iterations_to_90" in results.runs:
            yield _sweep(key, "iterations_to_90", samples, palette)


def _swept(sample: Sample) -> dict[str, object]:
    return {**sample.about["swept"], **sample.settings["swept"]}


def _sweep(key: str, column: str, samples: list[Sample], palette: Palette) -> Picture:
    by_dataset: dict[str, Panel] = {}
    lines: dict[str, Line] = {}
    for sample in samples:
        values = sample.column(column)
        if not np.isfinite(values).all():
            continue
        dataset = without_swept(sample.dataset, sample.about["swept"], key.__eq__)
        name = without_swept(sample.method, sample.settings["swept"], key.__eq__)
        if key in ("model", "tuner") and key in sample.settings["swept"] and name == sample.method:
            name = "each" + name[len(name.partition("[")[0]) :]  # the value is the label itself
        x_value = _swept(sample).get(key)
        panel = by_dataset.setdefault(f"{dataset} (synthetic)" if sample.synthetic else dataset, {})
        panel.setdefault(name, {})[str(x_value) if key in _swept(sample) else None] = values
        lines.setdefault(name, Line(sample.method, f"{name} (on test)" if sample.tuned_on_test else name))
    short_key = key.rpartition(".")[2]
    picture = _draw(by_dataset, lines, palette, metric_name(column), key, short_key)
    caption = f"{picture.caption} Dashed lines are methods outside the sweep."
    return Picture(f"{column}-against-{short_key}", caption, picture.figure)


def by_step(groups: Groups, palette: Palette) -> Picture | None:
    by_dataset: dict[str, Panel] = {}
    lines: dict[str, Line] = {}
    for samples in groups.values():
        for sample in samples:
            if steps := descriptive.steps_ahead(sample):
                errors: Points = {str(step): sample.column(f"test_rmse_step_{step}") for step in steps}
                by_dataset.setdefault(dataset_title(sample), {})[sample.method] = errors
                label = f"{sample.method} (on test)" if sample.tuned_on_test else sample.method
                lines.setdefault(sample.method, Line(sample.method, label))
    if not lines:
        return None
    picture = _draw(by_dataset, lines, palette, "test RMSE", "the steps ahead", "steps ahead")
    return Picture("error-by-step", f"The error at each step, over all origins. {picture.caption}", picture.figure)


def _draw(
    by_dataset: dict[str, Panel], lines: dict[str, Line], palette: Palette, measure: str, against: str, x_label: str
) -> Picture:
    y_label = measure
    caption = "The median over the repeats."
    if len(by_dataset) > MOST_PANELS:
        label = " (synthetic)" if any(title.endswith("(synthetic)") for title in by_dataset) else ""
        by_dataset = {f"{len(by_dataset):,} datasets pooled{label}": _pooled(by_dataset)}
        y_label = f"{measure} / the dataset's lowest"
        caption = "The median over the datasets on which a method has a result, each divided by its lowest error."
    if len(lines) > MOST_LINES:
        caption += f" The first {MOST_LINES - 1} and the last of {len(lines):,} methods are drawn."
        items = list(lines.items())
        lines = dict([*items[: MOST_LINES - 1], items[-1]])  # --set adds the user's own method at the end
    if len(lines) <= MOST_BANDS:
        caption += " A band spans the middle half."
    heading = f"{measure} against {against}"
    if len(by_dataset) == 1:
        heading = f"{next(iter(by_dataset))}: {heading}"
    keys = [palette.key(*line) for line in lines.values()]
    columns = min(2, len(by_dataset)) or 1
    figure, grid = panels(heading, len(by_dataset) or 1, columns, 2.2 if columns > 1 else 2.6, keys=keys)
    for axes, (title, panel) in zip(grid, by_dataset.items()):
        _draw_panel(axes, panel, lines, palette, y_label, room=85 if columns == 1 else 40)
        axes.xaxis.set_label_text(short(x_label, 45))
        if columns > 1:
            axes.set_title(short(title, 38))
    return Picture("curves", caption, figure)


def _pooled(by_dataset: dict[str, Panel]) -> Panel:
    """At each point of each line, a value for each dataset: its median, divided by that dataset's lowest."""
    ratios: dict[str, dict[str | None, list[float]]] = {}
    for panel in by_dataset.values():
        medians = {(name, x_value): float(np.median(each)) for name in panel for x_value, each in panel[name].items()}
        lowest = min((median for median in medians.values() if median > 0), default=1.0)
        for (name, x_value), median in medians.items():
            ratios.setdefault(name, {}).setdefault(x_value, []).append(median / lowest)
    return {name: {x_value: np.array(each) for x_value, each in x_values.items()} for name, x_values in ratios.items()}


def _draw_panel(axes: Axes, panel: Panel, lines: dict[str, Line], palette: Palette, y_label: str, room: int) -> None:
    """`room` is the number of characters that fit along the horizontal axis."""
    x_values = list(dict.fromkeys(x_value for points in panel.values() for x_value in points if x_value is not None))
    drawn: list[float] = []
    for name, line in lines.items():
        if name not in panel:
            continue
        points = panel[name]
        colour = palette.colour(line.method)
        low, middle, high = np.array([np.quantile(values, QUARTILES) for values in points.values()]).T
        drawn += list(middle)
        if None in points:
            axes.axhline(middle[0], color=colour, linestyle="--", linewidth=1)
            continue
        places = [x_values.index(str(x_value)) for x_value in points]
        axes.plot(places, middle, color=colour, marker=palette.marker(line.method), markersize=4)
        if len(lines) <= MOST_BANDS:
            axes.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
            drawn += [*low, *high]
    ticks(axes, "y", y_label, drawn or None)
    ticks(axes, "x", "")
    names = [short(x_value, 12) for x_value in x_values]
    characters = len(names) * (1 + max(map(len, names), default=0))
    every = max(1, math.ceil(characters / room))
    axes.set_xticks(range(0, len(names), every), names[::every])
