"""What a result folder records about how it was made."""

import os
import platform
from collections import Counter
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from relicli.experiment.plan import Plan
from relicli.results.layout import FORMAT
from relicli.results.manifest import Manifest
from relicli.results.writing import Packed
from relicli.support.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "statsmodels", "torch", "optuna")


def versions() -> dict[str, str]:
    found = {"reli": __version__, "python": platform.python_version()}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def describe(plan: Plan, out: Path) -> Manifest:
    spec = plan.spec
    manifest: Manifest = {
        "tool": "reli",
        "format_version": FORMAT,
        "name": spec.name,
        "description": spec.description,
        "metric": spec.metric,
        "runs": sum(task.repeats for task in plan.tasks),
        "spec": spec.document.content,
        "datasets": {
            label: {
                "sha256": dataset.sha256,
                "column": dataset.column,
                "kind": dataset.kind,
                "observations": len(dataset),
                "synthetic": dataset.synthetic,
                "generated": dataset.is_generated,
                "swept": entry.swept,
            }
            for label, (dataset, entry) in plan.datasets.items()
        },
        "methods": {method.label: {**method.describe(), "swept": method.swept} for method, _ in spec.methods},
        "notes": [],
        "versions": versions(),
        "platform": f"{platform.system()} {platform.machine()}",
    }
    if any(entry.source.path for entry in spec.datasets):
        # Where the spec's paths start: seen from this folder, for a checkout elsewhere, and as it was here.
        manifest["spec_folders"] = [str(spec.folder)]
        with suppress(ValueError):  # on another drive
            manifest["spec_folders"].insert(0, Path(os.path.relpath(spec.folder, out)).as_posix())
    return manifest


def gather_notes(plan: Plan, finished: list[Packed]) -> list[dict[str, Any]]:
    """Each note once for the data, or once for each method, with how many runs raised it."""
    about_data = [note for dataset, _ in plan.datasets.values() for note in dataset.notes]
    about_data += [
        "The end of observation lies after the test points, so no fit uses it."
        for dataset, _ in plan.datasets.values()
        if dataset.end_after(len(dataset)) is not None
    ]
    counts = Counter((run.row["method"], note) for run in finished for note in run.notes)
    return [
        *({"text": note} for note in dict.fromkeys([*plan.warnings, *about_data])),
        *({"text": note, "method": method, "runs": runs} for (method, note), runs in counts.items()),
    ]
