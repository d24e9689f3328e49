"""A claim's statistic on our runs, and in imagined repeats of the paper's experiment.

Each repeat first resamples our runs, and then draws the paper's number of runs from those. So it allows both for
the paper's luck and for ours.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relicli.analysis import significance
from relicli.audit.study import Claim
from relicli.support.arrays import Array

REPEATS = 4000
COVERAGE = 0.99  # of a figure's interval: at 95%, several of a hundred true figures would be said to differ
UNSEEN = 0.5  # Jeffreys's prior for a count: what none of our runs did may still happen


@dataclass(frozen=True)
class Evidence:
    measured: float
    runs: int  # ours, of the method with the fewest among those that vary
    interval: tuple[float, float] | None = None  # of a figure, in experiments of the paper's size
    share: float | None = None  # of such experiments in which a comparison or a test comes out as claimed
    certainty: float | None = None  # the same for a comparison, in resamples of all our runs


def measure(claim: Claim, values: Array, rivals: list[Array]) -> float:
    """On all our runs, or on the paper's number of them where the statistic depends on that number."""
    size = claim.paper_runs
    if claim.kind == "test":
        test = significance.rank_sum(values[:size], rivals[0][:size], claim.statistic.removeprefix("p_"))
        return np.nan if test.p_value is None else test.p_value
    if claim.statistic == "count":
        return float(values.sum() * size / len(values))
    return float(_statistic(claim, values[:size] if claim.statistic == "best" else values, rivals))


def weigh(claim: Claim, values: Array, rivals: list[Array], paired: bool = False) -> Evidence:
    """`paired` runs share their data, position by position. A method with one run does not vary."""
    measured = measure(claim, values, rivals)
    runs = min((len(each) for each in (values, *rivals) if len(each) > 1), default=1)
    if claim.kind == "figure":
        tails = [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]
        low, high = np.quantile(_figures(claim, values), tails, method="inverted_cdf")
        if claim.statistic == "best" and values.min() > 0:
            # No resample beats our best run, but another experiment often does: by as much as that beats our median.
            low = values.min() ** 2 / np.median(values)
        return Evidence(measured, runs, interval=(float(low), float(high)))

    def share(size: int | None) -> float:
        own, *others = (
            each[_draws(len(each), size, stream=0 if paired else number)]
            for number, each in enumerate((values, *rivals))
        )
        return float(np.mean(comes_out(claim, _statistic(claim, own, others))))

    certainty = share(None) if claim.kind == "comparison" else None
    return Evidence(measured, runs, share=share(claim.paper_runs), certainty=certainty)


def comes_out(claim: Claim, statistic: Array) -> Array:
    """Whether a comparison or a test is as claimed."""
    if claim.kind == "test":
        return (statistic < claim.level) == claim.is_significant
    return statistic == 1 if claim.statistic == "rank" else statistic < claim.limit


def _figures(claim: Claim, values: Array) -> Array:
    if claim.statistic == "count":
        rng, hits = np.random.default_rng(0), values.sum()
        return rng.binomial(claim.paper_runs, rng.beta(hits + UNSEEN, len(values) - hits + UNSEEN, REPEATS))
    if claim.worst_published is not None:  # if the claim is true, the paper's worst run could have been ours
        values = np.append(values, claim.worst_published)
    return _statistic(claim, values[_draws(len(values), claim.paper_runs, stream=0)], [])


@lru_cache(maxsize=32)
def _draws(runs: int, size: int | None, stream: int) -> Array:
    """A row of positions for each repeat: a resample of all runs, or `size` draws from such a resample."""
    rng = np.random.default_rng(stream)
    resampled = rng.integers(runs, size=(REPEATS, runs))
    return resampled if size is None else np.take_along_axis(resampled, rng.integers(runs, size=(REPEATS, size)), 1)


def _statistic(claim: Claim, values: Array, rivals: list[Array]) -> Array:
    """Of each row of runs."""
    if claim.kind == "test":
        from scipy.stats import mannwhitneyu

        alternative = claim.statistic.removeprefix("p_")
        return mannwhitneyu(values, rivals[0], alternative=alternative, method="asymptotic", axis=-1).pvalue
    if claim.statistic == "rank":
        own = np.median(values, axis=-1)
        return 1 + np.sum([np.median(rival, axis=-1) <= own for rival in rivals], axis=0)
    if claim.kind == "comparison":
        summary = np.std if claim.statistic == "deviation_ratio" else np.mean
        with np.errstate(divide="ignore", invalid="ignore"):
            return summary(values, axis=-1) / np.min([summary(rival, axis=-1) for rival in rivals], axis=0)
    if claim.statistic == "best":
        return values.min(axis=-1)
    return np.median(values, axis=-1) if claim.statistic == "median" else values.mean(axis=-1)
