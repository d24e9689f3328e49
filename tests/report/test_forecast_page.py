import os
from pathlib import Path

from helpers import ROOT, refused, write

import relicli

FLEET, LOG = ROOT / "examples/synthetic_fleet.csv", ROOT / "examples/synthetic_pump_log.csv"
QUESTIONS = {
    "fleet": (FLEET, {"unit": "pump", "within": "90d", "features": ["duty"]}),
    "months": (LOG, {"per": "month", "within": 24, "model": "crow_amsaa"}),
    "lives": (ROOT / "examples/synthetic_warranty.csv", {"unit": "serial", "within": "90d"}),
    "series": ([3.1, 2.2, 4.5, 3.9, 5.0, 4.1, 6.2, 5.5], {"kind": "series", "model": "drift"}),
}


def test_the_page_is_whole_and_clean_in_a_browser(faults_of):
    for name, (data, asked) in QUESTIONS.items():
        relicli.forecast(data, report=f"pages/{name}.html", **asked)
        assert faults_of(Path(f"pages/{name}.html")) == [], name
    assert len(os.listdir("pages")) == len(QUESTIONS)
    page = Path("pages/fleet.html").read_text("utf-8")
    parts = [
        "(synthetic)",
        "Read 162 failures",
        "Expect ",
        "Failures so far, and ahead",
        "most failures expected first",
    ]
    parts += ["slurry against water", "Mean cumulative function", "Backtest on 5 earlier windows"]
    places = [page.index(part) for part in parts]
    assert places == sorted(places)


def test_users_text_stays_text(reli):
    units = ["<script>alert(1)</script>", "$x_$ & y"]
    write("a&b.csv", "unit,hours\n" + "".join(f"{unit},{time}\n" for unit in units for time in (5, 30, 42, 90)))
    command = ["forecast", "a&b.csv", "--unit", "unit"]
    done = reli(*command, "--report", "page.html", "--plot", "units.svg")
    page = Path("page.html").read_text("utf-8")
    assert done.returncode == 0 and "Report: page.html" in done.stderr and Path("units.svg").exists()
    assert "<script>" not in page and "&lt;script&gt;" in page and "$x_$ &amp; y" in page and "dataset." not in page
    refused(reli(*command, "--report", "a&b.csv"), "--report", ".html")
