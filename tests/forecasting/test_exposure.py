import numpy as np
import pandas as pd
import pytest
from helpers import refused, write

from relicli import forecast

MONTHS = pd.period_range("2021-01", periods=36, freq="M").astype(str)
BASE = 200 * 1.06 ** np.arange(36)


def growing(seed=0, rate=0.03):
    failures = np.random.default_rng(seed).poisson(rate * BASE)
    return pd.DataFrame({"month": MONTHS, "hours": BASE, "failures": failures})


def test_rates_the_trend_and_the_mtbf_are_per_exposure():
    table = growing()
    found = forecast(table, exposure="hours", within=3, planned=[1000, 4000])
    assert found.trend["verdict"] == "steady" and found.warnings == []
    assert found.trend["cumulative_mtbf"] == pytest.approx(BASE.sum() / table["failures"].sum())
    assert found.forecast["predicted"].tolist() == pytest.approx([30, 120, 120], rel=0.12)
    assert found.window["expected"] == pytest.approx(found.forecast["predicted"].sum())
    assert found.backtest["expected"] == pytest.approx(found.backtest["actual"], rel=0.15)
    assert forecast(table, exposure="hours").exposure["planned"] == [BASE[-1]]


def test_the_unit_of_exposure_changes_nothing():
    in_hours, in_seconds = (
        forecast(growing().assign(hours=BASE * factor), exposure="hours", within=3).window for factor in (1, 3600)
    )
    assert in_hours == pytest.approx(in_seconds)


def test_a_fleet_is_ranked_by_the_use_ahead():
    busy, idle = growing(1).assign(site="busy"), growing(2).assign(site="idle")
    idle.loc[30:, ["hours", "failures"]] = 0
    found = forecast(pd.concat([idle, busy]), unit="site", exposure="hours", within=2)
    assert [unit.window["expected"] for unit in found.units] == pytest.approx([0.06 * BASE[-1], 0], rel=0.15)
    planned = forecast(pd.concat([idle, busy]), unit="site", exposure="hours", within=2, planned=1000)
    assert [unit.window["expected"] for unit in planned.units] == pytest.approx([60, 60], rel=0.2)


def test_periods_of_unequal_length_in_any_order_and_as_dates():
    edges = np.array([0, 10, 20, 30, 40, 100, 160, 240, 300])
    table = pd.DataFrame({"from_day": edges[:-1], "to_day": edges[1:], "failures": np.diff(edges) // 2})
    dates = pd.Timestamp(2020, 1, 13) + pd.to_timedelta(edges, "D")
    dated = pd.DataFrame({"From": dates[:-1], "To": dates[1:] - pd.Timedelta(days=1), "failures": table["failures"]})
    for data in (table, table[::-1], dated):
        found = forecast(data, within="4w")
        assert found.window["length"] == 28 and found.window["expected"] == pytest.approx(14, rel=0.01)
        assert (found.trend["verdict"], found.trend["cumulative_mtbf"], found.warnings) == ("steady", 2, [])


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("month,km,failures\n1,5,1\n2,0,2\n3,9,0\n", ["--exposure", "km"], ["x.csv:3", "with failures needs", "0"]),
        ("month,km,failures\n1,5,1\n2,-4,0\n3,9,0\n", ["--exposure", "km"], ["x.csv:3", "-4"]),
        ("month,km,failures\n1,5,1\n2,,0\n3,9,0\n", ["--exposure", "km"], ["x.csv:3", "empty"]),
        ("from,to,failures\n0,5,1\n4,9,0\n9,12,3\n", [], ["x.csv:3", "overlap"]),
        ("month,failures\n1,1\n2,0\n3,4\n", ["--planned", "5"], ["--planned", "--exposure"]),
        ("month,km,failures\n1,5,1\n2,4,0\n", ["--exposure", "km", "--planned", "3,000"], ["--planned", "3,000"]),
        ("month,km,failures\n1,5,1\n2,4,0\n", ["--exposure", "km", "--model", "naive"], ["--exposure", "rate"]),
        ("date,km\n2024-01-13,5\n2024-01-20,9\n2024-03-01,2\n", ["--exposure", "km"], ["--exposure", "each period"]),
    ],
)
def test_bad_exposure_gets_one_line(reli, content, flags, words):
    refused(reli("forecast", write("x.csv", content), *flags), *words)
