"""Reads a result folder. Only JSON and CSV are parsed; nothing in it is executed or unpickled."""

import json
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from relicli.results.csv_text import unescape
from relicli.results.layout import MANIFEST, RECORD, RUNS, Layout
from relicli.results.manifest import Manifest, read_manifest
from relicli.support.arrays import Array
from relicli.support.errors import InputError, cause_of, suggest

_TEXT = ("dataset", "method", "a", "b", "status", "stop_reason", "error", "test_points", "verdict", "note")


# Before 3.1, pandas lost the last digit of a float unless told not to.
_EXACT: Any = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}


def _read_csv(path: Path) -> pd.DataFrame:
    try:
        text = dict.fromkeys(_TEXT, unescape)
        table = pd.read_csv(path, converters=text, keep_default_na=False, na_values=[""], low_memory=False, **_EXACT)
        return table.assign(
            **{name: table[name].astype("string").fillna("").astype(str) for name in _TEXT if name in table}
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({cause_of(error)}). Run the spec again to rebuild it.") from error


@dataclass(frozen=True, eq=False)
class Results:
    """A finished experiment. `runs` has a row for each dataset, method and repeat."""

    folder: Path
    manifest: Manifest = field(repr=False)
    runs: pd.DataFrame = field(repr=False)

    @property
    def name(self) -> str:
        return str(self.manifest["name"])

    @property
    def metric(self) -> str:
        """The column that summaries and comparisons use unless told otherwise."""
        return f"test_{self.manifest['metric']}"

    @property
    def ok(self) -> bool:
        return bool((self.runs["status"] == "ok").all())

    @cached_property
    def summary(self) -> pd.DataFrame:
        return _read_csv(self.folder / "summary.csv")

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        return _read_csv(self.folder / "comparisons.csv")

    def table(self, name: str, method: str | None = None, dataset: str | None = None, repeat: int = 1) -> pd.DataFrame:
        """One run's predictions, history, candidates, support_vectors or loss. A lone label may be left out."""
        path = self._run(dataset, method, repeat) / f"{name}.csv"
        if not path.exists():
            raise InputError(f"{path}: does not exist. Check the name and repeat, or run the spec again.")
        return _read_csv(path)

    def _has(self, name: str, method: str, dataset: str, repeat: int) -> bool:
        return (self._run(dataset, method, repeat) / f"{name}.csv").exists()

    def _run(self, dataset: str | None, method: str | None, repeat: int) -> Path:
        labels = []
        for kind, label in (("dataset", dataset), ("method", method)):
            known = self.manifest[f"{kind}s"]
            if label not in known and (label is not None or len(known) > 1):
                raise InputError(f"{self.folder}: has no {kind} {label!r}. {suggest(label or '', known)}")
            labels.append(next(iter(known)) if label is None else label)
        return self._layout.run(labels[0], labels[1], repeat)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.folder, self.manifest["datasets"], self.manifest["methods"])


def run_table(results: Results, name: str, run: Any) -> pd.DataFrame | None:
    """The named table of the run in this row of `runs`; None if it is absent, as in a folder of summaries alone."""
    place = (run["method"], run["dataset"], int(run["repeat"]))
    return results.table(name, *place) if results._has(name, *place) else None


class TestForecasts(NamedTuple):
    actual: Array
    predicted: Array
    origins: list[int]  # none for a table, nor in a folder of release 0.2.0 or before


def read_test_forecasts(results: Results, dataset: str, method: str, repeat: int) -> TestForecasts | None:
    """The test rows of a run's predictions.csv; None if it is not there.

    No cell of that file holds a comma or a quote, so it is split by hand, which is far quicker than pandas.
    """
    path = results._layout.run_file(dataset, method, repeat, "predictions.csv")
    try:
        with open(path, "rb", buffering=0) as file:
            header, *lines = file.read().decode().splitlines()
        rows = [line.split(",") for line in lines if ",test," in line]
        columns = dict(zip(header.split(","), zip(*rows, strict=True), strict=True))
        origins = [int(origin) for origin in columns.get("origin", ()) if origin]
        return TestForecasts(
            np.array(columns["actual"], dtype=float), np.array(columns["predicted"], dtype=float), origins
        )
    except FileNotFoundError:
        return None
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: cannot be read ({cause_of(error)}). Run the spec again to rebuild it.") from error


def run_record(results: Results, run: Any) -> dict[str, Any]:
    try:
        return dict(json.loads((results._run(run["dataset"], run["method"], run["repeat"]) / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def read_results(path: str | os.PathLike[str]) -> Results:
    folder = Path(path)
    manifest = read_manifest(folder)
    if manifest is None:
        found = f"has no readable {MANIFEST}" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder}: {found}. Give a result folder that reli run wrote.")
    if not manifest.get("complete"):
        raise InputError(f"{folder}: its experiment has not finished. Run the same reli run command to resume it.")
    shapes = {"name": str, "metric": str, "datasets": dict, "methods": dict, "spec": dict, "notes": list}
    if key := next((key for key, shape in shapes.items() if not isinstance(manifest.get(key), shape)), None):
        raise InputError(f"{folder / MANIFEST}: '{key}' is missing or damaged. Run the spec again to rebuild it.")
    runs = _read_csv(folder / RUNS)
    damaged = not {"dataset", "method", "repeat", "status", "test_points", f"test_{manifest['metric']}"} <= set(runs)
    if damaged or len(runs) != manifest.get("runs") or not (folder / RUNS).read_bytes().endswith(b"\n"):
        raise InputError(
            f"{folder / RUNS}: should have {manifest.get('runs')} whole rows, but has {len(runs)} or lacks columns. "
            "Run the spec again to rebuild it."
        )
    return Results(folder, manifest, runs)
