import json
import sys
from pathlib import Path

import pandas as pd
import pytest
from helpers import real_reli, refused, runs_of, tables_in, write, write_values

from relicli import load_results

SPEC = """
dataset: {name: car_engine}
split: {test: 10}
validation: kfold
seed: 7
repeats: 4
methods:
  ga: {tuner: {name: ga, generations: 4}}
  as: {tuner: analytic}
"""


def test_the_folder_has_its_stated_files_and_columns(run):
    done = run(SPEC)
    assert done.returncode == 0 and max(map(len, done.stdout.splitlines())) <= 80
    assert all(word in done.stdout for word in ("median", "IQR", "noise?", "other failures?", "summary.md"))
    runs = pd.read_csv("out/runs.csv")
    assert list(runs)[:9] == [
        "dataset",
        "method",
        "repeat",
        "seed",
        "status",
        "seconds",
        "evaluations",
        "stop_reason",
        "objective",
    ]
    assert {"param_C", "train_mase", "validation_nrmse", "test_mape"} <= set(runs)
    assert runs["method"].tolist() == ["ga"] * 4 + ["as"]  # nothing in it is random, so it runs once
    assert runs["objective"].tolist() == pytest.approx(runs["validation_rmse"].tolist())
    results = load_results("out")
    predictions, history = results.table("predictions", "ga", repeat=2), results.table("history", "ga", repeat=2)
    assert list(predictions) == ["index", "part", "actual", "predicted", "origin", "step"]
    assert predictions["index"].iloc[-1] == 100
    assert (
        history["evaluations"].tolist() == [40, 80, 120, 160]
        and history["param_C"].iloc[-1] == results.runs["param_C"][1]
    )
    assert len(results.summary) == 2 and len(results.comparisons) == 1
    assert len(results.manifest["datasets"]["car_engine"]["sha256"]) == 64


def test_workers_and_more_repeats_change_no_run(run):
    run(SPEC, out="one")
    assert real_reli("run", "spec.yaml", "--out", "two", "--jobs", 2, "--no-report").returncode == 0
    assert runs_of("one").equals(runs_of("two")) and tables_in("one") == tables_in("two")
    assert "5 reused, 2 to run" in run(SPEC, "--set", "repeats=6", out="two").stderr
    assert runs_of("two").head(4).equals(runs_of("one").head(4))


def test_only_the_runs_that_a_change_touches_run_again(run):
    spec = "datasets: {a: {path: a.csv}, b: {path: b.csv}}\nmethods: {svr: {}, mlr: {model: mlr}}"
    write_values("a.csv", range(20)), write_values("b.csv", range(30))
    run(spec)
    write("a.csv", b"\xef\xbb\xbf" + Path("a.csv").read_bytes().replace(b"\n", b"\r\n"))
    assert "4 reused" in run(spec).stderr
    write_values("b.csv", range(1, 31))
    assert "2 reused" in run(spec).stderr
    assert "2 reused" in run(spec, "--set", "model.ridge=1").stderr
    assert "reused" not in run(spec, "--force").stderr


def test_seeds_come_from_neither_the_path_nor_the_data(run):
    for name, last in (("a", 12), ("b", 9999)):
        write_values(f"{name}.csv", [*range(1, 12), last])
        run(f"dataset: {{path: {name}.csv}}\nsplit: {{test: 3}}\ntuner: {{name: pso, budget: 60}}", out=name)
    assert runs_of("a").filter(regex="seed|param").equals(runs_of("b").filter(regex="seed|param"))


def test_a_failed_run_is_recorded_and_the_others_go_on(run):
    rows = [f"{unit},{value % 7 + 1}" for unit, count in (("a", 20), ("b", 2), ("c", 20)) for value in range(count)]
    write("fleet.csv", "\n".join(["unit,gap", *rows]))
    for _ in range(2):
        done = run("dataset: {path: fleet.csv, unit: unit}\nlags: 3")
        runs = pd.read_csv("out/runs.csv")
        assert done.returncode == 1 and runs["status"].tolist() == ["ok", "failed", "ok"]
        assert "needs 5 training observations" in runs["error"][1] and runs["test_rmse"].isna().tolist() == [
            False,
            True,
            False,
        ]
    assert "2 reused, 1 to run" in done.stderr  # a failure is never reused


def test_a_folder_that_is_not_ours_is_left_alone(run):
    for name in ("thesis.tex", "manifest.json"):
        write(f"{name}.d/{name}", "{}")
        refused(run(SPEC, "--force", out=f"{name}.d"), "left alone")
        assert [path.name for path in Path(f"{name}.d").iterdir()] == [name]


def test_a_folder_of_a_later_format_is_refused(run, reli):
    run(SPEC)
    write("out/manifest.json", json.dumps({**json.loads(Path("out/manifest.json").read_text()), "format_version": 99}))
    refused(run(SPEC), "Upgrade")
    refused(reli("compare", "out"), "Upgrade")


def test_one_thread_a_worker(plugins, monkeypatch):
    from relicli.support.threads import ONE_THREAD

    for name in ONE_THREAD:
        monkeypatch.delenv(name)
    script = (
        "import relicli; print(*relicli.run({'dataset': 'submarine', 'model': 'threads', 'repeats': 2}, jobs=2, "
        "report=False).runs['param_threads'])"
    )
    assert python(script, plugins).split() == ["1", "1"]


def python(script, env=None):
    import os
    import subprocess

    return subprocess.run(
        [sys.executable, "-c", script], env={**os.environ, **(env or {})}, capture_output=True, text=True, check=True
    ).stdout


def test_heavy_libraries_are_imported_only_when_needed():
    write_values("gaps.csv", [9, 12, 11, 4, 7, 2, 5, 8, 5, 7] * 3, "gap")
    script = """
import sys, relicli.cli
print(*{'numpy', 'pandas', 'pydantic', 'rich.console'} & set(sys.modules), '|')
relicli.forecast('gaps.csv')
print(*{'pandas', 'matplotlib', 'sklearn', 'statsmodels'} & set(sys.modules), '|')
methods = {name: {'model': name} for name in ('svr', 'lstm', 'grnn', 'arima')}
assert relicli.run({'dataset': 'submarine', 'methods': methods}, jobs=1).ok
relicli.cli.schema.schema()
print(*{'torch', 'optuna', 'distributed'} & set(sys.modules), '|')
"""
    lines = [line for line in python(script).splitlines() if line.endswith("|")]
    assert lines == ["|"] * 3


def test_a_pipe_gets_utf_8_whatever_the_code_page():
    write("fleet.csv", "unit,gap\n" + "".join(f"{unit},{gap}\n" for unit in ("泵", "B") for gap in (5, 9, 4, 7)))
    arguments = ["forecast", "fleet.csv", "--unit", "unit", "--kind", "gaps", "--format", "csv"]
    assert "泵" in real_reli(*arguments, env={"PYTHONIOENCODING": "cp1252"}, encoding="utf-8").stdout


def test_a_missing_extra_gives_the_install_command(run, monkeypatch):
    monkeypatch.setattr("relicli.support.extras.find_spec", lambda name: None)
    refused(run("dataset: submarine\nmodel: mlp"), "torch", "pip install", "[neural]")
    refused(run("dataset: submarine\ntuner: optuna"), "pip install", "[optuna]")
    refused(run("dataset: submarine", "--scheduler", "127.0.0.1:1"), "pip install", "[cluster]")
