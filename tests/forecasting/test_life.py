import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, refused, shared, write
from scipy import stats

from relicli import InputError, forecast
from relicli.data.source import Source, load
from relicli.models.life.posterior import LifeLikelihood, fit_posterior, lognormal
from relicli.reading.purpose import FORECAST

INVENTED, WARRANTY = ROOT / "tests/logs/invented", ROOT / "examples/synthetic_warranty.csv"


def parts(size=300, beta=2.0, seed=0):
    rng = np.random.default_rng(seed)
    lives, limits = 2000 * rng.weibull(beta, size), rng.uniform(100, 1500, size)
    return pd.DataFrame({"hours": np.minimum(lives, limits), "status": np.where(lives < limits, "failed", "running")})


def read(data, **options):
    origin = {"path": str(data)} if isinstance(data, Path) else {"values": data.to_dict("list")}
    fleet = load(Source(**origin, **options), Path(), FORECAST)
    return next(iter(fleet.units.values()))


def test_with_many_parts_the_forecast_is_near_the_truth():
    table = parts(20_000)
    ages = table["hours"][table["status"] == "running"]
    truth = -np.expm1((ages / 2000) ** 2 - ((ages + 200) / 2000) ** 2).sum()
    found = forecast(table, within=200)
    assert found.weibull["expected"] == pytest.approx(truth, rel=0.04) and found.weibull["meaning"] == "wear-out"
    assert found.window["expected"] == pytest.approx(truth, rel=0.06) and found.warnings == []


def test_the_lognormal_posterior_lies_around_the_maximum_likelihood_estimate():
    lives = read(parts(3000))
    sigma, _, median = stats.lognorm.fit(stats.CensoredData.right_censored(lives.ages, lives.running), floc=0)
    draws = fit_posterior(LifeLikelihood(lives), lognormal).draw(200)
    ages = np.array([300.0, 2500.0])
    assert draws.at(ages)[0].mean(axis=0) == pytest.approx(-stats.lognorm.logsf(ages, sigma, scale=median), rel=0.02)


def test_the_next_failure_agrees_with_the_window():
    steps = forecast(parts()).forecast
    for column, chance in (("lower", 5), ("predicted", 50), ("upper", 95)):
        assert forecast(parts(), within=steps[column][0]).window["chance"] == pytest.approx(chance, abs=0.5)


def test_only_survivors_within_the_warranty_are_ranked_and_they_add_up(reli):
    table = parts().assign(serial=[f"S{number}" for number in range(300)])
    table.loc[:9, "status"] = "removed"
    found = forecast(table, unit="serial", within=400, warranty=1000)
    at_risk = table.query("status == 'running' and hours < 1000")
    assert {unit.unit for unit in found.units} == set(at_risk["serial"])
    expected = [unit.window["expected"] for unit in found.units]
    assert expected == sorted(expected, reverse=True) and sum(expected) == pytest.approx(found.window["expected"])
    assert 500 < found.units[0].record["age"] < 700  # older parts leave the warranty within the window
    assert found.window["expected"] < 0.7 * forecast(table, within=400).window["expected"]
    path = write("parts.csv", table.to_csv(index=False))
    done = reli("forecast", path, "--unit", "serial", "--within", 400, "--warranty", 1000, "--format", "csv")
    assert pd.read_csv(io.StringIO(done.stdout))["expected"].tolist() == pytest.approx(expected)


def test_returns_that_stop_with_the_warranty_do_not_make_old_parts_look_sound():
    rng = np.random.default_rng(0)
    lives, ages = rng.exponential(3000, 5000), rng.uniform(0, 2000, 5000)
    returned = lives < np.minimum(ages, 365)
    table = pd.DataFrame({"days": np.where(returned, lives, ages), "failed": returned.astype(int)})
    truth = -np.expm1(-np.clip(365 - ages[~returned], 0, 90) / 3000).sum()
    assert forecast(table, within=90, warranty="1y").window["expected"] == pytest.approx(truth, rel=0.15)


@pytest.mark.parametrize("failures", [0, 1])
def test_with_one_failure_or_none_the_answer_is_wide_and_says_why(failures):
    table = pd.DataFrame({"hours": [400, 1000], "status": ["failed", "running"], "count": [failures, 200]})
    found = forecast(table, within=1000)
    assert found.window["lower"] == 0 and 3 <= found.window["upper"] < 60 and "prior" in found.warnings[0]
    assert (found.weibull is None) == (failures == 0)


def test_a_part_that_was_dead_on_arrival_is_counted_and_not_fitted():
    plain = forecast(parts(), within=300)
    found = forecast(pd.concat([parts(), pd.DataFrame({"hours": [0, 0], "status": "failed"})]), within=300)
    assert found.record["failures"] == plain.record["failures"] + 2 and "dead on arrival" in " ".join(found.notes)
    assert found.window == plain.window and found.weibull == plain.weibull


