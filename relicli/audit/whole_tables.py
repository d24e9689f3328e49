"""The verdict on a table as a whole. benchmarks/verdicts.py measures how often this rule errs.

Noise may explain each row alone and still not explain them all: eight coin tosses seldom fall the same way. And
each row may fit some interpretation, while no single interpretation fits the table. Two tests are made under each
interpretation: whether too many rows miss, and whether the rows lean to one side.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relicli.audit import rules
from relicli.audit.evidence import SIMULATIONS, Evidence, outcome, published_outcome
from relicli.audit.interpretations import ClaimEvidence, Interpretation, interpretations_of, undecided_by
from relicli.audit.study import Claim, Study
from relicli.support.arrays import Array

SIGNIFICANCE = 0.02  # below 5%, since a bootstrap of few runs understates rare failures; see the benchmark
MISS_RATE = 0.05  # the rules for one claim miss a true row at most this often
# A best run has no percentile: no resample can beat the best of our runs.
WITHOUT_PERCENTILE = ("best", "of_best_run", "grid_place")


class TableRow(NamedTuple):
    claim: Claim
    evidence: Evidence
    lies_beside: bool = False  # a continuous setting gives the figure between this step and the next


class TableFinding(NamedTuple):
    verdict: rules.Verdict
    p_value: float  # under the default interpretation
    others: int  # interpretations tried besides the default
    others_that_fit: int


def p_value(rows: Sequence[TableRow]) -> float:
    """The chance of a table as far from our runs as the published one. Bonferroni's correction covers both tests."""
    return min(1.0, 2 * min(_p_of_misses(rows), _p_of_leaning(rows)))


def _p_of_misses(rows: Sequence[TableRow]) -> float:
    """A binomial test of the number of rows that noise does not explain."""
    from scipy.special import bdtrc

    misses = sum(not (row.lies_beside or rules.could_give(row.claim, row.evidence)) for row in rows)
    return float(bdtrc(misses - 1, len(rows), MISS_RATE))


def _p_of_leaning(rows: Sequence[TableRow]) -> float:
    """A two-sided Monte Carlo test of the sum of the rows' scores.

    It needs rows that measure one quantity on different runs. Only then are they independent and their signs alike
    in meaning. For other rows it returns 1.
    """
    quantities = {(row.claim.column, row.claim.statistic, row.claim.of) for row in rows}
    if len(quantities) > 1 or rows[0].claim.statistic in WITHOUT_PERCENTILE:
        return 1.0
    rng = np.random.default_rng(0)
    published_sum = 0.0
    simulated_sums = np.zeros(SIMULATIONS)
    for row in rows:
        if row.evidence.runs > 1:  # a deterministic row has no percentile, and counts only in the test of misses
            published, simulated = _scores(row)
            published_sum += published
            simulated_sums += rng.permutation(simulated)
    as_far = min(np.sum(simulated_sums >= published_sum), np.sum(simulated_sums <= published_sum))
    return min(1.0, 2 * float(as_far + 1) / (SIMULATIONS + 1))


def _scores(row: TableRow) -> tuple[float, Array]:
    """The score of the published value, and of each simulated one.

    A comparison or a test scores its outcome. A figure scores its percentile, from -0.5 to 0.5; but 0 if it is within
    the tolerance of the typical value, so that differences too small to matter do not add up.
    """
    claim, evidence, _ = row
    if claim.kind != "figure":
        return published_outcome(claim), outcome(claim, evidence.simulated)
    ordered = np.sort(evidence.simulated)
    values = np.append(ordered, float(claim.published))
    mid_ranks = (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")) / 2
    is_near = np.abs(values - evidence.typical) <= rules.allowance(claim)
    scores = np.where(is_near, 0, mid_ranks / len(ordered) - 0.5)
    return float(scores[-1]), scores[:-1]


def decide(verdicts: Sequence[rules.Verdict], p: float, explanation: rules.Verdict | None = None) -> rules.Verdict:
    """The verdict on a table, from its rows' `verdicts` and its p-value under the default interpretation.

    `explanation` is the verdict to give if another interpretation, or a guessed setting, could produce the table.
    """
    words = [verdict.word for verdict in verdicts]
    if set(words) == {"holds"}:
        return rules.Verdict("holds")
    if p < SIGNIFICANCE:
        return explanation or rules.Verdict("differs")
    if "differs" in words:
        return rules.Verdict("undecided", "too few of its rows differ")
    return rules.Verdict("undecided", rules.NOISE)


class WholeTable:
    """The claims of one table, judged together."""

    def __init__(self, name: str, claims: list[ClaimEvidence], study: Study) -> None:
        self.name = name
        self.claims = claims
        self._study = study
        self._p_values: dict[tuple[object, ...], float] = {}

    def p_under(self, interpretation: Interpretation) -> float:
        """NaN where a row has no runs under the interpretation."""
        key = tuple(choice for claim in self.claims for choice in claim.choices(interpretation).values())
        if key not in self._p_values:
            rows = [
                TableRow(claim.claim, evidence, claim.lies_beside(interpretation))
                for claim in self.claims
                if (evidence := claim.under(interpretation))
            ]
            self._p_values[key] = p_value(rows) if len(rows) == len(self.claims) else np.nan
        return self._p_values[key]

    def fits(self, interpretation: Interpretation) -> bool:
        return self.p_under(interpretation) >= SIGNIFICANCE

    def judge(self, verdicts: Sequence[rules.Verdict]) -> TableFinding:
        """`verdicts` are those of its rows."""
        others = interpretations_of(self.claims, self._study)[1:]
        fitting = [interpretation for interpretation in others if self.fits(interpretation)]
        guesses = [guess for each in self.claims if (guess := rules.guess_that_could_explain(each.claim))]
        explanation = None
        if fitting:
            finding = f"It is unlikely under the default, but fits {len(fitting)} of {len(others)} others."
            explanation = undecided_by(fitting[0], finding, self._study)
        elif guesses:
            explanation = rules.Verdict("undecided", guesses[0])
        p = self.p_under({})
        return TableFinding(decide(verdicts, p, explanation), p, len(others), len(fitting))


def tables_of(claims: Sequence[ClaimEvidence], study: Study) -> list[WholeTable]:
    """The tables with at least two rows that our runs can judge, not counting figures that the paper only quotes."""
    rows: dict[str, list[ClaimEvidence]] = {}
    for each in claims:
        if each.default and not rules.unjudged(each.claim) and not each.claim.quoted:
            rows.setdefault(each.claim.table_name, []).append(each)
    return [WholeTable(name, members, study) for name, members in rows.items() if len(members) > 1]
