"""The CI gate: has anything got worse than in a baseline?"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd

from relicli.analysis import worsening
from relicli.analysis.samples import Sample, samples_of
from relicli.analysis.summary import metric_name
from relicli.analysis.worsening import REPEATS_NEEDED
from relicli.results.reading import Results
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import and_list, counted

FALSE_ALARM_RATE = 0.01  # for the whole check; divided among the noisy comparisons (Bonferroni)
COLUMNS = ["dataset", "method", "column", "baseline", "new", "reason"]
FALLBACK_METRICS = ("test_rmse", "test_mae")  # where the spec's metric is undefined
OBJECTIVE = "objective"
COVERAGE = "test_coverage"
SCORE = "test_interval_score"
OK = "ok"
TOO_FEW = "too few runs to judge"


@dataclass(frozen=True)
class Check:
    """`regressions` has a row for each thing that got worse, and `judged` for each that was looked at.

    Their `baseline` and `new` are medians. `warnings` name what could not be judged.
    """

    regressions: pd.DataFrame
    checked: int  # methods, over all datasets
    judged: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))
    warnings: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return self.regressions.empty


class ColumnRuns(NamedTuple):
    """One column of one method's runs, in the baseline and in the new results. `now` is None if it is missing there."""

    column: str
    old: Sample
    now: Sample | None


class _Samples:
    """A folder's samples, of the columns that are asked for."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._columns: dict[str, dict[tuple[str, str], Sample]] = {}

    def __getitem__(self, column: str) -> dict[tuple[str, str], Sample]:
        if column not in self._columns:
            self._columns[column] = {(s.dataset, s.method): s for s in samples_of(self._results, column)}
        return self._columns[column]


def check_results(baseline: Results, new: Results, tolerance: float, exact: bool) -> Check:
    warnings: list[str] = []
    olds = _Samples(baseline)
    measures = list(_measures(olds, _Samples(new), baseline.metric, exact, warnings))
    if not measures:
        raise InputError(
            f"{baseline.folder}: a baseline needs a test error, but {baseline.metric}, {and_list(FALLBACK_METRICS)} "
            "are undefined in every run. Make a new one."
        )
    alpha = FALSE_ALARM_RATE / max(1, sum(_is_noisy(measure, tolerance) for measure in measures))
    rows = []
    unjudged = []
    broken = set()
    for column, old, now in measures:
        if (old.dataset, old.method) in broken:  # its other columns would only repeat that
            continue
        if now is None:
            reason = "missing"
        elif lost := _lost_runs(old, now, alpha, warnings):
            reason = lost
            broken.add((old.dataset, old.method))
        else:
            reason = _changed(old, now) if exact else _worse(column, old, now, tolerance, alpha)
            if reason == TOO_FEW:
                unjudged.append((old, now))
        rows.append([old.dataset, old.method, column, old.median, now.median if now else np.nan, reason])
    warnings += _about_repeats(unjudged)
    regressions = pd.DataFrame([row for row in rows if row[-1] not in (OK, TOO_FEW)], columns=COLUMNS)
    judged = pd.DataFrame(rows, columns=COLUMNS)
    return Check(regressions, len(olds[baseline.metric]), judged, list(dict.fromkeys(warnings)))


def _measures(olds: _Samples, news: _Samples, metric: str, exact: bool, warnings: list[str]) -> Iterator[ColumnRuns]:
    """The columns to judge for each method: the test error, the search's objective, and the interval metrics."""
    for key in olds[metric]:
        column = next((name for name in (metric, *FALLBACK_METRICS) if len(olds[name][key].values)), None)
        if column is None:
            warnings.append(f"{key[1]} on {key[0]} has no test error in the baseline, so it is not judged.")
            continue
        if column != metric:
            warnings.append(f"The {metric_name(metric)} is undefined, so the {metric_name(column)} is judged.")
        new_key = key
        if len(olds[column]) == len(news[column]) == 1:  # a lone method is named after its tuner, which may be new
            (new_key,) = news[column]
        old = olds[column][key]
        now = news[column].get(new_key)
        yield ColumnRuns(column, old, now)
        if now is None or not len(now.values):
            continue
        _check_points(old, now)
        if old.task != now.task:
            warnings.append(f"{old.method} forecast {old.task} in the baseline, but now {now.task}.")
        for other in [] if exact else _other_columns(old, now, warnings):
            if len(olds[other][key].values):
                yield ColumnRuns(other, olds[other][key], news[other][new_key])


def _other_columns(old: Sample, now: Sample, warnings: list[str]) -> Iterator[str]:
    def same(*keys: str) -> bool:
        return all(old.settings.get(key) == now.settings.get(key) for key in keys)

    if same("metric", "validation", "forecast", "horizon", "lags") and np.isfinite(now.column(OBJECTIVE)).any():
        yield OBJECTIVE
    if old.settings.get("level"):
        yield COVERAGE
        if same("level"):
            yield SCORE
        else:
            warnings.append(f"The level of {old.method}'s intervals has changed, so their score is not judged.")


