"""reli report"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from relicli.cli.options import Control, Datasets, Methods, joined
from relicli.support.errors import InputError

if TYPE_CHECKING:
    from relicli.results.reading import Results


def report(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default report.html, in the folder if there is one.")
    ] = None,
    figures: Annotated[
        Literal["svg", "png", "pdf"] | None,
        typer.Option(help="How to save the figures beside it; by default as before, or as svg."),
    ] = None,
    control: Control = None,
    methods: Methods = None,
    datasets: Datasets = None,
) -> None:
    """Build one self-contained HTML report, with its figures and tables as files."""
    from relicli import api
    from relicli.analysis.comparison import questions_in
    from relicli.analysis.folders import only
    from relicli.cli import terminal
    from relicli.report.digest import Digest
    from relicli.report.page import write_report
    from relicli.results.layout import REPORT

    path = out or (folders[0] if len(folders) == 1 else Path()) / REPORT
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--out {path}: the report is an .html file, but this ends in '{path.suffix}'. Change the name."
        )
    terminal.show_progress()
    chosen = only([api.load_results(folder) for folder in folders], joined(methods), joined(datasets))
    if control is not None:
        questions_in(chosen, control=control)  # refuses a name that no folder has
    digests = [Digest(results, control if _has_method(results, control) else None) for results in chosen]
    write_report(digests, path, figures, control)
    terminal.print_path("Report", path)


def _has_method(results: "Results", name: str | None) -> bool:
    from relicli.spec.labels import matching

    return name is not None and bool(matching(name, results.runs["method"].unique()))
