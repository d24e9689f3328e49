import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT, bundled, evaluate, parameters_of, part_of, problem_for
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.svm import SVR as Libsvm
from sklearn.utils.estimator_checks import check_estimator

from relicli import SVR, InputError
from relicli.evaluation.search import score, search
from relicli.models.svr import exact_search, solvers
from relicli.models.svr.exact.work import MANY
from relicli.models.svr.selection import select
from relicli.models.svr.solvers import ExactSearch, Kernel, solve

# Lins (2009): data, validation and test sizes, C, epsilon, gamma, the printed test NRMSE, and that of an exact solution
PRINTED = [
    (("submarine", 1), 12, 14, 263.6966, 0.13701, 6.7315e-3, 7.1126e-3, 7.1289e-3),
    (("turbocharger", 2), 4, 5, 1923.6203, 8.3873e-4, 8.9796e-4, 2.0305e-4, 1.9006e-3),
    (("turbocharger", 1), 7, 8, 1936.7744, 0.15474, 4.6374e-3, 1.3412e-2, 1.3657e-2),
    (("car_engine", 1), 9, 10, 18.2629, 0.079411, 0.68979, 1.8969e-2, 1.8975e-2),
]


@pytest.mark.parametrize(("data", "validation", "test", "C", "epsilon", "gamma", "printed", "exact"), PRINTED)
def test_lins_printed_parameters(data, validation, test, C, epsilon, gamma, printed, exact):
    for solver, expected, tolerance in [("libsvm", printed, 1e-3), ("smo", printed, 1e-3), ("auto", exact, 1e-4)]:
        model = {"name": "svr", "C": C, "epsilon": epsilon, "gamma": gamma, "solver": solver}
        outcome = evaluate(bundled(*data), validation=validation, test=test, scale="none", model=model)
        assert outcome.row["test_nrmse"] == pytest.approx(expected, rel=tolerance)


def test_the_support_vector_table_is_lins_table_4_15():
    model = {"name": "svr", "C": 1936.7744, "epsilon": 0.15474, "gamma": 4.6374e-3}
    table = evaluate(bundled("turbocharger", 1), validation=7, test=8, scale="none", model=model).tables[
        "support_vectors"
    ]
    assert table["x1"].tolist() == [1.6, 3.9, 4.5, 6.0, 6.5, 6.7]
    assert table["type"].tolist() == ["free", "bounded", "free", "bounded", "free", "bounded"]
    assert (table["alpha"] > 0).tolist() == [False, True, False, False, False, True]
    assert bundled("turbocharger", 1)[table["index"] - 1].tolist() == table["y"].tolist()


def random_problem(seed, most=300):
    rng = np.random.default_rng(seed)
    n = int(np.exp(rng.uniform(np.log(2), np.log(most + 1))))
    inputs = rng.normal(size=(n, rng.integers(1, 5))).round(rng.choice([0, 1, 9]))  # rounding makes ties
    targets = (np.sin(inputs.sum(axis=1)) + rng.choice([0.01, 0.3]) * rng.normal(size=n)).round(rng.choice([0, 9, 9]))
    return rng, inputs, np.full(n, 42.0) if rng.random() < 0.05 else targets


def duality_gap(solution, targets, C, epsilon):
    """(primal - dual, primal). Any feasible pair bounds the optimum, so this needs no other solver."""
    beta = solution.beta.astype(np.longdouble)
    assert np.abs(beta).max() <= C and abs(beta.sum()) <= 1e-12 * max(C, 1)
    fitted = solution.kernel(solution.inputs, solution.inputs).astype(np.longdouble) @ beta
    primal = beta @ fitted / 2 + C * np.maximum(np.abs(targets - fitted - solution.intercept) - epsilon, 0).sum()
    dual = -beta @ fitted / 2 + (targets - targets.mean()) @ beta - epsilon * np.abs(beta).sum()
    return primal - dual, primal


