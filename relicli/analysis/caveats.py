"""What a reader must know before trusting a comparison."""

from collections import Counter
from collections.abc import Iterator

from relicli.analysis import pairs
from relicli.analysis.notes import on_datasets
from relicli.analysis.pair_tests import ALL_PAIRS_UP_TO
from relicli.analysis.questions import Question
from relicli.analysis.samples import Groups, Sample
from relicli.support.wording import MOST_NAMES, and_list, counted


def notes_about(questions: list[Question]) -> list[str]:
    """The caveats of all the questions, each once."""
    notes = []
    if len(questions) > 1:
        titles = "; ".join(question.title for question in questions[:MOST_NAMES])
        more = "; and more" if len(questions) > MOST_NAMES else ""
        notes.append(f"The methods answer different questions, so each has its own ranking and tests: {titles}{more}.")
    for question in questions:
        notes += [*caveats_of(question.groups, question.column), *question.notes()]
    return list(dict.fromkeys(notes))


def caveats_of(groups: Groups, column: str) -> list[str]:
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
