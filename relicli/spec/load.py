"""A path, a bundled config's name or a dict, as a Spec."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from relicli.spec import overrides
from relicli.spec.checking import checked
from relicli.spec.document import Document, Key, read_document
from relicli.spec.expansion import DatasetEntry, Expander
from relicli.spec.labels import control_labels
from relicli.spec.method import Method
from relicli.spec.settings import Outline
from relicli.support import bundled
from relicli.support.errors import InputError, SettingError, suggest

SpecLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Spec:
    name: str
    description: str
    metric: str
    folder: Path  # relative paths start here
    document: Document
    datasets: list[DatasetEntry]
    methods: list[tuple[Method, Key]]  # each with its key in the spec; () if the spec has no `methods`
    file: Path | None = None
    control: str | None = None


def load_spec(spec: SpecLike, assignments: Mapping[str, Any] | None = None, folder: Path | None = None) -> Spec:
    if isinstance(spec, Mapping):
        document = Document(plain(spec))
        folder = folder or Path.cwd()
        name = "experiment"
        file = None
    else:
        path = _find(Path(spec))
        document = read_document(path, str(spec))
        folder = path.absolute().parent
        name = path.stem
        file = path.absolute()
    for key, value in (assignments or {}).items():
        overrides.apply(document, key, plain(value), folder)
    try:
        outline = checked(Outline, document.content)
        expander = Expander(document, outline)
        datasets = expander.datasets(folder)
        methods = expander.methods()
        _check_control(outline.control, [method for method, _ in methods])
    except SettingError as error:
        raise document.locate(error) from error
    metrics = {method.settings.metric for method, _ in methods}
    metric = metrics.pop() if len(metrics) == 1 else outline.metric
    document.content = {"name": outline.name or name, **document.content}
    name = outline.name or name
    return Spec(name, outline.description, metric, folder, document, datasets, methods, file, outline.control)


def _check_control(control: str | None, methods: list[Method]) -> None:
    if control is None:
        return
    try:
        control_labels(control, {method.label: method.swept for method in methods})
    except InputError as error:
        raise SettingError("control", str(error)) from error


def _find(path: Path) -> Path:
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    configs = bundled.configs()
    if path.parent == Path() and path.stem in configs and not path.suffix:
        return configs[path.stem]
    guess = suggest(path.stem, configs)
    repair = guess if guess.startswith("Did") else "Check the path, or see: reli list configs"
    raise InputError(f"{path}: is neither a file nor a bundled config. {repair}")


def plain(value: Any) -> Any:
    """The value as the plain data that YAML would give: arrays become lists, paths and dates text, durations hours."""
    if isinstance(value, Mapping):
        mapping = {str(key): plain(item) for key, item in value.items()}
        if hasattr(value.get("dataset"), "__array__") or isinstance(value.get("dataset"), list):
            mapping["dataset"] = {"values": mapping["dataset"]}
        return mapping
    if hasattr(value, "to_frame") and hasattr(value, "index"):
        dated = hasattr(value.index, "year")
        frame = value.to_frame(value.name or "value")
        return plain(frame if dated or value.name or value.dtype.kind not in "iuf" else value.to_numpy())
    if hasattr(value, "columns"):
        index = value.index.to_timestamp() if hasattr(value.index, "to_timestamp") else value.index
        dates = {str(index.name or "date"): plain(list(index))} if hasattr(index, "year") else {}
        return dates | {
            str(name): plain(column.astype(object).where(column.notna(), None).tolist())
            for name, column in value.items()
        }
    if hasattr(value, "tolist") and hasattr(value, "dtype"):
        in_microseconds = {"M": "datetime64[us]", "m": "timedelta64[us]"}  # a finer unit would become a bare integer
        return plain(value.astype(in_microseconds.get(value.dtype.kind, value.dtype)).tolist())
    if isinstance(value, Decimal | Fraction):
        return plain(float(value))
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if hasattr(value, "isoformat") and hasattr(value, "year"):
        return value.isoformat()
    if hasattr(value, "total_seconds"):
        return value.total_seconds() / 3600
    if isinstance(value, float) and value != value:
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value
