"""reli reproduce"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from relicli.cli.options import Format, Jobs, NoReport
from relicli.support.errors import InputError, suggest

QUICK = "A quick run, with fewer repeats and smaller budgets: its verdicts are not those of the audit."


def reproduce(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="[STUDY...]", help="asga, zhao, pai, lins or wang; by default all.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Holds a result folder for each config.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Cut repeats and budgets, and draw no reports.")] = False,
    jobs: Jobs = None,
    no_report: NoReport = False,
    form: Format = "table",
) -> None:
    """Run the papers' experiments, and set our figures beside the published ones."""
    import pandas as pd

    from relicli import api
    from relicli.analysis.claims import STUDIES, judge, load_study, readable
    from relicli.analysis.summary import failures_of
    from relicli.cli import terminal
    from relicli.report import audit
    from relicli.spec.load import load_spec
    from relicli.support.bundled import CONFIGS

    names = list(dict.fromkeys(name.lower() for name in studies or STUDIES))
    if unknown := [name for name in names if name not in STUDIES]:
        raise InputError(f"there is no study named '{unknown[0]}'. {suggest(unknown[0], STUDIES)}")
    configs = {config: cuts for name in names for config, cuts in load_study(name).quick.items()}
    for config in configs:  # a missing extra is told now, not half an hour in
        load_spec(CONFIGS / f"{config}.yaml")
    out = out or Path("results", "reproduce-quick" if quick else "reproduce")
    terminal.show_progress()
    folders = {
        # Quick runs are so short that starting workers for each config would take longer.
        config: api.run(
            CONFIGS / f"{config}.yaml", out / config, overrides=cuts if quick else None,
            jobs=jobs or (1 if quick else None), report=not (quick or no_report),
        )
        for config, cuts in configs.items()
    }  # fmt: skip
    claims = pd.concat([judge(name, folders) for name in names], ignore_index=True)
    if form == "markdown":
        sys.stdout.write(f"{QUICK}\n\n" * quick + audit.markdown(claims))
    elif form != "table":
        terminal.emit(
            form, claims.assign(quick=quick), {"quick": quick, "claims": terminal.records(claims)}, [QUICK] * quick
        )
    else:
        for study, of_study in claims.groupby("study", sort=False):
            terminal.say(load_study(str(study)).title, "bold underline")
            for source, rows in of_study.groupby("source", sort=False):
                terminal.show(readable(rows), audit.heading(str(source), rows), audit.footnotes(rows))
            terminal.say(f"{study}: {audit.tally(of_study)}", "bold")
            terminal.say()
        if quick:
            terminal.say(QUICK, "yellow")
        terminal.say_path("Results", out)
    failures = [f"{config}: {failure}" for config, results in folders.items() for failure in failures_of(results)]
    for failure in failures:
        terminal.warn(failure, "red")
    raise typer.Exit(1 if failures else 0)