def _check_points(old: Sample, now: Sample) -> None:
    if old.generated:  # another seed draws other points from the same function
        same = old.about.get("sha256") == now.about.get("sha256") and old.test_size == now.test_size
    else:
        same = set(old.points) == set(now.points)
    if not same:
        raise InputError(
            f"{old.results.folder}: {old.method} on {old.dataset} was tested on different points than now. "
            "Use the same data and split, or make a new baseline."
        )


def _lost_runs(old: Sample, now: Sample, alpha: float, warnings: list[str]) -> str | None:
    """The reason to report if a larger share of runs failed or gave no value; otherwise None.

    The increase is tested for significance only if the baseline lost runs too, the seeds differ, and some new runs have
    a value. Any other increase is a regression.
    """
    lost_before = old.failed + old.undefined
    lost = now.failed + now.undefined
    runs_before = lost_before + len(old.values)
    runs = lost + len(now.values)
    if lost * runs_before <= lost_before * runs:
        return None
    reason = f"{lost} of {counted(runs, 'run')} {'failed' if now.failed else 'gave no value'}"
    if not lost_before or lost == runs or old.settings.get("seed") == now.settings.get("seed"):
        return reason
    total = lost + lost_before  # Fisher's exact test
    ways = sum(comb(runs, count) * comb(runs_before, total - count) for count in range(lost, total + 1))
    if ways / comb(runs + runs_before, total) < alpha:
        return reason
    warnings.append(f"{old.method}: {reason}, against {lost_before} of {runs_before}. That may be the seeds.")
    return None


def _is_noisy(measure: ColumnRuns, tolerance: float) -> bool:
    """Could chance alone raise an alarm here?"""
    _, old, now = measure
    if now is None or not (old.random or now.random):
        return False
    both = np.concatenate([old.values, now.values])
    return bool(worsening.exceeds(both.max(), both.min(), tolerance))


def _worse(column: str, old: Sample, now: Sample, tolerance: float, alpha: float) -> str:
    # A deterministic result has no sampling error, so repeat it to match the other side's number of runs.
    before = old.values if old.random else np.full(len(now.values), old.median)
    after = now.values if now.random else np.full(len(old.values), now.median)
    is_certain = not old.random and not now.random
    if column == COVERAGE:
        reason = _lost_coverage(before, after, old.settings["level"], tolerance, None if is_certain else alpha)
    elif is_certain:
        reason = "worse" if worsening.exceeds(now.median, old.median, tolerance) else None
    else:
        reason = worsening.worse_median(before, after, tolerance, alpha)
        reason = reason or worsening.worse_tail(before, after, tolerance, alpha)
    return reason or (TOO_FEW if _is_small(old) or _is_small(now) else OK)


def _lost_coverage(before: Array, after: Array, promised: float, tolerance: float, alpha: float | None) -> str | None:
    """Whether coverage fell further below the nominal one. `alpha` is None where nothing is random."""
    short_before = np.maximum(promised - before, 0)
    short_after = np.maximum(promised - after, 0)
    if np.median(short_after) - np.median(short_before) <= 100 * tolerance:
        return None
    return "lost coverage" if alpha is None or worsening.shifted(short_before, short_after, alpha) else None


def _is_small(sample: Sample) -> bool:
    return sample.random and len(sample.values) < REPEATS_NEEDED


def _about_repeats(unjudged: list[tuple[Sample, Sample]]) -> Iterator[str]:
    sides = [
        ("The baseline is", [old for old, _ in unjudged], "make it again"),
        ("The new results are", [now for _, now in unjudged], "run them again"),
    ]
    for subject, samples, repair in sides:
        if small := [sample for sample in samples if _is_small(sample)]:
            methods = and_list(list(dict.fromkeys(sample.method for sample in small)))
            yield (
                f"{subject} too small to judge {methods}: {counted(min(len(s.values) for s in small), 'repeat')} "
                f"cannot tell a change from noise. The gate needs {REPEATS_NEEDED} repeats: {repair} with "
                f"--set repeats={REPEATS_NEEDED}."
            )
            return


def _changed(old: Sample, now: Sample) -> str:
    if len(old.values) != len(now.values):
        return f"{len(now.values)} runs, not {len(old.values)}"
    before = old.results.runs.iloc[old.rows]
    after = now.results.runs.iloc[now.rows]
    prefixes = ("param_", "train_", "validation_", "test_", "objective", "evaluations")
    for column in (name for name in before if name.startswith(prefixes) and before[name].notna().any()):
        a = before[column].to_numpy()
        b = after[column].to_numpy() if column in after else None
        if differing := int((~((a == b) | (pd.isna(a) & pd.isna(b)))).sum()):
            return f"{column} differs in {differing} of {len(a)} runs"
    return OK
