"""Models and tuners by name. Each declares its parameters once, as the fields of a Component."""

from collections.abc import Mapping
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from relicli.support.errors import InputError, cause_of, suggest


class Strict(BaseModel):
    """Frozen settings that refuse unknown keys, NaN, and true or false in place of a number."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_as_number(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and "bool" not in str(cls.model_fields[str(info.field_name)].annotation):
            raise ValueError("cannot be true or false")
        return value


class Component(Strict):
    """A model or a tuner. The first line of its docstring is what `reli list` shows."""

    random: ClassVar[bool] = False

    def parameter_names(self) -> list[str]:
        return list(type(self).model_fields)

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A copy with other parameters. They are not validated again: planning validated the ends of every range."""
        return self.model_copy(update=values)

    def is_random(self) -> bool:
        """Whether the seed can change the result. If not, the component is run once, whatever the repeats."""
        return self.random

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        """Parameters that would have no effect, each with the reason. A spec that gives one gets a warning."""
        return {}

    def require(self) -> None:
        """Raise InputError if a package that this needs is not installed."""

    def compile(self) -> None:
        """Fill the cache of compiled code. Called once, before any worker needs it."""

    def is_compiled(self) -> bool:
        """Whether `compile` would find all its kernels in the cache."""
        if type(self).compile is Component.compile:
            return True
        from relicli.support.jit import loads_from_cache

        return loads_from_cache(self.compile)

    def prepare(self) -> None:
        """Import what is needed, so that no run is charged with that time."""
        self.compile()


class Registry:
    """Name -> class, imported on first use. Other packages add to it through an entry point group.

    `from_files` holds the classes of plug-in files, while those are loaded.
    """

    def __init__(self, kind: str, built_in: dict[str, str]) -> None:
        self.kind = kind
        self.built_in = built_in
        self.from_files: dict[str, Any] = {}

    @cached_property
    def _plugins(self) -> dict[str, Any]:
        from importlib.metadata import entry_points

        return {point.name: point for point in entry_points(group=f"relicli.{self.kind}s")}

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.built_in, *self._plugins, *self.from_files]))

    def spelled(self, name: str) -> str:
        """A built-in name may be typed in any letter case."""
        return name.lower() if name.lower() in self.built_in and name not in self else name

    def __contains__(self, name: str) -> bool:
        return name in self.built_in or name in self.from_files or name in self._plugins

    def repair_for(self, name: str) -> str:
        """What to suggest for an unknown name. A capitalised one may be a class whose plug-in file was not given."""
        repair = suggest(name, self.names())
        if name[:1].isupper() and not self.from_files:
            return f"For a class of your own, add --plugin FILE.py. {repair}"
        return repair

    def __getitem__(self, name: str) -> Any:
        if name in self.built_in:
            module, class_name = self.built_in[name].split(":")
            return getattr(import_module(f"relicli.{self.kind}s.{module}"), class_name)
        if name in self.from_files:
            return self.from_files[name]
        if name not in self._plugins:
            raise InputError(f"there is no {self.kind} named '{name}'. {self.repair_for(name)}")
        try:
            return self._plugins[name].load()
        except Exception as error:
            raise InputError(
                f"the {self.kind} '{name}' comes from a package that fails to load ({cause_of(error)}). "
                "Repair or uninstall that package."
            ) from error
