"""Where the searches looked: the error against each parameter, and a population in three parameters at once.

Each function takes the methods of one dataset, the best first.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from relicli.analysis.samples import Sample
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
from relicli.report.figures.fits import run_on_the_same_data
from relicli.report.figures.searches import MOMENTS, population_at
from relicli.results.reading import run_table
from relicli.support.arrays import Array
from relicli.support.wording import number

PREFIX = "param_"
MOST_SEARCHES = 3
MOST_POPULATIONS = 2
MOST_PARAMETERS = 6
MOST_POINTS = 300  # of one search in one panel, so that the report stays small
MOST_MARKED = 30  # points of a line that still get a marker each
LINE_POINTS = 3  # the fewest candidates that make a line
WIDE_RANGE = 100  # a positive parameter whose ends differ by this factor may get a logarithmic axis


class SearchedPoints(NamedTuple):
    sample: Sample
    table: pd.DataFrame  # a row for each candidate with a finite objective
    names: list[str]  # the columns of the parameters that varied
    chosen: pd.DataFrame  # one row: the best candidate of the whole search, which a snapshot may lack


def _searched_points(sample: Sample, run: pd.Series) -> SearchedPoints | None:
    """The points that a run's search scored. If the tuner saved no candidates, its successive best points serve."""
    history = run_table(sample.results, "history", run)
    if history is None:
        return None
    best_so_far = history.rename(columns={"best": "objective"}).drop_duplicates("objective")
    table = run_table(sample.results, "candidates", run)
    if table is None:
        table = best_so_far
    table = table[np.isfinite(table["objective"])]
    names = [str(name) for name in table if str(name).startswith(PREFIX) and table[name].nunique() > 1]
    return SearchedPoints(sample, table, names, best_so_far.tail(1)) if names else None


def _one_search_for_each_method(samples: list[Sample]) -> list[SearchedPoints]:
    """The variants of a sweep would crowd out the other methods, so only the best of them is taken."""
    searches: dict[str, SearchedPoints] = {}
    for sample in samples:
        method = sample.method.partition("[")[0]
        if method in searches or not sample.settings["tuner"]:
            continue
        run = run_on_the_same_data(sample, samples[0].typical_run())
        if run is not None and (search := _searched_points(sample, run)):
            searches[method] = search
    return list(searches.values())


def _which_run(sample: Sample) -> str:
    return "in the same repeat" if sample.generated else "in its run with the median error"


def _objective(search: SearchedPoints) -> tuple[Any, ...]:
    """Searches share an axis only if they minimise the same thing."""
    settings = search.sample.settings
    return settings["metric"], settings["validation"]["scheme"]


def error_against_each(samples: list[Sample], palette: Palette) -> Picture | None:
    searches = _one_search_for_each_method(samples)
    if not searches:
        return None
    # Searches that vary one parameter at a time come first, since their lines show its effect most clearly.
    searches.sort(key=lambda search: len(_line_along(search, search.names[0])) == 0)
    leader = searches[0]
    names = leader.names[:MOST_PARAMETERS]
    alike = [each for each in searches if _objective(each) == _objective(leader) and set(each.names) & set(names)]
    searches = alike[:MOST_SEARCHES]

    keys = [palette.key(search.sample.method, method_label(search.sample)) for search in searches]
    keys.append(key("best candidate", color=INK, marker="*", markersize=9, linestyle="none", markerfacecolor="none"))
    title = f"{dataset_title(leader.sample)}: the error against each parameter"
    columns = min(len(names), 3)
    figure, grid = panels(title, len(names), columns, height=2.1, keys=keys)
    objectives = np.concatenate(
        [
            _draw_against(axes, name, [each for each in searches if name in each.names], palette)
            for axes, name in zip(grid, names)
        ]
    )
    label = f"objective ({leader.sample.settings['metric'].upper()})"
    for place, axes in enumerate(grid):
        axes.update_datalim([(0, objectives.min()), (0, objectives.max())], updatex=False)  # the same view in each
        ticks(axes, "y", label if place % columns == 0 else "", objectives, most=4)
        axes.autoscale_view()
        widen_if_flat(axes, "y", objectives)
    caption = f"Candidates that each search scored, {_which_run(leader.sample)}."
    if len(_line_along(leader, names[0])):
        caption += " Along a line only that parameter changes."
    return Picture("error-against-parameters", caption, figure)


def _draw_against(axes: Axes, name: str, searches: list[SearchedPoints], palette: Palette) -> Array:
    """Draws one panel, and returns the objectives in it."""
    values = pd.concat([rows[name] for search in searches for rows in (search.table, search.chosen)])
    is_number = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
    categories = [] if is_number else list(values.astype(str).unique())

    def places(rows: pd.DataFrame) -> Array:
        return rows[name].to_numpy() if is_number else rows[name].astype(str).map(categories.index).to_numpy()

    drawn = []
    for search in searches:
        colour = palette.colour(search.sample.method)
        marker = palette.marker(search.sample.method)
        rows = _line_along(search, name)
        if is_number and len(rows):
            style: Any = {"linewidth": 1.4, "zorder": 3, "marker": marker if len(rows) <= MOST_MARKED else ""}
        else:
            rows = rows if len(rows) else _thinned(search.table)
            style = {"linestyle": "none", "marker": marker, "alpha": 0.4}
        axes.plot(places(rows), rows["objective"], color=colour, markersize=3, **style)
        best = search.chosen
        axes.plot(places(best), best["objective"], "*", color=colour, markeredgecolor=INK, markersize=10, zorder=4)
        drawn += [*rows["objective"], *best["objective"]]

    label = short(name.removeprefix(PREFIX), 20)
    if is_number:
        is_whole = pd.api.types.is_integer_dtype(values)
        ticks(axes, "x", label, values if _is_logarithmic(values.to_numpy()) else None, most=3, whole=is_whole)
    else:
        ticks(axes, "x", label)
        labelled = np.unique(np.linspace(0, len(categories) - 1, 3).round().astype(int))
        axes.set_xticks(labelled, [short(categories[place], 8) for place in labelled])
    return np.array(drawn)


