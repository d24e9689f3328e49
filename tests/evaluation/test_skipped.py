"""After `missing: skip`, each value keeps its true place in the season."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import evaluate, part_of, problem_for

import relicli
from relicli import SeriesFit, SeriesModel
from relicli.data import imputation
from relicli.experiment import plan
from relicli.records.record import Series
from relicli.spec.load import load_spec

QUARTERS = np.array([10.0, 20, 30, 80])
HOLES = [(9,), (0,), (0, 1, 2), (1,), (21,), (23,), (22, 23), (3, 7, 18), (5, 6, 7, 8, 9), (8, 9, 10, 11)]


class ByPosition(SeriesModel):
    """A plug-in that knows nothing of holes."""

    def fit(self, train, rng):
        means = np.array([train.targets[place :: train.period].mean() for place in range(train.period)])
        return SeriesFit(lambda past, steps: means[(len(past) + np.arange(steps)) % train.period])


def next_four(values, skipped, **settings):
    problem = problem_for(np.delete(values, list(skipped)), test=0, skipped=skipped, **settings)
    known = len(problem.dataset)
    return problem.fit({}, np.arange(known), known).path(known, 4)


@pytest.mark.parametrize("skipped", HOLES)
@pytest.mark.parametrize("model", ["seasonal_naive", "holt_winters", ByPosition()])
def test_the_next_season_is_in_step(model, skipped):
    assert next_four(np.tile(QUARTERS, 6), skipped, period=4, model=model) == pytest.approx(QUARTERS, abs=1e-6)


@pytest.mark.parametrize(("model", "period"), [("ets", 4), ("auto", 4), ("auto", 1), ("ssa", 4)])
def test_models_that_choose_their_form_are_not_misled(model, period):
    values = np.tile(QUARTERS, 6) + np.random.default_rng(0).normal(0, 0.3, 24)
    assert next_four(values, (11, 21), period=period, model=model) == pytest.approx(QUARTERS, abs=3)


@pytest.mark.parametrize("mode", [{}, {"forecast": "recursive"}, {"forecast": "direct", "horizon": 3}])
@pytest.mark.parametrize("transform", [{}, {"log": True, "difference": 1}])
@pytest.mark.parametrize("skipped", [(1, 9), (18, 20, 21)])
def test_every_part_and_the_backtest_are_in_step(skipped, transform, mode):
    values = np.delete(np.tile(QUARTERS, 6), skipped)
    settings = {"test": 5, "validation": 3, "period": 4, "level": 80, "model": "seasonal_naive"}
    outcome = evaluate(values, skipped=skipped, **settings, **transform, **mode)
    table = outcome.tables["predictions"]
    assert table["predicted"] == pytest.approx(values[table["index"] - 1])
    assert part_of(outcome, column="upper") == pytest.approx(part_of(outcome, column="lower"))


def test_a_stand_in_follows_the_trend_but_the_seasonal_naive_repeats_a_true_value():
    values = np.tile(QUARTERS, 4) + np.arange(16)
    record = Series(np.delete(values, [1, 13]), period=4, skipped=(1, 13))
    assert imputation.filled(record, 14, 4, with_trend=True).values == pytest.approx(values)
    assert next_four(values, (13,), period=4, model="seasonal_naive").tolist() == values[[12, 9, 14, 15]].tolist()


@pytest.mark.parametrize("model", ["naive", "drift", "mean", "crow_amsaa", "mlr"])
def test_a_model_with_no_season_sees_the_observations_alone(model):
    values = np.delete(np.tile(QUARTERS, 4), [5, 13])
    with_holes, closed = (
        evaluate(values, kind="counts", period=4, skipped=skipped, model=model) for skipped in [(5, 13), ()]
    )
    assert part_of(with_holes).tolist() == part_of(closed).tolist()


@pytest.mark.parametrize("blank", [9, 0, 11])
def test_a_forecast_of_quarters_with_a_blank(blank):
    values = np.tile(QUARTERS, 3).tolist()
    values[blank] = None
    answer = relicli.forecast(values, kind="series", period=4, missing="skip", model="seasonal_naive", horizon=4)
    assert answer.forecast["predicted"].tolist() == QUARTERS.tolist()


def test_auto_forecasts_three_years_with_a_blank_as_it_does_whole_ones():
    values, settings = np.tile(QUARTERS, 3), {"kind": "counts", "period": 4, "model": "auto"}
    assert next_four(values, (9,), **settings) == pytest.approx(next_four(values, (), **settings))


def test_a_run_is_not_reused_when_only_the_holes_move(monkeypatch):
    spec = load_spec({"dataset": list(range(12)), "model": "seasonal_naive"})
    first = plan.make_plan(spec)
    ((record, entry),) = first.datasets.values()
    monkeypatch.setattr(plan, "_load_all", lambda _: {"data": (replace(record, skipped=(3,)), entry)})
    before, after = first.runs()[0], plan.make_plan(spec).runs()[0]
    assert before.fingerprint != after.fingerprint
    assert (before.seed, before.task.dataset.sha256) == (after.seed, after.task.dataset.sha256)
