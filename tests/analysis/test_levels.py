"""Each test holds its level or is withheld, and names the winner that it tested."""

import json
from itertools import permutations, product

import numpy as np
import pytest
from helpers import write
from scipy import fft, stats

import relicli
from relicli import compare
from relicli.analysis import pairs, significance

V = [12, 15, 11, 18, 14, 19, 13, 21, 17, 22, 16, 25, 20, 24, 19, 28, 23, 27]
SIMPLE = {"naive": {"model": "naive"}, "mean": {"model": "mean"}}
ON_TEST = {"model": "mlr", "tuner": "grid", "space": {"lags": [1, 2]}, "validation": "test"}
WALK = np.random.default_rng(3).normal(size=90).cumsum().tolist()


def ran(out="out", **spec):
    return relicli.run(spec, out, jobs=1, report=False)


def only_pair(*folders, **options):
    (pair,) = compare(*folders, **options).pairs.to_dict("records")
    return pair


def test_the_verdict_uses_holms_correction(results_with):
    a = np.arange(1.0, 5)
    assert only_pair(results_with(a=a, b=a + 10))["lower"] == "a"
    found = compare(results_with(a=a, b=a + 10, c=a + 20)).pairs
    assert found["p_value"].tolist() == pytest.approx([2 / 70] * 3)
    assert found["p_holm"].tolist() == pytest.approx([6 / 70] * 3)
    assert set(found["lower"]) == {""} and found["verdict"].str.contains("add repeats").all()


def test_a_best_that_was_picked_from_many_pays_for_every_pair(results_with):
    rng = np.random.default_rng(0)
    methods = {f"m{i}": rng.normal(10 - 2 * (i == 0), 1, 12) for i in range(61)}
    first = compare(results_with(**methods)).pairs.nsmallest(1, "p_value").iloc[0]
    assert first["p_holm"] == pytest.approx(first["p_value"] * 61 * 60 / 2)


def test_a_constant_is_tested_against_the_median_but_one_random_run_is_a_sample(results_with):
    runs = [0.97, 0.96, 0.95, 0.94, 0.93, 0.92, 0.91, *np.arange(2.0, 15)]  # signed ranks would give p = 0.003
    constant = only_pair(results_with(a=runs, b=1.0))
    assert constant["p_value"] == pytest.approx(stats.binomtest(13, 20).pvalue)
    assert only_pair(results_with(a=runs, b=0.5))["lower"] == "b"
    for others in (runs, [1.0] * 20):
        assert only_pair(results_with(a=others, b=[0.5]))["lower"] == ""
    assert only_pair(results_with(a=runs, b=[0.5]))["p_value"] == pytest.approx(2 / 21)


def test_ties_cannot_make_few_runs_significant(results_with):
    assert only_pair(results_with(a=[1.0] * 19 + [2.0], b=[0.5]))["p_value"] == pytest.approx(2 / 21)
    assert only_pair(results_with(a=[1.0] * 5, b=[1.0] * 22 + [3.0] * 8))["lower"] == ""


def test_equal_runs_are_one_observation(results_with):
    assert np.isnan(only_pair(results_with(a=[1.0] * 8, b=[2.0] * 8))["p_value"])


@pytest.mark.parametrize("values", [V, list(np.arange(18) * 0.7 + 0.1)], ids=["noisy", "exact"])
def test_rounding_is_a_tie(values):
    results = ran(
        dataset=values,
        split={"test": 4},
        model={"name": "mlr", "ridge": 0},
        tuner={"name": "random", "budget": 8},
        space={"lags": [1, 2]},
        repeats=8,
        methods={"a": {"scale": "standard"}, "b": {"scale": "none"}},
    )
    for pair in (only_pair(results), only_pair(results, paired=True), only_pair(results, diebold_mariano=True)):
        assert pair["p_value"] == 1 and pair["difference"] == 0 and "tie" in pair["verdict"]
    assert "a and b tie" in (results.folder / "summary.md").read_text()


def test_diebold_mariano_names_the_lower_mean_loss():
    rng = np.random.default_rng(0)
    counts = np.where(rng.random(500) < 0.12, rng.integers(3, 8, 500), 0).tolist()
    pair = only_pair(ran(dataset=counts, split={"test": 200}, methods=SIMPLE), diebold_mariano=True)
    assert pair["difference"] > 0 and pair["effect"] > 0 and pair["verdict"].startswith("mean is significantly lower")