@settings(max_examples=700)
@given(st.integers(0, 2**32))
def test_the_duality_gap_is_tiny(seed):
    rng, inputs, targets = random_problem(seed)
    C, epsilon = 10 ** rng.uniform(-4, 6), rng.choice([0, 10 ** rng.uniform(-5, 0.5)], p=[0.1, 0.9])
    name = rng.choice(["rbf", "linear", "polynomial"], p=[0.7, 0.15, 0.15])
    kernel = Kernel(name, 10 ** rng.uniform(*((-7, 4) if name == "rbf" else (-3, -0.5))), 3, 1.0)
    solution = solve(inputs, targets, C, epsilon, kernel, "exact")
    gap, primal = duality_gap(solution, targets, C, epsilon)
    assert not solution.capped
    assert gap <= 1e-6 * primal + 1e-15 * C * len(targets)  # the last term is C times the rounding of a residual


@settings(max_examples=150)
@given(st.integers(0, 2**32), st.sampled_from(["rbf", "linear", "poly"]))
def test_agrees_with_libsvm_where_the_problem_is_well_conditioned(seed, kernel):
    rng, inputs, targets = random_problem(seed)
    given = {
        "kernel": kernel,
        "C": 10 ** rng.uniform(-2, 0.7),
        "epsilon": rng.uniform(0.01, 0.5),
        "gamma": rng.uniform(0.1, 0.5),
    }
    ours, theirs = SVR(**given).fit(inputs, targets), Libsvm(**given, tol=1e-8).fit(inputs, targets)
    assert ours.predict(inputs) == pytest.approx(theirs.predict(inputs), abs=2e-3)


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_warm_and_cold_starts_agree(seed):
    rng, inputs, targets = random_problem(seed, 60)
    rows, kernel = np.arange(len(targets)), Kernel("rbf", 1.0, 1, 0.0)
    folds = [(rows[rows % 2 != part], rows[rows % 2 == part]) for part in (0, 1)]
    candidates = 10 ** rng.uniform([-4, -3, -3], [3, 0.3, 1], (40, 3))  # small C leaves no free support vector
    warm, _ = ExactSearch(inputs, targets, kernel, folds, slots=16).predict(
        np.concatenate([candidates, candidates[-5:]])
    )
    cold = [ExactSearch(inputs, targets, kernel, folds).predict(candidate[None])[0][0] for candidate in candidates]
    assert warm == pytest.approx(np.array(cold + cold[-5:]), abs=1e-6)


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_steps_with_an_old_factor_reach_the_same_optimum(seed):
    rng = np.random.default_rng(seed)
    n, kernel = rng.integers(150, 170), Kernel("rbf", 1.0, 1, 0.0)
    inputs, targets = rng.random((n, 8)), rng.normal(size=n)
    twins = rng.choice([0, 5])  # repeated rows, which make the kernel singular
    inputs[:twins], targets[:twins] = inputs[20 : 20 + twins], targets[20 : 20 + twins]
    folds = [(np.arange(end), np.arange(end, n)) for end in range(n - 10, n - 10 + rng.integers(1, 3))]
    centre = [rng.choice([1.5, 500]), rng.choice([0.01, 0.2]), 5]  # with and without points at each bound
    candidates = centre * (1 + 10 ** rng.uniform(-7, -0.5, (24, 3)))  # as in a search that converges
    warm = ExactSearch(inputs, targets, kernel, folds)
    cold = [ExactSearch(inputs, targets, kernel, folds).predict(candidate[None])[0][0] for candidate in candidates]
    batches = [warm.predict(batch)[0] for batch in np.split(candidates, 3)]
    assert np.concatenate(batches) == pytest.approx(np.array(cold), abs=1e-10)
    sizes = np.abs(warm.latest()[0])
    assert np.count_nonzero((sizes > 0) & (sizes < centre[0])) >= MANY


