"""The tested pairs as a table, with each verdict in words."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from relicli.analysis import pairs
from relicli.analysis.pair_tests import PairTest, lacks_runs
from relicli.analysis.significance import ALPHA
from relicli.support.wording import number, p_in_words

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


def table_of_pairs(
    findings: Iterable[tuple[str, list[PairTest]]], column: str, alternative: str = "two-sided"
) -> pd.DataFrame:
    """A row for each tested pair. `findings` holds (dataset, tests), and may list a dataset once for each question."""
    rows = []
    for dataset, found in findings:
        samples = {sample.method: sample for finding in found for sample in (finding.a, finding.b)}
        measures = {method: pairs.what_it_measures(sample, column) for method, sample in samples.items()}
        for finding in found:
            rows.append(_row(dataset, finding, measures[finding.a.method] == measures[finding.b.method], alternative))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"p_value": float, "p_holm": float, "effect": float})


def _row(dataset: str, finding: PairTest, measure_the_same: bool, alternative: str) -> dict[str, Any]:
    a, b, test, p_holm, lower = finding
    verdict = _verdict(finding, alternative)
    if not measure_the_same:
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


def _verdict(finding: PairTest, alternative: str) -> str:
    a, b, test, p_holm, lower = finding
    if lower:
        higher = b if lower is a else a
        return f"{lower.method} is significantly lower than {higher.method} ({p_in_words(p_holm)})."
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
    return f"{claim} ({p_in_words(p_holm)}).{advice}"
