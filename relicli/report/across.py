"""The comparison across datasets as a table for readers: ranks, and the control against each other method."""

import math
from typing import NamedTuple

import pandas as pd

from relicli.analysis.questions import Question
from relicli.analysis.ranks import ControlTest, Ranking
from relicli.analysis.samples import has_synthetic
from relicli.analysis.summary import metric_name
from relicli.report.tables import Numeric
from relicli.support.wording import counted, p_in_table, ratio


class Titled(NamedTuple):
    title: str
    table: pd.DataFrame
    legend: str = ""


def about_p(ranking: Ranking) -> str:
    family = "these comparisons" if ranking.named_control else "all pairs, since the best was picked on these results"
    return f"Wilcoxon's signed-rank test across the datasets, with Holm's correction for {family}"


def record(test: ControlTest) -> str:
    return f"{test.wins}/{test.ties}/{test.losses}"


def overview(question: Question, is_one_of_several: bool) -> Titled | None:
    """A row for each method, from the best mean rank down."""
    ranking = question.ranking
    if ranking is None or len(ranking.errors) < 2:
        return None
    tests = {test.method: test for test in ranking.control_tests}
    methods = list(ranking.mean_ranks.index)
    cells = [_cells(tests.get(method), ranking) for method in methods]
    columns: dict[str, list[object]] = {"method": methods}
    if ranking.is_ranked:
        columns["mean rank"] = [Numeric(f"{rank:.2f}") for rank in ranking.mean_ranks]
    for heading in cells[0]:
        if any(each[heading] != "-" for each in cells):
            columns[heading] = [Numeric(each[heading]) for each in cells]
    control = ranking.control
    legend = f"Won/tied/lost counts the datasets for {control}, and the error ratio is {control}'s error over the "
    legend += "method's, as a geometric mean."
    if ranking.is_independent:
        legend += f" p is from {about_p(ranking)}."
    is_synthetic = has_synthetic(question.groups)
    datasets = counted(len(ranking.errors), "dataset") + (" (synthetic)" if is_synthetic else "")
    if ranking.complete_datasets < len(ranking.errors):
        datasets += f", {ranking.complete_datasets:,} of them with every method"
    where = f", {question.title}" if is_one_of_several else ""
    title = f"{metric_name(question.column)} over {datasets}{where}: {control} against each other method"
    return Titled(title, pd.DataFrame(columns, dtype=object), legend)


def _cells(test: ControlTest | None, ranking: Ranking) -> dict[str, str]:
    """All dashes for the control's own row."""
    cells = dict.fromkeys(["won/tied/lost", "error ratio", "95% interval", "p (Holm)"], "-")
    if test is not None:
        cells["won/tied/lost"] = record(test)
        cells["error ratio"] = ratio(test.ratio)
        if not math.isnan(test.ratio_lower):
            cells["95% interval"] = f"{ratio(test.ratio_lower)} to {ratio(test.ratio_upper)}"
        cells["p (Holm)"] = p_in_table(ranking.deciding_p(test))
    return cells
