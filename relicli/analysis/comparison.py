"""Which of two methods has the smaller error, and whether that is more than chance."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

import pandas as pd

from relicli.analysis import pairs, ranks, significance
from relicli.analysis.samples import Sample, by_dataset, find_column, ranked
from relicli.analysis.significance import ALPHA, Test
from relicli.analysis.summary import listed
from relicli.results.reading import Results
from relicli.support.errors import InputError
from relicli.support.wording import counted, number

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
    "lower",
    "note",
]


@dataclass(frozen=True)
class Comparison:
    """`pairs` has a row for each pair of methods. `ranks` and `friedman_p` need several datasets.

    `friedman_p` is None where they are not independent.
    """

    metric: str
    alternative: str
    pairs: pd.DataFrame
    ranks: pd.DataFrame | None = None
    friedman_p: float | None = None
    notes: list[str] = field(default_factory=list)


class Finding(NamedTuple):
    """A test of two methods, corrected for the other pairs on their dataset."""

    a: Sample
    b: Sample
    test: Test
    p_holm: float | None
    lower: Sample | None  # the one that is significantly lower


def compare_folders(
    folders: Sequence[Results],
    metric: str | None = None,
    alternative: str = "two-sided",
    paired: bool = False,
    diebold_mariano: bool = False,
) -> Comparison:
    """What cannot be compared is an error."""
    if alternative not in ("two-sided", "less", "greater"):
        raise InputError(f"--alternative is two-sided, less or greater, but got '{alternative}'. Choose one.")
    column = find_column(folders[0], metric)
    groups = by_dataset(folders, column)
    findings = {}
    for dataset, samples in groups.items():
        _check_comparable(dataset, samples, column, diebold_mariano)
        findings[dataset] = findings_of(samples, column, alternative, paired, diebold_mariano)
    left_out = [_why_empty(s, column) for samples in groups.values() for s in samples if not len(s.values)]
    every = [finding for found in findings.values() for finding in found]
    if not every:
        raise InputError(_why_nothing(folders, groups, left_out))
    if all(finding.test.withheld == pairs.NO_PREDICTIONS for finding in every):
        where = ", ".join(str(results.folder) for results in folders)
        raise InputError(f"{where}: has no predictions, which --diebold-mariano needs. Run its spec again.")
    comparison = comparison_of(groups, findings, column, alternative)
    comparison.notes.extend(f"Left out: {reason}." for reason in left_out)
    return comparison


def _check_comparable(dataset: str, samples: list[Sample], column: str, diebold_mariano: bool) -> None:
    for a, b in _pairs(samples):
        if not pairs.same_points(a, b):
            raise InputError(
                f"{dataset}: {a.method} and {b.method} were tested on different points "
                f"({a.points[0]} and {b.points[0]}). Run them with the same data and split."
            )
        if diebold_mariano and (a.generated or column not in pairs.POINT_METRICS):
            raise InputError(
                "--diebold-mariano compares forecast errors on one series of test points, "
                f"but this is {'generated data' if a.generated else column}. Leave it out, or use a test metric."
            )


def _pairs(samples: list[Sample]) -> list[tuple[Sample, Sample]]:
    scored = [sample for sample in samples if len(sample.values)]
    if len(scored) <= ALL_PAIRS_UP_TO:
        return list(combinations(scored, 2))
    best = ranked(scored)[0]
    return [(best, other) for other in scored if other is not best]


def findings_of(
    samples: list[Sample], column: str, alternative: str = "two-sided", paired: bool = False, on_points: bool = False
) -> list[Finding]:
    """For the pairs of one dataset's methods that were tested on the same points."""
    chosen, by_points = _pairs(samples), pairs.OnPoints(column, alternative)
    # Where the best was picked from many, every pair has had its chance to look significant.
    unseen = comb(len(ranked(samples)), 2) - len(chosen)
    tested = [
        (a, b, by_points.test(a, b) if on_points else pairs.on_runs(a, b, alternative, paired))
        for a, b in chosen
        if pairs.same_points(a, b)
    ]
    findings = []
    for (a, b, test), p_holm in zip(tested, significance.holm([test.p_value for _, _, test in tested], unseen)):
        lower = None
        if p_holm is not None and p_holm < ALPHA and test.effect:
            lower = a if test.effect < 0 else b
        findings.append(Finding(a, b, test, p_holm, lower))
    return findings


