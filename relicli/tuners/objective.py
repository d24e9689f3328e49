"""What a tuner minimises. It scores batches, and itself keeps the count, the best point and the history."""

import math
from collections.abc import Callable

import numpy as np

from relicli.support.arrays import Array, Table
from relicli.tuners.space import Choice, Space


class BudgetSpent(Exception):
    """Ends a search from inside the objective, so that no tuner has to count."""


class Objective:
    """One call is one iteration. `score` maps decoded rows to losses, after `rounded` if that is given."""

    def __init__(
        self,
        score: Callable[[Array], Array],
        space: Space,
        budget: int | None = None,
        rounded: Callable[[Array], Array] | None = None,
    ) -> None:
        self._score = score
        self._rounded = rounded
        self._space = space
        self._budget = budget
        self._iterations: list[tuple[Array, Array]] = []
        self._best_so_far: list[tuple[float, Array]] = []
        self._best_row = np.full(len(space), np.nan)
        self.evaluations = 0
        self.best_loss = math.inf
        self.best_point = space.prior

    def __call__(self, points: Array) -> Array:
        """The loss of each row. It is infinite for NaN, and outside the cube, where nothing is scored."""
        points = np.asarray(points)
        if points.ndim != 2 or points.shape[1] != len(self._space):
            raise ValueError(
                f"objective takes a row for each point, in shape (n, {len(self._space)}), not {points.shape}"
            )
        remaining = len(points) if self._budget is None else self._budget - self.evaluations
        if remaining <= 0:
            raise BudgetSpent
        is_inside = np.logical_and.reduce((points >= 0) & (points <= 1), axis=1)
        scored = is_inside.nonzero()[0][:remaining]
        losses = np.full(len(points), np.inf)
        rows = self._space.decode(points[scored])
        if self._rounded:
            rows = self._rounded(rows)
        if len(scored):
            scores = self._score(rows)
            losses[scored] = np.where(np.isfinite(scores), scores, np.inf)
            self.evaluations += len(scored)
            best = losses.argmin()
            if losses[best] < self.best_loss:
                self.best_loss = float(losses[best])
                self.best_point = points[best].copy()
                self._best_row = rows[scored.searchsorted(best)]
        self._iterations.append((rows, losses[scored]))
        self._best_so_far.append((self.best_loss, self._best_row))
        return losses

    def progress(self, done: float) -> float:
        """The share of the search that is over: the larger of `done` and the share of the budget spent."""
        return max(done, self.evaluations / self._budget) if self._budget else done

    def best_values(self) -> dict[str, object]:
        return self._space.values(self._best_row)

    def history(self) -> Table:
        """One row per iteration. The means are over the candidates that got a finite score.

        A GA's fitness is 1 / loss, so its population's mean fitness is 1 / `harmonic_mean`.
        """
        sizes = [len(losses) for _, losses in self._iterations]
        iteration = np.repeat(np.arange(len(sizes)), sizes)
        losses = np.concatenate([losses for _, losses in self._iterations])
        finite = np.isfinite(losses)
        totals = np.bincount(iteration[finite], losses[finite], len(sizes))
        counts = np.bincount(iteration[finite], minlength=len(sizes))
        fitness = np.bincount(iteration[finite], 1 / np.maximum(losses[finite], 1e-300), len(sizes))
        return {
            "iteration": np.arange(len(sizes)),
            "evaluations": np.cumsum(sizes),
            "best": np.array([loss for loss, _ in self._best_so_far]),
            "mean": totals / np.where(counts > 0, counts, np.nan),
            "harmonic_mean": counts / np.where(counts > 0, fitness, np.nan),
            **self._columns(np.array([row for _, row in self._best_so_far])),
        }

    def candidates(self, every: bool) -> Table:
        """The scored points of every iteration, or of the first, middle and last."""
        last = len(self._iterations) - 1
        kept = range(last + 1) if every else sorted({0, last // 2, last})
        rows, losses = zip(*(self._iterations[i] for i in kept))
        return {
            "iteration": np.repeat(kept, [len(batch) for batch in losses]),
            **self._columns(np.concatenate(rows)),
            "objective": np.concatenate(losses),
        }

    def _columns(self, rows: Array) -> Table:
        table: Table = {}
        for (name, dimension), column in zip(self._space.dimensions.items(), rows.T):
            if isinstance(dimension, Choice) or dimension.integer:
                table[f"param_{name}"] = [None if math.isnan(x) else self._space.value(name, x) for x in column]
            else:
                table[f"param_{name}"] = column
        return table
