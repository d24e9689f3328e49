"""The rules of the audit, on runs whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from relicli import run
from relicli.audit.evidence import weigh
from relicli.audit.judging import judge_claim
from relicli.audit.rules import decide
from relicli.audit.study import Claim, Study

NORMAL = stats.norm.ppf((np.arange(100) + 0.5) / 100)[np.random.default_rng(0).permutation(100)]


def claim(statistic, published="yes", **keys):
    keys = {"source": "", "claim": "", "config": "ours", "method": "a", "column": "test_rmse", "paper_runs": 20} | keys
    return Claim(statistic=statistic, published=published, **keys)


def verdict(claim, values, *rivals, paired=False):
    return decide(claim, weigh(claim, values, list(rivals), paired), {})[:2]


def test_a_mean_has_the_interval_that_theory_gives_for_the_papers_runs_and_ours():
    half = stats.norm.ppf(0.995) * np.sqrt(1 / 20 + 1 / 100)
    assert weigh(claim("mean", 5.0), 5 + NORMAL, []).interval == pytest.approx((5 - half, 5 + half), abs=0.05)


def test_a_test_has_the_share_that_fresh_experiments_give():
    rng, significant = np.random.default_rng(1), claim("p_less", 0.01, versus=["b"])
    fresh = stats.mannwhitneyu(*rng.normal([[[0]], [[0.5]]], 1, (2, 2000, 20)), alternative="less", axis=1)
    assert weigh(significant, NORMAL, [NORMAL + 0.5]).share == pytest.approx(np.mean(fresh.pvalue < 0.05), abs=0.05)


@pytest.mark.parametrize(
    ("published", "expected"), [(2.1, ("holds", "")), (2.5, ("undecided", "noise")), (3.0, ("differs", ""))]
)
def test_a_figure(published, expected):
    assert verdict(claim("mean", published), 2 + NORMAL) == expected


@pytest.mark.parametrize(
    ("handicap", "expected"), [(-0.5, ("holds", "")), (0, ("undecided", "noise")), (1, ("differs", ""))]
)
def test_a_comparison(handicap, expected):
    assert verdict(claim("mean_ratio", versus=["b"]), 9 + handicap + NORMAL, 9 + NORMAL) == expected


def test_runs_on_the_same_samples_are_drawn_together():
    slightly_better = (claim("mean_ratio", versus=["b"]), 8.99 + NORMAL, 9 + NORMAL)
    assert (verdict(*slightly_better, paired=True)[0], verdict(*slightly_better)[0]) == ("holds", "undecided")


def test_a_test_is_judged_by_the_side_that_the_paper_took():
    worse = (NORMAL + 2, NORMAL)
    assert verdict(claim("p_less", 0.01, versus=["b"]), *worse)[0] == "differs"
    assert verdict(claim("p_less", 0.3, versus=["b"]), *worse)[0] == "holds"
    assert verdict(claim("p_greater", "yes", versus=["b"]), *worse)[0] == "differs"


def test_what_our_runs_never_met_may_still_be_noise():
    never, steady = np.zeros(30, dtype=bool), 1 + 0.01 * NORMAL[:30]
    assert verdict(claim("count", 4, paper_runs=30), never) == ("undecided", "noise")
    assert verdict(claim("count", 14, paper_runs=30), never)[0] == "differs"
    assert verdict(claim("mean", 2.0, paper_runs=30, worst_published=31), steady) == ("undecided", "noise")
    assert verdict(claim("mean", 2.0, paper_runs=30), steady)[0] == "differs"


@pytest.mark.parametrize("statistic", ["mean", "median", "best"])
def test_a_true_figure_seldom_differs_and_a_false_one_does(statistic):
    rng, summary = np.random.default_rng(2), {"mean": np.mean, "median": np.median, "best": np.min}[statistic]

    def share_differing(factor):
        experiments = rng.lognormal(0, 0.3, (60, 2, 20))
        words = [verdict(claim(statistic, factor * summary(theirs)), ours)[0] for theirs, ours in experiments]
        return words.count("differs") / len(words)

    assert share_differing(1) <= 0.07 and share_differing(0.3) >= 0.8


def test_only_a_claim_with_nothing_open_can_differ_and_it_says_why():
    def word(**keys):
        wrong = claim("mean", 7.0, **keys)
        return decide(wrong, weigh(wrong, np.array([1.0]), []), {})

    assert word() == ("differs", "", "Unexplained.")
    assert word(why="A misprint.").note == "A misprint."
    assert word(guessed="the ranges")[:2] == ("undecided", "the ranges")
    assert word(stand_in=True).word == "stand-in"
    assert decide(claim("mean", 7.0), None, {})[:2] == ("undecided", "not measured")


def test_other_readings_and_the_values_between_them_leave_a_claim_undecided():
    spec = {"dataset": "turbocharger", "methods": {"a": {"tuner": "analytic"}}}
    widths = {"sweep": {"model.analytic_width": [0.1, 0.5]}}
    folders = {name: run(spec | more, name, jobs=1, report=False) for name, more in (("ours", {}), ("widths", widths))}
    ours, narrow, wide = (error for results in folders.values() for error in results.runs["test_rmse"])

    def judged(published, **keys):
        experiments = {"ours": {}, "widths": {"varies": "the width", **keys}}
        study = Study.model_validate({"title": "", "experiments": experiments, "tables": []})
        return judge_claim(claim("mean", published, readings=["widths"], tolerance=0.01), study, folders)

    assert judged(ours)["verdict"] == "holds"
    at_an_end = judged(narrow)
    assert (at_an_end["verdict"], at_an_end["reason"]) == ("undecided", "the width")
    assert "analytic_width=0.1" in at_an_end["note"] and "0.5" not in at_an_end["note"]
    between = (narrow + wide) / 2 + 0.1 * (narrow - wide)
    assert judged(between)["verdict"] == "differs"
    assert judged(between, continuous="model.analytic_width")["verdict"] == "undecided"
    assert judged(2 * max(narrow, wide), continuous="model.analytic_width")["verdict"] == "differs"
