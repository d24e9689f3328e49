"""The final fit of a run, its forecasts of each part, and their errors."""

import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relicli.data.features import encode
from relicli.data.scaling import fit_scaler
from relicli.evaluation.forecaster import Forecaster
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


class Part(NamedTuple):
    rows: Array
    predicted: Array


def finish(problem: Problem, found: Search) -> Outcome:
    split, settings, data = problem.split, problem.settings, problem.dataset.values
    started = time.perf_counter()
    forecaster = problem.fit(found.values, np.arange(problem.known), problem.known)
    rows = np.arange(split.first_test, split.total)
    forecasts = _forecast_test_part(problem, found, forecaster, rows)
    seconds = found.seconds + time.perf_counter() - started
    parts = _earlier_parts(problem, found, forecaster)
    parts["test"] = Part(rows, np.concatenate([part.predicted for _, part in forecasts]))
    if not np.isfinite(parts["test"].predicted).all():
        raise InputError(f"{NOT_FINITE}. Check its parameters, or scale the data.")

    fit = forecaster.fit
    fits = {id(used): used.fit for used in [forecaster, *(used for used, _ in forecasts)]}
    capped = found.capped + sum(each.capped for each in fits.values())
    given = {name: getattr(problem.model, name) for name in sorted(problem.model.model_fields_set - {"wrapped"})}
    parameters = {**given, **found.values, **fit.parameters}
    outcome = Outcome(
        {
            "status": "ok",
            "seconds": seconds,
            "evaluations": found.evaluations,
            "stop_reason": found.stop_reason,
            "objective": found.objective,
            "capped_fits": capped,
            "naive_error": _naive_error(problem, rows),
            **{f"param_{name}": value for name, value in parameters.items()},
        },
        list(fit.notes),
        {"predictions": _prediction_table(data, parts), **found.tables, **fit.tables},
        {
            "prior": found.prior,
            "unfitted": data[: parts["train"].rows[0] if len(parts["train"].rows) else split.train].tolist(),
        },
    )
    if problem.method.tuner and problem.dimensions and not split.validation and problem.scheme != "test":
        parts["validation"] = Part(problem.held, held_out(problem, found.values)[0])
    if problem.method.tuner and problem.method.tuner.keeps == "snapshots" and found.tables:
        outcome.row["iterations_to_90"] = _iterations_to_90(found.tables["history"])
    _add_errors(outcome, problem, forecaster, parts)
    if settings.level:
        _add_intervals(outcome, problem, Intervals(problem, found.values, split.first_test, settings.level), forecasts)
    if isinstance(fit, Fit) and fit.diagnose:
        outcome.notes += fit.diagnose(forecaster.frame.inputs[rows[:1] if settings.forecast == "recursive" else rows])
    if capped:
        outcome.notes.append("Some fits stopped at their iteration cap; the column capped_fits counts them.")
    if isinstance(problem.dataset, FeatureTable):
        _count_odd_cells(outcome, problem, problem.dataset)
    if "support_vectors" in fit.tables:
        table = outcome.tables["support_vectors"]
        outcome.tables["support_vectors"] = {"index": table.pop("row") + forecaster.frame.first + 1, **table}
    return outcome


def _forecast_test_part(
    problem: Problem, found: Search, final: Forecaster, rows: Array
) -> list[tuple[Forecaster, Part]]:
    """Each block of the test part, with the fit that forecast it."""
    blocks = problem.blocks(rows)
    if not problem.settings.refit:
        predicted = problem.forecast(final, rows)
        return [(final, Part(block, predicted[block - rows[0]])) for block in blocks]
    forecasts, forecaster = [], final
    for block in blocks:
        known = block[0] - final.frame.transform.lead + 1
        if known > len(forecaster.rows):
            forecaster = problem.fit(found.values, np.arange(known), known)
        forecasts.append((forecaster, Part(block, problem.forecast(forecaster, block))))
    return forecasts


def _earlier_parts(problem: Problem, found: Search, final: Forecaster) -> dict[str, Part]:
    split = problem.split
    rows, fitted = final.in_sample()
    parts = {"train": Part(rows[rows < split.train], fitted[rows < split.train])}
    if split.validation:
        # Its errors are those of a model that has not seen it, whatever the final model learns from.
        unseen = (
            final if problem.known == split.train else problem.fit(found.values, np.arange(split.train), split.train)
        )
        rows = np.arange(split.train, split.first_test)
        parts["validation"] = Part(rows, problem.forecast(unseen, rows))
    return parts


def _iterations_to_90(history: Table) -> int:
    """The ASGA paper's measure: until the mean fitness is 90% of the final best. All of them if it never is."""
    reached = np.flatnonzero(history["harmonic_mean"] <= history["best"][-1] / 0.9)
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


def _naive_error(problem: Problem, rows: Array) -> float:
    """Of the last known value, forecast in the same way; for a table, of the training mean."""
    data = problem.dataset.values
    if problem.is_table:
        naive = np.full(len(rows), data[: problem.split.train].mean())
    else:
        lead = problem.transform(1).lead
        naive = np.concatenate([np.full(len(block), data[block[0] - lead]) for block in problem.blocks(rows)])
    return error(problem.settings.metric, data[rows], naive, data[: problem.split.train])


def _add_intervals(
    outcome: Outcome, problem: Problem, intervals: Intervals, forecasts: list[tuple[Forecaster, Part]]
) -> None:
    lower, upper = np.concatenate([intervals.around(used, *part) for used, part in forecasts], axis=1)
    table, actual = (
        outcome.tables["predictions"],
        problem.dataset.values[problem.split.first_test : problem.split.total],
    )
    blank = np.full(len(table["index"]) - len(actual), np.nan)
    table["lower"], table["upper"] = np.concatenate([blank, lower]), np.concatenate([blank, upper])
    if np.isnan(lower).any():
        outcome.notes.append("There is no interval: the training part is too short for a backtest.")
    else:
        outcome.row["test_coverage"] = 100 * float(np.mean((lower <= actual) & (actual <= upper)))
        outcome.row["test_interval_score"] = interval_score(actual, lower, upper, intervals.coverage)


def _count_odd_cells(outcome: Outcome, problem: Problem, table: FeatureTable) -> None:
    features = {name: column[: problem.split.total] for name, column in table.features.items()}
    _, empty, unseen = encode(features, problem.known)
    outcome.row |= {"empty_cells": empty, "unseen_categories": unseen}
    if empty:
        outcome.notes.append(f"{empty} empty cells got their column's training median or commonest category.")
    if unseen:
        outcome.notes.append(f"{unseen} cells hold a category not seen in training, and count as the commonest.")
