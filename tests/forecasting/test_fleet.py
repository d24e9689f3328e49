import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, refused
from scipy.special import xlogy

from relicli import forecast
from relicli.models.rate.predictor import RatePredictor
from relicli.records.failures import Times
from relicli.records.histories import histories_of

EXAMPLE = ROOT / "examples/synthetic_fleet.csv"


def evenly(failures, end=1000):
    """Irregular, but as frequent early as late."""
    return np.sort(end * (np.arange(1, failures + 1) ** 2 * 0.618034 % 1))


def ask(times_by_unit, end=1000, **asked):
    rows = [(unit, time, 1) for unit, times in times_by_unit.items() for time in times]
    table = pd.DataFrame([*rows, *((unit, end, 0) for unit in times_by_unit)], columns=["unit", "time", "event"])
    return forecast(table, unit="unit", column="time", kind="times", **asked)


def expected(found):
    return {unit.unit: unit.window["expected"] for unit in found.units}


def test_units_are_ranked_and_add_up_to_a_joint_total(reli):
    command = ["forecast", EXAMPLE, "--unit", "pump", "--within", "1y"]
    found = json.loads(reli(*command, "--format", "json").stdout)
    units, total = pd.DataFrame([unit["window"] for unit in found["units"]]), found["window"]
    assert units["expected"].is_monotonic_decreasing and units["expected"].sum() == pytest.approx(total["expected"])
    assert units["lower"].sum() < total["lower"] < total["expected"] < total["upper"] < units["upper"].sum()
    gone = [unit for unit in found["units"] if not unit["in_service"]]
    assert {unit["unit"]: unit["window"]["expected"] for unit in gone} == {"P04": 0, "P11": 0}
    assert found["warnings"] == [] and found["record"]["units"] == 24
    as_csv = reli(*command, "--format", "csv")
    assert pd.read_csv(io.StringIO(as_csv.stdout))["expected"].tolist() == pytest.approx(units["expected"])
    assert f"{total['lower']} to {total['upper']}" in as_csv.stderr
    lines = reli(*command).stdout.splitlines()
    assert max(map(len, lines)) <= 80 and len(lines) <= 25 and "Read 162 failures" in lines[0]


@pytest.mark.parametrize("model", [None, {"name": "auto", "prior_weight": 3}])
def test_of_two_units_the_one_with_more_failures_is_first(model):
    for many, few in [(6, 3), (2, 0)]:
        assert ask({"few": evenly(few), "many": evenly(many)}, model=model).units[0].unit == "many"


def test_units_that_differ_widely_borrow_little():
    found = ask({"bad": evenly(200), **{name: [] for name in "abcdef"}}, within=100)
    assert found.parameters["prior_weight"] < 0.5
    assert expected(found)["bad"] == pytest.approx(20, rel=0.15) and expected(found)["a"] < 0.05


def test_recent_failures_count_for_more():
    early, late = evenly(40, 400), 600 + evenly(40, 400)
    rates = expected(ask({"mended": early, "failing": late, "even": evenly(40)}, within=100))
    assert rates["failing"] > rates["even"] > rates["mended"]


