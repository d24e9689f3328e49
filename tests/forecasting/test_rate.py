import json
import re
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, evaluate, part_of, refused, write, write_values

from relicli import InputError, forecast
from relicli.forecasting.result import charts_of

LOG, FLEET = ROOT / "examples/synthetic_pump_log.csv", ROOT / "examples/synthetic_fleet.csv"
GAPS = np.random.default_rng(0).exponential(10, 60)


def regular_fleet(units):
    """Every unit fails about every 100 days. The higher its number, the longer it has run since its last failure."""
    rows = []
    for unit in range(units):
        times = 1000 - 2.5 * unit - np.append(0, np.random.default_rng(unit).normal(100, 4, 8).cumsum()) - 5
        rows += [(f"u{unit}", time, 1) for time in times[::-1]] + [(f"u{unit}", 1000, 0)]
    return pd.DataFrame(rows, columns=["unit", "time", "event"])


@pytest.mark.parametrize("beta", [0.5, 2, 3])
def test_wear_out_and_growth_are_carried_on(beta):
    times = np.sort(1000 * np.random.default_rng(0).random(200) ** (1 / beta))
    found = forecast(times, kind="times", end=1000, within=300)
    assert found.window["expected"] == pytest.approx(200 * (1.3**beta - 1), rel=0.25)
    assert found.parameters["ageing_beta"] == pytest.approx(beta, rel=0.2)


@pytest.mark.parametrize(
    "gaps", [GAPS, np.random.default_rng(1).gamma(30, 1, 40), np.random.default_rng(2).gamma(0.4, 20, 80)]
)
def test_the_window_the_next_failures_and_the_figure_are_one_distribution(gaps):
    times, end = gaps.cumsum(), gaps.sum() + 0.01
    steps = forecast(times, kind="times", end=end).forecast
    for bound, chance in (("lower", 5), ("upper", 95)):
        assert forecast(times, kind="times", end=end, within=steps[bound][0] - end).window["chance"] == pytest.approx(
            chance, abs=0.01
        )
    assert forecast(times, kind="times", end=end, within=1.001 * (steps["upper"][2] - end)).window["lower"] == 3
    found = forecast(times, kind="times", end=end, within=end / 2)
    band = charts_of(found).fan().bands[90]
    assert [found.window[name] for name in band._fields] == pytest.approx([values[-1] for values in band])


def test_regular_gaps_count_at_any_fleet_size_and_one_more_unit_changes_little():
    answers = {units: forecast(regular_fleet(units), unit="unit", kind="times", within=30) for units in (1, 2, 30, 31)}
    chances = {units: {unit.unit: unit.window["chance"] for unit in found.units} for units, found in answers.items()}
    for units in (30, 31):
        assert chances[units]["u29"] > 80 and chances[units]["u10"] < 1
        assert int(answers[units].units[0].unit[1:]) >= 27
    assert [chances[31][unit] for unit in chances[30]] == pytest.approx(list(chances[30].values()), abs=3)
    assert answers[1].units[0].due_in == pytest.approx(95, abs=4)
    assert answers[2].units[-1].due_in == pytest.approx(answers[1].units[0].due_in, abs=2)
    total = answers[30].window
    assert total["upper"] - total["lower"] <= 4 and total["expected"] > 3.5  # a Poisson count would need 6


def test_unobserved_periods_keep_their_place_and_make_no_backtest_window():
    months = pd.period_range("2018-01", periods=66, freq="M")
    counts = np.random.default_rng(0).poisson(np.where(months.month.isin([7, 8]), 40, 5))
    table = pd.DataFrame({"month": months.astype(str), "failures": counts}).drop(range(58, 63))
    found = forecast(table, missing="skip", within=2)
    assert found.window["start"] == "2023-07" and found.window["expected"] == pytest.approx(80, rel=0.2)
    observed = table.set_index("month")["failures"]
    for window in found.backtest["windows"]:
        assert window["actual"] == observed[window["start"]] + observed[window["end"]]
    skipped = tuple(range(58, 63))
    in_a_spec = evaluate([*observed, 40, 40], kind="counts", period=12, skipped=skipped, model="rate", test=2)
    assert part_of(in_a_spec)[0] == pytest.approx(40, rel=0.25)


def test_counts_without_dates_show_their_period():
    found = forecast(np.random.default_rng(0).poisson(np.tile([20, 3, 3, 3, 3], 12)), kind="counts")
    assert found.parameters["period"] == 5 and found.forecast["predicted"][0] > 15


def test_a_spec_gives_the_forecast_of_the_command():
    in_a_spec = evaluate(GAPS, kind="gaps", model="rate", test=1, level=90)
    steps = forecast(GAPS[:-1], kind="gaps").forecast
    for column in ("predicted", "lower", "upper"):
        assert part_of(in_a_spec, column=column)[0] == pytest.approx(steps[column][0])


def test_dates_without_a_time_of_day_may_tie_and_are_not_regular():
    days = pd.Timestamp(2023, 1, 1) + pd.to_timedelta(np.random.default_rng(0).integers(0, 300, 900), "D")
    found = forecast(days.sort_values())
    assert found.parameters["gap_cv"] >= 1 and found.forecast["lower"][0] == 0 and found.warnings == []


