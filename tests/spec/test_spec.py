import json

import jsonschema
import pandas as pd
import pytest
import yaml
from helpers import refused, write, write_values
from hypothesis import given, settings
from hypothesis import strategies as st

from relicli import InputError
from relicli.experiment.plan import make_plan
from relicli.spec.document import read_document
from relicli.spec.load import load_spec
from relicli.support import bundled

CAR = "dataset: {name: car_engine}\n"


def methods_of(text, **assignments):
    return {method.label: method for method, _ in load_spec(write("spec.yaml", CAR + text), assignments).methods}


def test_numbers_are_numbers_and_text_is_text():
    spec = load_spec(
        write("spec.yaml", CAR + "name: 1e3\nmodel: {name: svr, epsilon: 1e-3, C: 1.0e3}\nmethods: {no: {}, 010: }")
    )
    assert spec.name == "1e3"
    assert [(m.label, m.model.epsilon, m.model.C) for m, _ in spec.methods] == [
        ("no", 0.001, 1000),
        ("010", 0.001, 1000),
    ]


def test_the_words_of_a_status_column_stay_text():
    dataset = read_document(write("spec.yaml", "dataset: {status: 2024, failure: [true, 01]}"), "spec").content
    assert dataset == {"dataset": {"status": "2024", "failure": ["true", "01"]}}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("repeats: 3\nlags: 2\nrepeats: 4", ["spec.yaml:4", "line 2 and line 4"]),
        ("repeets: 20", ["spec.yaml:2", "Did you mean 'repeats'"]),
        ("repeats: 0", ["spec.yaml:2", "repeats", "but is 0"]),
        ("repeats: true", ["repeats", "true or false"]),
        ("model: svm", ["spec.yaml:2", "Did you mean 'svr'"]),
        ("methods:\n  a:\n    tuner: {name: ga,\n      populaton: 3}", ["spec.yaml:5", "'population'"]),
        ("methods:\n  a: {}\n  b:\n    lags: x", ["spec.yaml:5", "'x'"]),
        ("split: {train: 100, test: 20}", ["spec.yaml:2", "needs 120 observations (100 + 20)", "has 100"]),
        ("tuner: ga\nspace:\n  degree: [2, 4]", ["spec.yaml:4", "rbf kernel does not use it"]),
        ("tuner: ga\nspace: {units: [2, 4]}", ["cannot search 'units'"]),
        ("tuner: ga\nmodel: {name: svr, C: 1}\nspace: {C: [1, 2]}", ["fixed"]),
        ("tuner: ga\nspace: {C: [-1, 2]}", ["space.C", "greater than 0"]),
        ("tuner: ga\nspace: {epsilon: {low: 0.1, high: 1, relative: true}}", ["mean training target", "scale: none"]),
        ("tuner: ga\nvalidation: holdout", ["validation part"]),
        ("model: ssa\ntuner: ga\nvalidation: kfold", ["unbroken series"]),
        ("forecast: direct", ["horizon"]),
        ("sweep: {tuner.as_factor: [1, 2]}", ["applies to no method"]),
        ("sweep:\n  lags: [1, 0]", ["spec.yaml:3", "but is 0"]),
        ("model: {name: Ridge, alpha: -1}", ["spec.yaml:2", "alpha"]),
        ("model: os.system", ["no model named"]),
        ("model: sklearn.utils.Bunch", ["no regressor named"]),
        ("model: !!python/object/apply:os.getcwd []", ["no tags"]),
        ("split:\n\ttest: 3", ["spec.yaml:3", "tabs"]),
        ("tuner: {name: grid, points: 200}", ["1,000,000 points", "8,000,000"]),
        ("tuner: ga\nrepeats: 150000\nmethods: {a: {}, b: {}}", ["200,000 runs"]),
        ("description: " + "[" * 5000, ["nest"]),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}, *a{i}]\n" for i in range(15)),
            ["aliases"],
        ),
        ("#" * 1_000_001, ["1 MB"]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_mistake_gets_one_line_and_writes_nothing(run, tmp_path, text, words):
    refused(run(CAR + text), *words)
    assert not (tmp_path / "out").exists()


def test_methods_override_and_merge():
    methods = methods_of(
        "tuner: {name: ga, population: 8}\nmethods:\n  a: {tuner: {generations: 3}}\n  b: {tuner: pso}\n  c: {model: "
        "naive}"
    )
    assert (methods["a"].tuner.population, methods["a"].tuner.generations) == (8, 3)
    assert methods["b"].tuner.particles == 30 and methods["c"].tuner is None


def test_a_sweep_reaches_only_the_methods_that_it_can_change():
    text = (
        "methods: {ga: {tuner: ga}, asga: {tuner: asga}, naive: {model: naive}}\nsweep: {tuner.as_factor: [2, 5], "
        "lags: [3]}"
    )
    methods = methods_of(text)
    assert list(methods) == ["ga[lags=3]", "asga[as_factor=2,lags=3]", "asga[as_factor=5,lags=3]", "naive"]
    assert methods["asga[as_factor=5,lags=3]"].tuner.as_factor == 5


def test_a_sweep_of_the_split_makes_datasets():
    tasks = make_plan(load_spec(write("spec.yaml", CAR + "split: {test: 5}\nsweep: {split.train: [20, 0.5]}"))).tasks
    assert [(task.label, task.split) for task in tasks] == [
        ("car_engine[train=20]", (20, 0, 5)),
        ("car_engine[train=0.5]", (50, 0, 5)),
    ]


def test_set_reaches_each_model_or_tuner_with_the_parameter():
    methods = {
        m.label: m for m, _ in load_spec("asga_turbo", {"model.solver": "libsvm", "tuner.generations": 7}).methods
    }
    assert {methods[name].model.solver for name in ("as", "ga", "differenced")} == {"libsvm"}
    assert methods["ga"].tuner.generations == methods["differenced"].tuner.generations == 7


def test_set_names_itself_in_errors_and_can_swap_the_data(reli):
    refused(reli("run", "asga_turbo", "--set", "repeats=many"), "--set repeats", "'many'")
    refused(reli("run", "asga_turbo", "--set", "tuner.nothing=1"), "--set tuner.nothing")
    refused(reli("run", "asga_turbo", "--set", "repeats"), "KEY=VALUE")
    write_values("mine.csv", range(3, 18))
    done = reli(
        "run", "pai_synthetic_machine_models", "--set", "dataset.path=mine.csv", "--no-report", "-j", 1, "--out", "out"
    )
    assert done.returncode == 0 and not pd.read_csv("out/runs.csv")["synthetic"].any()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_on_windows(run, encoding):
    write_values("data/pompe é.csv", range(12))
    assert run("# café\r\ndataset:\r\n  path: data\\pompe é.csv\r\nmodel: naive\r\n".encode(encoding)).returncode == 0


def test_dry_run_shows_the_plan_and_writes_nothing(reli, tmp_path):
    shown = reli("run", "asga_turbo", "--dry-run").stdout
    assert "63 runs" in shown and "30/0/10" in shown and not list(tmp_path.iterdir())


def test_the_schema_accepts_every_config_and_refuses_a_typo(reli):
    validator = jsonschema.Draft202012Validator(json.loads(reli("schema").stdout))
    for path in bundled.configs().values():
        validator.validate(read_document(path, path.name).content)
    assert not validator.is_valid({"repeets": 1}) and not validator.is_valid({"tuner": {"name": "ga", "populaton": 3}})


def test_init_never_overwrites(reli):
    assert reli("init").returncode == 0 == reli("run", "experiment.yaml", "--dry-run").returncode
    refused(reli("init"), "exists")


def test_list_shows_names_and_parameters(reli):
    assert all(name in reli("list").stdout for name in ("holt_winters", "fgapso", "submarine", "asga_turbo"))
    assert "0.72984" in reli("list", "tuners", "pso").stdout
    refused(reli("list", "modles"), "modles")


KEYS = st.sampled_from(
    [
        "name",
        "path",
        "values",
        "column",
        "kind",
        "split",
        "train",
        "test",
        "lags",
        "scale",
        "log",
        "model",
        "tuner",
        "space",
        "methods",
        "sweep",
        "dataset",
        "datasets",
        "generate",
        "C",
        "low",
        "high",
        "validation",
        "scheme",
        "folds",
        "metric",
        "forecast",
        "horizon",
        "level",
        "repeats",
        "kernel",
        "budget",
        "a",
        "tuner.budget",
        "split.test",
        "order",
        "start",
        "end",
    ]
)
WORDS = st.sampled_from(
    [
        "svr",
        "naive",
        "ga",
        "grid",
        "coordinate",
        "arima",
        "auto",
        "submarine",
        "sinc",
        "table",
        "times",
        "direct",
        "kfold",
        "Ridge",
        "none",
    ]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 60) | st.floats() | WORDS | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


def plans_or_refuses(content, **assignments):
    try:
        assert make_plan(load_spec(write("spec.yaml", content), assignments)).tasks
    except InputError as error:
        assert str(error).startswith(("spec.yaml", "--set"))


@settings(max_examples=400)
@given(
    st.dictionaries(KEYS, VALUES, max_size=3),
    st.dictionaries(st.lists(KEYS, min_size=1, max_size=3).map(".".join), VALUES, max_size=1),
)
def test_odd_structures_give_a_plan_or_a_clear_error(changes, assignments):
    plans_or_refuses(yaml.safe_dump({"dataset": "submarine", "tuner": "ga", **changes}), **assignments)


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 800),
            st.integers(0, 9),
            st.binary(max_size=3) | st.sampled_from([b"*", b"&a ", b": ", b"- ", b"{", b"\n"]),
        ),
        max_size=3,
    )
)
def test_damaged_text_gives_a_plan_or_a_clear_error(edits):
    content = bytearray(bundled.configs()["asga_turbo"].read_bytes())
    for place, length, new in edits:
        content[place : place + length] = new
    plans_or_refuses(bytes(content))
