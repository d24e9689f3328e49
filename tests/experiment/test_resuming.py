"""A run is reused only if the same code made it, and a result folder belongs to one spec file."""

import errno
import importlib
import json
import shutil
import sys
import threading
from pathlib import Path

import pytest
from helpers import refused, write, write_values
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import relicli
from relicli.experiment import code, provenance
from relicli.models import MODELS

SPEC = "dataset: {path: d.csv}\nmethods: {mlr: {model: mlr}, mean: {model: mean}}"
PLUGIN = """
import numpy as np
from relicli import SeriesFit, SeriesModel

class Constant(SeriesModel):
    def fit(self, train, rng):
        from edited_helper import LEVEL
        return SeriesFit(lambda past, steps: np.full(steps, LEVEL + 1.0))
"""
ESTIMATOR = """
import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin

LEVEL = 1.0

def level():
    return LEVEL + 2.0

class Flat(RegressorMixin, BaseEstimator):
    def fit(self, inputs, targets):
        self.level_ = level() + 3.0
        return self

    def predict(self, inputs):
        return np.full(len(inputs), self.level_)
"""


@pytest.fixture(autouse=True)
def _data():
    write_values("d.csv", [(7 * i) % 11 + i for i in range(20)])


def made_again(model):
    """Runs it into one folder: its error, and whether that was worked out anew."""
    record = Path("out/runs/data/m/1/run.json")
    before = record.exists() and record.read_bytes()
    spec = {"dataset": {"path": "d.csv"}, "methods": {"m": {"model": model}}}
    error = relicli.run(spec, "out", jobs=1, report=False).runs["test_rmse"][0]
    return error, record.read_bytes() != before


@pytest.mark.parametrize(("file", "old", "new"), [("edited_plugin", "1.0", "20.0"), ("edited_helper", "5", "77")])
def test_an_edit_to_a_plugin_or_what_it_imports_makes_its_runs_again(run, monkeypatch, tmp_path, file, old, new):
    write("edited_plugin.py", PLUGIN), write("edited_helper.py", "LEVEL = 5")
    monkeypatch.syspath_prepend(tmp_path)
    point = importlib.metadata.EntryPoint("constant", "edited_plugin:Constant", "relicli.models")
    monkeypatch.setitem(MODELS._plugins, "constant", point)

    def in_a_new_process():
        for name in ("edited_plugin", "edited_helper"):
            sys.modules.pop(name, None)
        return run("dataset: {path: d.csv}\nmethods: {mine: {model: constant}, mean: {model: mean}}").stderr

    in_a_new_process()
    first = relicli.load_results("out").runs["test_rmse"][0]
    assert "2 reused" in in_a_new_process()
    write(f"{file}.py", Path(f"{file}.py").read_text().replace(old, new))
    said = in_a_new_process()
    assert "1 run is made again: the code of constant has changed" in said and "1 reused" in said
    assert relicli.load_results("out").runs["test_rmse"][0] != first


@pytest.mark.parametrize("edit", ["1.0", "2.0", "3.0"], ids=["constant", "function", "method"])
@pytest.mark.parametrize("inside", [False, True], ids=["alone", "in a pipeline"])
def test_an_edit_to_an_estimator_in_a_notebook_makes_its_run_again(edit, inside):
    def defined(source):
        exec(source, scope := {"__name__": "a_notebook"})
        return make_pipeline(FunctionTransformer(), scope["Flat"]()) if inside else scope["Flat"]()

    first, _ = made_again(defined(ESTIMATOR))
    assert made_again(defined(ESTIMATOR)) == (first, False)
    error, again = made_again(defined(ESTIMATOR.replace(edit, "9.0")))
    assert again and error != first


def test_a_model_that_inherits_in_a_notebook_follows_its_base_class():
    def defined(level):
        source = PLUGIN.replace("from edited_helper import LEVEL", f"LEVEL = {level}")
        exec(f"{source}\nclass Heir(Constant):\n    shift: int = 0", scope := {"__name__": "a_notebook"})
        return scope["Heir"]()

    model = defined(5)
    first, _ = made_again(model)
    assert made_again(model) == made_again(defined(5)) == (first, False)
    assert made_again(defined(6))[0] != first


