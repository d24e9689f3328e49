"""Several result folders as one study: which of their datasets are the same, and which runs the user picked."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from relicli.analysis.samples import Groups, Sample, find_column, samples_of, without_rounding
from relicli.results.reading import Results
from relicli.spec.labels import Names, chosen, control_labels
from relicli.support.errors import InputError
from relicli.support.version import __version__
from relicli.support.wording import and_list

DEFAULT_LABEL = "data"  # of the one file or list of values in a spec


def by_dataset(folders: Sequence[Results], column: str) -> Groups:
    """The samples of all folders, grouped by dataset.

    Datasets of different folders are merged if they have the same test points. A method label that then occurs twice on
    a dataset is prefixed with its folder's name.
    """
    names = _folder_names(folders)
    groups: Groups = {}
    by_points: dict[tuple[str, ...], tuple[str, int]] = {}
    for number, (results, data_name) in enumerate(zip(folders, _data_names(folders, names))):
        for sample in samples_of(results, find_column(results, column)):
            if data_name and sample.dataset.partition("[")[0] == DEFAULT_LABEL:
                sample = replace(sample, dataset=data_name + sample.dataset.removeprefix(DEFAULT_LABEL))
            label, owner = by_points.setdefault(sample.points[:1], (sample.dataset, number))
            is_known = sample.points and owner != number and sample.dataset not in groups
            groups.setdefault(label if is_known else sample.dataset, []).append(sample)
    counts = Counter((label, sample.method) for label, samples in groups.items() for sample in samples)
    repeated = {method for (_, method), count in counts.items() if count > 1}
    prefixes = {id(results): name for results, name in zip(folders, names)}

    def named_apart(sample: Sample) -> Sample:
        if sample.method not in repeated:
            return sample
        return replace(sample, method=f"{prefixes[id(sample.results)]}:{sample.method}")

    return {label: [named_apart(sample) for sample in without_rounding(samples)] for label, samples in groups.items()}


def _folder_names(folders: Sequence[Results]) -> list[str]:
    names = [results.folder.resolve().name for results in folders]
    return [name if names.count(name) == 1 else f"{name}#{number}" for number, name in enumerate(names, 1)]


def _data_names(folders: Sequence[Results], folder_names: list[str]) -> list[str | None]:
    """For each folder, a name for its dataset `data`, where that label stands for different data in different folders.

    The name is the stem of the data's file; failing that, the name of the first folder with that data.
    """
    digests = [_default_digest(results) for results in folders]
    files = [_data_file(results) for results in folders]
    first_with: dict[str, int] = {}
    for number, digest in enumerate(digests):
        if digest:
            first_with.setdefault(digest, number)
    distinct_files = [files[number] for number in first_with.values() if files[number]]
    # The same file with different values is one dataset that was edited, so it keeps its label.
    if len(first_with) < 2 or len(set(distinct_files)) < len(distinct_files):
        return [None] * len(folders)
    stems = Counter(file.stem for file in distinct_files if file)
    names = {}
    for digest, number in first_with.items():
        file = files[number]
        if file is None:
            names[digest] = folder_names[number]
        else:
            names[digest] = file.stem if stems[file.stem] == 1 else f"{folder_names[number]}/{file.stem}"
    return [names.get(digest or "") for digest in digests]


def _default_digest(results: Results) -> str | None:
    for label, about in results.manifest["datasets"].items():
        if label.partition("[")[0] == DEFAULT_LABEL:
            return str(about.get("sha256"))
    return None


def _data_file(results: Results) -> PurePath | None:
    dataset = results.manifest["spec"].get("dataset")
    if not isinstance(dataset, dict) or not isinstance(dataset.get("path"), str):
        return None
    start = next(iter(results.manifest.get("spec_folders") or []), ".")
    return PurePath(os.path.abspath(results.folder / str(start) / dataset["path"]))


def only(folders: Sequence[Results], methods: Names, datasets: Names) -> list[Results]:
    """The folders with the runs of these methods on these datasets alone. None stands for all."""
    if methods is None and datasets is None:
        return list(folders)
    groups = by_dataset(folders, folders[0].metric)
    method_labels = dict.fromkeys(sample.method for samples in groups.values() for sample in samples)
    wanted_methods = chosen(methods, method_labels, "method")
    wanted = [groups[label] for label in chosen(datasets, groups, "dataset")]
    picked = [sample for samples in wanted for sample in samples if sample.method in wanted_methods]
    if not picked:
        raise InputError("--methods and --datasets: none of these methods was run on these datasets. Choose others.")
    subsets = []
    for results in folders:
        keys = {sample.key for sample in picked if sample.results is results}
        runs = results.runs
        if keys:
            kept = runs[[key in keys for key in zip(runs["dataset"], runs["method"])]]
            subsets.append(Results(results.folder, results.manifest, kept.reset_index(drop=True)))
    return subsets


def control_of(folders: Sequence[Results], groups: Groups) -> str | None:
    """The first control that a folder's spec names, if its runs are among these."""
    for results in folders:
        control = results.manifest.get("control")
        if not isinstance(control, str):
            continue
        own = {sample.key[1]: sample for samples in groups.values() for sample in samples if sample.results is results}
        with suppress(InputError):
            label = control_labels(control, {label: own[label].settings.get("swept", {}) for label in own})[0]
            folder_prefix = own[label].method.removesuffix(label)  # empty unless another folder has the same label
            return folder_prefix + control
    return None


def about_versions(folders: Sequence[Results]) -> list[str]:
    """A note where the folders were made by another reli than this one, or with different libraries."""
    names = _folder_names(folders)
    versions = [results.manifest.get("versions") or {} for results in folders]
    notes = []
    for part in dict.fromkeys(part for each in versions for part in each):
        made_by: dict[str, list[str]] = {}
        for name, each in zip(names, versions):
            if part in each:
                made_by.setdefault(each[part], []).append(name)
        described = "; ".join(f"{and_list(owners)} by {part} {version}" for version, owners in made_by.items())
        if len(made_by) > 1:
            notes.append(f"The folders were made by different versions, which can change results: {described}.")
        elif part == "reli" and __version__ not in made_by:
            notes.append(f"Made by another version than this reli {__version__}: {described}.")
    return notes
