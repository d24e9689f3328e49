import random
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import refused, shared, write

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.dates import to_date
from relicli.reading.durations import parse_duration
from relicli.reading.purpose import FORECAST, SPEC
from relicli.support import limits

VALUES = [1250.5, 30.25, 7, 10400, 0.5, 88]
CLEAN = "failure,Durée\n" + "".join(f"{i},{value}\n" for i, value in enumerate(VALUES, 1))
COMMAS = CLEAN.replace(",", ";").replace(".", ",")


def read(content, name="data.csv", purpose=SPEC, **options):
    return load(Source(path=str(write(name, content)), **options), Path(), purpose=purpose).units[""]


def refusal(content, **options):
    with pytest.raises(InputError) as error:
        read(content, **options)
    return str(error.value)


FORMS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": COMMAS,
    "declared separator": "sep=;\n" + COMMAS,
    "thousands with points": COMMAS.replace("1250", "1.250").replace("10400", "10.400"),
    "thousands with spaces": COMMAS.replace("1250", "1\u00a0250").replace("10400", "10\u202f400"),
    "thousands with commas": CLEAN.replace("1250.5", '"1,250.5"').replace("10400", '"10,400"'),
    "titles": "Pump 7, north hall\nExported,2024-01-05\n\n" + CLEAN,
    "units row": CLEAN.replace("Durée\n", "Durée\n,(hours)\n"),
    "blank rows and columns": "".join(f",{line.replace(',', ',,')},\n,,,,\n" for line in CLEAN.splitlines()),
    "counter with decimals": CLEAN.replace(",", ".0,").replace("failure.0", "failure"),
    "an empty column": CLEAN.replace("Durée", "Durée,remarks"),
    "upper case": CLEAN.upper(),
    "total": CLEAN + "Total,11776.25\nSource: the plant's log\n",
    "one column of decimal commas": "Durée\n" + "".join(f"{value}\n".replace(".", ",") for value in VALUES),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("column", [None, "durée"])
def test_a_file_as_people_save_it_reads_as_the_clean_one(form, column):
    assert read(FORMS[form], column=column).values.tolist() == VALUES


@pytest.mark.parametrize("content", [CLEAN.partition("\n")[2], COMMAS.partition("\n")[2], "\n".join(map(str, VALUES))])
def test_without_a_header_no_row_is_lost(content):
    assert read(content).values.tolist() == VALUES


def test_a_workbook_with_durations_and_two_sheets():
    book = openpyxl.Workbook()
    book.active.title = "Pump"
    for row in [
        ["Failures of pump 7"],
        [],
        [None, "failure", "gap"],
        *([None, i, timedelta(hours=v)] for i, v in enumerate(VALUES, 1)),
    ]:
        book.active.append(row)
    book.create_sheet("Fan").append([3.5])
    book.save("book.xlsx")
    first = read(Path("book.xlsx").read_bytes(), "book.xlsx")
    assert first.values == pytest.approx(VALUES)
    assert any("'Pump'" in note and "'Fan'" in note for note in first.notes)
    assert read(Path("book.xlsx").read_bytes(), "book.xlsx", sheet="fan").values.tolist() == [3.5]
    assert "password" in refusal(Path("book.xlsx").read_bytes()[:900], name="cut.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        *[
            "2024-03-15",
            "2024/3/15",
            "20240315",
            "15.03.2024",
            "15/03/24",
            "15-Mar-2024",
            "15 March 2024",
            "Mar 15, 2024",
        ],
        *[
            "Friday, March 15th, 2024",
            "2024年3月15日",
            "2024-03-15T00:00:00Z",
            "2024-03-15 00:00+02:00",
            "15/3/2024 12:00 AM",
        ],
        *["Fr., 15. März 2024", "15 mars 2024", "15 de marzo de 2024", "15 de março de 2024", "15-MRZ-24"],
        *["Fri Mar 15 00:00:00 EDT 2024", "Fri, 15 Mar 2024 00:00:00 -0500", "15MAR2024:00:00:00"],
        *["15-MAR-24 12.00.00.000000 AM"],
    ],
)
def test_spellings_of_a_date(text):
    assert to_date(text, "dmy") == datetime(2024, 3, 15)


def test_a_log_may_come_in_any_order():
    dates = ["03/14/2024", "01/02/2024", "03/01/2024", "03/14/2024"]
    assert read("when\n" + "\n".join(dates)).values.tolist() == [59, 72, 72]
    counted = read("when\n" + "\n".join(dates), per="month", end="2024-05-10")
    assert counted.values.tolist() == [1, 0, 3, 0] and counted.calendar.label(4) == "2024-05"


def test_dates_that_a_spreadsheet_saved_as_numbers():
    found = read("Failure date\n45366\n45370\n45400\n")
    assert (found.origin, found.values.tolist()) == (datetime(2024, 3, 15), [4, 34])


def test_hourly_counts_are_evenly_spaced():
    assert (
        len(
            read("when,failures\n" + "".join(f"2024-03-15 0{hour}:00,{hour % 3}\n" for hour in range(6)), kind="counts")
        )
        == 6
    )


