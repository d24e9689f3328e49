"""report.html: one file that needs no network, with its figures and tables also saved beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import yaml

from relicli.analysis import descriptive
from relicli.analysis.answer import ELSEWHERE, SEEDS
from relicli.analysis.comparison import compare_folders, questions_in
from relicli.analysis.pair_table import table_of_pairs
from relicli.analysis.samples import Sample, ranked
from relicli.report import paper_table, tables
from relicli.report.digest import MOST_NOTES, Contest, Digest, contests_of
from relicli.report.figures import across, curves, diagnostics, errors, forecasts, searches
from relicli.report.figures.canvas import Palette, Picture, dataset_title, styled
from relicli.report.headings import with_headings
from relicli.report.html import figure_block, fill_template, paper_table_block, table_block
from relicli.report.paper_table import PaperTable
from relicli.results.layout import FIGURES, TABLES, safe_name
from relicli.results.reading import run_table
from relicli.results.writing import figure_formats, write_atomically, write_tables
from relicli.support.errors import InputError
from relicli.support.wording import first_lines, p_in_words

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
    data: pd.DataFrame | None = None  # for the CSV file, where `table` holds text for readers


Item = Listing | Picture | PaperTable


@dataclass
class Section:
    title: str
    name: str  # the start of its files' names
    items: list[Item] = field(default_factory=list)
    answer: list[str] = field(default_factory=list)
    qualifier: str = ""  # its question, where there are several


class Together(NamedTuple):
    """Several folders as one study."""

    lead: list[str]
    sections: list[Section]
    paper_tables: dict[str, str]


def write_report(
    digests: Sequence[Digest], path: Path, figure_format: str | None = None, control: str | None = None
) -> None:
    """Figures are also saved in each format that the folder has had, so that none is left out of date.

    `control` is that of the folders together.
    """
    palette = Palette(method for digest in digests for method in digest.results.manifest["methods"])
    formats = [*figure_formats(path.parent), *filter(None, [figure_format])]
    saver = _Saver(path.parent, list(dict.fromkeys(formats)) or ["svg"])
    with styled():
        together = _together(digests, control, palette)
        experiments = [
            {
                "name": digest.results.name,
                "description": digest.results.manifest.get("description"),
                "answer": digest.answer,
                "notes": digest.notes,
                "sections": [
                    saver.render(section) for section in _sections(digest, palette, f"{n}-" if len(digests) > 1 else "")
                ],
                "spec": _spec_text(digest),
                "provenance": _provenance(digest),
            }
            for n, digest in enumerate(digests, 1)
        ]
        joint_sections = [saver.render(section) for section in together.sections]
    write_tables(path.parent, together.paper_tables)
    write_atomically(
        path, fill_template("report.html", experiments=experiments, lead=together.lead, across=joint_sections)
    )


def _together(digests: Sequence[Digest], control: str | None, palette: Palette) -> Together:
    folders = [digest.results for digest in digests]
    if len(folders) < 2:
        return Together([], [], digests[0].paper_tables)
    try:
        questions = questions_in(folders, control=control)
        comparison = compare_folders(folders, questions)
    except InputError as error:
        return Together([f"The folders are shown one by one, not compared: {error}"], [], {})
    contests = contests_of(questions)
    sections = []
    for contest in contests:
        section = Section(f"The folders together{contest.qualifier}", "all", qualifier=contest.qualifier)
        section.items += _across_datasets(contest, palette)
        for dataset in [] if contest.is_large else contest.groups:
            if ranking := contest.ranking(dataset):
                section.items.append(Listing(f"ranking-{dataset}", *ranking))
        sections.append(section)
    sections[-1].items.append(Listing("tests", SEEDS, comparison.pairs[["dataset", *TEST_COLUMNS]], folded=True))
    lead = [line for contest in contests for line in contest.answer]
    lead += first_lines(comparison.notes, MOST_NOTES, "reli compare --format json")
    return Together(lead, sections, paper_table.files([contest.results_table for contest in contests]))


def _across_datasets(contest: Contest, palette: Palette) -> Iterator[Item]:
    if len(contest.groups) < 2:
        return
    question = contest.question
    if contest.overview and question.ranking:
        yield Listing("control", *contest.overview, data=question.ranking.control_table)
    for draw in (across.critical_difference, across.error_ratios):
        if picture := draw(question, palette, contest.qualifier):
            yield picture
    yield paper_table.lay_out(contest.results_table, contest.is_one_of_several)
    if question.ranking and (ranks := question.ranking.table) is not None:
        legend = ""
        if (friedman_p := question.ranking.friedman_p) is not None:
            legend = f"p (Holm) is from a sign test against the first. Friedman's test: {p_in_words(friedman_p)}."
        yield Listing("ranks", "Ranks over the datasets", ranks.dropna(axis="columns", how="all"), legend, folded=True)


def _sections(digest: Digest, palette: Palette, prefix: str) -> Iterator[Section]:
    sweep = Section("The sweep", f"{prefix}all", list(curves.sweeps(digest.groups, palette)))
    for contest in digest.contests:
        if len(contest.groups) > 1:
            yield _overview(digest, contest, palette, prefix)
    if sweep.items and len(digest.groups) > 1:
        yield sweep
    for contest in digest.contests:
        for dataset in [] if contest.is_large else contest.groups:
            yield _dataset_section(digest, contest, dataset, palette, prefix)
    if sweep.items and len(digest.groups) == 1:  # it follows the ranking
        yield sweep


def _overview(digest: Digest, contest: Contest, palette: Palette, prefix: str) -> Section:
    groups = contest.groups
    section = Section(f"Over all datasets{contest.qualifier}", f"{prefix}all", qualifier=contest.qualifier)
    section.items += _across_datasets(contest, palette)
    ranking = contest.question.ranking
    if ranking and ranking.table is not None:
        section.items.append(errors.ranks(ranking.table, groups, palette))
    if contest.is_large:
        worst = digest.summary_of(contest).nlargest(20, "median")[["dataset", "method", "runs", "median"]]
        section.items += [
            Listing("summary", *digest.over_datasets(contest)),
            Listing("largest-errors", "The largest errors; summary.csv has every dataset", worst, folded=True),
        ]
        section.items += filter(None, [errors.over_datasets(groups, palette), curves.by_step(groups, palette)])
        section.items += filter(None, _own_search(contest, palette))
    return section


def _own_search(contest: Contest, palette: Palette) -> Iterator[Picture | None]:
    """Figures of a plug-in tuner's search on the first dataset where it ran, for reports with no dataset sections."""
    for samples in contest.groups.values():
        scored = [sample for sample in samples if len(sample.values)]
        if any(map(searches.has_own_tuner, scored)):
            yield searches.convergence(scored, palette)
            yield searches.populations(scored, palette)
            return


