import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from helpers import bundled, refused, shared, write, write_values

from relicli import forecast


@pytest.fixture
def answer(reli):
    def call(*arguments):
        done = reli("forecast", *arguments, "--format", "json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return call


def test_the_trend_under_both_conventions(answer, reli):
    path = write_values("log.csv", [10, 30, 70, 150, 310], "hours")
    found, ended = answer(path), answer(path, "--end", 600)
    assert (found["kind"], found["n"], found["model"], found["trend"]["verdict"]) == ("times", 5, "rate", "improving")
    figures = [found["trend"][name] for name in ("beta", "cumulative_mtbf", "instantaneous_mtbf", "laplace")]
    assert figures == pytest.approx([0.6263, 62, 99.0, -2.011], rel=1e-3)
    assert [ended["trend"][name] for name in ("beta", "laplace")] == pytest.approx([0.4431, -2.401], rel=1e-3)
    assert 310 <= found["forecast"][0]["lower"] < 600 <= ended["forecast"][0]["lower"]
    assert (
        "failure-truncated" in reli("forecast", path).stdout
        and "time-truncated" in reli("forecast", path, "--end", 600).stdout
    )


def test_falling_times_are_never_sorted(answer, reli):
    path = write_values("log.csv", [10, 45, 30, 80])
    refused(reli("forecast", path), "--kind")
    refused(reli("forecast", path, "--kind", "times"), "log.csv:4", "value 3", "Are these gaps", "--kind")
    assert answer(path, "--kind", "gaps")["n"] == 4


def test_gaps_and_times_give_the_same_next_failures():
    gaps = np.random.default_rng(0).exponential(10, 40)
    as_gaps, as_times = forecast(gaps, kind="gaps", horizon=4), forecast(gaps.cumsum(), kind="times", horizon=4)
    assert as_times.forecast["predicted"].tolist() == pytest.approx(
        (gaps.sum() + as_gaps.forecast["predicted"].cumsum()).tolist()
    )
    assert as_times.trend == pytest.approx(as_gaps.trend) and as_times.backtest == pytest.approx(as_gaps.backtest)
    assert as_gaps.backtest["naive_rmse"] == pytest.approx(np.sqrt(np.mean(np.diff(gaps)[-20:] ** 2)))


def test_a_log_of_dates_is_answered_in_dates(answer, reli):
    days = [date(2023, 1, 5) + timedelta(days=10 * i) for i in range(30)]
    path = write("log.csv", "Date;Part\n" + "".join(f"{day:%d.%m.%Y};seal\n" for day in days[::-1]))
    found = answer(path, "--horizon", 2)
    assert (found["kind"], found["n"]) == ("events", 30)
    assert [step["date"] for step in found["forecast"]] == ["2023-11-01", "2023-11-11"]
    monthly = answer(path, "--per", "month")
    assert (monthly["kind"], monthly["n"], monthly["forecast"][0]["period"]) == ("counts", 10, "2023-11")
    assert monthly["forecast"][0]["predicted"] == pytest.approx(3, abs=0.3)
    for options, name in (([], "dates.png"), (["--per", "month"], "months.svg")):
        assert reli("forecast", path, "--plot", name, *options).returncode == 0 and Path(name).stat().st_size > 5000


@pytest.mark.parametrize(
    "model", ["rate", "auto", "svr", "naive", "crow_amsaa", "{name: arima, order: [1, 0, 0]}", "Ridge"]
)
def test_any_model_gives_rising_times_inside_their_intervals(answer, model):
    steps = answer(
        write_values("log.csv", bundled("submarine"), "hours"), "--model", model, "--horizon", 4, "--end", 25.6
    )["forecast"]
    table = np.array([[step[name] for name in ("lower", "predicted", "upper")] for step in steps])
    assert table.min() >= 25.6 and (np.diff(table, axis=0) >= 0).all() and (np.diff(table, axis=1) >= 0).all()


def test_short_and_flat_records(reli, answer):
    refused(reli("forecast", write_values("one.csv", [9], "gap")), "needs 2 values", "there are 1")
    for length in range(2, 6):
        assert answer(write_values("few.csv", [9, 12, 11, 4, 7][:length], "gap"))["forecast"][0]["upper"] > 12
    for kind, value in (("gaps", 42), ("counts", 42), ("series", 42), ("counts", 0)):
        assert forecast([value] * 12, kind=kind, model="auto").forecast["predicted"].tolist() == [value] * 3
        assert forecast([42] * 12, kind=kind).forecast["predicted"].tolist() == pytest.approx([42] * 3, rel=1e-5)
    refused(
        reli("forecast", write_values("log.csv", [10, 19, 27, 34, 40, 45, 49, 52, 54, 55]), "--model", "goel_okumoto"),
        "+1.732",
    )


def fleet(gaps_by_unit):
    return write(
        "fleet.csv", "pump,gap\n" + "".join(f"{unit},{gap}\n" for unit, gaps in gaps_by_unit.items() for gap in gaps)
    )


def test_a_fleet_lists_the_most_urgent_first_and_short_records_borrow(answer):
    rng = np.random.default_rng(0)
    gaps = {
        "sound": rng.exponential(150, 25),
        "new": [2000],
        "weak": rng.exponential(40, 25),
        "usual": rng.exponential(90, 25),
    }
    found = answer(fleet(gaps), "--unit", "pump")
    assert [unit["unit"] for unit in found["units"]] == ["weak", "usual", "sound", "new"]
    assert 150 < found["units"][-1]["forecast"][0]["predicted"] < 1500


def test_a_unit_that_cannot_be_forecast_fails_alone(reli):
    path = fleet({"a": range(1, 21), "b": [3, 4], "c": range(5, 25)})
    done = reli("forecast", path, "--unit", "pump", "--model", "crow_amsaa", "--format", "json", "--plot", "fleet.pdf")
    assert done.returncode == 1 and "unit b" in done.stderr
    assert {unit["unit"] for unit in json.loads(done.stdout)["units"]} == {"a", "c"}


@pytest.mark.parametrize(
    ("name", "column", "kind", "units"),
    [
        ("boeing720_aircon", "aircraft", "gaps", 13),
        ("lhd_hydraulics", "machine", "gaps", 6),
        ("valve_seats", "engine", "times", 41),
    ],
)
def test_real_fleets(answer, name, column, kind, units):
    found = answer(shared(f"data/fleets/{name}.csv"), "--unit", column)
    assert (found["kind"], len(found["units"])) == (kind, units)
    for unit in found["units"]:
        assert unit["forecast"][0]["lower"] >= (unit["trend"]["end"] if kind == "times" else 0)
    assert found["n"] == 48 or kind == "gaps"  # the rows that end an observation are no failures
