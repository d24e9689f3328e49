"""Every run that a spec asks for, with its seeds and the fingerprint that lets it be reused."""

import hashlib
import json
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from relicli.data import functions
from relicli.data.source import Generate, load
from relicli.data.split import Split, SplitSpec
from relicli.evaluation.idle import Reasons, idle_keys
from relicli.evaluation.problem import Problem
from relicli.evaluation.suitability import TooShortAtOrigin, check
from relicli.experiment.code import digest_of_object
from relicli.experiment.unused import Use, unused_keys
from relicli.records.failures import Times
from relicli.records.record import Record
from relicli.spec.document import Key
from relicli.spec.expansion import DatasetEntry
from relicli.spec.labels import Names, chosen
from relicli.spec.load import Spec
from relicli.spec.method import Method
from relicli.spec.plugins import PluginFile
from relicli.support import limits
from relicli.support.errors import InputError, SettingError
from relicli.support.plugin_code import RUN_ERRORS, failure_cause

GENERATED_ROWS = (40, 200)  # training and test rows where the split gives none: the ASGA paper's
# Fields of a record that its sha256 covers or that are only displayed. All others go into a run's fingerprint.
IN_SHA256_OR_ONLY_SHOWN = {"values", "features", "redraw", "source", "column", "notes", "warnings"}


def digest(*parts: Any) -> str:
    """The SHA-256 of the parts. A Python object is hashed by its values and code, as its repr may be truncated."""
    return hashlib.sha256(json.dumps(parts, default=digest_of_object).encode()).hexdigest()


def seed_of(*parts: Any) -> int:
    """A seed derived from the parts. It has 48 bits, so that a spreadsheet shows all its digits."""
    return int(digest(*parts)[:12], 16)


@dataclass(frozen=True)
class Task:
    """One method on one dataset."""

    label: str  # of the dataset
    dataset: Record
    method: Method
    split: Split | None = None
    fingerprint: str = ""  # a digest of the settings, the data and the split
    random: bool = False  # the seed can change the result, so every repeat is run
    tuned_on_test: bool = False
    shared_search: bool = False  # its candidates are spread over the workers
    refusal: str | None = None  # why it cannot run; recorded as a failed run
    trace: str | None = None  # of a plug-in's error behind that refusal
    selected: bool = True  # if not, it is not run, but its runs in the folder are kept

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
    warnings: list[str]  # about the data, and about keys that have no effect
    plugins: tuple[PluginFile, ...] = ()

    def runs(self) -> list[Run]:
        return [Run(task, repeat + 1) for task in self.tasks for repeat in range(task.repeats)]

    def only(self, methods: Names, datasets: Names) -> "Plan":
        """With the tasks of these methods on these datasets selected. None stands for all."""
        method_labels = chosen(methods, [method.label for method, _ in self.spec.methods], "method")
        dataset_labels = chosen(datasets, self.datasets, "dataset")
        tasks = [
            task
            if task.method.label in method_labels and task.label in dataset_labels
            else replace(task, selected=False)
            for task in self.tasks
        ]
        return replace(self, tasks=tasks)


class Planned(NamedTuple):
    task: Task
    idle: Reasons | None = None  # the keys that have no effect on this task; None if it cannot run
    is_bad_input: bool = False  # it cannot run, and the spec is refused if this holds for the method on every dataset


def make_plan(spec: Spec, plugins: tuple[PluginFile, ...] = ()) -> Plan:
    """Loads the data, and plans a task for each method on each dataset.

    A method that does not suit one dataset gets a failed run there. One that suits no dataset is bad input.
    """
    datasets = _load_all(spec)
    _check_size(spec, len(datasets) * len(spec.methods))
    described = [digest(method.describe()) for method, _ in spec.methods]
    planned = []
    uses = {}
    for label, (dataset, entry) in datasets.items():
        for (method, scope), settings in zip(spec.methods, described):
            planned.append(each := _plan_task(spec, label, dataset, entry, method, scope, settings))
            if each.idle is not None:  # the units of a fleet mostly agree, and count once
                uses[entry.label, method.label, *each.idle] = Use(method, scope, entry, each.idle)
    for index in range(len(spec.methods)):
        own = planned[index :: len(spec.methods)]
        if all(each.is_bad_input for each in own):
            raise InputError(own[0].task.refusal or "")
    tasks = [each.task for each in planned]
    _check_size(spec, sum(task.repeats for task in tasks))
    about_data = [warning for dataset, _ in datasets.values() for warning in dataset.warnings]
    warnings = [*about_data, *spec.document.warnings, *unused_keys(spec, list(uses.values()))]
    return Plan(spec, datasets, tasks, list(dict.fromkeys(warnings)), plugins)


