"""How the searches went: convergence, populations, a grid's heat maps, and the networks' loss."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from relicli.analysis.samples import Sample, ranked
from relicli.report.figures.canvas import (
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
from relicli.tuners import TUNERS

MOST_LINES = 8
MOST_REPEATS = 30
MOST_POPULATIONS = 3
MOST_MAPS = 6
STEPS = 120  # points along a curve
MOMENTS = ("Start", "Middle", "End")  # of a search, at which its population is saved


def _tuner(sample: Sample) -> str | None:
    return (sample.settings["tuner"] or {}).get("name")


def has_own_tuner(sample: Sample) -> bool:
    """Whether its tuner is a plug-in."""
    return _tuner(sample) not in (None, *TUNERS.built_in)


def _own_tuners_first(samples: list[Sample]) -> list[Sample]:
    """A figure has room for only some methods, and the user's own must be among them."""
    return sorted(samples, key=lambda sample: not has_own_tuner(sample))


def _latest_values(x: Array, y: Array, places: Array) -> Array:
    """At each place, the last y recorded by then; the first y before any was recorded."""
    latest = np.searchsorted(x, places, "right") - 1
    return y[np.maximum(latest, 0)]


def _curves(
    samples: list[Sample], table: str, x: str, y: str, palette: Palette, title: str, labels: tuple[str, str]
) -> Picture | None:
    """Column `y` against `x` of each method's run table, as a band over the repeats.

    A run that ended early keeps its last value.
    """
    bands: list[tuple[Sample, Array, Array]] = []
    for sample in _own_tuners_first(ranked(samples)):
        if len(bands) == MOST_LINES:
            break
        first = run_table(sample.results, table, sample.run(0))
        if first is None or len(first) <= 1:
            continue
        repeats = min(len(sample.rows), MOST_REPEATS)
        rest = [run_table(sample.results, table, sample.run(position)) for position in range(1, repeats)]
        runs = [run for run in (first, *rest) if run is not None]
        start = max(1, min(run[x].iloc[0] for run in runs))
        end = max(run[x].iloc[-1] for run in runs)
        places = np.unique(np.geomspace(start, end, STEPS).round())
        values = np.array([_latest_values(run[x].to_numpy(), run[y].to_numpy(), places) for run in runs])
        known = np.isfinite(values).all(axis=0)
        if known.any():
            bands.append((sample, places[known], np.quantile(values[:, known], [0.1, 0.5, 0.9], axis=0)))
    if not bands:
        return None
    figure, (axes,) = panels(
        f"{dataset_title(samples[0])}: {title}", keys=[palette.key(s.method, method_label(s)) for s, _, _ in bands]
    )
    for sample, places, (low, middle, high) in bands:
        colour = palette.colour(sample.method)
        axes.plot(places, middle, color=colour, marker=palette.marker(sample.method), markevery=[-1], markersize=4)
        axes.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
    every = np.concatenate([band.ravel() for _, _, band in bands])
    ticks(axes, "x", labels[0], np.concatenate([places for _, places, _ in bands]))
    ticks(axes, "y", labels[1], every)
    widen_if_flat(axes, "y", every)
    return Picture(
        title.replace(" ", "-"), "The median over the repeats, in a band from the 10th to the 90th percentile.", figure
    )


def convergence(samples: list[Sample], palette: Palette) -> Picture | None:
    searched = [sample for sample in samples if _tuner(sample) not in (None, "grid")]
    return _curves(
        searched,
        "history",
        "evaluations",
        "best",
        palette,
        "convergence",
        ("candidates scored", "best objective so far"),
    )


def loss(samples: list[Sample], palette: Palette) -> Picture | None:
    return _curves(samples, "loss", "step", "loss", palette, "training loss", ("step", "loss on the scaled data"))


def _candidates(sample: Sample) -> pd.DataFrame | None:
    return run_table(sample.results, "candidates", sample.typical_run())


class _Search(NamedTuple):
    sample: Sample
    candidates: pd.DataFrame
    columns: list[str]  # of the two parameters that are drawn


class _Landmark(NamedTuple):
    label: str
    marker: str
    x: Any
    y: Any


def _searches_with_populations(samples: list[Sample]) -> list[_Search]:
    """The first few that search the same two parameters, so that they can share their axes."""
    searches: list[_Search] = []
    for sample in _own_tuners_first(samples):
        if len(searches) == MOST_POPULATIONS:
            break
        if _tuner(sample) in (None, "grid", "coordinate", "random"):
            continue
        candidates = _candidates(sample)
        if candidates is None:
            continue
        columns = [str(name) for name in candidates.select_dtypes("number") if str(name).startswith("param_")]
        columns = sorted(columns, key=lambda name: name == "param_epsilon")[:2]  # for SVR, C and the kernel's width
        if len(columns) == 2 and (not searches or columns == searches[0].columns):
            searches.append(_Search(sample, candidates, columns))
    return searches


