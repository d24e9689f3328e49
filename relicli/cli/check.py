"""reli check"""

from pathlib import Path
from typing import Annotated

import typer

from relicli.cli.options import Jobs


def check(
    baseline: Annotated[Path, typer.Argument(metavar="BASELINE_DIR", help="The result folder to hold to.")],
    new: Annotated[
        Path | None, typer.Argument(metavar="[NEW_DIR]", help="Newer results; by default the spec is run again.")
    ] = None,
    tolerance: Annotated[float, typer.Option(metavar="X", help="The share by which an error may grow.")] = 0.05,
    exact: Annotated[bool, typer.Option("--exact", help="Fail on any difference, to the last digit.")] = False,
    jobs: Jobs = None,
) -> None:
    """Exit 1 if results got worse than a baseline: a gate for CI."""
    from relicli import api
    from relicli.cli import terminal
    from relicli.support.wording import counted

    terminal.show_progress()
    found = api.check(baseline, new, tolerance=tolerance, exact=exact, jobs=jobs)
    if found.ok:
        terminal.say(
            f"Nothing {'changed' if exact else 'got worse'} in {counted(found.checked, 'result')} of {baseline}."
        )
        return
    terminal.show(found.regressions.head(100), f"{'Different from' if exact else 'Worse than'} {baseline}")
    terminal.say(f"{counted(len(found.regressions), 'regression')}.")
    raise typer.Exit(1)
