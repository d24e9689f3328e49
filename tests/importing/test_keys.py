"""What each key does to a record, and what is said of it."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, shared, write

from relicli import InputError
from relicli.data.catalog import CATALOG
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST, SPEC

FLEET = """pump,date,type,site,installed,kw
A,2024-01-10,CM,north,2023-06-01,5
B,2024-02-01,PM,north,2023-06-01,7.5
a ,2024-03-01,CM,north,2023-06-01,5
C,2024-03-11,CM,south,2024-03-01,
A,2024-04-01,PM,north,2023-06-01,5
Ｃ,2024-04-10,CM,south,2024-03-01,
"""


def read(content, purpose=FORECAST, **options):
    return load(Source(path=str(write("data.csv", content)), **options), Path(), purpose=purpose)


def test_a_dated_fleet_shares_its_clock_and_keeps_units_without_failures():
    found = read(FLEET, unit="pump", where="type=cm")
    assert {name: unit.times.tolist() for name, unit in found.units.items()} == {"A": [51], "C": [61, 91], "B": []}
    assert {(unit.origin, unit.end) for unit in found.units.values()} == {(datetime(2024, 1, 10), 91)}
    assert found.summary == (
        "Read 4 failures of 3 units from 'date', 2024-01-10 to 2024-04-10; left out 2 rows where type is PM."
    )
    assert list(read(FLEET, unit="pump", where=["type=CM", "site=north"]).units) == ["A", "B"]


def test_each_unit_may_start_on_its_own_date():
    assert "dataset.start to installed" in " ".join(read(FLEET, unit="pump", where="type=CM").warnings)
    found = read(FLEET, unit="pump", status="type", failure="CM", start="installed", end="2024-04")
    assert (found.units["C"].times.tolist(), found.units["C"].end, found.warnings) == ([10, 40], 60, [])
    assert found.units["B"].exposure == (date(2024, 4, 30) - date(2023, 6, 1)).days


def test_features_have_one_value_for_each_unit():
    found = read(FLEET, unit="pump", where="type=CM", start="2024", features=["kw", "site"])
    assert found.features["site"].tolist() == ["north", "south", "north"] and found.warnings == []
    np.testing.assert_equal(found.features["kw"], [5, np.nan, 7.5])
    assert any("'type' varies within 1 unit" in text for text in read(FLEET, unit="pump", features=["type"]).warnings)


def test_the_units_of_a_panel_stand_on_one_clock():
    rows = ["A,2023-01,1", "A,2023-02,0", "A,2023-03,2", "A,2023-04,1", "B,2023-02,4", "B,2023-03,1"]
    content = "\n".join(["unit,period,count", *rows])
    found = read(content, unit="unit")
    assert [(unit.start, unit.end) for unit in found.units.values()] == [(0, 4), (1, 3)]
    assert "B at 2023-03" in found.warnings[0]
    assert read(content, unit="unit", missing="zero").units["B"].values.tolist() == [0, 4, 1, 0]
    assert (
        read(content, unit="unit", missing="skip").warnings == read(content, unit="unit", end="2023-03").warnings == []
    )


def test_downtime_is_cut_out_and_the_next_date_follows_the_restart():
    content = "down,up\n2024-01-01,2024-01-11\n2024-01-05,2024-01-08\n2024-01-21,2024-01-23\n2024-02-02,2024-02-07\n"
    record = read(content, restored="up", end="2024-02-10").units[""]
    assert (record.times.tolist(), record.end) == ([0, 10, 20], 23)
    assert (datetime(2024, 2, 10) - record.origin).days == record.exposure


def test_merging_counting_and_starting_on_a_clock_of_numbers():
    content = "hours,qty\n100,1\n100.5,2\n300,1\n420,3\n"
    assert read(content, merge="45min", count="qty").units[""].times.tolist() == [100, 100, 300, 420, 420, 420]
    record = read(content, count="qty", start=200, end=500).units[""]
    assert (record.times.tolist(), record.start, record.end) == ([100, 220, 220, 220], 200, 300)


def test_a_period_that_is_observed_in_part_is_not_used():
    content = "date\n" + "".join(f"2024-0{month}-{day}\n" for month in range(1, 7) for day in (10, 20))
    found = read(content, per="month", start="2024-01-15", end="2024-06-25")
    assert (found.units[""].values.tolist(), found.start, found.end) == ([2] * 4, "2024-02", "2024-05")
    assert "1 row before 2024-01-15 and 3 failures in a month that was observed in part" in found.summary


def test_the_present_year_is_not_over():
    year = date.today().year
    content = "year,failures\n" + "".join(f"{year - back},{count}\n" for back, count in enumerate([2, 9, 7, 8]))
    assert f"dataset.end to '{year - 1}'" in read(content).warnings[0]
    assert (read(content, end=year - 1).failures, read(content, purpose=SPEC).warnings) == (24, [])
    log = "date\n" + "".join(f"{year - back}-01-01\n" for back in range(4))
    assert read(log, per="year").end == str(year - 1)


def test_rows_that_a_flag_sets_aside_are_in_the_summary():
    found = read("date,Breakdown\n2024-01-15,X\n2024-02-01,\n2024-02-20,X\n2024-03-10,X\n")
    assert found.summary.endswith("left out 1 row where Breakdown is blank.")


def test_skipped_values_keep_their_places():
    rows = [f"{2021 + i // 4}-Q{i % 4 + 1},{[10, 20, 30, 80][i % 4]}" for i in range(12)]
    rows[9], rows[11] = "2023-Q2,", "2023-Q4,"
    record = read("\n".join(["quarter,failures", *rows[:2], *rows[3:]]), missing="skip").units[""]
    assert (len(record), record.skipped, record.labels_ahead(1)) == (9, (2, 9, 11), ["2024-Q1"])
    assert record.first_days(3) == [date(2021, 1, 1), date(2021, 4, 1), date(2021, 10, 1)]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("gap\n4\n9\n5\n", {"merge": 1}),
        ("gap\n4\n9\n5\n", {"dates": "dmy"}),
        ("gap\n4\n9\n5\n", {"failure": "1"}),
        ("gap,up\n4,1\n9,1\n5,3\n", {"restored": "up"}),
        ("gap\n4\n9\n5\n", {"features": ["gap"]}),
        ("gap,type\n4,a\n9,a\n5,a\n", {"where": "type!=b"}),
        ("week,failures\n1,4\n2,9\n3,5\n", {"merge": "1h"}),
        ("week,failures\n1,4\n2,9\n3,5\n", {"end": 9}),
        ("unit,time,event\nA,4,1\nA,9,0\nB,5,0\n", {"end": 20, "unit": "unit"}),
    ],
)
def test_a_key_without_effect_is_named(content, options):
    try:
        found = read(content, **options)
        said = " ".join([*found.notes, *found.warnings])
    except InputError as error:
        said = str(error)
    assert f"dataset.{next(iter(options))}" in said


def test_one_late_unit_does_not_make_a_late_fleet():
    late = [f"A,{time}" for time in (800, 801, 803, 804)]
    assert read("\n".join(["unit,hours", *late, "B,10", "C,300", "D,520"]), unit="unit").warnings == []
    assert "dataset.start" in read("\n".join(["unit,hours", *late, "B,600", "B,690"]), unit="unit").warnings[0]


def test_steady_logs_seldom_get_a_warning():
    """The rules on doubles, far dates, late starts and partial periods, where there is nothing to find."""
    rng, warned = np.random.default_rng(0), []
    for count, gap in [(8, 30), (25, 10), (100, 2)] * 20:
        days = rng.exponential(gap, count).cumsum()
        dates = (np.datetime64("2021-01-01") + days.astype(int)).astype(str).tolist()
        for values in ({"date": dates}, {"hours": days.tolist()}):
            warned.append(bool(load(Source(values=values), Path(), purpose=FORECAST).warnings))
    assert np.mean(warned) <= 0.02


@pytest.mark.parametrize("purpose", [SPEC, FORECAST])
def test_bundled_and_real_series_get_no_warning(purpose):
    sources = [Source(name=name, kind=CATALOG[name].defaults.get("kind", "series")) for name in CATALOG]
    sources.append(Source(path=str(ROOT / "examples/synthetic_pump_log.csv")))
    assert [load(source, Path(), purpose=purpose).warnings for source in sources] == [[]] * len(sources)
    folder = shared("data/field")
    for line in (folder / "index.csv").read_text().splitlines()[1:]:
        name, _, kind = line.split(",")[:3]
        assert load(Source(path=f"{name}.csv", kind=kind), folder, purpose=purpose).warnings == []
