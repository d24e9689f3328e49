"""Validates settings with pydantic, and rewords its errors as one line: the key, the rule, the value, the repair."""

import re
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from relicli.support.errors import SettingError, shown, suggest

Checked = TypeVar("Checked", bound=BaseModel)


def checked(kind: type[Checked], values: Any, *prefix: str) -> Checked:
    """The values validated as `kind`, or a SettingError for one problem. `prefix` is their key in the spec.

    An unknown key is reported first, since a misspelt key may also be the cause of a missing one.
    """
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        problems = error.errors()
        problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
        raise _explain(kind, problem, prefix) from None


def _explain(kind: type[BaseModel], problem: Any, prefix: tuple[str, ...]) -> SettingError:
    # Pydantic also lists the branches of a union that it tried.
    path = [str(part) for part in problem["loc"] if not re.search(r"\[|^(float|str|int)$", str(part))]
    key = (*prefix, *path)
    name = ".".join(key)
    value = problem["input"]
    if problem["type"] == "extra_forbidden":
        owner = ".".join(key[:-1]) or "a spec"
        return SettingError(key, f"{owner} has no key '{key[-1]}'. {suggest(key[-1], _keys(kind, path[:-1]))}")
    if problem["type"] == "missing":
        return SettingError(key, f"{name} is needed, but is missing. Add it.")
    rule = re.sub(r"^(Value error, |Input |String |List |Dictionary )", "", problem["msg"])
    rule = rule.replace("should", "must").replace("a valid ", "a ").replace("a integer", "a whole number")
    rule = re.sub(r"dictionary.*", "mapping", rule).replace("string", "text").replace("a boolean", "true or false")
    rule = re.sub(r", (unable to|got a).*| after validation.*", "", rule)
    repair = "Correct it."
    if problem["type"] == "literal_error" and isinstance(value, str):
        guess = suggest(value, re.findall(r"'([^']*)'", rule))
        repair = guess if guess.startswith("Did") else repair
    return SettingError(key, f"{name} {rule}{'' if ', but ' in rule else f', but is {shown(value)}'}. {repair}")


def _keys(kind: type[BaseModel], path: list[str]) -> list[str]:
    """The valid keys of the nested settings at `path`."""
    for part in path:
        if part in kind.model_fields:
            annotation = kind.model_fields[part].annotation
            options: list[Any] = [annotation, *get_args(annotation)]
            kind = next((option for option in options if hasattr(option, "model_fields")), kind)
    return list(kind.model_fields)
