"""reli compare"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from relicli.cli.options import Format

MOST_DATASETS = 30


def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")],
    metric: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="A column of runs.csv; by default the spec's test metric.")
    ] = None,
    alternative: Annotated[
        Literal["two-sided", "less", "greater"], typer.Option(help="less: a is smaller than b.")
    ] = "two-sided",
    paired: Annotated[bool, typer.Option("--paired", help="Signed-rank test on runs of the same repeat.")] = False,
    diebold_mariano: Annotated[
        bool, typer.Option("--diebold-mariano", help="Test the forecast errors, not the repeats.")
    ] = False,
    form: Format = "table",
) -> None:
    """Test whether methods differ, in one or more result folders."""
    from relicli import api
    from relicli.analysis.comparison import ALPHA
    from relicli.cli import terminal
    from relicli.support.wording import number, shortened

    found = api.compare(
        *folders, metric=metric, alternative=alternative, paired=paired, diebold_mariano=diebold_mariano
    )
    notes = shortened(found.notes, 10, "--format json")
    if form != "table":
        document = {**vars(found), "pairs": terminal.records(found.pairs), "ranks": terminal.records(found.ranks)}
        terminal.emit(form, found.pairs, document, notes)
        return
    groups = found.pairs.groupby("dataset", sort=False)
    for dataset, pairs in groups if len(groups) <= MOST_DATASETS else []:
        terminal.say(f"{dataset}: {found.metric}, {alternative}, with Holm's correction", "bold")
        for test, rows in pairs.groupby("test", sort=False):
            terminal.show(rows[["a", "b", "median_a", "median_b", "p_value", "p_holm", "effect"]], f"Test: {test}")
        for verdict in pairs["verdict"]:
            terminal.say(verdict)
        terminal.say()
    if len(groups) > MOST_DATASETS:
        terminal.say(f"The pairs of {len(groups):,} datasets are too many to show; use --format csv.")
    if found.ranks is not None and found.friedman_p is not None:
        terminal.show(found.ranks, "Mean ranks over the datasets")
        differ = "differ" if found.friedman_p < ALPHA else "do not differ"
        terminal.say(f"Friedman's test: the ranks {differ} significantly (p = {number(found.friedman_p, 2)}).")
    for note in notes:
        terminal.say(note)
