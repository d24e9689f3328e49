"""Errors over the repeats, against a swept value, and as ranks over datasets."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from relicli.analysis.answer import baseline_name
from relicli.analysis.samples import Sample, ranked
from relicli.analysis.summary import metric_name
from relicli.report.figures.canvas import (
    GREY,
    Palette,
    Picture,
    dataset_title,
    key,
    margin_for,
    method_label,
    panels,
    short,
    ticks,
    widen_if_flat,
)
from relicli.support.arrays import Array

MOST_ROWS = 40
MOST_POINTS = 200  # in a row
MOST_LINES = 8
MOST_PANELS = 6
GOLDEN_STEP = 0.618  # spreads any number of points evenly over a row


def _boxes(
    title: str, rows: list[tuple[Sample, Array]], label: str, palette: Palette, line: tuple[str, float] | None
) -> Any:
    rows = rows[:MOST_ROWS]
    labels = [method_label(sample) for sample, _ in rows]
    keys = [key(line[0], color=GREY, linestyle="--")] if line else []
    figure, (axes,) = panels(title, height=0.3 + 0.28 * len(rows), left=margin_for(labels), keys=keys)
    for place, (sample, values) in enumerate(rows):
        colour = palette.colour(sample.method)
        if len(values) > 3:
            low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
            outline_x, outline_y = ([middle, low, low, high, high, middle, middle], np.array([-1, -1, 1, 1, -1, -1, 1]))
            axes.plot(outline_x, place + 0.33 * outline_y, color=colour, linewidth=1)
        points = values if len(values) <= MOST_POINTS else np.quantile(values, np.linspace(0, 1, MOST_POINTS))
        jitter = 0.4 * ((0.5 + np.arange(len(points)) * GOLDEN_STEP) % 1 - 0.5)
        size, alpha = (3.5, 0.6) if len(points) > 1 else (6, 1)
        axes.plot(
            points,
            place + jitter,
            linestyle="none",
            marker=palette.marker(sample.method),
            color=colour,
            markersize=size,
            alpha=alpha,
        )
    if line:
        axes.axvline(line[1], color=GREY, linestyle="--", linewidth=1)
    every = np.concatenate([values for _, values in rows] + [[line[1]]] if line else [values for _, values in rows])
    ticks(axes, "x", label, every)
    widen_if_flat(axes, "x", every)
    axes.set_yticks(range(len(rows)), labels)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    return figure


def over_repeats(samples: list[Sample], palette: Palette) -> Picture:
    first = ranked(samples)[0]
    name, naive = metric_name(first.results.metric), first.naive_error(first.results.metric)
    baseline = baseline_name(first, samples)
    figure = _boxes(
        f"{dataset_title(first)}: {name}",
        [(s, s.values) for s in samples],
        name,
        palette,
        None if np.isnan(naive) else (baseline, naive),
    )
    return Picture("errors", "A point for each run. A box spans the middle half, with a line at the median.", figure)


def over_datasets(groups: dict[str, list[Sample]], palette: Palette) -> Picture | None:
    ratios: dict[str, tuple[Sample, list[float]]] = {}
    for sample in (sample for samples in groups.values() for sample in samples if len(sample.values)):
        if (naive := sample.naive_error(sample.results.metric)) > 0:
            ratios.setdefault(sample.method, (sample, []))[1].append(sample.median / naive)
    if not ratios:
        return None
    rows = [(sample, np.array(values)) for sample, values in ratios.values()]
    first = rows[0][0]
    baseline = baseline_name(first, groups[first.dataset])
    figure = _boxes(
        f"Error on each dataset{_synthetic(groups)}", rows, f"error / that of {baseline}", palette, (baseline, 1.0)
    )
    return Picture(
        "datasets", f"A point for each dataset, or for each of {MOST_POINTS} quantiles where there are more.", figure
    )


def _synthetic(groups: dict[str, list[Sample]]) -> str:
    return " (synthetic)" if any(samples[0].synthetic for samples in groups.values()) else ""


def ranks(table: pd.DataFrame, groups: dict[str, list[Sample]], palette: Palette) -> Picture:
    by_method = {sample.method: sample for samples in groups.values() for sample in samples}
    shown = table.head(MOST_ROWS)
    labels = [method_label(by_method[method]) for method in shown["method"]]
    title = f"Mean rank over {shown['datasets'].iloc[0]:,} datasets{_synthetic(groups)}"
    figure, (axes,) = panels(title, height=0.3 + 0.25 * len(shown), left=margin_for(labels))
    for place, (method, rank) in enumerate(zip(shown["method"], shown["mean_rank"])):
        axes.plot([1, rank], [place, place], color=palette.colour(method), marker=palette.marker(method), markevery=[1])
    ticks(axes, "x", "mean rank (1 is best)", whole=True)
    axes.set_xlim(0.9, len(table) + 0.1)
    axes.set_yticks(range(len(shown)), labels)
    axes.set_ylim(len(shown) - 0.4, -0.6)
    return Picture("ranks", "On each dataset the methods are ranked by their median error.", figure)


def _without(label: str, swept: dict[str, Any], dropped: str) -> str:
    """The label that the variants along one swept key share."""
    if dropped not in swept:
        return label
    rest = ",".join(f"{name.rpartition('.')[2]}={value}" for name, value in swept.items() if name != dropped)
    return (label.rpartition("[")[0] or "each") + (f"[{rest}]" if rest else "")


def sweeps(groups: dict[str, list[Sample]], palette: Palette) -> Iterator[Picture]:
    samples = [sample for group in groups.values() for sample in group if len(sample.values)]
    if not samples:
        return
    results = samples[0].results
    about = {
        kind: {label: each["swept"] for label, each in results.manifest[kind].items()}
        for kind in ("datasets", "methods")
    }
    for name in dict.fromkeys(name for kind in about.values() for swept in kind.values() for name in swept):
        # panel -> line -> (swept value, sample); a method outside the sweep has the value None
        lines: dict[str, dict[str, list[tuple[Any, Sample]]]] = {}
        for sample in samples:
            of_data, of_method = about["datasets"][sample.dataset], about["methods"][sample.method]
            title = _without(sample.dataset, of_data, name)
            panel = lines.setdefault(f"{title} (synthetic)" if sample.synthetic else title, {})
            panel.setdefault(_without(sample.method, of_method, name), []).append(
                ({**of_data, **of_method}.get(name), sample)
            )
        yield _sweep(name, results.metric, lines, palette)
        if name.startswith("tuner.") and "iterations_to_90" in results.runs:
            yield _sweep(name, "iterations_to_90", lines, palette)


def _sweep(name: str, column: str, lines: dict[str, dict[str, list[tuple[Any, Sample]]]], palette: Palette) -> Picture:
    shown = list(lines.items())[:MOST_PANELS]
    firsts = {
        line: points[0][1]
        for _, panel in shown
        for line, points in panel.items()
        if np.isfinite(points[0][1].column(column)).all()
    }
    firsts = dict(list(firsts.items())[:MOST_LINES])
    keys = [palette.key(s.method, f"{line} (on test)" if s.tuned_on_test else line) for line, s in firsts.items()]
    label, short_name = metric_name(column), name.rpartition(".")[2]
    heading = f"{label} against {name}" if len(shown) > 1 else f"{shown[0][0]}: {label} against {name}"
    figure, grid = panels(heading, len(shown), min(2, len(shown)), 2.2, keys=keys)
    for axes, (title, panel) in zip(grid, shown):
        levels = list(
            dict.fromkeys(str(value) for points in panel.values() for value, _ in points if value is not None)
        )
        every: list[float] = []
        for line in (line for line in firsts if line in panel):
            colour, marker = palette.colour(firsts[line].method), palette.marker(firsts[line].method)
            low, middle, high = np.array(
                [np.quantile(sample.column(column), [0.25, 0.5, 0.75]) for _, sample in panel[line]]
            ).T
            every += [*low, *high]
            if panel[line][0][0] is None:
                axes.axhline(middle[0], color=colour, linestyle="--", linewidth=1)
            else:
                places = [levels.index(str(value)) for value, _ in panel[line]]
                axes.plot(places, middle, color=colour, marker=marker, markersize=4)
                axes.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
        ticks(axes, "y", label, every or None)
        ticks(axes, "x", short_name)
        room = 85 if len(shown) == 1 else 40  # characters along the axis
        names = [short(level, 12) for level in levels]
        stride = -(-len(names) * (1 + max(map(len, names), default=0)) // room) or 1
        axes.set_xticks(range(0, len(names), stride), names[::stride])
        if len(shown) > 1:
            axes.set_title(short(title, 38))
    caption = "The median over the repeats, in a band of the middle half. Dashed lines are methods outside the sweep."
    return Picture(f"{column}-against-{short_name}", caption, figure)