def test_a_change_to_any_of_the_solvers_files_outdates_its_cache():
    solvers.compile_solver()
    shutil.copytree(ROOT / "relicli", "relicli")
    code = "from relicli.support import jit; from relicli.models.svr import solvers as s; "
    command = [sys.executable, "-c", code + "print(jit.loads_from_cache(s.compile_solver))"]
    if "NUMBA_CACHE_DIR" not in os.environ:  # or else the copy has no cache
        assert subprocess.check_output(command, text=True) == "True\n"
    with open("relicli/models/svr/exact/factor.py", "a") as file:
        file.write("# changed\n")
    assert subprocess.check_output(command, text=True) == "False\n"


@pytest.mark.parametrize("scheme", ["holdout", "kfold", "rolling", "loo", "test"])
@pytest.mark.parametrize(
    "more",
    [
        {},
        {"difference": 1, "log": True, "space": {"lags": [1, 3], "kernel": ["rbf", "linear"]}},
        {"forecast": "direct", "horizon": 2, "kind": "times", "space": {"sigma": [0.5, 5]}},
    ],
)
def test_the_fast_path_scores_as_single_fits_do(scheme, more):
    settings = {"tuner": {"name": "random", "budget": 15}, "metric": "mae", **more}
    problem = problem_for(bundled("submarine"), validation=8, test=8, **settings)
    problem.scheme = scheme
    problem.__dict__.pop("folds", None), problem.__dict__.pop("held", None)
    found = search(problem)
    assert found.objective == pytest.approx(score(problem, found.values).loss, rel=1e-7)


@pytest.mark.parametrize("solver", ["auto", "smo"])
@pytest.mark.parametrize(
    "space",
    [
        {"C": {"values": [3, 10, 100]}},
        {"sigma": {"values": [0.5, 2]}, "epsilon": {"values": [0.3, 0.05]}},
        {"epsilon": {"values": [None, 0.05]}, "gamma": {"values": [4, None]}},
    ],
)
def test_the_fast_path_scores_listed_values(solver, space):
    settings = {"model": {"name": "svr", "solver": solver}, "tuner": {"name": "pso", "budget": 6}, "space": space}
    problem = problem_for(bundled("car_engine")[:40], test=5, **settings)
    found = search(problem)
    scored = found.tables["candidates"]
    for row, loss in enumerate(scored["objective"]):
        values = {name: scored[f"param_{name}"][row] for name in found.values}
        assert loss == pytest.approx(score(problem, values).loss, rel=1e-7)


def test_a_capped_fit_goes_to_libsvm_and_is_counted(monkeypatch):
    settings = {"model": {"name": "svr", "C": 10, "epsilon": 0.01}, "lags": 3, "validation": 9}
    exact = evaluate(np.tile(bundled("car_engine"), 2) + np.arange(200) / 100, **settings)
    monkeypatch.setattr(exact_search, "STEPS_A_POINT", 0)
    capped = evaluate(np.tile(bundled("car_engine"), 2) + np.arange(200) / 100, **settings)
    assert (exact.row["capped_fits"], capped.row["capped_fits"]) == (0, 1)
    assert part_of(capped) == pytest.approx(part_of(exact), abs=0.02)
    assert any("iteration cap" in note for note in capped.notes)


@pytest.mark.parametrize("solver", ["auto", "libsvm"])
def test_a_hopeless_problem_ends(solver):
    model = {
        "name": "svr",
        "kernel": "polynomial",
        "degree": 7,
        "C": 1e6,
        "gamma": 1e-5,
        "epsilon": 0.1,
        "solver": solver,
    }
    outcome = evaluate([90000, 91000, 250, 99000, 120, 97000, 300, 95000], model=model, scale="none", test=2)
    assert outcome.row["capped_fits"] == 1


@pytest.mark.parametrize(
    ("unit", "given", "cause"), [(0.001, {"epsilon": 0.1}, "epsilon"), (1000, {"gamma": 1}, "gamma")]
)
def test_a_flat_forecast_is_explained(unit, given, cause):
    values, model = unit * np.arange(1, 13), {"name": "svr", **given}
    assert any(
        "flat" in note and cause in note and "scale" in note
        for note in evaluate(values, model=model, scale="none").notes
    )
    assert not evaluate(values, model=model).notes


