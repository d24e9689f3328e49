"""The main table of a paper: datasets by methods, and how each method stands overall."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relicli.analysis.questions import Question
from relicli.analysis.ranks import FAILED, UNDECIDED, geometric_ratio
from relicli.analysis.samples import ROUNDING, Sample
from relicli.analysis.standings import Standings

NAIVE = "naive"
MOST_RUNS_READ = 5000  # in all; beyond that, reading the predictions would take seconds


class MethodResult(NamedTuple):
    """One method on one dataset."""

    mean: float = math.nan
    deviation: float = math.nan  # over the repeats; NaN for a single run
    failed: bool = False  # in every run
    is_best: bool = False
    differs: bool = False  # significantly, from the control


@dataclass(frozen=True)
class ResultsTable:
    question: Question
    entries: dict[str, dict[str, MethodResult]]  # dataset -> method -> its entry
    skill: dict[str, float]
    tested_on_points: bool  # how `differs` was found; if not, over the seeds


def results_table(question: Question, standings: dict[str, Standings]) -> ResultsTable:
    runs = sum(len(sample.values) for samples in question.groups.values() for sample in samples)
    on_points = runs <= MOST_RUNS_READ and any(each.has_test_of_points for each in standings.values())
    ranking = question.ranking
    entries = {}
    for dataset, samples in question.groups.items():
        verdicts = {}
        if ranking is not None:
            verdicts = standings[dataset].against(ranking.control, ranking.named_control is not None, on_points)
        entries[dataset] = _entries(samples, verdicts)
    return ResultsTable(question, entries, _skill(question), on_points)


def _entries(samples: list[Sample], verdicts: dict[str, str]) -> dict[str, MethodResult]:
    means = {sample.method: float(sample.values.mean()) for sample in samples if len(sample.values)}
    lowest = min(means.values(), default=math.nan)
    entries = {}
    for sample in samples:
        if sample.method not in means:
            entries[sample.method] = MethodResult(failed=sample.failed > 0)
            continue
        mean = means[sample.method]
        entries[sample.method] = MethodResult(
            mean,
            deviation=float(sample.values.std(ddof=1)) if len(sample.values) > 1 else math.nan,
            is_best=len(means) > 1 and mean <= lowest + ROUNDING * abs(lowest),
            differs=verdicts.get(sample.method, UNDECIDED) != UNDECIDED,
        )
    return entries


def _skill(question: Question) -> dict[str, float]:
    """Each method's skill score: 1 minus the geometric mean of its error over naive's. 0 is no better; 1 is perfect.

    It is withheld for a method that failed somewhere, since the other datasets alone would flatter it. Without a method
    labelled naive, the error of the naive forecast that each run records takes its place.
    """
    errors = question.errors
    naive = next((label for label in errors if question.method_names[label] == NAIVE), None)
    skill = {}
    for method in errors:
        own = errors[method].to_numpy()
        baseline = errors[naive].to_numpy() if naive else _recorded_naive_errors(question, method)
        skill[method] = math.nan if (own == FAILED).any() else 1 - geometric_ratio(own, baseline).value
    return skill


def _recorded_naive_errors(question: Question, method: str) -> np.ndarray:
    errors = []
    for dataset in question.errors.index:
        sample = next((sample for sample in question.groups[dataset] if sample.method == method), None)
        errors.append(sample.naive_error(question.column) if sample else math.nan)
    return np.array(errors)
