"""The outcome of an experiment in words."""

from collections.abc import Sequence

import numpy as np

from relicli.analysis.comparison import ALPHA, Comparison
from relicli.analysis.samples import Sample
from relicli.support.wording import counted, number

DETAILED_UP_TO = 12  # datasets; a larger experiment is told by its ranks


def metric_name(column: str) -> str:
    part, _, metric = column.partition("_")
    return f"{part} {metric.upper()}" if metric.isalpha() else column


def _below(value: float, other: float) -> str:
    share = 100 * (1 - value / other) if other else 0.0
    if share < 0.01:
        return "less than 0.01%"
    return f"{number(share, 2) if share < 99 else f'{min(share, 99.9):.1f}'}%"


def on_dataset(dataset: str, samples: Sequence[Sample], comparison: Comparison) -> str:
    ranked = sorted((sample for sample in samples if len(sample.values)), key=lambda sample: sample.median)
    name = metric_name(comparison.metric)
    where = f"On {dataset}{' (synthetic)' if samples[0].synthetic else ''}"
    if not ranked:
        return f"{where}, no method has a {name}."
    best = ranked[0]
    value = f"{'median ' * (len(best.values) > 1)}{name} {number(best.median)}"
    sentences = [f"{where}, {best.method} scored {value}."]
    if len(ranked) > 1:
        second = ranked[1]
        if best.median == second.median:
            sentences = [f"{where}, {best.method} and {second.method} tie with {value}."]
        else:
            sentences = [
                f"{where}, {best.method} won with {value}, {_below(best.median, second.median)} below {second.method}."
            ]
            sentences.append(_significance(dataset, best, second, comparison))
    sentences.append(_against_naive(best, comparison.metric))
    if best.tuned_on_test:
        sentences.append(f"But {best.method} was tuned on the test points, which flatters it.")
    return " ".join(sentence for sentence in sentences if sentence)


def _significance(dataset: str, best: Sample, second: Sample, comparison: Comparison) -> str:
    pairs, both = comparison.pairs, [best.method, second.method]
    p_values = pairs.loc[(pairs["dataset"] == dataset) & pairs["a"].isin(both) & pairs["b"].isin(both), "p_holm"]
    if p_values.empty:
        return "They were tested on different points, so that is no comparison."
    p = float(p_values.iloc[0])
    if np.isnan(p):
        return "Each is a single number, so significance was not tested."
    return f"That is {'' if p < ALPHA else 'not '}significant (p = {number(p, 2)})."


def _against_naive(best: Sample, column: str) -> str:
    naive, value = best.naive_error(column), best.median
    name = "the training mean" if best.is_table else "the naive forecast"
    if np.isnan(naive):
        return ""
    if np.isclose(value, naive, rtol=1e-12, atol=0):
        return f"Nothing beat {name}."
    if value < naive:
        return f"It beat {name} ({number(naive)}) by {_below(value, naive)}."
    return f"It did not beat {name} ({number(naive)})."


def overall(groups: dict[str, list[Sample]], comparison: Comparison) -> str | None:
    """Over several datasets."""
    if len(groups) < 2:
        return None
    if comparison.ranks is None:
        methods = {sample.method for samples in groups.values() for sample in samples}
        if len(methods) > 1:
            return None
        best, sentence = methods.pop(), ""
    else:
        first, second = comparison.ranks.iloc[0], comparison.ranks.iloc[1]
        best, p = first["method"], float(comparison.friedman_p or 0)
        sentence = (
            f"Over {counted(int(first['datasets']), 'dataset')}, {best} has the best mean rank, "
            f"{first['mean_rank']:.2f}, "
            f"then {second['method']} with {second['mean_rank']:.2f}. The ranks "
            f"{'differ' if p < ALPHA else 'do not differ'} significantly (Friedman p = {number(p, 2)}). "
        )
    own = [sample for samples in groups.values() for sample in samples if sample.method == best and len(sample.values)]
    if not own or np.isnan(own[0].naive_error(comparison.metric)):
        return sentence.strip() or None
    beaten = sum(sample.median < sample.naive_error(comparison.metric) * (1 - 1e-12) for sample in own)
    flattered = " It was tuned on the test points." if own[0].tuned_on_test else ""
    return (
        f"{sentence}{best} beat the {'training mean' if own[0].is_table else 'naive forecast'} on {beaten:,} of "
        f"{counted(len(own), 'dataset')}.{flattered}"
    )


def answer(groups: dict[str, list[Sample]], comparison: Comparison) -> list[str]:
    summary = overall(groups, comparison)
    detailed = groups.items() if len(groups) <= DETAILED_UP_TO else []
    return [*([summary] if summary else []), *(on_dataset(name, samples, comparison) for name, samples in detailed)]
