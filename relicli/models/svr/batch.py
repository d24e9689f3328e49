"""Scoring a whole population of candidates on a search's folds."""

from collections.abc import Callable

import numpy as np

from relicli.models.base import Tally, Training
from relicli.models.svr.exact_search import ExactSearch
from relicli.models.svr.libsvm import solve_with_libsvm
from relicli.models.svr.smo_search import SmoSearch
from relicli.models.svr.solution import Folds, Kernel
from relicli.models.svr.solvers import chosen_solver
from relicli.support.arrays import Array
from relicli.support.errors import cause_of

# Rows of (C, epsilon, gamma) -> a row of held-out predictions for each, and whether each has support vectors
Predict = Callable[[Array], tuple[Array, Array]]


def on_folds(data: Training, folds: Folds, kernel: Kernel, solver: str, tally: Tally) -> Predict:
    """What a compiled solver cannot finish goes to LIBSVM, as in a single fit."""
    solver = chosen_solver(solver, kernel, max(len(train) for train, _ in folds))
    held = sum(len(rows) for _, rows in folds)

    def by_libsvm(candidates: Array) -> tuple[Array, Array]:
        predictions, supported = np.full((len(candidates), held), np.nan), np.ones(len(candidates), dtype=bool)
        for row, (C, epsilon, gamma) in enumerate(candidates):
            own = kernel.with_gamma(gamma)
            try:
                fits = [solve_with_libsvm(data.inputs[rows], data.targets[rows], C, epsilon, own) for rows, _ in folds]
            except OverflowError as error:
                tally.failed(cause_of(error))
                continue
            if solver == "libsvm":
                tally.capped += sum(fit.capped for fit in fits)
            predictions[row] = np.concatenate([fit.predict(data.inputs[rows]) for fit, (_, rows) in zip(fits, folds)])
            supported[row] = all(fit.beta.any() for fit in fits)
        return predictions, supported

    if solver == "libsvm":
        return by_libsvm
    search = (ExactSearch if solver == "exact" else SmoSearch)(data.inputs, data.targets, kernel, folds)

    def compiled(candidates: Array) -> tuple[Array, Array]:
        predictions, supported = search.predict(candidates)
        if isinstance(search, SmoSearch):
            tally.capped += search.capped
        if np.isnan(predictions.sum()):
            unfinished = np.isnan(predictions).any(axis=1)
            if solver == "exact":
                tally.capped += int(unfinished.sum())
            predictions[unfinished], supported[unfinished] = by_libsvm(candidates[unfinished])
        return predictions, supported

    return compiled


def as_candidates(rows: Array, names: list[str], unsearched: Array) -> Array:
    """Rows of a search's values as rows of (C, epsilon, gamma). `unsearched` fills what the search leaves out."""
    if names == ["C", "epsilon", "gamma"]:
        return rows
    candidates = np.empty((len(rows), 3))
    for column, name in enumerate(("C", "epsilon", "gamma")):
        candidates[:, column] = rows[:, names.index(name)] if name in names else unsearched[column]
    if "sigma" in names:
        candidates[:, 2] = 0.5 / rows[:, names.index("sigma")] ** 2
    return candidates
