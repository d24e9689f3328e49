"""Which of two methods has the smaller error, and whether that is more than chance."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from math import comb
from typing import Any, NamedTuple

import pandas as pd

from relicli.analysis import pairs, significance
from relicli.analysis.folders import about_versions, by_dataset, control_of
from relicli.analysis.notes import on_datasets
from relicli.analysis.questions import Question, questions_of
from relicli.analysis.samples import Groups, Sample, find_column, ranked
from relicli.analysis.significance import ALPHA, Test
from relicli.results.reading import Results
from relicli.support.errors import InputError
from relicli.support.wording import MOST_NAMES, and_list, counted, number, p_in_words

ALL_PAIRS_UP_TO = 60  # methods on a dataset; beyond that each is tested against the best alone
COLUMNS = [
    "dataset",
    "a",
    "b",
    "test",
    "p_value",
    "p_holm",
    "effect",
    "n_a",
    "n_b",
    "median_a",
    "median_b",
    "difference",
    "tuned_on_test",
    "synthetic",
    "verdict",
    "lower",
    "note",
]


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


class PairTest(NamedTuple):
    """A test of two methods, corrected for the other pairs on their dataset."""

    a: Sample
    b: Sample
    test: Test
    p_holm: float | None
    lower: Sample | None  # the one that is significantly lower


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
    if len(questions) > 1 and not any(_pairs(samples) for _, samples in families):
        # No two methods answer the same question. They are compared all the same, and the verdicts state that.
        families = list(groups.items())
        notes = _caveats(groups, column)
    for dataset, samples in families:
        _check_comparable(dataset, samples, column, diebold_mariano)
    found_in_each = _findings_in([samples for _, samples in families], column, alternative, paired, diebold_mariano)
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
    for a, b in _pairs(samples):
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


def _pairs(samples: list[Sample]) -> list[tuple[Sample, Sample]]:
    scored = [sample for sample in samples if len(sample.values)]
    if len(scored) <= ALL_PAIRS_UP_TO:
        return list(combinations(scored, 2))
    best = ranked(scored)[0]
    return [(best, other) for other in scored if other is not best]


def findings_of(
    samples: list[Sample], column: str, alternative: str = "two-sided", paired: bool = False, on_points: bool = False
) -> list[PairTest]:
    """Test each pair of one dataset's methods that share their test points."""
    return _findings_in([samples], column, alternative, paired, on_points)[0]


def _findings_in(
    families: list[list[Sample]], column: str, alternative: str, paired: bool, on_points: bool
) -> list[list[PairTest]]:
    """A family is the methods that answer one question on one dataset. Holm's correction is within each."""
    chosen = [_pairs(samples) for samples in families]
    comparable = [[pair for pair in own if pairs.same_points(*pair)] for own in chosen]
    every = [pair for own in comparable for pair in own]
    if on_points:
        tests = iter(pairs.on_points(every, column, alternative))
    else:
        tests = (pairs.on_runs(a, b, alternative, paired) for a, b in every)
    findings = []
    for samples, tried, own in zip(families, chosen, comparable):
        # Correct for the untested pairs too: the best method was selected on the same results.
        unseen = comb(sum(len(sample.values) > 0 for sample in samples), 2) - len(tried)
        own_tests = list(islice(tests, len(own)))
        corrected = significance.holm([test.p_value for test in own_tests], unseen)
        findings.append([_finding(*pair, test, p_holm) for pair, test, p_holm in zip(own, own_tests, corrected)])
    return findings


def _finding(a: Sample, b: Sample, test: Test, p_holm: float | None) -> PairTest:
    if p_holm is None or p_holm >= ALPHA or not test.effect:
        return PairTest(a, b, test, p_holm, lower=None)
    return PairTest(a, b, test, p_holm, lower=a if test.effect < 0 else b)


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


def table_of_pairs(
    findings: Iterable[tuple[str, list[PairTest]]], column: str, alternative: str = "two-sided"
) -> pd.DataFrame:
    """A row for each tested pair. `findings` holds (dataset, tests), and may list a dataset once for each question."""
    rows = []
    for dataset, found in findings:
        samples = {sample.method: sample for finding in found for sample in (finding.a, finding.b)}
        measures = {method: pairs.what_it_measures(sample, column) for method, sample in samples.items()}
        for finding in found:
            rows.append(_row(dataset, finding, measures[finding.a.method] == measures[finding.b.method], alternative))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"p_value": float, "p_holm": float, "effect": float})


def notes_about(questions: list[Question]) -> list[str]:
    """What a reader must know before trusting the comparison; each thing once."""
    notes = []
    if len(questions) > 1:
        titles = "; ".join(question.title for question in questions[:MOST_NAMES])
        more = "; and more" if len(questions) > MOST_NAMES else ""
        notes.append(f"The methods answer different questions, so each has its own ranking and tests: {titles}{more}.")
    for question in questions:
        notes += [*_caveats(question.groups, question.column), *question.notes()]
    return list(dict.fromkeys(notes))


