"""reli run"""

from pathlib import Path
from typing import Annotated

import typer

from relicli.cli.options import Datasets, Jobs, Methods, NoReport, Plugins, joined


def run(
    spec: Annotated[str, typer.Argument(help="A YAML file, or a bundled config's name.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The result folder; by default results/<name>.")
    ] = None,
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key with a YAML value.")
    ] = None,
    plugins: Plugins = None,
    methods: Methods = None,
    datasets: Datasets = None,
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
    from relicli.cli.plan import show_plan
    from relicli.experiment.plan import make_plan
    from relicli.results.layout import REPORT
    from relicli.spec.labels import chosen
    from relicli.spec.load import load_spec
    from relicli.spec.overrides import parse_assignments
    from relicli.spec.plugins import loaded

    overrides = parse_assignments(assignments or [])
    if dry_run:
        with loaded(plugins) as files:
            plan = make_plan(load_spec(spec, overrides), files)
            show_plan(plan.only(joined(methods), joined(datasets)), out, force)
        return
    terminal.show_progress()
    results = api.run(
        spec,
        out,
        overrides=overrides,
        jobs=jobs,
        scheduler=scheduler,
        force=force,
        report=not no_report,
        plugins=plugins,
        methods=joined(methods),
        datasets=joined(datasets),
    )
    # Imported late, so that the run can load these slow modules while it waits for the compiler.
    from relicli.cli.screen import show_outcome
    from relicli.report.digest import digest_of

    show_outcome(digest_of(results))
    terminal.print_path(*(("Results", results.folder) if no_report else ("Report", results.folder / REPORT)))
    failed = results.runs[results.runs["status"] != "ok"]
    of_methods = failed["method"].isin(chosen(joined(methods), results.manifest["methods"], "method"))
    of_datasets = failed["dataset"].isin(chosen(joined(datasets), results.manifest["datasets"], "dataset"))
    raise typer.Exit(1 if (of_methods & of_datasets).any() else 0)
