"""One method: validated settings, with its model and tuner built."""

from dataclasses import dataclass, field
from typing import Any

from relicli.models.base import Model, Regressor
from relicli.spec.checking import checked
from relicli.spec.components import as_mapping, build, name_of
from relicli.spec.settings import Bounds, Settings
from relicli.support.errors import SettingError, shown, suggest
from relicli.support.plugin_code import is_plugin
from relicli.tuners.base import Tuner


@dataclass(frozen=True)
class Method:
    label: str
    settings: Settings
    model: Model
    tuner: Tuner | None
    space: dict[str, Bounds]  # the spec's ranges that apply to this model
    given: dict[str, Any]  # the keys as the spec's layers leave them, without defaults
    own_split: bool = False  # its split replaces the dataset's
    swept: dict[str, Any] = field(default_factory=dict)  # swept key -> the label of this variant's value

    @property
    def has_plugin(self) -> bool:
        return is_plugin(self.model) or is_plugin(self.tuner)

    def describe(self) -> dict[str, Any]:
        """Every setting that can change a run, defaults included."""
        described = self.settings.model_dump(exclude={"model", "tuner", "space", "split", "repeats"}, mode="json")
        if self.settings.validation.seed is None:  # so that it equals the settings in a folder older than this key
            del described["validation"]["seed"]
        described["model"] = {"name": name_of(self.settings.model), **dict(self.model)}
        described["fixed"] = sorted(self.model.model_fields_set)
        described["tuner"] = self.tuner and {"name": name_of(self.settings.tuner), **dict(self.tuner)}
        described["space"] = {name: b.model_dump(exclude_defaults=True) for name, b in self.space.items()}
        return described

    def is_whole(self, parameter: str) -> bool:
        """Whether the parameter is searched over a range of integers."""
        return _is_whole(self.model, parameter, self.space[parameter])


def _is_whole(model: Model, parameter: str, bounds: Bounds) -> bool:
    if bounds.values is not None:
        return False
    return parameter == "lags" or model.is_whole(parameter, bounds.ends())


def is_tunable(model: Model, space: Any) -> bool:
    return bool(space) or type(model).space is not Model.space


def why_not_searchable(model: Model, name: str, searched: list[str]) -> str | None:
    if name == "lags":
        return None if isinstance(model, Regressor) else "it reads the whole series. Leave it out."
    if name not in model.parameter_names():
        return f"it has no such parameter. {suggest(name, [*model.parameter_names(), 'lags'])}"
    if name in model.model_fields_set:
        return "its value is fixed under model. Remove it there, or from space."
    reason = model.unused(searched).get(name)
    return reason and f"{reason}. Leave it out."


def resolve(label: str, raw: dict[str, Any], strict_ranges: set[str], **details: Any) -> Method:
    """Validates a method's settings, and builds its model and tuner.

    A range that the model cannot search is an error if it is named in `strict_ranges`, and is otherwise ignored.
    """
    settings = checked(Settings, raw)
    model = build("model", settings.model)
    tuner = None if settings.tuner in (None, "none") else build("tuner", settings.tuner)
    space = {}
    for name, bounds in settings.space.items():
        reason = why_not_searchable(model, name, list(settings.space))
        if reason and name in strict_ranges:
            raise SettingError(("space", name), f"{name_of(settings.model)} cannot search '{name}': {reason}")
        if not reason and tuner:
            space[name] = _checked_ends(settings, model, name, bounds)
    if settings.forecast == "direct" and settings.horizon is None:
        raise SettingError("forecast", "forecast: direct needs a horizon, but has none. Add, say, horizon: 3.")
    if settings.forecast == "one_step" and settings.horizon not in (None, 1):
        raise SettingError(
            "horizon",
            f"one-step forecasts have horizon 1, but it is {settings.horizon}. Set forecast to direct or recursive.",
        )
    if not model.takes_transforms and (settings.log or settings.difference):
        key = "log" if settings.log else "difference"
        raise SettingError(
            key, f"{name_of(settings.model)} needs the data as it is, but {key} is set. Leave it out for this method."
        )
    return Method(label, settings, model, tuner if is_tunable(model, space) else None, space, raw, **details)


def _checked_ends(settings: Settings, model: Model, name: str, bounds: Bounds) -> Bounds:
    """Validates each end or listed value as a value of the parameter. Listed values are converted to its type."""
    ends = []
    is_whole = _is_whole(model, name, bounds)
    for end in bounds.ends():
        if is_whole and end == int(end):
            end = int(end)
        try:
            if name == "lags":
                ends.append(checked(Settings, {"lags": end}).lags)
            else:
                ends.append(getattr(build("model", {**as_mapping(settings.model), name: end}), name))
        except SettingError as error:
            raise SettingError(("space", name), f"space.{name} reaches {shown(end)}: {error}") from error
    if bounds.relative and is_whole:
        raise SettingError(
            ("space", name), f"{name} is a whole number, so its range cannot be relative. Leave that out."
        )
    return bounds if bounds.values is None else bounds.model_copy(update={"values": ends})
