"""reli check"""

import os
from pathlib import Path
from typing import Annotated

import typer

from relicli.cli.options import Jobs, Plugins
from relicli.support.wording import first_lines

MOST_ROWS = 40
MOST_WARNINGS = 10


def check(
    baseline: Annotated[Path, typer.Argument(metavar="BASELINE_DIR", help="The result folder to hold to.")],
    new: Annotated[
        Path | None, typer.Argument(metavar="[NEW_DIR]", help="Newer results; by default the spec is run again.")
    ] = None,
    tolerance: Annotated[float, typer.Option(metavar="X", help="The share by which an error may grow.")] = 0.05,
    exact: Annotated[bool, typer.Option("--exact", help="Fail on any difference, to the last digit.")] = False,
    jobs: Jobs = None,
    plugins: Plugins = None,
) -> None:
    """Exit 1 if results got worse than a baseline: a gate for CI."""
    from relicli import api
    from relicli.cli import terminal
    from relicli.report import gate

    terminal.show_progress()
    found = api.check(baseline, new, tolerance=tolerance, exact=exact, jobs=jobs, plugins=plugins)
    if job_summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with open(job_summary, "a", encoding="utf-8", errors="replace") as file:
                file.write(gate.markdown(found, str(baseline), tolerance, exact))
        except OSError as error:  # the verdict matters more than its copy
            terminal.warn(f"Warning: the job summary {job_summary} cannot be written: {error.strerror}.")
    table, notes = gate.shown(found.judged if found.ok else found.regressions, MOST_ROWS)
    terminal.show(table, f"{'Judged against' if found.ok else gate.failure(exact)} {baseline}", notes)
    for warning in first_lines(found.warnings, MOST_WARNINGS, "relicli.check().warnings"):
        terminal.warn(f"Warning: {warning}")
    terminal.print_text(gate.verdict(found, str(baseline), tolerance, exact))
    raise typer.Exit(0 if found.ok else 1)
