"""Warnings about keys that the user wrote and no method uses."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from relicli.data.source import ORIGINS, Source
from relicli.evaluation.idle import NO_TUNER, Reasons
from relicli.importing.options import RecordOptions
from relicli.spec.components import REGISTRIES, other_spellings
from relicli.spec.document import Key
from relicli.spec.expansion import DatasetEntry
from relicli.spec.labels import split_scope
from relicli.spec.layers import DEFAULT_MODEL, PARAMETER_HOLDERS, lookup, method_layers, opened
from relicli.spec.load import Spec
from relicli.spec.method import Method
from relicli.spec.settings import Settings
from relicli.support.wording import comma_list

MERGED = (*REGISTRIES, "space", "validation")  # inherited key by key
# Values that change nothing, so that it needs no warning if a method ignores them.
NEUTRAL = {"refit": False, "final_fit": "train", "repeats": 1, "seed": 0, "tuner": "none", "period": 1}
NOT_FOR_TABLES = ("period", "dates")  # the reader itself warns of the other keys about time
MOST_REASONS = 3
REPLACED = "a method or a sweep replaces it wherever it would apply"


class Use(NamedTuple):
    """A method on a dataset of the spec."""

    method: Method
    scope: Key  # the method's key in the spec
    entry: DatasetEntry
    idle: Reasons


class Written(NamedTuple):
    scope: Key
    key: Key
    value: Any


def unused_keys(spec: Spec, uses: list[Use]) -> list[str]:
    """A warning for each key or override without effect. A mapping whose keys all lack effect gets a single one."""
    # A name may stand for several keys. Each adds its reasons for having no effect, or an empty list if it has one.
    found: dict[str, list[list[str]]] = defaultdict(list)
    for written in _written(spec):
        path = (*written.scope, *written.key)
        reasons = _why_unused(spec, written, uses)
        found[_name(spec, path)].append(reasons)
        if len(written.key) > 1 and written.key[0] in MERGED and not _name(spec, path).startswith("--set"):
            found[".".join((*written.scope, written.key[0]))].append(reasons)
    for dotted in spec.document.content.get("sweep") or {}:
        found[_name(spec, ("sweep", dotted))].append(_why_sweep_is_idle(dotted, uses))
    for dotted in spec.document.overrides:
        if not spec.document.overrides[dotted]:
            found[f"--set {dotted}"].append(["no method can take it"])
    idle = {name: each for name, each in found.items() if all(each)}
    warnings = {name: _warning(spec, name, each) for name, each in idle.items() if not _has_parent_among(name, idle)}
    return list((warnings | _shadowed_overrides(spec, uses, set(idle))).values())


def _has_parent_among(name: str, names: dict[str, Any]) -> bool:
    return not name.startswith(("--set", "sweep.")) and name.rpartition(".")[0] in names


def _name(spec: Spec, path: Key) -> str:
    """The key as the user gave it: as an override, or else as its path in the spec."""
    for dotted, targets in reversed(spec.document.overrides.items()):
        if any(path[: len(target)] == target[: len(path)] for target in targets):
            return f"--set {dotted}"
    return ".".join(path)


def _warning(spec: Spec, name: str, each: list[list[str]]) -> str:
    reasons = list(dict.fromkeys(reason for reasons in each for reason in reasons))
    reasons = [reason for reason in reasons if reason not in (REPLACED, NO_TUNER)] or reasons  # these explain least
    if reasons == [NO_TUNER] and not any(method.tuner for method, _ in spec.methods):
        reasons = ["no method has a tuner"]
    return f"{name} has no effect, since {' and '.join(reasons[:MOST_REASONS])}."


def _written(spec: Spec) -> Iterator[Written]:
    content = spec.document.content
    for scope, layer in method_layers(content).items():
        for key in (key for key in layer if key in Settings.model_fields and _asks(key, layer[key])):
            if key in MERGED:
                parts = opened(layer[key], key).items()
                yield from (Written(scope, (key, name), part) for name, part in parts if part is not None)
            else:
                yield Written(scope, (key,), layer[key])
    for scope in dict.fromkeys(entry.scope for entry in spec.datasets):
        dataset = lookup(content, scope)
        for key, value in dataset.items() if isinstance(dataset, dict) else ():
            if _asks(key, value):
                yield Written(scope, (key,), value)


def _asks(key: str, value: Any) -> bool:
    """Whether the key has a value that asks for something, so that ignoring it deserves a warning."""
    return value is not None and value != {} and not (key in NEUTRAL and value == NEUTRAL[key])


def _why_unused(spec: Spec, written: Written, uses: list[Use]) -> list[str]:
    """The reasons why the key has no effect. Empty if some method uses it, or if no planned run is in its scope."""
    scope, key, value = written
    in_scope = [use for use in uses if scope in ((), use.scope, use.entry.scope)]
    if not in_scope:
        return []
    if scope and scope[0] != "methods":
        is_swept = key[0] not in ORIGINS and f"dataset.{key[0]}" in in_scope[0].entry.swept
        if is_swept and all(getattr(use.entry.source, key[0]) != value for use in in_scope):
            return [REPLACED]
        return _unless_used([_why_idle(use, ("dataset", *key)) for use in in_scope])
    if key == ("split",):
        takers = [use for use in in_scope if scope or not (use.method.own_split or use.entry.own_split)]
        return [] if takers else ["each dataset or method has a split of its own"]
    if key == ("metric",) and value == spec.metric:  # the summary shows it
        return []
    if written == ((), ("model", "name"), DEFAULT_MODEL) and _name(spec, ("model",)) != "model":
        return []  # --set wrote the default name along with a parameter
    is_override = _name(spec, (*scope, *key)).startswith("--set")
    takers = [use for use in in_scope if _takes(use.method, written, is_override)]
    return _unless_used([_why_idle(use, key) for use in takers] or [REPLACED])


def _takes(method: Method, written: Written, is_override: bool) -> bool:
    """Whether the written value reaches this method, and is not replaced by a later layer.

    A range counts as reaching it if a sweep changes only part of it. So does a parameter of the spec file that the
    method gives in another spelling.
    """
    if any(".".join(written.key) + "." in dotted for dotted in method.swept):
        return True
    is_respelled = not is_override and _gives_other_spelling(method.given, method, written.key)
    return is_respelled or lookup(method.given, written.key) == written.value


def _gives_other_spelling(layer: dict[str, Any], method: Method, key: Key) -> bool:
    if key[0] not in PARAMETER_HOLDERS or len(key) < 2:
        return False
    names = other_spellings(method.settings.model, key[1])
    return any(lookup(layer, (holder, name)) for holder in PARAMETER_HOLDERS for name in names)


def _unless_used(reasons: list[str | None]) -> list[str]:
    """The reasons why a key has no effect; none if it has an effect for at least one method."""
    return [str(reason) for reason in reasons] if all(reasons) else []


def _why_idle(use: Use, key: Key) -> str | None:
    if key[0] == "split" or key[:2] == ("dataset", "split"):
        return "each method has a split of its own" if use.method.own_split else None
    if key[0] == "dataset" and len(key) > 1 and (reason := _why_not_read(use.entry.source, key[1])):
        return reason
    return use.idle.get(key[:2]) or use.idle.get(key[:1])


def _why_not_read(source: Source, key: str) -> str | None:
    if source.generate and key in RecordOptions.model_fields and (key, source.kind) != ("kind", "table"):
        return "generated data is not read from a file"
    if source.path is None and key in ("sheet", "encoding"):
        return "the data is not in a file of yours"
    if source.kind == "table" and key in NOT_FOR_TABLES:
        return "the rows of a table have no order in time"
    return None


def _why_sweep_is_idle(dotted: str, uses: list[Use]) -> list[str]:
    scope, key = split_scope(tuple(dotted.split(".")))
    if scope and key[0] == "split":
        return []
    return _unless_used([_why_idle(use, key) for use in uses if dotted in use.method.swept | use.entry.swept])


def _shadowed_overrides(spec: Spec, uses: list[Use], idle: set[str]) -> dict[str, str]:
    """Warnings for a top-level --set that some methods ignore, because their own value takes precedence.

    For the model and the tuner this is usual, so it gets a warning only if every method has its own.
    """
    content = spec.document.content
    warnings = {}
    for dotted, targets in spec.document.overrides.items():
        key = tuple(dotted.split("."))
        name = f"--set {dotted}"
        if key[0] not in Settings.model_fields or key[0] == "split" or targets != [key]:
            continue
        if key[0] in REGISTRIES and name not in idle:
            continue
        keeping = [use.scope[1] for use in uses if use.scope and _keeps_its_own(content, use, key)]
        keeping = [label for label in keeping if f"methods.{label}.{dotted}" not in spec.document.overrides]
        if keeping:
            warnings[name] = (
                f"{name} does not reach a method with its own {dotted}: {comma_list(dict.fromkeys(keeping))}. "
                f"Set methods.{keeping[0]}.{dotted} too."
            )
    return warnings


def _keeps_its_own(content: dict[str, Any], use: Use, key: Key) -> bool:
    own = lookup(content, use.scope) or {}
    if _gives_other_spelling(own, use.method, key):
        return not _why_idle(use, key[:1])
    differs = lookup(use.method.given, key) != lookup(content, key)
    return lookup(own, key) is not None and differs and not _why_idle(use, key)
