"""What every model must do."""

import json
from functools import cache, partial

import numpy as np
import pytest
from helpers import evaluate, parameters_of, part_of

from relicli import InputError
from relicli.models import MODELS
from relicli.models.arima.model import Arima
from relicli.models.base import Regressor

# Less training than the defaults, for the time's sake.
QUICK = {
    "mlp": {"steps": 40, "starts": 1},
    "bpnn": {"steps": 400, "learning_rate": 0.3},
    "icbpnn": {"steps": 400, "learning_rate": 0.3},
    "nfn": {"steps": 20},
    "iir_lrnn": {"steps": 60, "learning_rate": 0.05},
    "eanfis": {"steps": 4},
    "efnn": {"steps": 15, "population": 3, "generations": 2},
    "arima": {"q": 0},
    **{name: {"steps": 80} for name in ("rnn", "gru", "lstm")},
}
GROWTH = ("duane", "crow_amsaa", "goel_okumoto")
every = pytest.mark.parametrize("name", MODELS.built_in)

noise = np.random.default_rng(0).normal(size=60)
WAVE = 10 + 3 * np.sin(np.arange(60) * np.pi / 6) + 0.15 * noise
SLOWING = -100 * np.log(1 - np.arange(1, 41) / 50) + 0.2 * noise[:40]  # failure times


def outcome_of(name, values=None, changes=None, **settings):
    model = {"name": name, **QUICK.get(name, {}), **(changes or {})}
    model = {key: value for key, value in model.items() if value is not None}  # None takes a setting away
    if values is None:
        values = SLOWING if name in GROWTH else WAVE
        settings = ({"kind": "times"} if name in GROWTH else {"period": 12, "lags": 3}) | {"test": 12} | settings
    return evaluate(values, model=model, **settings)


def usual_outcome(name, changes=None):
    """On the usual data. Many tests compare with the same few, so each is made once."""
    return _usual_outcome(name, json.dumps(changes or {}))


@cache
def _usual_outcome(name, changes):
    return outcome_of(name, changes=json.loads(changes))


@pytest.fixture(autouse=True)
def quick_arima_in_icbpnn(monkeypatch):
    monkeypatch.setattr("relicli.models.neural.icbpnn.Arima", partial(Arima, **QUICK["arima"]))


@every
def test_is_repeatable_and_random_only_if_it_says_so(name):
    first, again, other = map(part_of, [usual_outcome(name), outcome_of(name), outcome_of(name, seed=2)])
    assert np.array_equal(first, again)
    assert np.array_equal(first, other) != MODELS[name]().is_random()


@pytest.mark.parametrize("name", [name for name in MODELS.built_in if name != "mean"])
def test_beats_the_mean_on_a_signal(name):
    baseline = evaluate(SLOWING if name in GROWTH else WAVE, model="mean", test=12)
    assert usual_outcome(name).row["test_rmse"] < 0.7 * baseline.row["test_rmse"]


@every
@pytest.mark.parametrize(("scale", "forecast"), [("standard", "one_step"), ("minmax", "recursive"), ("none", "direct")])
def test_is_blind_to_the_test_values(name, scale, forecast):
    start = SLOWING if name == "goel_okumoto" else np.arange(1.0, 13)
    settings = {"scale": scale, "forecast": forecast, "horizon": 3 if forecast == "direct" else None}
    hidden = 1 if forecast == "one_step" else 3  # true values before a point are fed in for one-step forecasts
    plain, spiked = (outcome_of(name, values, **settings) for values in (start, [*start[:-hidden], *[9999] * hidden]))
    assert parameters_of(plain) == parameters_of(spiked)
    assert np.array_equal(part_of(plain), part_of(spiked))


@every
def test_a_constant_series_stays_constant(name):
    outcome = outcome_of(name, [42] * 12)
    assert part_of(outcome) == pytest.approx(42)
    assert np.isnan(outcome.row["test_mase"]) and any("MASE is undefined" in note for note in outcome.notes)