def _dataset_section(digest: Digest, contest: Contest, dataset: str, palette: Palette, prefix: str) -> Section:
    every = contest.groups[dataset]
    section = Section(dataset_title(every[0]) + contest.qualifier, f"{prefix}{dataset}", qualifier=contest.qualifier)
    if len(contest.groups) > 1:
        section.answer = contest.on(dataset)
    if ranking := contest.ranking(dataset):
        section.items.append(Listing("ranking", *ranking))
    section.items.append(Listing("summary", *digest.statistics(contest, dataset), folded=ranking is not None))
    if samples := [sample for sample in every if len(sample.values)]:
        section.items += filter(None, _about_dataset(samples, contest, dataset, palette))
    return section


def _pairs(contest: Contest, dataset: str) -> Iterator[Listing]:
    standings = contest.standings[dataset]
    note = "Two-sided. p (Holm) is corrected for the number of pairs. A negative effect favours method A."
    for name, question, findings in [
        ("tests", SEEDS, standings.on_runs),
        ("tests-on-points", ELSEWHERE, standings.on_points),
    ]:
        pairs = table_of_pairs([(dataset, findings)], contest.question.column)
        if pairs["p_value"].notna().any():
            title = f"Every pair: {question.lower()}"
            yield Listing(name, title, pairs[TEST_COLUMNS], note, folded=len(pairs) > UNFOLDED_PAIRS)


def _about_dataset(samples: list[Sample], contest: Contest, dataset: str, palette: Palette) -> Iterator[Item | None]:
    if steps := contest.by_step(dataset):
        yield Listing("steps", *steps)
        yield curves.by_step({dataset: samples}, palette)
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
    yield from _pairs(contest, dataset)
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

    def __init__(self, folder: Path, formats: list[str]) -> None:
        self.folder = folder
        self.formats = formats
        self.count = 0
        self._named: set[tuple[str, type]] = set()

    def render(self, section: Section) -> dict[str, Any]:
        items = []
        for item in section.items:
            if isinstance(item, PaperTable):  # `write_tables` saves it, together with those of the other questions
                items.append(paper_table_block(item))
                continue
            name = self._file_name(f"{section.name}-{item.name}", type(item), section.qualifier)
            items.append(self._figure(item, name) if isinstance(item, Picture) else self._table(item, name))
        return {"title": section.title, "answer": section.answer, "blocks": items}

    def _file_name(self, label: str, kind: type, qualifier: str) -> str:
        """A file name that is unique among items of its kind, even if case is ignored.

        A label that is already taken gets the question's `qualifier` appended.
        """
        if (label.lower(), kind) in self._named:
            label += re.sub(r"[, ]+", "-", qualifier)
        is_new = (label.lower(), kind) not in self._named
        self._named.add((label.lower(), kind))
        return f"reli-{safe_name(label, unique=is_new)}"

    def _save(self, folder: str, name: str, content: str | bytes) -> None:
        (self.folder / folder).mkdir(parents=True, exist_ok=True)
        write_atomically(self.folder / folder / name, content)

    def _figure(self, picture: Picture, name: str) -> dict[str, Any]:
        svg = picture.encoded("svg")
        for form in self.formats:
            self._save(FIGURES, f"{name}.{form}", svg if form == "svg" else picture.encoded(form))
        self.count += 1
        return figure_block(svg, picture.caption, self.count)

    def _table(self, listing: Listing, name: str) -> dict[str, Any]:
        readable = with_headings(listing.table)
        data = listing.table if listing.data is None else listing.data
        for form, suffix in tables.SUFFIXES.items():
            self._save(TABLES, f"{name}.{suffix}", tables.render(data if form == "csv" else readable, form))
        return table_block(listing.title, readable, listing.note, listing.folded)


def _spec_text(digest: Digest) -> str:
    text = yaml.safe_dump(digest.results.manifest["spec"], sort_keys=False, default_flow_style=None, allow_unicode=True)
    return text if len(text) < 20_000 else f"{text[:20_000]}\n... manifest.json has the rest."


def _provenance(digest: Digest) -> dict[str, str]:
    manifest = digest.results.manifest
    data = {f"SHA-256 of {label}": about.get("sha256", "") for label, about in list(manifest["datasets"].items())[:12]}
    versions = ", ".join(f"{name} {version}" for name, version in manifest.get("versions", {}).items())
    return {**data, "Versions": versions, "Platform": manifest.get("platform", ""), "Runs": f"{manifest['runs']:,}"}
