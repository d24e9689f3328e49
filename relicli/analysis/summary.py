"""A row of statistics for each dataset and method, and the names of the metrics for readers."""

import pandas as pd

from relicli.evaluation.metrics import METRICS, metric_title
from relicli.results.reading import Results

MOST_DATASETS_NAMED = 20


def summarise(results: Results) -> pd.DataFrame:
    """Statistics of the spec's test metric over the runs that succeeded. `seconds` is the mean time of a run."""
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


def metric_name(column: str) -> str:
    part, _, metric = column.partition("_")
    return f"{part} {metric_title(metric)}" if metric in METRICS else column
