import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import R, refused, write_values
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relicli.analysis import significance

ALTERNATIVES = ("two-sided", "less", "greater")


@pytest.mark.parametrize("case", R["wilcox"].values(), ids=R["wilcox"])
def test_rank_tests_agree_with_r(case):
    x, y = np.array(case["x"]), np.array(case["y"])
    for result in case["results"]:
        side = result["alternative"].replace(".", "-")
        test = significance.signed_rank(x - y, side) if result["paired"] else significance.rank_sum(x, y, side)
        assert test.p_value == pytest.approx(result["p_value"], rel=1e-9)


@given(
    st.integers(0, 2**32),
    st.integers(3, 60),
    st.integers(3, 60),
    st.sampled_from([1, 12]),
    st.sampled_from(ALTERNATIVES),
)
def test_rank_tests_agree_with_scipy(seed, m, n, digits, side):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(0.4, 1, m).round(digits), rng.normal(0, 1, n).round(digits)
    exact = max(m, n) < 50 and len({*a, *b}) == m + n
    expected = stats.mannwhitneyu(a, b, alternative=side, method="exact" if exact else "asymptotic")
    test = significance.rank_sum(a, b, side)
    assert (test.p_value, test.effect) == pytest.approx((expected.pvalue, 2 * expected.statistic / (m * n) - 1))
    exact = m < 50 and len({0, *np.abs(a)}) == m + 1
    expected = stats.wilcoxon(a, alternative=side, correction=True, method="exact" if exact else "asymptotic")
    assert significance.signed_rank(a, side).p_value == pytest.approx(expected.pvalue)


def test_holm_friedman_and_diebold_mariano_agree_with_their_oracles():
    from statsmodels.stats.multitest import multipletests

    rng = np.random.default_rng(0)
    p_values, table, differences = rng.random(8) ** 3, rng.integers(0, 4, (40, 4)), rng.normal(0.3, 1, 15)
    assert significance.holm([*p_values, None])[:-1] == pytest.approx(multipletests(p_values, method="holm")[1])
    assert significance.friedman(stats.rankdata(table, axis=1)) == pytest.approx(
        stats.friedmanchisquare(*table.T).pvalue
    )
    for side in ALTERNATIVES:  # one step ahead, the corrected statistic is Student's t
        assert significance.diebold_mariano(differences, 1, side).p_value == pytest.approx(
            stats.ttest_1samp(differences, 0, alternative=side).pvalue
        )


@pytest.fixture
def compared(run, reli):
    """Compares two methods whose test RMSEs are put in by hand; None is a failed run."""

    def call(a, b, *arguments):
        tuned = "tuner: {name: random, budget: 1}"
        run(f"dataset: submarine\n{tuned}\nmethods: {{a: {{repeats: {len(a)}}}, b: {{repeats: {len(b)}}}}}")
        values = [*a, *b]
        runs = pd.read_csv("out/runs.csv").assign(
            test_rmse=values, status=["failed" if v is None else "ok" for v in values]
        )
        runs.to_csv("out/runs.csv", index=False)
        done = reli("compare", "out", "--format", "json", *arguments)
        return json.loads(done.stdout)["pairs"][0] if done.returncode == 0 else done

    return call


def test_degenerate_samples(compared):
    assert compared([0.5] * 30, [0.5] * 30)["p_value"] == 1
    single = compared([1], [3])
    assert single["p_value"] is None and single["difference"] == -2
    refused(compared([None] * 3, [None] * 3), "all runs failed")
    few = compared([1, 2, 3], [4, 5, 6])
    assert few["p_value"] == pytest.approx(0.1) and few["effect"] == -1 and "cannot reach 0.05" in few["verdict"]


def test_sides_pairing_and_a_single_run(compared):
    a, b = [1, 11, 21, 31, 41, 51], [2, 13, 24, 35, 46, 57]
    assert compared(a, b, "--alternative", "less")["p_value"] == pytest.approx(
        stats.mannwhitneyu(a, b, alternative="less").pvalue
    )
    paired = compared(a, b, "--paired")
    assert paired["p_value"] == 2 / 64 and paired["verdict"].startswith("a is significantly lower than b")
    single = compared([60], b, "--alternative", "greater")  # one random run is a sample of one
    assert single["p_value"] == pytest.approx(1 / 7) and "add repeats" in single["verdict"]


def test_several_folders_datasets_and_columns(run, reli):
    data = "datasets: {a: submarine, b: turbocharger, c: car_engine}\n"
    run(data + "methods: {m: {model: naive}, mean: {model: mean}}", out="first")
    run(data + "methods: {m: {model: drift}}", out="second")
    found = json.loads(reli("compare", "first", "second", "--format", "json").stdout)
    assert [(pair["a"], pair["b"]) for pair in found["pairs"][:3]] == [
        ("first:m", "mean"),
        ("first:m", "second:m"),
        ("mean", "second:m"),
    ]
    assert sum(rank["mean_rank"] for rank in found["ranks"]) == pytest.approx(6) and 0 < found["friedman_p"] <= 1
    assert "Friedman" in reli("compare", "first", "second", "--metric", "seconds").stdout
    refused(reli("compare", "first", "--metric", "test_rsme"), "test_rmse")
    refused(reli("compare", "second"), "two methods")
    refused(reli("compare", "nowhere"), "not a folder")


@pytest.mark.parametrize(("last", "test"), [(20, 5), (21, 4)])
def test_runs_on_different_points_are_refused(run, reli, last, test):
    for out, model, values, size in (("a", "naive", range(1, 21), 4), ("b", "drift", [*range(1, 20), last], test)):
        write_values("data.csv", values)
        run(f"dataset: {{path: data.csv}}\nmodel: {model}\nsplit: {{test: {size}}}", out=out)
    refused(reli("compare", "a", "b"), "different points")


def test_diebold_mariano_tests_two_deterministic_methods(run, reli):
    run("dataset: car_engine\nmethods: {a: {model: {name: seasonal_naive, period: 5}}, b: {model: naive}}")
    errors = [
        pd.read_csv(path).tail(20).eval("(actual - predicted) ** 2").to_numpy()
        for path in sorted(Path("out").rglob("predictions.csv"))
    ]
    pair = json.loads(reli("compare", "out", "--diebold-mariano", "--format", "json").stdout)["pairs"][0]
    assert pair["test"] == "Diebold-Mariano" and pair["p_value"] == pytest.approx(stats.ttest_rel(*errors).pvalue)
