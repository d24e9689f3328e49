"""Errors over the repeats and over the datasets, and mean ranks."""

from typing import Any

import numpy as np
import pandas as pd

from relicli.analysis.answer import baseline_name
from relicli.analysis.samples import Sample, has_synthetic, ranked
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
    ticks,
    widen_if_flat,
)
from relicli.support.arrays import Array

MOST_ROWS = 40
MOST_POINTS = 200  # in a row
GOLDEN_STEP = 0.618  # the golden ratio's step, for a jitter that is even for any number of points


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
            outline_x = [middle, low, low, high, high, middle, middle]
            outline_y = np.array([-1, -1, 1, 1, -1, -1, 1])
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
    every = np.concatenate([values for _, values in rows])
    if line:
        every = np.append(every, line[1])
    ticks(axes, "x", label, every)
    widen_if_flat(axes, "x", every)
    axes.set_yticks(range(len(rows)), labels)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    return figure


def over_repeats(samples: list[Sample], palette: Palette) -> Picture:
    first = ranked(samples)[0]
    name = metric_name(first.results.metric)
    naive = first.naive_error(first.results.metric)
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
    return " (synthetic)" if has_synthetic(groups) else ""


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