def _caveats(groups: Groups, column: str) -> list[str]:
    concerned: dict[object, tuple[str, list[str]]] = {}  # for each kind of caveat, its first wording and its datasets
    for dataset, samples in groups.items():
        for kind, text in _caveats_on_dataset(samples, column):
            concerned.setdefault(kind, (text, []))[1].append(dataset)
    notes = []
    for text, datasets in concerned.values():
        notes.append(f"{text} That is so {on_datasets(datasets, len(groups))}." if len(groups) > 1 else text)
    every = [sample for samples in groups.values() for sample in samples]
    partly_failed: Counter[str] = Counter()
    for sample in every:
        if sample.failed and len(sample.values):
            partly_failed[sample.method] += sample.failed
    notes += [
        f"{method} is judged without its {counted(count, 'failed run')}." for method, count in partly_failed.items()
    ]
    if on_test := list(dict.fromkeys(s.method for s in every if s.tuned_on_test)):
        notes.append(f"Tuned on the test points, so flattered: {and_list(on_test)}.")
    if any(sample.synthetic for sample in every):
        notes.append("The data is synthetic." if all(s.synthetic for s in every) else "Some of the data is synthetic.")
    return notes


def _caveats_on_dataset(samples: list[Sample], column: str) -> Iterator[tuple[object, str]]:
    """Yield (key, text). Caveats that differ only in their numbers share a key, so that datasets can be merged."""
    scored = [sample for sample in samples if len(sample.values)]
    if not scored:
        return
    first = scored[0]
    if apart := [sample.method for sample in scored if not pairs.same_points(first, sample)]:
        text = f"{first.method} was tested on different points than {and_list(apart)}: no comparison."
        yield text, text
    by_measure: dict[str, list[str]] = {}
    for sample in scored:
        by_measure.setdefault(pairs.what_it_measures(sample, column), []).append(sample.method)
    if len(by_measure) > 1:
        each = "; ".join(f"{and_list(methods)}: {measure}" for measure, methods in by_measure.items())
        text = f"The methods answer different questions, so their order says little. {each}."
        yield tuple(map(tuple, by_measure.values())), text
    if len(scored) > ALL_PAIRS_UP_TO:
        text = "Each method is tested against the best alone, with the correction for all pairs."
        yield text, text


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


def _row(dataset: str, finding: PairTest, measure_the_same: bool, alternative: str) -> dict[str, Any]:
    a, b, test, p_holm, lower = finding
    verdict = _verdict(finding, alternative)
    if not measure_the_same:
        verdict += " But they answer different questions."
    return {
        "dataset": dataset,
        "a": a.method,
        "b": b.method,
        "test": test.name,
        "p_value": test.p_value,
        "p_holm": p_holm,
        "effect": test.effect,
        "n_a": len(a.values),
        "n_b": len(b.values),
        "median_a": a.median,
        "median_b": b.median,
        "difference": a.median - b.median,
        "tuned_on_test": a.tuned_on_test or b.tuned_on_test,
        "synthetic": a.synthetic,
        "verdict": verdict,
        "lower": "" if lower is None else "a" if lower is a else "b",
        "note": test.withheld,
    }


def lacks_runs(finding: PairTest) -> bool:
    """Whether the runs are so few that even their most extreme outcome is not significant after Holm's correction."""
    test = finding.test
    if finding.lower or test.p_value is None or not test.smallest_p:
        return False
    return test.smallest_p >= ALPHA or test.p_value <= test.smallest_p * (1 + 1e-9)


def _verdict(finding: PairTest, alternative: str) -> str:
    a, b, test, p_holm, lower = finding
    if lower:
        higher = b if lower is a else a
        return f"{lower.method} is significantly lower than {higher.method} ({p_in_words(p_holm)})."
    if a.median == b.median and not test.effect and not a.varies and not b.varies:
        return f"{a.method} and {b.method} are equal: a tie."
    if p_holm is None:
        a_is_lower = (test.effect or a.median - b.median) < 0
        low, high = (a, b) if a_is_lower else (b, a)
        gap = f" by {number(high.median - low.median)}" if low.median < high.median else " in mean loss"
        return f"{low.method} is lower than {high.method}{gap}. Not tested: {test.withheld}."
    claim = {
        "two-sided": f"{a.method} and {b.method} do not differ significantly",
        "less": f"{a.method} is not significantly lower than {b.method}",
        "greater": f"{a.method} is not significantly higher than {b.method}",
    }[alternative]
    advice = f" So few runs cannot reach {ALPHA}; add repeats." if lacks_runs(finding) else ""
    return f"{claim} ({p_in_words(p_holm)}).{advice}"
