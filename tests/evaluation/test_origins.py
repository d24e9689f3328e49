"""Random specs: nothing after a test forecast's origin reaches it, and the batch path scores as the plain one."""

import os

import numpy as np
import pytest
from helpers import evaluate, part_of, problem_for

from relicli import InputError
from relicli.evaluation.search import score, search

DRAWS = int(os.environ.get("RELI_DRAWS", 120))
GRID = {"name": "grid", "points": 2}
WINDOW_MODELS = [
    {"model": "mlr"},
    {"model": "mlr", "tuner": GRID},
    {"model": "svr"},
    {"model": "svr", "tuner": {"name": "random", "budget": 4}},
    {"model": "svr", "tuner": "analytic"},
    {"model": {"name": "svr", "C": None, "epsilon": None}, "tuner": GRID},
    {"model": "grnn", "tuner": GRID},
]
SERIES_MODELS = [
    {"model": "naive"},
    {"model": "drift"},
    {"model": "seasonal_naive", "tuner": GRID, "space": {"period": [2, 4]}},
    {"model": {"name": "holt_winters", "alpha": 0.4, "beta": 0.1}, "tuner": GRID},
    {"model": "ssa"},
    {"model": {"name": "arima", "order": [0, 1, 0]}},
    {"model": "auto"},
    {"model": "crow_amsaa"},
]
MODES = [
    {},
    {"forecast": "recursive"},
    {"forecast": "recursive", "horizon": 2},
    {"forecast": "recursive", "horizon": 3, "stride": 1},
    {"forecast": "recursive", "horizon": 2, "stride": 3},
    {"forecast": "direct", "horizon": 2},
    {"forecast": "direct", "horizon": 4},
]


def draw_spec(rng, models):
    def one_of(*options):
        return options[rng.integers(len(options))]

    kind = one_of("series", "gaps", "times", "counts", "table")
    spec = dict(one_of(*(WINDOW_MODELS if kind == "table" and len(models) > len(WINDOW_MODELS) else models)))
    has_windows = spec in WINDOW_MODELS
    spec |= {"kind": kind, "test": one_of(3, 5), "validation": one_of(0, 2, 5), "level": one_of(None, 80)}
    spec |= {"refit": one_of(False, True), "final_fit": one_of("train", "train+validation")}
    spec |= {
        "scale": one_of("none", "standard", "minmax"),
        "metric": one_of("rmse", "mase", "mape", "smape", "seasonal_mase"),
    }
    schemes = ["rolling", *(["holdout"] if spec["validation"] else []), *(["kfold", "loo"] if has_windows else [])]
    spec["validation_scheme"] = one_of(*schemes)
    takes_transforms = spec["model"] != "crow_amsaa"
    spec["log"] = takes_transforms and one_of(False, True)
    if kind != "table":
        spec |= one_of(*MODES) | {"lags": one_of(1, 3), "period": one_of(1, 3), "history": one_of(None, 14)}
        spec["difference"] = one_of(0, 1, 2) if takes_transforms else 0
        if has_windows and "tuner" in spec and one_of(False, True):
            spec["space"] = {"lags": [1, 3]}
    if kind in ("series", "counts"):
        spec["skipped"] = one_of((), (4, 19, 26))
    return spec


def draw_values(rng, kind, count=26):
    values = 1.0 + rng.poisson(6, count) if kind == "counts" else rng.gamma(3, 2, count)
    return values.cumsum() if kind == "times" else values


def changed_from(rng, values, kind, origin):
    later = 7 * draw_values(rng, kind, len(values) - origin)
    return np.concatenate([values[:origin], later + (values[origin - 1] if kind == "times" else 0)])


def origins(spec, count):
    """How many values are known to each test forecast, worked out from the manual's words."""
    first, horizon = count - spec["test"], spec.get("horizon")
    rows = np.arange(first, count)
    if spec.get("forecast") == "direct":
        return rows + 1 - horizon
    if spec.get("forecast") == "recursive":
        starts = rows[:: spec.get("stride") or horizon or count]
        return np.repeat(starts, np.minimum(horizon or count, count - starts))
    return rows


def seen(values, spec, forecasts):
    outcome = evaluate(values, **spec)
    columns = ["predicted", *(["lower", "upper"] if spec["level"] else [])]
    settled = {key: value for key, value in outcome.row.items() if key.startswith("param_") or key == "objective"}
    return [part_of(outcome, column=column)[forecasts] for column in columns], settled


def leak_in(draw):
    """The spec, if later values change what they must not."""
    rng = np.random.default_rng([1, draw])
    spec = draw_spec(rng, WINDOW_MODELS + SERIES_MODELS)
    values = draw_values(rng, spec["kind"])
    known = origins(spec, len(values))
    origin = known[0] if rng.random() < 0.5 else rng.choice(known)
    try:
        expected = seen(values, spec, known <= origin)
    except InputError:  # such as a growth model on a series that it cannot read
        return "unsuited"
    try:
        np.testing.assert_equal(seen(changed_from(rng, values, spec["kind"], origin), spec, known <= origin), expected)
    except InputError:  # a later forecast has no value
        return "unsuited"
    except AssertionError:
        return spec
    return None


def test_nothing_after_an_origin_changes_a_forecast_its_interval_or_the_tuning():
    found = [leak_in(draw) for draw in range(DRAWS)]
    assert [spec for spec in found if isinstance(spec, dict)] == []
    assert found.count("unsuited") < DRAWS / 10


@pytest.mark.parametrize("draw", range(DRAWS // 4))
def test_the_batch_path_scores_as_the_plain_one(draw):
    rng = np.random.default_rng([2, draw])
    fixed = [{}, {"C": None, "epsilon": None}, {"gamma": None}, {"C": 2, "sigma": 1.5}][draw % 4]
    spec = draw_spec(rng, [{"model": "mlr", "tuner": GRID}]) | {"model": {"name": "svr", **fixed}}
    if rng.random() < 0.2:
        spec["validation_scheme"] = "test"
    problem = problem_for(draw_values(rng, spec["kind"]), **spec)
    problem.model.prepare()
    with np.errstate(all="ignore"):
        candidates = search(problem).tables["candidates"]
        columns = {name: candidates[f"param_{name}"] for name in problem.dimensions}
        plain = [score(problem, dict(zip(columns, row))).loss for row in zip(*columns.values())]
    assert candidates["objective"] == pytest.approx(plain, rel=1e-5)
