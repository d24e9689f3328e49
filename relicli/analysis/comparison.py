"""Compares result folders: checks that their methods are comparable, and gathers the tests and the ranks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from relicli.analysis import pairs
from relicli.analysis.caveats import caveats_of, notes_about
from relicli.analysis.folders import about_versions, by_dataset, control_of
from relicli.analysis.notes import on_datasets
from relicli.analysis.pair_table import table_of_pairs
from relicli.analysis.pair_tests import findings_in, pairs_to_test
from relicli.analysis.questions import Question, questions_of
from relicli.analysis.samples import Groups, Sample, find_column
from relicli.results.reading import Results
from relicli.support.errors import InputError
from relicli.support.wording import and_list


@dataclass(frozen=True)
class Comparison:
    """`pairs` has a row for each pair of methods on a dataset, and `control` for each method that is not the control.

    `ranks` and `friedman_p` need several datasets. Each horizon is a question of its own, which the column `question`
    names. `questions` has the control, Friedman's p and the groups of each; `friedman_p` is None where there are
    several questions, or where the datasets are not independent.
    """

    metric: str
    alternative: str
    pairs: pd.DataFrame
    ranks: pd.DataFrame | None = None
    friedman_p: float | None = None
    notes: list[str] = field(default_factory=list)
    control: pd.DataFrame | None = None
    questions: list[dict[str, Any]] = field(default_factory=list)


def questions_in(folders: Sequence[Results], metric: str | None = None, control: str | None = None) -> list[Question]:
    """The folders' results, split by what was forecast. `control` defaults to the one that their specs name."""
    column = find_column(folders[0], metric)
    groups = by_dataset(folders, column)
    return questions_of(groups, column, control_of(folders, groups) if control is None else control)


def compare_folders(
    folders: Sequence[Results],
    questions: list[Question],
    alternative: str = "two-sided",
    paired: bool = False,
    diebold_mariano: bool = False,
) -> Comparison:
    """Test the pairs of methods on each dataset, and rank the methods. Raises InputError if they are not comparable."""
    if alternative not in ("two-sided", "less", "greater"):
        raise InputError(f"--alternative is two-sided, less or greater, but got '{alternative}'. Choose one.")
    column = questions[0].column
    groups = all_groups(questions)
    families = [(dataset, samples) for question in questions for dataset, samples in question.groups.items()]
    notes = notes_about(questions)
    if len(questions) > 1 and not any(pairs_to_test(samples) for _, samples in families):
        # No two methods answer the same question. They are compared all the same, and the verdicts state that.
        families = list(groups.items())
        notes = caveats_of(groups, column)
    for dataset, samples in families:
        _check_comparable(dataset, samples, column, diebold_mariano)
    found_in_each = findings_in([samples for _, samples in families], column, alternative, paired, diebold_mariano)
    findings = [(dataset, found) for (dataset, _), found in zip(families, found_in_each)]
    left_out = _left_out(groups, column)
    every = [finding for _, found in findings for finding in found]
    if not every:
        raise InputError(_why_nothing(folders, groups, left_out))
    if all(finding.test.withheld == pairs.NO_PREDICTIONS for finding in every):
        where = ", ".join(str(results.folder) for results in folders)
        raise InputError(f"{where}: has no predictions, which --diebold-mariano needs. Run its spec again.")
    notes += [f"No pairs where {reason}." for reason in left_out]
    notes += about_versions(folders)
    return _comparison(questions, table_of_pairs(findings, column, alternative), alternative, notes)


def all_groups(questions: list[Question]) -> Groups:
    groups: Groups = {}
    for question in questions:
        for dataset, samples in question.groups.items():
            groups.setdefault(dataset, []).extend(samples)
    return groups


def _check_comparable(dataset: str, samples: list[Sample], column: str, diebold_mariano: bool) -> None:
    for a, b in pairs_to_test(samples):
        if not pairs.same_points(a, b):
            raise InputError(
                f"{dataset}: {a.method} and {b.method} were tested on different points "
                f"({a.points[0]} and {b.points[0]}). Run them with the same data and split."
            )
        if diebold_mariano and (a.generated or column not in pairs.POINT_METRICS):
            raise InputError(
                "--diebold-mariano compares forecast errors on one series of test points, "
                f"but this is {'generated data' if a.generated else column}. Leave it out, or use a test metric."
            )


def _comparison(questions: list[Question], table: pd.DataFrame, alternative: str, notes: list[str]) -> Comparison:
    ranks = []
    controls = []
    overviews = []
    for question in questions:
        if ranking := question.ranking:
            if ranking.table is not None:
                ranks.append(ranking.table.assign(question=question.title))
            controls.append(ranking.control_table.assign(question=question.title))
            overviews.append(
                {
                    "question": question.title,
                    "control": ranking.control,
                    "control_is_named": ranking.named_control is not None,
                    "friedman_p": ranking.friedman_p,
                    "groups": ranking.groups,
                }
            )
    only_ranking = questions[0].ranking if len(questions) == 1 else None
    return Comparison(
        questions[0].column,
        alternative,
        table,
        ranks=pd.concat(ranks, ignore_index=True) if ranks else None,
        friedman_p=only_ranking.friedman_p if only_ranking else None,
        notes=notes,
        control=pd.concat(controls, ignore_index=True) if controls else None,
        questions=overviews,
    )


def _left_out(groups: Groups, column: str) -> list[str]:
    """Why methods have no value, with the datasets on which they have none."""
    datasets: dict[tuple[str, str], list[str]] = {}
    for label, samples in groups.items():
        for sample in samples:
            if not len(sample.values):
                cause = "all runs failed" if sample.failed else f"{column} is undefined"
                datasets.setdefault((cause, sample.method), []).append(label)
    methods: dict[tuple[str, str], list[str]] = {}
    for (cause, method), labels in datasets.items():
        methods.setdefault((cause, on_datasets(labels, len(groups))), []).append(method)
    return [f"{cause} for {and_list(labels)} {where}" for (cause, where), labels in methods.items()]


def _why_nothing(folders: Sequence[Results], groups: Groups, left_out: list[str]) -> str:
    where = ", ".join(str(results.folder) for results in folders)
    if left_out:
        return f"{where}: there is nothing to compare, since {left_out[0]}. Repair that, or choose another --metric."
    if len(groups) > 1 and len(folders) > 1:
        return (
            f"{where}: no two methods share a dataset; they were tested on different points. "
            "Run them on the same data and split."
        )
    return f"{where}: a comparison needs two methods, but there is one. Add a method or another folder."
