"""The screen that `reli run` ends in."""

from relicli.audit.pages import beside_the_paper
from relicli.cli import terminal
from relicli.report.digest import Digest, Titled, ranks_of

MOST_ROWS = 12  # of a table
MOST_LINES = 16  # that the rankings of several datasets may take
LINES_AROUND_TABLE = 4


def show_outcome(digest: Digest) -> None:
    contest = digest.contest
    for fact in digest.facts:
        terminal.warn(fact, "dim")
    for warning in digest.warnings:
        terminal.warn(f"Warning: {warning}")
    for failure in digest.failures:
        terminal.warn(failure, "red")
    for title, table, legend in _tables(digest):
        notes = [legend] if legend else []
        if len(table) > MOST_ROWS:
            notes.insert(0, f"... and {len(table) - MOST_ROWS:,} more in summary.md.")
        terminal.show(table.head(MOST_ROWS), title, notes)
    for line in (*contest.answer, *contest.caveats):
        terminal.say(line)
    terminal.say()
    for line in beside_the_paper(digest.results):
        terminal.say(line)
    terminal.say("For each method's mean, std, best, worst and seconds, see summary.md.", "dim")


def _tables(digest: Digest) -> list[Titled]:
    contest = digest.contest
    ranks = list(filter(None, [ranks_of(contest.comparison)]))
    if contest.is_large:
        return [_with_medians(ranks[0], digest) if ranks else digest.over_datasets()]
    rankings = list(filter(None, map(contest.ranking, contest.groups)))
    if len(rankings) > 1 and sum(len(each.table) + LINES_AROUND_TABLE for each in rankings) > MOST_LINES:
        return [contest.leaders(), *ranks]
    return [*rankings, *ranks]


def _with_medians(ranks: Titled, digest: Digest) -> Titled:
    medians = digest.summary.groupby("method")["median"].median()
    table = ranks.table.copy()
    table.insert(1, "median", table["method"].map(medians))
    return Titled(digest.over_datasets().title, table, ranks.legend)
