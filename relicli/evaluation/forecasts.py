"""A tuned method's forecasts of each part of the split, with the fits that made them."""

from typing import Any, NamedTuple

import numpy as np

from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.problem import Problem
from relicli.support.arrays import Array


class Part(NamedTuple):
    rows: Array
    predicted: Array


class Made(NamedTuple):
    """Consecutive test forecasts from one fit."""

    forecaster: Forecaster
    part: Part


class Forecasts:
    def __init__(self, problem: Problem, values: dict[str, Any]) -> None:
        self.problem, self.values = problem, values
        self._fits: dict[int, Forecaster] = {}
        rows = np.arange(problem.split.first_test, problem.split.total)
        self.made = [self._make(block) for block in (problem.blocks(rows) if problem.settings.refit else [rows])]
        self.test = Part(rows, np.concatenate([part.predicted for _, part in self.made]))

    def _fit(self, known: int) -> Forecaster:
        if known not in self._fits:
            self._fits[known] = self.problem.fit(self.values, np.arange(known), known)
        return self._fits[known]

    def _make(self, rows: Array) -> Made:
        forecaster = self._fit(self.problem.knowledge.for_test(rows[0]))
        return Made(forecaster, Part(rows, self.problem.forecast(forecaster, rows)))

    @property
    def first(self) -> Forecaster:
        """The fit whose parameters are reported: the one behind the first test forecast."""
        return self.made[0].forecaster

    @property
    def final(self) -> Forecaster:
        return self._fit(self.problem.knowledge.final)

    def blocks(self) -> list[Made]:
        """One for each origin."""
        return [
            Made(forecaster, Part(block, predicted[block - rows[0]]))
            for forecaster, (rows, predicted) in self.made
            for block in self.problem.blocks(rows)
        ]

    def train(self) -> Part:
        rows, fitted = self.final.in_sample()
        is_train = rows < self.problem.split.train
        return Part(rows[is_train], fitted[is_train])

    def validation(self) -> Part:
        """By a model that has not seen it, whatever the final model learns from."""
        problem, split = self.problem, self.problem.split
        unseen = self._fit(problem.knowledge.for_validation(split.train, problem.needed(self.values)))
        rows = np.arange(split.train, split.first_test)
        return Part(rows, problem.forecast(unseen, rows))

    def naive(self) -> Array:
        """The last value known at each test forecast's origin; for a table, the mean of the rows that were learned."""
        problem, data = self.problem, self.problem.dataset.values
        if problem.is_table:
            return np.concatenate([np.full(len(part.rows), data[used.rows].mean()) for used, part in self.made])
        blocks = problem.blocks(self.test.rows)
        return np.concatenate([np.full(len(block), data[problem.knowledge.at(block[0]) - 1]) for block in blocks])
