"""Rolling origins, a limited history, clipped forecasts and the metrics of the M4 competition."""

import numpy as np
import pandas as pd
import pytest
from helpers import bundled, evaluate, part_of, problem_for

from relicli import InputError
from relicli.evaluation.metrics import SeasonalLag, error

VALUES = np.random.default_rng(0).gamma(3, 2, 40)
GRID = {"name": "grid", "points": 2}


def rmse(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize("refit", [False, True])
@pytest.mark.parametrize("stride", [None, 1, 2, 3, 5])
def test_origins_lie_a_stride_apart_and_each_step_has_its_error(stride, refit):
    outcome = evaluate(VALUES, test=10, model="naive", forecast="recursive", horizon=3, stride=stride, refit=refit)
    table = pd.DataFrame(outcome.tables["predictions"]).query("part == 'test'")
    expected = [(origin, step) for origin in range(30, 40, stride or 3) for step in (1, 2, 3) if origin + step <= 40]
    assert list(zip(table["origin"], table["step"])) == expected
    assert (table["index"] == table["origin"] + table["step"]).all()
    errors = {(origin, step): VALUES[origin + step - 1] - VALUES[origin - 1] for origin, step in expected}
    assert outcome.row["test_rmse"] == pytest.approx(rmse(list(errors.values()))) == outcome.row["naive_error"]
    for step in (1, 2, 3):
        at_step = [value for (_, ahead), value in errors.items() if ahead == step]
        assert outcome.row[f"test_rmse_step_{step}"] == pytest.approx(rmse(at_step))
    assert outcome.row["test_rmse_first_2"] == pytest.approx(rmse([errors[30, 1], errors[30, 2]]))


def test_a_direct_forecast_has_one_step_and_a_tuner_is_scored_with_the_stride():
    direct = evaluate(VALUES, model="naive", forecast="direct", horizon=4)
    assert part_of(direct, column="origin").tolist() == [34, 35, 36]
    assert direct.row["test_rmse_step_4"] == pytest.approx(direct.row["test_rmse"])
    keys = {"model": "mlr", "tuner": GRID, "space": {"lags": [1, 2]}, "forecast": "recursive", "horizon": 3}
    tuned = evaluate(VALUES, validation=6, stride=1, **keys)
    assert len(part_of(tuned, "validation")) == 15
    assert tuned.row["objective"] == pytest.approx(tuned.row["validation_rmse"])


@pytest.mark.parametrize(
    "keys",
    [
        {"model": "mean"},
        {"model": "drift", "difference": 1, "log": True},
        {"model": "svr", "lags": 2, "tuner": GRID},
        {"model": "svr", "tuner": GRID, "validation_scheme": "loo", "forecast": "direct", "horizon": 2},
        {"model": "mlr", "tuner": GRID, "space": {"lags": [1, 3]}, "validation": 4, "forecast": "recursive"},
        {"model": "seasonal_naive", "tuner": GRID, "space": {"period": [2, 4]}},
        {"model": "crow_amsaa", "kind": "gaps"},
    ],
)
def test_a_limited_history_is_a_record_that_begins_there(keys):
    limited = evaluate(VALUES, history=15, **keys)
    known = len(VALUES) - 3 - keys.get("validation", 0) - (keys.get("horizon", 1) - 1)
    cut = evaluate(VALUES[known - 15 :], **keys)
    assert part_of(limited) == pytest.approx(part_of(cut))
    assert limited.row["train_rmse"] == pytest.approx(cut.row["train_rmse"])
    assert limited.row["objective"] == pytest.approx(cut.row["objective"])


def test_the_history_slides_with_refit_and_restarts_the_clock_of_failure_times():
    sliding = evaluate(VALUES, model="mean", history=5, refit=True)
    assert part_of(sliding) == pytest.approx([VALUES[origin - 5 : origin].mean() for origin in (37, 38, 39)])
    as_gaps = evaluate(VALUES, kind="gaps", model="crow_amsaa", history=12, refit=True)
    as_times = evaluate(VALUES.cumsum(), kind="times", model="crow_amsaa", history=12, refit=True)
    assert part_of(as_times) - VALUES.cumsum()[-4:-1] == pytest.approx(part_of(as_gaps))


def test_a_history_that_cannot_work_is_refused():
    with pytest.raises(InputError, match="needs 7 observations, but history is 4"):
        problem_for(VALUES, model="mlr", lags=5, history=4)
    with pytest.raises(InputError, match="history applies to a series"):
        problem_for(VALUES, kind="table", model="mlr", history=20)


@pytest.mark.parametrize("keys", [{}, {"forecast": "recursive", "horizon": 3}, {"forecast": "direct", "horizon": 2}])
def test_clipped_forecasts_are_counted_and_many_get_a_warning(keys):
    times = bundled("submarine")
    mean = evaluate(times, test=14, kind="times", model="mean", **keys)
    assert mean.row["clipped_forecasts"] == 14 and any("clipped" in note for note in mean.notes)
    naive = evaluate(times, test=14, kind="times", model="naive", log=True, **keys)
    assert naive.row["clipped_forecasts"] == 0 and naive.notes == []
    falling = evaluate([9, 8, 7, 6, 5, 4, 3, 0, 0, 0], kind="counts", model="mlr", **keys)
    assert falling.row["clipped_forecasts"] == {0: 2, 3: 0, 2: 1}[keys.get("horizon", 0)]


def test_smape_and_seasonal_mase_are_those_of_m4():
    actual, predicted = np.array([0.0, 10, 4]), np.array([0.0, 30, -4])
    training = np.array([1.0, 5, 2, 8, 4, 9])
    assert error("smape", actual, predicted, training) == pytest.approx((0 + 100 + 200) / 3)
    assert error("seasonal_mase", actual, predicted, training, SeasonalLag(2)) == pytest.approx(
        28 / 3 / np.mean([1, 3, 2, 1])
    )
    assert error("seasonal_mase", actual, predicted, training) == error(
        "mase", actual, predicted, training, SeasonalLag(2)
    )
    # With the third period missing, the series is 1, 5, -, 2, 8, 4, 9.
    with_gap = error("seasonal_mase", actual, predicted, training, SeasonalLag(2, skipped=(2,)))
    assert with_gap == pytest.approx(28 / 3 / np.mean([3, 2, 1]))
    assert np.isnan(error("seasonal_mase", actual, predicted, training, SeasonalLag(6)))


@pytest.mark.parametrize("metric", ["smape", "seasonal_mase"])
def test_a_tuner_can_minimise_them(metric):
    row = evaluate(VALUES, validation=6, period=4, tuner=GRID, metric=metric).row
    assert row["objective"] == pytest.approx(row[f"validation_{metric}"])
