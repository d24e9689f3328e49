"""The runs of result folders, grouped into one sample for each dataset and method."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relicli.results.reading import Results
from relicli.support.arrays import Array
from relicli.support.errors import InputError, suggest


@dataclass(frozen=True)
class Sample:
    """The runs that succeeded and have a value in the column."""

    results: Results
    dataset: str
    method: str
    rows: Array  # positions in results.runs
    values: Array
    repeats: Array
    points: tuple[str, ...]  # a fingerprint of each run's test points
    failed: int
    tuned_on_test: bool
    settings: dict[str, Any]  # the manifest's entries for the method and for the dataset
    about: dict[str, Any]

    @cached_property
    def median(self) -> float:
        return float(np.median(self.values) if len(self.values) > 1 else self.values[0]) if len(self.values) else np.nan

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
        """On the same points. NaN if the method has a metric of its own, in which that error was recorded."""
        if f"test_{self.settings.get('metric')}" != column or not len(self.rows):
            return np.nan
        return float(np.median(self.results.runs["naive_error"].to_numpy()[self.rows]))

    def run(self, position: int) -> pd.Series:
        return self.results.runs.iloc[self.rows[position]]

    def typical_run(self) -> pd.Series:
        """The run with the median value."""
        return self.run(int(np.argsort(self.values, kind="stable")[(len(self.values) - 1) // 2]))


def find_column(results: Results, wanted: str | None) -> str:
    """A metric alone, such as rmse, means its test value."""
    numeric = [str(name) for name in results.runs.select_dtypes("number")]
    wanted = {"time": "seconds"}.get(wanted or "", wanted or results.metric)
    for name in (wanted, f"test_{wanted}"):
        if name in numeric:
            return name
    raise InputError(
        f"{results.folder}: runs.csv has no column of numbers named '{wanted}'. {suggest(wanted, numeric)}"
    )


def samples_of(results: Results, column: str) -> list[Sample]:
    runs = results.runs
    values, repeats = runs[column].to_numpy(dtype=float), runs["repeat"].to_numpy()
    points, ok = runs["test_points"].to_numpy(dtype=object), (runs["status"] == "ok").to_numpy()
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
            )
        )  # fmt: skip
    return samples


def by_dataset(folders: Sequence[Results], column: str) -> dict[str, list[Sample]]:
    """Across folders, the same test points make the same dataset, and a folder's name tells namesakes apart."""
    groups: dict[str, list[Sample]] = {}
    by_points: dict[tuple[str, ...], tuple[str, int]] = {}
    for number, results in enumerate(folders):
        for sample in samples_of(results, find_column(results, column)):
            label, owner = by_points.setdefault(sample.points[:1], (sample.dataset, number))
            is_known = sample.points and owner != number and sample.dataset not in groups
            groups.setdefault(label if is_known else sample.dataset, []).append(sample)
    names = [results.folder.resolve().name for results in folders]
    prefixes = {
        id(results): name if names.count(name) == 1 else f"{name}#{number + 1}"
        for number, (results, name) in enumerate(zip(folders, names))
    }
    counts = Counter((label, sample.method) for label, samples in groups.items() for sample in samples)
    shared = {method for (_, method), count in counts.items() if count > 1}
    return {
        label: [
            replace(s, method=f"{prefixes[id(s.results)]}:{s.method}") if s.method in shared else s for s in samples
        ]
        for label, samples in groups.items()
    }
