"""The runs of result folders, grouped into one sample for each dataset and method."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relicli.evaluation.metrics import METRICS
from relicli.results.reading import Results
from relicli.support.arrays import Array
from relicli.support.errors import InputError, suggest
from relicli.support.wording import counted

ROUNDING = 1e-9  # numbers closer than this share of their size are equal
EXACT_NRMSE = 1e-12  # a forecast this close to the data is exact but for rounding
EXACT_ERROR = 1e-6  # an error is set to 0 only if it is also below this


@dataclass(frozen=True)
class Sample:
    """One method's runs on one dataset: those that succeeded and have a value in the chosen column."""

    results: Results
    dataset: str
    method: str
    rows: Array  # positions in results.runs
    values: Array
    repeats: Array
    points: tuple[str, ...]  # a fingerprint of each run's test points
    failed: int
    tuned_on_test: bool
    settings: dict[str, Any]  # the manifest's entry for the method
    about: dict[str, Any]  # the manifest's entry for the dataset
    random: bool = False  # another seed could give another value
    undefined: int = 0  # runs that succeeded, but have no value
    key: tuple[str, str] = ("", "")  # the dataset and the method in its own folder; among several they may be renamed

    @cached_property
    def median(self) -> float:
        return float(statistics.median(self.values.tolist())) if len(self.values) else np.nan

    @cached_property
    def varies(self) -> bool:
        return len(self.values) > 1 and bool(np.ptp(self.values) > 0)

    @property
    def is_lone_draw(self) -> bool:
        """One run of a random method, which does not show the seed's noise."""
        return self.random and len(self.values) == 1

    @cached_property
    def test_size(self) -> int:
        first, last = self.points[0].partition(":")[0].split("-")
        return int(last) - int(first) + 1

    @cached_property
    def horizon(self) -> int:
        """The most steps that a test forecast looks ahead."""
        mode = self.settings.get("forecast", "one_step")
        horizon = self.settings.get("horizon")
        if mode == "recursive":
            return min(horizon or self.test_size, self.test_size)
        return int(horizon or 1)

    @cached_property
    def stride(self) -> int | None:
        """The points between origins, where that is not the horizon."""
        return stride_of(self.settings)

    @cached_property
    def is_one_path(self) -> bool:
        """Whether several test points are all forecast recursively from a single origin."""
        is_recursive = self.settings.get("forecast") == "recursive"
        return is_recursive and self.horizon > 1 and (self.stride or self.horizon) >= self.test_size

    @property
    def is_rolling(self) -> bool:
        """Whether paths of several steps are forecast from several origins."""
        return self.settings.get("forecast") == "recursive" and self.horizon > 1 and not self.is_one_path

    @property
    def task(self) -> str:
        """What the method was asked to forecast, in words."""
        if self.stride:
            return f"paths of {counted(self.horizon, 'step')} with stride {self.stride}"
        if self.horizon == 1:
            return "one step ahead"
        if self.settings["forecast"] == "direct":
            return f"{self.horizon} steps ahead"
        return f"paths of {self.horizon} steps"

    @property
    def synthetic(self) -> bool:
        return bool(self.about.get("synthetic"))

    @property
    def generated(self) -> bool:
        return bool(self.about.get("generated"))

    @property
    def is_table(self) -> bool:
        return self.about.get("kind") == "table"

    def naive_error(self, column: str) -> float:
        """The naive forecast's error on the same points. NaN unless `column` is the metric in which it was recorded."""
        if f"test_{self.settings.get('metric')}" != column or not len(self.rows):
            return np.nan
        return float(np.median(self.column("naive_error")))

    def column(self, name: str) -> Array:
        """Another column of the same runs."""
        return _numbers(self.results, name)[self.rows]

    def run(self, position: int) -> pd.Series:
        return self.results.runs.iloc[self.rows[position]]

    def typical_run(self) -> pd.Series:
        """The run with the median value."""
        return self.run(int(np.argsort(self.values, kind="stable")[(len(self.values) - 1) // 2]))


Groups = dict[str, list[Sample]]  # for each dataset, the samples of its methods


def stride_of(settings: dict[str, Any]) -> int | None:
    """A method's stride, where it has an effect."""
    horizon = settings.get("horizon")
    stride = settings.get("stride")
    return stride if settings.get("forecast") == "recursive" and horizon and stride != horizon else None


def find_column(results: Results, wanted: str | None) -> str:
    """The column of runs.csv that `wanted` names. A bare metric, such as rmse, means its test value."""
    numeric = [str(name) for name in results.runs.select_dtypes("number")]
    wanted = {"time": "seconds"}.get(wanted or "", wanted or results.metric)
    for name in (wanted, f"test_{wanted}"):
        if name in numeric:
            return name
    raise InputError(
        f"{results.folder}: runs.csv has no column of numbers named '{wanted}'. {suggest(wanted, numeric)}"
    )


def _numbers(results: Results, column: str) -> Array:
    runs = results.runs
    return runs[column].to_numpy(dtype=float) if column in runs else np.full(len(runs), np.nan)


def _values(results: Results, column: str) -> Array:
    """The column's values, with the rounding error of an exact forecast set to 0."""
    values = _numbers(results, column)
    part, _, metric = column.partition("_")
    if not metric.startswith(METRICS):
        return values
    is_exact = (_numbers(results, f"{part}_nrmse") < EXACT_NRMSE) & (values < EXACT_ERROR)
    return np.where(is_exact, 0.0, values)


def samples_of(results: Results, column: str) -> list[Sample]:
    runs = results.runs
    values = _values(results, column)
    repeats = runs["repeat"].to_numpy()
    fixed = _numbers(results, "deterministic") == 1
    points = runs["test_points"].to_numpy(dtype=object)
    ok = (runs["status"] == "ok").to_numpy()
    on_test = runs["tuned_on_test"].to_numpy()
    groups: dict[tuple[str, str], list[int]] = {}
    for position, key in enumerate(zip(runs["dataset"].tolist(), runs["method"].tolist())):
        groups.setdefault(key, []).append(position)
    samples = []
    for (dataset, method), positions in groups.items():
        every = np.array(positions)
        rows = every[ok[every] & np.isfinite(values[every])]
        samples.append(
            Sample(
                results, dataset, method, rows, values[rows], repeats[rows], tuple(points[rows]),
                failed=int((~ok[every]).sum()),
                tuned_on_test=bool(on_test[every].any()),
                settings=results.manifest["methods"].get(method, {}),
                about=results.manifest["datasets"].get(dataset, {}),
                random=len(every) > 1 or not fixed[every[0]],
                undefined=int(ok[every].sum()) - len(rows),
                key=(dataset, method),
            )
        )  # fmt: skip
    return samples


def without_rounding(samples: Sequence[Sample]) -> list[Sample]:
    """Values that differ by rounding alone are made equal, so that they rank and test as ties."""
    distinct = np.unique(np.concatenate([sample.values for sample in samples]))
    is_apart = np.diff(distinct) > ROUNDING * np.abs(distinct[1:])
    if is_apart.all():
        return list(samples)
    kept = distinct[np.concatenate([[True], is_apart])]
    return [replace(sample, values=kept[np.searchsorted(kept, sample.values, "right") - 1]) for sample in samples]


def ranked(samples: Sequence[Sample]) -> list[Sample]:
    """Those with a value, from the lowest median up."""
    return sorted((sample for sample in samples if len(sample.values)), key=lambda sample: sample.median)


def has_synthetic(groups: Groups) -> bool:
    return any(samples[0].synthetic for samples in groups.values())
