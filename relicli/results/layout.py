"""The names in a result folder."""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

FORMAT = 1
MANIFEST = "manifest.json"
RUNS = "runs.csv"
RECORD = "run.json"
REPORT = "report.html"
FIGURES = "figures"
FIGURE_FORMATS = ("svg", "png", "pdf")
TABLES = "tables"
TABLE_FORMATS = ("tex", "md", "csv")
RESULTS_TABLE = "results"  # the stem of the main table in TABLES

_PLAIN = re.compile(r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]{0,58}[A-Za-z0-9_])?")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows


def safe_name(label: str, unique: bool = True) -> str:
    """The label as a safe file name. If it must be altered or is not `unique`, a hash is added to keep it distinct."""
    if unique and _PLAIN.fullmatch(label) and not _RESERVED.fullmatch(label):
        return label
    digest = hashlib.sha256(label.encode(errors="replace")).hexdigest()[:8]
    return f"{re.sub(r'[^A-Za-z0-9]+', '_', label).strip('_')[:40] or '_'}-{digest}"


def safe_names(labels: Iterable[str]) -> dict[str, str]:
    """A safe file name for each label, distinct even on file systems that ignore case."""
    labels = list(labels)
    counts = Counter(label.lower() for label in labels)
    return {label: safe_name(label, counts[label.lower()] == 1) for label in labels}


class Layout:
    def __init__(self, folder: Path, datasets: Iterable[str], methods: Iterable[str]) -> None:
        self.folder = folder
        self._datasets = safe_names(datasets)
        self._methods = safe_names(methods)

    def run(self, dataset: str, method: str, repeat: int) -> Path:
        return self.folder.joinpath("runs", self._datasets[dataset], self._methods[method], str(int(repeat)))

    def run_file(self, dataset: str, method: str, repeat: int, name: str) -> str:
        """As text, since making a Path takes as long as reading a small file."""
        return os.path.join(self.folder, "runs", self._datasets[dataset], self._methods[method], str(repeat), name)
