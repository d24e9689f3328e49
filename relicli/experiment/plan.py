"""Every run that a spec asks for, with its seeds and the fingerprint that lets it be reused."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relicli.data import functions
from relicli.data.source import load
from relicli.data.split import Split, SplitSpec
from relicli.evaluation.problem import Problem
from relicli.experiment.code import digest_of_object
from relicli.records.failures import Times
from relicli.records.record import Record
from relicli.spec.document import Key
from relicli.spec.expansion import DatasetEntry
from relicli.spec.load import Spec
from relicli.spec.method import Method
from relicli.support import limits
from relicli.support.errors import InputError, SettingError
from relicli.support.version import __version__

GENERATED_ROWS = (40, 200)  # training and test rows where the split gives none: the ASGA paper's


def digest(*parts: Any) -> str:
    """An estimator passed from Python counts with its code; its repr may be cut short."""
    return hashlib.sha256(json.dumps(parts, default=digest_of_object).encode()).hexdigest()


def seed_of(*parts: Any) -> int:
    """48 bits, which a spreadsheet still shows whole."""
    return int(digest(*parts)[:12], 16)


@dataclass(frozen=True)
class Task:
    """One method on one dataset."""

    label: str  # of the dataset
    dataset: Record
    method: Method
    split: Split | None = None
    fingerprint: str = ""
    random: bool = False
    tuned_on_test: bool = False
    shared_search: bool = False  # its candidates are spread over the workers
    refusal: str | None = None  # why it cannot run; recorded as a failed run

    @property
    def repeats(self) -> int:
        return self.method.settings.repeats if self.random else 1


@dataclass(frozen=True)
class Run:
    task: Task
    repeat: int

    @property
    def seed(self) -> int:
        return seed_of(self.task.method.settings.seed, self.task.label, self.task.method.label, self.repeat)

    @property
    def fingerprint(self) -> str:
        return digest(self.task.fingerprint, self.seed)

    def problem(self) -> Problem:
        task = self.task
        assert task.split is not None
        shared_seed = seed_of(task.method.settings.seed, task.label, self.repeat)
        return Problem(task.dataset.sample(shared_seed), task.split, task.method, self.seed, shared_seed)


@dataclass(frozen=True)
class Plan:
    spec: Spec
    datasets: dict[str, tuple[Record, DatasetEntry]]
    tasks: list[Task]

    @property
    def warnings(self) -> list[str]:
        """Doubts about the data, and keys that have no effect."""
        found = [warning for dataset, _ in self.datasets.values() for warning in dataset.warnings]
        if self.spec.document.content.get("space") and not any(method.tuner for method, _ in self.spec.methods):
            found.append("space has no effect, since no method has a tuner.")
        return list(dict.fromkeys([*found, *self.spec.document.warnings]))

    def runs(self) -> list[Run]:
        return [Run(task, repeat + 1) for task in self.tasks for repeat in range(task.repeats)]


def make_plan(spec: Spec) -> Plan:
    """A dataset that does not suit a method is a failed run if another dataset does, and else bad input."""
    datasets = _load_all(spec)
    _check_size(spec, len(datasets) * len(spec.methods))
    described = [digest(method.describe()) for method, _ in spec.methods]
    tasks = [
        _task(spec, label, dataset, entry, method, scope, settings)
        for label, (dataset, entry) in datasets.items()
        for (method, scope), settings in zip(spec.methods, described)
    ]
    for index in range(len(spec.methods)):
        own = tasks[index :: len(spec.methods)]
        if all(task.refusal for task in own):
            raise InputError(own[0].refusal)
    _check_size(spec, sum(task.repeats for task in tasks))
    return Plan(spec, datasets, tasks)


def _check_size(spec: Spec, runs: int) -> None:
    if runs > limits.RUNS:
        message = f"a spec may plan {limits.RUNS:,} runs, but this plans {runs:,}. Lower repeats, or split the spec."
        raise spec.document.locate(SettingError("repeats", message))


def _load_all(spec: Spec) -> dict[str, tuple[Record, DatasetEntry]]:
    datasets: dict[str, tuple[Record, DatasetEntry]] = {}
    for entry in spec.datasets:
        try:
            units = {"": _generate(entry)} if entry.source.generate else load(entry.source, spec.folder).units
        except InputError as error:
            raise spec.document.locate(SettingError((), str(error)), entry.scope) from error
        for unit, dataset in units.items():
            alone = len(spec.datasets) == 1 and entry.scope == ("dataset",)
            label = entry.label if not unit else unit if alone else f"{entry.label}/{unit}"
            if isinstance(dataset, Times) and dataset.origin:
                dataset = replace(dataset.as_gaps(), notes=(*dataset.notes, "The dates were read as gaps, in days."))
            datasets[label] = (dataset, entry)
        _check_size(spec, len(datasets))
    return datasets


def _generate(entry: DatasetEntry) -> Record:
    assert entry.source.generate
    split = entry.source.split or SplitSpec()
    train, test = split.train or GENERATED_ROWS[0], split.test or GENERATED_ROWS[1]
    if any(0 < size < 1 for size in (train, split.validation, test)) or train + split.validation + test > limits.ROWS:
        raise InputError(
            f"generated data takes its size from the split: up to {limits.ROWS:,} rows, and no fractions. Give counts."
        )
    return functions.sample(entry.source.generate, int(train + split.validation), int(test), 0)


def _task(
    spec: Spec, label: str, dataset: Record, entry: DatasetEntry, method: Method, scope: Key, settings: str
) -> Task:
    wanted = method.settings.split if method.own_split else entry.source.split or SplitSpec()
    if dataset.is_generated and wanted.train is None and wanted.test is None:
        wanted = wanted.model_copy(update={"train": GENERATED_ROWS[0]})
    try:
        split = wanted.resolve(len(dataset), dataset.source)
        problem = Problem(dataset, split, method)
        with np.errstate(all="ignore"):
            problem.check()
    except SettingError as error:
        return Task(label, dataset, method, refusal=str(spec.document.locate(error, scope, entry.scope)))
    return Task(
        label,
        dataset,
        method,
        split,
        fingerprint=digest(__version__, settings, dataset.sha256, dataset.synthetic, split),
        random=problem.is_random(),
        tuned_on_test=problem.uses_scores and problem.scheme == "test",
        shared_search=problem.uses_scores and method.model.slow,
    )
