"""The manual's commands run, its links lead somewhere, and it names all that there is."""

import ast
import graphlib
import re
import shlex
import shutil

import pytest
from helpers import ROOT, write

from relicli.data.source import Source
from relicli.models import MODELS
from relicli.spec.settings import Outline
from relicli.tuners import TUNERS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    """A yaml block is the file that its first line names, and an output block has lines of the last command's.

    What is too slow to run here is in text blocks.
    """
    return re.findall(r"```(sh|yaml|python|output)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def comparable(text, done):
    """Rounding sends a search down another path on another processor, so a run's figures are left out."""
    if done.args[0] == "run":
        text = re.sub(r"\d[\d.e-]*", "0", text)
    return " ".join(text.split())


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_commands_run(page, reli):
    for name in ("examples", "data", "results/reference"):
        shutil.copytree(ROOT / name, name)
    done = None
    for language, text in blocks(page):
        if language == "yaml":
            write(text.split()[1], text)
        elif language == "python":
            exec(text, {})
        elif language == "output":
            for line in text.replace("...\n", "").splitlines():
                assert comparable(line, done) in comparable(done.stdout, done)
        for line in text.splitlines() if language == "sh" else []:
            program, *arguments = shlex.split(line, comments=True)
            if program == "reli":
                done = reli(*arguments)
                assert done.returncode == 0, done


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
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_a_package_imports_only_from_those_above_it():
    order = re.findall(
        r"^\| `(\w+)` \| [A-Z`]",
        (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Records")[0],
        re.MULTILINE,
    )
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