@every
def test_a_short_series_gives_a_forecast_or_the_points_needed(name):
    values = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7]
    for length in range(2, 11):
        try:
            outcome = outcome_of(name, values[:length], {"steps": 3} if "steps" in QUICK.get(name, {}) else {}, test=1)
        except InputError as error:
            too_short = " needs " in str(error) and f"gives {length - 1} of its {length}" in str(error)
            assert (too_short and length < 7) or (name == "goel_okumoto" and "crow_amsaa" in str(error))
        else:
            assert np.isfinite(part_of(outcome)).all()


@every
def test_works_with_a_tuner_and_gives_an_interval(name):
    fixed = {"steps": 3} if "steps" in QUICK.get(name, {}) else {}
    outcome = outcome_of(name, changes=fixed, tuner={"name": "random", "budget": 2}, validation=6, level=90, test=3)
    lower, predicted, upper = (part_of(outcome, column=column) for column in ("lower", "predicted", "upper"))
    assert (lower <= predicted).all() and (predicted <= upper).all() and (lower < upper).all()


# parameter -> (another value, the settings under which it has an effect)
CHANGES = {
    "svr": {
        **{name: (value, {}) for name, value in [("C", 0.05), ("epsilon", 0.7), ("gamma", 3), ("sigma", 0.3)]},
        "kernel": ("linear", {}),
        "degree": (2, {"kernel": "polynomial"}),
        "coef0": (1, {"kernel": "polynomial"}),
        "heuristic": ("rminer", {}),
        "analytic_width": (0.1, {}),
        "solver": ("libsvm", {}),
    },
    "arima": {
        "order": ([0, 1, 1], {"q": None, "order": [1, 0, 0]}),
        "p": (1, {}),
        "d": (1, {}),
        "q": (1, {"p": 1}),
        "constant": (False, {}),
        "seasonal_order": ([0, 1, 0], {"p": 1}),
        "period": (5, {"p": 1, "seasonal_order": [0, 1, 0]}),
    },
    "ssa": {"window": (9, {}), "components": (1, {}), "method": ("vector", {}), "base": ("original", {})},
    "ets": {"trend": ("additive", {}), "seasonal": ("none", {})},
    "holt_winters": {
        "seasonal": ("multiplicative", {}),
        **dict.fromkeys(["alpha", "beta", "gamma"], (0.9, {"beta": 0.2, "alpha": 0.3})),
    },
    "auto": {"svr": (True, {"period": 1}), "prior_mean": (50, {}), "prior_weight": (30, {"prior_mean": 9})},
    "efnn": {"population": (6, {}), "generations": (6, {"steps": 4})},
    "mlp": {"starts": (4, {})},
}
COMMON = {
    "period": 5,
    "ridge": 3,
    "anchored": False,
    "spread": 0.4,
    "centres": 2,
    "units": 2,
    "steps": 2,
    "decay": 0.1,
    "activation": "gaussian",
    "learning_rate": 0.2,
    "momentum": 0.3,
    "window": 2,
    "rules": 2,
    "integration": "mean",
    "engine": "torch",
    "peepholes": False,
    "early_stopping": True,
}


@pytest.mark.parametrize(
    ("name", "parameter"),
    [
        (name, parameter)
        for name in MODELS.built_in
        for parameter in MODELS[name].model_fields
        if parameter != "needs_support"
    ],
)
def test_each_parameter_has_an_effect(name, parameter):
    value, context = CHANGES.get(name, {}).get(parameter) or (COMMON[parameter], {})
    before, after = (part_of(usual_outcome(name, changes)) for changes in (context, {**context, parameter: value}))
    assert not np.array_equal(before, after)


@pytest.mark.parametrize("name", [name for name in MODELS.built_in if issubclass(MODELS[name], Regressor)])
def test_a_window_model_reads_its_lags(name):
    assert not np.array_equal(part_of(usual_outcome(name)), part_of(outcome_of(name, lags=2)))
