"""What the tests share."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from relicli.data.split import Split
from relicli.evaluation.outcome import finish
from relicli.evaluation.problem import Problem
from relicli.evaluation.search import search
from relicli.evaluation.suitability import check
from relicli.models.base import Training
from relicli.records.kinds import RECORD_TYPES
from relicli.spec.method import resolve

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "relicli"]
R = json.loads((ROOT / "tests/reference/r.json").read_text())


def shared(name):
    """Data that may not be redistributed. Its tests skip where it is missing."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} is not here")
    return path


def real_reli(*arguments, env=None, **options):
    """The command in a process of its own."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        timeout=240,
        **options,
    )


def refused(result, *words):
    """Bad input gets one line, with these words in it, and exit code 2."""
    assert result.returncode == 2, result
    lines = [line for line in result.stderr.splitlines() if not line.startswith("Compiling")]
    assert len(lines) == 1, result.stderr
    for word in words:
        assert word in lines[0]


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_values(name, values, column="value"):
    return write(name, f"{column}\n" + "".join(f"{value}\n" for value in values))


def bundled(name, column=-1):
    return pd.read_csv(ROOT / "data" / f"{name}.csv").iloc[:, column].to_numpy(dtype=float)


def problem_for(values, test=3, validation=0, kind="series", period=1, seed=1, skipped=(), **settings):
    """`validation` is the length of that part; `validation_scheme` is the spec's key. A table gets two features."""
    dataset = RECORD_TYPES[kind](np.asarray(values, dtype=float), period=period, skipped=skipped)
    if kind == "table":
        dataset = replace(dataset, features=dict(zip("ab", np.random.default_rng(0).normal(size=(2, len(dataset))))))
    if "validation_scheme" in settings:
        settings["validation"] = settings.pop("validation_scheme")
    method = resolve("m", settings, set(settings.get("space", ())))
    problem = Problem(dataset, Split(len(dataset) - validation - test, validation, test), method, seed, seed)
    check(problem)
    return problem


def evaluate(values, **settings):
    """One run, without a folder."""
    problem = problem_for(values, **settings)
    problem.model.prepare()
    with np.errstate(all="ignore"):
        return finish(problem, search(problem))


def part_of(outcome, part="test", column="predicted"):
    table = outcome.tables["predictions"]
    return np.asarray(table[column])[np.array(table["part"]) == part]


def parameters_of(outcome):
    return {name[6:]: value for name, value in outcome.row.items() if name.startswith("param_")}


def fit_series(model, values, kind="series", period=1, end=None):
    values = np.asarray(values, dtype=float)
    return model.fit(Training(np.zeros((len(values), 0)), values, kind, period, end), np.random.default_rng(0))


def runs_of(folder):
    """runs.csv but for the times."""
    return pd.read_csv(Path(folder, "runs.csv"), dtype=str).drop(columns="seconds")


def tables_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder, "runs").glob("*/*/*/*.csv")}
