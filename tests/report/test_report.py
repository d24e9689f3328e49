import os
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, refused, write

import relicli

EVERYTHING = {
    "datasets": {"car": "car_engine", "sub": "submarine"},
    "split": {"validation": 8, "test": 8},
    "repeats": 4,
    "level": 90,
    "methods": {
        "ga": {"tuner": {"name": "ga", "generations": 4}},
        "asga": {"tuner": {"name": "asga", "generations": 4}},
        "grid": {"tuner": {"name": "grid", "points": 4}, "validation": "test"},
        "a method with a very long name indeed, far too long": {
            "model": {"name": "lstm", "steps": 30},
            "forecast": "recursive",
        },
        "naive": {"model": "naive"},
    },
    "sweep": {"tuner.as_factor": [2, 5]},
}
FLEET = {
    "datasets": {f"unit {i}": {"values": [(i * j) % 7 + j for j in range(12)]} for i in range(30)},
    "methods": {"a": {"model": "drift"}, "b": {}},
}
TABLE = {"dataset": {"generate": "sine"}, "repeats": 2}
FLAT = {"dataset": [42] * 12, "repeats": 2, "tuner": {"name": "pso", "budget": 90}}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    specs = {"everything": EVERYTHING, "fleet": FLEET, "table": TABLE, "flat": FLAT}
    return {name: relicli.run(spec, tmp_path_factory.mktemp(name), jobs=1).folder for name, spec in specs.items()}


def test_the_report_is_whole_and_clean_in_a_browser(reports, faults_of):
    names = {path.stem.removeprefix("reli-") for path in (reports["everything"] / "figures").iterdir()}
    expected = ["errors", "forecasts", "convergence", "population", "training-loss", "grid-grid"]
    assert {f"car-{name}" for name in expected} | {"all-ranks", "all-test_rmse-against-as_factor"} <= names
    for folder in reports.values():
        assert faults_of(folder / "report.html") == [], folder


def test_the_browser_check_can_fail(faults_of):
    overlapping = "<svg><g id='f-axes_1'><text x=9 y=20>one</text><text x=12 y=22>two</text></g></svg>"
    page = write("bad.html", f"{overlapping}<p style='width:9999px'>x</p><script>console.log('noise')</script>")
    assert len(set(faults_of(page))) == 4


def test_the_report_opens_with_the_answer_and_saves_its_parts(run, reli):
    run(
        "dataset: car_engine\nrepeats: 8\nlags: 5\nmethods: {tuned: {tuner: {name: random, budget: 30}}, mean: {model: "
        "mean}}"
    )
    assert not Path("out/report.html").exists()
    for form, start in (("png", b"\x89PNG"), ("pdf", b"%PDF")):
        assert reli("report", "out", "--figures", form).stdout == f"Report: {Path('out/report.html')}\n"
        assert Path(f"out/figures/reli-car_engine-errors.{form}").read_bytes().startswith(start)
    opening = Path("out/report.html").read_text("utf-8").partition('class="answer"')[2].partition("</div>")[0]
    assert all(words in opening for words in ("tuned won", "% below mean", "noise? Yes", "beat the naive forecast"))
    assert "\\begin{tabular}" in Path("out/tables/reli-car_engine-summary.tex").read_text()
    assert pd.read_csv("out/tables/reli-car_engine-summary.csv")["runs"].tolist() == [8, 1]
    refused(reli("report", "out", "--out", "spec.yaml"), ".html")


def test_a_report_of_several_folders_and_of_summaries_alone(reli):
    folders = [ROOT / "results/reference" / name for name in ("pso_car", "lins_car_models")]
    assert reli("report", *folders, "--out", "both/page.html").returncode == 0
    assert "The folders together" in Path("both/page.html").read_text("utf-8")


def test_users_text_stays_text(reli, tmp_path):
    units = ["=1+1", "<b>", "NA", "007", "a/b", "a_b", "$x_$ 50%"]
    write("fleet.csv", "unit,[red]\n" + "".join(f"{unit},{i % 5}\n" for unit in units for i in range(10)))
    write(
        "spec.yaml",
        "name: ../up\ndataset: {path: fleet.csv, unit: unit, column: '[red]'}\nmethods: {../x: {model: naive}, "
        "'[bold]|': {model: mean}}",
    )
    done = reli("run", "spec.yaml", "--jobs", 1)
    (folder,) = Path("results").iterdir()
    assert sorted(os.listdir(tmp_path)) == ["fleet.csv", "results", "spec.yaml"] and "[bold]|" in done.stdout
    assert len({str(path).lower() for path in folder.glob("runs/*/*/1/run.json")}) == 14
    assert "\n'=1+1," in (folder / "runs.csv").read_text()
    assert relicli.load_results(folder).runs["dataset"].unique().tolist() == units
    page = (folder / "report.html").read_text("utf-8")
    assert "<b>" not in page and "&lt;b&gt;" in page and "$x_$ 50%" in page and "[red]" in page
    assert r"\$x\_\$ 50\%" in reli("compare", folder, "--format", "latex").stdout
    assert r"\[bold\]\|" in reli("compare", folder, "--format", "markdown").stdout
    assert "[red]" in reli("forecast", "fleet.csv", "--unit", "unit", "--kind", "counts", "--model", "mean").stdout