@pytest.mark.parametrize("forecast", ["direct", "recursive"])
def test_diebold_mariano_takes_the_horizon_of_the_forecasts(forecast):
    methods = {"naive": {"model": "naive"}, "drift": {"model": "drift"}}
    spec = {"dataset": WALK, "forecast": forecast, "horizon": 4, "methods": methods}
    results = ran(**spec, split={"test": 40})
    a, b = (
        results.table("predictions", name).tail(40).eval("(actual - predicted) ** 2").to_numpy() for name in methods
    )
    statistic = (a - b).mean() * np.sqrt(40 / np.mean(fft.dct(a - b, norm="ortho")[1:6] ** 2))
    assert only_pair(results, diebold_mariano=True)["p_value"] == pytest.approx(2 * stats.t.sf(abs(statistic), 5))
    few = only_pair(ran(**spec, split={"test": 10}), diebold_mariano=True)
    assert np.isnan(few["p_value"]) and "needs 16 test points at horizon 4" in few["verdict"]


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"forecast": "recursive", "methods": SIMPLE}, "one path from one origin"),
        ({"methods": {"a": {"tuner": {"name": "random", "budget": 2}}, "b": {}}}, "add repeats"),
        ({"methods": {"a": ON_TEST, "b": SIMPLE["mean"]}}, "tuning"),
    ],
)
def test_diebold_mariano_is_withheld_where_it_cannot_hold_its_level(keys, reason):
    pair = only_pair(ran(dataset=WALK, split={"test": 20}, **keys), diebold_mariano=True)
    assert np.isnan(pair["p_value"]) and reason in pair["note"]


@pytest.mark.parametrize(("horizon", "weights", "points"), [(6, np.ones(6), 25), (1, 0.8 ** np.arange(30), 100)])
def test_diebold_mariano_holds_its_level_on_dependent_errors(horizon, weights, points):
    rng = np.random.default_rng(0)
    errors = [np.convolve(rng.normal(size=points + len(weights) - 1), weights, "valid") for _ in range(1000)]
    assert 0.03 < np.mean([significance.diebold_mariano(e, horizon, "two-sided").p_value < 0.05 for e in errors]) < 0.09


def test_a_lucky_seed_is_no_finding_about_other_points():
    a, b = np.array([1.0, 1.1, 9.0]), np.array([1.0, 1.1, 0.9])
    noise = np.random.default_rng(0).normal(0, 0.1, 30)
    (test,) = pairs.on_losses([(pairs.Losses(a.mean() + noise, a), pairs.Losses(np.ones(30), b))], 1, "two-sided")
    assert test.p_value == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue)


def test_friedman_is_exact_on_few_datasets():
    assert significance.friedman(np.array([[1.0, 2]] * 4)) == 0.125
    ranks = np.array([[1, 2, 3], [1, 3, 2], [1.5, 1.5, 3], [1, 2, 3]])
    spreads = np.array([np.var(np.sum(rows, axis=0)) for rows in product(*map(permutations, ranks))])
    assert significance.friedman(ranks) == pytest.approx(np.mean(spreads >= np.var(ranks.sum(axis=0)) - 1e-9))
    shuffled = stats.rankdata(np.random.default_rng(0).normal([0, 0, 0.3, 0.6], size=(25, 4)), axis=1)
    assert significance.friedman(shuffled) == pytest.approx(stats.friedmanchisquare(*shuffled.T).pvalue, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "independent"),
    [
        ({"dataset": V, "sweep": {"split.test": [2, 3, 4]}}, False),
        ({"datasets": {f"d{n}": {"values": V, "split": {"test": n}} for n in (2, 3)}}, False),
        ({"datasets": {name: {"path": "fleet.csv", "unit": "unit"} for name in "ab"}}, False),
        ({"dataset": {"values": V}, "sweep": {"dataset.kind": ["gaps", "counts"]}}, False),
        ({"dataset": {"name": "submarine"}, "sweep": {"dataset.name": ["submarine", "car_engine"]}}, True),
        ({"dataset": {"path": "fleet.csv", "unit": "unit"}}, True),
        ({"datasets": {"up": {"values": V}, "down": {"values": V[::-1]}}}, True),
    ],
)
def test_only_independent_datasets_are_tested_together(keys, independent):
    write("fleet.csv", "unit,value\n" + "".join(f"{unit},{value}\n" for unit in "pq" for value in V))
    found = compare(ran(**keys, methods=SIMPLE))
    assert found.ranks is not None and (found.friedman_p is not None) == independent
    assert any("come from one series" in note for note in found.notes) != independent


@pytest.mark.parametrize(
    ("keys", "metric", "differ"),
    [
        ({"forecast": "recursive"}, "rmse", True),
        ({"forecast": "direct", "horizon": 2}, "rmse", True),
        ({"split": {"validation": 4, "test": 4}}, "mase", True),
        ({"level": 50}, "coverage", True),
        ({"split": {"validation": 4, "test": 4}}, "rmse", False),
        ({"forecast": "direct", "horizon": 1}, "mase", False),
    ],
)
def test_methods_that_answer_different_questions_are_said_to(reli, keys, metric, differ):
    spec = {"dataset": V, "split": {"test": 4}, "model": "naive", "level": 80}
    ran("a", **spec), ran("b", **spec | keys)
    found = json.loads(reli("compare", "a", "b", "--metric", metric, "--format", "json").stdout)
    assert any("different questions" in note for note in found["notes"]) == differ
    assert ("different questions" in found["pairs"][0]["verdict"]) == differ
