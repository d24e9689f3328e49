import shutil

import pytest
from helpers import ROOT, bundled, refused, write, write_values

from relicli import check, load_results

SPEC = (
    "dataset: car_engine\nsplit: {validation: 9, test: 10}\nrepeats: 12\nmethods: {ga: {tuner: {name: ga, generations: "
    "15}}, fixed: {}}"
)


def test_the_gate_passes_a_rerun_and_another_path_of_the_search(run, reli):
    run(SPEC, out="baseline")
    assert reli("check", "baseline", "--exact", "--jobs", 1).returncode == 0
    run(SPEC, "--set", "seed=1", out="elsewhere")
    assert reli("check", "baseline", "elsewhere").returncode == 0
    strict = reli("check", "baseline", "elsewhere", "--exact")
    assert strict.returncode == 1 and "differs" in strict.stdout


def test_the_gate_catches_a_tuner_that_has_become_worse(run, reli, monkeypatch):
    run(SPEC, out="baseline")
    monkeypatch.setattr(
        "relicli.tuners.ga.Ga.search", lambda self, objective, space, rng: str(objective(rng.random((1, 3))))
    )
    done = reli("check", "baseline", "--jobs", 1)
    assert done.returncode == 1 and "worse" in done.stdout and "fixed" not in done.stdout


def test_a_worse_number_a_missing_method_and_the_tolerance(run, reli):
    run(SPEC, "--set", "repeats=1", out="baseline")
    run(SPEC, "--set", "methods={fixed: {model: naive}}", out="new")
    assert check("baseline", "new").regressions["reason"].tolist() == ["missing", "worse"]
    assert check("baseline", "new", tolerance=5).regressions["reason"].tolist() == ["missing"]
    run(SPEC, "--set", "repeats=1", "--set", "split.test=5", out="other")
    refused(reli("check", "baseline", "other"), "different points")


def test_a_baseline_of_failures_is_refused(run, reli):
    run("dataset: submarine\nmodel: goel_okumoto")
    refused(reli("check", "out"), "all failed")


def test_a_baseline_finds_its_data_in_another_checkout(reli):
    write_values("first/data/log.csv", bundled("car_engine"))
    with open("first/spec.yaml", "w") as spec:
        spec.write("dataset: {path: data/log.csv}")
    reli("run", "first/spec.yaml", "--out", "first/baselines/a", "--no-report")
    shutil.move("first", "second")
    assert check("second/baselines/a", exact=True).ok


@pytest.mark.parametrize(
    ("sweep", "override"),
    [
        ("dataset.path: [a.csv, b.csv]", "dataset.path=data/log.csv"),
        ("dataset.path: {one: a.csv, two: b.csv}", "dataset.path=data/log.csv"),
        ("dataset.path: [a.csv, b.csv]", "dataset={path: data/log.csv}"),
        ("dataset: {one: {path: a.csv}, two: {path: b.csv}}", "dataset.path=data/log.csv"),
        ("dataset: {one: {path: a.csv}, two: {path: b.csv}}", "dataset={path: data/log.csv}"),
    ],
)
def test_a_path_that_replaces_a_sweep_leaves_no_folder_in_the_results(reli, monkeypatch, tmp_path, sweep, override):
    write_values("first/data/log.csv", bundled("car_engine"))
    write("first/spec.yaml", f"dataset: {{path: a.csv}}\nmodel: mlr\nsweep: {{{sweep}}}")
    monkeypatch.chdir("first")
    done = reli("run", "spec.yaml", "--set", override, "--out", "out", "--jobs", 1, "--no-report")
    assert done.returncode == 0, done.stderr
    monkeypatch.chdir(tmp_path)
    shutil.move("first", "second")
    for name in ("manifest.json", "runs.csv"):
        assert tmp_path.name not in (tmp_path / "second/out" / name).read_text("utf-8")
    assert check("second/out", exact=True, jobs=1).ok


@pytest.mark.parametrize("folder", sorted((ROOT / "results/reference").glob("*/")), ids=lambda folder: folder.name)
def test_committed_results_open_whole(folder):
    results = load_results(folder)
    assert results.ok and results.summary["runs"].sum() == len(results.runs)
