"""What wins where the top level, a method, a sweep and --set all speak."""

import pytest
import yaml

from relicli import InputError
from relicli.experiment.plan import make_plan
from relicli.spec.load import load_spec


def plan_of(text, assignments=None):
    """Also checks that the spec which a result folder keeps gives the same runs without the command line."""
    content = yaml.safe_load(text)
    plan = make_plan(load_spec(content if "datasets" in content else {"dataset": "car_engine", **content}, assignments))
    again = make_plan(load_spec(plan.spec.document.content))
    assert [run.fingerprint for run in again.runs()] == [run.fingerprint for run in plan.runs()]
    return plan


def methods_of(text, assignments=None):
    return {method.label: method for method, _ in plan_of(text, assignments).spec.methods}


@pytest.mark.parametrize(
    ("text", "assignments", "expected"),
    [
        ("sweep: {model.C: [1, 10]}", {"model.C": 500}, {"svr[C=500]": 500}),
        ("methods: {a: , b: }\nsweep: {methods.a.model.C: [1, 10]}", {"model.C": 500}, {"a[C=500]": 500, "b": 500}),
        (
            "methods: {a: , b: }\nsweep: {model.C: [1, 10]}",
            {"methods.a.model.C": 500},
            {"a[C=500]": 500, "b[C=1]": 1, "b[C=10]": 10},
        ),
        ("model: mlr\nsweep: {model: [svr, naive]}", {"model.C": 500}, {"svr[model=svr,C=500]": 500, "naive": None}),
        ("sweep: {model: [mlr, naive]}", {"model.C": 500}, {"mlr": None, "naive": None}),
        ("sweep: {model.C: [1, 10]}", {"model": {"name": "svr", "C": 500}}, {"svr[C=500]": 500}),
        ("tuner: ga\nspace: {C: [1, 10]}", {"model.C": 500}, {"svr_ga": 500}),
    ],
)
def test_set_wins_over_a_sweep_or_a_range(text, assignments, expected):
    methods = methods_of(text, assignments)
    assert {label: getattr(method.model, "C", None) for label, method in methods.items()} == expected


@pytest.mark.parametrize(
    "text",
    [
        "dataset: {name: car_engine, split: {test: 3}}",
        "datasets: {a: {name: car_engine, split: {test: 3}}, b: submarine}",
        "methods: {a: {split: {test: 3}}, b: }",
        "sweep: {split.test: [3, 4]}",
        "sweep: {dataset.split.test: [3, 4]}",
        "sweep: {split: {small: {train: 20, test: 3}, large: {train: 30, test: 3}}}",
    ],
)
def test_set_reaches_every_split(text):
    assert {task.split.test for task in plan_of(text, {"split.test": 8}).tasks} == {8}


@pytest.mark.parametrize(
    "sweep",
    [
        "dataset.split.test: [3, 4]",
        "methods.a.split.test: [3, 4]",
        "dataset: {x: {name: submarine, split: {test: 3}}, y: {name: submarine, split: {test: 4}}}",
    ],
)
def test_a_split_can_be_swept_wherever_it_can_be_written(sweep):
    assert [task.split.test for task in plan_of(f"methods: {{a: }}\nsweep: {{{sweep}}}").tasks] == [3, 4]


@pytest.mark.parametrize(("old", "new"), [("sigma", "gamma"), ("gamma", "sigma")])
@pytest.mark.parametrize(
    ("text", "assignments", "searched"),
    [
        ("space: {OLD: [1, 9]}", {"space.NEW": [1, 2]}, True),
        ("space: {OLD: [1, 9]}", {"model.NEW": 2}, False),
        ("model: {name: svr, OLD: 9}", {"model.NEW": 2}, False),
        ("model: {name: svr, OLD: 9}", {"space.NEW": [1, 2]}, True),
        ("space: {OLD: [1, 9]}\nmethods: {a: }", {"methods.a.space.NEW": [1, 2]}, True),
        ("methods: {a: {space: {OLD: [1, 9]}}}", {"methods.a.space.NEW": [1, 2]}, True),
        ("methods: {a: {space: {OLD: [1, 9]}}}", {"model.NEW": 2}, False),
        ("space: {OLD: [1, 9]}\nmethods: {a: {space: {NEW: [1, 2]}}}", {}, True),
        ("model: {name: svr, OLD: 9}\nmethods: {a: {model: {NEW: 2}}}", {}, False),
        ("space: {OLD: [1, 9]}\nsweep: {space.NEW: [[1, 2]]}", {}, True),
        ("space: {OLD: [1, 9]}\nsweep: {model.NEW: [2]}", {}, False),
        ("sweep: {model.OLD: [8, 9]}", {"model.NEW": 2}, False),
        ("sweep: {space: {x: {OLD: [1, 9]}}}", {"space.NEW": [1, 2]}, True),
        ("sweep: {space: {x: {OLD: [1, 9]}}}", {"model.NEW": 2}, False),
    ],
)
def test_one_spelling_of_a_parameter_replaces_the_other(old, new, text, assignments, searched):
    text = "tuner: ga\n" + text.replace("OLD", old).replace("NEW", new)
    (method,) = methods_of(text, {key.replace("NEW", new): value for key, value in assignments.items()}).values()
    assert {name: bounds.ends() for name, bounds in method.space.items()} == ({new: [1, 2]} if searched else {})
    assert (getattr(method.model, old), getattr(method.model, new)) == (None, None if searched else 2)


def test_one_end_of_a_range_can_be_set_in_the_other_spelling():
    (method,) = methods_of("tuner: ga\nspace: {sigma: [0.1, 10]}", {"space.gamma.high": 0.01}).values()
    assert method.space["gamma"].ends() == pytest.approx([0.005, 0.01])


def test_built_in_names_take_any_letter_case():
    typed = plan_of("model: MLR\ntuner: {name: PSO, particles: 5}\nmethods: {a: {tuner: pso}, b: {model: Naive}}")
    plain = plan_of("model: mlr\ntuner: {name: pso, particles: 5}\nmethods: {a: {tuner: pso}, b: {model: naive}}")
    assert [run.fingerprint for run in typed.runs()] == [run.fingerprint for run in plain.runs()]
    assert list(methods_of("model: Svr\ntuner: GA")) == ["svr_ga"]
    with pytest.raises(InputError, match="Write svr, or a class in full"):
        plan_of("model: SVR")


def test_a_range_gives_way_to_an_override_that_makes_it_idle():
    plan = plan_of("tuner: ga\nspace: {sigma: [1, 9]}\nmethods: {a: , b: {model: naive}}", {"model.kernel": "poly"})
    assert plan.warnings == [
        "After --set model.kernel, space.sigma is not searched: the polynomial kernel does not use it."
    ]
