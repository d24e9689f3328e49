"""The summary that `reli run` prints when it ends."""

from relicli.audit.headlines import beside_the_paper
from relicli.cli import terminal
from relicli.report.across import Titled
from relicli.report.digest import Contest, Digest
from relicli.report.headings import with_headings
from relicli.results.layout import FIGURES, RESULTS_TABLE, TABLES
from relicli.support.wording import more_in

MOST_ROWS = 20  # of a table
MOST_STEPS = 8  # columns of the errors by step
MOST_LINES = 16  # that the tables of several datasets may take
LINES_AROUND_TABLE = 4


def show_outcome(digest: Digest) -> None:
    for fact in digest.facts:
        terminal.warn(fact, "dim")
    for warning in digest.warnings:
        terminal.warn(f"Warning: {warning}")
    for failure in digest.failures:
        terminal.warn(failure, "red")
    for contest in digest.contests:
        for titled in _tables(digest, contest):
            show_table(titled, "summary.md")
    for line in digest.caveats:
        terminal.print_text(line)
    for number, contest in enumerate(digest.contests):
        if number or digest.caveats:
            terminal.print_text()
        for line in contest.answer:
            terminal.print_text(line)
    terminal.print_text()
    for line in beside_the_paper(digest.results):
        terminal.print_text(line)
    _show_files(digest)


def show_table(titled: Titled, where_whole: str) -> None:
    title, table, legend = titled
    notes = [legend] if legend else []
    if len(table) > MOST_ROWS:
        notes.insert(0, more_in(len(table) - MOST_ROWS, where_whole))
    terminal.show(with_headings(table.head(MOST_ROWS)), title, notes)


def _tables(digest: Digest, contest: Contest) -> list[Titled]:
    if contest.is_large:
        return [contest.overview or digest.over_datasets(contest)]
    rankings = list(filter(None, map(contest.ranking, contest.groups)))
    if len(contest.groups) == 1:
        steps = contest.by_step(*contest.groups)
        return [*rankings, _first_steps(steps)] if steps else rankings
    if contest.overview is None:
        is_long = sum(len(each.table) + LINES_AROUND_TABLE for each in rankings) > MOST_LINES
        return [contest.leaders()] if is_long else rankings
    leaders = contest.leaders()
    has_room = len(leaders.table) + len(contest.overview.table) + 2 * LINES_AROUND_TABLE <= MOST_LINES
    return [leaders, contest.overview] if has_room else [contest.overview]


def _first_steps(steps: Titled) -> Titled:
    if len(steps.table.columns) <= 1 + MOST_STEPS:
        return steps
    return Titled(steps.title, steps.table.iloc[:, : 1 + MOST_STEPS], "The later steps are in summary.md.")


def _show_files(digest: Digest) -> None:
    folder = digest.results.folder
    if len(digest.groups) == 1 and not digest.results.manifest.get("control"):
        terminal.print_text("For each method's mean, std, best, worst and seconds, see summary.md.", "dim")
        return
    terminal.print_path("Table (also .md and .csv)", folder / TABLES / f"{RESULTS_TABLE}.tex")
    diagrams = sorted((folder / FIGURES).glob("reli-all-critical-difference*"))
    if len(diagrams) == 1:
        terminal.print_path("Diagram", diagrams[0])
    elif diagrams:
        terminal.print_path("Diagrams", folder / FIGURES)
