"""The CI gate: has anything got worse than in a baseline?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relicli.analysis import significance
from relicli.analysis.samples import Sample, samples_of
from relicli.results.reading import Results
from relicli.support.errors import InputError
from relicli.support.wording import number

ALPHA = 0.01  # shared among the methods, so that a large baseline raises no more false alarms
COLUMNS = ["dataset", "method", "column", "baseline", "new", "reason"]


@dataclass(frozen=True)
class Check:
    """`regressions` has a row for each thing that got worse; `baseline` and `new` are medians."""

    regressions: pd.DataFrame
    checked: int  # methods, over all datasets

    @property
    def ok(self) -> bool:
        return self.regressions.empty


def check_results(baseline: Results, new: Results, tolerance: float, exact: bool) -> Check:
    """The test error is judged, and so is the validation error that a search reached."""
    rows: list[list[Any]] = []
    for column in (baseline.metric, "objective"):
        olds, news = samples_of(baseline, column), samples_of(new, column)
        by_label = {(sample.dataset, sample.method): sample for sample in news}
        if len(olds) == len(news) == 1:  # a lone method is named after its tuner, which may be what changed
            by_label = {(olds[0].dataset, olds[0].method): news[0]}
        for old in olds:
            now = by_label.get((old.dataset, old.method))
            if column == "objective":
                comparable = now is not None and _same_objective(old, now) and not exact
                reason = _worse(old, now, tolerance, len(olds)) if now and comparable else None
            else:
                reason = _broken(old, now)
                if now and not reason:
                    reason = _changed(old, now) if exact else _worse(old, now, tolerance, len(olds))
            if reason:
                rows.append([old.dataset, old.method, column, old.median, now.median if now else np.nan, reason])
    return Check(pd.DataFrame(rows, columns=COLUMNS), len(olds))


def _broken(old: Sample, now: Sample | None) -> str | None:
    if now is None:
        return "missing"
    if now.failed > old.failed or (len(old.values) and not len(now.values)):
        return f"{now.failed} runs failed" if now.failed else "undefined"
    points = dict(zip(old.repeats, old.points))
    if any(points.get(repeat, found) != found for repeat, found in zip(now.repeats, now.points)):
        raise InputError(
            f"{old.results.folder}: {old.method} on {old.dataset} was tested on different points than now. "
            "Use the same data and split, or make a new baseline."
        )
    return None


def _same_objective(old: Sample, now: Sample) -> bool:
    if not len(old.values) or not len(now.values):
        return False
    return all(
        old.settings[key] == now.settings[key] for key in ("metric", "validation", "forecast", "horizon", "lags")
    )


def _worse(old: Sample, now: Sample, tolerance: float, methods: int) -> str | None:
    """Rounding sends a search down another path, so a sample is judged as a sample, not run by run."""
    if not len(old.values):
        return None

    def exceeds(new: float, base: float) -> bool:
        return new > base + tolerance * abs(base) + 1e-12 * max(abs(base), 1e-3)

    if exceeds(now.values.min(), old.values.max()):
        return "worse" if len(old.values) == len(now.values) == 1 else "every run is worse"
    if min(len(old.values), len(now.values)) == 1 or not exceeds(now.median, old.median):
        return None
    p = significance.rank_sum(now.values, old.values, "greater").p_value
    return f"worse (p = {number(p, 2)})" if p is not None and p < ALPHA / methods else None


def _changed(old: Sample, now: Sample) -> str | None:
    if len(old.values) != len(now.values):
        return f"{len(now.values)} runs, not {len(old.values)}"
    before, after = old.results.runs.iloc[old.rows], now.results.runs.iloc[now.rows]
    prefixes = ("param_", "train_", "validation_", "test_", "objective", "evaluations")
    for column in (name for name in before if name.startswith(prefixes) and before[name].notna().any()):
        a, b = before[column].to_numpy(), after[column].to_numpy() if column in after else None
        if differing := int((~((a == b) | (pd.isna(a) & pd.isna(b)))).sum()):
            return f"{column} differs in {differing} of {len(a)} runs"
    return None
