"""Methods across datasets: the critical-difference diagram, and the control's error ratios."""

import math

import numpy as np

from relicli.analysis.questions import Question
from relicli.analysis.ranks import UNDECIDED
from relicli.analysis.samples import has_synthetic
from relicli.analysis.summary import metric_name
from relicli.report.figures.canvas import CHARACTER, GREY, INK, Palette, Picture, key, margin_for, panels, short, ticks

MOST_ROWS = 40
MOST_BARS = 60
ROW_HEIGHT = 0.22  # inches
BAR_SPACING = 0.5  # rows


def _scope(question: Question, datasets: int, qualifier: str) -> str:
    is_synthetic = has_synthetic(question.groups)
    return f"{datasets:,} datasets{' (synthetic)' if is_synthetic else ''}{qualifier}"


def _label(question: Question, method: str) -> str:
    return short(question.method_names[method], 26) + (" (on test)" if question.methods[method].tuned_on_test else "")


def critical_difference(question: Question, palette: Palette, qualifier: str) -> Picture | None:
    """The better half of the methods is labelled on the left, and the worse on the right."""
    ranking = question.ranking
    if ranking is None or ranking.groups is None or ranking.table is None:
        return None
    ranks = ranking.mean_ranks
    count = len(ranks)
    on_left = math.ceil(count / 2)
    bars = [group for group in ranking.groups if len(group) > 1]
    if len(bars) > MOST_BARS:
        return None
    first_row = 1 + BAR_SPACING * len(bars)
    depth = first_row + on_left - 0.5
    labels = {method: f"{_label(question, str(method))} ({rank:.2f})" for method, rank in ranks.items()}
    margin = 0.3 + 1.12 * CHARACTER * max(map(len, labels.values()))  # with room for a label in bold
    scope = _scope(question, int(ranking.table["datasets"].iloc[0]), qualifier)
    title = f"Mean rank by {metric_name(question.column)} over {scope}"
    figure, (axes,) = panels(title, height=ROW_HEIGHT * depth, left=margin, right=margin, above=0.15, below=0.15)
    overhang = 0.03 * (count - 1)
    for place, (method, rank) in enumerate(ranks.items()):
        is_left = place < on_left
        row = first_row + (place if is_left else count - 1 - place)
        end = 1 - overhang if is_left else count + overhang
        axes.plot([rank, rank, end], [0, row, row], color=palette.colour(str(method)), linewidth=1.2)
        axes.annotate(
            labels[method],
            (end, row),
            xytext=(-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            fontweight="bold" if method == ranking.named_control else "normal",
            annotation_clip=False,
        )
    for number, group in enumerate(bars):
        height = 0.55 + BAR_SPACING * number
        axes.plot(ranks[group], [height] * len(group), color=INK, linewidth=2, marker="o", markersize=4.5)
    axes.set_xlim(1 - overhang, count + overhang)
    axes.set_ylim(depth, 0)
    axes.set_xticks(range(1, count + 1, math.ceil(count / 13)))
    axes.set_yticks([])
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.spines["top"].set_bounds(1, count)
    caption = (
        "A critical-difference diagram; rank 1 is the best. Methods with a dot on the same bar do not differ at the 5% "
        "level, and methods that share no bar do. Friedman's test is followed by Wilcoxon's signed-rank test of each "
        "pair, with Holm's correction for all pairs. That is stricter than the tests of a named control."
    )
    return Picture("critical-difference", caption, figure)


def error_ratios(question: Question, palette: Palette, qualifier: str) -> Picture | None:
    ranking = question.ranking
    if ranking is None or len(ranking.errors) < 2:
        return None
    rows = ranking.control_table.dropna(subset="ratio").head(MOST_ROWS)
    if rows.empty:
        return None
    control = _label(question, ranking.control)
    labels = [_label(question, method) for method in rows["method"]]
    keys = [
        key("differs significantly", color=INK, marker="o", linestyle="none"),
        key("the data cannot tell", color=INK, marker="o", markerfacecolor="white", linestyle="none"),
    ]
    up_to = "up to " if ranking.complete_datasets < len(ranking.errors) else ""
    title = f"{control} against each other method, over {up_to}{_scope(question, len(ranking.errors), qualifier)}"
    figure, (axes,) = panels(title, height=0.3 + ROW_HEIGHT * len(rows), left=margin_for(labels), keys=keys)
    # On very few datasets an interval can span many orders of magnitude.
    intervals = rows[["ratio_lower", "ratio_upper"]].clip(rows["ratio"].min() / 10, rows["ratio"].max() * 10)
    for place, (method, ratio, verdict) in enumerate(zip(rows["method"], rows["ratio"], rows["verdict"])):
        colour = palette.colour(method)
        axes.plot(intervals.iloc[place], [place, place], color=colour)
        axes.plot(ratio, place, color=colour, marker="o", markerfacecolor="white" if verdict == UNDECIDED else colour)
    axes.axvline(1, color=GREY, linestyle="--", linewidth=1)
    ticks(axes, "x", "error ratio (below 1, the control is better)", np.append(intervals, [*rows["ratio"], 1]))
    axes.set_yticks(range(len(rows)), labels)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    caption = (
        f"The geometric mean of {control}'s error over each method's, with its 95% interval. The intervals are not "
        "corrected for the number of methods, but the tests are."
    )
    return Picture("error-ratios", caption, figure)
