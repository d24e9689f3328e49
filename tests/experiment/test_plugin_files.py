"""A model or a tuner in a file of the user's: it runs, and its faults are named and harm no other run."""

import json
import random
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import refused, runs_of, tables_in, write
from sklearn.base import BaseEstimator, RegressorMixin

import relicli

HEAD = (
    "import random, sys\nimport numpy as np\nfrom relicli import Fit, Range, Regressor, SeriesFit, SeriesModel, Tuner\n"
)
SPEC = "dataset: car_engine\nrepeats: 3\nmethods: {mine: {model: Mine}, mean: {model: mean}}\n"
TUNED = "dataset: car_engine\nrepeats: 3\nmethods: {mine: {model: grnn, tuner: Mine}, mean: {model: mean}}\n"
PLUGIN = ("--plugin", "mine.py")


def model(*lines, base="SeriesModel", more=""):
    """The lines are the body of fit, and begin at line 6 of the file."""
    body = "".join(f"        {line}\n" for line in lines)
    write("mine.py", f"{HEAD}class Mine({base}):\n    def fit(self, train, rng):\n{body}{more}")


def constant(value):
    return f"return SeriesFit(lambda past, steps: np.full(steps, {value}))"


def tuner(*lines, more=""):
    body = "".join(f"        {line}\n" for line in lines)
    write("mine.py", f"{HEAD}class Mine(Tuner):\n    def search(self, objective, space, rng):\n{body}{more}")


def runs(method, folder="out"):
    return relicli.load_results(folder).runs.query("method == @method")


def test_the_starter_gives_a_model_and_a_tuner_and_an_edit_runs_them_alone_again(reli):
    assert "reli run benchmark --plugin mine.py" in reli("init", "mine.py").stdout
    listed = reli("list", *PLUGIN).stdout
    assert "MyModel" in listed and "MyTuner" in listed and "MyModel" not in reli("list", "models").stdout
    assert "decay" in reli("list", "models", "MyModel", *PLUGIN).stdout
    own = [
        "--set",
        "methods.mine={model: MyModel}",
        "--set",
        "methods.both={model: MyModel, tuner: {name: MyTuner, rounds: 1}}",
    ]
    few = ["--methods", "mine,both,naive", "--datasets", "sys3,submarine", "--set", "repeats=1", "-j", 1, "--no-report"]
    assert reli("run", "benchmark", *PLUGIN, *own, *few).returncode == 0
    assert reli("check", "results/benchmark", *PLUGIN, "--exact", "-j", 1).returncode == 0
    refused(reli("check", "results/benchmark"), "MyModel", "--plugin mine.py")
    write("mine.py", Path("mine.py").read_text().replace("= 0.9", "= 0.5"))
    assert "2 reused, 4 to run" in reli("run", "benchmark", *PLUGIN, *own, *few).stderr


def test_python_takes_plugins_for_one_call_and_sees_an_edit_beside_them():
    model("import level_of_mine", constant("level_of_mine.LEVEL"))
    errors = []
    for level in (30, 4000):
        write("level_of_mine.py", f"LEVEL = {level}")
        results = relicli.run(write("spec.yaml", SPEC), "out", plugins=["mine.py"], jobs=1, report=False)
        errors.append(results.runs["test_rmse"][0])
    assert errors[0] < 10 < errors[1] and "level_of_mine" not in sys.modules
    with pytest.raises(relicli.InputError, match="--plugin"):
        relicli.run("spec.yaml", "out")


def test_a_spec_cannot_name_a_file(run):
    write("mine.py", "open('imported', 'w')")
    refused(run(SPEC + "plugins: [mine.py]"), "no key 'plugins'")
    refused(run(SPEC.replace("Mine", "mine.Mine")), "no model named")
    assert not Path("imported").exists()


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("x = 1\ndef f(:\n", ["mine.py:2", "SyntaxError"]),
        ("\n\nimport no_such_thing", ["mine.py:3", "no_such_thing"]),
        ("import sys; sys.exit(0)", ["mine.py:1", "SystemExit"]),
        ("x = 1", ["has none"]),
        (f"{HEAD}class Mine(SeriesModel): ...", ["Mine needs a method named fit"]),
        (f"{HEAD}class naive(SeriesModel): ...", ["already a model named 'naive'"]),
        (f"{HEAD}class Mine(Tuner): ...", ["Mine is a tuner"]),
        (f"{HEAD}class Mime(SeriesModel): ...", ["Did you mean 'Mime'"]),
        (None, ["mine.py", "does not exist"]),
    ],
)
def test_a_file_that_cannot_be_used_is_bad_input(run, source, words):
    if source is not None:
        write("mine.py", source)
    refused(run(SPEC, *PLUGIN), *words)