def test_rates_are_failures_over_exposure():
    """Half of the units joined for the last fifth of the time, and fail as often as the others."""
    day, rows = pd.Timestamp(2020, 1, 1), []
    for unit, start in enumerate([0, 800] * 10):
        failures = start + 1 + np.random.default_rng(unit).integers(0, 999 - start, (1000 - start) // 50)
        events = [(start, "start"), *((time, "failure") for time in failures), (1000, "end")]
        rows += [(f"u{unit}", (day + pd.Timedelta(days=time)).date().isoformat(), event) for time, event in events]
    found = forecast(pd.DataFrame(rows, columns=["unit", "date", "event"]), unit="unit", within=100)
    assert list(expected(found).values()) == pytest.approx([2] * 20, rel=0.15)
    assert found.trend["cumulative_mtbf"] == 50 and found.trend["verdict"] == "steady"


@pytest.mark.parametrize("failures", [1, 6])
def test_records_that_end_at_a_failure_make_no_late_surge(failures):
    rng = np.random.default_rng(0)
    fleet = histories_of([Times(rng.exponential(100, failures).cumsum()) for _ in range(500)])
    total = RatePredictor(fleet).total(np.array([100.0]), fleet.in_service, 90)
    assert total.expected[0] == pytest.approx(500, rel=0.15)


def test_a_fleet_without_failures_may_still_have_one():
    found = ask({"a": [], "b": []}, within=1000)
    assert 5 < found.units[0].window["chance"] < found.window["chance"] < 50
    assert found.trend["cumulative_mtbf_lower"] == pytest.approx(2000 / -np.log(0.05))


def test_a_season_of_the_fleet_is_carried_on():
    rng, rates = np.random.default_rng(0), 2 + 1.6 * np.cos(np.arange(48) * np.pi / 6)
    months = pd.date_range("2020-01", periods=48, freq="MS").strftime("%Y-%m")
    table = pd.concat(
        pd.DataFrame({"unit": unit, "month": months, "failures": rng.poisson(rates)}) for unit in "abcdef"
    )
    found = forecast(table, unit="unit", within="2mo", horizon=7)
    assert found.window["expected"] == pytest.approx(6 * rates[:2].sum(), rel=0.2)
    assert found.units[0].forecast["predicted"][6] < 1 and found.window["end"] == "2024-02"


def test_regular_gaps_are_not_taken_for_chance():
    rng = np.random.default_rng(0)
    found = ask({"due": rng.normal(100, 2, 9).cumsum(), "fresh": rng.normal(88, 2, 11).cumsum()}, end=985)
    first = found.units[0].forecast.iloc[0]
    assert found.units[0].unit == "due" and first["upper"] - first["lower"] < 60


def test_a_units_next_failure_agrees_with_its_window_and_far_bounds_widen():
    fleet = {"a": evenly(14), "b": evenly(9), "c": evenly(3)}
    steps = ask(fleet, horizon=300).units[0].forecast
    assert ask(fleet, within=steps["upper"][0] - 1000).units[0].window["chance"] == pytest.approx(95, abs=0.5)
    assert (np.diff(steps["lower"]) > 0).all() and (np.diff(steps["upper"] - steps["lower"]) > 0).all()


@pytest.mark.parametrize("model", [None, {"name": "auto", "prior_weight": 3}, "crow_amsaa"])
def test_the_backtest_asks_the_same_question_of_the_past_alone(model):
    past = {"a": evenly(12, 600), "b": evenly(7, 600)}
    with_a_surge = {**past, "b": np.append(past["b"], 600 + evenly(50, 400))}
    (tried,) = ask(with_a_surge, within=400, model=model).backtest["windows"]
    then = ask(past, end=600, within=400, model=model).window
    assert tried["actual"] == 50
    assert [tried[name] for name in ("expected", "lower", "upper")] == pytest.approx(
        [then[name] for name in ("expected", "lower", "upper")]
    )


def test_a_feature_that_triples_the_rate_is_found_and_useless_ones_cost_little():
    rng, marked, costs, ratios = np.random.default_rng(0), np.arange(150) % 2.0, [], []
    for _ in range(4):
        rates = rng.gamma(3, 0.5, 150) * 3**marked
        fleet = histories_of([Times(np.sort(rng.random(n)), end=1.0) for n in rng.poisson(rates)])
        came = rng.poisson(0.4 * rates)

        def deviance(model, fleet=fleet, came=came):
            means = model.each_unit(0.4, fleet.in_service, 90).expected
            return np.sum(xlogy(came, came / means) - came + means)

        useless = {name: rng.normal(size=150) for name in "abc"}
        useless |= {name: rng.choice(list("wxyz"), 150).astype(object) for name in "de"}
        plain, noisy, real = (RatePredictor(fleet, features) for features in ({}, useless, {"marked": marked}))
        costs.append([deviance(noisy) / deviance(plain), deviance(real) / deviance(plain)])
        ratios.append(real.fit.effects.rate_ratios(90)[0]["ratio"])
    assert np.mean(ratios) == pytest.approx(3, rel=0.12) and (np.mean(costs, axis=0) < [1.02, 0.98]).all()


def test_features_through_the_command(reli):
    command = ["forecast", EXAMPLE, "--unit", "pump", "--features", "duty,power_kw"]
    duty, power = json.loads(reli(*command, "--format", "json").stdout)["features"]
    assert duty["change"] == "slurry against water" and 1 < duty["lower"] < 2.5 < duty["upper"]
    assert power["lower"] < 1 < power["upper"]
    refused(reli(*command, "--model", "crow_amsaa"), "--features", "auto")


def test_the_default_forecast_imports_nothing_heavy():
    program = f"import relicli, sys; relicli.forecast({str(EXAMPLE)!r}, unit='pump', within=90); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "matplotlib", "sklearn", "statsmodels", "scipy.stats"} & set(loaded)


def test_a_fleet_in_which_most_records_end_early_gets_a_warning():
    rows = [(unit, f"2024-0{month}-1{month}", "failure") for unit in "abc" for month in (1, 2, 3)]
    rows += [("a", "2024-05-01", "end"), ("b", "2024-08-01", "end"), ("c", "2024-12-01", "end")]
    found = forecast(pd.DataFrame(rows, columns=["unit", "date", "event"]), unit="unit", within=30)
    assert [unit.in_service for unit in found.units] == [True, False, False]
    assert any("2 of the 3 units" in warning for warning in found.warnings)
