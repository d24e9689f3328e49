"""The `model` and `tuner` keys: a name, or a mapping with a name and parameters."""

import inspect
from typing import Any

from relicli.models import MODELS
from relicli.models.base import Model
from relicli.models.scikit import Scikit, looks_like_class, regressor_class
from relicli.spec.checking import checked
from relicli.support.errors import InputError, SettingError, shown, suggest
from relicli.support.plugin_code import failure_cause
from relicli.support.registry import Component
from relicli.tuners import TUNERS

REGISTRIES = {"model": MODELS, "tuner": TUNERS}
AMBIGUOUS = "SVR"  # could mean reli's svr or scikit-learn's class, so it is not put in lower case


def as_mapping(given: Any) -> dict[str, Any]:
    """A model or tuner as a mapping of its name and parameters, with a built-in name put in lower case."""
    if given is None:
        return {}
    mapping = dict(given) if isinstance(given, dict) else {"name": given}
    if isinstance(name := mapping.get("name"), str) and name != AMBIGUOUS:
        mapping["name"] = TUNERS.spelled(MODELS.spelled(name))
    return mapping


def name_of(given: Any) -> str:
    name = as_mapping(given).get("name")
    return name if isinstance(name, str) else type(name).__name__


def build(kind: str, given: Any) -> Any:
    """The model or tuner (`kind`) that a spec gives.

    From Python, an instance of a model, a tuner or a scikit-learn regressor may take the place of the name.
    """
    parameters = as_mapping(given)
    name = parameters.pop("name", None)
    try:
        component = _build(kind, name, parameters)
        component.require()
    except SettingError:
        raise
    except InputError as error:
        raise SettingError((kind, "name"), str(error)) from error
    except Exception as error:
        cause = failure_cause(error)
        if cause.trace is None:  # a fault of reli's own
            raise
        raise SettingError((kind, "name"), f"{cause.text.rstrip('.')}. Correct it.") from error
    return component


def _build(kind: str, name: Any, parameters: dict[str, Any]) -> Component:
    registry = REGISTRIES[kind]
    if isinstance(name, Component):
        return checked(type(name), {**name.model_dump(exclude_unset=True), **parameters}, kind)
    if kind == "model" and isinstance(name, str) and name not in registry and looks_like_class(name):
        if name == AMBIGUOUS:
            raise InputError(
                f"names are in lower case, but this is '{name}'. Write {name.lower()}, or a class in full."
            )
        name = _default_regressor(name)
    if kind == "model" and hasattr(name, "get_params") and not isinstance(name, type):
        if unknown := sorted(parameters.keys() - name.get_params().keys()):
            message = f"model has no key '{unknown[0]}'. {suggest(unknown[0], name.get_params())}"
            raise SettingError((kind, unknown[0]), message)
        return Scikit(wrapped=name, **parameters)
    if not isinstance(name, str):
        raise InputError(f"{kind} needs a name, but has {shown(name)}. See: reli list {kind}s")
    component_class = registry[name]
    if inspect.isabstract(component_class):
        missing = " and ".join(sorted(component_class.__abstractmethods__))
        raise InputError(f"the {kind} {name} needs a method named {missing}, but has none. Write it.")
    return checked(component_class, parameters, kind)


def _default_regressor(name: str) -> Any:
    try:
        return regressor_class(name)()
    except InputError as error:
        if name.startswith("sklearn."):
            raise
        if name in TUNERS:
            raise InputError(f"{name} is a tuner, but is given as a model. Write tuner: {name}.") from error
        if MODELS.from_files:
            raise InputError(f"there is no model named '{name}'. {suggest(name, MODELS.from_files)}") from error
        raise InputError(f"{error} For a class of your own, add --plugin FILE.py.") from error
    except TypeError as error:
        raise InputError(f"{name} is built from other estimators. Pass an instance of it from Python.") from error


def takes(kind: str, given: Any, parameter: str) -> bool:
    name = as_mapping(given).get("name")
    return name is not None and parameter in build(kind, name).parameter_names()


def model_class(given: Any) -> type[Model]:
    """The model's class, found without building the model.

    The base class Model is returned for a scikit-learn estimator, and for a name that `build` will refuse.
    """
    name = as_mapping(given).get("name")
    if isinstance(name, Model):
        return type(name)
    try:
        return MODELS[name] if isinstance(name, str) else Model
    except InputError:
        return Model


def other_spellings(model: Any, parameter: str) -> set[str]:
    """The model's other parameters that set the same quantity, such as a kernel's width in another form."""
    return {other for group in model_class(model).spellings if parameter in group for other in group} - {parameter}
