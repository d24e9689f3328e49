"""Tests of the pairs of methods on one dataset, with Holm's correction."""

from itertools import combinations, islice
from math import comb
from typing import NamedTuple

from relicli.analysis import pairs, significance
from relicli.analysis.samples import Sample, ranked
from relicli.analysis.significance import ALPHA, Test

ALL_PAIRS_UP_TO = 60  # methods on a dataset; beyond that each is tested against the best alone


class PairTest(NamedTuple):
    """A test of two methods, corrected for the other pairs on their dataset."""

    a: Sample
    b: Sample
    test: Test
    p_holm: float | None
    lower: Sample | None  # the one that is significantly lower


def pairs_to_test(samples: list[Sample]) -> list[tuple[Sample, Sample]]:
    scored = [sample for sample in samples if len(sample.values)]
    if len(scored) <= ALL_PAIRS_UP_TO:
        return list(combinations(scored, 2))
    best = ranked(scored)[0]
    return [(best, other) for other in scored if other is not best]


def findings_of(
    samples: list[Sample], column: str, alternative: str = "two-sided", paired: bool = False, on_points: bool = False
) -> list[PairTest]:
    """Test each pair of one dataset's methods that share their test points."""
    return findings_in([samples], column, alternative, paired, on_points)[0]


def findings_in(
    families: list[list[Sample]], column: str, alternative: str, paired: bool, on_points: bool
) -> list[list[PairTest]]:
    """A family is the methods that answer one question on one dataset. Holm's correction is within each."""
    chosen = [pairs_to_test(samples) for samples in families]
    comparable = [[pair for pair in own if pairs.same_points(*pair)] for own in chosen]
    every = [pair for own in comparable for pair in own]
    if on_points:
        tests = iter(pairs.on_points(every, column, alternative))
    else:
        tests = (pairs.on_runs(a, b, alternative, paired) for a, b in every)
    findings = []
    for samples, tried, own in zip(families, chosen, comparable):
        # Correct for the untested pairs too: the best method was selected on the same results.
        unseen = comb(sum(len(sample.values) > 0 for sample in samples), 2) - len(tried)
        own_tests = list(islice(tests, len(own)))
        corrected = significance.holm([test.p_value for test in own_tests], unseen)
        findings.append([_finding(*pair, test, p_holm) for pair, test, p_holm in zip(own, own_tests, corrected)])
    return findings


def _finding(a: Sample, b: Sample, test: Test, p_holm: float | None) -> PairTest:
    if p_holm is None or p_holm >= ALPHA or not test.effect:
        return PairTest(a, b, test, p_holm, lower=None)
    return PairTest(a, b, test, p_holm, lower=a if test.effect < 0 else b)


def lacks_runs(finding: PairTest) -> bool:
    """Whether the runs are so few that even their most extreme outcome is not significant after Holm's correction."""
    test = finding.test
    if finding.lower or test.p_value is None or not test.smallest_p:
        return False
    return test.smallest_p >= ALPHA or test.p_value <= test.smallest_p * (1 + 1e-9)
