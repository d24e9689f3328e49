"""One method on one dataset: its frames, folds and search space, and whether the data suits it."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from relicli.data.frame import Frame, Transform
from relicli.data.split import Split
from relicli.evaluation import folds
from relicli.evaluation.folds import Fold
from relicli.evaluation.forecaster import Forecaster, training_data
from relicli.evaluation.metrics import why_undefined
from relicli.models.base import Model, Regressor, Training
from relicli.records.record import FeatureTable, Record
from relicli.spec.components import name_of
from relicli.spec.method import Method
from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError, SettingError
from relicli.tuners.space import Choice, Dimension, Range, Space


class Problem:
    """`seed` is the run's own; `shared_seed` is the same for every method, and deals the folds."""

    def __init__(self, dataset: Record, split: Split, method: Method, seed: int = 0, shared_seed: int = 0) -> None:
        self.dataset, self.split, self.method = dataset, split, method
        self.is_table = isinstance(dataset, FeatureTable)
        self.seed, self.shared_seed = seed, shared_seed
        self.model, self.settings = method.model, method.settings
        self.name = name_of(self.settings.model)
        self.scheme = self.settings.validation.scheme or ("holdout" if split.validation else "rolling")
        # How many observations the final model learns from, and how many the candidates may.
        self.known = split.train if self.settings.final_fit == "train" else split.first_test
        self.search_known = split.train if self.scheme == "holdout" else self.known
        self.longest = int(max(method.space["lags"].ends())) if "lags" in method.space else self.settings.lags
        self._frames: dict[tuple[int, int], Frame] = {}

    def transform(self, lags: int) -> Transform:
        settings, is_regressor = self.settings, isinstance(self.model, Regressor)
        return Transform(
            lags=lags if is_regressor and not self.is_table else 0,
            scale=settings.scale if is_regressor else "none",
            difference=settings.difference,
            log=settings.log,
            lead=settings.horizon or 1 if settings.forecast == "direct" else 1,
        )

    def frame(self, lags: int, known: int) -> Frame:
        if (lags, known) not in self._frames:
            if len(self._frames) > 50:  # refitting makes one for each test point
                self._frames.clear()
            self._frames[lags, known] = Frame(self.dataset, self.transform(lags), known)
        return self._frames[lags, known]

    def candidate(self, values: dict[str, Any]) -> tuple[Model, int]:
        """The model and the lags that a point of the space stands for."""
        parameters = {name: value for name, value in values.items() if name != "lags"}
        return self.model.with_values(parameters), values.get("lags", self.settings.lags)

    def fit(self, values: dict[str, Any], rows: Array, known: int) -> Forecaster:
        """Every candidate gets the same seed, so the final fit is the one that was scored."""
        model, lags = self.candidate(values)
        return Forecaster(model, self.frame(lags, known), rows, self.seed)

    def blocks(self, rows: Array) -> list[Array]:
        """Consecutive rows, cut where a recursive forecast starts again from true values."""
        size = self.settings.horizon or len(rows) if self.settings.forecast == "recursive" else 1
        return [rows[start : start + size] for start in range(0, len(rows), size)]

    def forecast(self, forecaster: Forecaster, rows: Array) -> Array:
        if self.settings.forecast != "recursive":
            return forecaster.each(rows)
        return np.concatenate([forecaster.path(block[0], len(block)) for block in self.blocks(rows)])

    @property
    def is_shuffled(self) -> bool:
        return self.scheme == "kfold" and self.settings.validation.shuffle

    @property
    def validates_paths(self) -> bool:
        """Scattered rows have no path, so kfold and loo score single steps."""
        return self.settings.forecast == "recursive" and self.scheme not in ("kfold", "loo")

    def needed(self, values: dict[str, Any] | None = None) -> int:
        """The fewest observations that a fit needs."""
        model, lags = self.candidate(values) if values else (self.model, self.longest)
        return self.transform(lags).first + model.min_points(self.dataset.period)

    @cached_property
    def folds(self) -> list[Fold]:
        split, known, count = self.split, self.search_known, self.settings.validation.folds
        if self.scheme == "holdout":
            return folds.holdout(known, split.train, split.first_test)
        if self.scheme == "test":
            return folds.holdout(known, split.first_test, split.total)
        if self.scheme == "rolling":
            return folds.rolling(known, self.needed(), count)
        first = self.transform(self.longest).first
        seed = self.shared_seed if self.is_shuffled else None
        return folds.kfold(first, known, known if self.scheme == "loo" else count, seed)

    @cached_property
    def held(self) -> Array:
        return np.concatenate([fold.held for fold in self.folds])

    def training(self, lags: int) -> Training:
        return training_data(self.model, self.frame(lags, self.search_known), np.arange(self.search_known))

    @cached_property
    def dimensions(self) -> dict[str, Dimension]:
        """The spec's ranges in their order, then the model's for what is neither fixed nor unused."""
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
        dealt = self.uses_scores and self.is_shuffled
        return searches_at_random or dealt or self.model.is_random() or self.dataset.is_generated

    def check(self) -> None:
        """Refuse before any run starts what would make every run fail."""
        self._check_kind()
        self._check_length()
        try:
            self.model.check(self.training(self.longest))
        except InputError as error:
            key = error.key if isinstance(error, SettingError) else "model"
            raise SettingError(key, f"{self.dataset.source}: {error}") from error
        if self.method.tuner and self.dimensions:
            self._check_search()
            self.method.tuner.check(Space(self.dimensions))

    def _check_kind(self) -> None:
        dataset, settings = self.dataset, self.settings
        if self.is_table:
            if not self.model.takes_tables:
                raise SettingError(
                    "model",
                    f"{self.name} forecasts a series, but {dataset.source} is a table. Choose, say, svr or mean.",
                )
            for key, is_set in [
                ("difference", settings.difference),
                ("forecast", settings.forecast != "one_step"),
                ("space.lags", "lags" in self.method.space),
            ]:
                if is_set:
                    raise SettingError(
                        key, f"{key} applies to a series, but {dataset.source} is a table. Leave it out."
                    )
        if settings.log and (dataset.values <= 0).any():
            place = int((dataset.values <= 0).argmax())
            raise SettingError(
                "log",
                f"log needs values above 0, but value {place + 1} of {dataset.source} is {dataset.values[place]:g}. "
                "Leave log out.",
            )

    def _check_length(self) -> None:
        needed, transform = self.needed(), self.transform(self.longest)
        if self.search_known < needed:
            using = f" with {transform.lags} lags" if transform.lags > 1 else ""
            raise SettingError(
                "split",
                f"{self.name}{using} needs {needed} training observations, but {self.dataset.source} gives "
                f"{self.search_known} of its {len(self.dataset)}. Add data, hold out less, or choose a simpler model.",
            )
        if transform.lags * len(self.dataset) > limits.WINDOW_CELLS:
            raise SettingError(
                "lags", f"rows times lags may reach {limits.WINDOW_CELLS:,}, but lags is {transform.lags:,}. Lower it."
            )

    def _check_search(self) -> None:
        key, needed = "validation.scheme", self.needed()
        if self.scheme == "holdout" and not self.split.validation:
            raise SettingError(
                key, "holdout needs a validation part, but the split has none. Add split.validation, or use rolling."
            )
        if self.scheme in ("kfold", "loo") and not isinstance(self.model, Regressor):
            raise SettingError(
                key, f"{self.name} needs an unbroken series, but {self.scheme} leaves holes. Use rolling."
            )
        if self.scheme in ("rolling", "loo"):
            needed += 1
        elif self.scheme == "kfold":
            needed += math.ceil(self.model.min_points(self.dataset.period) / (self.settings.validation.folds - 1))
        if self.search_known < needed:
            raise SettingError(
                key,
                f"tuning {self.name} by {self.scheme} needs {needed} training observations, but {self.dataset.source} "
                f"gives {self.search_known} of its {len(self.dataset)}. Add data, or leave the tuner out.",
            )
        count = self.search_known if self.scheme == "loo" else min(self.settings.validation.folds, self.search_known)
        if count * self.search_known > limits.WINDOW_CELLS:
            message = f"rows times folds may reach {limits.WINDOW_CELLS:,}, but there are {count:,} folds. Use fewer."
            raise SettingError(key, message)
        values, metric = self.dataset.values, self.settings.metric
        if reason := why_undefined(metric, values[self.held], values[: self.search_known]):
            raise SettingError(
                "metric",
                f"a tuner cannot minimise {metric} on {self.dataset.source}: it is undefined, since {reason}. "
                "Use rmse or mae.",
            )
