"""What the terminal, summary.md and the report all show of an experiment, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from relicli.analysis import answer, descriptive
from relicli.analysis.caveats import notes_about
from relicli.analysis.comparison import all_groups, questions_in
from relicli.analysis.notes import failures_of, notes_of
from relicli.analysis.pair_table import table_of_pairs
from relicli.analysis.questions import Question
from relicli.analysis.results_table import ResultsTable, results_table
from relicli.analysis.samples import Groups
from relicli.analysis.standings import Standings, label_of
from relicli.analysis.summary import metric_name, summarise
from relicli.report import across, paper_table
from relicli.report.across import Titled
from relicli.report.headings import with_headings
from relicli.report.tables import cell, markdown_text, render
from relicli.results.reading import Results
from relicli.support.wording import counted, first_lines

MOST_NOTES = 10


@dataclass(frozen=True)
class Contest:
    """The methods that answer one question, against each other."""

    question: Question
    is_one_of_several: bool = False

    @property
    def groups(self) -> Groups:
        return self.question.groups

    @property
    def qualifier(self) -> str:
        """What a title needs in order to tell this question from the others."""
        return f", {self.question.title}" if self.is_one_of_several else ""

    @cached_property
    def standings(self) -> dict[str, Standings]:
        return {dataset: Standings(samples, self.question.column) for dataset, samples in self.groups.items()}

    @property
    def is_large(self) -> bool:
        return len(self.groups) > answer.DETAILED_UP_TO

    @cached_property
    def answer(self) -> list[str]:
        if len(self.groups) > 1:
            lines = answer.overall(self.question, self.standings)
        else:
            lines = answer.on_one_dataset(self.question, *self.standings.values())
        return [f"For {self.question.title}:", *lines] if self.is_one_of_several and lines else lines

    def on(self, dataset: str) -> list[str]:
        return answer.on_dataset(dataset, self.standings[dataset])

    @cached_property
    def overview(self) -> Titled | None:
        return across.overview(self.question, self.is_one_of_several)

    @cached_property
    def results_table(self) -> ResultsTable:
        return results_table(self.question, self.standings)

    def ranking(self, dataset: str) -> Titled | None:
        standings = self.standings[dataset]
        if not standings.ranked:
            return None
        best = standings.ranked[0]
        name = f"{dataset} (synthetic)" if best.synthetic else dataset
        points = f" on {counted(best.test_size, 'point')}"
        if any(sample.test_size != best.test_size for sample in standings.ranked):
            points = ""
        title = f"{name}{self.qualifier}: {metric_name(self.question.column)}{points}"
        return Titled(title, standings.table(), standings.legend())

    def by_step(self, dataset: str) -> Titled | None:
        table = descriptive.by_step(self.standings[dataset].ranked)
        if table is None:
            return None
        return Titled(f"{dataset}{self.qualifier}: median RMSE at each step ahead, over all origins", table)

    def leaders(self) -> Titled:
        """A row for each dataset: its best method, and the two answers about its lead over the runner-up."""
        rows = []
        for dataset, standings in self.standings.items():
            row: dict[str, object] = {"dataset": dataset}
            if standings.ranked:
                row |= {"best": label_of(standings.ranked[0]), "median": standings.ranked[0].median}
            if len(standings.ranked) > 1:
                row |= {"beyond seeds": standings.over_seeds[0].outcome, "holds": standings.elsewhere[0].outcome}
            rows.append(row)
        table = pd.DataFrame(rows)
        legend = "The last two columns are about its lead over the runner-up." if "holds" in table else ""
        return Titled(f"The best {metric_name(self.question.column)} on each dataset{self.qualifier}", table, legend)


def contests_of(questions: list[Question]) -> list[Contest]:
    return [Contest(question, len(questions) > 1) for question in questions]


@dataclass(frozen=True)
class Digest:
    results: Results
    control: str | None = None  # in place of the spec's

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.results)

    @cached_property
    def questions(self) -> list[Question]:
        return questions_in([self.results], control=self.control)

    @cached_property
    def contests(self) -> list[Contest]:
        return contests_of(self.questions)

    @cached_property
    def groups(self) -> Groups:
        return all_groups(self.questions)

    @property
    def answer(self) -> list[str]:
        return [line for contest in self.contests for line in contest.answer]

    @cached_property
    def caveats(self) -> list[str]:
        return first_lines(notes_about(self.questions), MOST_NOTES, "reli compare --format json")

    @cached_property
    def warnings(self) -> list[str]:
        return first_lines(notes_of(self.results, warnings=True), MOST_NOTES, "manifest.json")

    @cached_property
    def facts(self) -> list[str]:
        return first_lines(notes_of(self.results, warnings=False), MOST_NOTES, "manifest.json")

    @cached_property
    def failures(self) -> list[str]:
        return first_lines(failures_of(self.results), MOST_NOTES, "runs.csv")

    @property
    def notes(self) -> list[str]:
        return [*self.failures, *(f"Warning: {text}" for text in self.warnings), *self.caveats, *self.facts]

    def summary_of(self, contest: Contest) -> pd.DataFrame:
        """The contest's rows of the summary, with a mark on each method that was tuned on the test points."""
        summary = self.summary
        rows = summary[summary["method"].isin(contest.question.methods) & summary["dataset"].isin(contest.groups)]
        return rows.assign(method=rows["method"] + rows["tuned_on_test"].map({True: " (on test)", False: ""}))

    def statistics(self, contest: Contest, dataset: str) -> Titled:
        rows = self.summary_of(contest)
        columns = ["method", "runs", "mean", "std", "median", "best", "worst", "seconds"]
        title = f"{metric_name(self.results.metric)} over the runs, and the time of one"
        return Titled(title, rows.loc[rows["dataset"] == dataset, columns])

    def over_datasets(self, contest: Contest) -> Titled:
        rows = self.summary_of(contest)
        over = rows.groupby("method", sort=False)
        table = over["median"].agg(datasets="count", mean="mean", std="std", median="median", best="min", worst="max")
        datasets = counted(len(contest.groups), "dataset") + (" (synthetic)" if rows["synthetic"].any() else "")
        title = f"{metric_name(self.results.metric)} over {datasets}{contest.qualifier}"
        return Titled(title, table.assign(seconds=over["seconds"].mean()).reset_index())

    def markdown(self) -> str:
        parts = [f"# {_paragraph(self.results.name)}", *map(_paragraph, self.answer)]
        for contest in self.contests:
            parts += _section(contest.overview)
            if contest.is_large:
                parts += _section(self.over_datasets(contest))
                continue
            for dataset in contest.groups:
                parts += _section(contest.ranking(dataset), contest.on(dataset) if len(contest.groups) > 1 else [])
                parts.append(_markdown_table(self.statistics(contest, dataset).table))
                parts += _section(contest.by_step(dataset))
        if self.notes:
            parts += ["## Notes", "\n".join(f"- {_paragraph(note)}" for note in self.notes)]
        return "\n\n".join(parts) + "\n"

    def files(self) -> dict[str, str]:
        """The summaries, by their names in the result folder."""
        findings = [(dataset, each.on_runs) for contest in self.contests for dataset, each in contest.standings.items()]
        return {
            "summary.csv": render(self.summary, "csv"),
            "comparisons.csv": render(table_of_pairs(findings, self.results.metric), "csv"),
            "summary.md": self.markdown(),
        }

    @cached_property
    def paper_tables(self) -> dict[str, str]:
        """The main table in each format, by its name in the folder of tables."""
        return paper_table.files([contest.results_table for contest in self.contests])


def _paragraph(text: str) -> str:
    return markdown_text(cell(text))


def _markdown_table(table: pd.DataFrame) -> str:
    return render(with_headings(table), "markdown").rstrip()


def _section(titled: Titled | None, opening: Sequence[str] = ()) -> list[str]:
    paragraphs = [_paragraph(line) for line in opening]
    if titled is None:
        return paragraphs
    legend = [_paragraph(titled.legend)] if titled.legend else []
    return [f"## {_paragraph(titled.title)}", *paragraphs, _markdown_table(titled.table), *legend]


@lru_cache(maxsize=1)
def digest_of(results: Results) -> Digest:
    """Cached, because `reli run` prints the same digest that it has just written to the result folder."""
    return Digest(results)
