"""A tuned method's forecasts of each part of the split, with the fits that made them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relicli.evaluation.forecaster import Forecaster
from relicli.evaluation.problem import Problem
from relicli.support.arrays import Array


class PartForecasts(NamedTuple):
    """Forecasts, origin by origin. A row appears once for each origin that it is forecast from."""

    rows: Array
    predicted: Array
    steps: Array  # how far each row lies ahead of its origin


class FitForecasts(NamedTuple):
    """The test forecasts of one fit."""

    forecaster: Forecaster
    part: PartForecasts
    clipped: int  # how many of the forecasts were impossible values, and were clipped


class SplitForecasts:
    def __init__(self, problem: Problem, values: dict[str, Any]) -> None:
        self.problem = problem
        self.values = values
        self._fits: dict[int, Forecaster] = {}
        rows = np.arange(problem.split.first_test, problem.split.total)
        if problem.settings.refit:
            self.made = [self._refitted(block) for block in problem.blocks(rows)]
        else:
            self.made = [self._make(self.final, rows)]
        self.test = PartForecasts(*map(np.concatenate, zip(*(made.part for made in self.made))))

    def _fit(self, known: int) -> Forecaster:
        if known not in self._fits:
            self._fits[known] = self.problem.fit(self.values, np.arange(known), known)
        return self._fits[known]

    def _make(self, forecaster: Forecaster, rows: Array) -> FitForecasts:
        """This fit's forecasts of these consecutive rows, from every origin among them."""
        problem = self.problem
        forecast = problem.forecast(forecaster, rows)
        if problem.settings.forecast == "recursive":
            steps = np.concatenate([block - block[0] + 1 for block in problem.blocks(rows)])
        else:
            steps = np.full(len(rows), problem.knowledge.lead)
        return FitForecasts(
            forecaster, PartForecasts(problem.forecast_rows(rows), forecast.values, steps), forecast.count_clipped()
        )

    def _refitted(self, block: Array) -> FitForecasts:
        """The forecasts from one origin, by a model refitted on all the data known there."""
        forecaster = self._fit(self.problem.knowledge.for_test(block[0]))
        if self.problem.settings.forecast != "recursive":
            return self._make(forecaster, block)
        forecast = forecaster.forecast_path(block[0], len(block))
        return FitForecasts(
            forecaster, PartForecasts(block, forecast.values, block - block[0] + 1), forecast.count_clipped()
        )

    @property
    def first(self) -> Forecaster:
        """The fit whose parameters are reported: the one behind the first test forecast."""
        return self.made[0].forecaster

    @property
    def final(self) -> Forecaster:
        return self._fit(self.problem.knowledge.final)

    def used_rng(self) -> bool:
        return any(forecaster.used_rng() for forecaster in self._fits.values())

    def by_origin(self) -> Iterator[tuple[Forecaster, Array, Array]]:
        """For each test origin: the fit, the rows and their forecasts."""
        for forecaster, part, _ in self.made:
            starts = np.flatnonzero(part.steps == self.problem.knowledge.lead)[1:]
            for rows, predicted in zip(np.split(part.rows, starts), np.split(part.predicted, starts)):
                yield forecaster, rows, predicted

    def train(self) -> PartForecasts:
        rows, fitted = self.final.in_sample()
        is_train = rows < self.problem.split.train
        return PartForecasts(rows[is_train], fitted[is_train], np.full(is_train.sum(), self.problem.knowledge.lead))

    def validation(self) -> PartForecasts:
        """Forecasts of the validation part by a fit on the training part alone, whatever `final_fit` is."""
        problem = self.problem
        split = problem.split
        unseen = self._fit(problem.knowledge.for_validation(split.train, problem.needed(self.values)))
        return self._make(unseen, np.arange(split.train, split.first_test)).part

    def naive(self) -> Array:
        """The naive test forecasts: the last value known at each origin or, for a table, the mean training target."""
        data = self.problem.dataset.values
        if self.problem.is_table:
            means = [np.full(len(made.part.rows), data[made.forecaster.rows].mean()) for made in self.made]
            return np.concatenate(means)
        return data[self.test.rows - self.test.steps]
