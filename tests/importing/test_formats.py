"""One log in every format gives one record; what is too large or damaged is refused in one line."""

import gzip
import io
import json
import sys
import tracemalloc
import zipfile
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from helpers import write

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST, SPEC
from relicli.support import limits
from relicli.support.advice import advice_in

DAYS = [0, 11, 40, 47, 90, 122, 131, 170]
MOMENTS = [datetime(2024, 1, 15, 8) + timedelta(days) for days in DAYS]
RECORDS = [{"id": f"x{place}", "created": moment.isoformat(), "part": "seal"} for place, moment in enumerate(MOMENTS)]
FRAME = pd.DataFrame(RECORDS)
CSV = FRAME.to_csv(index=False).encode()
LINES = "".join(json.dumps(record) + "\r\n\n" for record in RECORDS)
LOG = [["date", "part"], *([moment, "seal"] for moment in MOMENTS)]


def read(content, name="data", **options):
    return load(Source(path=str(write(name, content)), **options), Path(), FORECAST)


def refusal(content, name="data", **options):
    with pytest.raises(InputError) as error:
        read(content, name, **options)
    return error.value.message


def days_of(fleet):
    return [0, *fleet.units[""].times.tolist()]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_issue(record):
    fields = {"created": record["created"], "labels": ["a", "b"], "owner": None, "notes": [{"at": "2020-01-01"}]}
    return {"key": record["id"], "fields": fields}