def comparison_of(
    groups: dict[str, list[Sample]], findings: dict[str, list[Finding]], column: str, alternative: str = "two-sided"
) -> Comparison:
    overall = ranks.over_datasets(groups)
    notes = [*_caveats(groups, column), *filter(None, [overall.note])]
    table = table_of_pairs(findings, column, alternative)
    return Comparison(column, alternative, table, overall.table, overall.friedman_p, list(dict.fromkeys(notes)))


def table_of_pairs(findings: dict[str, list[Finding]], column: str, alternative: str = "two-sided") -> pd.DataFrame:
    rows = [_row(dataset, finding, column, alternative) for dataset, found in findings.items() for finding in found]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"p_value": float, "p_holm": float, "effect": float})


def _caveats(groups: dict[str, list[Sample]], column: str) -> list[str]:
    notes = []
    for scored in filter(None, map(ranked, groups.values())):
        best = scored[0]
        if apart := [sample.method for sample in scored if not pairs.same_points(best, sample)]:
            notes.append(f"{best.method} was tested on different points than {listed(apart)}: no comparison.")
        asked: dict[str, list[str]] = {}
        for sample in scored:
            asked.setdefault(pairs.question(sample, column), []).append(sample.method)
        if len(asked) > 1:
            each = "; ".join(f"{listed(methods)}: {question}" for question, methods in asked.items())
            notes.append(f"The methods answer different questions, so their order says little. {each}.")
        if len(scored) > ALL_PAIRS_UP_TO:
            notes.append("Each method is tested against the best alone, with the correction for all pairs.")
    every = [sample for samples in groups.values() for sample in samples]
    for sample in every:
        if sample.failed and len(sample.values):
            notes.append(f"{sample.method} is judged without its {counted(sample.failed, 'failed run')}.")
    if on_test := list(dict.fromkeys(s.method for s in every if s.tuned_on_test)):
        notes.append(f"Tuned on the test points, so flattered: {listed(on_test)}.")
    if any(sample.synthetic for sample in every):
        notes.append("The data is synthetic." if all(s.synthetic for s in every) else "Some of the data is synthetic.")
    return notes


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


def _row(dataset: str, finding: Finding, column: str, alternative: str) -> dict[str, Any]:
    a, b, test, p_holm, lower = finding
    verdict = _verdict(finding, alternative)
    if pairs.question(a, column) != pairs.question(b, column):
        verdict += " But they answer different questions."
    return {
        "dataset": dataset,
        "a": a.method,
        "b": b.method,
        "test": test.name,
        "p_value": test.p_value,
        "p_holm": p_holm,
        "effect": test.effect,
        "n_a": len(a.values),
        "n_b": len(b.values),
        "median_a": a.median,
        "median_b": b.median,
        "difference": a.median - b.median,
        "tuned_on_test": a.tuned_on_test or b.tuned_on_test,
        "synthetic": a.synthetic,
        "verdict": verdict,
        "lower": "" if lower is None else "a" if lower is a else "b",
        "note": test.withheld,
    }


def lacks_runs(finding: Finding) -> bool:
    """No outcome of so few runs would have been significant."""
    test = finding.test
    if finding.lower or test.p_value is None or not test.smallest_p:
        return False
    return test.smallest_p >= ALPHA or test.p_value <= test.smallest_p * (1 + 1e-9)


def _verdict(finding: Finding, alternative: str) -> str:
    a, b, test, p_holm, lower = finding
    if lower:
        higher = b if lower is a else a
        return f"{lower.method} is significantly lower than {higher.method} (p = {number(p_holm, 2)})."
    if a.median == b.median and not test.effect and not a.varies and not b.varies:
        return f"{a.method} and {b.method} are equal: a tie."
    if p_holm is None:
        a_is_lower = (test.effect or a.median - b.median) < 0
        low, high = (a, b) if a_is_lower else (b, a)
        gap = f" by {number(high.median - low.median)}" if low.median < high.median else " in mean loss"
        return f"{low.method} is lower than {high.method}{gap}. Not tested: {test.withheld}."
    claim = {
        "two-sided": f"{a.method} and {b.method} do not differ significantly",
        "less": f"{a.method} is not significantly lower than {b.method}",
        "greater": f"{a.method} is not significantly higher than {b.method}",
    }[alternative]
    advice = f" So few runs cannot reach {ALPHA}; add repeats." if lacks_runs(finding) else ""
    return f"{claim} (p = {number(p_holm, 2)}).{advice}"