MONTHS = "month,failures\n2020-01,3\n2020-02,5\n2020-04,2\n2020-05,4\n2020-06,1\n"


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("when\n01/02/2024\n03/04/2024\n", {}, ["data.csv:2", "dataset.dates"]),
        ("n\tgap\n1\t1,250\n2\t30\n", {}, ["1250 or 1.25", "dataset.decimal"]),
        ("n,gap\n1,4\n2,\n3,5\n", {}, ["data.csv:3", "missing value"]),
        ("gap\n4\nNA\n5\n", {}, ["data.csv:3", "missing value"]),
        ("gap\n4\n1.OO\n5\n6\n", {}, ["data.csv:3", "'1.OO'"]),
        ("gap\n4\ninf\n5\n6\n", {}, ["data.csv:3", "'inf'"]),
        ("n,gap\n1,4\n2,1,250\n3,5\n", {}, ["data.csv:3", "3 fields"]),
        ('n,gap\n1,4\n2,"5\n3,5\n', {}, ["data.csv:3", "quote"]),
        (MONTHS, {}, ["data.csv:4", "2020-03 is missing"]),
        ("week,failures\n1,3\n2,0\n3,1\n4,1\n6,2\n", {}, ["week 5 is missing"]),
        (MONTHS.replace("-04", "-02").replace("-05", "-03").replace("-06", "-04"), {}, ["data.csv:4", "line 3"]),
        ("t\n10\n45\n30\n80\n", {"kind": "times"}, ["data.csv:4", "value 3", "gaps"]),
        ("c\n1\n2.5\n", {"kind": "counts"}, ["value 2", "whole"]),
        ("a,b\n4,7\n9,2\n", {}, ["a, b", "dataset.column"]),
        ("a,b\n4,7\n9,2\n", {"column": "c"}, ["no column 'c'"]),
        ("a,a\n4,7\n9,2\n", {"column": "a"}, ["several columns named"]),
        ("n,gap\n1,\n2,\n3,\n", {}, ["'gap' has a missing value (3 in all)"]),
        ("pump,gap\na,about 12\na,5\na,9\n", {}, ["data.csv:2", "'about 12'"]),
        ("gap,où\n4,éé\n".encode() + b"5,\xff\n", {}, ["data.csv:3", "utf-8"]),
        ("", {}, ["no rows"]),
        (bytes(range(256)), {}, ["data.csv"]),
    ],
)
def test_what_is_wrong_or_unclear_is_named(content, options, words):
    message = refusal(content, **options)
    assert all(word in message for word in words), message


def test_missing_periods_are_filled_or_skipped_only_on_request():
    filled, skipped = (read(MONTHS, missing=policy) for policy in ("zero", "skip"))
    assert (filled.values.tolist(), skipped.values.tolist()) == ([3, 5, 0, 2, 4, 1], [3, 5, 2, 4, 1])
    assert all(any("1 missing periods" in note for note in found.notes) for found in (filled, skipped))


@pytest.mark.parametrize(
    ("header", "values", "kind"),
    [
        ("time_between_failures", "1 2 3 4 5", "gaps"),
        ("hours", "5 12 30 55 90", "times"),
        ("hours", "9 12 11 4 7 2 5 8", "gaps"),
        ("failures", "3 0 2 5", "counts"),
        ("reliability", "0.99 0.97 0.96", "series"),
        ("cum_faults", "1 4 9 11 15", None),
        ("time", "10 45 30 80", None),
    ],
)
def test_the_kind_is_worked_out_only_where_it_is_plain(header, values, kind):
    content = "\n".join([header, *values.split()])
    assert (
        read(content, purpose=FORECAST).kind == kind if kind else "dataset.kind" in refusal(content, purpose=FORECAST)
    )