FORMS = {
    "gzip": gzip.compress(CSV),
    "zip": zipped({"export/log.csv": CSV, "__MACOSX/export/._log.csv": b"\0", "README.txt": "Our log"}),
    "a workbook in a zip": zipped({"log.xlsx": saved(workbook(Log=LOG))}),
    "JSON Lines": LINES,
    "JSON Lines, packed": gzip.compress(LINES.encode()),
    "JSON Lines, pasted": f"```json\n// exported today\n{LINES}```\n",
    "JSON in UTF-16": json.dumps(RECORDS).encode("utf-16"),
    "an answer of a service": json.dumps({"page": {"n": 1}, "tags": list("abcdefghij"), "data": {"items": RECORDS}}),
    "nested fields": json.dumps({"total": 8, "issues": [as_issue(record) for record in RECORDS]}),
    "a list of dates": json.dumps([record["created"] for record in RECORDS]),
    "a list of rows": json.dumps([list(FRAME), *FRAME.to_numpy().tolist()]),
    "a list for each column": json.dumps(FRAME.to_dict("list")),
    "Unix times": json.dumps([{"time": pd.Timestamp(moment).value // 10**6} for moment in MOMENTS]),
    "half a surrogate pair": json.dumps([record | {"part": "\ud83d"} for record in RECORDS]),
    **{f"pandas, {how}": FRAME.to_json(orient=how) for how in ("columns", "index", "split", "table", "values")},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_log(form):
    found = read(FORMS[form])
    assert days_of(found) == DAYS
    assert found.warnings == []


def test_a_nested_field_is_named_by_its_path_or_its_last_part():
    for column in ("fields.created", "created"):
        assert days_of(read(FORMS["nested fields"], column=column)) == DAYS


def test_units_with_a_list_of_failures_each():
    pumps = [{"pump": "A", "failures": RECORDS[:5]}, {"pump": "B", "failures": RECORDS[5:]}]
    found = read(json.dumps({"pumps": pumps}), unit="pump")
    assert (found.failures, list(found.units)) == (8, ["A", "B"])


def test_one_of_several_like_lists_or_files_is_never_taken_in_silence():
    lists = json.dumps({"A": RECORDS[:5], "B": RECORDS[5:]})
    assert advice_in(read(lists).warnings[0])[0].options == {"sheet": "A"}
    assert read(lists, sheet="B").failures == 3
    archive = zipped({"a/codes.csv": "code\n1\n", "a/log.csv": CSV})
    assert days_of(read(archive, **advice_in(refusal(archive))[0].options)) == DAYS


def test_parquet():
    pa = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")
    columns = {
        "event": pa.array([{"at": moment} for moment in MOMENTS], pa.struct({"at": pa.timestamp("ns", "Asia/Tokyo")})),
        "cost": [Decimal("1.50")] * 8,
        "part": pa.array(["seal"] * 8).dictionary_encode(),
        "tags": [["a"]] * 8,
    }
    parquet.write_table(pa.table(columns), "log.parquet")
    content = Path("log.parquet").read_bytes()
    assert days_of(read(content)) == DAYS
    assert "cannot be read as Parquet" in refusal(content[:200], "cut.parquet")


def test_standard_input_serves_a_forecast_but_not_a_spec(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    assert days_of(load(Source(path="-"), Path(), FORECAST)) == DAYS
    with pytest.raises(InputError, match="cannot be read"):
        load(Source(path="-"), Path(), SPEC)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FORMS["gzip"][:-20], "cut short"),
        (FORMS["zip"][:-30], "cut short"),
        (zipped({"folder/": ""}), "holds no file"),
        (gzip.compress(gzip.compress(FORMS["gzip"])), "archives deep"),
        (LINES.replace('"x2",', '"x2"'), "data:5: is not valid JSON"),
        (LINES.replace(MOMENTS[2].isoformat(), "soon"), "data:5: the column 'created'"),
        ('{"status": "ok"}', "no list of records"),
        ("[" * 100_000, "nested 32 deep"),
        ('[{"date": "2024-01-01", "a": ' + "[" * 31 + "]" * 31 + "}]", "nested 32 deep"),
        ('{"a":' * 33 + "1" + "}" * 33, "nested 32 deep"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_damage_is_named(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.csv": content})], ids=["gzip", "zip"])
def test_an_archive_past_the_limit_is_refused_without_being_kept(pack, monkeypatch):
    monkeypatch.setattr(limits, "DATA_BYTES", 20_000_000)
    content = pack(b"1\n" * 10_000_001)
    tracemalloc.start()
    message = refusal(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "20 MB once unpacked" in message
    assert peak < limits.DATA_BYTES / 3


def test_the_limit_on_cells_holds_between_blanks(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 100)
    assert "100 cells" in refusal("1 2 3 4\n" * 30)
    assert read("n      gap\n" + "1      4\n2      9\n" * 15, column="gap").failures == 30


@pytest.mark.parametrize(
    "cover", [[["Our plant's log"]], [["Printed", MOMENTS[0]], ["Plant", 7], ["Version", 2], ["From", MOMENTS[1]]], []]
)
def test_a_cover_sheet_is_passed_over(cover):
    found = read(saved(workbook(Front=cover, Log=LOG)))
    assert (days_of(found), found.warnings) == (DAYS, [])


def test_a_pivot_table_loses_its_total_and_names_the_log():
    pivot = [["Rijlabels", "Aantal storingen"], ["2024-01", 2], ["2024-02", 1], ["2024-03", 5], ["Eindtotaal", 8]]
    found = read(saved(workbook(Blad2=pivot, Blad1=LOG)))
    assert found.failures == 8
    assert advice_in(found.warnings[0])[0].options == {"sheet": "Blad1"}


def test_a_total_in_an_unknown_language_is_known_by_its_sum():
    assert read("month,failures\n2024-01,2\n2024-02,1\n2024-03,5\nYhteensä,8\n").failures == 8


def test_gaps_beside_a_list_of_changes_get_no_warning():
    changes = [["date", "author"], *([moment, "me"] for moment in MOMENTS)]
    assert read(saved(workbook(Pump=[["tbf"], [4], [9], [5]], Changes=changes))).warnings == []


@pytest.mark.parametrize("cell", ["XFD1048576", "BZ200000", "A900000", "XFD15"])
def test_a_stray_cell_is_named_and_left_out(cell):
    book = workbook(Log=LOG)
    book["Log"][cell] = "x"
    found = read(saved(book))
    assert days_of(found) == DAYS
    assert cell in found.warnings[0]


def test_merged_cells_give_their_value_to_each_row():
    rows = [["machine", "date"], *([[7, 8, 7, 9][place // 2], moment] for place, moment in enumerate(MOMENTS))]
    book = workbook(Log=rows)
    for line in (2, 4, 6, 8):
        book["Log"].merge_cells(f"A{line}:A{line + 1}")
    as_csv = "pump,date\n" + "".join(
        f"{name},{moment}\n" for name, moment in zip(["A", "", "", "B", *[""] * 4], MOMENTS)
    )
    for content, units in ((saved(book), ["7", "8", "9"]), (as_csv, ["A", "B"])):
        found = read(content, **advice_in(read(content).warnings[0])[0].options)
        assert (found.failures, list(found.units)) == (8, units)


@pytest.mark.parametrize(
    ("units", "names"),
    [
        (["", "dd.mm.yyyy", "EUR"], ["No", "Stop date", "Cost"]),
        (["", "(local time)", "thousands"], ["No", "Stop date", "Cost"]),
    ],
)
def test_a_row_of_units_is_not_the_header(units, names):
    rows = [names, units, *([place + 1, moment, 2024] for place, moment in enumerate(MOMENTS))]
    found = read(saved(workbook(Log=rows)))
    assert (days_of(found), found.units[""].column) == (DAYS, "Stop date")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Sprężarka|Pompa główna", "cp1250"),
        ("Čerpadlo|Drtič", "cp1250"),
        ("Isıtıcı|Değirmen", "cp1254"),
        ("ポンプ|圧縮機", "cp932"),
        ("冷却塔|旋盤", "cp932"),
        ("压缩机|一号锅炉", "gbk"),
        ("壓縮機|一號鍋爐", "cp950"),
        ("압축기|송풍기", "cp949"),
        ("Kjøler høy|Pumpe Sør", "cp1252"),
        ("Pièce usée|Tête à côté", "cp1252"),
    ],
)
def test_names_in_a_windows_code_page(names, encoding):
    names = names.split("|")
    content = "unit,date\n" + "".join(f"{name},{moment}\n" for name, moment in zip(names * 4, MOMENTS))
    found = read(content.encode(encoding), unit="unit")
    assert list(found.units) == names
    assert encoding != "cp1252" or found.warnings == []
