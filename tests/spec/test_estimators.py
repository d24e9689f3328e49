"""What a scikit-learn estimator says about its own ranges and randomness."""

import pytest
from sklearn.ensemble import RandomForestRegressor
from sklearn.pipeline import make_pipeline

from relicli.experiment.plan import make_plan
from relicli.spec.load import load_spec


def run_of(**settings):
    return make_plan(load_spec({"dataset": "car_engine", **settings})).runs()[0]


@pytest.mark.parametrize(
    ("model", "parameter", "ends", "is_whole"),
    [
        ("RandomForestRegressor", "max_depth", [1, 5], True),
        ("RandomForestRegressor", "max_features", [1, 3], True),
        ("RandomForestRegressor", "max_features", [0.2, 1], False),
        ("DecisionTreeRegressor", "min_samples_leaf", [1, 5], True),
        ("KNeighborsRegressor", "n_neighbors", [1.0, 5.0], True),
        ("KernelRidge", "alpha", [0, 1], False),
        ("KernelRidge", "gamma", [1, 10], False),
        (make_pipeline(RandomForestRegressor(3)), "randomforestregressor__max_depth", [1, 5], True),
    ],
)
def test_the_estimator_says_whether_a_range_is_whole(model, parameter, ends, is_whole):
    problem = run_of(model=model, tuner="grid", space={parameter: ends}).problem()
    assert problem.dimensions[parameter].integer == is_whole


@pytest.mark.parametrize(
    ("settings", "is_random"),
    [
        ({"model": {"name": "DecisionTreeRegressor", "max_features": 3}, "lags": 8}, True),
        ({"model": {"name": "DecisionTreeRegressor", "max_features": 3, "random_state": 1}, "lags": 8}, False),
        ({"model": "Lasso", "lags": 3, "tuner": "grid", "space": {"selection": ["cyclic", "random"]}}, True),
        ({"model": "Ridge", "lags": 3, "tuner": "grid", "space": {"solver": ["svd", "sag"]}}, True),
        ({"model": "Lasso", "lags": 3, "tuner": "grid", "space": {"alpha": [0.1, 1]}}, False),
        ({"model": "Ridge"}, False),
    ],
)
def test_a_random_estimator_or_space_is_repeated(settings, is_random):
    assert run_of(repeats=3, **settings).task.repeats == (3 if is_random else 1)
