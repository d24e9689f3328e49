"""One fit, or a search's worth of them, along LIBSVM's path."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relicli.models.svr import libsvm
from relicli.models.svr.solution import Folds, Kernel, Solution
from relicli.support.arrays import Array, squared_distances

REMEMBERED_CELLS = 4_000_000  # numbers kept of the candidates so far
CELLS_OF_AN_ENTRY = 30  # what Python needs beside an entry's predictions


@dataclass
class _Fits:
    """A row for each candidate."""

    betas: Array
    intercepts: Array
    capped: Array
    predictions: Array


class SmoSearch:
    """Fits many (C, epsilon, gamma) on fixed folds, and none twice: rounded candidates often come again."""

    def __init__(self, inputs: Array, targets: Array, kernel: Kernel, folds: Folds) -> None:
        from relicli.models.svr.smo import fit, work

        self._solve_all: Any = fit.solve_all
        self._linear = kernel.name == "linear"
        if self._linear:
            self._shape = work.Kernel(work.POLYNOMIAL, 1.0, 1, 0.0)
        else:
            form = {"rbf": work.RBF, "polynomial": work.POLYNOMIAL, "sigmoid": work.SIGMOID}[kernel.name]
            self._shape = work.Kernel(form, 1.0, int(kernel.degree), float(kernel.coef0))
        base = _dot_products(inputs)
        if kernel.name == "rbf":  # LIBSVM trains on distances from dot products, and predicts from differences
            base = np.add.outer(base.diagonal(), base.diagonal()) - 2 * base
        self._work = work.allocate(base)
        self._targets = np.array(targets, dtype=float)
        self._folds = [
            (train.astype(np.uint64), squared_distances(inputs[held], inputs) if kernel.name == "rbf" else base[held])
            for train, held in folds
        ]
        self._held = sum(len(held) for _, held in folds)
        self._known: dict[tuple[float, ...], tuple[Array, bool]] = {}
        self.capped = 0  # fits so far that stopped at the cap

    def predict(self, candidates: Array) -> tuple[Array, Array]:
        """Held-out predictions, and whether each candidate has support vectors."""
        if len(self._known) * (self._held + CELLS_OF_AN_ENTRY) > REMEMBERED_CELLS:
            self._known.clear()
        keys = [tuple(row) for row in candidates.tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in self._known]:
            predictions, supported = [], np.ones(len(new), dtype=bool)
            for fold in range(len(self._folds)):
                fits = self.fit(np.array(new), fold)
                predictions.append(fits.predictions)
                supported &= fits.betas.any(axis=1)
                self.capped += int(fits.capped.sum())
            self._known.update(zip(new, zip(np.hstack(predictions), supported.tolist())))
        rows, flags = zip(*(self._known[key] for key in keys))
        return np.array(rows), np.array(flags)

    def fit(self, candidates: Array, fold: int) -> _Fits:
        train, held_base = self._folds[fold]
        count, cap = len(candidates), libsvm.STEPS_A_POINT * len(train)
        if self._linear:
            candidates = np.column_stack([candidates[:, :2], np.ones(count)])
        fits = _Fits(
            np.zeros((count, len(self._targets))),
            np.empty(count),
            np.empty(count, dtype=bool),
            np.empty((count, len(held_base))),
        )
        self._solve_all(self._work, self._shape, self._targets, train, held_base, candidates, cap, *vars(fits).values())
        return fits


def solve_with_smo(inputs: Array, targets: Array, C: float, epsilon: float, kernel: Kernel) -> Solution:
    search = SmoSearch(inputs, targets, kernel, [(np.arange(len(targets)), np.arange(0))])
    fits = search.fit(np.array([[C, epsilon, kernel.gamma]], dtype=float), 0)
    if not (np.isfinite(fits.intercepts).all() and np.isfinite(fits.betas).all()):
        raise OverflowError(libsvm.TOO_LARGE)
    return Solution(kernel, inputs, fits.betas[0], float(fits.intercepts[0]), capped=bool(fits.capped[0]))


def _dot_products(inputs: Array) -> Array:
    """Each pair by itself, as LIBSVM takes them: a product of matrices would sum in another order."""
    rows = np.ascontiguousarray(inputs, dtype=float)
    return (rows[:, None, None, :] @ rows[None, :, :, None]).reshape(len(rows), len(rows))
