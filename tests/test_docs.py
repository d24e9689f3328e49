"""The manual's commands print what it shows, its links lead somewhere, and its reference agrees with the code."""

import ast
import graphlib
import inspect
import json
import math
import re
import shlex
import shutil

import pandas as pd
import pytest
import typer
from helpers import ROOT, write

import relicli
from relicli.cli import app
from relicli.data.source import Source
from relicli.models import MODELS
from relicli.spec.settings import Outline
from relicli.tuners import TUNERS

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = typer.main.get_command(app).commands

# Every line of a sh block is run, unless it matches one of these patterns.
NOT_RUN = {
    r"make |pipx? install |python -m venv |source \.venv/|pytest ": "It installs, or runs this very suite",
    r"reli run asga_car .*moving_median": "It needs an installed plug-in; test_api.py covers that",
    r"dask |reli run .*--scheduler": "It needs a cluster",
    r"reli run benchmark .*control=mine": "The whole benchmark takes minutes. It is planned with --dry-run",
    r"reli reproduce$|.*results/reproduce|.*lins_as_run --no-report": "The whole audit takes over ten minutes",
}
# Rounding can send a search down another path on another processor. So the numbers of an `output approximate`
# block may differ by this share, and a p-value such as 3.3e-9 by this share of its logarithm.
TOLERANCE = 0.25
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e-\d+)?)")


def text_of(page):
    return (ROOT / f"docs/{page}.md").read_text("utf-8")


def blocks(page):
    return re.findall(r"^```([a-z ]*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def words_of(text):
    """Without the rules of tables, which the manual may leave out."""
    return text.replace("─", "").split()


def is_near(shown, printed):
    shown_parts = NUMBER.split(shown)
    printed_parts = NUMBER.split(printed)
    if shown_parts[::2] != printed_parts[::2]:
        return False
    for ours, theirs in zip(shown_parts[1::2], printed_parts[1::2]):
        scale = math.log if "e" in ours and float(theirs) > 0 else float
        if not math.isclose(scale(float(ours)), scale(float(theirs)), rel_tol=TOLERANCE):
            return False
    return True


def is_excerpt(shown, printed, agree=str.__eq__):
    """Whether the passages that are shown were printed, unbroken and in order. A line `...` separates them."""
    words = words_of(printed)
    position = 0
    for passage in map(words_of, re.split(r"^\.\.\.$", shown, flags=re.MULTILINE)):
        starts = range(position, len(words) - len(passage) + 1)
        found = [start for start in starts if all(map(agree, passage, words[start : start + len(passage)]))]
        if not found:
            return False
        position = found[0] + len(passage)
    return True


def run_line(line, reli):
    """What the line printed; nothing if it is not run."""
    program, *arguments = shlex.split(line, comments=True)
    if any(re.match(pattern, line) for pattern in NOT_RUN):
        if line.startswith("reli run benchmark"):
            assert reli(*arguments, "--dry-run").returncode == 0
        return ""
    assert program == "reli", line
    if arguments[0] in ("run", "check", "reproduce"):
        arguments += ["--jobs", "1"]  # Starting workers takes time, and changes no result.
    done = reli(*arguments)
    assert done.returncode == (1 if line.endswith("# exits 1") else 0), done
    return done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_the_commands_print_what_is_shown(page, reli):
    for name in ("configs", "examples", "data", "results/reference"):
        shutil.copytree(ROOT / name, name)
    printed = ""
    for language, text in blocks(page):
        file_name = re.match(r"# (\S+\.(?:yaml|py))\n", text)
        if file_name:
            write(file_name[1], text)
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for line in text.splitlines():
                printed = run_line(line, reli)
        elif language == "output":
            assert is_excerpt(text, printed), f"Shown:\n{text}\nPrinted:\n{printed}"
        elif language == "output approximate":
            assert is_excerpt(text, printed, is_near), f"Shown:\n{text}\nPrinted:\n{printed}"
        elif language == "csv":
            assert any(is_excerpt(text, path.read_text("utf-8")) for path in ROOT.glob("examples/*.csv")), text
        else:
            assert language == "text"
            assert not re.search(r"^(reli|python|pip|make) ", text, re.MULTILINE), "A command belongs in a sh block"


def test_a_wrong_number_or_order_is_noticed():
    printed = "ga 0.0215 3.3e-9\nnaive 0.018 1.9e-5"
    assert is_excerpt("ga 0.0215\n...\n1.9e-5", printed)
    assert not is_excerpt("ga 0.0216", printed)
    assert not is_excerpt("naive\n...\nga", printed)
    assert is_excerpt("ga 0.02 1e-8", printed, is_near)
    assert not is_excerpt("ga 0.04", printed, is_near)
    assert not is_excerpt("ga 0.02 1e-3", printed, is_near)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("methods/models", MODELS.built_in),
        ("methods/tuners", TUNERS.built_in),
        ("reference/spec", [*Outline.model_fields, *Source.model_fields]),
    ],
)
def test_everything_is_in_the_manual(page, names):
    assert [name for name in names if f"`{name}`" not in text_of(page)] == []


