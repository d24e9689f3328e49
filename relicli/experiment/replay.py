"""Saves a spec in a result folder with its datasets' paths made relative, and rebuilds the plan from it."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relicli.experiment.plan import Plan, make_plan
from relicli.spec.load import Spec, load_spec
from relicli.spec.plugins import PluginFile
from relicli.support.errors import InputError

if TYPE_CHECKING:
    from relicli.results.reading import Results


def relative_path(path: Path | str, start: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(start))).as_posix()
    except ValueError:  # on another drive
        return Path(path).as_posix()


def portable(spec: Spec, out: Path) -> dict[str, Any]:
    """The manifest's entries `spec` and, if the spec names data files, `spec_folders`.

    `spec_folders` locates the folder that the data paths start from: first relative to the result folder, then, if that
    differs, relative to the working directory.
    """
    paths = [entry.source.path for entry in spec.datasets if entry.source.path]
    if not paths:
        return {"spec": spec.document.content}
    # --set makes a path absolute. The spec itself may then be a bundled one, far from the project.
    start = Path.cwd() if all(map(os.path.isabs, paths)) else spec.folder
    starts = dict.fromkeys([relative_path(start, out), relative_path(start, Path.cwd())])
    return {"spec": _with_relative_paths(spec.document.content, start), "spec_folders": list(starts)}


def _with_relative_paths(content: dict[str, Any], start: Path) -> dict[str, Any]:
    def moved(dataset: Any) -> Any:
        if isinstance(dataset, dict) and os.path.isabs(dataset.get("path") or ""):
            return {**dataset, "path": relative_path(dataset["path"], start)}
        return dataset

    def moved_in_sweep(key: str, values: Any) -> Any:
        if not isinstance(values, dict):  # the values of a list are also its labels, which must stay
            return values
        if key == "dataset.path":
            return {label: moved({"path": path})["path"] for label, path in values.items()}
        return {label: moved(value) for label, value in values.items()} if key == "dataset" else values

    if sweep := content.get("sweep"):
        content = {**content, "sweep": {key: moved_in_sweep(key, values) for key, values in sweep.items()}}
    if isinstance(content.get("datasets"), dict):
        return {**content, "datasets": {label: moved(dataset) for label, dataset in content["datasets"].items()}}
    return {**content, "dataset": moved(content.get("dataset"))}


def plan_again(baseline: "Results", plugins: tuple[PluginFile, ...] = ()) -> Plan:
    """The plan of the baseline's spec, with only the methods and datasets selected that the baseline has runs of."""
    plan = _whole_plan(baseline, plugins)
    datasets = [label for label in baseline.runs["dataset"].unique() if label in plan.datasets]
    planned = {method.label for method, _ in plan.spec.methods}
    methods = [label for label in baseline.runs["method"].unique() if label in planned]
    return plan.only(methods or None, datasets or None)


def _whole_plan(baseline: "Results", plugins: tuple[PluginFile, ...]) -> Plan:
    """Plans the baseline's spec. If the data is found in several places, prefers the one whose checksums match."""
    recorded = {label: about.get("sha256") for label, about in baseline.manifest["datasets"].items()}
    plans = []
    failures = []
    for start in dict.fromkeys(_starts(baseline)):
        try:
            plan = make_plan(load_spec(baseline.manifest["spec"], folder=start), plugins)
        except InputError as error:
            failures.append(str(error).removeprefix("spec: "))
            continue
        if {label: dataset.sha256 for label, (dataset, _) in plan.datasets.items()} == recorded:
            return plan
        plans.append(plan)
    if plans:
        return plans[0]
    if (files := baseline.manifest.get("plugins")) and not plugins:
        flags = " ".join(f"--plugin {name}" for name in files)
        raise InputError(f"{baseline.folder}: its spec cannot be run again. {failures[0]} It was run with {flags}.")
    raise InputError(f"{baseline.folder}: its spec cannot be run again. {failures[0]}")


def _starts(baseline: "Results") -> Iterator[Path]:
    """The folders that the spec's paths may start from. The result folder may have moved with its project or alone."""
    recorded = [str(start) for start in baseline.manifest.get("spec_folders") or []]
    yield baseline.folder / (recorded[0] if recorded else ".")
    for start in recorded[-1:]:
        yield from (project / start for project in (Path.cwd(), *baseline.folder.resolve().parents))
