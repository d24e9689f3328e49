"""reli list"""

from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from relicli.cli.options import Plugins
from relicli.support.errors import InputError, suggest


def list_names(
    what: Annotated[
        Literal["models", "tuners", "datasets", "configs"] | None, typer.Argument(help="By default, all four.")
    ] = None,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A model or tuner to show in full.")] = None,
    plugins: Plugins = None,
) -> None:
    """List the models, tuners, bundled datasets and configs."""
    from relicli.spec.plugins import loaded

    with loaded(plugins):
        _show(what, name)


def _show(what: str | None, name: str | None) -> None:
    from relicli.cli import terminal

    if name is not None:
        terminal.show(_parameters(str(what), name), f"Parameters of {name}")
        return
    for kind in [what] if what else ["models", "tuners", "datasets", "configs"]:
        rows = _entries(kind, with_parameters=what is not None)
        terminal.show(dict(zip(["name", "description"], zip(*rows))), kind.capitalize())
    if what in ("models", "tuners"):
        terminal.print_text(f"For the meaning and default of each parameter: reli list {what} NAME")


def _entries(kind: str, with_parameters: bool) -> list[tuple[str, str]]:
    from relicli.data.catalog import CATALOG
    from relicli.spec.components import REGISTRIES
    from relicli.support import bundled

    if kind == "datasets":
        return [(name, entry.description) for name, entry in CATALOG.items()]
    if kind == "configs":
        return [
            (name, path.read_text("utf-8").partition("\n")[0].lstrip("# ")) for name, path in bundled.configs().items()
        ]
    registry = REGISTRIES[kind.removesuffix("s")]
    entries = []
    for name in registry.names():
        try:
            component = registry[name]
        except InputError as error:  # one broken plug-in must not hide the rest
            entries.append((name, str(error)))
            continue
        summary = (component.__doc__ or "").strip().partition("\n")[0]
        parameters = ", ".join(component.model_fields) if with_parameters else ""
        entries.append((name, f"{summary} Parameters: {parameters}." if parameters else summary))
    return entries


def _parameters(kind: str, name: str) -> dict[str, list[Any]]:
    from relicli.spec.components import REGISTRIES

    if kind.removesuffix("s") not in REGISTRIES:
        raise InputError(f"only models and tuners have parameters, not {kind}. {suggest(kind, ['models', 'tuners'])}")
    fields = REGISTRIES[kind.removesuffix("s")][name].model_fields
    choices = [
        f" ({', '.join(map(str, get_args(f.annotation)))})" if get_origin(f.annotation) is Literal else ""
        for f in fields.values()
    ]
    return {
        "parameter": list(fields),
        "default": ["unset" if f.default is None else str(f.default) for f in fields.values()],
        "meaning": [f"{f.description or ''}{options}" for f, options in zip(fields.values(), choices)],
    }
