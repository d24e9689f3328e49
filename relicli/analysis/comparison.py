"""Which of two methods has the smaller error, and whether that is more than chance."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from relicli.analysis import significance
from relicli.analysis.samples import Sample, by_dataset, find_column
from relicli.analysis.significance import Test
from relicli.results.reading import Results, run_table
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.wording import number

ALPHA = 0.05
ALL_PAIRS_UP_TO = 60  # methods on a dataset; beyond that each is tested against the best alone
COLUMNS = [
    "dataset",
    "a",
    "b",
    "test",
    "p_value",
    "p_holm",
    "effect",
    "n_a",
    "n_b",
    "median_a",
    "median_b",
    "difference",
    "tuned_on_test",
    "synthetic",
    "verdict",
]


@dataclass(frozen=True)
class Comparison:
    """`pairs` has a row for each pair of methods. `ranks` and `friedman_p` need several datasets."""

    metric: str
    alternative: str
    pairs: pd.DataFrame
    ranks: pd.DataFrame | None = None
    friedman_p: float | None = None
    notes: list[str] = field(default_factory=list)


def compare_folders(
    folders: Sequence[Results],
    metric: str | None = None,
    alternative: str = "two-sided",
    paired: bool = False,
    diebold_mariano: bool = False,
    lenient: bool = False,
) -> Comparison:
    """With `lenient`, what cannot be compared is left out with a note, and is no error."""
    if alternative not in ("two-sided", "less", "greater"):
        raise InputError(f"--alternative is two-sided, less or greater, but got '{alternative}'. Choose one.")
    column = find_column(folders[0], metric)
    groups = by_dataset(folders, column)
    rows: list[dict[str, Any]] = []
    left_out, notes = [], []
    for dataset, samples in groups.items():
        left_out += [_why_empty(sample, column) for sample in samples if not len(sample.values)]
        tested = []
        for a, b in _pairs([sample for sample in samples if len(sample.values)]):
            if _same_points(a, b):
                test = _on_errors(a, b, column, alternative) if diebold_mariano else _on_runs(a, b, alternative, paired)
                tested.append((a, b, test))
            elif lenient:
                notes.append(f"{a.method} and {b.method} were tested on different points, so are not compared.")
            else:
                raise InputError(
                    f"{dataset}: {a.method} and {b.method} were tested on different points "
                    f"({a.points[0]} and {b.points[0]}). Run them with the same data and split."
                )
        adjusted = significance.holm([test.p_value for _, _, test in tested])
        rows += [_row(dataset, *pair, p_holm, alternative) for pair, p_holm in zip(tested, adjusted)]
    if not rows and not lenient:
        raise InputError(_why_nothing(folders, groups, left_out))
    every = [sample for samples in groups.values() for sample in samples]
    notes += [f"Left out: {reason}." for reason in left_out]
    notes += [f"{s.method} is judged without its {s.failed} failed runs." for s in every if s.failed and len(s.values)]
    if on_test := list(dict.fromkeys(s.method for s in every if s.tuned_on_test)):
        notes.append(f"Tuned on the test points, so flattered: {', '.join(on_test)}.")
    if any(sample.synthetic for sample in every):
        notes.append("The data is synthetic." if all(s.synthetic for s in every) else "Some of the data is synthetic.")
    pairs = pd.DataFrame(rows, columns=COLUMNS).astype({"p_value": float, "p_holm": float, "effect": float})
    return Comparison(column, alternative, pairs, *_ranks(groups), list(dict.fromkeys(notes)))


def _pairs(samples: list[Sample]) -> list[tuple[Sample, Sample]]:
    if len(samples) <= ALL_PAIRS_UP_TO:
        return list(combinations(samples, 2))
    best = min(samples, key=lambda sample: sample.median)
    return [(best, other) for other in samples if other is not best]


def _why_empty(sample: Sample, column: str) -> str:
    cause = "all runs failed" if sample.failed else f"{column} is undefined"
    return f"{cause} for {sample.method} on {sample.dataset}"


def _why_nothing(folders: Sequence[Results], groups: dict[str, list[Sample]], left_out: list[str]) -> str:
    where = ", ".join(str(results.folder) for results in folders)
    if left_out:
        return f"{where}: there is nothing to compare, since {left_out[0]}. Repair that, or choose another --metric."
    if len(groups) > 1 and len(folders) > 1:
        return (
            f"{where}: no two methods share a dataset; they were tested on different points. "
            "Run them on the same data and split."
        )
    return f"{where}: a comparison needs two methods, but there is one. Add a method or another folder."


def _common_repeats(a: Sample, b: Sample) -> tuple[Array, Array]:
    return np.intersect1d(a.repeats, b.repeats, return_indices=True)[1:]


def _same_points(a: Sample, b: Sample) -> bool:
    if not a.generated:
        return set(a.points) == set(b.points)
    in_a, in_b = _common_repeats(a, b)
    return len(in_a) > 0 and all(a.points[i] == b.points[j] for i, j in zip(in_a, in_b))


def _on_runs(a: Sample, b: Sample, alternative: str, paired: bool) -> Test:
    if len(a.values) == len(b.values) == 1:
        return Test("none: one number each", None, None)
    if not a.generated and 1 in (len(a.values), len(b.values)):
        return significance.signed_rank(a.values - b.values, alternative, "one-sample Wilcoxon signed-rank")
    if paired or a.generated:  # within a repeat, generated data is the same sample for every method
        in_a, in_b = _common_repeats(a, b)
        return significance.signed_rank(a.values[in_a] - b.values[in_b], alternative)
    return significance.rank_sum(a.values, b.values, alternative)


def _on_errors(a: Sample, b: Sample, column: str, alternative: str) -> Test:
    metric = column.removeprefix("test_")
    if metric not in ("rmse", "mse", "nrmse", "mae", "mase", "mape") or a.generated:
        raise InputError(
            "--diebold-mariano compares forecast errors on one series of test points, "
            f"but this is {'generated data' if a.generated else column}. Leave it out, or use a test metric."
        )
    horizon, losses = 1, []
    for sample in (a, b):
        errors = []
        for position in range(len(sample.values)):
            table = run_table(sample.results, "predictions", sample.run(position))
            if table is None:
                raise InputError(
                    f"{sample.results.folder}: has no predictions, which --diebold-mariano needs. Run its spec again."
                )
            test = table[table["part"] == "test"]
            miss = (test["actual"] - test["predicted"]).abs()
            errors.append(miss / test["actual"].abs() if metric == "mape" else miss**2 if "mse" in metric else miss)
        losses.append(np.mean(errors, axis=0))
        settings = sample.settings
        # One long recursive path has no natural horizon; the cube root is the usual number of lags.
        spread_over = settings["horizon"] or (round(len(losses[0]) ** (1 / 3)) + 1)
        horizon = max(horizon, 1 if settings["forecast"] == "one_step" else spread_over)
    return significance.diebold_mariano(losses[0] - losses[1], horizon, alternative)


def _row(dataset: str, a: Sample, b: Sample, test: Test, p_holm: float | None, alternative: str) -> dict[str, Any]:
    medians = a.median, b.median
    low, high = (a, b) if medians[0] <= medians[1] else (b, a)
    if p_holm is None or test.effect is None:
        gap = abs(medians[0] - medians[1])
        verdict = (
            f"{low.method} is lower than {high.method} by {number(gap)}"
            if gap
            else f"{a.method} and {b.method} are equal"
        )
        verdict += "; there is no sample to test."
    elif p_holm < ALPHA:
        a_is_lower = alternative == "less" or (
            alternative == "two-sided" and (test.effect or medians[0] - medians[1]) < 0
        )
        low, high = (a, b) if a_is_lower else (b, a)
        verdict = f"{low.method} is significantly lower than {high.method} (p = {number(p_holm, 2)})."
    else:
        verdict = {
            "two-sided": f"{a.method} and {b.method} do not differ significantly",
            "less": f"{a.method} is not significantly lower than {b.method}",
            "greater": f"{a.method} is not significantly higher than {b.method}",
        }[alternative] + f" (p = {number(p_holm, 2)})."
        if test.smallest_p > ALPHA:
            verdict += f" So few runs cannot reach {ALPHA}; add repeats."
    cells = [dataset, a.method, b.method, test.name, test.p_value, p_holm, test.effect, len(a.values), len(b.values)]
    return dict(
        zip(
            COLUMNS,
            [*cells, *medians, medians[0] - medians[1], a.tuned_on_test or b.tuned_on_test, a.synthetic, verdict],
        )
    )


def _ranks(groups: dict[str, list[Sample]]) -> tuple[pd.DataFrame | None, float | None]:
    """By median, over the datasets on which every method has a result."""
    medians = pd.DataFrame(
        [{s.method: s.median for s in samples if len(s.values)} for samples in groups.values()]
    ).dropna()
    if min(medians.shape) < 2:
        return None, None
    ranks = medians.rank(axis=1)
    table = pd.DataFrame(
        {"mean_rank": ranks.mean(), "wins": ranks.eq(ranks.min(axis=1), axis=0).sum(), "datasets": len(ranks)}
    )
    table = table.sort_values("mean_rank", kind="stable").rename_axis("method").reset_index()
    return table, significance.friedman(ranks.to_numpy())
