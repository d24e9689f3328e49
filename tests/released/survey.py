"""Lists what a version of reli offers to programs.

With a release installed, `python survey.py 0.2.0` prints that release's `offered-0.2.0.json`.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import relicli

HERE = Path(__file__).parent
PROJECT = HERE / "project"
QUESTIONS = {
    "gaps": ["forecast", PROJECT / "synthetic_gaps.csv", "--kind", "gaps"],
    "log": ["forecast", PROJECT / "synthetic_log.csv", "--end", "2025-01-31"],
    "counts": ["forecast", PROJECT / "synthetic_log.csv", "--per", "month"],
    "fleet": ["forecast", PROJECT / "synthetic_log.csv", "--unit", "pump"],
    "growth": ["forecast", PROJECT / "synthetic_gaps.csv", "--kind", "gaps", "--model", "crow_amsaa"],
    "compare": ["compare", PROJECT / "baseline"],
}
LOG, PANEL = PROJECT / "synthetic_log.csv", PROJECT / "synthetic_panel.csv"
QUESTIONS |= {
    "series": ["forecast", PROJECT / "synthetic_gaps.csv", "--kind", "series"],
    "panel": ["forecast", PANEL, "--unit", "site", "--column", "failures"],
    "named auto": [*QUESTIONS["gaps"], "--model", "auto"],
    "named auto fleet": [*QUESTIONS["fleet"], "--model", "auto"],
    "auto for each unit": [*QUESTIONS["fleet"], "--model", "{name: auto, prior_weight: 5}"],
    "growth fleet": [*QUESTIONS["fleet"], "--model", "crow_amsaa"],
    "compare points": [*QUESTIONS["compare"], "--diebold-mariano"],
}
# Release 0.1.0 could not be asked these.
QUESTIONS_SINCE_0_2 = {
    "window": ["forecast", LOG, "--end", "2025-01-31", "--within", "90d"],
    "counts window": [*QUESTIONS["counts"], "--within", "3"],
    "fleet window": [*QUESTIONS["fleet"], "--within", "90d"],
    "growth window": [*QUESTIONS["growth"], "--within", "300"],
    "named auto window": [*QUESTIONS["named auto"], "--within", "300"],
    "features": [*QUESTIONS["panel"], "--features", "climate", "--within", "3"],
    "reproduce": ["reproduce", "zhao", "--quick", "--no-report", "--jobs", "1"],
}
BASELINES = {"0.1.0": "baseline", "0.2.0": "baseline-0.2.0"}
READINGS = {
    "gaps": {"path": str(PROJECT / "synthetic_gaps.csv"), "kind": "gaps", "end": 5000},
    "series": {"path": str(PROJECT / "synthetic_gaps.csv")},
    "log": {"path": str(PROJECT / "synthetic_log.csv"), "end": "2025-01-31"},
    "months": {"path": str(PROJECT / "synthetic_log.csv"), "per": "month"},
    "fleet": {"path": str(PROJECT / "synthetic_log.csv"), "unit": "pump"},
    "totals": {"values": [2, 5, 5, 9, 14, 15, 19, 22, 22, 27], "kind": "totals"},
    "late": {"values": [9000, 9040, 9100, 9130, 9200, 9260, 9275, 9350, 9400], "kind": "times"},
    "skipped": {"values": [1, 2, 3, 8, 1, 2, None, 8, 1, 2, 3, 8], "period": 4, "missing": "skip"},
    "generated": {"generate": "sinc"},
    **{name: {"name": name} for name in ("submarine", "turbocharger", "car_engine", "synthetic_wells")},
}


def in_a_process(*arguments):
    return subprocess.run([sys.executable, "-m", "relicli", *map(str, arguments)], capture_output=True, text=True)


def commands(reli):
    for name in re.findall(r"^  (\w+)  ", reli("--help").stdout.partition("Commands:")[2], re.MULTILINE):
        yield f"reli {name}"
        options = reli(name, "--help").stdout.partition("Options:")[2]
        for flags, choices in re.findall(r"^  (-[\w-]+(?:, -[\w-]+)*)(?: [<\[]([\w|-]+\|[\w-]+)[>\]])?", options, re.M):
            yield from (f"reli {name} {flag}" for flag in flags.split(", "))
            yield from (f"reli {name} {flags} {choice}" for choice in choices.split("|") if choice)


def python_names():
    for name in relicli.__all__:
        offered = getattr(relicli, name)
        yield name
        if inspect.isfunction(offered) or dataclasses.is_dataclass(offered) or name == "SVR":
            for place, parameter in enumerate(inspect.signature(offered).parameters.values()):
                by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
                if not parameter.name.startswith("_"):
                    yield f"{name}({parameter.name}{f' at {place}' if by_place else ''})"
        for owner in getattr(offered, "__mro__", ()):
            if owner.__module__.startswith("relicli"):
                members = [*vars(owner), *getattr(owner, "__annotations__", ())]
                yield from (f"{name}.{member}" for member in members if not member.startswith(("_", "model_", "set_")))


def components():
    from relicli.models import MODELS
    from relicli.tuners import TUNERS

    for registry in (MODELS, TUNERS):
        for name in registry.built_in:
            yield f"{registry.kind} {name}"
            yield from (f"{registry.kind} {name}.{parameter}" for parameter in registry[name].model_fields)


def spec_keys(reli):
    paths = key_paths(json.loads(reli("schema").stdout))
    return {path.rpartition(".")[2] for path in paths if re.search(r"\.properties\.\w+$", path)}


def key_paths(document, prefix=""):
    if isinstance(document, list):
        for item in document:
            yield from key_paths(item, f"{prefix}[]")
    elif isinstance(document, dict):
        for key, value in document.items():
            yield f"{prefix}.{key}"
            yield from key_paths(value, f"{prefix}.{key}")


def answers(reli, questions=QUESTIONS | QUESTIONS_SINCE_0_2):
    for name, arguments in questions.items():
        yield from key_paths(json.loads(reli(*arguments, "--format", "json").stdout), f"{name} json ")
        header = reli(*arguments, "--format", "csv").stdout.splitlines()[0]
        yield from (f"{name} csv {column}" for column in header.split(","))


def folder_contents(folder):
    yield from (path.name for path in folder.glob("*.*") if path.name[0] != ".")
    yield from (f"manifest.json {key}" for key in json.loads((folder / "manifest.json").read_bytes()))
    for path in [*folder.glob("*.csv"), *folder.glob("runs/*/*/1/*.csv")]:
        yield from (f"{path.name} {column}" for column in path.read_text("utf-8").splitlines()[0].split(","))


def fingerprints():
    with tempfile.TemporaryDirectory() as scratch:
        for name, dataset in READINGS.items():
            spec = {"dataset": dataset, "model": "mean", "split": {"test": 2}}
            manifest = relicli.run(spec, Path(scratch, name), jobs=1, report=False).manifest
            yield from (f"{name} {label} {about['sha256']}" for label, about in manifest["datasets"].items())


def bundled_configs():
    return (path.stem for path in (Path(relicli.__file__).parent.parent / "configs").glob("*.yaml"))


if __name__ == "__main__":
    release = sys.argv[1]
    found = {
        "commands": commands(in_a_process),
        "python": python_names(),
        "components": components(),
        "configs": bundled_configs(),
        "spec": spec_keys(in_a_process),
        "answers": answers(in_a_process, QUESTIONS) if release == "0.1.0" else answers(in_a_process),
        "folder": folder_contents(PROJECT / BASELINES[release]),
        "fingerprints": fingerprints(),
    }
    print(json.dumps({part: sorted(set(names)) for part, names in found.items()}, indent=1))
