"""What a run reports: its parameters, errors, intervals and notes."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relicli.data.features import encode
from relicli.data.scaling import fit_scaler
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.forecasts import PartForecasts, SplitForecasts
from relicli.evaluation.intervals import Intervals
from relicli.evaluation.metrics import METRICS, error, interval_score, metric_title, why_undefined
from relicli.evaluation.problem import Problem
from relicli.evaluation.search import NOT_FINITE, Search, held_out
from relicli.models.base import Fit
from relicli.records.record import FeatureTable
from relicli.support.arrays import Array, Table
from relicli.support.errors import InputError
from relicli.support.plugin_code import is_plugin

FIRST_POINTS = (1, 2, 3, 6, 12)  # RMSE is also reported over the first n test points: Wang et al.'s horizons
MOST_STEPS = 1000  # the most steps ahead that get a test_rmse_step_* column
MANY_CLIPPED = 0.25  # a run gets a note if more than this share of its test forecasts is clipped


@dataclass
class RunResult:
    row: dict[str, Any]  # of runs.csv
    notes: list[str] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    used_rng: bool = False  # a plug-in drew from the generator that it was given


def finish(problem: Problem, found: Search) -> RunResult:
    """Fits the model with the parameters that the search found, forecasts each part of the split, and scores it."""
    split = problem.split
    settings = problem.settings
    data = problem.dataset.values
    started = time.perf_counter()
    forecasts = SplitForecasts(problem, found.values)
    seconds = found.seconds + time.perf_counter() - started
    if not np.isfinite(forecasts.test.predicted).all():
        raise InputError(f"{NOT_FINITE}. Check its parameters, or scale the data.")
    parts = {"train": forecasts.train()}
    if split.validation:
        parts["validation"] = forecasts.validation()
    parts["test"] = forecasts.test

    fit = forecasts.first.fit
    capped = found.capped + sum(made.forecaster.fit.capped for made in forecasts.made)
    clipped = sum(made.clipped for made in forecasts.made)
    actual = data[forecasts.test.rows]
    given = {name: getattr(problem.model, name) for name in sorted(problem.model.model_fields_set - {"wrapped"})}
    parameters = {**given, **found.values, **fit.parameters}
    unfitted = parts["train"].rows[0] if len(parts["train"].rows) else split.train
    outcome = RunResult(
        {
            "status": "ok",
            "seconds": seconds,
            "evaluations": found.evaluations,
            "stop_reason": found.stop_reason,
            "objective": found.objective,
            "capped_fits": capped,
            "naive_error": error(settings.metric, actual, forecasts.naive(), data[: split.train], problem.season),
            **{f"param_{name}": value for name, value in parameters.items()},
        },
        [*found.notes, *_notes_of_fits(problem, forecasts)],
        {"predictions": _prediction_table(data, parts), **found.tables, **fit.tables},
        {"prior": found.prior, "unfitted": data[:unfitted].tolist()},
    )
    scored = {name: (part.rows, part.predicted) for name, part in parts.items()}
    if problem.method.tuner and problem.dimensions and not split.validation and problem.scheme != "test":
        scored["validation"] = (problem.held, held_out(problem, found.values)[0])
    if problem.method.tuner and problem.method.tuner.keeps == "snapshots" and found.tables:
        history = found.tables["history"]
        outcome.row["iterations_to_90"] = _iterations_to_90(history, "harmonic_mean")
        outcome.row["best_iterations_to_90"] = _iterations_to_90(history, "best")
    _add_errors(outcome, problem, forecasts.final, scored)
    if not problem.is_table:
        _add_errors_by_step(outcome, problem, forecasts.test)
    if settings.level:
        intervals = Intervals(problem, found.values, problem.knowledge.before_test, settings.level)
        _add_intervals(outcome, intervals, forecasts)
    outcome.tables["predictions"] |= _origins_and_steps(problem, parts)
    outcome.row["clipped_forecasts"] = clipped
    if clipped > MANY_CLIPPED * len(actual):
        outcome.notes.append(_about_clipping(problem))
    if capped:
        outcome.notes.append("Some fits stopped at their iteration cap; the column capped_fits counts them.")
    if isinstance(problem.dataset, FeatureTable):
        _count_odd_cells(outcome, problem.dataset, len(forecasts.first.rows), split.total)
        outcome.details |= _lone_input(problem.dataset)
    if "support_vectors" in fit.tables:
        table = outcome.tables["support_vectors"]
        outcome.tables["support_vectors"] = {"index": table.pop("row") + forecasts.first.frame.first + 1, **table}
    outcome.used_rng = found.used_rng or (is_plugin(problem.model) and forecasts.used_rng())
    return outcome


def _about_clipping(problem: Problem) -> str:
    if problem.dataset.kind == "times":
        limit = "raised to the last failure time"
        repair = "difference: 1 forecasts the gaps instead."
    else:
        limit = "raised to zero"
        repair = "Check the model."
    return (
        f"Over a quarter of the test forecasts were impossible and were clipped: {limit}. That flatters the error; "
        f"the column clipped_forecasts counts them. {repair}"
    )


def _notes_of_fits(problem: Problem, forecasts: SplitForecasts) -> list[str]:
    """The notes of the fits that made test forecasts, with their diagnostics of inputs made of actual values."""
    notes = []
    for forecaster, part, _ in forecasts.made:
        notes += forecaster.fit.notes
        if isinstance(forecaster.fit, Fit) and forecaster.fit.diagnose:
            from_true_values = part.rows[part.steps == problem.knowledge.lead]
            notes += forecaster.fit.diagnose(forecaster.frame.inputs[from_true_values])
    return list(dict.fromkeys(notes))


def _iterations_to_90(history: Table, loss: str) -> int:
    """The ASGA paper's measure of convergence: the iterations until the fitness is 90% of the final best.

    Fitness is 1 / loss. If it never gets there, the result is the number of all iterations.
    """
    reached = np.flatnonzero(history[loss] <= history["best"][-1] / 0.9)
    return int(reached[0]) + 1 if len(reached) else len(history["best"])


def _prediction_table(data: Array, parts: dict[str, PartForecasts]) -> Table:
    rows = np.concatenate([part.rows for part in parts.values()])
    return {
        "index": rows + 1,
        "part": [name for name, part in parts.items() for _ in part.rows],
        "actual": data[rows],
        "predicted": np.concatenate([part.predicted for part in parts.values()]),
    }


def _origins_and_steps(problem: Problem, parts: dict[str, PartForecasts]) -> Table:
    """The origin is the index of the last value known. The rows of a table have none."""
    rows = np.concatenate([part.rows for part in parts.values()])
    if problem.is_table:
        return dict.fromkeys(("origin", "step"), np.full(len(rows), np.nan))
    steps = np.concatenate([part.steps for part in parts.values()])
    return {"origin": rows + 1 - steps, "step": steps}


def _add_errors(
    outcome: RunResult, problem: Problem, final: Forecaster, scored: dict[str, tuple[Array, Array]]
) -> None:
    """`scored` has the rows and the forecasts of each part."""
    data = problem.dataset.values
    settings = problem.settings
    training = data[: problem.split.train]
    scored = {name: (rows, predicted) for name, (rows, predicted) in scored.items() if len(rows)}
    for name, (rows, predicted) in scored.items():
        for metric in METRICS:
            outcome.row[f"{name}_{metric}"] = error(metric, data[rows], predicted, training, problem.season)
    for metric in METRICS:
        reason = why_undefined(metric, data[scored["test"][0]], training, problem.season)
        # Seasonal MASE needs more than a season of training data, which matters only to those who ask for it.
        if reason and (metric != "seasonal_mase" or metric == settings.metric):
            outcome.notes.append(f"Test {metric_title(metric)} is undefined, since {reason}.")
    if isinstance(settings.scale, tuple) or settings.scale == "minmax":
        scaled = fit_scaler(data[final.rows[final.frame.start :]], settings.scale).apply
        for name, (rows, predicted) in scored.items():
            for metric in METRICS:
                outcome.row[f"{name}_{metric}_scaled"] = error(
                    metric, scaled(data[rows]), scaled(predicted), scaled(training), problem.season
                )


def _add_errors_by_step(outcome: RunResult, problem: Problem, test: PartForecasts) -> None:
    data = problem.dataset.values
    if problem.settings.forecast == "recursive":
        # Where origins overlap, each point counts once here, as forecast from its earliest origin.
        rows, earliest = np.unique(test.rows, return_index=True)
        for count in FIRST_POINTS:
            if count <= len(rows):
                predicted = test.predicted[earliest[:count]]
                outcome.row[f"test_rmse_first_{count}"] = error("rmse", data[rows[:count]], predicted, data)
    squared_errors = np.bincount(test.steps, (test.predicted - data[test.rows]) ** 2)
    origins = np.bincount(test.steps)
    for step in np.flatnonzero(origins)[:MOST_STEPS]:
        outcome.row[f"test_rmse_step_{step}"] = float(np.sqrt(squared_errors[step] / origins[step]))


def _add_intervals(outcome: RunResult, intervals: Intervals, forecasts: SplitForecasts) -> None:
    lower, upper = np.concatenate([intervals.around(*each) for each in forecasts.by_origin()], axis=1)
    table = outcome.tables["predictions"]
    actual = forecasts.problem.dataset.values[forecasts.test.rows]
    blank = np.full(len(table["index"]) - len(actual), np.nan)
    table["lower"] = np.concatenate([blank, lower])
    table["upper"] = np.concatenate([blank, upper])
    if np.isnan(lower).any():
        outcome.notes.append("There is no interval: the training part is too short for a backtest.")
    else:
        outcome.row["test_coverage"] = 100 * float(np.mean((lower <= actual) & (actual <= upper)))
        outcome.row["test_interval_score"] = interval_score(actual, lower, upper, intervals.coverage)


def _count_odd_cells(outcome: RunResult, table: FeatureTable, known: int, used: int) -> None:
    """Reports the empty cells and unseen categories in the first `used` rows, for a fit on the first `known`."""
    _, empty, unseen = encode({name: column[:used] for name, column in table.features.items()}, known)
    outcome.row |= {"empty_cells": empty, "unseen_categories": unseen}
    if empty:
        outcome.notes.append(f"{empty} empty cells got their column's training median or commonest category.")
    if unseen:
        outcome.notes.append(f"{unseen} cells hold a category not seen in training, and count as the commonest.")


def _lone_input(table: FeatureTable) -> dict[str, Any]:
    """A table's input, if it has just one and that is numeric: the report draws the fitted curve over it."""
    (name, values), *others = table.features.items()
    if others or values.dtype.kind not in "iuf" or not np.isfinite(values).all():
        return {}
    return {"input": {"name": name, "values": values.tolist()}}
