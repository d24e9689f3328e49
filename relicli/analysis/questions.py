"""Results sorted by what was forecast. Each horizon is a question of its own, with its own ranking and tests."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relicli.analysis.independence import from_one_series, keeps_observations
from relicli.analysis.ranks import FAILED, Ranking
from relicli.analysis.samples import Groups, Sample, stride_of
from relicli.analysis.summary import MOST_DATASETS_NAMED
from relicli.spec.labels import changes_question, control_labels, setting_of, split_scope, without_swept
from relicli.support.wording import and_list, counted

OF_INTERVALS = ("test_coverage", "test_interval_score")


@dataclass(frozen=True)
class Question:
    """The methods that forecast the same thing, on each dataset."""

    title: str
    groups: Groups
    column: str
    control: str | None = None  # the label of the named control here

    @cached_property
    def methods(self) -> dict[str, Sample]:
        """A sample of each method, for its settings."""
        return {sample.method: sample for samples in self.groups.values() for sample in samples}

    @cached_property
    def method_names(self) -> dict[str, str]:
        """Each label without the swept values that the question's title gives."""
        swept = {label: sample.settings.get("swept", {}) for label, sample in self.methods.items()}
        return _shortened(swept, lambda key: _is_asked(key, self.column))

    @cached_property
    def dataset_names(self) -> dict[str, str]:
        swept = {label: samples[0].about.get("swept", {}) for label, samples in self.groups.items()}
        return _shortened(swept, keeps_observations)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Datasets by methods: the median error, FAILED where every run failed, and NaN where there is no result.

        A dataset on which no method has a result is left out. So is a method without this column.
        """
        errors = pd.DataFrame(map(_comparable_errors, self.groups.values()), index=list(self.groups), dtype=float)
        errors = errors[np.isfinite(errors).any(axis="columns")]
        scored = [sample for samples in self.groups.values() for sample in samples if sample.points or sample.undefined]
        ever_succeeded = errors.columns.isin({sample.method for sample in scored})
        return errors.loc[:, np.isfinite(errors).any() | (~ever_succeeded & errors.notna().any())]

    @cached_property
    def _dependent_datasets(self) -> tuple[str, str] | None:
        return from_one_series({label: self.groups[label][0] for label in self.errors.index})

    @cached_property
    def ranking(self) -> Ranking | None:
        """None where fewer than two methods have results."""
        if len(self.errors.columns) < 2:
            return None
        control = self.control if self.control in self.errors else None
        return Ranking(self.errors, control, is_independent=self._dependent_datasets is None)

    def notes(self) -> list[str]:
        """How the comparison across datasets dealt with what was missing."""
        ranking = self.ranking
        if ranking is None or len(self.groups) < 2:
            return []
        errors = self.errors
        notes = []
        if twins := self._dependent_datasets:
            notes.append(f"{twins[0]} and {twins[1]} come from one series, so there is no test across the datasets.")
        for method in errors.columns[(errors == FAILED).any()]:
            failed = int((errors[method] == FAILED).sum())
            notes.append(
                f"{method} failed on {failed:,} of {counted(len(errors), 'dataset')}. There it ranks last, and "
                "loses to every method with a result; its error ratio covers only the other datasets."
            )
        if empty := [label for label in self.groups if label not in errors.index]:
            notes.append(f"Not ranked, since no method has a result there: {and_list(empty, MOST_DATASETS_NAMED)}.")
        if absent := list(errors.columns[errors.isna().any()]):
            notes.append(
                f"There is no result of {and_list(absent)} on some datasets. The ranks cover the "
                f"{len(errors.dropna()):,} of {len(errors):,} that have every method, and the test of two methods "
                "those that have both."
            )
        if self.control and not ranking.named_control:
            notes.append(f"The control {self.control} has no result, so the best method takes its place.")
        if (errors == 0).any(axis=None):
            notes.append("Some errors are 0. Ratios to them are withheld, and count as the largest in the tests.")
        return notes


def _comparable_errors(samples: list[Sample]) -> dict[str, float]:
    """Each method's median error: FAILED if all its runs failed, NaN if its test points differ from the majority's."""
    points = Counter(sample.points[0] for sample in samples if sample.points and not sample.generated)
    usual = points.most_common(1)[0][0] if points else None
    errors = {}
    for sample in samples:
        if not sample.points:
            errors[sample.method] = FAILED if sample.failed and not sample.undefined else np.nan
        else:
            errors[sample.method] = sample.median if sample.generated or sample.points[0] == usual else np.nan
    return errors


def _shortened(swept_by_label: dict[str, dict[str, object]], is_dropped: Callable[[str], bool]) -> dict[str, str]:
    """Each label without the swept keys that `is_dropped` selects; the full labels if two would then coincide."""
    names = {label: without_swept(label, swept, is_dropped) for label, swept in swept_by_label.items()}
    return names if len(set(names.values())) == len(names) else {label: label for label in names}


def _is_asked(swept_key: str, column: str) -> bool:
    """Whether sweeping this key changes what is forecast, so that each value makes a separate question."""
    return changes_question(swept_key) or (setting_of(swept_key) == "level" and column in OF_INTERVALS)


def questions_of(groups: Groups, column: str, control: str | None = None) -> list[Question]:
    """The questions in order of their first runs. Raises InputError if `control` names no method, or several."""
    by_variant = _has_several_series(groups)
    sorted_groups: dict[str, Groups] = {}
    titles: dict[str, str] = {}
    for dataset, samples in groups.items():
        variant = _swept_words(samples[0].about, keeps_observations) if by_variant else []
        for sample in samples:
            if sample.method not in titles:
                titles[sample.method] = _title(sample, column)
            title = ", ".join([titles[sample.method], *variant])
            sorted_groups.setdefault(title, {}).setdefault(dataset, []).append(sample)
    controls = []
    if control is not None:
        swept = {sample.method: sample.settings.get("swept", {}) for samples in groups.values() for sample in samples}
        controls = control_labels(control, swept)
    questions = []
    for title, own in sorted_groups.items():
        methods = {sample.method for samples in own.values() for sample in samples}
        questions.append(Question(title, own, column, next((label for label in controls if label in methods), None)))
    return questions


def _has_several_series(groups: Groups) -> bool:
    """Whether the datasets come from more than one series.

    If so, each value of a swept split is a separate question over those series. With a single series, the splits are
    the datasets of one question.
    """
    swept = {label: samples[0].about.get("swept", {}) for label, samples in groups.items()}
    return len({without_swept(label, keys, keeps_observations) for label, keys in swept.items()}) > 1


def _swept_words(about: dict[str, dict[str, object]], is_wanted: Callable[[str], bool]) -> list[str]:
    """Such as `split.test 5`, without the label of a method that has this sweep to itself."""
    wanted = {key: value for key, value in about.get("swept", {}).items() if is_wanted(key)}
    return [f"{'.'.join(split_scope(tuple(key.split('.')))[1])} {value}" for key, value in wanted.items()]


def _title(sample: Sample, column: str) -> str:
    """The title of the question that a method answers. It uses only the method's settings, so no dataset changes it."""
    settings = sample.settings
    if not column.startswith(("test_", "validation_", "objective")):  # such as the time, which any two runs share
        return "any horizon"
    mode = settings.get("forecast", "one_step")
    horizon = settings.get("horizon")
    if mode == "recursive" and horizon is None:
        words = ["one recursive path"]
    elif (horizon or 1) == 1:
        words = ["horizon 1"]
    else:
        words = [f"horizon {horizon}", mode]
    if stride := stride_of(settings):
        words.append(f"stride {stride}")
    if column in OF_INTERVALS and settings.get("level"):
        words.append(f"level {settings['level']:g}")
    return ", ".join([*words, *_swept_words(settings, lambda key: setting_of(key) == "split")])
