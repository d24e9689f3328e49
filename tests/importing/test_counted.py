"""What was counted: the chart, the breakdown, the warnings on a log's shape, and the cut at `end`."""

import importlib.util
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, shared, write

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST, SPEC
from relicli.report.counted import chart_line
from relicli.support.advice import advice_in

DAYS = np.random.default_rng(0).integers(1, 12, 60).cumsum().tolist()
DATES = [date(2022, 1, 1) + timedelta(days) for days in DAYS]


def read(content, purpose=FORECAST, **options):
    return load(Source(path=str(write("data.csv", content)), **options), Path(), purpose)


def log(header="part", values="seal", dates=DATES):
    """`values` take turns."""
    values = values.split("|")
    return f"date,{header}\n" + "".join(f"{day},{values[place % len(values)]}\n" for place, day in enumerate(dates))


@pytest.mark.parametrize(
    ("content", "options", "line"),
    [
        ("date\n2020-01-05\n2020-01-20\n2020-02-11\n2020-06-30\n", {}, "2020-01 █▄···▄ 2020-06  0-2 per month"),
        ("date\n1951-01-05\n1980-01-20\n2020-02-11\n", {}, "1951 █·█···█ 2011  0-1 per 10 years"),
        ("hours\n10\n15\n70\n100\n", {"kind": "times"}, "0 ·█·····▄·▄ 90  0-2 per 10"),
        ("year,failures\n2019,8\n2020,1\n2022,0\n2023,4\n", {"missing": "skip"}, "2019 █▁··▄ 2023  0-8 per year"),
        ("week,failures\n3,8\n4,1\n5,0\n6,4\n", {}, "3 █▁·▄ 6  0-8 per period"),
        ("level\n0.5\n0.7\n0.2\n0.4\n", {}, None),
    ],
)
def test_the_chart(content, options, line):
    record = read(content, **options).facts()
    assert chart_line(record) == line
    assert (chart_line(record, "cp437") or "").isascii()


@pytest.mark.parametrize("options", [{}, {"per": "month"}, {"unit": "pump"}, {"end": "2022-06-15"}, {"merge": "3d"}])
def test_the_chart_and_the_breakdown_add_up_to_the_failures(options):
    record = read(log("pump,result", "A,x1|B,x2|A,x2"), **options).facts()
    assert sum(record["over_time"]["counts"]) == sum(record["by_column"]["result"].values()) == record["failures"]


@pytest.mark.parametrize(
    ("header", "values", "columns"),
    [
        ("Order Type,cause,cost", "ZA,wear,4|ZB,leak,5|ZA,leak,6", ["Order Type"]),
        ("Type ID,Type,Status", "3,Z1,open|7,Z2,open|3,Z1,done|3,Z1,open|3,Z1,open", ["Type", "Status"]),
        ("Jenis,Day", "rutin,Mon|rusak,Tue|rutin,Wed", ["Jenis"]),
        ("cause", "wear|leak", []),
        ("Shift", "AM|PM|PM", ["Shift"]),
    ],
)
def test_the_breakdown_is_a_note_whatever_the_values_mean(header, values, columns):
    found = read(log(header, values), kind="events")
    assert (list(found.by_column), found.warnings) == (columns, [])
    assert all(note.startswith(f"Counted, by '{column}'") for note, column in zip(found.notes, columns))


@pytest.mark.parametrize(
    ("header", "values", "options", "where"),
    [
        ("Kind", "Tool failure|Tool no failure|Heat failure", {}, "Kind!=Tool no failure"),
        ("Art", "Störung|keine Störung", {}, "Art!=keine Störung"),
        ("Work type", "CM|PM|PdM", {"where": "Work type!=PdM"}, ["Work type!=PdM", "Work type!=PM"]),
        ("Work type", 'CM|"Planned, weekly"|"Planned, yearly"', {}, "Work type!=Planned, weekly,Planned, yearly"),
        ("Order type", "PM01|PM02", {}, "Order type=PM01"),
    ],
)
def test_known_words_turn_the_breakdown_into_a_warning(header, values, options, where):
    found = read(log(header, values), **options)
    (advice,) = advice_in(found.warnings[0])
    settled = read(log(header, values), **advice.options)
    assert advice.options == {"where": where}
    assert (found.failures - settled.failures, settled.warnings) == (advice.removes, [])


@pytest.mark.parametrize(
    ("names", "placeholder"),
    [("5101|5102|0", "0"), ("P1|P2|Unknown", "Unknown"), ("11|12|9999", "9999"), ("P1|P2|-", "-"), ("0|1|2", None)],
)
def test_a_unit_that_stands_for_none(names, placeholder):
    warnings = read(log("bus", names), unit="bus").warnings
    assert [advice_in(warning)[0].options for warning in warnings] == [{"where": f"bus!={placeholder}"}] * bool(
        placeholder
    )


@pytest.mark.parametrize(
    "others",
    [
        [date(2032, 3, 4)],
        [date(2002, 3, 4)],
        [date(2023, 9, 4), date(2023, 9, 4), date(2052, 1, 9)],
        [date(2014 + year, 5, 6) for year in range(7)],
    ],
)
def test_the_advice_on_a_logs_shape_leaves_the_true_log(others):
    content = log(dates=DATES[:20] + others + DATES[20:])
    (warning,) = read(content).warnings
    (advice,) = advice_in(warning)
    settled = read(content, **advice.options)
    assert (advice.removes, settled.failures, settled.warnings) == (len(others), len(DATES), [])


