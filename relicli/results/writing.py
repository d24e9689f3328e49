"""Writes a result folder so that a kill at any moment loses no finished run and leaves no false one."""

import errno
import json
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from relicli.results.csv_text import to_csv
from relicli.results.layout import (
    FIGURE_FORMATS,
    FIGURES,
    MANIFEST,
    RECORD,
    REPORT,
    RESULTS_TABLE,
    RUNS,
    TABLE_FORMATS,
    TABLES,
)
from relicli.results.manifest import Manifest, read_manifest, to_json
from relicli.support.arrays import Table
from relicli.support.errors import InputError

LOCK = ".lock"
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)
PARTIAL = ".partial"
DERIVED = (RUNS, "summary.csv", "summary.md", "comparisons.csv", REPORT)
FIRST_COLUMNS = ("dataset", "method", "repeat", "seed", "status", "seconds", "evaluations", "stop_reason", "objective")
ERROR_COLUMNS = tuple(
    f"{part}_{metric}"
    for part in ("train", "validation", "test")
    for metric in ("rmse", "mse", "nrmse", "mape", "mae", "mase")
)


class Packed(NamedTuple):
    """A run's row, notes and file contents. Workers serialise it, so that the main process only has to write."""

    row: dict[str, Any]
    notes: list[str]
    files: dict[str, bytes]


class Saved(NamedTuple):
    packed: Packed
    fingerprint: str  # of its data, settings and seed
    code: dict[str, str]  # the digests and versions of the code that made it; empty for a run of release 0.1.0


def pack(row: dict[str, Any], notes: list[str], tables: dict[str, Table], details: dict[str, Any]) -> Packed:
    """Serialises a run: a CSV file for each table, and run.json with the row, notes, `details` and checksums."""
    files = {f"{name}.csv": to_csv(table).encode() for name, table in tables.items()}
    checksums = {name: zlib.crc32(content) for name, content in files.items()}
    record = to_json({**row, "notes": notes, **details, "columns": len(row), "files": checksums})
    files[RECORD] = record.encode()
    # Through JSON, so that a fresh run and a reused one give the same row.
    return Packed(_row(json.loads(record)), notes, files)


def _row(record: dict[str, Any]) -> dict[str, Any]:
    """The run's row of runs.csv, from its run.json: the first `columns` entries."""
    return dict(list(record.items())[: record["columns"]])


