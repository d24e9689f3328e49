"""reli reproduce"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relicli.cli.options import Format, Jobs, NoReport
from relicli.support.errors import InputError, suggest

if TYPE_CHECKING:
    from relicli.audit.judging import Audit
    from relicli.results.reading import Results

STUDY_HELP = "asga, zhao, pai, lins or wang; by default those five. lins_as_run runs only when named."
QUICK = (
    "A quick run, with fewer repeats and smaller budgets: its verdicts are not those of the audit. The five lines "
    "that open a study describe the full audit."
)


def reproduce(
    studies: Annotated[list[str] | None, typer.Argument(metavar="[STUDY...]", help=STUDY_HELP)] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Holds a result folder for each experiment.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Cut repeats and budgets, and draw no reports.")] = False,
    jobs: Jobs = None,
    no_report: NoReport = False,
    form: Format = "table",
) -> None:
    """Run the papers' experiments, and set our figures beside the published ones."""
    from relicli.analysis.notes import failures_of
    from relicli.audit.judging import judge
    from relicli.audit.study import STUDIES, USUAL_STUDIES
    from relicli.cli import terminal

    names = list(dict.fromkeys(name.lower() for name in studies or USUAL_STUDIES))
    if unknown := [name for name in names if name not in STUDIES]:
        raise InputError(f"there is no study named '{unknown[0]}'. {suggest(unknown[0], STUDIES)}")
    out = out or Path("results", "reproduce-quick" if quick else "reproduce")
    terminal.show_progress()
    folders = _run_studies(names, out, quick, jobs, report=not (quick or no_report))
    audits = [judge(name, folders) for name in names]
    _print(audits, form, quick)
    if form == "table":
        terminal.print_path("Results", out)

    if not_run := sum(int((audit.claims["verdict"] == "not run").sum()) for audit in audits):
        terminal.warn(f"Claims not run: {not_run}. {_how_to_add_torch()}")
    failures = [f"{folder}: {failure}" for folder, results in folders.items() for failure in failures_of(results)]
    for failure in failures:
        terminal.warn(failure, "red")
    raise typer.Exit(1 if failures else 0)


def _how_to_add_torch() -> str:
    """Torch is the only optional library that the papers' methods need, so it is the one that is missing."""
    from relicli.support.extras import install_command

    return f"They need torch, which is not installed. To add it, run: {install_command('neural')}"


def _run_studies(names: list[str], out: Path, quick: bool, jobs: int | None, report: bool) -> dict[str, "Results"]:
    from relicli import api
    from relicli.audit.running import runnable
    from relicli.audit.study import load_study
    from relicli.cli import terminal

    experiments = {folder: each for name in names for folder, each in load_study(name).experiments.items()}
    plans = {folder: runnable(folder, each, quick) for folder, each in experiments.items()}
    if left_out := dict.fromkeys(label for plan in plans.values() for label in plan.left_out):
        terminal.warn(f"Leaving out {', '.join(left_out)}. {_how_to_add_torch()}")  # before the long runs start
    if quick and jobs is None:  # starting workers for each experiment would take longer than its runs
        jobs = 1
    folders = {}
    for folder, plan in plans.items():
        # Experiments with overrides mostly supply runs for the bootstrap, so they get a report only by `reli report`.
        draws = report and not experiments[folder].overrides
        folders[folder] = api.run(plan.config, out / folder, overrides=plan.overrides, jobs=jobs, report=draws)
    return folders


def _print(audits: list["Audit"], form: str, quick: bool) -> None:
    import pandas as pd

    from relicli.audit import pages
    from relicli.cli import terminal

    claims = pd.concat([audit.claims for audit in audits], ignore_index=True)
    caveats = [QUICK] if quick else []
    if form == "table":
        for caveat in caveats:  # at both ends, since the tables between are long
            terminal.print_text(f"{caveat}\n", "yellow")
        for audit in audits:
            _show(audit)
        terminal.print_text(pages.KEY, "dim")
        if len(audits) > 1:
            terminal.print_text(f"In all, {pages.tally(claims)}", "bold")
        for caveat in caveats:
            terminal.print_text(caveat, "yellow")
    elif form == "markdown":
        sys.stdout.write("\n\n".join([*caveats, "\n".join(pages.markdown(audit) for audit in audits)]))
    else:
        notes = [audit.study.note for audit in audits if audit.study.note]
        document = {
            "quick": quick,
            "claims": claims.to_dict("records"),
            "notes": notes,
            "tables": [table for audit in audits for table in audit.tables.to_dict("records")],
            "studies": [pages.as_data(audit) for audit in audits],
        }
        terminal.emit(form, claims.assign(quick=quick), document, caveats + notes)


def _show(audit: "Audit") -> None:
    from relicli.audit import pages
    from relicli.cli import terminal

    terminal.print_text(audit.study.title, "bold underline")
    for label, text in pages.five_lines(audit.study):
        terminal.print_text(f"{label}: {text}")
    terminal.print_text()
    for source, rows in audit.claims.groupby("source", sort=False):
        terminal.show(pages.readable(rows), pages.heading(str(source), rows), pages.footnotes(rows))
    if len(audit.tables):
        terminal.show(pages.readable_tables(audit.tables), pages.WHOLE_TABLES, pages.table_footnotes(audit.tables))
    if best_fit := pages.best_fit_in_words(audit):
        terminal.print_text(pages.BEST_FIT, "bold")
        terminal.print_text(best_fit[0])
        for miss in best_fit[1:]:
            terminal.print_text(f"- {miss}")
        terminal.print_text()
    terminal.print_text(f"{audit.name}, {pages.tally(audit.claims)}", "bold")
    if audit.study.note:
        terminal.print_text(audit.study.note)
    terminal.print_text()
