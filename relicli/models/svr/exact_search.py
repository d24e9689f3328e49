"""Python's interface to the exact solver: one fit, or all the fits of a search."""

from typing import Any

import numpy as np

from relicli.models.svr.libsvm import solve_with_libsvm
from relicli.models.svr.solution import Folds, Kernel, Solution
from relicli.support.arrays import Array, squared_distances

STEPS_A_POINT = 50  # the iteration cap grows by this much per training point
REMEMBERED_CELLS = 2_000_000  # the most coefficients that are kept for warm starts


class ExactSearch:
    """Fits many (C, epsilon, gamma) on fixed folds."""

    def __init__(self, inputs: Array, targets: Array, kernel: Kernel, folds: Folds, slots: int = 128) -> None:
        from relicli.models.svr.exact import warm_starts, work

        self._solve_all: Any = warm_starts.solve_all
        self._many = work.MANY
        self._linear = kernel.name == "linear"
        self._trains = np.zeros((len(folds), len(targets)), dtype=bool)
        for mask, (train, _) in zip(self._trains, folds):
            mask[train] = True
        self._held = np.concatenate([held for _, held in folds]).astype(np.int64)
        self._ends = np.cumsum([0, *(len(held) for _, held in folds)], dtype=np.int64)
        trained = targets[self._trains.any(axis=0)]
        self._centre = float(np.median(trained))  # centring keeps the residuals precise; it is added back later
        self._scale = float(np.abs(trained - self._centre).max()) or 1.0
        centred = np.where(self._trains.any(axis=0), targets - self._centre, 0.0)
        if kernel.name == "rbf":
            base = squared_distances(inputs, inputs)
            degree = work.RBF
            coef0 = 0.0
        elif self._linear:
            base = inputs @ inputs.T
            degree = 1
            coef0 = 0.0
        else:
            base = inputs @ inputs.T
            degree = kernel.degree
            coef0 = kernel.coef0
        self._widest = float(np.abs(base).max())
        self._cap = 100 + STEPS_A_POINT * len(targets)
        self._work = work.allocate(base, centred, degree, coef0)
        slots = max(1, min(slots, REMEMBERED_CELLS // self._trains.size))
        self._memory = warm_starts.empty_memory(slots, *self._trains.shape, len(self._held))

    def predict(self, candidates: Array) -> tuple[Array, Array]:
        """Held-out predictions, NaN where a fit was capped, and whether each candidate has support vectors."""
        if self._linear:
            candidates = np.column_stack([candidates[:, :2], np.ones(len(candidates))])
        if self._work.state["factored"] < self._many:
            return self._predict_in_order(candidates)
        # A large Cholesky factor serves the next fit if gamma changes little, so sweep gamma from the nearer end.
        gammas = candidates[:, 2]
        is_ascending = self._work.state["gamma"] < gammas.sum() / len(gammas)
        order = np.argsort(gammas if is_ascending else -gammas, kind="stable")
        predictions, supported = self._predict_in_order(candidates[order])
        back = np.argsort(order)
        return predictions[back], supported[back]

    def _predict_in_order(self, candidates: Array) -> tuple[Array, Array]:
        predictions = np.empty((len(candidates), len(self._held)))
        supported = np.empty(len(candidates), dtype=bool)
        self._solve_all(
            self._work,
            self._memory,
            candidates,
            self._trains,
            self._held,
            self._ends,
            self._scale,
            self._widest,
            self._cap,
            predictions,
            supported,
        )
        predictions += self._centre
        return predictions, supported

    def latest(self) -> tuple[Array, float]:
        """Beta and the intercept of the last fit made."""
        slot = (self._memory.used[0] - 1) % len(self._memory.supported)
        return self._work.beta.copy(), float(self._memory.intercepts[slot, -1]) + self._centre


def solve_exactly(inputs: Array, targets: Array, C: float, epsilon: float, kernel: Kernel) -> Solution:
    search = ExactSearch(inputs, targets, kernel, [(np.arange(len(targets)), np.arange(0))], slots=1)
    search.predict(np.array([[C, epsilon, kernel.gamma]], dtype=float))
    beta, intercept = search.latest()
    if np.isnan(intercept):
        fallback = solve_with_libsvm(inputs, targets, C, epsilon, kernel)
        return Solution(kernel, inputs, fallback.beta, fallback.intercept, capped=True)
    return Solution(kernel, inputs, beta, intercept)
