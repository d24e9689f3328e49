"""Methods compared across datasets: the control's tests, the groups, failures, and a ranking for each question."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import refused, write_values
from scipy import stats
from statsmodels.stats.multitest import multipletests

import relicli
from relicli.analysis import answer, significance
from relicli.analysis.ranks import FAILED, Ranking

SIMPLE = {"naive": {"model": "naive"}, "mean": {"model": "mean"}, "drift": {"model": "drift"}}
# scikit-posthocs 0.19.0 on the logarithms of `study()`: posthoc_wilcoxon with Holm's correction, and the groups that
# its critical_difference_diagram draws.
POSTHOCS_P_AGAINST_A = [
    0.790924072265625,
    5.7220458984375e-05,
    0.15493011474609375,
    5.7220458984375e-05,
    5.7220458984375e-05,
]
POSTHOCS_GROUPS = ["abd", "bcd", "de", "df"]


def study():
    rng = np.random.default_rng(5)
    errors = rng.lognormal([0, 0.1, 0.3, 0.45, 0.6, 1.0], [0.1, 0.5, 0.1, 0.6, 0.2, 0.3], (19, 6))
    return pd.DataFrame(errors * rng.lognormal(0, 3, (19, 1)), columns=list("abcdef"))


def noise(count, length=30):
    rng = np.random.default_rng(1)
    return {f"d{number}": {"values": rng.gamma(3, 2, length).round(2).tolist()} for number in range(count)}


def ran(out="out", **spec):
    return relicli.run(spec, out, jobs=1, report=False)


def compared(reli, *arguments):
    return json.loads(reli("compare", *arguments, "--format", "json").stdout)


def test_the_controls_tests_agree_with_scipy_and_statsmodels():
    errors = study()
    table = Ranking(errors, "c").control_table
    logs = [np.log(errors["c"] / errors[method]) for method in table["method"]]
    p_values = [stats.wilcoxon(each).pvalue for each in logs]
    assert table["p_value"].tolist() == pytest.approx(p_values)
    assert table["p_holm"].tolist() == pytest.approx(multipletests(p_values, method="holm")[1])
    for row, each in zip(table.itertuples(), logs):
        interval = stats.ttest_1samp(each, 0).confidence_interval()
        assert [row.ratio, row.ratio_lower, row.ratio_upper] == pytest.approx(np.exp([each.mean(), *interval]))
        assert (row.wins, row.ties, row.losses) == ((each < 0).sum(), 0, (each > 0).sum())
    assert dict(zip(table["method"], table["verdict"])) == {
        "a": "worse",
        "b": "cannot tell",
        "d": "cannot tell",
        "e": "better",
        "f": "better",
    }


def test_the_groups_agree_with_scikit_posthocs():
    ranking = Ranking(study(), "a")
    assert ranking.control_table.sort_values("method")["p_all_pairs"].tolist() == pytest.approx(POSTHOCS_P_AGAINST_A)
    assert sorted("".join(sorted(group)) for group in ranking.groups) == POSTHOCS_GROUPS


def test_an_error_of_zero_withholds_the_ratio_and_ranks_highest():
    errors = study()[["a", "b"]]
    errors.loc[0, "b"] = 0
    errors.loc[1] = 0
    (test,) = Ranking(errors, "a").control_tests
    logs = [1e9, *np.log(errors["a"][2:] / errors["b"][2:])]
    assert np.isnan(test.ratio) and test.ties == 1 and test.p_value == pytest.approx(stats.wilcoxon(logs).pvalue)


def test_the_best_pays_for_having_been_picked():
    errors = pd.DataFrame(np.arange(1.0, 5) ** np.linspace(1, 2, 7)[:, None], columns=list("abcd"))
    for control, verdict in [("a", "better"), (None, "cannot tell")]:
        for test in Ranking(errors, control).control_tests:
            assert (test.control, test.p_holm, test.p_all_pairs, test.verdict) == ("a", 3 / 64, 6 / 64, verdict)


def test_a_search_of_all_pairs_needs_friedmans_test_but_a_named_control_does_not():
    errors = pd.DataFrame({"a": np.ones(12), "b": np.linspace(1.01, 1.1, 12), "c": [0.5, 2] * 6, "d": [2, 0.5] * 6})
    best, named = Ranking(errors), Ranking(errors, "a")
    assert best.friedman_p > 0.05 > min(test.p_all_pairs for test in best.control_tests)
    assert len(best.groups) == 1 and {test.verdict for test in best.control_tests} == {"cannot tell"}
    assert "a beats b." in answer.across_datasets(named)


def test_the_statement_names_every_method_and_a_tiny_p_is_a_bound():
    assert answer.across_datasets(Ranking(study(), "c"))[1:] == [
        "c beats e and f.",
        "c is beaten by a.",
        "The data cannot tell c from b and d.",
    ]
    many = Ranking(pd.DataFrame(np.tile([1.0, 2, 3, 4], (1000, 1)), columns=list("abcd")))
    assert many.friedman_p > 0 and "(Friedman p < 1e-15)" in answer.across_datasets(many)[0]
    assert "takes about 8 datasets" in answer.across_datasets(Ranking(study().head(7), "a"))[0]


def test_a_failure_counts_against_that_method_alone(run):
    errors = study()
    errors.loc[:12, "b"] = FAILED
    whole, without = Ranking(errors, "c"), Ranking(errors.drop(columns="b"), "c")
    assert set(whole.table["datasets"]) == {19} and whole.friedman_p < 0.001
    columns = ["wins", "losses", "ratio", "p_value"]
    rows = whole.control_table.set_index("method")[columns]
    assert rows.drop("b").equals(without.control_table.set_index("method")[columns]) and rows["wins"]["b"] >= 13

    gaps = {
        f"d{n}": {"values": [j ** (0.3 if n < 2 else -0.5) for j in range(1, 21 + n)], "kind": "gaps"} for n in range(8)
    }
    done = run(json.dumps({"datasets": gaps, "methods": {**SIMPLE, "go": {"model": "goel_okumoto"}}}))
    assert done.stderr.count("go failed") == 1 and "d2, d3, d4, d5, d6 and d7" in done.stderr
    assert "go failed on 6 of 8 datasets. There it ranks last" in " ".join(done.stdout.split())
    ranks = relicli.compare("out").ranks.set_index("method")
    assert set(ranks["datasets"]) == {8} and ranks["failed"].to_dict() == {"go": 6, "naive": 0, "mean": 0, "drift": 0}


@pytest.mark.parametrize(
    ("keys", "each_alone"),
    [
        ({"forecast": "direct", "sweep": {"horizon": [1, 5]}}, [{"horizon": 1}, {"horizon": 5}]),
        (
            {"horizon": 3, "sweep": {"forecast": ["direct", "recursive"]}},
            [{"forecast": "direct"}, {"forecast": "recursive"}],
        ),
        ({"forecast": "recursive", "horizon": 3, "sweep": {"stride": [1, 3]}}, [{"stride": 1}, {}]),
        ({"sweep": {"split.test": [4, 8]}}, [{"split": {"test": 4}}, {"split": {"test": 8}}]),
    ],
)
def test_each_question_has_the_ranking_and_the_tests_that_it_would_have_alone(keys, each_alone):
    spec = {"datasets": noise(6), "methods": SIMPLE, "control": "mean", **keys}
    found = relicli.compare(ran(**spec), diebold_mariano=True)
    assert len(found.questions) == 2 and found.friedman_p is None and len(found.pairs) == 2 * 6 * 3
    for question, own_keys in zip(found.questions, each_alone):
        alone = relicli.compare(ran("alone", **spec | {"sweep": {}} | own_keys))
        assert question["friedman_p"] == alone.friedman_p and question["control"].startswith("mean")
        for table, columns in [("ranks", ["mean_rank", "wins"]), ("control", ["wins", "ratio", "p_holm"])]:
            rows = getattr(found, table).query("question == @question['question']")
            assert rows[columns].to_numpy().tolist() == getattr(alone, table)[columns].to_numpy().tolist()
    assert pd.read_csv("out/tables/results.csv")["question"].nunique() == 2


def test_no_horizon_wins_against_another(run):
    done = run("dataset: car_engine\nforecast: direct\nsweep: {horizon: [1, 5]}\nmethods: " + json.dumps(SIMPLE))
    first, second = " ".join(done.stdout.split()).split("For horizon ")[1:]
    assert "mean[horizon=1] won" in first and "It beat the naive forecast" in first and "horizon=5" not in first
    assert "drift[horizon=5] won" in second and "horizon=1" not in second


def test_each_warning_comes_once_with_its_datasets(run):
    datasets = {
        f"d{n}": {"values": [n + 1, 3, None, 4, 7, 5, 9, 6, 8, 5, 7, 4 + n, int(n > 2)], "missing": "skip"}
        for n in range(7)
    }
    methods = {"a": {"model": "naive"}, "b": {"model": "mean", "split": {"train": 5, "validation": 5}}}
    done = run(json.dumps({"datasets": datasets, "methods": methods, "metric": "mase"}))
    said = " ".join((done.stderr + done.stdout).split())
    assert said.count("MAPE is undefined") == 1 and "a and b on d0, d1 and d2: Test MAPE" in said
    assert said.count("different questions") == 1 and "on all 7 datasets" in said
    assert len(done.stderr.splitlines()) <= 4


def test_one_spec_on_three_files_gives_three_datasets(run, reli):
    for number, (name, data) in enumerate(zip(["pumps/log", "fans/log", "valves"], noise(3).values())):
        write_values(f"{name}.csv", data["values"])
        run("dataset: submarine\nmethods: " + json.dumps(SIMPLE), "--set", f"dataset.path={name}.csv", out=f"r{number}")
    found = compared(reli, "r0", "r1", "r2")
    assert list(dict.fromkeys(pair["dataset"] for pair in found["pairs"])) == ["r0/log", "r1/log", "valves"]
    assert {rank["method"] for rank in found["ranks"]} == set(SIMPLE) and found["friedman_p"] is not None
    assert len(compared(reli, "r0", "r2", "--datasets", "valves", "--control", "drift")["control"]) == 2
    write_values("valves.csv", range(30))
    run("dataset: {path: valves.csv}\nmethods: " + json.dumps(SIMPLE), out="changed")
    refused(reli("compare", "r2", "changed"), "different points")


def test_other_versions_get_a_note():
    for name in "ab":
        ran(name, dataset="submarine", methods=SIMPLE)
    assert relicli.compare("a", "b").notes == []
    manifest = json.loads(Path("b/manifest.json").read_text())
    manifest["versions"] |= {"reli": "0.0.9", "numpy": "1.0"}
    Path("b/manifest.json").write_text(json.dumps(manifest))
    assert [("b by reli 0.0.9" in note, "b by numpy 1.0" in note) for note in relicli.compare("a", "b").notes] == [
        (True, False),
        (False, True),
    ]
    assert "reli 0.0.9" in relicli.compare("b").notes[0]


def test_diebold_mariano_takes_overlapping_origins_one_by_one():
    keys = {"forecast": "recursive", "horizon": 4, "stride": 2, "split": {"test": 40}}
    results = ran(dataset=noise(1, 90)["d0"], methods={name: SIMPLE[name] for name in ("naive", "mean")}, **keys)
    a, b = (
        results.table("predictions", name).query("part == 'test'").eval("loss = (actual - predicted) ** 2")
        for name in ("naive", "mean")
    )
    differences = (a["loss"] - b["loss"].to_numpy()).groupby(a["origin"]).sum().to_numpy()
    expected = significance.diebold_mariano(differences, horizon=2, alternative="two-sided").p_value
    assert len(differences) == 20
    assert relicli.compare(results, diebold_mariano=True).pairs["p_value"][0] == pytest.approx(expected)


def test_on_one_dataset_the_test_points_decide_about_the_control(run):
    values = np.tile([1, 9, 5], 30) + np.random.default_rng(0).normal(0, 0.3, 90)
    methods = {**SIMPLE, "seasonal": {"model": {"name": "seasonal_naive", "period": 3}}}
    done = run(json.dumps({"dataset": {"values": values.tolist()}, "methods": methods, "control": "mean"}))
    assert "mean beats naive and drift.\nmean is beaten by seasonal." in done.stdout
