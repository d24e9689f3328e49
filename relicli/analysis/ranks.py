"""Methods compared across datasets: mean ranks, a control against each other method, and groups that do not differ.

A pair is tested by Wilcoxon's signed ranks on the logarithms of its error ratios, so its result depends neither on the
other methods nor on the units of the datasets. Holm's method corrects each family of tests.

A control that was named beforehand is one family: its own comparisons. The groups, and a control that is merely the
best, search all pairs. They are corrected for all pairs, and report a difference only if Friedman's test finds one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from relicli.analysis import significance
from relicli.analysis.significance import ALPHA, Test
from relicli.support.arrays import Array

FAILED = np.inf  # the error of a method whose runs on a dataset all failed: worse than any result
ALL_PAIRS_UP_TO = 30  # methods; beyond that no groups are formed
# Verdicts on the control, relative to another method.
BETTER = "better"
WORSE = "worse"
UNDECIDED = "cannot tell"


class ControlTest(NamedTuple):
    """The control against one other method. NaN stands for what is withheld."""

    control: str
    method: str
    datasets: int
    wins: int
    ties: int
    losses: int
    ratio: float  # the geometric mean of the control's error over the method's
    ratio_lower: float
    ratio_upper: float
    p_value: float
    p_holm: float  # corrected for the control's comparisons
    p_all_pairs: float  # corrected for every pair of methods
    verdict: str


class Ratio(NamedTuple):
    """A geometric mean with its 95% interval. NaN stands for what is withheld."""

    value: float = math.nan
    lower: float = math.nan
    upper: float = math.nan


def log_ratios(first: Array, second: Array) -> Array:
    """Log error ratios on the datasets where the two differ. A zero or a failure gives an infinite one."""
    differ = (first < second) | (first > second)
    with np.errstate(divide="ignore"):
        return np.log(first[differ] / second[differ])


def signed_rank_across(first: Array, second: Array) -> Test:
    """Wilcoxon's test of two methods' errors, paired by dataset. Ties and datasets that one lacks are dropped."""
    if (first < 0).any() or (second < 0).any():  # the column is not an error, but a parameter, say
        return Test("Wilcoxon signed-rank", None, None, withheld="a value is negative")
    return significance.signed_rank(log_ratios(first, second), "two-sided").attainable()


def geometric_ratio(first: Array, second: Array) -> Ratio:
    """Over the datasets on which both have a result; withheld if an error is 0. The interval is Student's."""
    both = np.isfinite(first) & np.isfinite(second)
    if not both.any() or min(first[both].min(), second[both].min()) <= 0:
        return Ratio()
    logs = np.log(first[both] / second[both])
    mean = logs.mean()
    if len(logs) < 2:
        return Ratio(float(np.exp(mean)))
    from scipy.special import stdtrit

    half_width = stdtrit(len(logs) - 1, 1 - ALPHA / 2) * logs.std(ddof=1) / math.sqrt(len(logs))
    with np.errstate(over="ignore"):
        return Ratio(*np.exp([mean, mean - half_width, mean + half_width]).tolist())


def against_first(medians: Array) -> list[float | None]:
    """Holm-adjusted p-values of sign tests, over the datasets (rows), of the first method against each other one.

    The first method was selected on the same results, so the correction counts all pairs.
    """
    first, *others = medians.T
    signs = [np.where(first < other, -1, 1)[first != other] for other in others]
    tests = [significance.sign_test(each, "two-sided") for each in signs]
    p_values = [test.p_value if (test.effect or 0) < 0 else 1.0 for test in tests]
    return significance.holm(p_values, unseen=math.comb(len(others), 2))


def _or_nan(p_value: float | None) -> float:
    return math.nan if p_value is None else p_value


def _maximal_cliques(
    neighbours: list[set[int]], clique: list[int], candidates: set[int], excluded: set[int]
) -> Iterator[list[int]]:
    """The maximal cliques that extend `clique`, by the algorithm of Bron and Kerbosch with a pivot."""
    if not candidates and not excluded:
        yield sorted(clique)
        return
    pivot = max(candidates | excluded, key=lambda node: len(candidates & neighbours[node]))
    for node in candidates - neighbours[pivot]:
        yield from _maximal_cliques(
            neighbours, [*clique, node], candidates & neighbours[node], excluded & neighbours[node]
        )
        candidates = candidates - {node}
        excluded = excluded | {node}


