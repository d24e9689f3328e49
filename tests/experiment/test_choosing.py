"""Which methods and datasets a run covers, and what it leaves of the folder."""

import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from helpers import COMMAND, ROOT, refused, runs_of, shared, write, write_values

import relicli
from relicli.data.catalog import MUSA_SYSTEMS
from relicli.spec.load import load_spec

METHODS = "methods: {naive: {model: naive}, mean: {model: mean}, mlr: {model: mlr}}\n"
SPEC = "datasets: {car: car_engine, sub: submarine}\n" + METHODS


def pairs_in(folder="out"):
    runs = runs_of(folder)
    return list(zip(runs["dataset"], runs["method"]))


def write_series(*names):
    for number, name in enumerate(names):
        write_values(name, [(i * (number + 2)) % 13 + number for i in range(20)])


def test_a_selection_runs_only_those_and_keeps_the_others(run):
    assert run(SPEC, "--methods", "naive,mlr", "--datasets", "car").returncode == 0
    assert pairs_in() == [("car", "naive"), ("car", "mlr")]
    assert "2 reused, 2 to run" in run(SPEC, "--methods", "mean").stderr
    assert "3 reused, 1 to run" in run(SPEC, "--methods", "mean", "--datasets", "sub", "--force").stderr
    changed = run(SPEC, "--methods", "naive", "--set", "methods.mlr.lags=2")
    assert "1 run is not selected and out of date" in changed.stderr and ("car", "mlr") not in pairs_in()
    assert "5 reused, 1 to run" in run(SPEC).stderr
    run(SPEC, out="whole")
    assert runs_of("out").equals(runs_of("whole"))
    refused(run(SPEC, "--methods", "niave"), "Did you mean 'naive'")


def test_a_name_picks_its_variants_and_a_label_may_hold_commas(run, reli):
    run(SPEC + "sweep: {lags: [1, 2], scale: [none, standard]}")
    assert len(relicli.compare("out", methods="mlr", datasets=["sub"]).pairs) == 6
    done = reli("compare", "out", "--methods", "mlr[lags=2,scale=none],naive", "--format", "json")
    assert {(pair["a"], pair["b"]) for pair in json.loads(done.stdout)["pairs"]} == {
        ("naive", "mlr[lags=2,scale=none]")
    }
    refused(reli("compare", "out", "--control", "mlr"), "stands for 4")
    refused(reli("report", "out", "--control", "maen"), "Did you mean 'mean'")
    refused(run(SPEC + "control: best"), "spec.yaml:3", "none is labelled 'best'")


def test_null_removes_an_entry_by_set_but_not_in_a_file(run):
    swept = SPEC + "sweep: {methods.mlr.lags: [1, 2]}"
    assert "Warning" not in run(swept, "--set", "methods.mlr=null", "--set", "datasets.car=null").stderr
    assert pairs_in() == [("sub", "naive"), ("sub", "mean")]
    run(swept, "--set", "sweep.methods.mlr.lags=null", "--set", "methods.naive=null")
    assert pairs_in()[:2] == [("car", "mean"), ("car", "mlr")]
    refused(run(SPEC, "--set", "methods.niave=null"), "Did you mean 'naive'")
    run("dataset: submarine\nmodel: drift\nmethods: {plain: null}")
    assert relicli.load_results("out").manifest["methods"]["plain"]["model"]["name"] == "drift"


def test_a_pattern_makes_a_dataset_of_each_file(run, reli):
    write_series("logs/b.csv", "logs/a.csv", "logs/old/a.csv", "logs/.hidden.csv", "x[1].csv", "x1.csv")
    run("dataset: {path: logs/*.csv}\n" + METHODS)
    assert list(relicli.load_results("out").manifest["datasets"]) == ["a", "b"]
    assert relicli.compare("out").friedman_p is not None and reli("check", "out", "--exact", "-j", 1).returncode == 0
    for path, labels in [("logs/**/*.csv", ["a", "b", "old/a"]), ("x[1].csv", ["data"]), ("logs/b*", ["b"])]:
        spec = load_spec({"dataset": "submarine"}, {"dataset.path": path})
        assert [entry.label for entry in spec.datasets] == labels
    added = load_spec("auto_paper_series", {"datasets.mine": {"path": "logs/*.csv"}})
    assert [entry.label for entry in added.datasets][-2:] == ["a", "b"]
    both = load_spec({"datasets": {"new": {"path": "logs/*.csv"}, "old": {"path": "logs/old/*.csv"}}})
    assert [entry.label for entry in both.datasets] == ["new/a", "b", "old/a"]
    refused(run("dataset: {path: logs/*.xlsx}\n" + METHODS), "spec.yaml:1", "no file matches")


def test_each_swept_key_is_a_column(run):
    run(SPEC + "sweep: {lags: [1, 2], split.test: [3], seed: [5]}")
    runs = pd.read_csv("out/runs.csv").head(4)
    assert runs["lags"].fillna(0).tolist() == [0, 0, 1, 2] and set(runs["split.test"]) == {3}
    assert set(runs["sweep.seed"]) == {5} and 5 not in set(runs["seed"])


def test_a_run_keeps_the_format_of_the_figures_and_says_what_it_removed(run, reli):
    run("dataset: turbocharger\nmodel: naive")
    reli("report", "out", "--figures", "pdf")
    drawn = set(Path("out/figures").iterdir())
    write("out/figures/my-own.pdf", "kept")
    assert {path.suffix for path in drawn} == {".pdf"}
    assert (
        f"Removed the report and {len(drawn)} files from figures/" in run("dataset: turbocharger\nmodel: drift").stderr
    )
    assert "Removed" not in reli("run", "spec.yaml", "--out", "out", "-j", 1).stderr
    assert set(Path("out/figures").iterdir()) == {*drawn, Path("out/figures/my-own.pdf")}


@pytest.mark.skipif(os.name != "posix", reason="needs a pipe that breaks")
def test_a_closed_pipe_is_no_regression():
    reading, writing = os.pipe()
    os.close(reading)
    folder = ROOT / "results/reference/pso_car"
    done = subprocess.run([*COMMAND, "check", folder, folder], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_dir_lists_the_public_names():
    assert [name for name in dir(relicli) if not name.startswith("_")] == sorted(relicli.__all__)


def test_musas_systems_have_their_stated_sizes():
    sizes = {system: len(pd.read_csv(ROOT / f"data/musa_{system}.csv")) for system in MUSA_SYSTEMS}
    assert sizes == MUSA_SYSTEMS and len(sizes) == 16


@pytest.mark.parametrize("system", ["sys1", "sys2", "sys3", "sys4", "sys5", "sys6", "sys17", "ss1b", "ss3"])
def test_musas_systems_agree_with_a_second_copy(system):
    name = f"musa_{system}.csv"
    assert pd.read_csv(ROOT / "data" / name).equals(pd.read_csv(shared(f"data/field/{name}")))
