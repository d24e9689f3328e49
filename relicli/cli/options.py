"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

Format = Annotated[
    Literal["table", "csv", "json", "markdown", "latex"], typer.Option("--format", help="How to print the result.")
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Worker processes; by default, every core.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip report.html and its figures.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="A Python file whose models and tuners are usable by class name."),
]
Methods = Annotated[list[str] | None, typer.Option("--methods", metavar="A,B", help="Only these methods.")]
Datasets = Annotated[list[str] | None, typer.Option("--datasets", metavar="A,B", help="Only these datasets.")]
Control = Annotated[
    str | None,
    typer.Option(metavar="METHOD", help="The method to test against each other; by default the spec's, or the best."),
]


def joined(lists: list[str] | None) -> str | None:
    """The values of a repeated flag as one comma-separated list, or None if it was not given."""
    return ",".join(lists) if lists else None