def test_limits_give_a_quick_refusal(monkeypatch):
    with open("huge.csv", "wb") as file:
        file.truncate(limits.DATA_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        load(Source(path="huge.csv"), Path())
    assert "2,000,000 rows" in refusal("1\n" * (limits.ROWS + 1))


def test_files_as_their_owners_saved_them(reli):
    folder = shared("data/awkward")
    refused(reli("forecast", folder / "apollo8.csv"), "apollo8.csv:14", "Time-between-Failure", "1.OO")
    refused(reli("forecast", folder / "Brooks_p2.csv", "--column", "Valid_Errors"), "5 fields", "names 4")
    refused(reli("forecast", folder / "westgate_F5.csv"), "running total")
    refused(reli("forecast", folder / "westgate_F5.csv", "--kind", "counts"), "--per")
    monthly = load(Source(path="westgate_F5.csv", kind="totals", per="month"), folder).units[""]
    assert (monthly.values.sum(), monthly.calendar.label(0)) == (1221, "1986-01")
    sheets = openpyxl.load_workbook(folder / "csfrat_covariate_data.xlsx").sheetnames
    book = ["forecast", folder / "csfrat_covariate_data.xlsx", "--column", "FC"]
    first, second = reli(*book).stdout, reli(*book, "--sheet", sheets[1]).stdout
    assert (
        all(sheet in first for sheet in sheets)
        and "Next" not in first
        and first.split("\n")[0] != second.split("\n")[0]
    )


def sheet_of(rows, number_format=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
        if number_format:
            book.active.cell(book.active.max_row, len(row)).number_format = number_format
    return book


def saved(book):
    book.save("book.xlsx")
    return Path("book.xlsx").read_bytes()


@pytest.mark.parametrize("rows", [[4, "#N/A", 6, 7], [4, 6, 7, "#DIV/0!"]])
def test_an_error_cell_is_a_missing_value(rows):
    content = saved(sheet_of([["gap"], *([value] for value in rows)]))
    line = 2 + [isinstance(value, str) for value in rows].index(True)
    assert f"book.xlsx:{line}: 'gap' has a missing value" in refusal(content, name="book.xlsx")
    found = read(content, "book.xlsx", missing="skip")
    assert (found.values.tolist(), found.skipped) == ([4, 6, 7], (line - 2,))


def test_a_hidden_sheet_is_read_only_by_name():
    book = sheet_of([["gap"], [1], [2]])
    book.active.title, book.active.sheet_state = "Old", "hidden"
    book.create_sheet("New").append([3.5])
    book.active = 1
    assert read(saved(book), "book.xlsx").values.tolist() == [3.5]
    assert read(saved(book), "book.xlsx", sheet="old").values.tolist() == [1, 2]


def test_hours_and_minutes_past_a_day_are_durations():
    hours = [12, 30, 24, 1700.5, 5.25]
    content = saved(sheet_of([["gap"], *([value / 24] for value in hours)], "h:mm"))
    assert read(content, "book.xlsx").values == pytest.approx(hours)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        *[(header, "cp1251") for header in ("отказы", "Наработка", "ОТКАЗОВ", "Часы работы, ч")],
        *[(header, "gbk") for header in ("故障次数", "间隔", "运行时间(小时)", "泵")],
        *[(header, "cp1252") for header in ("Ausfälle", "MANUTENÇÃO", "Durée")],
        ("故障の回数", "cp932"),
    ],
)
def test_a_windows_file_is_read_in_its_own_code_page(header, encoding):
    assert read(f'n;"{header}"\n1;4\n2;9\n3;5\n'.encode(encoding)).column == header


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        ("15/01/24 15/02/24 10/03/24 18/04/24", "2024-01-15"),
        ("24/01/15 24/02/15 24/03/10 24/04/18", "2024-01-15"),
        ("01/01/19 01/01/20 01/01/21 01/01/22", "2019-01-01"),
        ("11/01/2023 12/01/2023 01/01/2024 02/01/2024", "2023-11-01"),
        ("Nov-23 Dec-23 Jan-24 Feb-24", "2023-11-01"),
    ],
)
def test_the_whole_column_tells_the_order_of_a_date(cells, first):
    assert read("\n".join(["date", *cells.split()]), purpose=FORECAST).origin.date().isoformat() == first


def test_summer_time_moves_no_gap():
    for zones in (("+01:00", "+02:00"), (" CET", " CEST")):
        found = read("when\n2024-03-30 12:00{}\n2024-03-31 12:00{}\n".format(*zones))
        assert found.values.tolist() == [23 / 24]


@pytest.mark.parametrize(
    ("text", "days"), [("1h", 1 / 24), ("90 days", 90), ("6mo", 182.625), ("1,5y", 547.875), ("5m", None), ("7", None)]
)
def test_lengths_of_time(text, days):
    duration = parse_duration(text)
    assert (duration.days if duration else None) == days


CELLS = ["1", "2", "3.5", "1,5", "-4", "", "NA", "1e999", "x", '"', "2020-01", "2020-02", "01/02/2020", "19860116"]
CELLS += ["end", "start", "12:30", " ", "#", "month", "year", "date", "event", "2019", "2020", "Jan 15", "²", "0"]
OPTIONS = {
    "kind": ["times", "gaps", "counts", "totals", "events", "table"],
    **{key: ["1", "2", "x"] for key in ("column", "unit", "status", "count", "restored")},
    **{key: [9.0, "2021-01-01"] for key in ("start", "end")},
    "per": ["month"],
    "missing": ["skip", "zero"],
    "where": ["1!=2"],
    "merge": ["1h", 2.0],
}


def test_malformed_files_give_data_or_a_clear_error():
    rng = random.Random(0)
    for _ in range(1000):
        width, mark = rng.randint(1, 3), rng.choice(",;\t ")
        columns = [[rng.choice(CELLS), *rng.choices(rng.sample(CELLS, 2), k=6)] for _ in range(width)]
        content = "\n".join(mark.join(row[: rng.choice([3] * 9 + [1])]) for row in zip(*columns)).encode()
        content = rng.randbytes(60) if rng.random() < 0.1 else content
        options = {key: rng.choice(values) for key, values in OPTIONS.items() if rng.random() < 0.1}
        try:
            units = load(
                Source(path=str(write("data.csv", content)), **options),
                Path(),
                purpose=FORECAST if rng.random() < 0.5 else SPEC,
            ).units
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert units and all(np.isfinite(record.values).all() for record in units.values())
