"""What a worker does. Each job is a pure function of its arguments."""

import hashlib
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from relicli.evaluation.outcome import RunResult, finish
from relicli.evaluation.search import Score, Search, Values, score, search
from relicli.experiment.plan import Run, seed_of
from relicli.experiment.provenance import Code, versions
from relicli.models.base import Model
from relicli.results.writing import Packed, pack
from relicli.support.plugin_code import RUN_ERRORS, FailureCause, failure_cause, is_plugin
from relicli.support.randomness import seeded_globals

UNDECLARED_RANDOMNESS = (
    "The plug-in draws random numbers, so it is seeded and repeated as a random method. Set random = True in its class."
)

_modules_when_limited = 0
# All threads of a process share the global generators, so plug-ins take turns. `lead_search` waits for its candidates,
# which may be scored in this process too, so it needs a separate lock to avoid deadlock.
_JOB_LOCK = threading.Lock()
_SEARCH_LOCK = threading.Lock()


@contextmanager
def _ready(run: Run) -> Iterator[None]:
    """Prepares for a job: imports what it needs, limits thread pools to one thread, and silences warnings.

    Numerical trouble shows up as a bad score or a failed run instead.
    """
    global _modules_when_limited
    method = run.task.method
    method.model.prepare()
    if method.tuner:
        method.tuner.prepare()
    # Set the limit again if modules were imported since it was last set: one may have brought a thread pool.
    if len(sys.modules) != _modules_when_limited:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
        _modules_when_limited = len(sys.modules)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def forget_thread_limit() -> None:
    global _modules_when_limited
    _modules_when_limited = 0


def _runs_users_code(run: Run) -> bool:
    """Whether the run uses a plug-in, or wraps an estimator of the user's own class.

    Both get seeded global generators. Only a plug-in's draws mark a run as random; for an estimator, its `random_state`
    decides.
    """
    method = run.task.method
    return method.has_plugin or is_plugin(getattr(method.model, "wrapped", None))


@contextmanager
def _seeded(is_users_code: bool, seed: int, lock: threading.Lock) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether a global generator was used. Built-in code uses none."""
    if not is_users_code:
        yield lambda: False
        return
    with lock, seeded_globals(seed) as used_globals:
        yield used_globals


@contextmanager
def _sparing_others(model: Model) -> Iterator[None]:
    """Ignores a plug-in's error here. It is raised again in the plug-in's own runs, and fails only those."""
    try:
        yield
    except RUN_ERRORS:
        if not is_plugin(model):
            raise


def get_ready(models: list[Model]) -> bool:
    """Load what the models need. False, with nothing compiled, if a kernel is not in the cache."""
    for model in models:
        with _sparing_others(model):
            if not model.is_compiled():
                return False
    for model in models:
        with _sparing_others(model):
            model.prepare()
    return True


def compile_all(models: list[Model]) -> None:
    for model in models:
        with _sparing_others(model):
            model.compile()


def perform(run: Run, code: Code, found: Search | None = None) -> Packed:
    """Makes one run, and packs its result or its failure. `found` is the result of its search, if already done."""
    try:
        with _ready(run), _seeded(_runs_users_code(run), run.seed, _JOB_LOCK) as used_globals:
            problem = run.problem()
            outcome = finish(problem, found or search(problem))
            is_random = run.task.method.has_plugin and (outcome.used_rng or used_globals())
    except RUN_ERRORS as error:
        return failure(run, code, failure_cause(error))
    if is_random and not run.task.random:
        run = replace(run, task=replace(run.task, random=True))
        outcome.notes.append(UNDECLARED_RANDOMNESS)
    start = problem.split.first_test
    stop = problem.split.total
    points = hashlib.sha256(problem.dataset.values[start:stop].astype("<f8").tobytes()).hexdigest()[:10]
    outcome.row["test_points"] = f"{start + 1}-{stop}:{points}"
    return _packed(run, code, outcome)


def lead_search(run: Run, evaluate: Callable[[list[Values]], list[Score]]) -> Search:
    """The tuner runs here, and `evaluate` has its candidates scored by the workers."""
    has_plugin = is_plugin(run.task.method.tuner)
    with np.errstate(all="ignore"), _seeded(has_plugin, seed_of(run.seed, "tuner"), _SEARCH_LOCK) as used_globals:
        found = search(run.problem(), evaluate)
        return replace(found, used_rng=found.used_rng or used_globals())


def score_candidate(run: Run, values: dict[str, Any]) -> Score:
    try:
        with _ready(run), _seeded(_runs_users_code(run), run.seed, _JOB_LOCK):
            return score(run.problem(), values)
    except RUN_ERRORS as error:
        cause = failure_cause(error)
        return Score(np.inf, 0.0, cause=cause.text, trace=cause.trace)


def failure(run: Run, code: Code, cause: FailureCause) -> Packed:
    row = {"status": "failed", "error": cause.text, "test_points": None}
    return _packed(run, code, RunResult(row, details={"traceback": cause.trace} if cause.trace else {}))


def _packed(run: Run, code: Code, outcome: RunResult) -> Packed:
    task = run.task
    row = {
        "dataset": task.label,
        "method": task.method.label,
        "repeat": run.repeat,
        "seed": run.seed,
        **outcome.row,
        "deterministic": not task.random,
        "tuned_on_test": task.tuned_on_test,
        "synthetic": task.dataset.synthetic,
    }
    made_by = {"fingerprint": run.fingerprint, "code": code, "versions": versions()}
    return pack(row, outcome.notes, outcome.tables, outcome.details | made_by)