@pytest.mark.parametrize(
    ("make", "spec", "words"),
    [
        (lambda: model("x = 1", "np.ones(2) + np.ones(3)"), SPEC, ["mine.py:7: ValueError", "broadcast"]),
        (lambda: model("sys.exit(3)"), SPEC, ["mine.py:6: SystemExit"]),
        (lambda: model("pass"), SPEC, ["mine.py:5", "SeriesFit(forecast)", "NoneType"]),
        (lambda: model("return Fit(lambda x: x[:, :1])", base="Regressor"), SPEC, ["mine.py:6", "(20,)", "(20, 1)"]),
        (lambda: model("return SeriesFit(lambda past, steps: past[-3:])"), SPEC, ["mine.py:6", "(1,)", "(3,)"]),
        (lambda: model("return SeriesFit(lambda past, steps: None)"), SPEC, ["mine.py:6", "(1,)", "NoneType"]),
        (lambda: model("pass", more="    def min_points(self, period): 1 / 0"), SPEC, ["mine.py:7: ZeroDivision"]),
        (lambda: model("pass", more="    def prepare(self): import absent"), SPEC, ["mine.py:7: ModuleNotFound"]),
        (
            lambda: model("{}['k']", base="Regressor"),
            SPEC.replace("Mine", "Mine, tuner: grid, space: {lags: [1, 2]}"),
            ["none of the 2 candidates", "mine.py:6: KeyError"],
        ),
        (lambda: tuner("objective(np.zeros(len(space)))"), TUNED, ["mine.py:6", "(n, 1)", "(1,)"]),
        (lambda: tuner("return 'lazy'"), TUNED, ["mine.py:5", "scored none"]),
    ],
)
def test_an_error_names_its_file_and_line_and_loses_no_other_run(run, tmp_path, make, spec, words):
    make()
    done = run(spec, *PLUGIN)
    assert done.returncode == 1 and runs("mean")["status"].tolist() == ["ok"]
    assert all(word in done.stderr and word in runs("mine")["error"].iloc[0] for word in words), done.stderr
    record = json.loads(Path("out/runs/car_engine/mine/1/run.json").read_text())
    assert record["traceback"].startswith("Traceback") and "mine.py" in record["traceback"]
    assert "Traceback" not in done.stderr and tmp_path.name not in record["traceback"]


@pytest.mark.parametrize("keys", ["", "forecast: recursive\nhorizon: 3\nlevel: 80"])
@pytest.mark.parametrize(
    ("base", "lines"),
    [
        (
            "SeriesModel",
            [
                "train.targets[:] = 0",
                "def forecast(past, steps):",
                "    last = past[-1]",
                "    past -= past.mean()",
                "    return np.full(steps, last)",
                "return SeriesFit(forecast)",
            ],
        ),
        (
            "Regressor",
            [
                "train.inputs[:] = train.targets[:] = 0",
                "def predict(inputs):",
                "    last = inputs[:, -1].copy()",
                "    inputs *= 7",
                "    return last",
                "return Fit(predict)",
            ],
        ),
    ],
)
def test_a_plugin_cannot_change_the_data(run, base, lines, keys):
    model(*lines, base=base)
    run(f"dataset: car_engine\nmethods: {{mine: {{model: Mine}}, naive: {{model: naive}}}}\n{keys}", *PLUGIN)
    assert runs("mine")["test_rmse"].iloc[0] == pytest.approx(runs("naive")["test_rmse"].iloc[0])


@pytest.mark.parametrize(
    "draw",
    [
        "rng.random()",
        "rng.spawn(1)[0].random()",
        "np.random.rand()",
        "random.random()",
        "np.random.default_rng().random()",
        "np.random.RandomState().rand()",
    ],
)
def test_randomness_is_noticed_and_one_seed_repeats_it(run, draw):
    model(f"level = {draw}", constant("level"))
    done = run(SPEC, *PLUGIN)
    assert "random = True" in done.stderr and "nothing is random" not in done.stderr + done.stdout
    assert runs("mine")["test_rmse"].nunique() == 3 and not runs("mine")["deterministic"].any()
    callers_state = random.getstate(), np.random.get_state()[1].tolist()
    run(SPEC, *PLUGIN, out="again")
    assert (random.getstate(), np.random.get_state()[1].tolist()) == callers_state
    assert runs_of("out").equals(runs_of("again")) and tables_in("out") == tables_in("again")
    assert "4 reused, 0 to run" in run(SPEC, *PLUGIN).stderr
    assert "5 runs, 4 of them already" in run(SPEC, *PLUGIN, "--set", "repeats=4", "--dry-run").stdout


def test_a_plugin_that_draws_nothing_runs_once_and_a_tuner_is_watched_too(run):
    model(constant(1))
    assert "Warning" not in run(SPEC, *PLUGIN).stderr and len(runs("mine")) == 1
    tuner("objective(np.random.rand(3, len(space)))", more="    random = False")
    run(TUNED, *PLUGIN), run(TUNED, *PLUGIN, out="again")
    assert runs("mine")["objective"].nunique() == 3 and runs_of("out").equals(runs_of("again"))


def test_an_estimator_of_the_users_own_class_is_not_taken_for_random():
    class Flat(RegressorMixin, BaseEstimator):
        def fit(self, inputs, targets):
            return self

        def predict(self, inputs):
            return np.zeros(len(inputs))

    results = relicli.run({"dataset": "car_engine", "model": Flat(), "repeats": 3}, "out", jobs=1, report=False)
    assert results.runs["deterministic"].tolist() == [True]


def test_a_plugin_tuner_is_in_the_population_figure(reli):
    tuner("for _ in range(3): objective(rng.random((5, len(space))))")
    others = ", ".join(f"ga{n}: {{tuner: {{name: ga, budget: 50}}}}" for n in range(3))
    write("spec.yaml", f"dataset: turbocharger\nmethods: {{{others}, my_search: {{tuner: Mine}}}}")
    reli("run", "spec.yaml", *PLUGIN, "--out", "out", "-j", 1)
    assert "my_search" in Path("out/figures/reli-turbocharger-population.svg").read_text()
    assert len(pd.read_csv("out/runs/turbocharger/my_search/1/candidates.csv")) == 15
