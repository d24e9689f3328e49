"""Finds the runs that measure a claim, and takes its values from them."""

from collections.abc import Mapping
from functools import lru_cache, reduce

import numpy as np

from relicli.analysis.descriptive import top_five
from relicli.analysis.samples import Sample, samples_of
from relicli.audit.study import Claim
from relicli.results.reading import Results
from relicli.support.arrays import Array

Folders = Mapping[str, Results]  # by the name of the experiment


def column_of(sample: Sample, column: str) -> Array:
    """NaN where the folder lacks the column."""
    runs = sample.results.runs
    if column not in runs:
        return np.full(len(sample.rows), np.nan)
    return runs[column].to_numpy()[sample.rows]


def find(results: Results, dataset: str | None, method: str) -> Sample | None:
    """A method's sample, or None. A name ending in * selects the sweep's variant with the lowest median objective."""
    found = [sample for sample in _samples(results, dataset) if _matches(sample.method, method)]
    if len(found) > 1 and method.endswith("*"):
        return min(found, key=lambda sample: float(np.median(column_of(sample, "objective"))))
    return found[0] if found else None


def variants_of(sample: Sample, results: Results) -> list[Sample]:
    """The same method on the same dataset in another folder, at each of its swept values."""
    return [each for each in _samples(results, sample.dataset) if _unswept(each) == _unswept(sample)]


def as_bundled(claim: Claim, folders: Folders) -> list[Sample] | None:
    """The claim's method and then its rivals, from the bundled configs. None if one has no run that succeeded."""
    found = [find(folders[config], claim.dataset, method) for config, method in _methods(claim)]
    samples = [sample for sample in found if sample is not None]
    return samples if len(samples) == len(found) else None


def was_planned(claim: Claim, folders: Folders) -> bool:
    """False if a method was left out of its experiment, as one is that needs a library which is not installed."""
    return all(
        any(_matches(label, method) for label in folders[config].manifest["methods"])
        for config, method in _methods(claim)
    )


def are_paired(samples: list[Sample]) -> bool:
    """Generated data is drawn anew for each repeat, and is the same for all methods."""
    return samples[0].generated


def values_of(claim: Claim, samples: list[Sample], column: str) -> list[Array]:
    """Each sample's values. Paired samples keep only the repeats that all of them have."""
    values = [_values(claim, sample, column) for sample in samples]
    if len(samples) == 1 or not are_paired(samples):
        return values
    shared_repeats = reduce(np.intersect1d, [sample.repeats for sample in samples])
    return [each[np.isin(sample.repeats, shared_repeats)] for each, sample in zip(values, samples)]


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


def _methods(claim: Claim) -> list[tuple[str, str]]:
    """The experiment and the label of the claim's method, and of each rival."""
    rivals = [(claim.versus_config or claim.config, rival) for rival in claim.versus]
    return [(claim.config, claim.method), *rivals]


def _matches(label: str, method: str) -> bool:
    return label.startswith(method[:-1]) if method.endswith("*") else label == method


def _unswept(sample: Sample) -> str:
    return sample.method.partition("[")[0]


@lru_cache(maxsize=64)
def _samples(results: Results, dataset: str | None) -> list[Sample]:
    if dataset is not None:
        return [sample for sample in _samples(results, None) if sample.dataset == dataset]
    return [sample for sample in samples_of(results, results.metric) if len(sample.values)]
