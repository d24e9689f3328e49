"""reli run"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relicli.cli.options import Jobs, NoReport

if TYPE_CHECKING:
    from relicli.experiment.plan import Plan
    from relicli.report.digest import Digest


def run(
    spec: Annotated[str, typer.Argument(help="A YAML file, or a bundled config's name.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The result folder; by default results/<name>.")
    ] = None,
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key with a YAML value.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the spec and show the plan; write nothing.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Run everything again, reusing nothing.")] = False,
    no_report: NoReport = False,
) -> None:
    """Run an experiment, or resume it."""
    from relicli import api
    from relicli.cli import terminal
    from relicli.experiment.folder import default_folder
    from relicli.experiment.plan import make_plan
    from relicli.report.digest import digest_of
    from relicli.results.layout import REPORT
    from relicli.spec.load import load_spec
    from relicli.spec.overrides import parse_assignments

    overrides = parse_assignments(assignments or [])
    if dry_run:
        plan = make_plan(load_spec(spec, overrides))
        _show_plan(plan, out or default_folder(plan), force)
        return
    terminal.show_progress()
    results = api.run(spec, out, overrides=overrides, jobs=jobs, scheduler=scheduler, force=force, report=not no_report)
    _show_digest(digest_of(results))
    terminal.say_path(*(("Results", results.folder) if no_report else ("Report", results.folder / REPORT)))
    raise typer.Exit(0 if results.ok else 1)


def _show_digest(digest: "Digest") -> None:
    from relicli.cli import terminal

    for (title, table), dataset in zip(digest.tables(), digest.groups):
        terminal.show(table, title)
        pairs = digest.pairs(dataset).dropna(subset="p_value")
        if len(pairs) and not digest.is_large:
            tests = " or ".join(pairs["test"].unique())
            terminal.show(pairs[["a", "b", "p_value", "p_holm", "effect"]], f"{tests}; a negative effect favours a")
    if digest.comparison.ranks is not None:
        terminal.show(digest.comparison.ranks, "Ranks over the datasets")
    for warning in digest.warnings:
        terminal.warn(f"Warning: {warning}")
    for failure in digest.failures:
        terminal.warn(failure, "red")
    for line in (*digest.answer, *digest.caveats):
        terminal.say(line)


def _show_plan(plan: "Plan", folder: Path, force: bool) -> None:
    from collections import Counter

    import pandas as pd

    from relicli.cli import terminal
    from relicli.experiment.execution import run_paths
    from relicli.results.writing import check_ours, reusable_run
    from relicli.spec.components import name_of
    from relicli.support.wording import counted

    check_ours(folder)
    runs = run_paths(plan, folder)
    reused = Counter(id(run.task) for run, path in runs if not force and reusable_run(path, run.fingerprint))
    rows = [
        {
            "dataset": task.label,
            "method": task.method.label,
            "model": name_of(task.method.settings.model),
            "tuner": (name_of(task.method.settings.tuner) if task.method.tuner else "-")
            + " (on test)" * task.tuned_on_test,
            "split": "/".join(map(str, task.split)) if task.split else "will fail",
            "runs": task.repeats,
            "reused": reused[id(task)],
        }
        for task in plan.tasks[:200]
    ]
    terminal.show(
        pd.DataFrame(rows), f"Plan of {plan.spec.name}" + (" (its first 200 rows)" if len(plan.tasks) > 200 else "")
    )
    for refusal in [task.refusal for task in plan.tasks if task.refusal][:10]:
        terminal.warn(refusal)
    terminal.say(f"{counted(len(runs), 'run')}, {reused.total():,} of them already in {folder}. Nothing was written.")
