"""A row of statistics for each dataset and method, and the notes on their runs."""

import math
from collections.abc import Sequence

import pandas as pd

from relicli.evaluation.metrics import METRICS
from relicli.results.reading import Results
from relicli.support.wording import counted

MOST_NAMES = 5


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


def notes_of(results: Results, warnings: bool) -> list[str]:
    """The warnings, or else the plain facts, about the data and the runs; each text once."""
    methods: dict[str, list[str]] = {}
    for note in results.manifest["notes"]:
        if note.get("warning", True) == warnings:
            by = [f"{note['method']} ({counted(note['runs'], 'run')})"] if "method" in note else []
            methods.setdefault(note["text"], []).extend(by)
    return [f"{listed(by)}: {text}" if by else text for text, by in methods.items()]


def listed(names: Sequence[str]) -> str:
    """As in a sentence, and cut short where there are many."""
    if len(names) > MOST_NAMES:
        return f"{', '.join(names[: MOST_NAMES - 1])} and {len(names) - MOST_NAMES + 1:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def rounded(value: float | None, digits: int) -> float:
    """To so many significant digits, for a table's column; NaN for no value."""
    return math.nan if value is None else float(f"{value:.{digits}g}")


def metric_name(column: str) -> str:
    part, _, metric = column.partition("_")
    return f"{part} {metric.upper()}" if metric in METRICS else column


def failures_of(results: Results) -> list[str]:
    failed = results.runs[results.runs["status"] != "ok"]
    return [
        f"{method} failed on {dataset}{f' in {count} runs' if count > 1 else ''}: {cause}"
        for (dataset, method, cause), count in failed.groupby(["dataset", "method", "error"], sort=False).size().items()
    ]