def _line_along(search: SearchedPoints, name: str) -> pd.DataFrame:
    """Candidates that differ in this parameter alone, as a grid or a coordinate search scores them.

    Of several such lines it is the one that reaches the lowest error. A population has none, and gets no rows.
    """
    table = search.table.drop_duplicates(search.names)
    if _has_population(search.sample):
        return table.head(0)
    if others := [other for other in search.names if other != name]:
        line_number = table.groupby(others, dropna=False).ngroup()
        table = table[line_number.map(line_number.value_counts()) >= LINE_POINTS]
        if len(table):
            table = table[line_number[table.index] == line_number[table["objective"].idxmin()]]
    return _thinned(table.sort_values(name)) if len(table) >= LINE_POINTS else table.head(0)


def _has_population(sample: Sample) -> bool:
    """Whether the tuner is population-based. Only such tuners record `iterations_to_90`."""
    return bool(np.isfinite(sample.column("iterations_to_90")).any())


def _thinned(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[:: max(1, math.ceil(len(table) / MOST_POINTS))]


def _is_logarithmic(values: Array) -> bool:
    """Whether the values span a wide range, and crowd near its lower end on a linear axis."""
    low = values.min()
    high = values.max()
    return bool(low > 0 and high > WIDE_RANGE * low and np.median(values) < high / 10)


def population_in_three(samples: list[Sample], palette: Palette) -> Picture | None:
    """For populations that search at least three numeric parameters. It shows the first three."""
    searches = _one_search_for_each_method([sample for sample in samples if _has_population(sample)])
    numeric = [[name for name in each.names if name in each.table.select_dtypes("number")][:3] for each in searches]
    names = next((each for each in numeric if len(each) == 3), None)
    if names is None:
        return None
    searches = [search for search in searches if set(names) <= set(search.names)][:MOST_POPULATIONS]

    keys = [palette.key(search.sample.method, method_label(search.sample)) for search in searches]
    title = f"{dataset_title(samples[0])}: the population in three parameters"
    figure, flat_grid = panels(title, len(MOMENTS), len(MOMENTS), height=2.0, left=0.25, right=0.45, keys=keys)
    every_point = pd.concat([search.table[names] for search in searches])
    for moment, flat_axes in enumerate(flat_grid):
        axes: Any = figure.add_axes(flat_axes.get_position().bounds, projection="3d")
        flat_axes.remove()
        for search in searches:
            points = _thinned(population_at(search.table, moment))
            _draw_in_cube(axes, [_in_unit_range(points[name], every_point[name]) for name in names], search, palette)
        _label_cube(axes, names)
        axes.set_title(MOMENTS[moment])
    ranges = "; ".join(_range_in_words(every_point[name]) for name in names)
    figure.text(0.5, 0.04, f"Axes: {ranges}", horizontalalignment="center", fontsize=8)
    caption = f"The candidates that each search scored, {_which_run(samples[0])}. A stem drops from each to the floor."
    return Picture("population-in-three-parameters", caption, figure)


def _in_unit_range(values: pd.Series, every_value: pd.Series) -> Array:
    """Three-dimensional axes have no reliable logarithmic scale, so the cube is drawn from 0 to 1."""
    scale: Any = np.log if _is_logarithmic(every_value.to_numpy()) else np.asarray
    low = scale(every_value.min())
    high = scale(every_value.max())
    return np.asarray((scale(values.to_numpy()) - low) / (high - low))


def _draw_in_cube(axes: Any, coordinates: list[Array], search: SearchedPoints, palette: Palette) -> None:
    x, y, z = coordinates
    method = search.sample.method
    gaps = np.full(len(x), np.nan)  # NaNs break one line into a stem for each point
    stems = [np.column_stack(ends).ravel() for ends in ((x, x, gaps), (y, y, gaps), (np.zeros(len(z)), z, gaps))]
    axes.plot(*stems, color=palette.colour(method), linewidth=0.5, alpha=0.3)
    axes.plot(x, y, z, palette.marker(method), color=palette.colour(method), markersize=3, alpha=0.7)


def _label_cube(axes: Any, names: list[str]) -> None:
    """Tick labels would collide at the corners, so the ranges stand in a line under the cubes."""
    for axis, name in zip((axes.xaxis, axes.yaxis, axes.zaxis), names):
        axis.set_ticks([0, 0.5, 1], [])
        axis.set_rotate_label(False)
        axis.set_label_text(short(name.removeprefix(PREFIX), 12), rotation=0)
        axis.labelpad = -12
    axes.zaxis.label.set_rotation(90)
    axes.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))


def _range_in_words(values: pd.Series) -> str:
    ends = " to ".join(number(float(end), 2) for end in (values.min(), values.max()))
    scale = " (log)" if _is_logarithmic(values.to_numpy()) else ""
    return f"{short(str(values.name).removeprefix(PREFIX), 12)} {ends}{scale}"
