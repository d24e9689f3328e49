"""Invented exports in the manner of maintenance systems, trackers and statistics packages."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest
from helpers import write

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST, SPEC
from relicli.support.advice import advice_in

DAYS = [(1, 15, 9), (2, 15, 15), (3, 10, 11), (4, 18, 18), (5, 12, 10), (6, 15, 14), (7, 14, 12), (8, 7, 16)]
MOMENTS = [datetime(2024, *day, 4) for day in DAYS]
HOURS = [120, 260, 410, 600, 790, 950, 1200, 1310]
COUNTS = [3, 5, 2, 4, 6, 3, 4, 5]
FRENCH = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août"]


def export(header, row, **choices):
    """Eight rows from a template. Each of `choices` is a text of values that take turns."""
    lines = [header]
    for i, moment in enumerate(MOMENTS):
        fields = {"i": i, "n": i + 1, "id": 4000123 + 7 * i, "d": moment, "later": moment + timedelta(days=9)}
        fields |= {"h": HOURS[i], "c": COUNTS[i], "total": sum(COUNTS[: i + 1]), "mois": FRENCH[i]}
        fields |= {name: values.split("|")[i % len(values.split("|"))] for name, values in choices.items()}
        lines.append(row.format(**fields))
    return "\n".join(lines) + "\n"


def last(usual, final):
    return "|".join([usual] * 7 + [final])


def read(content, purpose=FORECAST, **options):
    return load(Source(path=str(write("data.csv", content)), **options), Path(), purpose=purpose)


LOGS = {
    "notifications": export(
        "Notification;Equipment;Malfunct. start;Start Malfn (T);Breakdown;Breakdown dur.;Description;Created on",
        "{id};10000455;{d:%d.%m.%Y};{d:%H:%M:%S};X;{c},50;Leak, pump;{later:%d.%m.%Y}",
    ),
    "a printed list": "List of orders\n-----\n"
    + export("|Order|Bas. start|Total costs|\n|------------|", "|{id} |{d:%d.%m.%Y}|  1.2{i}0,50|"),
    "work orders": export(
        "WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTSTART,ACTLABHRS,WOPRIORITY",
        "{id},11430,{type},{status},{d:%m/%d/%y %I:%M %p},{later:%m/%d/%y %I:%M %p},{c}.5,{c}",
        type="CM|EM",
        status=last("CLOSE", "COMP"),
    ),
    "a tracker": export(
        "Summary,Issue key,Issue id,Issue Type,Status,Resolved,Created,Labels,Labels,Story Points",
        "Crash; again,AB-{n},{id},Bug,{status},{later:%d/%b/%y %I:%M %p},{d:%d/%b/%y %I:%M %p},a,b,{c}.0",
        status="Done|Open",
    ),
    "incidents": export("number,opened_at,priority,state", "INC{id},{d},{c},{state}", state="7|7|2"),
    "claims": export(
        "Claim No,VIN,Model Year,Sale Date,Repair Date,Mileage,Part,Qty,Amount",
        "{id},1FT{i}X,2023,03/13/2023,{d:%m/%d/%Y},{h}00,suspension,1,${c}.50",
    ),
    "numbered failures": export("date,failure count", "{d},{n}"),
    "pandas": export(",date,cost", "{total},{d:%Y-%m-%d},{h}.5"),
    "a database prompt": export(" id | failed_at\n----+-----", " {n} | {d}") + "(8 rows)\n",
    "French": export("N° OT;Date de panne;Durée (h)", "{id};{d.day} {mois} 2024;{c},5"),
    "Russian": export("Дата отказа;Номер заявки", "{d:%d.%m.%Y};{h}").encode("cp1251"),
    "Chinese": export("工单编号,故障日期", "{h},{d.year}年{d.month}月{d.day}日").encode("gbk"),
    "unknown words": export("zz,yy", "{id},{d:%d.%m.%Y}"),
    "day, month and year": export("Tag;Monat;Jahr", "{d.day};{mois};{d.year}"),
    "milliseconds": export("event_id,ts", "{total},{t}000", t="|".join(f"{m.timestamp():.0f}" for m in MOMENTS)),
    "a header on each page": export("date,part", "{d:%Y-%m-%d},seal").replace("2024-05", "date,part\n2024-05"),
}


@pytest.mark.parametrize("name", LOGS)
def test_a_clean_log_is_read_without_a_warning(name):
    found = read(LOGS[name])
    assert (found.failures, len(found.units), found.start, found.end) == (8, 1, "2024-01-15", "2024-08-07")
    assert found.warnings == []


@pytest.mark.parametrize(
    "content",
    [
        export('"","time","status"', '"{n}",{h},{s}', s=last("1", "0")),
        export('"time" "event"', '"{n}" {h} {s}', s=last("TRUE", "FALSE")),
        export("censored,hours", "{s},{h}", s=last("no", "yes")),
        export("Hours,Failed?", "{h},{s}", s=last("Y", "N")),
        export("Betriebsstunden;Ausfall", "{h};{s}", s=last("ja", "nein")),
        export("hours,remark", "{h},{s}", s=last("", "end")),
        export("serial,hours,state", "{id},{h},{s}", s=last("failed", "running")),
    ],
)
def test_a_status_that_header_and_values_settle(content):
    found = read(content)
    assert (found.units[""].times.tolist(), found.units[""].end, found.warnings) == (HOURS[:-1], 1310, [])


@pytest.mark.parametrize(
    ("content", "start"),
    [
        (export("Monat;Ausfälle", "{mois} 23;{c}"), "2023-01"),
        (export("period,qty", "0{n}.2023,{c}"), "2023-01"),
        (export("month,number", "2023-0{n},{c}"), "2023-01"),
        (export("month,units shipped,returns", "2023-0{n},{h},{c}"), "2023-01"),
        (export("year,quarter,failures", "{y},Q{q},{c}", y="2021||||2022|||", q="1|2|3|4"), "2021-Q1"),
        (export("week,defects,cumulative defects", "{n},{c},{total}"), 1),
        (export("Week,failures", "Week {w},{k}", w="8|7|6|5|4|3|2|1", k="5|4|3|6|4|2|5|3"), 1),
        (export("FY,failures", "200{i}-0{n},{c}"), 2000),
        (export("week,cumulative defects", "{n},{total}"), 1),
        ("Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Total\n2022,3,5,2,4,6,3,4,5,,32\n", "2022-01"),
        ("asset," + ",".join(f"X{2015 + i}" for i in range(8)) + "\nA,3,5,2,4,6,3,4,5\n", "2015"),
    ],
)
def test_counts_in_any_layout(content, start):
    found = read(content)
    assert (found.units[""].values.tolist(), found.start, found.warnings) == (COUNTS, start, [])


def test_operating_hours_beside_counts_are_offered_as_exposure():
    found = read(export("Monat;Ausfälle;Betriebsstunden", "{mois} 23;{c};{h}"))
    assert found.units[""].values.tolist() == COUNTS
    assert [warning.endswith("set dataset.exposure to Betriebsstunden.") for warning in found.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "failures", "key"),
    [
        (export("Issue Type,Created", "{t},{d}", t="Bug|Story|Bug|Task"), 4, "where"),
        (export("OS;Data;Tipo", "{id};{d:%d/%m/%Y};{t}", t="Corretiva|Preventiva"), 4, "where"),
        (export("date,planned", "{d},{t}", t="N|Y"), 4, "where"),
        (export("date,description", "{d},{t}", t="seal leak|Monthly PM of the pump"), 4, "where"),
        (export("time,state", "{d},DOWN\n{later},UP"), 8, "status"),
        (export("time,cens", "{h},{s}", s=last("1", "0")), 7, "status"),
        (export("hours,flag", "{h},{s}", s=last("1", "0")), 7, "status"),
        (export("hours,condition", "{h},{s}", s=last("broken", "still in use")), 7, "status"),
        (export("date,event", "{d},{s}", s="failure|refuel|failure|failure|failure|failure|failure|end"), 6, "status"),
        (export("date,event", "{d},{s}", s="repair|PM|repair|repair|repair|repair|repair|end"), 6, "where"),
        (export("date,qty", "{d},{c}"), 32, "count"),
        (export("wo,date", "{id},{d:%Y-%m-%d}") + "4000172,2024-08-07\n", 8, "merge"),
        (export("Ausfallbeginn;Ausfallende", "{d};{later}"), 8, "restored"),
        (export("Failure time,machine no", "{d},{u}", u="1|2"), 8, "unit"),
        (export("unit,time", "{u},{h}", u="A|B").replace("A,120\nB,260", "B,260\nA,120"), 8, "unit"),
        (export("year", "{y}", y="2012|2015|2013|2018"), 8, "per"),
    ],
)
def test_a_warning_names_its_key_and_the_advice_settles_it(content, failures, key):
    try:
        (warning,) = read(content).warnings
    except InputError as error:
        warning = error.message
    advice = advice_in(warning)[0].options
    assert key in advice
    settled = read(content, **advice)
    assert (settled.failures, settled.warnings) == (failures, [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (export("id,opened,cost", "{n},{d:%Y-%m-%d} shift B,{h}"), "must hold dates"),
        (export("n,date", "{n},{d:%d/%m}"), "with a year"),
        (export("n,when", "{n},{d:%b %d %H:%M:%S}"), "no year"),
        (export("id,date", "{n},{d:%y%m%d}"), "dataset.dates"),
        (export("WONUM,DESCRIPTION", "{id},leak"), "identify the rows"),
        (export("n,part", "{n},seal"), "identify the rows"),
        (export("n,tarih", "{n},{d.day} Ocak 2024"), "must hold dates"),
        (export("month,failures", "2023-0{n},{c} pcs"), "must hold numbers"),
        (export("day,a,b", "2024-01-0{n},{c},{h}"), "a, b, day"),
    ],
)
def test_nothing_else_is_forecast_in_place_of_what_cannot_be_read(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize("name", ["flag_1_2", "no_year", "opening_total"])
def test_in_a_spec_an_ambiguity_is_a_warning(name):
    options = {"flag_1_2": {"kind": "times", "column": "hours"}, "opening_total": {"kind": "totals"}}.get(name, {})
    content = (Path(__file__).parent.parent / "logs/invented" / f"{name}.csv").read_bytes()
    assert len(read(content, purpose=SPEC, **options).warnings) == 1