def write_atomically(path: Path, content: str | bytes) -> None:
    partial = path.with_name(path.name + PARTIAL)
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(partial, path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_tables(folder: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (folder / TABLES).mkdir(parents=True, exist_ok=True)
        write_atomically(folder / TABLES / name, text)


def check_ours(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: results go into a folder, but this is a file. Choose another --out.")
    harmless = {LOCK, MANIFEST + PARTIAL, ".DS_Store"}
    if folder.exists() and read_manifest(folder) is None and any(p.name not in harmless for p in folder.iterdir()):
        raise InputError(
            f"{folder}: is not empty and is not a reli result folder, so it is left alone. Choose another --out."
        )


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Hold the folder for this process. The system frees the lock if the process is killed."""
    check_ours(folder)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder}: another reli process is writing here. Wait for it, or choose another --out."
        ) from None
    except OSError as error:
        if error.errno not in NO_LOCKS:
            raise
        raise InputError(
            f"{folder}: its file system has no working locks ({error.strerror}), as on some network drives, so two "
            "runs could write here at once. Choose an --out on a local disk."
        ) from error
    try:
        yield
    finally:
        lock.release()


def drawn_files(folder: Path) -> list[Path]:
    """The figures and tables that reli has saved here. A user's own files in those folders are not among them."""
    patterns = [
        f"{FIGURES}/reli-*",
        f"{TABLES}/reli-*",
        *(f"{TABLES}/{RESULTS_TABLE}.{form}" for form in TABLE_FORMATS),
    ]
    return [path for pattern in patterns for path in sorted(folder.glob(pattern)) if path.is_file()]


def figure_formats(folder: Path) -> list[str]:
    """The file formats of the saved figures; if there are none, the formats that the manifest recorded."""
    found = {path.suffix[1:] for path in (folder / FIGURES).glob("reli-*")}
    remembered = (read_manifest(folder) or {}).get("figure_formats")
    found = found or set(map(str, remembered if isinstance(remembered, list) else []))
    return [form for form in FIGURE_FORMATS if form in found]


def begin(folder: Path, manifest: Manifest) -> Manifest:
    """Marks the folder as incomplete, and deletes its summaries, report and figures, which may be out of date.

    The saved runs stay. Returns the manifest, with the formats of the deleted figures recorded unless all were SVG.
    """
    formats = figure_formats(folder)
    if set(formats) - {"svg"}:
        manifest = {**manifest, "figure_formats": formats}
    write_atomically(folder / MANIFEST, to_json({**manifest, "complete": False}))
    for path in [*(folder / name for name in DERIVED), *drawn_files(folder)]:
        path.unlink(missing_ok=True)
    return manifest


def complete(folder: Path, manifest: Manifest, rows: list[dict[str, Any]]) -> None:
    seen = dict.fromkeys(name for row in rows for name in row)
    parameters = [name for name in seen if name.startswith("param_")]
    errors = dict.fromkeys([*ERROR_COLUMNS, f"test_{manifest['metric']}"])
    columns = dict.fromkeys([*FIRST_COLUMNS, *parameters, *errors, *seen, "error"])
    table = {name: [row.get(name) for row in rows] for name in columns}
    for key, values in _swept_columns(manifest, rows).items():
        table[f"sweep.{key}" if key in table else key] = values  # seed and dataset are columns already
    write_atomically(folder / RUNS, to_csv(table))
    write_atomically(folder / MANIFEST, to_json({**manifest, "complete": True}))


def _swept_columns(manifest: Manifest, rows: list[dict[str, Any]]) -> Table:
    """For each swept key, each run's value; none for a run outside that sweep."""
    datasets = manifest["datasets"]
    methods = manifest["methods"]
    keys = dict.fromkeys(key for about in [*datasets.values(), *methods.values()] for key in about["swept"])
    if not keys:
        return {}
    swept = [datasets[row["dataset"]]["swept"] | methods[row["method"]]["swept"] for row in rows]
    return {key: [_as_cell(values.get(key)) for values in swept] for key in keys}


def _as_cell(value: Any) -> Any:
    return to_json(value, indent=None).strip() if isinstance(value, dict | list) else value


def save_run(path: Path, files: dict[str, bytes]) -> None:
    """Writes a run's folder atomically, by renaming a temporary one, and deletes the journal of its search."""
    partial = path.with_name(path.name + PARTIAL)
    try:
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        for name, content in files.items():
            (partial / name).write_bytes(content)
    except OSError as error:
        shutil.rmtree(partial, ignore_errors=True)
        raise OSError(error.errno, error.strerror, str(path)) from error
    if path.exists():
        shutil.rmtree(path)
    partial.rename(path)
    Journal.path_of(path).unlink(missing_ok=True)


def read_run(path: Path) -> Saved | None:
    """A saved run; None if any of its files is missing or damaged."""
    try:
        record = json.loads((path / RECORD).read_bytes())
        if any(zlib.crc32((path / Path(name).name).read_bytes()) != crc for name, crc in record["files"].items()):
            return None
        packed = Packed(_row(record), list(record["notes"]), {})
        return Saved(packed, record["fingerprint"], dict(record.get("code", {})))
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


class Journal:
    """The scores of a long search, one on each line, so that a resumed search does not fit those candidates again."""

    def __init__(self, run: Path, fingerprint: str) -> None:
        self._path = self.path_of(run)
        self._fingerprint = fingerprint

    @staticmethod
    def path_of(run: Path) -> Path:
        return run.with_name(run.name + ".scores")

    def read(self) -> dict[str, list[Any]]:
        scores = {}
        for line in self._path.read_bytes().splitlines() if self._path.exists() else []:
            try:
                fingerprint, key, score = json.loads(line)
            except (ValueError, TypeError):  # a blank line, or one cut short when the process was killed
                continue
            if fingerprint == self._fingerprint:
                scores[key] = score
        return scores

    def add(self, key: str, score: tuple[Any, ...]) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([self._fingerprint, key, score]))

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)
