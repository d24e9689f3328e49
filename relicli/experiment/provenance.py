"""What a result folder records about how it was made."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from relicli.experiment.code import class_code, own_code, parameter_code
from relicli.experiment.plan import Plan
from relicli.experiment.replay import portable, relative_path
from relicli.results.layout import FORMAT
from relicli.results.manifest import Manifest
from relicli.results.writing import Packed
from relicli.spec.components import name_of
from relicli.spec.expansion import DatasetEntry
from relicli.spec.load import Spec
from relicli.spec.method import Method
from relicli.support import bundled
from relicli.support.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "statsmodels", "torch", "optuna")
OWN_CODE = "reli's code"

Code = dict[str, str]  # each part, as a message names it -> its digest or version


@cache
def versions() -> dict[str, str]:
    found = {"reli": __version__, "python": platform.python_version()}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def codes_of(methods: list[Method]) -> dict[str, Code]:
    """For each method's label, the digests of the code and the library versions that its runs depend on."""
    of_class = cache(class_code)  # a sweep has thousands of methods of one class
    libraries = {f"the version of {name}": version for name, version in versions().items()}
    codes = {}
    for method in methods:
        code = {OWN_CODE: own_code()}
        for given, component in [(method.settings.model, method.model), (method.settings.tuner, method.tuner)]:
            if component and (digests := list(filter(None, [of_class(type(component)), parameter_code(component)]))):
                code[f"the code of {name_of(given)}"] = " ".join(digests)
        codes[method.label] = code | libraries
    return codes


def _spec_id(spec: Spec, out: Path) -> str | None:
    """A hash that identifies the spec file without revealing its path. It is unchanged if the project is moved."""
    if spec.file is None:
        return None
    is_bundled = spec.file.parent == bundled.CONFIGS.absolute()
    place = f"bundled {spec.file.name}" if is_bundled else relative_path(spec.file, out)
    return hashlib.sha256(place.encode(errors="replace")).hexdigest()[:16]


def _about_file(entry: DatasetEntry, spec: Spec, out: Path) -> dict[str, str | None]:
    """For a dataset matched by a wildcard path, its file and its unit column, for the manifest."""
    if not entry.from_pattern:
        return {}
    return {"file": relative_path(spec.folder / str(entry.source.path), out), "unit": entry.source.unit}


def describe(plan: Plan, out: Path) -> Manifest:
    spec = plan.spec
    return {
        "tool": "reli",
        "format_version": FORMAT,
        "name": spec.name,
        "description": spec.description,
        "metric": spec.metric,
        "control": spec.control,
        "plugins": [Path(plugin.path).name for plugin in plan.plugins],
        "runs": sum(task.repeats for task in plan.tasks),
        **portable(spec, out),
        "spec_id": _spec_id(spec, out),
        "datasets": {
            label: {
                "sha256": dataset.sha256,
                "column": dataset.column,
                "kind": dataset.kind,
                "observations": len(dataset),
                "synthetic": dataset.synthetic,
                "generated": dataset.is_generated,
                "swept": entry.swept,
                **_about_file(entry, spec, out),
            }
            for label, (dataset, entry) in plan.datasets.items()
        },
        "methods": {method.label: {**method.describe(), "swept": method.swept} for method, _ in spec.methods},
        "notes": [],
        "versions": versions(),
        "platform": f"{platform.system()} {platform.machine()}",
    }


def gather_notes(plan: Plan, finished: list[Packed]) -> list[dict[str, Any]]:
    """Each note once for the data, or once for each method, with the datasets that it concerns."""
    of_data: dict[tuple[str, bool], list[str]] = {(warning, True): [] for warning in plan.warnings}
    for label, (dataset, _) in plan.datasets.items():
        facts = list(dataset.notes)
        if dataset.end_after(len(dataset)) is not None:
            facts.append("The end of observation lies after the test points, so no fit uses it.")
        for warning in dataset.warnings:
            of_data.setdefault((warning, True), []).append(label)
        for fact in facts:
            of_data.setdefault((fact, False), []).append(label)
    of_runs: dict[tuple[str, str], list[str]] = {}
    for run in finished:
        for note in run.notes:
            of_runs.setdefault((run.row["method"], note), []).append(run.row["dataset"])
    notes = [
        {"text": text, "warning": is_warning, "datasets": labels} for (text, is_warning), labels in of_data.items()
    ]
    for (method, text), labels in of_runs.items():
        datasets = list(dict.fromkeys(labels))
        notes.append({"text": text, "warning": True, "method": method, "runs": len(labels), "datasets": datasets})
    return notes
