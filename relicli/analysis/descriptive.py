"""Descriptive tables of one dataset's runs, most of them laid out as in the audited papers."""

import numpy as np
import pandas as pd

from relicli.analysis.samples import Sample
from relicli.results.reading import run_table

STATISTICS = {"min": "minimum", "max": "maximum", "median": "median", "mean": "mean"}


def describe(sample: Sample) -> pd.DataFrame:
    """Lins's table: the parameters, errors and cost over a method's runs."""
    runs = sample.results.runs.iloc[sample.rows]
    metrics = dict.fromkeys([sample.settings["metric"], "nrmse", "mape", "mse"])
    errors = [
        f"{part}_{metric}{scale}" for scale in ("", "_scaled") for part in ("validation", "test") for metric in metrics
    ]
    parameters = [name for name in runs.select_dtypes("number") if str(name).startswith("param_")]
    names = [name for name in [*parameters, *errors, "seconds", "evaluations", "capped_fits"] if name in runs]
    values = runs[names].to_numpy(dtype=float)
    known = np.isfinite(values).all(axis=0)
    values = values[:, known]
    table = {title: getattr(np, name)(values, axis=0) for name, title in STATISTICS.items()}
    table["deviation"] = values.std(axis=0, ddof=1)
    return pd.DataFrame({"quantity": np.array(names)[known], **table})


def stop_reasons(sample: Sample) -> str:
    counts = sample.results.runs["stop_reason"].iloc[sample.rows].value_counts()
    return ", ".join(f"{reason} {count} ({count / len(sample.rows):.0%})" for reason, count in counts.items() if reason)


def by_horizon(samples: list[Sample]) -> pd.DataFrame | None:
    """Wang's table: the median RMSE of the fit and of the first test points, and the time. For a single origin only."""
    runs = samples[0].results.runs
    firsts = [str(name) for name in runs if str(name).startswith("test_rmse_first_")]
    if not firsts or not any(sample.is_one_path for sample in samples):
        return None
    titles = {
        "train_rmse": "fit",
        **{name: name.removeprefix("test_rmse_").replace("_", " ") for name in firsts},
        "seconds": "seconds",
    }
    return pd.DataFrame(
        [{"method": s.method, **runs[list(titles)].iloc[s.rows].median().rename(titles)} for s in samples]
    )


def steps_ahead(sample: Sample) -> list[int]:
    """The steps ahead with a recorded RMSE over rolling origins. Folders written by release 0.2.0 record none."""
    if not len(sample.values) or not sample.is_rolling:
        return []
    return [step for step in range(1, sample.horizon + 1) if f"test_rmse_step_{step}" in sample.results.runs]


def by_step(samples: list[Sample]) -> pd.DataFrame | None:
    """The median RMSE at each step ahead, where paths were forecast from several origins."""
    rows = []
    for sample in samples:
        if steps := steps_ahead(sample):
            medians = {f"step {step}": np.median(sample.column(f"test_rmse_step_{step}")) for step in steps}
            rows.append({"method": sample.method, **medians})
    return pd.DataFrame(rows) if rows else None


def top_five(sample: Sample) -> pd.DataFrame | None:
    """The best points of a grid."""
    if (sample.settings["tuner"] or {}).get("name") != "grid":
        return None
    table = run_table(sample.results, "candidates", sample.typical_run())
    if table is None:
        return None
    best = table.nsmallest(5, "objective").drop(columns="iteration")
    return best.rename(columns=lambda name: name.removeprefix("param_"))
