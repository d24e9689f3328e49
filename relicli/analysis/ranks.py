"""The methods' ranks over several datasets, and whether they are more than chance."""

import json
import re
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd

from relicli.analysis import significance
from relicli.analysis.samples import Sample
from relicli.support.arrays import Array

# The keys of a dataset that choose other observations. The rest only cut or count the same ones in another way.
SOURCE_KEYS = ("name", "path", "values", "generate", "sheet", "column", "where")


class Ranks(NamedTuple):
    table: pd.DataFrame | None = None
    friedman_p: float | None = None
    note: str | None = None


def over_datasets(groups: dict[str, list[Sample]]) -> Ranks:
    """By median, over the datasets on which every method has a result."""
    by_dataset = [{s.method: s.median for s in samples if len(s.values)} for samples in groups.values()]
    medians = pd.DataFrame(by_dataset, index=list(groups)).dropna()
    if min(medians.shape) < 2:
        return Ranks()
    ranks = medians.rank(axis=1)
    wins = ranks.eq(ranks.min(axis=1), axis=0).sum()
    table = pd.DataFrame({"mean_rank": ranks.mean(), "wins": wins, "datasets": len(ranks)})
    table = table.sort_values("mean_rank", kind="stable").rename_axis("method").reset_index()
    if twins := _from_one_series([groups[label][0] for label in medians.index]):
        note = f"{twins[0]} and {twins[1]} come from one series, so there is no test across the datasets."
        return Ranks(table.assign(p_holm=np.nan), None, note)
    p_holm = [np.nan, *against_first(medians[table["method"]].to_numpy())]
    return Ranks(table.assign(p_holm=p_holm), significance.friedman(ranks.to_numpy()))


def against_first(medians: Array) -> list[float | None]:
    """Sign tests over the datasets. The first was picked on the same results, so every pair counts as tried."""
    first, *others = medians.T
    tests = [significance.sign_test((first - other)[first != other], "two-sided") for other in others]
    p_values = [test.p_value if (test.effect or 0) < 0 else 1.0 for test in tests]
    return significance.holm(p_values, unseen=comb(len(others), 2))


def _from_one_series(samples: list[Sample]) -> tuple[str, str] | None:
    """Two datasets that are no independent evidence, if there are such."""
    seen: dict[str, str] = {}
    for sample in samples:
        marks = [_source(sample)]
        # Two units of a fleet may well have the same values.
        if not _entry(sample).get("unit"):
            marks.append(sample.about.get("sha256", sample.dataset))
        for mark in marks:
            if seen.setdefault(mark, sample.dataset) != sample.dataset:
                return seen[mark], sample.dataset
    return None


def _unswept(sample: Sample) -> str:
    return re.sub(r"\[[^/]*=.*\]", "", sample.dataset) if sample.about.get("swept") else sample.dataset


def _entry(sample: Sample) -> dict[str, object]:
    """The dataset as the spec gives it, with the swept keys."""
    spec, label = sample.results.manifest["spec"], _unswept(sample)
    named = spec.get("datasets") or {}
    given = named.get(label) or named.get(label.partition("/")[0]) or spec.get("dataset")
    entry = dict(given) if isinstance(given, dict) else {"name": given}
    for key, value in sample.about.get("swept", {}).items():
        if key == "dataset":
            entry["name"] = value
        elif key.startswith("dataset."):
            entry[key.removeprefix("dataset.").removesuffix(".function")] = value
    return entry


def _source(sample: Sample) -> str:
    entry = _entry(sample)
    unit = _unswept(sample).split("/", 1)[-1] if entry.get("unit") else None
    if entry.get("path"):  # the same relative path may be another file for another folder
        unit = f"{unit} of {sample.results.folder}"
    return json.dumps([unit, *(entry.get(key) for key in SOURCE_KEYS)])
