"""Settings that are right alone, where they meet."""

import numpy as np
import pytest
from helpers import evaluate, parameters_of, part_of, problem_for

from relicli import SeriesFit, SeriesModel
from relicli.evaluation.outcome import finish
from relicli.evaluation.search import Search
from relicli.experiment.plan import make_plan
from relicli.spec.load import load_spec

V = [12, 15, 11, 18, 14, 19, 13, 21, 17, 22, 16, 25, 20, 24, 19, 28, 23, 27]
STEP = [10] * 10 + [50] * 5
FALLING = [100, 97, 93, 91, 86, 84, 80, 76, 74, 70, 66, 64, 60, 57, 53, 50, 47]
DIRECT = {"forecast": "direct", "horizon": 3}


def bounds_of(outcome):
    return np.array([part_of(outcome, column=column) for column in ("lower", "upper")])


def rows_of(**spec):
    return [finish(run.problem(), Search()).row for run in make_plan(load_spec(spec)).runs()]


@pytest.mark.parametrize("refit", [False, True])
@pytest.mark.parametrize("model", ["drift", "mlr", "mean"])
def test_a_direct_forecast_does_not_see_a_step_after_its_origin(model, refit):
    assert part_of(evaluate(STEP, model=model, refit=refit, **DIRECT))[0] == pytest.approx(10)


def test_without_the_step_drift_loses_to_naive():
    row = evaluate(STEP, model="drift", refit=True, **DIRECT).row
    assert row["test_rmse"] == pytest.approx(24.92, abs=0.005) and row["naive_error"] < row["test_rmse"]


@pytest.mark.parametrize("validation", [0, 4])
def test_validation_forecasts_keep_to_their_origins_too(validation):
    problem = problem_for(V, validation=validation, model="mlr", tuner="grid", **DIRECT)
    assert all(len(fold.train) == fold.held[0] - 2 for fold in problem.folds)
    assert problem.held.max() == 12  # the first test point is row 15, forecast from row 12


def test_a_validation_part_that_lies_after_the_first_origin_is_said():
    outcome = evaluate(V, validation=2, model="mlr", tuner="grid", **DIRECT)
    assert any("scored on observation 13 alone" in note for note in outcome.notes)


def test_a_method_with_too_little_at_the_first_origin_fails_and_the_others_run():
    methods = {"mlr": {"model": "mlr"}, "naive": {"model": "naive"}}
    plan = make_plan(load_spec({"dataset": V[:8], "split": {"test": 3}, "methods": methods, **DIRECT}))
    assert "3 steps ahead" in plan.tasks[0].refusal and plan.tasks[1].refusal is None


def test_with_log_the_errors_of_an_interval_are_ratios():
    values = [80, 41, 66, 30, 45, 19, 28, 12, 17, 8, 11, 5, 7, 3, 4, 2, 3, 1.5]
    outcome = evaluate(values, test=2, model="naive", log=True, level=80)
    assert bounds_of(outcome)[:, 0] == pytest.approx([0.857, 4.667], abs=5e-4)


def test_rolling_folds_start_where_the_largest_candidate_fits():
    outcome = evaluate(FALLING, model="ets", tuner="grid")
    assert np.isfinite(outcome.tables["candidates"]["objective"]).all() and not outcome.notes
    assert outcome.row["test_rmse"] == pytest.approx(0.292, abs=0.005)


@pytest.mark.parametrize(
    ("settings", "first"),
    [
        ({"model": "arima"}, 10),
        ({"model": {"name": "ets", "trend": "none"}, "period": 6, "space": {"seasonal": ["none", "additive"]}}, 12),
        ({"model": "holt_winters", "space": {"period": {"values": [2, 5]}}}, 10),
    ],
)
def test_seasons_and_orders_move_the_first_fold(settings, first):
    assert len(problem_for(FALLING, tuner="grid", **settings).folds[0].train) == first


def test_a_candidate_that_no_fold_can_hold_is_named():
    outcome = evaluate(V, model="seasonal_naive", tuner="grid", space={"period": {"values": [2, 40]}})
    assert outcome.row["param_period"] == 2 and "such as period 40: it needs 40" in outcome.notes[0]


