"""The runs that measure a claim, under our reading of the paper and under the others that we tried."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from relicli.analysis.descriptive import top_five
from relicli.analysis.samples import Sample, samples_of
from relicli.audit.study import Claim, Study
from relicli.results.reading import Results
from relicli.support.arrays import Array

Swept = dict[str, Any]


@dataclass(frozen=True)
class Reading:
    samples: list[Sample]  # of the claim's method, and then of its rivals
    column: str
    setting: str = ""  # what the paper leaves open
    name: str = ""  # what this reading takes for it
    scale: str | None = None  # shared by the readings that are steps along one continuous setting

    @property
    def is_paired(self) -> bool:
        """Generated data is drawn anew for each repeat, and the same for all methods."""
        return self.samples[0].generated

    def values(self, claim: Claim) -> list[Array]:
        values = [_values(claim, sample, self.column) for sample in self.samples]
        if not self.is_paired or not claim.versus:
            return values
        shared = reduce(np.intersect1d, [sample.repeats for sample in self.samples])
        return [each[np.isin(sample.repeats, shared)] for each, sample in zip(values, self.samples)]


def column_of(sample: Sample, column: str) -> Array:
    """NaN where the folder is older than the column."""
    runs = sample.results.runs
    return runs[column].to_numpy()[sample.rows] if column in runs else np.full(len(sample.rows), np.nan)


def find(results: Results, dataset: str | None, method: str) -> Sample | None:
    found = _samples(results, dataset)
    if not method.endswith("*"):
        return next((sample for sample in found if sample.method == method), None)
    variants = [sample for sample in found if sample.method.startswith(method[:-1])]
    return min(variants, key=lambda sample: float(np.median(column_of(sample, "objective"))), default=None)


def as_bundled(claim: Claim, folders: Mapping[str, Results]) -> Reading | None:
    """None if a method has no run that succeeded."""
    found = [find(folders[claim.config], claim.dataset, claim.method)]
    found += [find(folders[claim.versus_config or claim.config], claim.dataset, name) for name in claim.versus]
    samples = [sample for sample in found if sample is not None]
    return Reading(samples, claim.column) if len(samples) == len(found) else None


def our_reading(claim: Claim, study: Study, folders: Mapping[str, Results]) -> Reading | None:
    bundled = as_bundled(claim, folders)
    if bundled is None or claim.pool is None:
        return bundled
    return Reading(_exchanged(bundled.samples, folders[claim.pool], study.experiments[claim.pool].ours), claim.column)


def other_readings(claim: Claim, study: Study, folders: Mapping[str, Results], ours: Reading) -> list[Reading]:
    """Each open setting is varied alone, and each reading of it is taken with each reading of the measure."""
    readings = list(_other_settings(claim, study, folders, ours))
    remeasured = []
    for column, measure in claim.other_columns.items():
        remeasured.append(Reading(ours.samples, column, "the measure", measure))
        remeasured += [Reading(r.samples, column, "the measure", f"{measure} and {r.name}") for r in readings]
    return readings + remeasured


def _other_settings(claim: Claim, study: Study, folders: Mapping[str, Results], ours: Reading) -> Iterator[Reading]:
    seen = [_identity(ours.samples)]
    for folder in claim.readings:
        experiment, results = study.experiments[folder], folders[folder]
        for swept in _combinations(results):
            samples = _exchanged(ours.samples, results, swept)
            if _identity(samples) in seen:
                continue
            seen.append(_identity(samples))
            taken = {key: value for s in samples if s.results is results for key, value in _swept(s).items()}
            held = {key: value for key, value in taken.items() if key != experiment.continuous}
            scale = f"{folder}: {_named(held)}" if experiment.continuous in taken else None
            yield Reading(samples, claim.column, experiment.varies, _named(taken), scale)


def _exchanged(samples: list[Sample], results: Results, swept: Swept) -> list[Sample]:
    """Each method's runs in that folder at those swept values. A method that is not there keeps the runs it has."""
    exchanged = []
    for sample in samples:
        namesakes = [each for each in _samples(results, sample.dataset) if _unswept(each) == _unswept(sample)]
        exchanged.append(next((each for each in namesakes if _swept(each).items() <= swept.items()), sample))
    return exchanged


def _combinations(results: Results) -> list[Swept]:
    """Those of the methods that the sweep reaches most fully."""
    swept = [_swept(sample) for sample in _samples(results, None)]
    return [each for each in swept if not any(each.items() < other.items() for other in swept)]


@lru_cache(maxsize=64)
def _samples(results: Results, dataset: str | None) -> list[Sample]:
    if dataset is not None:
        return [sample for sample in _samples(results, None) if sample.dataset == dataset]
    return [sample for sample in samples_of(results, results.metric) if len(sample.values)]


def _values(claim: Claim, sample: Sample, column: str) -> Array:
    """What each run adds to the statistic. The figure of one chosen run or grid point is a single value."""
    if claim.statistic == "grid_place":
        best = top_five(sample)
        return np.array([np.nan if best is None else best["objective"].iloc[int(claim.of or 1) - 1]])
    values = column_of(sample, column)
    if claim.statistic == "of_best_run":
        return values[[sample.values.argmin()]]
    if claim.statistic == "count":
        return values == claim.of if isinstance(claim.of, str) else values > claim.of
    return values.astype(float)


def _swept(sample: Sample) -> Swept:
    return dict(sample.settings.get("swept") or {})


def _unswept(sample: Sample) -> str:
    return sample.method.partition("[")[0]


def _named(swept: Swept) -> str:
    return ", ".join(f"{key.rpartition('.')[2]}={value}" for key, value in swept.items())


def _identity(samples: list[Sample]) -> list[tuple[int, str]]:
    return [(id(sample.results), sample.method) for sample in samples]
