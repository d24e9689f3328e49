"""What the terminal, summary.md and the report all show of an experiment, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from relicli.analysis.answer import DETAILED_UP_TO, answer, metric_name
from relicli.analysis.comparison import Comparison, compare_folders
from relicli.analysis.samples import Sample, by_dataset
from relicli.analysis.summary import failures_of, notes_of, summarise
from relicli.report.tables import markdown_text, render
from relicli.results.reading import Results
from relicli.support.wording import counted, shortened

ALL_PAIRS_UP_TO = 15  # beyond that, only the pairs with the best method are shown


@dataclass(frozen=True)
class Digest:
    results: Results

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.results)

    @cached_property
    def comparison(self) -> Comparison:
        return compare_folders([self.results], lenient=True)

    @cached_property
    def groups(self) -> dict[str, list[Sample]]:
        return by_dataset([self.results], self.results.metric)

    @cached_property
    def answer(self) -> list[str]:
        return answer(self.groups, self.comparison)

    @property
    def is_large(self) -> bool:
        return len(self.groups) > DETAILED_UP_TO

    @cached_property
    def warnings(self) -> list[str]:
        return shortened(notes_of(self.results), 10, "manifest.json")

    @cached_property
    def failures(self) -> list[str]:
        return shortened(failures_of(self.results), 10, "runs.csv")

    @cached_property
    def caveats(self) -> list[str]:
        return [note for note in self.comparison.notes if not note.startswith("Left out")][-10:]

    def tables(self) -> Sequence[tuple[str, pd.DataFrame]]:
        """(title, table): one for each dataset, or one over all of them where there are many."""
        name = metric_name(self.results.metric)
        summary = self.summary.assign(
            method=self.summary["method"] + self.summary["tuned_on_test"].map({True: " (on test)", False: ""})
        )
        if self.is_large:
            over = summary.groupby("method", sort=False)
            table = over["median"].agg(
                datasets="count", mean="mean", std="std", median="median", best="min", worst="max"
            )
            label = " (synthetic)" if summary["synthetic"].any() else ""
            title = f"{name} over {counted(len(self.groups), 'dataset')}{label}"
            return [(title, table.assign(seconds=over["seconds"].mean()).reset_index())]
        columns = ["method", "runs", "mean", "std", "median", "best", "worst", "seconds"]
        return [
            (f"{dataset}{' (synthetic)' if rows['synthetic'].any() else ''}: {name}", rows[columns])
            for dataset, rows in summary.groupby("dataset", sort=False)
        ]

    def pairs(self, dataset: str) -> pd.DataFrame:
        pairs = self.comparison.pairs[self.comparison.pairs["dataset"] == dataset]
        if len(pairs) > ALL_PAIRS_UP_TO:
            rows = self.summary[self.summary["dataset"] == dataset]
            best = rows.loc[rows["median"].idxmin(), "method"]
            pairs = pairs[(pairs["a"] == best) | (pairs["b"] == best)]
        return pairs

    def markdown(self) -> str:
        parts = [f"# {markdown_text(self.results.name)}", *map(markdown_text, self.answer)]
        for title, table in self.tables():
            parts += [f"## {markdown_text(title)}", render(table, "markdown").rstrip()]
        if self.comparison.ranks is not None:
            parts += ["## Ranks", render(self.comparison.ranks, "markdown").rstrip()]
        if notes := [*self.caveats, *self.warnings, *self.failures]:
            parts += ["## Notes", "\n".join(f"- {markdown_text(note)}" for note in notes)]
        return "\n\n".join(parts) + "\n"

    def files(self) -> dict[str, str]:
        return {
            "summary.csv": render(self.summary, "csv"),
            "comparisons.csv": render(self.comparison.pairs, "csv"),
            "summary.md": self.markdown(),
        }


@lru_cache(maxsize=1)
def digest_of(results: Results) -> Digest:
    """The command shows what a run has just written, so the latest one is kept."""
    return Digest(results)
