"""How the methods fit: their curves over one input, their fit to a series, and their error as the test part grows.

Each function takes the methods of one dataset, the best first.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from relicli.analysis.samples import Sample
from relicli.report.figures.canvas import (
    GREY,
    INK,
    Palette,
    Picture,
    dataset_title,
    key,
    method_label,
    panels,
    short,
    ticks,
    widen_if_flat,
)
from relicli.results.reading import run_record, run_table
from relicli.support.arrays import Array
from relicli.support.wording import number

MOST_CURVES = 6
MOST_METHODS = 12
MOST_REPEATS = 30
MOST_POINTS = 2000  # of a part; a longer training part shows its end, and a longer test part its start
MOST_MARKED = 60  # points of a line that still get a marker each


def _part(sample: Sample, run: pd.Series, part: str) -> pd.DataFrame | None:
    """None where the run's files are missing, or the part is empty."""
    table = run_table(sample.results, "predictions", run)
    if table is None:
        return None
    rows = table[(table["part"] == part) & table["predicted"].notna()]
    rows = rows.drop_duplicates("index")  # where origins overlap, a point counts as forecast from the earliest
    return rows if len(rows) else None


def fitted_curves(samples: list[Sample], palette: Palette) -> Picture | None:
    """For a table with one numeric input: each method's predictions as a curve, over the points it learned from."""
    best = samples[0]
    shown_run = best.typical_run()
    inputs = run_record(best.results, shown_run).get("input")
    points = run_table(best.results, "predictions", shown_run)
    if inputs is None or points is None:
        return None
    input_values = np.array(inputs["values"], dtype=float)

    def along_the_input(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table["index"] <= len(input_values)].head(2 * MOST_POINTS)
        return table.assign(x=input_values[table["index"].to_numpy() - 1]).sort_values("x")

    curves = []
    for sample in samples[:MOST_CURVES]:
        run = run_on_the_same_data(sample, shown_run)
        if run is not None and (table := run_table(sample.results, "predictions", run)) is not None:
            curves.append((sample, along_the_input(table)))

    points = along_the_input(points)
    training = points[points["part"] == "train"]
    test = points[points["part"] == "test"]
    # The test rows of generated data have no noise, so they trace the function itself.
    test_style = {"linestyle": "--", "linewidth": 1.2} if best.generated else {"linestyle": "none", "marker": "x"}
    keys = [
        key("training points", color=GREY, linestyle="none", marker="o", markersize=4),
        key("true function" if best.generated else "test points", color=INK, **test_style),
        *(key(method_label(sample), color=palette.colour(sample.method)) for sample, _ in curves),
    ]
    figure, (axes,) = panels(f"{dataset_title(best)}: the fitted curves", keys=keys, height=3)
    axes.plot(training["x"], training["actual"], "o", color=GREY, markersize=4, alpha=0.7)
    axes.plot(test["x"], test["actual"], color=INK, markersize=4, zorder=3, **test_style)
    for sample, curve in curves:
        axes.plot(curve["x"], curve["predicted"], color=palette.colour(sample.method), linewidth=1.3)
    ticks(axes, "x", inputs["name"])
    ticks(axes, "y", best.about["column"])
    if best.generated:
        caption = f"Predictions on the data of repeat {shown_run['repeat']}, where {best.method} has its median error."
    else:
        caption = "Each method's predictions, from its run with the median error."
    return Picture("fitted-curves", caption, figure)


def run_on_the_same_data(sample: Sample, other_run: pd.Series) -> pd.Series | None:
    """The run to draw beside `other_run`: normally the one with the median error.

    Generated data is drawn anew in each repeat, so there it is the run of the same repeat, or None if there is none.
    """
    if not sample.generated:
        return sample.typical_run()
    runs = (sample.run(int(position)) for position in np.flatnonzero(sample.repeats == other_run["repeat"]))
    return next((run for run in runs if run["test_points"] == other_run["test_points"]), None)


