"""The warnings, facts and failures of a result folder: each once, with the methods and datasets that it concerns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from relicli.analysis.summary import MOST_DATASETS_NAMED
from relicli.results.reading import Results
from relicli.support.wording import and_list, counted

_FILE_OR_NUMBER = re.compile(
    r"\S+\.(csv|tsv|txt|xlsx?|ods)\b|(?<!\.py:)(?<![\w.])-?\d[\d.,]*(e[+-]?\d+)?", re.IGNORECASE
)


@dataclass
class _Occurrences:
    """Where one message occurred. Its file name and its numbers may differ from dataset to dataset."""

    texts: dict[str, str] = field(default_factory=dict)  # each wording, with the first dataset that has it
    datasets: dict[str, None] = field(default_factory=dict)
    runs: Counter[str] = field(default_factory=Counter)  # of each method
    pairs: set[tuple[str, str]] = field(default_factory=set)  # of a method and a dataset

    def add(self, text: str, datasets: Sequence[str], method: str | None = None, runs: int = 0) -> None:
        self.texts.setdefault(text, next(iter(datasets), ""))
        self.datasets.update(dict.fromkeys(datasets))
        if method is not None:
            self.runs[method] += runs
            self.pairs.update((method, dataset) for dataset in datasets)

    @property
    def text(self) -> str:
        text, dataset = next(iter(self.texts.items()))
        return text if len(self.texts) == 1 else f"{text} (The details are those of {dataset}.)"


def _kind_of(text: str, datasets: Sequence[str], has_several: bool) -> str:
    """A key for grouping messages across datasets: the text without the dataset's name, file names and numbers."""
    if not (has_several and datasets):
        return text
    if len(datasets) == 1:
        for name in dict.fromkeys([datasets[0], datasets[0].rpartition("/")[2].partition("[")[0]]):
            text = re.sub(rf"(?<!\w){re.escape(name)}(?![\w.]\w)", "", text) if name in text else text
    return _FILE_OR_NUMBER.sub("", text)


def on_datasets(labels: Sequence[str], total: int) -> str:
    if len(labels) == total > 2:
        return f"on all {total:,} datasets"
    return f"on {and_list(labels, MOST_DATASETS_NAMED)}"


def notes_of(results: Results, warnings: bool) -> list[str]:
    """The warnings, or else the plain facts, about the data and the runs."""
    datasets = dict.fromkeys(results.runs["dataset"])
    methods = set(results.runs["method"])
    has_several = len(results.manifest["datasets"]) > 1
    found: dict[str, _Occurrences] = {}
    for note in results.manifest["notes"]:
        method = note.get("method")
        concerned = [label for label in note.get("datasets", []) if label in datasets]
        is_left_out = (method is not None and method not in methods) or (note.get("datasets") and not concerned)
        if note.get("warning", True) == warnings and not is_left_out:
            occurrences = found.setdefault(_kind_of(note["text"], concerned, has_several), _Occurrences())
            occurrences.add(note["text"], concerned if has_several else [], method, note.get("runs", 0))
    return [_note(occurrences, list(datasets), len(methods)) for occurrences in found.values()]


def _note(occurrences: _Occurrences, all_datasets: list[str], all_methods: int) -> str:
    datasets = [label for label in all_datasets if label in occurrences.datasets]
    runs = occurrences.runs
    if not datasets:
        by = [f"{method} ({counted(count, 'run')})" for method, count in runs.items()]
        return f"{and_list(by)}: {occurrences.text}" if by else occurrences.text
    where = on_datasets(datasets, len(all_datasets))
    if not runs:
        return f"{where[0].upper()}{where[1:]}: {occurrences.text}"
    by_whom = and_list(list(runs), MOST_DATASETS_NAMED)
    if len(occurrences.pairs) < len(runs) * len(datasets):
        by_whom = f"Some runs of {by_whom}"
    elif len(runs) == all_methods > 2:
        by_whom = "All methods"
    return f"{by_whom} {where}: {occurrences.text}"


def failures_of(results: Results) -> list[str]:
    runs = results.runs
    failed = runs[runs["status"] != "ok"]
    all_datasets = runs["dataset"].nunique()
    found: dict[tuple[str, str], _Occurrences] = {}
    for (dataset, method, cause), count in Counter(zip(failed["dataset"], failed["method"], failed["error"])).items():
        kind = _kind_of(cause, [dataset], all_datasets > 1)
        found.setdefault((method, kind), _Occurrences()).add(cause, [dataset], method, count)
    lines = []
    for (method, _), each in found.items():
        in_runs = f" in {each.runs[method]:,} runs" if each.runs[method] > len(each.datasets) else ""
        lines.append(f"{method} failed {on_datasets(list(each.datasets), all_datasets)}{in_runs}: {each.text}")
    return lines
