"""Messages that name options, and advice on how to set them.

An option is a flag on the command line, a key in a spec and a keyword in Python. A `Message` keeps its options apart
from its text, so that each interface can write them in its own way without touching a name from the user's file:

    Message(f"{count} rows repeat an order. To count each once, set ", Advice(merge="1h", removes=count), ".")

    FLAG     3 rows repeat an order. To count each once, set --merge 1h.
    KEY      3 rows repeat an order. To count each once, set dataset.merge to 1h.
    KEYWORD  3 rows repeat an order. To count each once, set merge='1h'.
"""

import json
import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Self

Value = str | int | float | list[str]


class Interface(Enum):
    FLAG = "the command line"
    KEY = "a spec"
    KEYWORD = "Python"


FLAG, KEY, KEYWORD = Interface.FLAG, Interface.KEY, Interface.KEYWORD

# The options that are written without the prefix `dataset.` when named as keys of a spec.
_OUTSIDE_DATASET = {"horizon", "level", "model", "planned", "plot", "report", "warranty", "within"}
_PLAIN_YAML = re.compile(r"[\w./+][\w.,/+!=-]*")


@dataclass(frozen=True)
class Option:
    """An option that a message names without a value. `name` is its Python keyword."""

    name: str

    def written(self, interface: Interface) -> str:
        if interface is FLAG:
            return "--" + self.name.replace("_", "-")
        if interface is KEYWORD:
            return f"`{self.name}`"
        return self.name if self.name in _OUTSIDE_DATASET else f"dataset.{self.name}"


class Advice:
    """Option values that a message recommends. `removes` is the number of failures that they would leave out."""

    def __init__(self, *, removes: int | None = None, **options: Value) -> None:
        self.options = options
        self.removes = None if removes is None else int(removes)

    def written(self, interface: Interface) -> str:
        """The advice in this interface's syntax, worded to follow "set"."""
        if interface is FLAG:
            return " ".join(_as_flags(name, value) for name, value in self.options.items())
        if interface is KEYWORD:
            return ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return " and ".join(f"{Option(name).written(KEY)} to {_as_yaml(value)}" for name, value in self.options.items())


def _as_flags(name: str, value: Value) -> str:
    """A list repeats its flag."""
    flag = Option(name).written(FLAG)
    texts = value if isinstance(value, list) else [str(value)]
    return " ".join(f"{flag} {shlex.quote(text)}" for text in texts)


def _as_yaml(value: Value) -> str:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    if not isinstance(value, str):
        return str(value)
    is_another_type = re.fullmatch(r"[\d.+-]*\d(?<!-\d\d)|true|false|yes|no|on|off|null", value, re.IGNORECASE)
    if _PLAIN_YAML.fullmatch(value) and not is_another_type:
        return value
    return "'" + value.replace("'", "''") + "'"


Part = str | Option | Advice


class Message(str):
    """A note, a warning or an error. As a string, it names its options as the keys of a spec.

    A part may itself be a Message. An f-string or `str.join` would turn it into plain text, so pass it as a part.
    """

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> Self:
        flat = tuple(inner for part in parts for inner in _parts_of(part))
        message = super().__new__(cls, _joined(flat, KEY))
        message.parts = flat
        return message


def _parts_of(part: Part) -> tuple[Part, ...]:
    return part.parts if isinstance(part, Message) else (part,)


def _joined(parts: tuple[Part, ...], interface: Interface) -> str:
    return "".join(part if isinstance(part, str) else part.written(interface) for part in parts)


def render(message: str, interface: Interface) -> str:
    """The message as a plain string, with its options in this interface's syntax."""
    return _joined(_parts_of(message), interface)


def advice_in(message: str) -> list[Advice]:
    return [part for part in _parts_of(message) if isinstance(part, Advice)]


def advice_as_data(messages: Iterable[str], interface: Interface) -> list[dict[str, Any]]:
    """`advice` in an answer's JSON: an item for each piece of advice in these notes and warnings."""
    return [
        {
            "message": render(message, interface),
            "options": advice.options,
            "text": advice.written(interface),
            "removes": advice.removes,
        }
        for message in messages
        for advice in advice_in(message)
    ]