def test_a_mistyped_year_among_counts_is_not_mended_with_zeros():
    content = "year,failures\n" + "".join(f"{year},{year % 5}\n" for year in [*range(2010, 2017), 2071])
    with pytest.raises(InputError, match="2071 is far from") as error:
        read(content)
    assert read(content, **advice_in(error.value.message)[0].options).end == "2016"


@pytest.mark.parametrize("periods", [range(1, 9), range(2010, 2018)])
def test_a_panel_is_known_by_its_values(periods):
    header = "year" if periods[0] > 1 else "week"
    rows = [f"{period},{site},{period * 7 % 5}" for period in periods for site in ("north", "south", "east")]
    content = "\n".join([f"{header},site,failures", *rows])
    try:
        (message,) = read(content).warnings
    except InputError as error:
        message = error.message
    assert len(read(content, **advice_in(message)[0].options).units) == 3


def test_counts_of_an_unknown_thing_beside_uneven_dates():
    jams = log("jam_count", "1|3|2|4")
    assert advice_in(read(jams).warnings[0])[0].options == {"column": "date", "count": "jam_count"}
    assert read(jams, per="month").units[""].column == "jam_count"
    for options in ({}, {"per": "month"}):
        found = read(log("n_disks", "12|16|24"), **options)
        assert (found.units[""].column, found.warnings) == ("date", [])


def test_clean_logs_seldom_get_a_warning_on_their_shape():
    spec = importlib.util.spec_from_file_location("shape_warnings", ROOT / "benchmarks/shape_warnings.py")
    benchmark = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(benchmark)
    rng = np.random.default_rng(5)
    designs = [(size, years) for size in (15, 60, 200) for years in (1, 3, 10)] * 10
    clean = (benchmark.steady, benchmark.seasonal, benchmark.wearing_out)
    assert np.mean([benchmark.is_warned(simulate(*design, rng)) for simulate in clean for design in designs]) <= 0.02


def test_real_logs_of_dates_get_no_warning():
    for path in shared("data/dated").glob("*_*.csv"):
        assert load(Source(path=str(path)), Path(), FORECAST).warnings == []


@pytest.mark.parametrize(
    ("content", "options", "times", "end"),
    [
        ("date\n2024-01-01 08:00\n2024-01-11 20:00\n2024-02-01 08:00\n", {"end": "2024-01-11"}, [10.5], 10.5),
        ("date\n2024-01-01 08:00\n2024-01-11 20:00\n", {"end": "2024-01-11 08:00"}, [], 10),
        ("hours\n10\n30\n70\n90\n", {"end": 50}, [10, 30], 50),
        ("tbf\n10\n20\n40\n20\n", {"end": 50}, [10, 30], 50),
        ("hours,event\n10,1\n30,1\n70,1\n90,0\n", {"end": 50}, [10, 30], 50),
        ("unit,hours,event\nA,10,1\nA,20,0\nB,70,1\nB,90,0\n", {"end": 50, "unit": "unit"}, [], 50),
    ],
)
def test_an_early_end_cuts_the_record(content, options, times, end):
    found = read(content, **options)
    *_, record = found.units.values()
    assert (record.times.tolist(), record.end, found.warnings) == (times, end, [])
    assert " after " in found.summary


def test_counts_after_the_end_may_be_blank():
    assert read("month,failures\n2024-01,3\n2024-02,1\n2024-03,2\n2024-04,\n2024-05,\n", end="2024-02").failures == 4


def test_in_a_spec_an_end_among_failure_times_closes_a_training_part():
    record = read("hours\n10\n30\n70\n90\n", SPEC, kind="times", end=50).units[""]
    assert (len(record), record.end_after(2)) == (4, 50)


@pytest.mark.parametrize("purpose", [FORECAST, SPEC])
@pytest.mark.parametrize("remarks", [["seal leak"] * 70, [f"leak no. {n}" for n in range(70)], ["ok", "failure"] * 35])
def test_an_end_row_among_free_remarks(purpose, remarks):
    rows = [f"{100 + 17 * place},{remark}" for place, remark in enumerate([*remarks, "End"])]
    record = read("\n".join(["hours,remark", *rows]), purpose, kind="times").units[""]
    assert record.end == 100 + 17 * 70


def test_a_year_that_may_come_first_beside_a_month_name():
    in_2023 = [day.replace(year=2023) for day in DATES[:50]]
    found = read(log(dates=[f"{day:%y-%b-%d}" for day in in_2023]))
    assert found.start[:4] == found.end[:4] == "2023"
    assert "dataset.dates to ymd" in found.warnings[0]
    assert read(log(dates=[f"{day:%d-%b-%y}" for day in in_2023])).warnings == []


@pytest.mark.parametrize(
    ("content", "options"),
    [("month,failures\n2024-01,3\n2024-02,1e20\n2024-03,2\n", {}), (log("qty", "1|1e20"), {"count": "qty"})],
)
def test_a_count_beyond_reason_is_refused_with_its_line(content, options):
    with pytest.raises(InputError, match=r"data.csv:3: a count may reach"):
        read(content, **options)
