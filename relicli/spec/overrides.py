"""Applies --set by editing the document, so that the spec saved with the results reruns without the command line."""

import os
from pathlib import Path
from typing import Any

from relicli.data.source import ORIGINS
from relicli.spec.components import REGISTRIES, build, other_spellings, takes
from relicli.spec.document import Document, Key, read_value
from relicli.spec.labels import split_scope
from relicli.spec.layers import (
    DEFAULT_MODEL,
    PARAMETER_HOLDERS,
    SHORT_FORMS,
    assigned,
    entries,
    lookup,
    merge,
    method_layers,
    overridden,
)
from relicli.spec.method import why_not_searchable
from relicli.spec.patterns import files_matching, is_pattern
from relicli.support.errors import InputError, SettingError, shown, suggest

REMOVABLE = ("methods", "datasets", "sweep")  # a null removes one of their entries


def parse_assignments(texts: list[str]) -> dict[str, Any]:
    assignments = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set takes KEY=VALUE, but got {shown(text)}. For example: --set repeats=5")
        assignments[key.strip()] = read_value(value, tuple(key.strip().split(".")), f"--set {key}")
    return assignments


def apply(document: Document, dotted: str, value: Any, folder: Path) -> None:
    """Applies one --set, and records the keys that it wrote so that messages about them can name it."""
    key = tuple(dotted.split("."))
    if key[0] == "sweep" and len(key) > 2:
        key = ("sweep", ".".join(key[1:]))
    if value is None and len(key) == 2 and key[0] in REMOVABLE:
        _remove(document, *key)
        return
    before = document.content
    try:
        swept = _narrow_sweep(document, key, value, folder)
        value = _with_paths_from_here(value, key, folder)
        targets = _targets(document.content, key, is_swept=bool(swept))
        for target in targets:
            document.content = _edited(document.content, target, value)
    except InputError as error:
        raise InputError(f"--set {dotted}: {error}") from error
    document.overrides[dotted] = [*targets, *swept]
    for target in document.overrides[dotted]:
        document.places = {k: place for k, place in document.places.items() if k[: len(target)] != target}
        document.places[target] = f"--set {dotted}"
        for length in range(1, len(target)):
            document.places.setdefault(target[:length], f"--set {dotted}")
    if key == ("dataset",):
        document.content.pop("datasets", None)
    if split_scope(key)[1][0] == "model":
        _drop_idle_ranges(document, before, dotted)


def _with_paths_from_here(value: Any, key: Key, folder: Path) -> Any:
    """The value with its data paths made absolute from the working directory, as a shell user expects.

    A path that exists only relative to the spec's folder is left as it is.
    """
    if isinstance(value, dict) and key[0] in ("dataset", "datasets") and key[-1] not in ("values", "where"):
        return {name: _with_paths_from_here(item, (*key, name), folder) for name, item in value.items()}
    if key[-1] != "path" or not isinstance(value, str | Path):
        return value
    is_beside_spec = _leads_somewhere(str(value), folder) and not _leads_somewhere(str(value), Path())
    return str(value) if is_beside_spec else os.path.abspath(os.path.expanduser(value))


def _sweep_of_one(name: str, typed: Any, folder: Path) -> list[Any] | dict[str, Any]:
    """A path keeps the text that was typed as its label, since seeds come from labels and must not vary by folder."""
    value = _with_paths_from_here(typed, tuple(name.split(".")), folder)
    return [typed] if value == typed else {str(typed): value}


def _leads_somewhere(path: str, folder: Path) -> bool:
    if not is_pattern(path, folder):
        return os.path.exists(folder / path)
    try:
        return bool(files_matching(path, folder))
    except InputError:
        return False