def test_lengths_of_time_from_python():
    assert forecast(LOG, within=timedelta(days=30)).window["length"] == 30
    assert forecast(LOG, per="week", within=pd.Timedelta(days=28)).window["length"] == 4
    assert forecast({"hours": GAPS}, kind="gaps", within=np.timedelta64(2, "D")).window["length"] == 48
    assert forecast({"days": GAPS}, kind="gaps", end=timedelta(days=900)).trend["end"] == 900
    stamps = pd.to_datetime(["2024-01-01 00:00", "2024-01-01 06:00", "2024-01-05 00:00", "2024-01-09 00:00"])
    assert forecast(stamps, merge=timedelta(hours=12)).record["failures"] == 3
    with pytest.raises(InputError, match="`within` .* plain number"):
        forecast(GAPS, kind="gaps", within=timedelta(days=1))


def test_numbers_and_durations_of_any_type():
    durations = pd.Series(pd.to_timedelta(GAPS.round(2), "h"))
    asked = {"kind": "gaps", "horizon": np.int64(2), "level": np.float32(80)}
    plain = forecast(GAPS.round(2), within=48, **asked)
    for data, within in [
        (durations, timedelta(days=2)),
        (durations.to_numpy("timedelta64[ns]"), "2d"),
        ([Decimal(f"{gap:.2f}") for gap in GAPS], Decimal(48)),
        (pd.DataFrame({"gap": [Decimal(f"{gap:.2f}") for gap in GAPS]}), np.int32(48)),
    ]:
        assert forecast(data, within=within, **asked).window == pytest.approx(plain.window)


def test_a_backtest_that_failed_badly_is_a_warning_above_the_answer(reli):
    path = write_values("log.csv", [3] * 12 + [4, 2] * 10 + [90, 400, 2500, 9000], "failures")
    text = reli("forecast", path, "--kind", "counts", "--within", 1).stdout
    assert 0 < text.index("Warning: The model failed its backtest") < text.index("Expect")


@pytest.mark.parametrize(
    "flags",
    [
        [LOG, "--within", "6mo"],
        [LOG, "--within", "2y", "--model", "auto"],
        [LOG, "--per", "month", "--model", "crow_amsaa"],
        [FLEET, "--unit", "pump", "--within", "90d", "--features", "duty"],
        [ROOT / "data/submarine.csv", "--end", 26],
    ],
)
def test_every_printed_figure_is_in_the_json(reli, flags):
    document = reli("forecast", *flags, "--format", "json").stdout
    known = np.array([float(text) for text in re.findall(r"\d+\.?\d*(?:e[+-]?\d+)?", document)])
    text = re.sub(r"\d{4}-\d\d(-\d\d)?|over 99%|>99%|<1%|p < 0.001", "", reli("forecast", *flags).stdout)
    for figure in re.findall(r"\d[\d,]*\.?\d*", text):
        half_a_digit = 0.5 * 10.0 ** -len(figure.partition(".")[2])
        assert np.abs(known - float(figure.replace(",", ""))).min() <= half_a_digit, figure


def test_an_option_is_used_or_named_as_unused(reli):
    def first_gap(weight):
        found = forecast(FLEET, unit="pump", horizon=1, model={"name": "auto", "prior_weight": weight})
        assert found.units[0].parameters["prior_weight"] == weight
        return found.units[0].due_in

    assert first_gap(500) > 1.3 * first_gap(1)
    for flags, word in [
        (["--period", 4], "--period has no effect"),
        (["--period", 4, "--per", "month", "--model", "duane"], "duane has no season"),
        (["--model", "{name: auto, prior_weight: 9}"], "prior_weight has no effect"),
    ]:
        assert word in " ".join(json.loads(reli("forecast", LOG, *flags, "--format", "json").stdout)["warnings"])
    refused(reli("forecast", LOG, "--period", 0), "--period must be")
    refused(reli("forecast", write_values("x.csv", GAPS), "--kind", "series", "--model", "rate"), "--kind")


def test_the_unit_table_has_one_mtbf_with_its_unit(reli):
    header, _, *rows = reli("forecast", FLEET, "--unit", "pump").stdout.partition("interval\n")[2].splitlines()
    assert "MTBF, days" in header
    for row, unit in zip(rows[:8], forecast(FLEET, unit="pump").units):
        assert f"{unit.trend['cumulative_mtbf']:.4g}" in row


def test_the_label_synthetic_can_be_set_either_way(reli):
    path = write("synthetic_rope_failures.csv", LOG.read_text())
    assert "(synthetic)" in reli("forecast", path).stdout
    assert "(synthetic)" not in reli("forecast", path, "--real").stdout
    assert forecast(GAPS, kind="gaps", synthetic=True).synthetic


def test_the_largest_counts_give_a_finite_answer():
    window = forecast([1e12, 9e11, 1e12, 8e11], kind="counts", within=2).window
    assert 1e12 < window["lower"] < window["expected"] < window["upper"] < 4e12
