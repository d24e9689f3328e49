"""reli compare"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from relicli.cli.options import Format

if TYPE_CHECKING:
    import pandas as pd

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
        bool, typer.Option("--diebold-mariano", help="Test the errors at the test points, not the seeds.")
    ] = False,
    form: Format = "table",
) -> None:
    """Test whether methods differ, in one or more result folders."""
    from relicli import api
    from relicli.analysis.answer import ELSEWHERE, SEEDS, friedman_in_words
    from relicli.analysis.pairs import POINT_METRICS
    from relicli.cli import terminal
    from relicli.report.digest import ranks_of
    from relicli.support.wording import shortened

    found = api.compare(
        *folders, metric=metric, alternative=alternative, paired=paired, diebold_mariano=diebold_mariano
    )
    notes = shortened(found.notes, 10, "--format json")
    if form != "table":
        document = {**vars(found), "pairs": terminal.records(found.pairs), "ranks": terminal.records(found.ranks)}
        terminal.emit(form, found.pairs, document, notes)
        return
    groups = found.pairs.groupby("dataset", sort=False)
    terminal.say(ELSEWHERE if diebold_mariano else SEEDS, "bold")
    if len(groups) > MOST_DATASETS:
        terminal.say(f"The pairs of {len(groups):,} datasets are too many to show; use --format csv.")
    else:
        for dataset, pairs in groups:
            terminal.say(f"{dataset}: {found.metric}, {alternative}, with Holm's correction", "bold")
            terminal.say()
            _show_pairs(pairs)
    if ranks := ranks_of(found):
        terminal.show(ranks.table, ranks.title, [ranks.legend] if ranks.legend else [])
    if found.friedman_p is not None:
        terminal.say(friedman_in_words(found.friedman_p))
    for note in notes:
        terminal.say(note)
    if not diebold_mariano and found.metric in POINT_METRICS and not found.pairs["synthetic"].all():
        terminal.say("Whether a difference would hold on other failures: add --diebold-mariano.")


def _show_pairs(pairs: "pd.DataFrame") -> None:
    from relicli.analysis.summary import rounded
    from relicli.cli import terminal

    for test, rows in pairs.groupby("test", sort=False):
        short = {name: [rounded(value, 2) for value in rows[name]] for name in ("p_value", "p_holm", "effect")}
        table = rows[["a", "b", "median_a", "median_b"]].assign(**short)
        terminal.show(table.dropna(axis="columns", how="all"), f"Test: {test}")
    for verdict in pairs["verdict"]:
        terminal.say(verdict)
    terminal.say()
