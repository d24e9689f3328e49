"""Joins a tuner to a problem: candidates in, validation errors out."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relicli.evaluation.metrics import error, measure
from relicli.evaluation.problem import Problem
from relicli.models.base import Regressor, Tally, Training
from relicli.support.arrays import Array, Table
from relicli.support.errors import InputError
from relicli.support.plugin_code import RUN_ERRORS, PluginError, failure_cause, is_plugin, place_of
from relicli.support.randomness import was_used
from relicli.support.wording import number

Values = dict[str, Any]
NOT_FINITE = "its forecasts are not finite numbers (NaN)"


class Score(NamedTuple):
    loss: float
    seconds: float
    capped: int = 0
    cause: str | None = None  # why the candidate could not be scored
    trace: str | None = None  # of a plug-in's error


@dataclass(frozen=True)
class Search:
    values: Values = field(default_factory=dict)  # the best candidate's parameters
    objective: float | None = None  # its validation error
    evaluations: int = 0
    stop_reason: str = ""
    seconds: float = 0.0
    capped: int = 0
    prior: Values = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    used_rng: bool = False  # a plug-in tuner drew random numbers


def held_out(problem: Problem, values: Values) -> tuple[Array, int]:
    """A candidate's forecasts of every held-out row, and how many of its fits stopped at their iteration cap."""
    parts = []
    capped = 0
    for fold in problem.folds:
        forecaster = problem.fit(values, fold.train, problem.search_known)
        capped += forecaster.fit.capped
        if problem.validates_paths:
            parts.append(problem.forecast(forecaster, fold.held).values)
        else:
            parts.append(forecaster.each(fold.held))
    return np.concatenate(parts), capped


def score(problem: Problem, values: Values) -> Score:
    started = time.perf_counter()
    data = problem.dataset.values
    try:
        shortest = len(problem.folds[0].train) - problem.knowledge.start(problem.search_known)
        if problem.needed(values) > shortest and not isinstance(problem.model, Regressor):
            raise InputError(f"it needs {problem.needed(values)} observations, but the first fold has {shortest}")
        predicted, capped = held_out(problem, values)
    except RUN_ERRORS as failure:  # one candidate's failure is a bad score, not the end of the search
        cause = failure_cause(failure)
        return Score(np.inf, time.perf_counter() - started, cause=cause.text, trace=cause.trace)
    loss = error(problem.settings.metric, data[problem.held], predicted, data[: problem.search_known], problem.season)
    return Score(loss if np.isfinite(loss) else np.inf, time.perf_counter() - started, capped)


class _Scorer:
    """Scores candidates one by one through `evaluate`, and none of them twice."""

    def __init__(self, problem: Problem, tally: Tally, evaluate: Callable[[list[Values]], list[Score]]) -> None:
        self.problem = problem
        self.tally = tally
        self.evaluate = evaluate
        self.losses: dict[bytes, float] = {}
        self.unscored: list[tuple[Values, str]] = []  # each with the cause
        self.first_trace: str | None = None
        self.seconds = 0.0  # the sum of the candidates' own times, wherever they ran
        self.waited = 0.0  # the elapsed time spent in `evaluate`

    def __call__(self, rows: Array) -> Array:
        keys = [row.tobytes() for row in rows]
        new = {key: self.problem.space.values(row) for key, row in zip(keys, rows) if key not in self.losses}
        started = time.perf_counter()
        for key, result in zip(new, self.evaluate(list(new.values()))):
            self.losses[key] = result.loss
            self.seconds += result.seconds
            self.tally.capped += result.capped
            if result.loss == np.inf:
                self.tally.failed(result.cause or NOT_FINITE)
                self.first_trace = self.first_trace or result.trace
                self.unscored.append((new[key], result.cause or NOT_FINITE))
        self.waited += time.perf_counter() - started
        return np.array([self.losses[key] for key in keys])