def _check_size(spec: Spec, runs: int) -> None:
    if runs > limits.RUNS:
        message = f"a spec may plan {limits.RUNS:,} runs, but this plans {runs:,}. Lower repeats, or split the spec."
        raise spec.document.locate(SettingError("repeats", message))


def _load_all(spec: Spec) -> dict[str, tuple[Record, DatasetEntry]]:
    datasets: dict[str, tuple[Record, DatasetEntry]] = {}
    for entry in spec.datasets:
        try:
            if entry.source.generate:
                units = {"": _generate(entry.source.generate, entry.source.split or SplitSpec())}
            else:
                units = load(entry.source, spec.folder).units
        except InputError as error:
            raise spec.document.locate(SettingError((), str(error)), entry.scope) from error
        for unit, dataset in units.items():
            alone = len(spec.datasets) == 1 and entry.scope == ("dataset",) and not entry.from_pattern
            label = entry.label
            if unit:
                label = unit if alone else f"{entry.label}/{unit}"
            if isinstance(dataset, Times) and dataset.origin:
                dataset = replace(dataset.as_gaps(), notes=(*dataset.notes, "The dates were read as gaps, in days."))
            datasets[label] = (dataset, entry)
        _check_size(spec, len(datasets))
    return datasets


def _generate(generate: Generate, split: SplitSpec) -> Record:
    train = split.train or GENERATED_ROWS[0]
    test = split.test or GENERATED_ROWS[1]
    if split.has_fractions or train + split.validation + test > limits.ROWS:
        raise SettingError(
            "split",
            f"generated data takes its size from the split: up to {limits.ROWS:,} rows, and no fractions. Give counts.",
        )
    return functions.sample(generate, int(train + split.validation), int(test), 0)


def _split_data(dataset: Record, entry: DatasetEntry, method: Method) -> tuple[Record, Split]:
    """The data and its split for this method.

    Generated data is drawn again for a method with its own split, so that the test rows are the noise-free ones.
    """
    wanted = method.settings.split if method.own_split else entry.source.split or SplitSpec()
    if not entry.source.generate:
        return dataset, wanted.resolve(len(dataset), dataset.source)
    if wanted.train is None and (wanted.test is None or not wanted.has_fractions):
        wanted = wanted.model_copy(update={"train": GENERATED_ROWS[0]})
    if wanted.has_fractions:  # of the dataset's own size
        wanted = SplitSpec(**wanted.resolve(len(dataset), dataset.source)._asdict())
    if method.own_split:
        dataset = _generate(entry.source.generate, wanted)
    return dataset, wanted.resolve(len(dataset), dataset.source)


def _describe(record: Record) -> list[Any]:
    others = (each.name for each in fields(record) if each.name not in IN_SHA256_OR_ONLY_SHOWN)
    return [record.sha256, *(f"{name}={getattr(record, name)!r}" for name in others)]


def _plan_task(
    spec: Spec, label: str, dataset: Record, entry: DatasetEntry, method: Method, scope: Key, settings: str
) -> Planned:
    try:
        dataset, split = _split_data(dataset, entry, method)
        problem = Problem(dataset, split, method)
        with np.errstate(all="ignore"):
            check(problem)
        task = Task(
            label,
            dataset,
            method,
            split,
            fingerprint=digest(settings, _describe(dataset), split),
            random=problem.is_random(),
            tuned_on_test=problem.uses_scores and problem.scheme == "test",
            shared_search=problem.uses_scores and method.model.slow,
        )
        return Planned(task, idle_keys(problem, task.random))
    except SettingError as error:
        refusal = str(spec.document.locate(error, scope, entry.scope))
        is_bad_input = not isinstance(error, TooShortAtOrigin)
        return Planned(Task(label, dataset, method, refusal=refusal), is_bad_input=is_bad_input)
    except RUN_ERRORS as error:
        cause = failure_cause(error)
        if cause.trace is None:  # no plug-in is at fault
            raise
        return Planned(Task(label, dataset, method, refusal=cause.text, trace=cause.trace))