@dataclass(frozen=True)
class Ranking:
    """`errors` has a row for each dataset and a column for each method. NaN is a method that was not run there."""

    errors: pd.DataFrame
    named_control: str | None = None  # chosen before the results were seen
    is_independent: bool = True  # if the datasets are not, nothing is tested

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return dict(zip(self.errors.columns, self.errors.to_numpy(dtype=float).T))

    @cached_property
    def _complete(self) -> pd.DataFrame:
        """The datasets on which every method was run."""
        is_missing = np.isnan(self.errors.to_numpy(dtype=float)).any(axis=1)
        return self.errors[~is_missing] if is_missing.any() else self.errors

    @cached_property
    def _ranks(self) -> pd.DataFrame:
        return self._complete.rank(axis=1)

    @cached_property
    def mean_ranks(self) -> "pd.Series[float]":
        """From the best method to the worst."""
        return self._ranks.mean().sort_values(kind="stable")

    @property
    def complete_datasets(self) -> int:
        """The number of datasets on which every method was run."""
        return len(self._complete)

    @property
    def is_ranked(self) -> bool:
        return min(self._complete.shape) >= 2

    @cached_property
    def table(self) -> pd.DataFrame | None:
        if not self.is_ranked:
            return None
        order = self.mean_ranks.index
        errors = self._complete[order].to_numpy()
        return pd.DataFrame(
            {
                "method": order,
                "mean_rank": self.mean_ranks.to_numpy(),
                "wins": (errors == errors.min(axis=1, keepdims=True)).sum(axis=0),
                "datasets": len(errors),
                "p_holm": [np.nan, *against_first(errors)] if self.is_independent else np.nan,
                "failed": (errors == FAILED).sum(axis=0),
            }
        )

    @cached_property
    def friedman_p(self) -> float | None:
        if not (self.is_ranked and self.is_independent):
            return None
        return significance.friedman(self._ranks.to_numpy())

    @cached_property
    def _may_search_pairs(self) -> bool:
        """Whether post-hoc tests may report a difference. Among three methods or more, Friedman's test can veto it."""
        return len(self._columns) == 2 or self.friedman_p is None or self.friedman_p < ALPHA

    @cached_property
    def control(self) -> str:
        return self.named_control or str(self.mean_ranks.index[0])

    @cached_property
    def _all_pairs(self) -> dict[frozenset[str], float | None]:
        """Each pair's p-value, corrected for all pairs."""
        pairs = list(combinations(self._columns, 2))
        p_values = [signed_rank_across(self._columns[a], self._columns[b]).p_value for a, b in pairs]
        return dict(zip(map(frozenset, pairs), significance.holm(p_values)))

    @cached_property
    def control_tests(self) -> list[ControlTest]:
        """Against each other method, from the best to the worst."""
        own = self._columns[self.control]
        others = [str(method) for method in self.mean_ranks.index if method != self.control]
        tests = [signed_rank_across(own, self._columns[method]) for method in others]
        p_values = [test.p_value if self.is_independent else None for test in tests]
        corrected = zip(significance.holm(p_values), self._for_all_pairs(others, p_values))
        rows = []
        for method, test, p_value, (p_holm, p_all_pairs) in zip(others, tests, p_values, corrected):
            other = self._columns[method]
            wins = int(np.sum(own < other))
            ties = int(np.sum(own == other))
            losses = int(np.sum(own > other))
            ratio = geometric_ratio(own, other)
            if not self.is_independent:
                ratio = Ratio(ratio.value)
            verdict = self._verdict(test, p_holm if self.named_control else p_all_pairs)
            counts = (wins + ties + losses, wins, ties, losses)
            p_columns = (_or_nan(p_value), _or_nan(p_holm), _or_nan(p_all_pairs))
            rows.append(ControlTest(self.control, method, *counts, *ratio, *p_columns, verdict))
        return rows

    @property
    def control_table(self) -> pd.DataFrame:
        return pd.DataFrame(self.control_tests)

    def deciding_p(self, test: ControlTest) -> float:
        """The p-value that its verdict rests on."""
        return test.p_holm if self.named_control else test.p_all_pairs

    def _for_all_pairs(self, others: list[str], p_values: list[float | None]) -> list[float | None]:
        if self.is_independent and len(self._columns) <= ALL_PAIRS_UP_TO:
            return [self._all_pairs[frozenset((self.control, method))] for method in others]
        return significance.holm(p_values, unseen=math.comb(len(others), 2))

    def _verdict(self, test: Test, p_value: float | None) -> str:
        if p_value is None or p_value >= ALPHA or not test.effect:
            return UNDECIDED
        if not (self.named_control or self._may_search_pairs):
            return UNDECIDED
        return BETTER if test.effect < 0 else WORSE

    @property
    def datasets_needed(self) -> int:
        """The fewest datasets on which a control that always wins is significantly better after Holm's correction."""
        methods = len(self._columns)
        family = methods - 1 if self.named_control else math.comb(methods, 2)
        return math.floor(math.log2(2 * family / ALPHA)) + 1

    @cached_property
    def groups(self) -> list[list[str]] | None:
        """The largest sets of methods in which no two differ significantly, in order of mean rank.

        Two methods differ exactly where they share no group. A group may skip a method whose rank lies within it.
        """
        if not (self.is_ranked and self.is_independent) or len(self._columns) > ALL_PAIRS_UP_TO:
            return None
        order = [str(method) for method in self.mean_ranks.index]
        alike = [
            {place for place, other in enumerate(order) if other != method and not self.differ(method, other)}
            for method in order
        ]
        cliques = sorted(_maximal_cliques(alike, [], set(range(len(order))), set()))
        return [[order[place] for place in clique] for clique in cliques]

    def differ(self, first: str, second: str) -> bool:
        p_value = self._all_pairs[frozenset((first, second))]
        return self._may_search_pairs and p_value is not None and p_value < ALPHA
