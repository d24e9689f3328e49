"""Expands a spec into its datasets and methods, with a variant for each combination of swept values."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from relicli.data.catalog import CATALOG
from relicli.data.source import Source
from relicli.models.base import Regressor
from relicli.spec.checking import checked
from relicli.spec.components import REGISTRIES, build, name_of, takes
from relicli.spec.document import Document, Key
from relicli.spec.labels import labelled, split_scope
from relicli.spec.layers import DEFAULT_MODEL, lookup, merge, overridden
from relicli.spec.method import Method, is_tunable, resolve
from relicli.spec.patterns import files_matching, is_pattern
from relicli.spec.settings import Outline, Settings
from relicli.support import limits
from relicli.support.errors import InputError, SettingError, shown, suggest

Variant = tuple[dict[str, Any], dict[str, Any]]  # the settings, and the swept values that made them


@dataclass(frozen=True)
class DatasetEntry:
    label: str
    source: Source
    scope: Key  # its key in the spec: ("dataset",) or ("datasets", label)
    swept: dict[str, Any]
    own_split: bool = False  # it has a split of its own, which replaces the top-level one
    from_pattern: bool = False  # its file is one of those that a path with wildcards matches


class Expander:
    def __init__(self, document: Document, outline: Outline) -> None:
        self.document = document
        self.outline = outline
        self.sweep = {key: self._swept_values(key, values) for key, values in outline.sweep.items()}
        self.unswept = set(self.sweep)  # the swept keys that have not yet applied to any dataset or method
        size = math.prod(map(len, self.sweep.values()))
        if size > limits.VARIANTS:
            raise SettingError(
                "sweep", f"a sweep may have {limits.VARIANTS:,} combinations, but this has {size:,}. Shorten it."
            )

    def _swept_values(self, key: str, values: Any) -> list[tuple[Any, Any]]:
        """(label, value) for each swept value. Also records the sweep's place, in the scope "swept", for errors."""
        parts = key.split(".")
        if parts[0] not in (known := [*Settings.model_fields, "dataset", "methods"]):
            raise SettingError(("sweep", key), f"sweep cannot vary '{key}'. {suggest(parts[0], known)}")
        if not isinstance(values, list | dict) or not values:
            raise SettingError(
                ("sweep", key), f"sweep.{key} needs a list of values, but is {shown(values)}. Write [1, 2, 3]."
            )
        inner = tuple(parts[2:] if parts[0] == "methods" else parts)
        self.document.places[("swept", *inner)] = self.document.places.get(("sweep", key), self.document.name)
        return list(values.items()) if isinstance(values, dict) else [(value, value) for value in values]

    def _variants(self, raw: dict[str, Any], reach: Callable[[dict[str, Any], Key], Key | None]) -> list[Variant]:
        """A copy of the settings for each combination of swept values.

        `reach` gives the key that a swept key sets in these settings, or None if it does not apply to them.
        """
        variants: list[Variant] = [(raw, {})]
        # Sweeps of the model and the tuner go first, since they decide which other keys apply.
        for dotted, swept_values in sorted(self.sweep.items(), key=lambda item: item[0] not in REGISTRIES):
            grown: list[Variant] = []
            for settings, swept in variants:
                if key := reach(settings, tuple(dotted.split("."))):
                    self.unswept.discard(dotted)
                    grown += [
                        (overridden(settings, key, value), {**swept, dotted: label}) for label, value in swept_values
                    ]
                else:
                    grown.append((settings, swept))
            variants = grown
        return variants

    def datasets(self, folder: Path) -> list[DatasetEntry]:
        """Relative paths start from `folder`."""
        outline = self.outline
        if (outline.dataset is None) == (outline.datasets is None):
            found = "neither" if outline.dataset is None else "both"
            raise SettingError(
                "datasets",
                f"a spec needs dataset or datasets, but has {found}. For example: dataset: {{name: submarine}}",
            )
        entries = []
        named: list[tuple[Any, Any]] = [*(outline.datasets or {}).items()] or [(None, outline.dataset)]
        for label, given in named:
            scope = ("dataset",) if label is None else ("datasets", label)
            given = {"name": given} if isinstance(given, str) else given
            raw = {"dataset": given, "split": self.document.content.get("split") or {}}
            try:
                for settings, swept in self._variants(raw, _reach_dataset):
                    dataset = settings["dataset"]
                    dataset = {"name": dataset} if isinstance(dataset, str) else dataset
                    own_split = lookup(dataset, ("split",))
                    if isinstance(dataset, dict):
                        dataset = {**dataset, "split": own_split or settings["split"]}
                    source = checked(Source, dataset, *scope)
                    name = labelled(label or _default_label(source), swept)
                    entries += _for_each_file(DatasetEntry(name, source, scope, swept, bool(own_split)), folder)
            except SettingError as error:
                raise self.document.locate(error, ("swept",)) from error
        return _distinct(_apart_by_pattern(entries), self.document)

    def methods(self) -> list[tuple[Method, Key]]:
        top = {"model": DEFAULT_MODEL} | {k: v for k, v in self.document.content.items() if k in Settings.model_fields}
        named: list[tuple[Any, Any]] = [*(self.outline.methods or {}).items()] or [(None, {})]
        plans = []
        for label, own in named:
            scope = () if label is None else ("methods", label)
            try:
                variants = self._variants(merge(top, own or {}), partial(self._reach_method, label))
            except SettingError as error:
                raise self.document.locate(error, scope) from error
            plans += [(label, own or {}, scope, *variant) for variant in variants]
        methods = [self._resolve(*plan, refused=set()) for plan in plans]
        # A method may ignore a top-level range that its model cannot use. If all do, resolving again with the range
        # as their own raises the error that explains why.
        if idle := set(self.outline.space) - {name for method, _ in methods for name in method.space}:
            tuned = [plan for plan in plans if plan[3].get("tuner")]
            for plan in tuned or plans[:1]:
                self._resolve(*plan, refused=idle)
        # --set may have added a sweep of one value. If no method takes it, that is a warning later, not an error here.
        overrides = self.document.overrides
        for key in [key for key in self.unswept if ("sweep", key) in overrides.get(key, ())]:
            self.unswept.remove(key)
            del self.document.content["sweep"][key]
            overrides[key].remove(("sweep", key))
        if self.unswept:
            key = min(self.unswept)
            raise SettingError(
                ("sweep", key), f"sweep.{key} applies to no method here. Check the name, or leave it out."
            )
        _distinct([method for method, _ in methods], self.document)
        return methods

    def _reach_method(self, label: str | None, raw: dict[str, Any], key: Key) -> Key | None:
        """The key that a sweep sets in this method, or None. A method's own sweep of a key replaces the general one."""
        if key[0] == "methods":
            return key[2:] if key[1:2] == (label,) else None
        if ".".join(("methods", str(label), *key)) in self.sweep:
            self.unswept.discard(".".join(key))
            return None
        return key if _can_change(raw, key) else None

    def _resolve(
        self,
        label: str | None,
        own: dict[str, Any],
        scope: Key,
        raw: dict[str, Any],
        swept: dict[str, Any],
        refused: set[str],
    ) -> tuple[Method, Key]:
        shown_values = swept
        if label is None:
            label = "_".join(name_of(raw[kind]) for kind in REGISTRIES if raw.get(kind) not in (None, "none"))
            shown_values = {k: v for k, v in swept.items() if not (k in REGISTRIES and v == raw[k] == name_of(v))}
        own_ranges = set(own["space"]) if isinstance(own.get("space"), dict) else set()
        own_split = "split" in own or any(split_scope(tuple(key.split(".")))[1][0] == "split" for key in swept)
        try:
            method = resolve(labelled(label, shown_values), raw, own_ranges | refused, own_split=own_split, swept=swept)
        except SettingError as error:
            raise self.document.locate(error, ("swept",), scope) from error
        return method, scope