def test_a_lambda_is_told_from_another_and_reaches_the_workers():
    def powered(power):
        return make_pipeline(FunctionTransformer(lambda inputs: inputs**power), Ridge())

    first, _ = made_again(powered(2))
    assert made_again(powered(2)) == (first, False) and made_again(powered(3))[0] != first
    spec = {"dataset": {"path": "d.csv"}, "methods": {"a": {"model": powered(2)}, "b": {"model": "mean"}}}
    assert relicli.run(spec, "two", jobs=2, report=False).runs["test_rmse"][0] == first
    lock = threading.Lock()
    spec["methods"]["a"]["model"] = make_pipeline(FunctionTransformer(lambda inputs: lock and inputs), Ridge())
    with pytest.raises(relicli.InputError, match="a: cannot be sent to another process .* one job"):
        relicli.run(spec, "three", jobs=2, report=False)


def test_an_object_too_deep_to_read_is_never_taken_for_the_same():
    chain = []
    for _ in range(5000):
        chain = [chain]
    assert code.digest_of_object(chain) != code.digest_of_object(chain)
    assert code.digest_of_object([[1]]) == code.digest_of_object([[1]])


def test_other_code_of_reli_or_another_library_makes_every_run_again(run, monkeypatch):
    run(SPEC)
    assert json.loads(Path("out/runs/data/mlr/1/run.json").read_text())["versions"] == provenance.versions()
    monkeypatch.setitem(provenance.versions(), "numpy", "99")
    assert "2 runs are made again: the version of numpy has changed" in run(SPEC).stderr
    monkeypatch.setattr(provenance, "own_code", lambda: "edited")
    assert "2 runs are made again: reli's code has changed" in run(SPEC, "--dry-run").stdout
    assert "reused" not in run(SPEC).stderr and "2 reused" in run(SPEC).stderr
    assert "1 run is made again: the data or the settings" in run(SPEC, "--set", "model.ridge=1").stderr


def test_the_digest_of_reli_follows_each_file_but_not_its_line_endings(monkeypatch):
    def digest(text):
        write("copy/models/deep/model.py", text)
        return code.own_code.__wrapped__()

    monkeypatch.setattr(code, "__file__", "copy/experiment/code.py")
    assert digest("a = 1\n") == digest("a = 1\r\n") != digest("a = 2\n")


def test_the_default_folder_of_another_spec_file_is_left_alone(reli):
    def run_spec(name, *arguments):
        return reli("run", f"{name}/experiment.yaml", "--jobs", 1, "--no-report", *arguments)

    for name, size in (("pumps", 20), ("fans", 30)):
        write(f"{name}/experiment.yaml", SPEC), write_values(f"{name}/d.csv", range(size))
    run_spec("pumps")
    pumps = Path("results/experiment/runs.csv").read_bytes()
    assert "these go to results/experiment-2" in run_spec("fans").stderr
    assert "2 reused" in run_spec("fans").stderr
    relicli.run({"dataset": "car_engine", "model": "mean"}, jobs=1, report=False)
    assert Path("results/experiment/runs.csv").read_bytes() == pumps
    assert "another spec" not in run_spec("pumps", "--set", "lags=2").stderr
    Path("pumps").rename("renamed")
    assert "another spec" not in run_spec("renamed", "--set", "lags=2").stderr
    assert sorted(path.name for path in Path("results").iterdir()) == ["experiment", "experiment-2", "experiment-3"]


@pytest.mark.parametrize("spec", ["specs/e.yaml", "asga_turbo"])
def test_a_baseline_holds_no_local_path_and_moves_with_its_project(reli, monkeypatch, tmp_path, spec):
    write("project/specs/e.yaml", "dataset: car_engine\nmodel: mlr")
    write_values("project/d.csv", range(1, 41), "time_khours")
    monkeypatch.chdir("project")
    quick = ["--set", "repeats=1", "--jobs", 1, "--no-report"]
    assert reli("run", spec, "--set", "dataset.path=d.csv", "--out", "base", *quick).returncode == 0
    assert not any(tmp_path.name in path.read_text() for path in Path("base").rglob("*.json"))
    monkeypatch.chdir(tmp_path)
    shutil.move("project", "moved")
    assert reli("check", "moved/base", "--jobs", 1).returncode == 0
    shutil.move("moved/base", "moved/specs/deeper")
    assert reli("check", "moved/specs/deeper", "--jobs", 1).returncode == 0


def test_labels_that_differ_in_case_get_their_own_files(reli):
    sets = "datasets: {A: car_engine, a: submarine}"
    write("spec.yaml", f"{sets}\nmethods: {{GA: {{model: mlr}}, ga: {{model: mean}}}}")
    assert reli("run", "spec.yaml", "--out", "out", "--jobs", 1).returncode == 0
    paths = [str(path).lower() for path in Path("out").rglob("*")]
    assert len(paths) == len(set(paths))


def test_a_file_system_without_locks_is_named(run, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_locks)
    refused(run(SPEC), "has no working locks", "local disk")
