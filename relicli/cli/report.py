"""reli report"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from relicli.support.errors import InputError


def report(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default report.html, in the folder if there is one.")
    ] = None,
    figures: Annotated[Literal["svg", "png", "pdf"], typer.Option(help="How to save the figures beside it.")] = "svg",
) -> None:
    """Build one self-contained HTML report, with its figures and tables as files."""
    from relicli import api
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
    write_report([Digest(api.load_results(folder)) for folder in folders], path, figures)
    terminal.say_path("Report", path)
