"""report.html: one file that needs no network, with its figures and tables also saved beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from relicli.analysis import descriptive
from relicli.analysis.answer import ELSEWHERE, SEEDS
from relicli.analysis.comparison import compare_folders, table_of_pairs
from relicli.analysis.samples import Sample, by_dataset, ranked
from relicli.report import tables
from relicli.report.digest import Contest, Digest, ranks_of
from relicli.report.figures import diagnostics, errors, forecasts, searches
from relicli.report.figures.canvas import Palette, Picture, dataset_title, styled
from relicli.report.html import figure_block, fill_template, table_block
from relicli.results.layout import safe_name
from relicli.results.reading import run_table
from relicli.results.writing import write_atomically
from relicli.support.errors import InputError

MOST_DESCRIBED = 8
TEST_COLUMNS = ["a", "b", "p_value", "p_holm", "effect", "test", "verdict"]
UNFOLDED_PAIRS = 6


@dataclass(frozen=True)
class Listing:
    name: str
    title: str
    table: pd.DataFrame
    note: str = ""
    folded: bool = False


@dataclass
class Section:
    title: str
    name: str  # the start of its files' names
    items: list[Listing | Picture] = field(default_factory=list)
    answer: list[str] = field(default_factory=list)


def write_report(digests: Sequence[Digest], path: Path, figure_format: str = "svg") -> None:
    palette = Palette(method for digest in digests for method in digest.results.manifest["methods"])
    saver = _Saver(path.parent, figure_format)
    across, lead = _across_folders(digests)
    with styled():
        experiments = [
            {
                "name": digest.results.name,
                "description": digest.results.manifest.get("description"),
                "answer": digest.contest.answer,
                "notes": digest.notes,
                "sections": [
                    saver.render(section) for section in _sections(digest, palette, f"{n}-" if len(digests) > 1 else "")
                ],
                "spec": _spec_text(digest),
                "provenance": _provenance(digest),
            }
            for n, digest in enumerate(digests, 1)
        ]
    page = fill_template("report.html", experiments=experiments, lead=lead, across=across and saver.render(across))
    write_atomically(path, page)


def _across_folders(digests: Sequence[Digest]) -> tuple[Section | None, list[str]]:
    folders = [digest.results for digest in digests]
    if len(folders) < 2:
        return None, []
    try:
        comparison = compare_folders(folders)
    except InputError as error:
        return None, [f"The folders are shown one by one, not compared: {error}"]
    contest = Contest(by_dataset(folders, comparison.metric), comparison.metric)
    section = Section("The folders together", "all")
    if ranks := ranks_of(comparison):
        section.items.append(Listing("ranks", *ranks))
    for dataset in [] if contest.is_large else contest.groups:
        if ranking := contest.ranking(dataset):
            section.items.append(Listing(f"ranking-{dataset}", *ranking))
    section.items.append(Listing("tests", SEEDS, comparison.pairs[["dataset", *TEST_COLUMNS]], folded=True))
    return section, [*contest.answer, *contest.caveats]


def _sections(digest: Digest, palette: Palette, prefix: str) -> Iterator[Section]:
    contest = digest.contest
    groups = contest.groups
    overview = Section("Over all datasets" if len(groups) > 1 else "The sweep", f"{prefix}all")
    if contest.is_large:
        worst = digest.summary.nlargest(20, "median")[["dataset", "method", "runs", "median"]]
        overview.items += [
            Listing("summary", *digest.over_datasets()),
            Listing("largest-errors", "The largest errors; summary.csv has every dataset", worst),
        ]
        overview.items += filter(None, [errors.over_datasets(groups, palette)])
    if ranks := ranks_of(contest.comparison):
        overview.items += [Listing("ranks", *ranks), errors.ranks(ranks.table, groups, palette)]
    overview.items += errors.sweeps(groups, palette)
    if overview.items and len(groups) > 1:
        yield overview
    for dataset, every in [] if contest.is_large else groups.items():
        section = Section(dataset_title(every[0]), f"{prefix}{dataset}")
        if len(groups) > 1:
            section.answer = contest.on(dataset)
        if ranking := contest.ranking(dataset):
            section.items.append(Listing("ranking", *ranking))
        section.items.append(Listing("summary", *digest.statistics(dataset), folded=ranking is not None))
        if samples := [sample for sample in every if len(sample.values)]:
            section.items += filter(None, _about_dataset(samples, contest, palette))
        yield section
    if overview.items and len(groups) == 1:  # a sweep follows the ranking
        yield overview


def _pairs(contest: Contest, dataset: str) -> Iterator[Listing]:
    standings = contest.standings[dataset]
    note = "Two-sided. p_holm is corrected for the number of pairs. A negative effect favours a."
    for name, question, findings in [
        ("tests", SEEDS, standings.on_runs),
        ("tests-on-points", ELSEWHERE, standings.on_points),
    ]:
        pairs = table_of_pairs({dataset: findings}, contest.column)
        if pairs["p_value"].notna().any():
            title = f"Every pair: {question.lower()}"
            yield Listing(name, title, pairs[TEST_COLUMNS], note, folded=len(pairs) > UNFOLDED_PAIRS)


def _about_dataset(samples: list[Sample], contest: Contest, palette: Palette) -> Iterator[Listing | Picture | None]:
    if (horizons := descriptive.by_horizon(samples)) is not None:
        yield Listing("horizons", "Median RMSE of the fit and of the first test points", horizons)
    yield errors.over_repeats(samples, palette)
    yield forecasts.draw(samples, palette)
    yield searches.convergence(samples, palette)
    yield searches.populations(samples, palette)
    yield searches.loss(samples, palette)
    yield from diagnostics.draw(samples, palette)
    in_order = ranked(samples)
    for sample in in_order[:MOST_DESCRIBED]:
        if (best := descriptive.top_five(sample)) is not None:
            yield searches.heat_maps(sample)
            title = f"The five best grid points of {sample.method}"
            note = "Ranked on the test points: the best of many is partly luck." if sample.tuned_on_test else ""
            yield Listing(f"top-five-{sample.method}", title, best, note, folded=len(samples) > 4)
    yield from _pairs(contest, samples[0].dataset)
    repeated = [sample for sample in in_order if len(sample.values) > 1]
    for sample in repeated[:MOST_DESCRIBED]:
        stops = descriptive.stop_reasons(sample)
        title = f"{sample.method}: parameters, errors and cost over {len(sample.values)} runs"
        yield Listing(
            f"describe-{sample.method}",
            title,
            descriptive.describe(sample),
            f"Why the searches stopped: {stops}." if stops else "",
            folded=len(repeated) > 2,
        )
    for sample in in_order[:MOST_DESCRIBED]:
        supports = run_table(sample.results, "support_vectors", sample.typical_run())
        if supports is not None and len(supports):
            title = f"{sample.method}: support vectors of repeat {sample.typical_run()['repeat']}, on the model's scale"
            yield Listing(
                "support-vectors", title, supports, "Each run's folder has its own support_vectors.csv.", folded=True
            )
            break


class _Saver:
    """Turns a section into what the template shows, and saves each figure and table as a file of its own."""

    def __init__(self, folder: Path, figure_format: str) -> None:
        self.folder, self.figure_format, self.count = folder, figure_format, 0
        self._named: set[tuple[str, type]] = set()

    def render(self, section: Section) -> dict[str, Any]:
        items = []
        for item in section.items:
            name = self._file_name(f"{section.name}-{item.name}", type(item))
            items.append(self._figure(item, name) if isinstance(item, Picture) else self._table(item, name))
        return {"title": section.title, "answer": section.answer, "blocks": items}

    def _file_name(self, label: str, kind: type) -> str:
        """Apart from the others of its kind, also where the file system ignores case."""
        is_new = (label.lower(), kind) not in self._named
        self._named.add((label.lower(), kind))
        return f"reli-{safe_name(label, unique=is_new)}"

    def _save(self, folder: str, name: str, content: str | bytes) -> None:
        (self.folder / folder).mkdir(parents=True, exist_ok=True)
        write_atomically(self.folder / folder / name, content)

    def _figure(self, picture: Picture, name: str) -> dict[str, Any]:
        svg = picture.encoded("svg")
        self._save(
            "figures",
            f"{name}.{self.figure_format}",
            svg if self.figure_format == "svg" else picture.encoded(self.figure_format),
        )
        self.count += 1
        return figure_block(svg, picture.caption, self.count)

    def _table(self, listing: Listing, name: str) -> dict[str, Any]:
        for form, suffix in tables.SUFFIXES.items():
            self._save("tables", f"{name}.{suffix}", tables.render(listing.table, form))
        return table_block(listing.title, listing.table, listing.note, listing.folded)


def _spec_text(digest: Digest) -> str:
    text = yaml.safe_dump(digest.results.manifest["spec"], sort_keys=False, default_flow_style=None, allow_unicode=True)
    return text if len(text) < 20_000 else f"{text[:20_000]}\n... manifest.json has the rest."


def _provenance(digest: Digest) -> dict[str, str]:
    manifest = digest.results.manifest
    data = {f"SHA-256 of {label}": about.get("sha256", "") for label, about in list(manifest["datasets"].items())[:12]}
    versions = ", ".join(f"{name} {version}" for name, version in manifest.get("versions", {}).items())
    return {**data, "Versions": versions, "Platform": manifest.get("platform", ""), "Runs": f"{manifest['runs']:,}"}
