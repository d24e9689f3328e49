"""reli compare"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from relicli.cli.options import Control, Datasets, Format, Methods, joined

if TYPE_CHECKING:
    import pandas as pd

    from relicli.analysis.comparison import Comparison
    from relicli.report.digest import Contest

MOST_PAIRS = 120  # of several datasets, on the screen
MOST_NOTES = 10
PAIR_COLUMNS = ["a", "b", "median_a", "median_b", "p_value", "p_holm", "effect"]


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
    control: Control = None,
    methods: Methods = None,
    datasets: Datasets = None,
    form: Format = "table",
) -> None:
    """Test whether methods differ, in one or more result folders."""
    from relicli import api
    from relicli.analysis.comparison import compare_folders, questions_in
    from relicli.analysis.folders import only
    from relicli.cli import terminal
    from relicli.report.digest import contests_of
    from relicli.support.wording import first_lines

    chosen = only([api.load_results(folder) for folder in folders], joined(methods), joined(datasets))
    questions = questions_in(chosen, metric, control)
    found = compare_folders(chosen, questions, alternative, paired, diebold_mariano)
    contests = contests_of(questions)
    notes = first_lines(found.notes, MOST_NOTES, "--format json")
    if form == "table":
        _show(found, contests, notes, diebold_mariano)
    elif form == "latex":
        asks_for_pairs = paired or diebold_mariano or alternative != "two-sided"
        sys.stdout.write(_latex(found, contests, asks_for_pairs))
        for note in notes:
            terminal.warn(note)
    else:
        tables = ("pairs", "ranks", "control") if form == "json" else ()
        document = vars(found) | {name: terminal.records(getattr(found, name)) for name in tables}
        terminal.emit(form, found.pairs, document, notes)


def _latex(found: "Comparison", contests: "list[Contest]", asks_for_pairs: bool) -> str:
    """Across datasets, a paper shows the main table, and not the pairs on each dataset."""
    from relicli.report import paper_table, tables

    has_several_datasets = found.pairs["dataset"].nunique() > 1
    if has_several_datasets and not asks_for_pairs:
        return paper_table.as_latex(
            [paper_table.lay_out(each.results_table, each.is_one_of_several) for each in contests]
        )
    return tables.render(_shortened(found.pairs, ["dataset", *PAIR_COLUMNS]), "latex")


def _show(found: "Comparison", contests: "list[Contest]", notes: list[str], on_points: bool) -> None:
    from relicli.analysis import answer
    from relicli.analysis.pairs import POINT_METRICS
    from relicli.cli import terminal
    from relicli.cli.screen import show_table

    by_dataset = found.pairs.groupby("dataset", sort=False)
    terminal.print_text(answer.ELSEWHERE if on_points else answer.SEEDS, "bold")
    if len(by_dataset) > 1 and len(found.pairs) > MOST_PAIRS:
        terminal.print_text(
            f"The pairs of {len(by_dataset):,} datasets are too many to show; use --datasets, or --format csv."
        )
        terminal.print_text()
    else:
        for dataset, pairs in by_dataset:
            terminal.print_text(f"{dataset}: {found.metric}, {found.alternative}, with Holm's correction", "bold")
            terminal.print_text()
            _show_pairs(pairs)
    for contest in contests:
        ranking = contest.question.ranking
        if contest.overview and ranking:
            show_table(contest.overview, "--format json")
            lines = answer.across_datasets(ranking)
        else:
            lines = contest.answer if contest.question.control and found.metric in POINT_METRICS else []
        for line in [*lines, ""] if lines else []:
            terminal.print_text(line)
    for note in notes:
        terminal.print_text(note)
    if not on_points and found.metric in POINT_METRICS and not found.pairs["synthetic"].all():
        terminal.print_text(
            "Whether a difference on one dataset would hold on its other failures: add --diebold-mariano."
        )


def _shortened(pairs: "pd.DataFrame", columns: list[str]) -> "pd.DataFrame":
    """With two digits for the tests, and without the columns that have no value."""
    from relicli.support.wording import rounded

    short = {name: [rounded(value, 2) for value in pairs[name]] for name in ("p_value", "p_holm", "effect")}
    return pairs[columns].assign(**short).dropna(axis="columns", how="all")


def _show_pairs(pairs: "pd.DataFrame") -> None:
    from relicli.cli import terminal
    from relicli.report.headings import with_headings

    for test, rows in pairs.groupby("test", sort=False):
        terminal.show(with_headings(_shortened(rows, PAIR_COLUMNS)), f"Test: {test}")
    for verdict in pairs["verdict"]:
        terminal.print_text(verdict)
    terminal.print_text()
