"""What the terminal, summary.md and the report all show of an experiment, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import pandas as pd

from relicli.analysis import answer
from relicli.analysis.comparison import Comparison, comparison_of
from relicli.analysis.samples import Sample, by_dataset
from relicli.analysis.standings import Standings, label_of
from relicli.analysis.summary import failures_of, metric_name, notes_of, rounded, summarise
from relicli.report.tables import cell, markdown_text, render
from relicli.results.reading import Results
from relicli.support.wording import counted, shortened

MOST_NOTES = 10
RANKS_LEGEND = "p_holm is against the first: a sign test over the datasets."


class Titled(NamedTuple):
    title: str
    table: pd.DataFrame
    legend: str = ""


def ranks_of(comparison: Comparison) -> Titled | None:
    if comparison.ranks is None:
        return None
    if comparison.friedman_p is None:
        return Titled("Ranks over the datasets", comparison.ranks.drop(columns="p_holm"))
    short = [rounded(p_holm, 2) for p_holm in comparison.ranks["p_holm"]]
    return Titled("Ranks over the datasets", comparison.ranks.assign(p_holm=short), RANKS_LEGEND)


@dataclass(frozen=True)
class Contest:
    """The methods of one or more folders against each other."""

    groups: dict[str, list[Sample]]
    column: str

    @cached_property
    def standings(self) -> dict[str, Standings]:
        return {dataset: Standings(samples, self.column) for dataset, samples in self.groups.items()}

    @cached_property
    def comparison(self) -> Comparison:
        findings = {dataset: standings.on_runs for dataset, standings in self.standings.items()}
        return comparison_of(self.groups, findings, self.column)

    @property
    def is_large(self) -> bool:
        return len(self.groups) > answer.DETAILED_UP_TO

    @cached_property
    def answer(self) -> list[str]:
        return answer.overall(self.standings, self.comparison) if len(self.groups) > 1 else self.on(*self.groups)

    def on(self, dataset: str) -> list[str]:
        return answer.on_dataset(dataset, self.standings[dataset])

    @cached_property
    def caveats(self) -> list[str]:
        return shortened(self.comparison.notes, MOST_NOTES, "reli compare --format json")

    def ranking(self, dataset: str) -> Titled | None:
        standings = self.standings[dataset]
        if not standings.ranked:
            return None
        best = standings.ranked[0]
        name = f"{dataset} (synthetic)" if best.synthetic else dataset
        points = f" on {counted(best.test_size, 'point')}"
        if any(sample.test_size != best.test_size for sample in standings.ranked):
            points = ""
        return Titled(f"{name}: {metric_name(self.column)}{points}", standings.table(), standings.legend())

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
        return Titled(f"The best {metric_name(self.column)} on each dataset", table, legend)


@dataclass(frozen=True)
class Digest:
    results: Results

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.results)

    @cached_property
    def contest(self) -> Contest:
        return Contest(by_dataset([self.results], self.results.metric), self.results.metric)

    @cached_property
    def warnings(self) -> list[str]:
        return shortened(notes_of(self.results, warnings=True), MOST_NOTES, "manifest.json")

    @cached_property
    def facts(self) -> list[str]:
        return shortened(notes_of(self.results, warnings=False), MOST_NOTES, "manifest.json")

    @cached_property
    def failures(self) -> list[str]:
        return shortened(failures_of(self.results), MOST_NOTES, "runs.csv")

    @property
    def notes(self) -> list[str]:
        return [*self.failures, *(f"Warning: {text}" for text in self.warnings), *self.contest.caveats, *self.facts]

    @cached_property
    def _labelled(self) -> pd.DataFrame:
        summary = self.summary
        return summary.assign(method=summary["method"] + summary["tuned_on_test"].map({True: " (on test)", False: ""}))

    def statistics(self, dataset: str) -> Titled:
        rows = self._labelled[self._labelled["dataset"] == dataset]
        columns = ["method", "runs", "mean", "std", "median", "best", "worst", "seconds"]
        return Titled(f"{metric_name(self.results.metric)} over the runs, and the time of one", rows[columns])

    def over_datasets(self) -> Titled:
        over = self._labelled.groupby("method", sort=False)
        table = over["median"].agg(datasets="count", mean="mean", std="std", median="median", best="min", worst="max")
        label = " (synthetic)" if self.summary["synthetic"].any() else ""
        title = f"{metric_name(self.results.metric)} over {counted(len(self.contest.groups), 'dataset')}{label}"
        return Titled(title, table.assign(seconds=over["seconds"].mean()).reset_index())

    def markdown(self) -> str:
        contest = self.contest
        parts = [f"# {_paragraph(self.results.name)}", *map(_paragraph, contest.answer)]
        parts += _section(ranks_of(contest.comparison))
        if contest.is_large:
            parts += _section(self.over_datasets())
        else:
            for dataset in contest.groups:
                parts += _section(contest.ranking(dataset), contest.on(dataset) if len(contest.groups) > 1 else [])
                parts.append(render(self.statistics(dataset).table, "markdown").rstrip())
        if self.notes:
            parts += ["## Notes", "\n".join(f"- {_paragraph(note)}" for note in self.notes)]
        return "\n\n".join(parts) + "\n"

    def files(self) -> dict[str, str]:
        return {
            "summary.csv": render(self.summary, "csv"),
            "comparisons.csv": render(self.contest.comparison.pairs, "csv"),
            "summary.md": self.markdown(),
        }


def _paragraph(text: str) -> str:
    return markdown_text(cell(text))


def _section(titled: Titled | None, opening: Sequence[str] = ()) -> list[str]:
    paragraphs = [_paragraph(line) for line in opening]
    if titled is None:
        return paragraphs
    table = render(titled.table, "markdown").rstrip()
    return [f"## {_paragraph(titled.title)}", *paragraphs, table, *filter(None, [titled.legend])]


@lru_cache(maxsize=1)
def digest_of(results: Results) -> Digest:
    """The command shows what a run has just written, so the latest one is kept."""
    return Digest(results)
