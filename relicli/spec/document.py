"""A spec as plain data, with the line of every key."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import yaml

from relicli.reading.files import read_bytes
from relicli.reading.text import decode
from relicli.support import limits
from relicli.support.errors import InputError, SettingError

Key = tuple[str, ...]

# Under these keys 1e3, 007 and true are text.
TEXT_KEYS = {"name", "description", "path", "column", "features", "sheet", "unit"}
TEXT_KEYS |= {"where", "status", "failure", "count", "restored", "control"}
_INTEGER = re.compile(r"[+-]?\d{1,30}", re.ASCII)
_FLOAT = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


@dataclass
class Document:
    content: dict[str, Any]
    name: str = "spec"
    places: dict[Key, str] = field(default_factory=dict)  # where each key was given: "file:line" or "--set key"
    overrides: dict[str, list[Key]] = field(default_factory=dict)  # each --set, with the keys that it wrote
    warnings: list[str] = field(default_factory=list)  # about overrides that dropped a range or have no effect

    def locate(self, error: SettingError, *scopes: Key) -> InputError:
        """The error, prefixed with the place where its key, or else the nearest parent key, was given.

        A scope is a prefix of keys, such as ("methods", "svr"). The key is sought in each scope, then at the top level.
        """
        for length in range(len(error.key), 0, -1):
            for scope in (*scopes, ()):
                if place := self.places.get((*scope, *error.key[:length])):
                    return InputError(f"{place}: {error.message}")
        place = next((self.places[scope] for scope in scopes if scope in self.places), self.name)
        return InputError(f"{place}: {error.message}")


def read_document(path: Path, name: str) -> Document:
    text = decode(read_bytes(path, limits.SPEC_BYTES), name)
    reader = _Reader(name, numbered=True)
    content = reader.read(text, ())
    if not isinstance(content, dict):
        found = "is empty" if content is None else "has no keys"
        raise InputError(f"{name}:1: a spec has keys such as dataset and model, but this {found}. Try: reli init")
    return Document(content, name, reader.places)


def read_value(text: str, key: Key, place: str) -> Any:
    return _Reader(place, numbered=False).read(text, key)


class _Reader:
    """Builds data from the YAML parser's events, so no tag is executed and limits apply before memory fills."""

    def __init__(self, name: str, numbered: bool) -> None:
        self.name = name
        self.numbered = numbered
        self.places: dict[Key, str] = {}
        self.anchors: dict[str, list[Any]] = {}
        self.nodes = 0

    def place(self, mark: Any) -> str:
        return f"{self.name}:{mark.line + 1}" if self.numbered and mark else self.name

    def read(self, text: str, key: Key) -> Any:
        try:
            events = self._expanded(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
        except (yaml.YAMLError, UnicodeError) as error:
            mark = getattr(error, "problem_mark", None)
            problem = getattr(error, "problem", None) or "an invalid character"
            line = text.split("\n")[mark.line : mark.line + 1] if mark else []
            repair = "Check the indentation, colons and brackets there."
            if line and "\t" in line[0]:
                repair = "Indent with spaces, not tabs."
            elif line and "\\" in line[0]:
                repair = "Put a path with backslashes in single quotes."
            raise InputError(f"{self.place(mark)}: is not valid YAML ({problem}). {repair}") from error
        events.reverse()
        value = self._build(events, key) if events else None
        if events:
            raise InputError(f"{self.place(events[-1].start_mark)}: a second document starts here. Remove it.")
        return value

    def _expanded(self, stream: Any) -> list[Any]:
        """The events of the nodes, with each alias replaced by those of its anchor."""
        events: list[Any] = []
        opened: list[int] = []
        for event in stream:
            start = len(events)
            if isinstance(event, yaml.AliasEvent):
                if event.anchor not in self.anchors:
                    raise InputError(
                        f"{self.place(event.start_mark)}: the alias *{event.anchor} has no finished anchor above it. "
                        "Define it first."
                    )
                events += self.anchors[str(event.anchor)]
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append(start)
                events.append(event)
            elif isinstance(event, yaml.ScalarEvent | yaml.CollectionEndEvent):
                events.append(event)
                start = opened.pop() if isinstance(event, yaml.CollectionEndEvent) else start
                if anchor := events[start].anchor:
                    self.anchors[anchor] = events[start:]
                    self.nodes += len(events) - start
            if len(opened) > limits.YAML_DEPTH or max(len(events), self.nodes) > limits.YAML_NODES:
                raise self._too_large(event)
        return events

    def _too_large(self, event: Any) -> InputError:
        return InputError(
            f"{self.place(event.start_mark)}: a spec may nest {limits.YAML_DEPTH} deep and hold "
            f"{limits.YAML_NODES:,} values with its aliases expanded, but this goes further. Simplify it."
        )

    def _build(self, events: list[Any], key: Key) -> Any:
        event = events.pop()
        if len(key) > limits.YAML_DEPTH:
            raise self._too_large(event)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise InputError(f"{self.place(event.start_mark)}: a spec takes no tags, but has {event.tag}. Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            return event.value if event.style or event.tag else _scalar(event.value, key)
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(events, key)
        items: list[Any] = []
        while not isinstance(events[-1], yaml.CollectionEndEvent):
            items.append(self._build(events, (*key, str(len(items)))))
        events.pop()
        return items

    def _mapping(self, events: list[Any], key: Key) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        lines: dict[str, int] = {}
        while not isinstance(event := events.pop(), yaml.CollectionEndEvent):
            place = self.place(event.start_mark)
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(f"{place}: a key must be a word, but this is a list or mapping. Correct it.")
            name = event.value
            mark = cast(Any, event.start_mark)
            if name in lines:
                raise InputError(
                    f"{place}: '{name}' is given twice, on line {lines[name]} and line {mark.line + 1}. Keep one."
                )
            lines[name] = mark.line + 1
            if name == "<<":
                parts = self._build(events, key)
                for part in parts if isinstance(parts, list) else [parts]:
                    if not isinstance(part, dict):
                        raise InputError(f"{place}: << merges mappings, but got {part!r}. Correct it.")
                    merged = {**part, **merged}
            else:
                self.places[(*key, name)] = place
                mapping[name] = self._build(events, (*key, name))
        return {**merged, **mapping}


def _scalar(text: str, key: Key) -> Any:
    """The value of an unquoted scalar, by YAML 1.2's rules: `1e-3` is a number, and `no` is text, not false."""
    owner = next((part for part in reversed(key) if not part.isdecimal()), "").rpartition(".")[2]
    if owner in TEXT_KEYS and "values" not in key and text not in ("", "~", "null"):
        return text
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text
