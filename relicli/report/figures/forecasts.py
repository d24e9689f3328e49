"""The data with its parts, the methods' forecasts, and the support vectors."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from relicli.analysis.samples import Sample
from relicli.report.figures.canvas import (
    GREY,
    INK,
    PALE,
    Palette,
    Picture,
    dataset_title,
    key,
    method_label,
    panels,
    ticks,
)
from relicli.results.reading import run_record, run_table

MOST_METHODS = 6
MOST_POINTS = 2000  # of the series; a longer one shows its end

Predictions = tuple[Sample, pd.DataFrame]  # a method, and the predictions of its run with the median error


def draw(samples: list[Sample], palette: Palette) -> Picture | None:
    ranked = sorted(samples, key=lambda sample: sample.median)[:MOST_METHODS]
    found = [(sample, run_table(sample.results, "predictions", sample.typical_run())) for sample in ranked]
    tables = [(sample, table) for sample, table in found if table is not None]
    if not tables:
        return None
    which = f"the {MOST_METHODS} best methods" if len(samples) > MOST_METHODS else "the methods"
    caption = f"Forecasts of {which}, each from its run with the median error."
    best, _ = tables[0]
    if best.about["kind"] == "table":
        return _predicted_against_actual(tables, palette, caption)
    return _over_time(tables, palette, caption)


def _predicted_against_actual(tables: list[Predictions], palette: Palette, caption: str) -> Picture:
    best, whole = tables[0]
    keys = [palette.key(sample.method, method_label(sample)) for sample, _ in tables]
    figure, (axes,) = panels(f"{dataset_title(best)}: predicted against actual, on the test rows", keys=keys, height=3)
    for sample, table in tables:
        test = table[table["part"] == "test"].head(MOST_POINTS)
        _mark(axes, test["actual"], test["predicted"], sample, palette, linestyle="none", alpha=0.7)
    low = float(whole["actual"].min())
    axes.axline((low, low), slope=1, color=GREY, linewidth=0.8)
    ticks(axes, "x", f"actual {best.about['column']}")
    ticks(axes, "y", "predicted")
    return Picture("forecasts", caption, figure)


def _actual_values(sample: Sample, predictions: pd.DataFrame) -> pd.Series:
    """The series by observation number, with its first values, which have no prediction."""
    unfitted = run_record(sample.results, sample.typical_run()).get("unfitted", [])
    first_values = pd.Series(unfitted, index=range(1, len(unfitted) + 1), dtype=float)
    actual = pd.concat([first_values, predictions.set_index("index")["actual"]])
    return actual[~actual.index.duplicated()].sort_index().tail(MOST_POINTS)  # origins may overlap


def _first_support_vectors(tables: list[Predictions]) -> tuple[Sample, pd.DataFrame] | None:
    """The best method that has support vectors, and its table of them."""
    for sample, _ in tables:
        vectors = run_table(sample.results, "support_vectors", sample.typical_run())
        if vectors is not None and len(vectors):
            return sample, vectors
    return None


def _over_time(tables: list[Predictions], palette: Palette, caption: str) -> Picture:
    """The whole series on the left, and its test part on the right."""
    best, whole = tables[0]
    actual = _actual_values(best, whole)
    keys = [key("actual", color=INK, marker=".")]
    keys += [palette.key(sample.method, method_label(sample)) for sample, _ in tables]
    supports = _first_support_vectors(tables)
    if supports:
        ring: Any = {
            "linestyle": "none",
            "marker": "o",
            "markerfacecolor": "none",
            "color": palette.colour(supports[0].method),
        }
        keys.append(key("support vectors", **ring))
    figure, (left, right) = panels(f"{dataset_title(best)}: forecasts", 2, 2, keys=keys, widths=[3, 2])
    parts = {part: whole.loc[whole["part"] == part, "index"] for part in ("validation", "test")}
    for part, shade in (("validation", PALE), ("test", "#d9e6f2")):
        if len(parts[part]):
            left.axvspan(parts[part].min() - 0.5, parts[part].max() + 0.5, color=shade, linewidth=0)
    left.plot(
        actual.index, actual.to_numpy(), color=INK, linewidth=1, marker="." if len(actual) < 120 else "", markersize=3
    )
    if supports:
        points = actual[actual.index.isin(supports[1]["index"])]
        left.plot(points.index, points.to_numpy(), markersize=5, **ring)
        caption += f" The rings are the support vectors of {supports[0].method}."
    shown = actual[actual.index >= parts["test"].min()]
    right.plot(shown.index, shown.to_numpy(), color=INK, marker=".", linewidth=1.6, zorder=3)
    for sample, table in tables:
        ahead = _broken_at_jumps(table[table["part"] != "train"].tail(MOST_POINTS))
        test = _broken_at_jumps(table[table["part"] == "test"].tail(MOST_POINTS))
        left.plot(ahead["index"], ahead["predicted"], color=palette.colour(sample.method), linewidth=0.9)
        _mark(right, test["index"], test["predicted"], sample, palette, linewidth=1)
        if sample is best and "lower" in test:
            right.fill_between(
                test["index"], test["lower"], test["upper"], color=palette.colour(best.method), alpha=0.15, linewidth=0
            )
            caption += f" The band is the interval of {best.method}."
    left.set_title(
        "Training, validation (grey) and test (blue)" if len(parts["validation"]) else "Training and test (blue)"
    )
    right.set_title("The test part")
    for axes in (left, right):
        ticks(axes, "x", "observation", whole=True, most=4)
        ticks(axes, "y", best.about["column"] if axes is left else "")
    return Picture("forecasts", caption, figure)


def _broken_at_jumps(rows: pd.DataFrame) -> pd.DataFrame:
    """With an empty row wherever the next forecast is not of the next point, so that no line joins the two."""
    jumps = rows.index[rows["index"].diff().fillna(1) != 1]
    return rows.reindex(sorted([*rows.index, *(jumps - 0.5)]))


def _mark(axes: Axes, x: pd.Series, y: pd.Series, sample: Sample, palette: Palette, **style: Any) -> None:
    axes.plot(x, y, color=palette.colour(sample.method), marker=palette.marker(sample.method), markersize=3, **style)
