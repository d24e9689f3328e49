"""The rules for one claim, on runs whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from relicli.audit.evidence import weigh
from relicli.audit.rules import decide
from relicli.audit.study import Claim, Study
from relicli.audit.whole_tables import SIGNIFICANCE, TableRow, p_value

NORMAL = stats.norm.ppf((np.arange(100) + 0.5) / 100)[np.random.default_rng(0).permutation(100)]


def claim(statistic, published="yes", **keys):
    keys = {"source": "", "claim": "", "config": "ours", "method": "a", "column": "test_rmse", "paper_runs": 20} | keys
    return Claim(statistic=statistic, published=published, **keys)


def row(claim, values, *rivals, **options):
    return TableRow(claim, weigh(claim, values, list(rivals), **options))


def verdict(claim, values, *rivals, **options):
    return decide(claim, weigh(claim, values, list(rivals), **options))[:2]


def with_failures(values, count, size):
    return np.concatenate([np.full(count, size), values[count:]])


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
    assert verdict(claim("p_greater", "yes", versus=["b"]), *worse)[0] == "differs"


def test_no_difference_found_does_not_agree_with_a_large_one_the_other_way():
    no_difference = claim("p_less", 0.68, versus=["b"])
    assert verdict(no_difference, NORMAL, NORMAL)[0] == "holds"
    assert verdict(no_difference, NORMAL + 2, NORMAL)[0] == "differs"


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
    def judged(**keys):
        wrong = claim("mean", 7.0, **keys)
        return decide(wrong, weigh(wrong, np.array([1.0]), []))

    assert judged() == ("differs", "", "Unexplained.")
    assert judged(why="A misprint.").note == "A misprint."
    assert judged(guessed="the ranges")[:2] == ("undecided", "the ranges")
    assert judged(quoted=True).word == "undecided"
    assert judged(disclaimed="She could not either.") == (
        "undecided",
        "the paper disclaims it",
        "She could not either.",
    )
    assert judged(stand_in=True).word == "stand-in"
    assert decide(claim("mean", 7.0), None)[:2] == ("undecided", "not measured")


@pytest.mark.parametrize("handicap", [-3, 3])
def test_run_time_is_never_judged(handicap):
    faster = claim("mean_ratio", versus=["b"], column="seconds")
    assert verdict(faster, 9 + handicap + NORMAL, 9 + NORMAL) == ("undecided", "run time")


def test_a_few_failed_runs_neither_make_nor_break_a_mean():
    values = with_failures(1 + 0.1 * NORMAL, 2, 50)
    assert verdict(claim("mean", values.mean(), paper_runs=7), values) == ("undecided", "noise")
    assert verdict(claim("mean", 1.0, paper_runs=7), values) == ("holds", "")


def test_a_few_failed_runs_neither_make_nor_break_a_comparison():
    better = claim("mean_ratio", versus=["b"], paper_runs=7)
    usually_better = with_failures(8 + NORMAL, 3, 500)
    assert usually_better.mean() > 2 * 9
    assert verdict(better, usually_better, 9 + NORMAL[::-1]) == ("holds", "")
    assert verdict(better, 9 + NORMAL[::-1], usually_better) == ("undecided", "noise")


def test_a_mean_is_judged_at_the_failure_rate_of_a_larger_experiment():
    ours = 1 + 0.01 * NORMAL[:30]
    one_failure_in_30 = claim("mean", 2.0, paper_runs=30, worst_published=31)
    assert verdict(one_failure_in_30, ours, many_runs=with_failures(np.ones(300), 10, 31)) == ("holds", "")
    assert verdict(one_failure_in_30, ours, many_runs=with_failures(np.ones(300), 150, 31))[0] == "differs"


def test_a_guess_about_the_rivals_cannot_save_a_claim_to_be_first():
    beaten = (12 + NORMAL, 9 + NORMAL)
    assert verdict(claim("rank", 1, versus=["b"], rivals_guessed="theirs"), *beaten)[0] == "differs"
    assert verdict(claim("rank", 1, versus=["b"], guessed="its own"), *beaten) == ("undecided", "its own")
    assert verdict(claim("mean_ratio", versus=["b"], rivals_guessed="theirs"), *beaten) == ("undecided", "theirs")


def test_a_repeated_claim_is_refused():
    keys = {"config": "ours", "method": "a", "column": "test_rmse", "statistic": "best", "published": 1}
    tables = [{"source": source, "claims": [{"claim": "best", **keys}]} for source in ("Table 1", "Table 2")]
    with pytest.raises(ValueError, match="Table 1: best.*Table 2: best"):
        Study.model_validate({"title": "", "experiments": {"ours": {}}, "tables": tables})


def test_eight_coin_tosses_that_fall_one_way_are_not_noise():
    def tosses(*sides):
        return [row(claim("mean_ratio", side, versus=["b"]), 9 + NORMAL, 9 + NORMAL) for side in sides]

    one_way = tosses(*["yes"] * 8)
    assert {decide(each.claim, each.evidence).reason for each in one_way} == {"noise"}
    two_sided_binomial = stats.binomtest(8, 8).pvalue
    assert p_value(one_way) == pytest.approx(2 * two_sided_binomial, rel=0.4)
    assert p_value(one_way) < SIGNIFICANCE < p_value(tosses(*["yes"] * 5, *["no"] * 3))


def test_figures_that_all_lean_one_way_are_not_noise():
    def table(*published):
        return [row(claim("mean", figure), 2 + NORMAL) for figure in published]

    assert p_value(table(*[2.4] * 6)) < SIGNIFICANCE < p_value(table(*[2.4, 1.6] * 3))


def test_differences_within_the_tolerance_do_not_add_up():
    assert p_value([row(claim("mean", 2.01), 2 + 0.001 * NORMAL) for _ in range(8)]) == 1


def test_one_row_that_misses_does_not_reject_a_table_but_three_do():
    def table(*published):
        return [row(claim("mean", figure), np.array([1.0])) for figure in published]

    assert p_value(table(9.0, 9.0, 9.0, 1.0, 1.0)) < SIGNIFICANCE < p_value(table(9.0, 1.0, 1.0, 1.0, 1.0))
