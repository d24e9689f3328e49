"""Where a plan's results go when the user names no folder."""

from itertools import count
from pathlib import Path
from typing import NamedTuple

from relicli.experiment.plan import Plan
from relicli.experiment.provenance import describe
from relicli.results.layout import safe_name
from relicli.results.manifest import Manifest, read_manifest


class DefaultFolder(NamedTuple):
    path: Path
    remark: str | None  # why it is not the usual one


def default_folder(plan: Plan) -> DefaultFolder:
    """results/<name>; or <name>-2 and so on, where that holds the results of another spec file."""
    usual = Path("results", safe_name(plan.spec.name))
    if _is_free_for(plan, usual):
        return DefaultFolder(usual, None)
    numbered = (usual.with_name(f"{usual.name}-{number}") for number in count(2))
    path = next(path for path in numbered if _is_free_for(plan, path))
    return DefaultFolder(path, f"{usual} holds the results of another spec, so these go to {path}. --out chooses.")


def _is_free_for(plan: Plan, folder: Path) -> bool:
    old = read_manifest(folder)
    if old is None:  # a folder that holds other files is refused later, when the run claims it
        return True
    new = describe(plan, folder)
    if "spec_id" in old and old["spec_id"] == new["spec_id"]:
        return True
    # A spec file that was moved or renamed makes the same results. Release 0.1.0 did not record the file.
    same_settings = "spec_id" not in old or old.get("spec") == new["spec"]
    return same_settings and _subject(old) == _subject(new)


def _subject(manifest: Manifest) -> object:
    """What the experiment compared: the datasets' checksums and the methods' labels. None if they are damaged."""
    datasets = manifest.get("datasets")
    methods = manifest.get("methods")
    if not isinstance(datasets, dict) or not isinstance(methods, dict):
        return None
    return {label: about.get("sha256") for label, about in datasets.items()}, list(methods)
