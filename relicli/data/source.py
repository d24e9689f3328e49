"""The `dataset` key of a spec: where the data is, and its records."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from relicli.data.catalog import CATALOG
from relicli.data.split import SplitSpec
from relicli.importing.formats import read_table
from relicli.importing.load import read_fleet
from relicli.importing.options import RecordOptions
from relicli.reading.columns import Columns
from relicli.reading.findings import Findings
from relicli.reading.purpose import SPEC, Purpose
from relicli.records.fleet import Fleet
from relicli.support import bundled
from relicli.support.advice import Option
from relicli.support.errors import InputError, suggest
from relicli.support.registry import Strict

ORIGINS = ("name", "path", "generate", "values")


class Generate(Strict):
    """A noisy sample of a function on [-10, 10]. The test rows have no noise."""

    function: Literal["linear", "polynomial", "sine", "sinc"]
    noise: float = Field(default=1.0, ge=0, description="Standard deviation of the Gaussian noise")


class Source(RecordOptions):
    name: str | None = Field(default=None, description="A bundled dataset")
    path: str | None = Field(default=None, description="A file, relative to the spec")
    generate: Generate | None = Field(default=None, description="A function to sample, anew for each repeat")
    values: list[float | str | None] | dict[str, list[Any]] | None = Field(
        default=None, description="The data itself: a list, or columns by name"
    )
    synthetic: bool | None = Field(default=None, description="Label the data so; unset, if its name begins so")
    split: SplitSpec | None = Field(default=None, description="This dataset's own split")

    @field_validator("generate", mode="before")
    @classmethod
    def _function_alone(cls, value: Any) -> Any:
        return {"function": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        given = [key for key in ORIGINS if getattr(self, key) is not None]
        if len(given) != 1:
            raise ValueError(f"needs one of name, path, generate or values, but has {' and '.join(given) or 'none'}")
        return self


def load(source: Source, folder: Path, purpose: Purpose = SPEC) -> Fleet:
    source = _with_bundled_defaults(source)
    findings = Findings(purpose)
    with _without_collecting(), findings.naming_other_sheets():
        table = _read_table(source, folder, findings)
        synthetic = source.synthetic
        if synthetic is None:
            synthetic = (source.name or Path(source.path or "").name).lower().startswith("synthetic")
        return read_fleet(table, source, source.name or table.name, synthetic=synthetic)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A file's rows hold no cycles, and searching them for some takes a third of the time of reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _with_bundled_defaults(source: Source) -> Source:
    if source.name is None:
        return source
    if source.name not in CATALOG:
        raise InputError(
            f"no bundled dataset is named '{source.name}'. {suggest(source.name, CATALOG)} For a file, use ",
            Option("path"),
            ".",
        )
    defaults = {key: value for key, value in CATALOG[source.name].defaults.items() if not getattr(source, key)}
    return source.model_copy(update=defaults)


def _read_table(source: Source, folder: Path, findings: Findings) -> Columns:
    if source.values is not None:
        cells = source.values if isinstance(source.values, dict) else {source.column or "value": source.values}
        lengths = {len(column) for column in cells.values()}
        if len(lengths) != 1 or 0 in lengths:
            raise InputError(
                f"values: the columns must have one length above 0, but have {sorted(lengths)}. Correct them."
            )
        for key in ("sheet", "encoding"):
            if getattr(source, key):
                findings.note(Option(key), " has no effect, since no file is read.")
        return Columns("values", dict(cells), list(range(1, lengths.pop() + 1)), source, findings)
    path = bundled.DATA / f"{source.name}.csv" if source.name else folder / os.path.expanduser(str(source.path))
    if not os.path.exists(path) and os.path.exists(from_windows := str(path).replace("\\", "/")):
        path = Path(from_windows)
    return read_table(path, source, findings)
