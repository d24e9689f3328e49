"""How one layer of a spec changes another: methods over the top level, then sweeps and --set."""

import os
from pathlib import Path
from typing import Any

from relicli.data.source import ORIGINS
from relicli.spec.components import REGISTRIES, as_mapping, takes
from relicli.spec.document import Document, Key, read_value
from relicli.support.errors import InputError, SettingError, shown

# What a bare word in place of a mapping stands for.
_SHORT_FORMS = {"validation": "scheme", "generate": "function"}


def merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """`validation` and `space` merge by key; so do `model` and `tuner`, unless the name changes."""
    merged = {**base, **override}
    for key in base.keys() & override.keys():
        old, new = base[key], override[key]
        if key in REGISTRIES and old is not None and new is not None:
            old, new = as_mapping(old), as_mapping(new)
            same = new.get("name", old.get("name")) == old.get("name")
            merged[key] = {**old, **new} if same else new
        elif key in ("validation", "space") and old is not None and new is not None:
            old, new = _opened(old, key), _opened(new, key)
            merged[key] = {**old, **new} if isinstance(old, dict) and isinstance(new, dict) else new
    return merged


def _opened(value: Any, key: str) -> Any:
    if key in REGISTRIES:
        return as_mapping(value)
    if isinstance(value, str) and key != "space":
        return {_SHORT_FORMS.get(key, "name"): value}
    return {} if value is None else value


def assigned(mapping: dict[str, Any], key: Key, value: Any) -> dict[str, Any]:
    """A copy with the dotted key set. A new origin of data replaces the old one."""
    first, *rest = key
    if not rest:
        return {**mapping, first: value}
    inner = _opened(mapping.get(first), first)
    if isinstance(inner, list) and len(inner) == 2 and rest[0] in ("low", "high", "log", "relative"):
        inner = {"low": inner[0], "high": inner[1]}
    if not isinstance(inner, dict):
        raise SettingError(first, f"{first} has no keys, since it is {shown(inner)}. Set it as a whole.")
    if len(rest) == 1 and rest[0] in ("name", "path", "generate") and first not in REGISTRIES and first != "methods":
        inner = {name: item for name, item in inner.items() if name not in ORIGINS}
    return {**mapping, first: assigned(inner, tuple(rest), value)}


def parse_assignments(texts: list[str]) -> dict[str, Any]:
    assignments = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set takes KEY=VALUE, but got {shown(text)}. For example: --set repeats=5")
        assignments[key.strip()] = read_value(value, tuple(key.strip().split(".")), f"--set {key}")
    return assignments


def apply(document: Document, dotted: str, value: Any, folder: Path) -> None:
    """One --set. A parameter reaches every model or tuner that has it, and a dataset key every dataset."""
    key, content = tuple(dotted.split(".")), document.content
    if key[0] == "sweep" and len(key) > 2:
        key = ("sweep", ".".join(key[1:]))
    if key[-1] == "path" and isinstance(value, str | Path):  # typed in a shell, so from where the shell is
        value = os.path.abspath(value) if os.path.exists(value) or not (folder / value).exists() else str(value)
    targets: list[Key] = [key]
    try:
        if key[0] == "dataset" and len(key) > 1 and isinstance(content.get("datasets"), dict):
            targets = [("datasets", label, *key[1:]) for label in content["datasets"]]
        elif key[0] in REGISTRIES and len(key) > 1 and key[1] != "name":
            content = document.content = {"model": "svr", **content}
            targets = _holders(content, key) or targets
        for target in targets:
            document.content = assigned(document.content, target, value)
    except SettingError as error:
        raise InputError(f"--set {dotted}: {error}") from error
    for target in targets:
        document.places = {k: place for k, place in document.places.items() if k[: len(target)] != target}
        document.places[target] = f"--set {dotted}"
        for length in range(1, len(target)):
            document.places.setdefault(target[:length], f"--set {dotted}")
    if key == ("dataset",):
        document.content.pop("datasets", None)


def _holders(content: dict[str, Any], key: Key) -> list[Key]:
    kind, parameter = key[:2]
    methods = content.get("methods")
    own = [
        ("methods", label, *key)
        for label, method in (methods.items() if isinstance(methods, dict) else [])
        if isinstance(method, dict) and kind in method and takes(kind, merge(content, method)[kind], parameter)
    ]
    if not own and content.get(kind) is None:
        raise SettingError(key, f"no {kind} in this spec has the parameter '{parameter}'. See: reli list {kind}s")
    return [key, *own] if takes(kind, content.get(kind), parameter) else own