def flags_of(command):
    return {flag for option in COMMANDS[command].params for flag in option.opts if flag.startswith("--")}


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "forecast"])
def test_the_reference_has_each_commands_flags_and_no_others(command):
    section = text_of("reference/commands").split(f"## `reli {command}`\n")[1].split("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", section, re.MULTILINE))
    assert set(re.findall(r"--[a-z][a-z-]*", first_cells)) == flags_of(command)


def test_the_reference_has_the_flags_of_a_forecast():
    """The page on reading gives a flag under its name as a spec's key."""
    flags = set(re.findall(r"--[a-z][a-z-]*", text_of("reference/forecast")))
    keys = set(re.findall(r"`(\w+)`", text_of("reference/reading").split("## Options")[1].split("## Formats")[0]))
    assert flags_of("forecast") - flags - {f"--{key}" for key in keys} == set()
    assert flags - flags_of("forecast") == {"--real"}  # The negation of --synthetic.


def test_the_reference_has_the_keys_of_a_forecast(reli):
    done = reli("forecast", ROOT / "examples/synthetic_pump_log.csv", "--within", "90d", "--format", "json")
    answer = json.loads(done.stdout)
    keys = [*answer, *answer["window"], *answer["backtest"], *answer["record"]]
    assert [key for key in keys if f"`{key}`" not in text_of("reference/forecast")] == []


def test_the_reference_has_the_columns_of_the_results(run):
    spec = "{dataset: {name: submarine}, level: 90, methods: {a: {model: naive}, b: {tuner: {name: ga, budget: 80}}}}"
    assert run(spec).returncode == 0
    files = ["runs.csv", "comparisons.csv", "runs/submarine/b/1/predictions.csv"]
    columns = [column for file in files for column in pd.read_csv(f"out/{file}")]
    names = [re.sub(r"^(train|validation|test)_(?=[a-z_]*(mse|mae|mape|mase)$)", "", name) for name in columns]
    names = [re.sub(r"(?<=_step_)\d+", "<n>", name) for name in names]
    missing = [name for name in names if f"`{name}`" not in text_of("reference/results")]
    assert [name for name in missing if not name.startswith("param_")] == []


def test_the_reference_has_the_python_names_and_arguments():
    text = text_of("reference/python")
    assert [name for name in relicli.__all__ if not re.search(rf"`(relicli\.)?{name}\b", text)] == []
    for name in ("run", "load_results", "compare", "check", "forecast"):
        shown = re.search(rf"^\| `{name}\((.*?)\)`", text, re.MULTILINE)[1]
        assert re.findall(r"\w+", shown) == list(inspect.signature(getattr(relicli, name)).parameters)


def test_a_package_imports_only_from_those_above_it():
    order = re.findall(r"^\| `(\w+)` \| [A-Z`]", text_of("architecture").partition("## Records")[0], re.MULTILINE)
    assert set(order) == {path.parent.name for path in ROOT.glob("relicli/*/__init__.py")}
    for place, package in enumerate(order):
        for path in (ROOT / "relicli" / package).rglob("*.py"):
            imports = [
                node.module for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)
            ]
            assert not {name.split(".")[1] for name in imports if name.startswith("relicli.")} & set(
                order[place + 1 :]
            ), path


def test_no_module_imports_itself_by_way_of_others():
    """Imports inside functions count too; those for type checking do not."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in ROOT.glob("relicli/**/*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}

    def imported(node):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in paths else node.module
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            for child in ast.iter_child_nodes(node):
                yield from imported(child)

    graph = {name: set(imported(ast.parse(path.read_text("utf-8")))) & set(paths) for name, path in paths.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths)
