"""The outcome of an experiment in words."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from relicli.analysis.questions import Question
from relicli.analysis.ranks import BETTER, UNDECIDED, WORSE, Ranking
from relicli.analysis.samples import ROUNDING, Sample
from relicli.analysis.significance import ALPHA
from relicli.analysis.standings import Lead, LeadVerdict, Standings
from relicli.analysis.summary import metric_name
from relicli.support.wording import and_list, counted, number, p_in_table, p_in_words

MOST_METHODS_NAMED = 30
DETAILED_UP_TO = 12  # datasets; a larger experiment is summarised by its ranks, not dataset by dataset
SEEDS = "More than the seed's noise?"
ELSEWHERE = "Likely to hold on other failures?"
LAST_VALUE = "repeating the last value"
OPENINGS = {
    "yes": "Yes against {}",
    "not shown": "Not shown against {}",
    "reversed": "No against {}, which this test puts ahead",
    "tie": "No against {}: a tie",
    "cannot tell": "Cannot tell against {}",
}


def _below(value: float, other: float) -> str:
    share = 100 * (1 - value / other) if other else 0.0
    if share < 0.01:
        return "less than 0.01%"
    if share < 99:
        return f"{number(share, 2)}%"
    return f"{min(share, 99.9):.1f}%"  # never rounded up to 100%


def baseline_name(sample: Sample, beside: Sequence[Sample]) -> str:
    """The name of the baseline whose error is `naive_error`.

    It is not called the naive forecast if a method in `beside` is named naive and has a different error.
    """
    if sample.is_table:
        learns_more = sample.settings.get("refit") or sample.settings.get("final_fit", "train") != "train"
        is_of_first_release = "spec_id" not in sample.results.manifest  # which always used the training mean
        return "the mean of the known rows" if learns_more and not is_of_first_release else "the training mean"
    column = sample.results.metric
    for other in beside:
        is_namesake = other.method.lower().rpartition(":")[2].startswith("naive") and len(other.values)
        if is_namesake and not np.isclose(other.median, sample.naive_error(column), rtol=ROUNDING, atol=0):
            return LAST_VALUE
    return "the naive forecast"


def on_dataset(dataset: str, standings: Standings) -> list[str]:
    """The winner, then whether its lead exceeds the variation between seeds and would hold on other test points."""
    name = metric_name(standings.column)
    where = f"On {dataset}{' (synthetic)' if standings.samples[0].synthetic else ''}"
    if not standings.ranked:
        return [f"{where}, no method has a {name}."]
    best, *rivals = standings.ranked
    value = f"{'median ' if best.varies else ''}{name} {number(best.median)}"
    if not rivals:
        first = f"{best.method} scored {value}"
    elif tied := [rival.method for rival in rivals if rival.median == best.median]:
        first = f"{and_list([best.method, *tied])} tie with {value}"
    else:
        first = f"{best.method} won with {value}, {_below(best.median, rivals[0].median)} below {rivals[0].method}"
    sentences = [f"{where}, {first}.", _against_baseline(best, standings)]
    if best.tuned_on_test:
        sentences.append(f"But {best.method} was tuned on the test points, which flatters it.")
    headline = " ".join(filter(None, sentences))
    if not rivals:
        return [headline]
    elsewhere = _in_words(standings.elsewhere)
    if best.generated:
        elsewhere = f"On new samples of this synthetic function only. {elsewhere}"
    return [headline, f"{SEEDS} {_in_words(standings.over_seeds)}", f"{ELSEWHERE} {elsewhere}"]


def _against_baseline(best: Sample, standings: Standings) -> str:
    naive = best.naive_error(standings.column)
    name = baseline_name(best, standings.samples)
    if np.isnan(naive):
        return ""
    if np.isclose(best.median, naive, rtol=ROUNDING, atol=0):
        return f"Nothing beat {name}."
    if best.median < naive:
        runner_up = standings.ranked[1:2]
        if runner_up and runner_up[0].method == "naive" and name != LAST_VALUE:  # the headline has said by how much
            return ""
        return f"It beat {name} ({number(naive)}) by {_below(best.median, naive)}."
    return f"It did not beat {name} ({number(naive)})."


def _in_words(leads: list[Lead]) -> str:
    """A sentence for each outcome, that of the runner-up first."""
    alike: dict[tuple[str, str], list[Lead]] = {}
    for lead in leads:
        alike.setdefault((lead.outcome, lead.reason), []).append(lead)
    sentences = []
    for (outcome, reason), group in alike.items():
        rivals = and_list([lead.rival for lead in group])
        if len(group) == len(leads) > 2:
            rivals = f"{'all' if outcome == 'yes' else 'any of the'} {len(leads)} others"
        evidence = f": {reason}" if reason else _p_values(group)
        sentences.append(f"{OPENINGS[outcome].format(rivals)}{evidence}.")
    return " ".join(sentences)


def _p_values(leads: list[Lead]) -> str:
    found = [lead.p_holm for lead in leads if lead.p_holm is not None and lead.outcome != "tie"]
    if not found:
        return ""
    low = p_in_table(min(found))
    high = p_in_table(max(found))
    if low == high:
        return f" ({p_in_words(min(found))})"
    return f" (p = {high} or less)" if low.startswith("<") else f" (p = {low} to {high})"


def about_control(control: str, verdicts: dict[str, str]) -> list[str]:
    """Which methods the control beats, which beat it, and where the data cannot tell."""
    named = {}
    for verdict in (BETTER, WORSE, UNDECIDED):
        methods = [method for method in verdicts if verdicts[method] == verdict]
        named[verdict] = and_list(methods, MOST_METHODS_NAMED) if methods else ""
    sentences = [
        f"{control} beats {named[BETTER]}." if named[BETTER] else f"{control} is not shown to beat any method.",
        f"{control} is beaten by {named[WORSE]}." if named[WORSE] else f"No method is shown to beat {control}.",
    ]
    if named[UNDECIDED]:
        sentences.append(f"The data cannot tell {control} from {named[UNDECIDED]}.")
    return sentences


def on_one_dataset(question: Question, standings: Standings) -> list[str]:
    """The answer where the question has a single dataset, so that only its test points can tell methods apart."""
    (dataset,) = question.groups
    lines = on_dataset(dataset, standings)
    control = question.control
    if control is None or len(standings.ranked) < 2:
        return lines
    if control not in (sample.method for sample in standings.ranked):
        return [*lines, f"The control {control} has no result."]
    verdicts = standings.against(control, is_named=True, on_points=True)
    return [*lines, f"Against the control {control}, on these test points:", *about_control(control, verdicts)]


def overall(question: Question, standings: dict[str, Standings]) -> list[str]:
    """The answer where the question has several datasets."""
    if len(question.methods) == 1:
        return list(filter(None, [_over_baselines(next(iter(question.methods)), standings)]))
    ranking = question.ranking
    if ranking is None or ranking.table is None:
        lines = ["Fewer than two datasets have a result of every method, so the methods are not ranked over them."]
    else:
        first = ranking.table["method"].iloc[0]
        lines = [f"{_headline(ranking.table)} {_over_baselines(first, standings)}".strip()]
        lines.append(f"{SEEDS} {_seeds_over_datasets(standings)}")
    if ranking is not None and (ranking.is_ranked or ranking.named_control):
        lines += across_datasets(ranking)
    return lines


def _headline(ranks: pd.DataFrame) -> str:
    first = ranks.iloc[0]
    second = ranks.iloc[1]
    over = f"Over {counted(int(first['datasets']), 'dataset')}"
    if first["mean_rank"] == second["mean_rank"]:
        return f"{over}, {first['method']} and {second['method']} tie with mean rank {first['mean_rank']:.2f}."
    return (
        f"{over}, {first['method']} has the best mean rank, {first['mean_rank']:.2f}, "
        f"then {second['method']} with {second['mean_rank']:.2f}."
    )


def _over_baselines(method: str, standings: dict[str, Standings]) -> str:
    own = [(sample, each) for each in standings.values() for sample in each.ranked if sample.method == method]
    naive = np.array([sample.naive_error(each.column) for sample, each in own])
    if np.isnan(naive).all():
        return ""
    beaten = int(np.sum(np.array([sample.median for sample, _ in own]) < naive * (1 - ROUNDING)))
    names = sorted({baseline_name(sample, each.samples) for sample, each in own})
    name = names[0] if LAST_VALUE in names else " or ".join(names)
    flattered = " It was tuned on the test points." if own[0][0].tuned_on_test else ""
    return f"{method} beat {name} on {beaten:,} of {counted(len(own), 'dataset')}.{flattered}"


def _seeds_over_datasets(standings: dict[str, Standings]) -> str:
    if not any(sample.random for each in standings.values() for sample in each.samples):
        return "Yes: no method has anything random in it."
    outcomes = Counter(each.over_seeds[0].outcome for each in standings.values() if len(each.ranked) > 1)
    counts = ", ".join(f"{outcome} on {count:,}" for outcome, count in outcomes.most_common())
    return f"For each dataset's best against its runner-up: {counts}."


def across_datasets(ranking: Ranking) -> list[str]:
    """Whether the lead of the control, or else of the best method, is significant across the datasets."""
    if not ranking.is_independent:
        return [f"{ELSEWHERE} Cannot tell: the datasets are not independent."]
    tests = ranking.control_tests
    remarks = []
    if ranking.friedman_p is not None and len(tests) > 1 and not ranking.named_control:  # else no verdict rests on it
        remarks.append(_friedman_in_words(ranking.friedman_p))
    if len(ranking.errors) < ranking.datasets_needed and all(test.verdict == UNDECIDED for test in tests):
        remarks.append(f"With {len(tests) + 1:,} methods, a finding takes about {ranking.datasets_needed} datasets.")
    if ranking.named_control:
        opening = " ".join([ELSEWHERE, *remarks, "Across the datasets, at the 5% level:"])
        return [opening, *about_control(ranking.control, {test.method: test.verdict for test in tests})]
    outcomes: dict[str, LeadVerdict] = {BETTER: "yes", WORSE: "reversed", UNDECIDED: "not shown"}
    leads = [
        Lead(test.method, outcomes[test.verdict], None if np.isnan(test.p_all_pairs) else test.p_all_pairs)
        for test in tests
    ]
    return [" ".join([ELSEWHERE, _in_words(leads), *remarks])]


def _friedman_in_words(p_value: float) -> str:
    if p_value < ALPHA:
        return f"The ranks differ significantly (Friedman {p_in_words(p_value)})."
    return f"The ranks do not differ significantly (Friedman {p_in_words(p_value)}), so no pair is said to differ."