def _reach_dataset(raw: dict[str, Any], key: Key) -> Key | None:
    """The key that a sweep sets in a dataset, or None. A swept split changes the dataset's own, if it has one."""
    if key[:2] == ("dataset", "split"):
        key = key[1:]
    if key[0] == "split" and lookup(raw, ("dataset", "split")):
        return ("dataset", *key)
    return key if key[0] in raw else None


def _can_change(raw: dict[str, Any], key: Key) -> bool:
    """False if a sweep of the key would make only copies of the method."""
    if key[0] in ("dataset", "split"):
        return False
    if key[0] in REGISTRIES and len(key) > 1 and key[1] != "name" and not takes(key[0], raw.get(key[0]), key[1]):
        return False
    model = build("model", raw["model"])
    if key[0] in ("lags", "scale") and not isinstance(model, Regressor):
        return False
    if key[0] in ("tuner", "space", "validation") and not is_tunable(model, None) and not isinstance(model, Regressor):
        return False
    return key[0] not in ("space", "validation") or raw.get("tuner") is not None


def _default_label(source: Source) -> str:
    """The label of an unlabelled dataset.

    It never comes from a path: seeds are derived from the label, and moving a file must not change a result.
    """
    if source.generate:
        return f"synthetic_{source.generate.function}"
    if source.name in CATALOG and source.column not in (None, CATALOG[source.name].defaults["column"]):
        return f"{source.name}_{source.column}"
    return source.name or "data"


def _for_each_file(entry: DatasetEntry, folder: Path) -> list[DatasetEntry]:
    path = entry.source.path
    if path is None or not is_pattern(path, folder):
        return [entry]
    try:
        files = files_matching(path, folder)
    except InputError as error:
        raise SettingError((*entry.scope, "path"), str(error)) from error
    entries = []
    for label, file in files.items():
        source = entry.source.model_copy(update={"path": file})
        entries.append(replace(entry, label=labelled(label, entry.swept), source=source, from_pattern=True))
    return entries


def _apart_by_pattern(entries: list[DatasetEntry]) -> list[DatasetEntry]:
    """Prefixes a matched file's label with its pattern's label, where another dataset has the same label."""
    counts = Counter(entry.label for entry in entries)
    return [
        replace(entry, label=f"{entry.scope[-1]}/{entry.label}")
        if entry.from_pattern and counts[entry.label] > 1
        else entry
        for entry in entries
    ]


def _distinct(entries: list[Any], document: Document) -> list[Any]:
    seen = set()
    for entry in entries:
        if entry.label in seen or not entry.label:
            raise InputError(
                f"{document.name}: each label must be its own, but {shown(entry.label)} is not. Rename it, "
                "or drop a repeated value."
            )
        seen.add(entry.label)
    return entries
