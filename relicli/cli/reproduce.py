"""reli reproduce"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relicli.cli.options import Format, Jobs, NoReport
from relicli.support.errors import InputError, suggest

if TYPE_CHECKING:
    import pandas as pd

    from relicli.results.reading import Results

STUDY_HELP = "asga, zhao, pai, lins or wang; by default those five. lins_as_run runs only when named."
QUICK = "A quick run, with fewer repeats and smaller budgets: its verdicts are not those of the audit."


def reproduce(
    studies: Annotated[list[str] | None, typer.Argument(metavar="[STUDY...]", help=STUDY_HELP)] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Holds a result folder for each experiment.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Cut repeats and budgets, and draw no reports.")] = False,
    jobs: Jobs = None,
    no_report: NoReport = False,
    form: Format = "table",
) -> None:
    """Run the papers' experiments, and set our figures beside the published ones."""
    import pandas as pd

    from relicli.analysis.notes import failures_of
    from relicli.audit import pages
    from relicli.audit.judging import judge
    from relicli.audit.study import STUDIES, USUAL_STUDIES, load_study
    from relicli.cli import terminal

    names = list(dict.fromkeys(name.lower() for name in studies or USUAL_STUDIES))
    if unknown := [name for name in names if name not in STUDIES]:
        raise InputError(f"there is no study named '{unknown[0]}'. {suggest(unknown[0], STUDIES)}")
    out = out or Path("results", "reproduce-quick" if quick else "reproduce")
    terminal.show_progress()
    folders = _run_studies(names, out, quick, jobs, report=not (quick or no_report))
    claims = pd.concat([judge(name, folders) for name in names], ignore_index=True)
    caveats = [QUICK] if quick else []
    if form == "table":
        _show(claims, caveats)
        terminal.say_path("Results", out)
    elif form == "markdown":
        sys.stdout.write("\n\n".join([*caveats, pages.markdown(claims)]))
    else:
        notes = [note for name in names if (note := load_study(name).note)]
        document = {"quick": quick, "claims": terminal.records(claims), "notes": notes}
        terminal.emit(form, claims.assign(quick=quick), document, caveats + notes)
    failures = [f"{folder}: {failure}" for folder, results in folders.items() for failure in failures_of(results)]
    for failure in failures:
        terminal.warn(failure, "red")
    raise typer.Exit(1 if failures else 0)


def _run_studies(names: list[str], out: Path, quick: bool, jobs: int | None, report: bool) -> dict[str, "Results"]:
    from relicli import api
    from relicli.audit.study import load_study
    from relicli.spec.load import load_spec
    from relicli.support.bundled import CONFIGS

    experiments = {folder: each for name in names for folder, each in load_study(name).experiments.items()}
    for config in {each.config for each in experiments.values()}:  # a missing extra is told now, not half an hour in
        load_spec(CONFIGS / f"{config}.yaml")
    if quick and jobs is None:  # starting workers for each experiment would take longer than its runs
        jobs = 1
    folders = {}
    for folder, each in experiments.items():
        overrides = {"name": folder, **each.overrides, **(each.quick if quick else {})}
        # Thousands of runs are there to be resampled, and `reli report` draws them on demand.
        draws = report and not each.overrides
        folders[folder] = api.run(
            CONFIGS / f"{each.config}.yaml", out / folder, overrides=overrides, jobs=jobs, report=draws
        )
    return folders


def _show(claims: "pd.DataFrame", caveats: list[str]) -> None:
    from relicli.audit import pages
    from relicli.audit.study import load_study
    from relicli.cli import terminal

    for name, of_study in claims.groupby("study", sort=False):
        study = load_study(str(name))
        terminal.say(study.title, "bold underline")
        for source, rows in of_study.groupby("source", sort=False):
            terminal.show(pages.readable(rows), pages.heading(str(source), rows), pages.footnotes(rows))
        terminal.say(f"{name}: {pages.tally(of_study)}", "bold")
        if study.note:
            terminal.say(study.note)
        terminal.say()
    terminal.say(pages.KEY, "dim")
    for caveat in caveats:
        terminal.say(caveat, "yellow")
