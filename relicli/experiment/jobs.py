"""What a worker does. Each job is a pure function of its arguments."""

import hashlib
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from relicli.evaluation.outcome import Outcome, finish
from relicli.evaluation.search import Score, Search, score, search
from relicli.experiment.plan import Run
from relicli.experiment.provenance import Code, versions
from relicli.models.base import Model
from relicli.results.writing import Packed, pack
from relicli.support.errors import cause_of

_modules_when_limited = 0


@contextmanager
def _ready(run: Run) -> Iterator[None]:
    """Imports done, one thread, and no warnings: a bad number shows up as a bad score or a failed run."""
    global _modules_when_limited
    method = run.task.method
    method.model.prepare()
    if method.tuner:
        method.tuner.prepare()
    if len(sys.modules) != _modules_when_limited:  # a new import may have brought a thread pool
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
        _modules_when_limited = len(sys.modules)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def forget_thread_limit() -> None:
    global _modules_when_limited
    _modules_when_limited = 0


def get_ready(models: list[Model]) -> bool:
    """Load what the models need. False, with nothing compiled, if a kernel is not in the cache."""
    if not all(model.is_compiled() for model in models):
        return False
    for model in models:
        model.prepare()
    return True


def compile_all(models: list[Model]) -> None:
    for model in models:
        model.compile()


def perform(run: Run, code: Code, found: Search | None = None) -> Packed:
    """The whole run, or the rest of it if its search is done."""
    try:
        with _ready(run):
            problem = run.problem()
            outcome = finish(problem, found or search(problem))
    except Exception as error:
        return failure(run, code, cause_of(error))
    start, stop = problem.split.first_test, problem.split.total
    points = hashlib.sha256(problem.dataset.values[start:stop].astype("<f8").tobytes()).hexdigest()[:10]
    outcome.row["test_points"] = f"{start + 1}-{stop}:{points}"
    return _packed(run, code, outcome)


def score_candidate(run: Run, values: dict[str, Any]) -> Score:
    with _ready(run):
        return score(run.problem(), values)


def failure(run: Run, code: Code, cause: str) -> Packed:
    return _packed(run, code, Outcome({"status": "failed", "error": cause, "test_points": None}))


def _packed(run: Run, code: Code, outcome: Outcome) -> Packed:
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
