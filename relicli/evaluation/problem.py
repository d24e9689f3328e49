"""One method on one dataset: its frames, folds and search space."""

import math
from functools import cached_property
from itertools import islice, product
from typing import Any

import numpy as np

from relicli.data.frame import Frame, Transform
from relicli.data.split import Split
from relicli.evaluation import folds
from relicli.evaluation.folds import Fold
from relicli.evaluation.forecaster import Forecaster, PointForecasts, training_data
from relicli.evaluation.knowledge import Knowledge
from relicli.evaluation.metrics import SeasonalLag
from relicli.models.base import Model, Regressor, Training
from relicli.records.failures import Times
from relicli.records.record import FeatureTable, Record
from relicli.spec.components import name_of
from relicli.spec.method import Method
from relicli.support.arrays import Array
from relicli.support.errors import SettingError
from relicli.tuners.space import Choice, Dimension, Range, Space

MOST_CORNERS = 64  # the most corners of a search space that are checked for making the model random


class Problem:
    """`seed` is the run's own. `shared_seed` is the same for every method, and shuffles the folds."""

    def __init__(self, dataset: Record, split: Split, method: Method, seed: int = 0, shared_seed: int = 0) -> None:
        self.dataset = dataset
        self.split = split
        self.method = method
        self.is_table = isinstance(dataset, FeatureTable)
        self.season = SeasonalLag(dataset.period, dataset.skipped)
        self.seed = seed
        self.shared_seed = shared_seed
        self.model = method.model
        self.settings = method.settings
        self.name = name_of(self.settings.model)
        self.scheme = self.settings.validation.scheme or ("holdout" if split.validation else "rolling")
        self.knowledge = Knowledge.of(split, self.settings)
        # The most lags that any candidate uses.
        self.longest = int(max(method.space["lags"].ends())) if "lags" in method.space else self.settings.lags
        self._frames: dict[tuple[int, int], Frame] = {}
        # How many observations the tuner's candidates may learn from.
        self.search_known = self.knowledge.for_search(self.scheme, self.needed(), self.needed_to_tune())

    def transform(self, lags: int) -> Transform:
        settings = self.settings
        is_regressor = isinstance(self.model, Regressor)
        reads_times = isinstance(self.dataset, Times) and self.model.reads_kind
        return Transform(
            lags=lags if is_regressor and not self.is_table else 0,
            scale=settings.scale if is_regressor else "none",
            difference=settings.difference,
            log=settings.log,
            lead=self.knowledge.lead,
            restarts_clock=reads_times and not (is_regressor or settings.log or settings.difference),
        )

    def frame(self, lags: int, known: int) -> Frame:
        if (lags, known) not in self._frames:
            if len(self._frames) > 50:  # refitting makes one for each test point
                self._frames.clear()
            self._frames[lags, known] = Frame(self.dataset, self.transform(lags), known, self.knowledge.start(known))
        return self._frames[lags, known]

    def candidate(self, values: dict[str, Any]) -> tuple[Model, int]:
        """The model and the lags that a point of the space stands for."""
        parameters = {name: value for name, value in values.items() if name != "lags"}
        return self.model.with_values(parameters), values.get("lags", self.settings.lags)

    def fit(self, values: dict[str, Any], rows: Array, known: int) -> Forecaster:
        """Fits the candidate `values` to `rows`, with the scaling estimated from the first `known` observations.

        Every fit gets the same seed, so a random model's final fit uses the seed with which it was scored.
        """
        model, lags = self.candidate(values)
        return Forecaster(model, self.frame(lags, known), rows, self.seed)

    def blocks(self, rows: Array) -> list[Array]:
        """Groups consecutive rows by forecast origin. The groups overlap if the stride is less than the horizon."""
        settings = self.settings
        if settings.forecast != "recursive":
            size = stride = 1
        elif settings.horizon is None:
            size = stride = len(rows)
        else:
            size = settings.horizon
            stride = settings.stride or size
        return [rows[start : start + size] for start in range(0, len(rows), stride)]

    def forecast_rows(self, rows: Array) -> Array:
        """The row that each forecast is for, origin by origin. A row is repeated where blocks overlap."""
        return np.concatenate(self.blocks(rows)) if self.settings.forecast == "recursive" else rows

    def forecast(self, forecaster: Forecaster, rows: Array) -> PointForecasts:
        """A value for each of `forecast_rows(rows)`."""
        if self.settings.forecast != "recursive":
            return forecaster.forecast_each(rows)
        return PointForecasts.joined([forecaster.forecast_path(block[0], len(block)) for block in self.blocks(rows)])

    @property
    def forecasts_paths(self) -> bool:
        return self.settings.forecast != "one_step" and self.settings.horizon != 1

    @property
    def is_shuffled(self) -> bool:
        return self.scheme == "kfold" and self.settings.validation.shuffle

    @property
    def validates_paths(self) -> bool:
        """Whether validation scores recursive paths. kfold and loo hold out scattered rows, so they score one step."""
        return self.settings.forecast == "recursive" and self.scheme not in ("kfold", "loo")

    def needed(self, values: dict[str, Any] | None = None) -> int:
        """The fewest observations that a fit needs."""
        model, lags = self.candidate(values) if values else (self.model, self.longest)
        unusable = self.transform(lags).first if isinstance(model, Regressor) else self.settings.difference
        return unusable + model.min_points(self.dataset.period)

    def needed_to_tune(self) -> int:
        """The fewest observations with which every fold has enough to fit."""
        if self.method.tuner is None or self.scheme in ("holdout", "test"):
            return self.needed()
        if self.scheme == "kfold":
            other_folds = self.settings.validation.folds - 1
            return self.needed() + math.ceil(self.model.min_points(self.dataset.period) / other_folds)
        return self.needed() + 1

    def _needed_by_largest(self, most: int) -> int:
        """The observations needed by the most demanding candidate, raising a parameter only if `most` suffice."""
        values: dict[str, Any] = {"lags": self.longest}
        if type(self.model).min_points is not Model.min_points:
            for name, dimension in self.dimensions.items():
                for value in _extremes(dimension):
                    if self.needed(values) < self.needed({**values, name: value}) <= most:
                        values[name] = value
        return self.needed(values)

    @cached_property
    def folds(self) -> list[Fold]:
        knowledge = self.knowledge
        known = self.search_known
        count = self.settings.validation.folds
        start = knowledge.start(known)
        if self.scheme == "holdout":
            return folds.holdout(known, knowledge.holdout.start, knowledge.holdout.stop)
        if self.scheme == "test":
            return folds.holdout(known, self.split.first_test, self.split.total)
        if self.scheme == "rolling":
            needed = start + self._needed_by_largest(knowledge.at(known - 1) - start)
            first = max(min(knowledge.first_forecast(needed), known - 1), (start + known) // 2)
            return folds.rolling(known, first, count, lambda row: max(knowledge.at(row), needed))
        first = start + self.transform(self.longest).first
        return folds.kfold(first, known, known if self.scheme == "loo" else count, self._fold_seed())

    def _fold_seed(self) -> int | None:
        """None where the folds are consecutive blocks."""
        if not self.is_shuffled:
            return None
        fixed_seed = self.settings.validation.seed
        return self.shared_seed if fixed_seed is None else fixed_seed

    @cached_property
    def held(self) -> Array:
        """The row that each of a candidate's validation forecasts is for, fold by fold."""
        if self.validates_paths:
            return np.concatenate([self.forecast_rows(fold.held) for fold in self.folds])
        return np.concatenate([fold.held for fold in self.folds])

    def training(self, lags: int) -> Training:
        return training_data(self.model, self.frame(lags, self.search_known), np.arange(self.search_known))

    @cached_property
    def dimensions(self) -> dict[str, Dimension]:
        """The ranges to search: the spec's, then the model's defaults for parameters neither fixed nor unused."""
        method = self.method
        if method.tuner is None:
            return {}
        train = self.training(min(self.settings.lags, self.longest))
        dimensions: dict[str, Dimension] = {}
        for name, bounds in method.space.items():
            factor = abs(float(train.targets.mean())) if bounds.relative else 1.0
            is_centred = self.transform(1).scale == "standard" or factor <= 1e-9 * np.abs(train.targets).max()
            if bounds.relative and is_centred:
                raise SettingError(
                    ("space", name),
                    f"space.{name} is relative to the mean training target, but that is 0. Use scale: none, "
                    "or absolute ends.",
                )
            low, high = (factor * (end or 0) for end in (bounds.low, bounds.high))
            dimensions[name] = (
                Choice(bounds.values) if bounds.values else Range(low, high, bounds.log, method.is_whole(name))
            )
        taken = {*dimensions, *self.model.model_fields_set, *self.model.unused(list(dimensions))}
        return dimensions | {name: d for name, d in self.model.space(train).items() if name not in taken}

    @cached_property
    def space(self) -> Space:
        lags = min(self.settings.lags, self.longest)
        return Space(self.dimensions, {**self.model.prior(self.training(lags)), "lags": lags})

    @property
    def uses_scores(self) -> bool:
        return self.method.tuner is not None and self.method.tuner.uses_scores and bool(self.dimensions)

    def is_random(self) -> bool:
        tuner = self.method.tuner
        searches_at_random = tuner is not None and bool(self.dimensions) and tuner.is_random()
        folds_vary = self.uses_scores and self.is_shuffled and self.settings.validation.seed is None
        return searches_at_random or folds_vary or self.dataset.is_generated or self._model_is_random()

    def _model_is_random(self) -> bool:
        """A searched parameter may switch randomness on, alone or together with another."""
        if type(self.model).is_random is Model.is_random and type(self.model).is_random_on is Model.is_random_on:
            return self.model.random
        train = self.training(self.longest)
        extremes = {name: _extremes(dimension) for name, dimension in self.dimensions.items() if name != "lags"}
        alone = [{name: value} for name, values in extremes.items() for value in values]
        together = [dict(zip(extremes, corner)) for corner in islice(product(*extremes.values()), MOST_CORNERS)]
        return any(self.model.with_values(values).is_random_on(train) for values in [{}, *alone, *together])


def _extremes(dimension: Dimension) -> list[Any]:
    if isinstance(dimension, Choice):
        return list(dimension.values)
    return [int(end) if dimension.integer else end for end in (dimension.low, dimension.high)]