def training_fit(samples: list[Sample], palette: Palette) -> Picture | None:
    """A panel for each method, since lines that all follow the data would hide one another."""
    fitted = []
    for sample in samples[:MOST_METHODS]:
        if (rows := _part(sample, sample.typical_run(), "train")) is not None and len(rows) > 1:
            fitted.append((sample, rows.tail(MOST_POINTS)))
    if not fitted:
        return None
    actual = pd.concat([rows for _, rows in fitted]).drop_duplicates("index").sort_values("index")
    columns = 2 if len(fitted) > 2 else 1
    title = f"{dataset_title(samples[0])}: the fit on the training part"
    figure, grid = panels(title, len(fitted), columns, height=1.3 if len(fitted) > 1 else 2.5)
    for place, (axes, (sample, rows)) in enumerate(zip(grid, fitted)):
        axes.plot(actual["index"], actual["actual"], color=GREY, linewidth=0.8)
        _line(axes, rows["index"].to_numpy(), rows["predicted"].to_numpy(), sample, palette)
        rmse = np.sqrt(np.mean((rows["actual"] - rows["predicted"]) ** 2))
        if len(fitted) > 1:
            axes.set_title(f"{short(sample.method, 26)}, RMSE {number(float(rmse), 3)}")
        is_lowest = place + columns >= len(fitted)
        ticks(axes, "x", "observation" if is_lowest else "", whole=True, most=4)
        ticks(axes, "y", short(sample.about["column"], 18) if place % columns == 0 else "", most=3)
        widen_if_flat(axes, "y", [*actual["actual"], *rows["predicted"]])
    which = fitted[0][0].method if len(fitted) == 1 else _which(samples)
    caption = f"The data in grey, and the fitted values of {which} from its run with the median test error."
    return Picture("training-fit", f"{caption} A close fit does not promise a good forecast.", figure)


def _which(samples: list[Sample]) -> str:
    return f"each of the {MOST_METHODS} best methods" if len(samples) > MOST_METHODS else "each method"


def error_by_test_points(samples: list[Sample], palette: Palette) -> Picture | None:
    curves = [(sample, curve) for sample in samples[:MOST_METHODS] if len(curve := _median_running_rmse(sample)) > 1]
    if not curves:
        return None
    keys = [palette.key(sample.method, method_label(sample)) for sample, _ in curves]
    figure, (axes,) = panels(f"{dataset_title(samples[0])}: RMSE by the number of test points", keys=keys)
    for sample, curve in curves:
        _line(axes, np.arange(1, len(curve) + 1), curve, sample, palette)
    ticks(axes, "x", "test points, from the first", whole=True, most=8)
    # The last values choose the scale, since the first error alone may be near zero by luck.
    ticks(axes, "y", "RMSE", [curve[-1] for _, curve in curves])
    widen_if_flat(axes, "y", np.concatenate([curve for _, curve in curves]))
    caption = f"The RMSE of {_which(samples)} over the first test points; the median over the repeats."
    return Picture("error-by-test-points", caption, figure)


def _median_running_rmse(sample: Sample) -> Array:
    """Element k is the RMSE of the first k + 1 test points."""
    curves = []
    for position in range(min(len(sample.rows), MOST_REPEATS)):
        if (rows := _part(sample, sample.run(position), "test")) is not None:
            squares = (rows["actual"] - rows["predicted"]).to_numpy()[:MOST_POINTS] ** 2
            curves.append(np.sqrt(np.cumsum(squares) / np.arange(1, len(squares) + 1)))
    return np.median(curves, axis=0) if curves else np.array([])


def _line(axes: Axes, x: Array, y: Array, sample: Sample, palette: Palette) -> None:
    marker = palette.marker(sample.method) if len(x) <= MOST_MARKED else ""
    axes.plot(x, y, color=palette.colour(sample.method), linewidth=1.1, marker=marker, markersize=3)
