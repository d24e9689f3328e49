"""A key that the user wrote and no method uses gets a warning; any other gets none."""

import json
from pathlib import Path

import pytest
import yaml

from relicli.experiment.plan import make_plan
from relicli.spec.load import load_spec
from relicli.support import bundled

TABLE = "dataset: synthetic_wells\n"
TUNED = "model: mlr\ntuner: grid\n"
WITH_VALIDATION = "split: {validation: 10, test: 10}\n"


def warnings_of(text, assignments=None):
    content = yaml.safe_load(text)
    content = content if "datasets" in content else {"dataset": "car_engine", **content}
    return make_plan(load_spec(content, assignments)).warnings


@pytest.mark.parametrize(
    ("text", "key", "reason"),
    [
        (TABLE + "lags: 3", "lags", "table"),
        (TABLE + "sweep: {lags: [1, 2, 3]}", "sweep.lags", "table"),
        ("model: naive\nlags: 3", "lags", "naive reads the whole series"),
        ("methods: {a: {model: drift, scale: none}, b: }", "methods.a.scale", "own units"),
        (TUNED + "lags: 2\nspace: {lags: [1, 3]}", "lags", "space.lags"),
        ("lags: 2\nmethods: {a: {lags: 3}, b: {model: naive}}", "lags", "reads the whole series"),
        ("lags: 2\nsweep: {lags: [3, 4]}", "lags", "replace"),
        ("refit: true\nforecast: recursive", "refit", "one origin"),
        ("refit: true\nsplit: {test: 1}", "refit", "one origin"),
        ("final_fit: train+validation", "final_fit", "no validation part"),
        (WITH_VALIDATION + "refit: true\nfinal_fit: train+validation", "final_fit", "refit"),
        ("validation: {scheme: kfold, folds: 3}", "validation", "no method has a tuner"),
        (TUNED + "validation: {scheme: loo, folds: 3}", "validation.folds", "loo"),
        (TUNED + "validation: {scheme: rolling, shuffle: false}", "validation.shuffle", "rolling"),
        (TUNED + "validation: {scheme: rolling, seed: 1}", "validation.seed", "rolling"),
        (TUNED + "validation: {scheme: kfold, shuffle: false, seed: 1}", "validation.seed", "not shuffled"),
        (TUNED + WITH_VALIDATION + "sweep: {validation.folds: [2, 3]}", "sweep.validation.folds", "holdout"),
        ("space: {C: [1, 2]}", "space", "no method has a tuner"),
        ("methods: {a: {space: {C: [1, 2]}}, b: {tuner: ga}}", "methods.a.space", "nothing is tuned"),
        ("tuner: ga\nspace: {C: [1, 2]}\nmethods: {a: {space: null}}", "space", "replace"),
        ("model: naive\ntuner: {name: ga, population: 9}", "tuner", "nothing left to search"),
        ("model: {name: mlr, ridge: 1}\ntuner: grid", "tuner", "nothing left to search"),
        ("model: {name: svr, degree: 2}", "model.degree", "rbf kernel"),
        ("model: {name: holt_winters, gamma: 0.5}", "model.gamma", "no period"),
        ("model: {name: svr, C: 3}\nmethods: {a: {model: mlr}}", "model", "replace"),
        ("methods: {a: {metric: mae}, b: }", "methods.a.metric", "no method has a tuner"),
        ("repeats: 5", "repeats", "nothing is random"),
        ("dataset: {name: car_engine, period: 4}\nmodel: naive", "dataset.period", "no season"),
        ("dataset: {generate: sine, column: y}", "dataset.column", "generated"),
        ("dataset: {values: [1, 2, 3, 5, 4, 6], sheet: a}", "dataset.sheet", "not in a file"),
        ("dataset: {name: car_engine, split: {test: 3}}\nsplit: {test: 4}", "split", "its own"),
        ("datasets: {a: {name: submarine, split: {test: 3}}}\nmethods: {m: {split: {}}}", "datasets.a.split", "own"),
        ("sweep: {split.test: [3, 4]}\nmethods: {m: {split: {test: 5}}}", "sweep.split.test", "its own"),
    ],
)
def test_a_key_that_no_method_uses(text, key, reason):
    (warning,) = warnings_of(text)
    assert warning.startswith(f"{key} has no effect") and reason in warning


@pytest.mark.parametrize(
    ("text", "assignments", "words"),
    [
        (TABLE, {"lags": 3}, "--set lags has no effect"),
        ("methods: {a: {tuner: ga}}", {"tuner": "pso"}, "its own tuner: a"),
        ("tuner: ga\nmethods: {a: {space: {sigma: [1, 2]}}, b: }", {"space.gamma": [1, 2]}, "its own space.gamma: a"),
        ("methods: {a: {lags: 1}, b: {lags: 2}}", {"lags": 3}, "Set methods.a.lags"),
        ("methods: {a: {lags: 1}, b: }", {"lags": 3}, "its own lags: a. Set methods.a.lags"),
        ("methods: {a: {model: svr}, b: }", {"model.degree": 2}, "--set model.degree has no effect"),
        ("sweep: {model: [mlr, naive]}", {"model.C": 5}, "--set model.C has no effect"),
        ("sweep: {dataset.column: [time_khours]}\ndatasets: {t: turbocharger}", {"datasets.t.column": "x"}, "--set"),
    ],
)
def test_an_override_that_is_not_used(text, assignments, words):
    (warning,) = warnings_of(text, assignments)
    assert words in warning


@pytest.mark.parametrize(
    ("text", "assignments"),
    [
        ("lags: 3\nscale: none\nmethods: {a: , b: {model: naive}}", {}),
        ("datasets: {a: synthetic_wells, b: submarine}\nlags: 3", {}),
        ("model: naive\nscale: minmax\nrefit: false\nrepeats: 1\nseed: 0\ntuner: none", {}),
        (WITH_VALIDATION + "refit: true\nforecast: recursive", {}),
        ("tuner: analytic\nlags: 2\nspace: {lags: [1, 3]}", {}),
        ("tuner: GA\nspace: {C: [1, 9]}\nsweep: {space.C.high: [5, 6]}", {}),
        ("tuner: ga\nspace: {sigma: [1, 9]}", {"space.gamma": [1, 2]}),
        ("model: {name: svr, C: 3}\nsweep: {model.C: [1, 10]}", {"model.C": 500}),
        ("methods: {a: {model: svr}, b: {model: mlr}}", {"model.C": 500}),
        ("methods: {a: {model: mlr}, b: {model: naive}}", {"model.ridge": 1}),
        ("dataset: {name: car_engine, split: {test: 3}}", {"split.test": 8}),
        ("methods: {a: {split: {test: 3}}}", {"split.test": 8}),
    ],
)
def test_a_key_that_some_method_uses(text, assignments):
    assert warnings_of(text, assignments) == []


def test_no_bundled_config_warns():
    found = {name: make_plan(load_spec(name)).warnings for name in bundled.configs()}
    assert {name: warnings for name, warnings in found.items() if warnings} == {}


def test_a_warning_reaches_the_terminal_and_the_manifest(run):
    done = run(TABLE + "model: mlr\nlags: 3")
    notes = json.loads(Path("out/manifest.json").read_text())["notes"]
    assert done.returncode == 0 and "lags has no effect" in done.stdout + done.stderr
    assert any("lags has no effect" in note["text"] for note in notes)
