"""A row of statistics for each dataset and method, and the wording that the analyses share."""

import math
from collections.abc import Sequence

import pandas as pd

from relicli.evaluation.metrics import METRICS, metric_title
from relicli.results.reading import Results
from relicli.support.wording import number

MOST_NAMES = 5
MOST_DATASETS_NAMED = 20
SMALLEST_P_SHOWN = 1e-15


def summarise(results: Results) -> pd.DataFrame:
    """Of the spec's metric on the test part, over the runs that succeeded. `seconds` is the mean of a run."""
    runs = results.runs.assign(ok=results.runs["status"] == "ok", failed=results.runs["status"] != "ok")
    column = results.metric
    summary = runs.groupby(["dataset", "method"], sort=False).agg(
        runs=("ok", "sum"),
        failed=("failed", "sum"),
        mean=(column, "mean"),
        std=(column, "std"),
        median=(column, "median"),
        best=(column, "min"),
        worst=(column, "max"),
        seconds=("seconds", "mean"),
        evaluations=("evaluations", "mean"),
        tuned_on_test=("tuned_on_test", "any"),
        synthetic=("synthetic", "any"),
    )
    summary.insert(0, "metric", column)
    return summary.reset_index()


def listed(names: Sequence[str], most: int = MOST_NAMES) -> str:
    """As in a sentence, and cut short where there are more than `most`."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def p_in_table(p_value: float | None) -> str:
    """Far into a tail, the approximations behind a p-value support no more than a bound."""
    if p_value is not None and p_value < SMALLEST_P_SHOWN:
        return f"< {SMALLEST_P_SHOWN:g}"
    return number(p_value, 2)


def p_in_words(p_value: float | None) -> str:
    shown = p_in_table(p_value)
    return f"p {shown}" if shown.startswith("<") else f"p = {shown}"


def rounded(value: float | None, digits: int) -> float:
    """To so many significant digits, for a table's column; NaN for no value."""
    return math.nan if value is None else float(f"{value:.{digits}g}")


def metric_name(column: str) -> str:
    part, _, metric = column.partition("_")
    return f"{part} {metric_title(metric)}" if metric in METRICS else column