def test_models_with_no_support_vector_can_be_left_unscored():
    settings = {"tuner": {"name": "random", "budget": 9}, "space": {"epsilon": [50, 60]}}
    assert evaluate(bundled("car_engine"), **settings).row["param_support_vectors"] == 0
    with pytest.raises(InputError, match="no support vector"):
        evaluate(bundled("car_engine"), model={"name": "svr", "needs_support": True}, **settings)


def test_analytic_selection_follows_its_equations():
    from sklearn.neighbors import KNeighborsRegressor

    rng = np.random.default_rng(0)
    x, y = rng.uniform(0, 10, (50, 1)), rng.normal(5, 1, 50)
    variance = 50**0.2 * 3 / (50**0.2 * 3 - 1) * np.mean((y - KNeighborsRegressor(3).fit(x, y).predict(x)) ** 2)
    factor = 3 * np.sqrt(np.log(50) / 50)
    expected = {
        "C": y.mean() + 3 * y.std(ddof=1),
        "epsilon": factor * variance**0.5,
        "gamma": 0.5 / (0.3 * np.ptp(x)) ** 2,
    }
    assert select(x, y, "cherkassky") == pytest.approx(expected)
    assert select(x, y, "as_printed")["epsilon"] == pytest.approx(factor * variance)


def test_the_rminer_heuristics_land_where_wang_reports():
    counts = np.random.default_rng(0).poisson(6, 216)
    found = parameters_of(evaluate(counts, test=12, lags=24, model={"name": "svr", "heuristic": "rminer"}))
    assert (found["C"], found["epsilon"], found["gamma"]) == pytest.approx((3, 0.255, 0.023), rel=0.12)


def test_the_default_space_suits_any_units():
    settings = {"tuner": {"name": "grid", "points": 5}, "scale": "none"}
    small, large = (part_of(evaluate(bundled("car_engine") * unit, **settings)) / unit for unit in (1e-6, 1e6))
    assert small == pytest.approx(large, rel=1e-6)


@pytest.mark.parametrize("kernel", ["rbf", "poly"])
@pytest.mark.parametrize("gamma", ["auto", "scale"])
def test_named_gammas_mean_what_they_do_in_scikit_learn(gamma, kernel):
    rng = np.random.default_rng(0)
    inputs, targets = rng.normal(0, 2, size=(30, 4)), rng.normal(size=30)
    ours, theirs = SVR(gamma=gamma, kernel=kernel, solver="libsvm"), Libsvm(gamma=gamma, kernel=kernel)
    assert ours.fit(inputs, targets).predict(inputs) == pytest.approx(theirs.fit(inputs, targets).predict(inputs))


def test_an_unknown_gamma_names_the_choices():
    with pytest.raises(ValueError, match="'scale' or 'auto', but is 'wide'"):
        SVR(gamma="wide").fit([[0], [1]], [0, 1])


@pytest.mark.parametrize("searched", ["gamma", "sigma"])
def test_both_spellings_of_the_width_are_reported(searched):
    row = evaluate(bundled("car_engine"), tuner={"name": "random", "budget": 5}, space={searched: [0.5, 5]}).row
    assert 0.5 <= row[f"param_{searched}"] <= 5
    assert row["param_gamma"] == pytest.approx(0.5 / row["param_sigma"] ** 2)


def test_the_analytic_width_is_a_share_of_the_range():
    model = {"name": "svr", "analytic_width": 0.125}
    assert evaluate(np.arange(20.0), test=2, scale="none", model=model).row["param_sigma"] == pytest.approx(16 / 8)


def test_passes_scikit_learns_checks():
    results = check_estimator(SVR(), on_skip=None)
    assert len(results) > 30 and not [result for result in results if result["status"] == "failed"]
