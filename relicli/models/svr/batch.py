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
from relicli.tuners.space import Choice, Space

COLUMNS = {"C": 0, "epsilon": 1, "gamma": 2, "sigma": 2}

# Rows of (C, epsilon, gamma) -> a row of held-out predictions for each, and whether each has support vectors
Predict = Callable[[Array], tuple[Array, Array]]


def on_folds(data: Training, folds: Folds, kernel: Kernel, solver: str, tally: Tally) -> Predict:
    """A function that fits candidates on these folds. As in a single fit, LIBSVM takes over any that fail."""
    solver = chosen_solver(solver, kernel, max(len(train) for train, _ in folds))
    held = sum(len(rows) for _, rows in folds)

    def by_libsvm(candidates: Array) -> tuple[Array, Array]:
        predictions = np.full((len(candidates), held), np.nan)
        supported = np.ones(len(candidates), dtype=bool)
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


def always_given(space: Space) -> list[str]:
    """The names for which every candidate has a value. A list may hold null, which asks for the heuristic."""
    return [name for name, axis in space.dimensions.items() if not (isinstance(axis, Choice) and None in axis.values)]


def as_candidates(rows: Array, space: Space, defaults: Array) -> Array:
    """A search's decoded rows as rows of (C, epsilon, gamma). `defaults` fills what the search leaves open."""
    candidates = np.full((len(rows), len(defaults)), defaults)
    for column, (name, axis) in zip(rows.T, space.dimensions.items()):
        if name not in COLUMNS:
            continue
        # For a Choice, the column holds indices into its values.
        values = np.array(axis.values, dtype=float)[column.astype(int)] if isinstance(axis, Choice) else column
        if name == "sigma":
            values = 0.5 / values**2
        if isinstance(axis, Choice):
            values = np.where(np.isnan(values), defaults[COLUMNS[name]], values)
        candidates[:, COLUMNS[name]] = values
    return candidates
