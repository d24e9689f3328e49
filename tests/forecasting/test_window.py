import json

import numpy as np
import pytest
from helpers import ROOT, refused, write_values
from scipy.stats import nbinom

from relicli import InputError, forecast

LOG = ROOT / "examples/synthetic_pump_log.csv"
GAPS = np.random.default_rng(0).exponential(10, 60)


def test_the_answer_is_in_a_planners_words(reli):
    command = ["forecast", LOG, "--end", "2024-04-01", "--within", "90d"]
    window, text = json.loads(reli(*command, "--format", "json").stdout)["window"], reli(*command).stdout
    assert (window["length"], window["start"], window["end"]) == (90, "2024-04-01", "2024-06-30")
    assert window["lower"] <= window["expected"] <= window["spares"] <= window["upper"] and 50 < window["chance"] < 100
    assert f"Expect {window['expected']:.2g} failures in the next 90 days" in text
    assert f"a stock of {window['spares']} covers" in text and max(map(len, text.splitlines())) <= 80


def test_gaps_and_times_give_one_window_which_agrees_with_the_next_failure():
    as_gaps, as_times = forecast(GAPS, kind="gaps", within=200), forecast(GAPS.cumsum(), kind="times", within=200)
    assert as_gaps.window == pytest.approx(as_times.window, rel=1e-3)
    assert as_gaps.window["expected"] == pytest.approx(200 / GAPS.mean(), rel=0.25)
    latest = as_gaps.forecast["upper"][0]
    assert forecast(GAPS, kind="gaps", within=latest).window["chance"] == pytest.approx(95, abs=1)


def test_a_window_of_counts_is_their_sum_and_its_bounds_are_not():
    counts = np.random.default_rng(1).poisson(5, 14)
    found = forecast(counts, kind="counts", within=6, horizon=6)
    steps = found.forecast
    assert found.window["expected"] == pytest.approx(steps["predicted"].sum())
    assert steps["lower"].sum() < found.window["lower"] < found.window["upper"] < steps["upper"].sum()
    part = forecast(counts, kind="counts", within=5.5).window
    assert part["expected"] == pytest.approx(found.window["expected"] - steps["predicted"].iloc[-1] / 2)


def test_lengths_are_turned_into_the_datas_unit():
    assert forecast(LOG, per="quarter", within="1y", model="crow_amsaa").window["length"] == 4
    assert forecast({"Running hours": [10, 30, 70, 150]}, within="2d", model="duane").window["length"] == 48


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--kind", "gaps", "--within", "0"], ["--within", "above 0"]),
        (["--kind", "gaps", "--within", "soon"], ["--within", "'soon'", "90d"]),
        (["--kind", "gaps", "--within", "90d"], ["--within", "plain number"]),
        (["--kind", "gaps", "--within", "1e12"], ["--within", "Shorten"]),
        (["--kind", "series", "--within", "3"], ["--within", "--kind"]),
        (["--kind", "gaps", "--within", "30", "--model", "naive"], ["naive gives none", "crow_amsaa"]),
    ],
)
def test_what_has_no_window_says_so(reli, flags, words):
    refused(reli("forecast", write_values("log.csv", GAPS), *flags), *words)


def test_a_growth_model_follows_its_curve():
    times = 1000 * (np.arange(1, 61) / 61) ** 0.5
    found = forecast(times, kind="times", end=1000, within=200, model="crow_amsaa")
    assert found.window["expected"] == pytest.approx(60 * (1.2 ** found.parameters["beta"] - 1), rel=0.03)


def test_auto_by_name_answers_a_window_and_names_the_default():
    found = forecast(GAPS, kind="gaps", within=200, model="auto")
    assert found.model == "auto" and found.window["expected"] == pytest.approx(200 / GAPS.mean(), rel=0.25)
    assert [advice["options"] for advice in found.advice] == [{"model": "rate"}]


def test_a_curve_that_has_run_out_still_has_a_window():
    asked = {"kind": "times", "end": 900, "model": "goel_okumoto"}
    with pytest.raises(InputError, match="fewer than 1 more"):
        forecast(np.sort(10 * GAPS[:20]), **asked)
    assert forecast(np.sort(10 * GAPS[:20]), within=100, **asked).window["chance"] < 20


@pytest.mark.parametrize("model", ["rate", "auto", "crow_amsaa"])
def test_bounds_keep_widening(model):
    far = forecast(GAPS.cumsum(), kind="times", horizon=300, model=model).forecast.iloc[[9, 99, 299]]
    lower, width = far["lower"].to_numpy() - GAPS.sum(), (far["upper"] - far["lower"]).to_numpy()
    assert (lower[1:] > 2 * lower[:-1]).all() and (width[1:] > 2 * width[:-1]).all()


@pytest.mark.parametrize("model", ["crow_amsaa", "duane", "goel_okumoto"])
def test_equal_counts_do_not_make_a_growth_models_window_certain(model):
    twos = forecast([2] * 6, kind="counts", model=model, within=3).window
    # Given 12 failures in 6 periods, the count in 3 more is negative binomial.
    exact = nbinom(12, 6 / 9)
    assert twos["expected"] == 6
    assert [twos["lower"], twos["upper"]] == pytest.approx(exact.ppf([0.05, 0.95]), abs=1)
    zeros = forecast([0] * 6, kind="counts", model=model, within=6).window
    assert zeros["upper"] >= 1 and zeros["chance"] == pytest.approx(100 * nbinom(0.5, 0.5).sf(0), abs=2)
