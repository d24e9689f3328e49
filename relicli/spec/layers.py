"""How the layers of a spec combine: a method's keys override the top level's, and a sweep overrides both.

The "spellings" of a parameter are alternative parameterisations of one quantity, such as a kernel's width. A layer
that sets one spelling removes the others.
"""

from typing import Any

from relicli.data.source import ORIGINS
from relicli.spec.checking import checked
from relicli.spec.components import REGISTRIES, as_mapping, model_class, other_spellings
from relicli.spec.document import Key
from relicli.spec.settings import Bounds
from relicli.support.errors import SettingError, shown

DEFAULT_MODEL = "svr"
PARAMETER_HOLDERS = ("model", "space")  # a model's parameter is fixed under one, or searched under the other
RANGE_KEYS = ("low", "high", "log", "relative")
# What a bare word in place of a mapping stands for, where that is not `name`.
SHORT_FORMS = {"validation": "scheme", "generate": "function"}


def merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """`validation` and `space` merge by key; so do `model` and `tuner`, unless the name changes."""
    merged = {**base, **override}
    for key in base.keys() & override.keys():
        old = base[key]
        new = override[key]
        if key in REGISTRIES and old is not None and new is not None:
            old = as_mapping(old)
            new = as_mapping(new)
            same = new.get("name", old.get("name")) == old.get("name")
            merged[key] = {**old, **new} if same else new
        elif key in ("validation", "space") and old is not None and new is not None:
            old = opened(old, key)
            new = opened(new, key)
            merged[key] = {**old, **new} if isinstance(old, dict) and isinstance(new, dict) else new
    return _without(merged, _replaced(override, merged.get("model", DEFAULT_MODEL)))


def overridden(settings: dict[str, Any], key: Key, value: Any, model: Any = None) -> dict[str, Any]:
    """A copy with the dotted key set, and without the model's other spellings of that parameter."""
    if key[0] not in PARAMETER_HOLDERS:
        return assigned(settings, key, value)
    model = model or assigned(settings, key, value).get("model", DEFAULT_MODEL)
    replaced = _replaced(assigned({}, key, value), model)
    if key[0] == "space" and len(key) > 2 and key[2] in RANGE_KEYS and isinstance(settings.get("space"), dict):
        for name in replaced & settings["space"].keys():  # one end is set, so the rest of the range carries over
            settings = assigned(settings, key[:2], _respelled(settings["space"][name], model, key[1]))
    return _without(assigned(settings, key, value), replaced)


def _respelled(given: Any, model: Any, name: str) -> dict[str, Any]:
    """A range given for another spelling of the parameter, converted to the spelling `name`."""
    bounds = checked(Bounds, given, "space", name)
    try:
        ends = sorted(model_class(model).respelled(end, name) for end in bounds.ends())
    except (ArithmeticError, TypeError):  # an end cannot be converted; validation then asks for the missing end
        return {}
    return {"low": ends[0], "high": ends[-1], "log": bounds.log}


def _replaced(layer: dict[str, Any], model: Any) -> set[str]:
    """The other spellings of the parameters that this layer sets. A parameter given as null does not count."""
    holders = [layer[holder] for holder in PARAMETER_HOLDERS if isinstance(layer.get(holder), dict)]
    given = {name for holder in holders for name, value in holder.items() if value is not None}
    return {other for name in given for other in other_spellings(model, name)} - given


def _without(settings: dict[str, Any], parameters: set[str]) -> dict[str, Any]:
    kept = dict(settings)
    for holder in PARAMETER_HOLDERS:
        if isinstance(kept.get(holder), dict):
            kept[holder] = {name: value for name, value in kept[holder].items() if name not in parameters}
    return kept


def opened(value: Any, key: str) -> Any:
    """The mapping that a short form stands for."""
    if key in REGISTRIES:
        return as_mapping(value)
    if isinstance(value, str) and key != "space":
        return {SHORT_FORMS.get(key, "name"): value}
    return {} if value is None else value


def assigned(mapping: dict[str, Any], key: Key, value: Any) -> dict[str, Any]:
    """A copy with the dotted key set. Setting one source of a dataset (ORIGINS), such as `path`, removes the others."""
    first, *rest = key
    if not rest:
        return {**mapping, first: value}
    inner = opened(mapping.get(first), first)
    if isinstance(inner, list) and len(inner) == 2 and rest[0] in RANGE_KEYS:
        inner = {"low": inner[0], "high": inner[1]}
    if not isinstance(inner, dict):
        raise SettingError(first, f"{first} has no keys, since it is {shown(inner)}. Set it as a whole.")
    if len(rest) == 1 and rest[0] in ORIGINS and first not in (*REGISTRIES, "methods"):
        inner = {name: item for name, item in inner.items() if name not in ORIGINS}
    return {**mapping, first: assigned(inner, tuple(rest), value)}


def lookup(mapping: Any, key: Key) -> Any:
    """The value at a dotted key, through short forms; None where there is none."""
    for part in key[:-1]:
        mapping = opened(mapping.get(part), part) if isinstance(mapping, dict) else None
    return mapping.get(key[-1]) if isinstance(mapping, dict) else None


def entries(content: dict[str, Any], group: str) -> dict[Key, dict[str, Any]]:
    """The settings of each entry of `methods` or `datasets`, by (group, label); empty unless it is a mapping."""
    written = content.get(group)
    written = written if isinstance(written, dict) else {}
    return {(group, label): entry if isinstance(entry, dict) else {} for label, entry in written.items()}


def method_layers(content: dict[str, Any]) -> dict[Key, dict[str, Any]]:
    """The top level, then each method."""
    return {(): content, **entries(content, "methods")}
