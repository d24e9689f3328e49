"""Python's interface to the SMO solver, which repeats LIBSVM's steps: one fit, or all the fits of a search."""

from typing import Any

import numpy as np

from relicli.models.svr import libsvm
from relicli.models.svr.solution import Folds, Kernel, Solution
from relicli.support.arrays import Array, squared_distances

MOST_POINTS = 5000  # the solver holds the whole kernel matrix: 600 MB at this size
MOST_STEPS = 10_000_000  # LIBSVM's own cap on the iterations of a fit
AT_ONCE = 4  # this many fits are interleaved, to keep the processor busy (see smo/fit.py)
FEW_POINTS = 200  # with more points, fits are not interleaved: one keeps the processor busy and fills its cache
REMEMBERED_CELLS = 4_000_000  # the most numbers that are stored for candidates already fitted
CELLS_OF_AN_ENTRY = 30  # Python's overhead for one stored candidate, counted in numbers


class SmoSearch:
    """Fits many (C, epsilon, gamma) on fixed folds, and none twice: rounded candidates often come again."""

    def __init__(self, inputs: Array, targets: Array, kernel: Kernel, folds: Folds) -> None:
        from relicli.models.svr.smo import fit, work

        self._kernels = fit
        self._linear = kernel.name == "linear"
        form = {"rbf": work.RBF, "sigmoid": work.SIGMOID}.get(kernel.name, work.POLYNOMIAL)
        degree, coef0 = (1, 0.0) if self._linear else (int(kernel.degree), float(kernel.coef0))
        base = _dot_products(inputs)
        if kernel.name == "rbf":  # LIBSVM trains on distances from dot products, and predicts from differences
            base = np.add.outer(base.diagonal(), base.diagonal()) - 2 * base
        at_once = AT_ONCE if len(targets) <= FEW_POINTS else 1
        self._work = work.allocate(form, degree, coef0, base, np.array(targets, dtype=float), at_once)
        self._folds = [
            (train.astype(np.uint64), squared_distances(inputs[held], inputs) if kernel.name == "rbf" else base[held])
            for train, held in folds
        ]
        self._held = sum(len(held) for _, held in folds)
        self._known: dict[tuple[float, ...], tuple[Array, bool]] = {}
        self.capped = 0  # fits of the latest call that stopped at the cap

    def predict(self, candidates: Array) -> tuple[Array, Array]:
        """Held-out predictions, and whether each candidate has support vectors."""
        if len(self._known) * (self._held + CELLS_OF_AN_ENTRY) > REMEMBERED_CELLS:
            self._known.clear()
        self.capped = 0
        keys = [tuple(row) for row in candidates.tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in self._known]:
            predictions = []
            supported = np.ones(len(new), dtype=bool)
            for fold in range(len(self._folds)):
                fits = self.fit(np.array(new), fold)
                predictions.append(fits.predictions)
                supported &= fits.betas.any(axis=1)
                self.capped += int(fits.capped.sum())
            self._known.update(zip(new, zip(np.hstack(predictions), supported.tolist())))
        rows, flags = zip(*(self._known[key] for key in keys))
        return np.array(rows), np.array(flags)

    def fit(self, candidates: Array, fold: int) -> Any:
        train, held_base = self._folds[fold]
        count = len(candidates)
        if self._linear:
            candidates = np.column_stack([candidates[:, :2], np.ones(count)])
        fits = self._kernels.empty_results(count, len(self._work.y), len(held_base))
        self._kernels.solve_all(self._work, train, held_base, candidates, MOST_STEPS, fits)
        return fits


def solve_with_smo(inputs: Array, targets: Array, C: float, epsilon: float, kernel: Kernel) -> Solution:
    search = SmoSearch(inputs, targets, kernel, [(np.arange(len(targets)), np.arange(0))])
    fits = search.fit(np.array([[C, epsilon, kernel.gamma]], dtype=float), 0)
    if not (np.isfinite(fits.intercepts).all() and np.isfinite(fits.betas).all()):
        raise OverflowError(libsvm.TOO_LARGE)
    return Solution(kernel, inputs, fits.betas[0], float(fits.intercepts[0]), capped=bool(fits.capped[0]))


def _dot_products(inputs: Array) -> Array:
    """Computed pair by pair, as in LIBSVM. A matrix product would sum in another order, and round differently."""
    rows = np.ascontiguousarray(inputs, dtype=float)
    return (rows[:, None, None, :] @ rows[None, :, :, None]).reshape(len(rows), len(rows))