def test_an_early_end_gives_the_file_as_it_stood_and_so_does_the_backtest():
    table = pd.read_csv(WARRANTY)
    whole = forecast(table, within=90)
    tried = whole.backtest["windows"][-1]
    earlier = table[table["sale_date"] <= tried["start"]].copy()
    earlier.loc[earlier["return_date"] > tried["start"], "return_date"] = None
    then, cut = (forecast(data, within=90, end=tried["start"]) for data in (earlier, table))
    assert cut.window == pytest.approx(then.window) and cut.record == then.record
    assert tried["expected"] == pytest.approx(then.window["expected"], rel=0.02)
    sold_before = table[table["sale_date"] < tried["start"]]
    assert tried["actual"] == (sold_before["return_date"] > tried["start"]).sum()
    assert forecast(parts(), end=500).record["running"] == parts().eval("hours > 500 or status == 'running'").sum()


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("status", "F", "S"),
        ("event", 1, 0),
        ("censored", "no", "yes"),
        ("State", "Failure", "In service"),
        ("Failure mode", "seal", "censored"),
        ("failed", True, False),
    ],
)
def test_statuses_as_people_write_them(header, failed, running):
    table = parts(60)
    respelled = pd.DataFrame(
        {"Age (h)": table["hours"], header: table["status"].map({"failed": failed, "running": running})}
    )
    lives = read(write("parts.csv", respelled.to_csv(index=False)))
    assert lives.kind == "lives" and lives.failed.tolist() == (table["status"] == "failed").tolist()


def test_where_the_signs_leave_it_open_the_flag_is_named(reli):
    table = parts(40).sort_values("hours")
    unknown = write("a.csv", table.replace("running", "zzz").to_csv(index=False))
    assert "--kind lives --status status --failure failed" in reli("forecast", unknown, "--format", "json").stderr
    for name, content in [("gaps.csv", parts(40).rename(columns={"hours": "tbf"})), ("all.csv", table[["hours"]])]:
        done = reli("forecast", write(name, content.to_csv(index=False)), "--format", "json")
        assert '"kind": "lives",\n "n"' not in done.stdout and "--kind lives" in done.stderr
    assert read(parts(40), kind="gaps").kind == "gaps"


def test_one_machines_inspections_stay_a_log():
    table = pd.DataFrame(
        {"hours": [90, 200, 310, 400, 650, 700], "result": ["broke", "ok", "ok", "broke", "ok", "broke"]}
    )
    assert read(table, status="result", failure="broke").kind == "times"
    assert read(table.replace("ok", "running"), status="result", failure="broke").kind == "lives"


def test_a_nevada_chart_by_age_or_by_calendar_is_fitted_as_intervals():
    chart = pd.read_csv(INVENTED / "nevada_chart.csv")
    by_age = pd.DataFrame([pd.Series(row.dropna().iloc[2:].tolist()) for _, row in chart.iterrows()])
    by_age = chart.iloc[:, :2].join(by_age.rename(columns=lambda place: f"Month {place + 1}"))
    lives, again = read(INVENTED / "nevada_chart.csv"), read(write("ages.csv", by_age.to_csv(index=False)))
    assert lives.ages.tolist() == again.ages.tolist() and lives.counts.tolist() == again.counts.tolist()
    assert (lives.ages - lives.last_good)[lives.failed].tolist() == [1] * lives.failed.sum()
    cut = read(INVENTED / "nevada_chart.csv", end="2024-06")
    assert (cut.parts, cut.failures) == (chart["Shipped"][:6].sum(), chart.iloc[:, 2:7].sum().sum())


NEVADA = "month,shipped,2024-02,2024-03,2024-04\n2024-01,100,1,2,3\n2024-02,{},{},1,2\n2024-03,100,,,1\n"


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("hours,status\n5,failed\n-3,running\n9,running\n", [], ["x.csv:3", "0 or more", "-3"]),
        ("sold,returned\n2024-03-01,\n2024-03-09,2024-02-01\n2024-04-01,\n", [], ["x.csv:3", "2024-02-01"]),
        (NEVADA.format(2, ""), [], ["x.csv:3", "more returns than shipments"]),
        (NEVADA.format(50, 1).replace("2024-02,50", "2024-04,50"), [], ["x.csv:3", "after it was shipped"]),
        ("age,ok,failed\n5,7,1\n9,,0\n9,,0\n", ["--last-good", "ok"], ["x.csv:2", "last seen working", "7"]),
        ("id,age,failed\na,5,1\na,9,0\n", ["--kind", "lives", "--unit", "id"], ["x.csv:3", "one life"]),
        ("age,cens\n5,1\n9,0\n", ["--kind", "lives"], ["--status", "--failure"]),
        ("age,failed\n5,1\n9,0\n9,0\n", ["--model", "crow_amsaa"], ["life data", "--kind"]),
        ("tbf\n5\n9\n4\n", ["--warranty", "9"], ["--warranty", "--kind"]),
    ],
)
def test_bad_life_data_gets_one_line_with_its_place(reli, content, flags, words):
    refused(reli("forecast", write("x.csv", content), *flags), *words)


def test_a_spec_refuses_life_data(run):
    refused(run(f"dataset: {{path: {WARRANTY}, kind: lives}}"), "dataset.kind", "reli forecast")


def kind_of(path, **options):
    try:
        return read(path, **options).kind
    except InputError:
        return None


def test_no_repairable_log_is_taken_for_lives():
    lives = {"lives_unsorted", "lives_counted", "part_lives", "sales_and_returns", "nevada_chart", WARRANTY.stem}
    for path in [*INVENTED.iterdir(), *ROOT.glob("examples/*.csv"), *ROOT.glob("data/*.csv")]:
        assert (kind_of(path) == "lives") == (path.stem in lives), path


def test_real_files_are_told_apart():
    for path in [*shared("data").rglob("*.csv"), *shared("reference").glob("*.csv")]:
        if path.stat().st_size > 100_000 or path.stem == "index":
            continue
        has_survivors = path.parent.name == "lives" and (pd.read_csv(path)["failed"] == 0).any()
        assert (kind_of(path) == "lives") == has_survivors, path
        if path.parent.name == "backtest":
            assert kind_of(path, unit="unit") != "lives", path