@pytest.mark.parametrize("scheme", ["holdout", "rolling", "loo", "kfold"])
def test_final_fit_changes_the_final_fit_alone(scheme):
    alone, both = (
        evaluate(V, validation=4, model="mlr", tuner="grid", final_fit=final_fit, validation_scheme=scheme).row
        for final_fit in ("train", "train+validation")
    )
    assert all(alone[key] == both[key] for key in ("objective", "param_ridge", "validation_rmse"))
    assert alone["test_rmse"] != both["test_rmse"]


def test_a_training_part_too_short_to_tune_on_still_runs_and_says_so():
    settings = {"final_fit": "train+validation", "validation_scheme": "rolling"}
    outcome = evaluate(V, validation=12, model="mlr", tuner="grid", **settings)
    assert "also saw the validation part" in outcome.notes[0]


def test_a_season_that_ets_chooses_works_for_direct_forecasts():
    values = [5, 9, 2, 6, 10, 3, 5, 9, 3, 6, 11, 2, 5, 10, 3, 6, 9, 2, 6, 10]
    chosen, given = (
        evaluate(values, test=4, period=3, model=model, **DIRECT).row["test_rmse"]
        for model in ("ets", {"name": "ets", "seasonal": "additive"})
    )
    assert chosen == given == pytest.approx(0.568, abs=5e-4)


@pytest.mark.parametrize("split", [{"train": 20, "test": 30}, {"train": 90, "test": 300}, {"train": 0.5}, {"test": 7}])
def test_a_generated_sample_follows_a_methods_own_split(split):
    spec = {"dataset": {"generate": "linear"}, "methods": {"own": {"model": "mlr", "split": split}}}
    problem = make_plan(load_spec(spec)).runs()[0].problem()
    is_clean = problem.dataset.values == problem.dataset.features["s"]
    assert is_clean.tolist() == [False] * problem.split.train + [True] * problem.split.test


def test_parameters_come_from_the_fit_behind_the_first_test_forecast():
    gaps = [1, 2, 4, 8, 16, 32, 3, 2, 1, 1, 1, 1, 2, 1]
    outcome = evaluate(gaps, test=2, validation=6, kind="gaps", model="crow_amsaa", refit=True)
    assert parameters_of(outcome)["beta"] == pytest.approx(0.955, abs=5e-4)


def test_notes_come_from_the_fits_that_made_test_forecasts():
    def notes(**settings):
        return evaluate([3] * 6 + V[:8], test=2, validation=6, kind="gaps", model="crow_amsaa", **settings).notes

    assert any("rate is constant" in note for note in notes())
    assert not any("rate is constant" in note for note in notes(refit=True))


@pytest.mark.parametrize("settings", [{}, {"final_fit": "train+validation"}, {"refit": True}])
def test_the_baseline_of_a_table_learns_from_the_same_rows(settings):
    dataset = {"values": {"x": list(range(18)), "y": V}, "kind": "table"}
    (row,) = rows_of(dataset=dataset, split={"validation": 6, "test": 4}, model="mean", **settings)
    assert row["naive_error"] == pytest.approx(row["test_rmse"])


@pytest.mark.parametrize("mode", [DIRECT, {"forecast": "recursive", "horizon": 3}])
@pytest.mark.parametrize(("p", "d", "constant"), [(0, 1, False), (0, 1, True), (1, 1, False), (0, 2, False)])
def test_differencing_outside_arima_gives_the_intervals_of_differencing_inside(mode, p, d, constant):
    def bounds(order, difference):
        model = {"name": "arima", "order": order, "constant": constant}
        return bounds_of(evaluate(V, test=4, model=model, difference=difference, level=90, **mode))

    assert bounds([p, 0, 0], d) == pytest.approx(bounds([p, d, 0], 0))


class OnlyBounds(SeriesModel):
    def fit(self, train, rng):
        return SeriesFit(
            lambda past, steps: np.zeros(steps), interval=lambda past, steps, _: np.outer([-999, 999], np.ones(steps))
        )


def test_one_run_has_one_kind_of_interval():
    def widths(**mode):
        return np.ptp(bounds_of(evaluate(V, test=4, model=OnlyBounds(), difference=1, level=90, **mode)), axis=0)

    assert widths(forecast="recursive", horizon=3).max() < 999 < widths().min()