def _batch_scorer(problem: Problem, tally: Tally) -> Callable[[Array], Array] | None:
    """A function that scores many candidates at once by the model's batch predictor; None if that cannot be used.

    Candidates are grouped by their discrete settings, such as lags or kernel, with one predictor for each group.
    """
    model = problem.model
    space = problem.space
    if not isinstance(model, Regressor) or not model.batch_parameters or problem.validates_paths:
        return None
    others = [axis for axis, name in enumerate(space.names) if name not in model.batch_parameters]
    if any(space.count(axis) is None for axis in others):
        return None
    data = problem.dataset.values
    used = problem.held.max() + 1
    loss = measure(problem.settings.metric, data[problem.held], data[: problem.search_known], problem.season)
    scorers: dict[tuple[float, ...], Callable[[Array], Array]] = {}

    def scorer(group: tuple[float, ...]) -> Callable[[Array], Array]:
        if group not in scorers:
            variant, lags = problem.candidate(
                {space.names[a]: space.value(space.names[a], x) for a, x in zip(others, group)}
            )
            assert isinstance(variant, Regressor)
            frame = problem.frame(lags, problem.search_known)
            first = frame.first
            restore = frame.restorer(problem.held)
            folds = [(fold.train[fold.train >= first] - first, fold.held - first) for fold in problem.folds]
            lag_windows = Training(frame.inputs[first:used].copy(), frame.targets[first:used].copy())
            predict = variant.batch_predictor(lag_windows, folds, space, tally)
            scorers[group] = lambda rows: loss(restore(predict(rows)))
        return scorers[group]

    def by_group(rows: Array) -> Array:
        groups, membership = np.unique(rows[:, others], axis=0, return_inverse=True)
        losses = np.empty(len(rows))
        for index, group in enumerate(groups):
            members = membership.ravel() == index
            losses[members] = scorer(tuple(group))(rows[members])
        return losses

    return by_group if others else scorer(())


def search(problem: Problem, evaluate: Callable[[list[Values]], list[Score]] | None = None) -> Search:
    """Runs the tuner, and returns its best candidate; an empty Search if there is nothing to tune.

    `evaluate` may score the candidates elsewhere, such as on other workers. The result's `seconds` then counts the work
    done there, not the wait for it.
    """
    tuner = problem.method.tuner
    if tuner is None or not problem.dimensions:
        return Search()
    started = time.perf_counter()
    tally = Tally()
    space = problem.space
    one_by_one = _Scorer(problem, tally, evaluate or (lambda batch: [score(problem, values) for values in batch]))
    seed = [problem.seed, 1]
    rng = np.random.default_rng(seed)
    objective, reason = tuner.minimise(_batch_scorer(problem, tally) or one_by_one, space, rng)
    if not objective.evaluations and is_plugin(tuner):
        raise PluginError(
            f"{place_of(tuner.search)}: search must call objective with points between 0 and 1, but scored none."
        )
    if objective.best_loss == np.inf:
        cause = tally.first_cause or NOT_FINITE
        message = f"none of the {objective.evaluations} candidates could be scored. The first: {cause}"
        raise PluginError(message, one_by_one.first_trace) if one_by_one.first_trace else InputError(message)
    seconds = time.perf_counter() - started - one_by_one.waited + one_by_one.seconds
    tables = {"history": objective.history()}
    if tuner.keeps or is_plugin(tuner):
        tables["candidates"] = objective.candidates(every=tuner.keeps == "every")
    prior = space.values(space.decode(space.prior[None])[0])
    return Search(
        objective.best_values(),
        objective.best_loss,
        objective.evaluations,
        reason,
        seconds,
        tally.capped,
        prior,
        tables,
        [*_warnings_about_folds(problem), *_dropped(problem, one_by_one.unscored)],
        used_rng=is_plugin(tuner) and was_used(rng, seed),
    )


def _warnings_about_folds(problem: Problem) -> list[str]:
    """Warnings where the data is too short to validate as asked. The test forecasts are not affected."""
    split = problem.split
    knowledge = problem.knowledge
    first = problem.folds[0]
    notes = []
    if problem.scheme == "holdout" and first.held[0] < split.train:
        notes.append(
            f"No validation point is known {knowledge.lead} steps before the first test point, so the tuner was "
            f"scored on observation {first.held[0] + 1} alone. Lengthen split.validation, or use validation: rolling."
        )
    if problem.scheme in ("holdout", "rolling") and len(first.train) > knowledge.at(first.held[0]):
        notes.append(
            "The training part is so short that candidates learned from values after the origin of their first "
            "validation forecast, which flatters the validation errors. Lower horizon, or add data."
        )
    if problem.scheme != "test" and problem.search_known > split.train:
        notes.append(
            "The training part is too short to tune on, so the tuner also saw the validation part, which flatters "
            "the validation errors. Lengthen split.train."
        )
    return notes


def _dropped(problem: Problem, unscored: list[tuple[Values, str]]) -> list[str]:
    """A note that names one candidate that could not be scored. Candidates that the model rules out are not noted."""
    for values, cause in unscored:
        model, lags = problem.candidate(values)
        try:
            model.check(problem.training(lags))
        except InputError:
            continue
        example = ", ".join(f"{name} {number(value)}" for name, value in values.items())
        return [f"The search dropped candidates that it could not score, such as {example}: {cause.rstrip('.')}."]
    return []