def _landmarks(search: _Search, samples: list[Sample]) -> list[_Landmark]:
    """The analytic choice of the parameters and the best point of a grid, where they exist."""
    x, y = search.columns
    prior = run_record(search.sample.results, search.sample.typical_run()).get("prior", {})
    marks = [_Landmark("analytic point", "*", prior.get(x.removeprefix("param_")), prior.get(y.removeprefix("param_")))]
    grid_runs = [sample.typical_run() for sample in samples if _tuner(sample) == "grid"]
    if grid_runs:
        marks.append(_Landmark("grid's best", "X", grid_runs[0].get(x), grid_runs[0].get(y)))
    return [mark for mark in marks if pd.notna(mark.x) and pd.notna(mark.y)]


def population_at(candidates: pd.DataFrame, moment: int) -> pd.DataFrame:
    """`moment` is an index into MOMENTS. A search with fewer saved iterations repeats its last."""
    iterations = candidates["iteration"].unique()
    return candidates[candidates["iteration"] == iterations[min(moment, len(iterations) - 1)]]


def populations(samples: list[Sample], palette: Palette) -> Picture | None:
    """The candidates of each search at its start, middle and end, in the plane of two parameters."""
    searches = _searches_with_populations(samples)
    if not searches:
        return None
    x, y = searches[0].columns
    marks = _landmarks(searches[0], samples)
    keys = [palette.key(search.sample.method, method_label(search.sample)) for search in searches]
    keys += [key(mark.label, color=INK, marker=mark.marker, markersize=8, linestyle="none") for mark in marks]
    figure, grid = panels(f"{dataset_title(samples[0])}: the population", 3, 3, 1.9, keys=keys)
    all_x = np.concatenate([*(search.candidates[x] for search in searches), [mark.x for mark in marks]])
    all_y = np.concatenate([*(search.candidates[y] for search in searches), [mark.y for mark in marks]])
    for moment, (axes, title) in enumerate(zip(grid, MOMENTS)):
        for sample, candidates, _ in searches:
            points = population_at(candidates, moment).head(500)
            style: Any = {"marker": palette.marker(sample.method), "color": palette.colour(sample.method), "alpha": 0.6}
            axes.plot(points[x], points[y], linestyle="none", markersize=3.5, **style)
        for mark in marks:
            axes.plot(mark.x, mark.y, color=INK, marker=mark.marker, markersize=8)
        axes.update_datalim([(all_x.min(), all_y.min()), (all_x.max(), all_y.max())])  # the same view in each
        ticks(axes, "x", x.removeprefix("param_"), all_x, most=2)
        ticks(axes, "y", y.removeprefix("param_") if moment == 0 else "", all_y, most=4)
        axes.autoscale_view()
        axes.set_title(title)
    return Picture("population", "The scored candidates of each method's run with the median error.", figure)


def heat_maps(sample: Sample) -> Picture | None:
    table = _candidates(sample) if _tuner(sample) == "grid" else None
    if table is None:
        return None
    table = table[np.isfinite(table["objective"])]
    names = sorted(
        (str(n) for n in table if str(n).startswith("param_") and table[n].nunique() > 1),
        key=lambda n: (-table[n].nunique(), n == "param_epsilon"),
    )
    if len(names) < 2:
        return None
    slices = [("", table)]
    if len(names) > 2:
        groups = list(table.groupby(names[2]))
        chosen = np.unique(np.linspace(0, len(groups) - 1, MOST_MAPS).round().astype(int))
        slices = [(f"{names[2].removeprefix('param_')} {_value_text(groups[i][0])}", groups[i][1]) for i in chosen]
    title = f"{dataset_title(sample)}: the grid of {method_label(sample)}"
    figure, grid = panels(title, len(slices), min(2, len(slices)), 2.0 if len(slices) > 1 else 3, right=1.3)
    scale = Normalize(
        table["objective"].min(), table["objective"].quantile(0.8)
    )  # a few wild points would wash out the rest
    for axes, (heading, rows) in zip(grid, slices):
        cells = rows.pivot_table("objective", names[1], names[0], "min")
        axes.imshow(cells.to_numpy(), origin="lower", aspect="auto", cmap="viridis", norm=scale, interpolation="none")
        for side, values_shown, most in (("x", cells.columns, 3), ("y", cells.index, 5)):
            ticks(axes, side, str(values_shown.name).removeprefix("param_"))
            places = np.unique(np.linspace(0, len(values_shown) - 1, most).round().astype(int))
            getattr(axes, f"set_{side}ticks")(places, [_value_text(values_shown[i]) for i in places])
        axes.set_title(short(f"{heading}{', ' if heading else ''}best {rows['objective'].min():.3g}", 34))
    corner = grid[0].get_position()
    bar = figure.add_axes((0.875, corner.y0, 0.018, corner.height))
    figure.colorbar(ScalarMappable(scale, "viridis"), bar, extend="max", format="%.3g")
    caption = f"The objective ({sample.settings['metric'].upper()}) at each point; darker is better."
    return Picture(f"grid-{sample.method}", caption, figure)


def _value_text(value: object) -> str:
    return f"{value:.2g}".replace("e-0", "e-").replace("e+0", "e") if isinstance(value, float) else short(str(value), 8)
