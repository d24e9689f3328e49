"""What a run reports: its parameters, errors, intervals and notes."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relicli.data.features import encode
from relicli.data.scaling import fit_scaler
from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.forecasts import Forecasts, Part
from relicli.evaluation.intervals import Intervals
from relicli.evaluation.metrics import METRICS, error, interval_score, why_undefined
from relicli.evaluation.problem import Problem
from relicli.evaluation.search import NOT_FINITE, Search, held_out
from relicli.models.base import Fit
from relicli.records.record import FeatureTable
from relicli.support.arrays import Array, Table
from relicli.support.errors import InputError

FIRST_POINTS = (1, 2, 3, 6, 12)  # Wang et al.'s horizons


@dataclass
class Outcome:
    row: dict[str, Any]  # of runs.csv
    notes: list[str] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)


def finish(problem: Problem, found: Search) -> Outcome:
    split, settings, data = problem.split, problem.settings, problem.dataset.values
    started = time.perf_counter()
    forecasts = Forecasts(problem, found.values)
    seconds = found.seconds + time.perf_counter() - started
    if not np.isfinite(forecasts.test.predicted).all():
        raise InputError(f"{NOT_FINITE}. Check its parameters, or scale the data.")
    parts = {"train": forecasts.train()}
    if split.validation:
        parts["validation"] = forecasts.validation()
    parts["test"] = forecasts.test

    fit = forecasts.first.fit
    capped = found.capped + sum(used.fit.capped for used, _ in forecasts.made)
    given = {name: getattr(problem.model, name) for name in sorted(problem.model.model_fields_set - {"wrapped"})}
    parameters = {**given, **found.values, **fit.parameters}
    unfitted = parts["train"].rows[0] if len(parts["train"].rows) else split.train
    outcome = Outcome(
        {
            "status": "ok",
            "seconds": seconds,
            "evaluations": found.evaluations,
            "stop_reason": found.stop_reason,
            "objective": found.objective,
            "capped_fits": capped,
            "naive_error": error(settings.metric, data[forecasts.test.rows], forecasts.naive(), data[: split.train]),
            **{f"param_{name}": value for name, value in parameters.items()},
        },
        [*found.notes, *_notes_of_fits(problem, forecasts)],
        {"predictions": _prediction_table(data, parts), **found.tables, **fit.tables},
        {"prior": found.prior, "unfitted": data[:unfitted].tolist()},
    )
    if problem.method.tuner and problem.dimensions and not split.validation and problem.scheme != "test":
        parts["validation"] = Part(problem.held, held_out(problem, found.values)[0])
    if problem.method.tuner and problem.method.tuner.keeps == "snapshots" and found.tables:
        history = found.tables["history"]
        outcome.row["iterations_to_90"] = _iterations_to_90(history, "harmonic_mean")
        outcome.row["best_iterations_to_90"] = _iterations_to_90(history, "best")
    _add_errors(outcome, problem, forecasts.final, parts)
    if settings.level:
        intervals = Intervals(problem, found.values, problem.knowledge.before_test, settings.level)
        _add_intervals(outcome, intervals, forecasts)
    if capped:
        outcome.notes.append("Some fits stopped at their iteration cap; the column capped_fits counts them.")
    if isinstance(problem.dataset, FeatureTable):
        _count_odd_cells(outcome, problem.dataset, len(forecasts.first.rows), split.total)
    if "support_vectors" in fit.tables:
        table = outcome.tables["support_vectors"]
        outcome.tables["support_vectors"] = {"index": table.pop("row") + forecasts.first.frame.first + 1, **table}
    return outcome


def _notes_of_fits(problem: Problem, forecasts: Forecasts) -> list[str]:
    """From the fits that made test forecasts, each about the true inputs that it got."""
    notes = []
    for forecaster, (rows, _) in forecasts.made:
        notes += forecaster.fit.notes
        if isinstance(forecaster.fit, Fit) and forecaster.fit.diagnose:
            if problem.settings.forecast == "recursive":
                rows = np.array([block[0] for block in problem.blocks(rows)])
            notes += forecaster.fit.diagnose(forecaster.frame.inputs[rows])
    return list(dict.fromkeys(notes))


def _iterations_to_90(history: Table, loss: str) -> int:
    """The ASGA paper's measure: until this fitness is 90% of the final best. All of them if it never is."""
    reached = np.flatnonzero(history[loss] <= history["best"][-1] / 0.9)
    return int(reached[0]) + 1 if len(reached) else len(history["best"])


def _prediction_table(data: Array, parts: dict[str, Part]) -> Table:
    rows = np.concatenate([part.rows for part in parts.values()])
    return {
        "index": rows + 1,
        "part": [name for name, part in parts.items() for _ in part.rows],
        "actual": data[rows],
        "predicted": np.concatenate([part.predicted for part in parts.values()]),
    }


def _add_errors(outcome: Outcome, problem: Problem, final: Forecaster, parts: dict[str, Part]) -> None:
    data, settings = problem.dataset.values, problem.settings
    training = data[: problem.split.train]
    for name, (rows, predicted) in parts.items():
        for metric in METRICS if len(rows) else ():
            outcome.row[f"{name}_{metric}"] = error(metric, data[rows], predicted, training)
            if name == "test" and (reason := why_undefined(metric, data[rows], training)):
                outcome.notes.append(f"Test {metric.upper()} is undefined, since {reason}.")
    rows, predicted = parts["test"]
    if settings.forecast == "recursive":
        for count in (count for count in FIRST_POINTS if count <= len(rows)):
            outcome.row[f"test_rmse_first_{count}"] = error("rmse", data[rows[:count]], predicted[:count], training)
    if isinstance(settings.scale, tuple) or settings.scale == "minmax":
        scaled = fit_scaler(data[final.rows], settings.scale).apply
        for name, (rows, predicted) in parts.items():
            for metric in METRICS if len(rows) else ():
                outcome.row[f"{name}_{metric}_scaled"] = error(
                    metric, scaled(data[rows]), scaled(predicted), scaled(training)
                )


def _add_intervals(outcome: Outcome, intervals: Intervals, forecasts: Forecasts) -> None:
    lower, upper = np.concatenate([intervals.around(used, *part) for used, part in forecasts.blocks()], axis=1)
    table, actual = outcome.tables["predictions"], forecasts.problem.dataset.values[forecasts.test.rows]
    blank = np.full(len(table["index"]) - len(actual), np.nan)
    table["lower"], table["upper"] = np.concatenate([blank, lower]), np.concatenate([blank, upper])
    if np.isnan(lower).any():
        outcome.notes.append("There is no interval: the training part is too short for a backtest.")
    else:
        outcome.row["test_coverage"] = 100 * float(np.mean((lower <= actual) & (actual <= upper)))
        outcome.row["test_interval_score"] = interval_score(actual, lower, upper, intervals.coverage)


def _count_odd_cells(outcome: Outcome, table: FeatureTable, known: int, used: int) -> None:
    _, empty, unseen = encode({name: column[:used] for name, column in table.features.items()}, known)
    outcome.row |= {"empty_cells": empty, "unseen_categories": unseen}
    if empty:
        outcome.notes.append(f"{empty} empty cells got their column's training median or commonest category.")
    if unseen:
        outcome.notes.append(f"{unseen} cells hold a category not seen in training, and count as the commonest.")