def _remove(document: Document, group: str, label: str) -> None:
    """Removes an entry of `methods`, `datasets` or `sweep`. Removing a method also removes its own sweeps."""
    content = document.content
    written = content.get(group)
    written = written if isinstance(written, dict) else {}
    place = f"--set {group}.{label}"
    if label not in written:
        raise InputError(
            f"{place}: null removes an entry of {group}, but there is no '{label}'. {suggest(label, written)}"
        )
    if len(written) == 1 and group != "sweep":
        raise InputError(f"{place}: null removes an entry of {group}, but this is the last. Add another first.")
    content = {**content, group: {name: entry for name, entry in written.items() if name != label}}
    if group == "methods" and isinstance(content.get("sweep"), dict):
        own = f"methods.{label}."
        content["sweep"] = {key: values for key, values in content["sweep"].items() if not key.startswith(own)}
    document.content = content


def _drop_idle_ranges(document: Document, before: dict[str, Any], dotted: str) -> None:
    """Removes each search range of the spec file that no model can search any more after this override."""
    from_command = {target for targets in document.overrides.values() for target in targets}
    could_be_searched = {key for key, reason in _obstacles(before).items() if not reason}
    for key, reason in _obstacles(document.content).items():
        if reason and key in could_be_searched - from_command:
            others = {name: bounds for name, bounds in lookup(document.content, key[:-1]).items() if name != key[-1]}
            document.content = assigned(document.content, key[:-1], others)
            if key[-1] != dotted.rpartition(".")[2]:  # else it is plain that the value replaces the range
                document.warnings.append(f"After --set {dotted}, {'.'.join(key)} is not searched: {reason}.")


def _obstacles(content: dict[str, Any]) -> dict[Key, str | None]:
    """For each range, why none of the models that it applies to can search it; None if one can."""
    obstacles = {}
    top = {"model": DEFAULT_MODEL, **content}
    methods = list(entries(content, "methods").values()) or [{}]
    for scope, layer in method_layers(content).items():
        users = [layer] if scope else methods
        try:
            models = [build("model", merge(top, own)["model"]) for own in users]
            for name in (ranges := list(layer.get("space") or {})):
                reasons = [why_not_searchable(model, name, ranges) for model in models]
                obstacles[(*scope, "space", name)] = str(reasons[0]).partition(". ")[0] if all(reasons) else None
        except (InputError, TypeError, AttributeError):  # a malformed spec is refused later, with its line
            continue
    return obstacles


def _is_parameter(key: Key) -> bool:
    return key[0] in REGISTRIES and len(key) > 1 and key[1] != "name"


def _targets(content: dict[str, Any], key: Key, is_swept: bool) -> list[Key]:
    """The keys that an override writes.

    A parameter is set in every model or tuner that has it, a dataset key in every dataset, and a split key in the
    top-level split and in every dataset's or method's own.
    """
    if key[0] == "dataset" and len(key) > 1 and isinstance(content.get("datasets"), dict):
        return [("datasets", label, *key[1:]) for label in content["datasets"]]
    if key[0] == "split":
        owners = [("dataset",), *entries(content, "datasets"), *entries(content, "methods")]
        return [key, *((*owner, *key) for owner in owners if lookup(content, (*owner, "split")))]
    if not _is_parameter(key):
        return [key]
    kind, parameter = key[:2]
    content = {"model": DEFAULT_MODEL, **content}
    holders = [key] if takes(kind, content.get(kind), parameter) else []
    for scope, method in entries(content, "methods").items():
        given = merge(content, method).get(kind)
        rivals = [name for name in other_spellings(given, parameter) if lookup(method, ("space", name))]
        if (kind in method or rivals) and takes(kind, given, parameter):
            holders.append((*scope, *key))
    if holders or is_swept:
        return holders
    if content.get(kind) is None:
        raise SettingError(key, f"no {kind} in this spec has the parameter '{parameter}'. See: reli list {kind}s")
    return [key]  # the model or tuner refuses it, and suggests another


def _edited(content: dict[str, Any], target: Key, value: Any) -> dict[str, Any]:
    scope, key = split_scope(target)
    if key[0] not in PARAMETER_HOLDERS:
        return assigned(content, target, value)
    if key[0] == "model" and len(key) > 1 and not scope:
        content = {"model": DEFAULT_MODEL, **content}
    edited = assigned(content, target, value)
    if scope:
        model = merge({"model": DEFAULT_MODEL, **content}, lookup(edited, scope))["model"]
        return assigned(content, scope, overridden(lookup(content, scope) or {}, key, value, model))
    for model in _models(edited):
        content = overridden(content, key, value, model)
    return content


