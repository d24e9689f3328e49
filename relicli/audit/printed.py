"""What a paper's own table of test errors settles, where its training data was never published."""

from typing import NamedTuple

import numpy as np

from relicli.audit import rules
from relicli.audit.study import ClaimKind, PrintedClaim, PrintedTable
from relicli.support.arrays import Array

SIGNIFICANCE = 0.1  # two-sided, which is 5% on the side that the paper claims


class PrintedFinding(NamedTuple):
    kind: ClaimKind
    measured: float
    rule: str
    verdict: rules.Verdict


def check(claim: PrintedClaim, table: PrintedTable) -> PrintedFinding:
    errors = np.array(table.absolute_errors[claim.method])
    if claim.check == "total":
        return _adds_up(claim, _total(errors, table))
    if claim.check == "constant":
        return _beats_a_constant(errors, table)
    return _beats_its_rival(errors, np.array(table.absolute_errors[str(claim.versus)]))


def _total(absolute_errors: Array, table: PrintedTable) -> float:
    if table.metric == "rmse":
        return float(np.sqrt(np.mean(absolute_errors**2)))
    return float(np.mean(absolute_errors))


def _adds_up(claim: PrintedClaim, total: float) -> PrintedFinding:
    published = float(claim.published)
    agrees = abs(total - published) <= claim.tolerance * published
    verdict = rules.Verdict("holds" if agrees else "differs")
    return PrintedFinding("figure", total, f"within {claim.tolerance:.0%}", verdict)


def _beats_a_constant(errors: Array, table: PrintedTable) -> PrintedFinding:
    """The best constant is chosen on the test points, which is fair against a model that was tuned on them."""
    actual = np.array(table.actual)
    best_constant = np.mean(actual) if table.metric == "rmse" else np.median(actual)
    ratio = _total(errors, table) / _total(np.abs(actual - best_constant), table)
    return PrintedFinding("comparison", ratio, "below 1", rules.Verdict("holds" if ratio < 1 else "differs"))


def _beats_its_rival(errors: Array, rival_errors: Array) -> PrintedFinding:
    """Wilcoxon's signed-rank test on the absolute errors, point by point."""
    from scipy.stats import wilcoxon

    p_smaller = float(wilcoxon(errors, rival_errors, alternative="less").pvalue)
    p_larger = float(wilcoxon(errors, rival_errors, alternative="greater").pvalue)
    p_value = min(1.0, 2 * min(p_smaller, p_larger))
    if p_value >= SIGNIFICANCE:
        verdict = rules.Verdict("undecided", rules.NOISE, f"These {len(errors)} test points do not tell the two apart.")
    else:
        verdict = rules.Verdict("holds" if p_smaller < p_larger else "differs")
    return PrintedFinding("test", p_value, f"p below {SIGNIFICANCE:g}", verdict)
