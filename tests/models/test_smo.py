import platform

import numpy as np
import pytest
from helpers import bundled, evaluate, problem_for
from sklearn.svm import SVR as Libsvm

from relicli import SVR, InputError
from relicli.evaluation.search import score, search
from relicli.models.svr import smo_search
from relicli.models.svr.smo_search import SmoSearch
from relicli.models.svr.solution import Kernel
from relicli.tuners.rounding import as_num2str

RBF = Kernel("rbf", 1.0, 1, 0.0)
SMO = {"name": "svr", "solver": "smo"}
LINS_SERIES = [("submarine", 1), ("turbocharger", 2), ("turbocharger", 1), ("car_engine", 1)]


def problems(count):
    """Stretches of Lins's series within her ranges, and tables with ties under every kernel."""
    rng, series = np.random.default_rng(0), [bundled(*name) for name in LINS_SERIES]
    for number in range(count):
        if number % 2:
            values = series[rng.integers(4)][rng.integers(5) :][: rng.integers(20, 92)]
            inputs, targets = values[:-1, None], values[1:]
            given = {"C": 10 ** rng.uniform(-1, 3.3), "gamma": 10 ** rng.uniform(-6, 1.7)}
        else:
            inputs = rng.normal(size=(rng.integers(3, 175), rng.choice([1, 2, 9, 24]))).round(rng.choice([0, 9]))
            targets = (5 + np.sin(inputs[:, 0]) + rng.normal(0, 0.3, len(inputs))).round(rng.choice([0, 9]))
            given = {
                "kernel": str(rng.choice(["rbf", "linear", "poly", "sigmoid"])),
                "C": 10 ** rng.uniform(-2, 0.5),
                "gamma": 10 ** rng.uniform(-2, 0) / inputs.shape[1],
                "degree": int(rng.integers(1, 5)),
                "coef0": rng.normal(),
            }
        yield inputs, targets, {**given, "epsilon": targets.mean() * 10 ** rng.uniform(-3, -0.8)}


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="elsewhere LIBSVM's sums may be fused")
def test_predicts_as_scikit_learn_does_on_a_thousand_problems():
    for inputs, targets, given in problems(1000):
        train = len(targets) - len(targets) // 8
        ours, theirs = (
            machine.fit(inputs[:train], targets[:train]).predict(inputs)
            for machine in (SVR(**given, solver="smo"), Libsvm(**given))
        )
        assert np.abs(ours - theirs).max() <= 1e-9, given


def test_a_fit_is_the_same_alone_and_among_others():
    values, rows = bundled("submarine"), np.arange(56)
    inputs, targets = values[:56, None], values[1:57]
    folds = [(rows[rows % 3 != part], rows[rows % 3 == part]) for part in range(3)]
    candidates = 10 ** np.random.default_rng(0).uniform([-1, -2, -4], [3, 1.3, 1], (15, 3))
    candidates[7, 1] = 20  # a tube that holds every point
    together = SmoSearch(inputs, targets, RBF, folds).predict(candidates)
    alone = [SmoSearch(inputs, targets, RBF, folds).predict(candidate[None]) for candidate in candidates]
    for found, expected in zip(together, zip(*alone)):
        assert np.array_equal(found, np.concatenate(expected))
    assert np.flatnonzero(~together[1]).tolist() == [7]


def test_a_repeated_candidate_is_fitted_once(monkeypatch):
    fitted, fit = [], SmoSearch.fit
    monkeypatch.setattr(SmoSearch, "fit", lambda self, rows, fold: fitted.append(len(rows)) or fit(self, rows, fold))
    values = bundled("car_engine")
    solver = SmoSearch(values[:-1, None], values[1:], RBF, [(np.arange(80), np.arange(80, 90))])
    a, b, c = [1, 0.1, 0.5], [2, 0.1, 0.5], [2, 0.2, 0.5]
    first, second = solver.predict(np.array([a, b, a]))[0], solver.predict(np.array([c, b, a]))[0]
    assert fitted == [2, 1]
    assert np.array_equal(first[[1, 2]], second[[1, 2]]) and not np.array_equal(second[0], second[1])


@pytest.mark.parametrize("kernel", ["rbf", "linear", "polynomial", "sigmoid"])
def test_a_search_scores_as_single_fits_do(kernel):
    settings = {"tuner": {"name": "random", "budget": 8}, "space": {"C": [0.1, 5]}, "lags": 2}
    problem = problem_for(bundled("car_engine"), test=8, model={**SMO, "kernel": kernel}, **settings)
    found = search(problem)
    assert found.objective == pytest.approx(score(problem, found.values).loss, rel=1e-9)


def test_capped_fits_are_counted(monkeypatch):
    monkeypatch.setattr(smo_search, "MOST_STEPS", 200)
    model = {**SMO, "C": 1000, "gamma": 1}
    settings = {"tuner": {"name": "random", "budget": 4}, "space": {"epsilon": [0.01, 0.02]}, "validation": 9}
    assert search(problem_for(bundled("car_engine"), model=model, **settings)).capped == 4
    assert evaluate(bundled("car_engine"), model=model).row["capped_fits"] == 1


def test_a_kernel_beyond_single_precision_is_explained():
    machine = SVR(kernel="poly", degree=9, gamma=1.0, solver="smo")
    with pytest.raises(OverflowError, match="scale: standard"):
        machine.fit([[9e4], [2e4], [5e4]], [1.0, 9.0, 4.0])


def test_too_many_points_are_sent_to_libsvm(monkeypatch):
    monkeypatch.setattr(smo_search, "MOST_POINTS", 50)
    with pytest.raises(InputError, match="Use solver: libsvm"):
        evaluate(bundled("car_engine"), model=SMO)


def test_num2str_keeps_four_decimals_or_five_digits():
    numbers = [[1923.62034, 8.387349e-4, 0.689794], [1.000049, 0.999996, 1.23456e-6], [3, 0, -12.34567]]
    expected = [[1923.6203, 8.3873e-4, 0.68979], [1.0, 1.0, 1.2346e-6], [3, 0, -12.3457]]
    assert as_num2str(np.array(numbers)).tolist() == expected


def test_a_rounded_search_reports_the_numbers_that_it_used():
    tuner = {"name": "pso", "iterations": 3, "rounding": "num2str"}
    outcome = evaluate(bundled("car_engine"), validation=9, model=SMO, tuner=tuner)
    for name in ("param_C", "param_epsilon", "param_gamma"):
        numbers = np.array([outcome.row[name], *outcome.tables["history"][name], *outcome.tables["candidates"][name]])
        assert np.array_equal(as_num2str(numbers), numbers)
    assert outcome.row["objective"] == pytest.approx(outcome.row["validation_rmse"], rel=1e-9)