def _models(content: dict[str, Any]) -> list[Any]:
    top = {"model": content.get("model", DEFAULT_MODEL)}
    return [top["model"], *(merge(top, method)["model"] for method in entries(content, "methods").values())]


def _narrow_sweep(document: Document, key: Key, value: Any, folder: Path) -> list[Key]:
    """A sweep is applied after --set and would undo it, so such an override becomes a sweep of one value.

    Returns the keys of the sweep that the override wrote.
    """
    sweep = document.content.get("sweep")
    if key[0] == "sweep" or not isinstance(sweep, dict):
        return []
    scope, inner = split_scope(key)
    if scope[:1] == ("datasets",):  # a sweep cannot name one dataset
        if inner[0] == "split" and ".".join(inner) in sweep:
            document.warnings.append(f"--set {'.'.join(key)} has no effect, since the sweep replaces it.")
        return []
    narrowed: dict[str, Any] = {}
    added: dict[str, Any] = {}
    written = []
    for dotted, swept_values in sweep.items():
        swept_scope, swept = split_scope(tuple(dotted.split(".")))
        name = ".".join((*(scope or swept_scope), *inner))
        if scope and swept_scope and scope != swept_scope:
            # The sweep and the override are for different methods.
            narrowed[dotted] = swept_values
        elif _is_same_setting(document.content, inner, swept, swept_values) and (swept_scope or not scope):
            # The override covers all that this sweep sets, and replaces it.
            narrowed[name] = _sweep_of_one(name, value, folder)
            written.append(name)
        elif inner[: len(swept)] == swept or _holds_rival(document.content, inner, swept, swept_values):
            # The sweep sets more than this key, or sets it for more methods.
            narrowed[dotted] = swept_values
            added[name] = _sweep_of_one(name, value, folder)
        elif swept[: len(inner)] == inner and (part := lookup({inner[-1]: value}, swept[len(inner) - 1 :])) is not None:
            # The override is a mapping, and one of its entries is the swept key.
            name = ".".join((*(scope or swept_scope), *swept))
            narrowed[dotted] = swept_values
            narrowed[name] = _sweep_of_one(name, part, folder)
        else:
            narrowed[dotted] = swept_values
    document.content = {**document.content, "sweep": narrowed | added}
    return [("sweep", name) for name in [*written, *added]]


def _is_same_setting(content: dict[str, Any], key: Key, swept: Key, swept_values: Any) -> bool:
    """Whether the override's key and the swept key set the same thing, perhaps under different names."""
    if key == swept:
        return True
    if key == (*swept, SHORT_FORMS.get(swept[-1], "name")):
        return isinstance(swept_values, list) and all(isinstance(each, str) for each in swept_values)
    if len(key) != 2 or len(swept) < 2:
        return False
    if key[0] == swept[0] == "dataset":
        return key[1] in ORIGINS and swept[1] in ORIGINS and key[1] != swept[1]
    return swept[0] in PARAMETER_HOLDERS and swept[1] in _rivals(content, key)


def _holds_rival(content: dict[str, Any], key: Key, swept: Key, swept_values: Any) -> bool:
    """Whether a swept model or space gives the parameter in another spelling."""
    if len(swept) > 1 or swept[0] not in PARAMETER_HOLDERS or not isinstance(swept_values, list | dict):
        return False
    values = swept_values.values() if isinstance(swept_values, dict) else swept_values
    return any(isinstance(value, dict) and value.keys() & _rivals(content, key) for value in values)


def _rivals(content: dict[str, Any], key: Key) -> set[str]:
    """The other parameters that set the same quantity as this key, in any model of the spec."""
    if key[0] not in PARAMETER_HOLDERS or len(key) < 2:
        return set()
    return {name for model in _models(content) for name in other_spellings(model, key[1])}
