"""A claim's statistic on our runs, and in simulated repeats of the paper's experiment.

The simulation is a two-stage bootstrap. Each repeat first resamples our runs, and then draws the paper's number of
runs from that resample. So it allows for the sampling error of the paper's runs and of ours.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relicli.analysis import significance
from relicli.audit.study import Claim
from relicli.support.arrays import Array

SIMULATIONS = 4000
COVERAGE = 0.99  # of a figure's interval: at 95%, several of a hundred true figures would be said to differ
CONFIDENCE = 0.95  # the share of bootstrap resamples of all our runs that must support a comparison
# On a log scale, another experiment's best run may lie below ours by this many times the gap from our best to our
# median. That sets the lower end of a best run's interval.
BEYOND_OUR_BEST = 1.5
JEFFREYS = 0.5  # the Jeffreys prior Beta(0.5, 0.5) of a proportion: an event that we never saw may still happen


@dataclass(frozen=True)
class Evidence:
    measured: float  # on all our runs
    runs: int  # our number of runs; among several methods, the smallest number above 1, if there is one
    simulated: Array  # the statistic in each simulated experiment
    typical: float  # what a typical experiment of the paper's size gives
    interval: tuple[float, float] | None = None  # of a figure, over the simulated experiments
    own_interval: tuple[float, float] | None = None  # the same, without adding the paper's worst run to ours
    share: float | None = None  # of the simulated experiments in which a comparison or a test comes out as published
    is_established: bool = False  # a comparison that most experiments give, and that all our runs show with confidence
    is_refuted: bool = False  # a comparison whose opposite all our runs show with confidence


def measure(claim: Claim, values: Array, rivals: list[Array]) -> float:
    """The claim's statistic on all our runs.

    A test or a best run depends on the sample size, so it takes only the paper's number of runs. A count is scaled to
    that number.
    """
    size = claim.paper_runs
    if claim.kind == "test":
        test = significance.rank_sum(values[:size], rivals[0][:size], claim.statistic.removeprefix("p_"))
        return np.nan if test.p_value is None else test.p_value
    if claim.statistic == "count":
        return float(values.sum() * size / len(values))
    if claim.statistic == "best":
        return float(values[:size].min())
    return float(_statistic(claim, values, rivals))


def weigh(
    claim: Claim, values: Array, rivals: list[Array], paired: bool = False, many_runs: Array | None = None
) -> Evidence:
    """The evidence on a claim, from the runs of its method (`values`) and of its rivals.

    `paired` means that runs at the same position share their data. `many_runs` is a larger sample, from which the rate
    of failed searches is estimated.
    """
    if claim.kind == "figure":
        return _weigh_figure(claim, values, many_runs)
    return _weigh_comparison(claim, values, rivals, paired)


def outcome(claim: Claim, statistic: Array) -> Array:
    """The outcome of a comparison or a test: 1 for the claim's method, -1 significantly against it, else 0.

    A published p-value that is not significant says that no difference was found. So a large difference in the
    other direction is a third outcome, and no agreement.
    """
    if claim.kind == "comparison":
        is_better = statistic == 1 if claim.statistic == "rank" else statistic < claim.limit
        return is_better.astype(int)
    if isinstance(claim.published, str):  # the claim is that the method is not significantly worse
        return (statistic >= claim.level).astype(int)
    return (statistic < claim.level).astype(int) - (statistic > 1 - claim.level)


def published_outcome(claim: Claim) -> int:
    if isinstance(claim.published, str):
        return int(claim.published == "yes")
    return int(outcome(claim, np.array(claim.published)))


def comes_out(claim: Claim, statistic: Array) -> Array:
    """Whether a comparison or a test has the published outcome."""
    return outcome(claim, statistic) == published_outcome(claim)


def _weigh_figure(claim: Claim, values: Array, many_runs: Array | None) -> Evidence:
    if claim.statistic == "count":
        from_our_runs = _simulated_counts(values, claim.paper_runs)
    elif many_runs is not None:
        from_our_runs = _means_with_failures(claim, values, many_runs)
    else:
        from_our_runs = _simulated(claim, [values], claim.paper_runs)

    simulated = from_our_runs
    if claim.worst_published is not None and many_runs is None:
        # If the claim is true, the paper's worst run could have been ours.
        simulated = _simulated(claim, [np.append(values, claim.worst_published)], claim.paper_runs)

    measured = measure(claim, values, [])
    # A few failed searches can move the mean of all our runs, though most small experiments meet none.
    typical = float(np.median(from_our_runs)) if claim.statistic == "mean" else measured
    return Evidence(
        measured,
        len(values),
        simulated,
        typical,
        interval=_interval(claim, values, simulated),
        own_interval=_interval(claim, values, from_our_runs),
    )


def _interval(claim: Claim, values: Array, simulated: Array) -> tuple[float, float]:
    tail = (1 - COVERAGE) / 2
    low, high = np.quantile(simulated, [tail, 1 - tail], method="inverted_cdf")
    if claim.statistic == "best" and values.min() > 0:
        # No resample beats our best run, but another experiment often does.
        low = values.min() * (values.min() / np.median(values)) ** BEYOND_OUR_BEST
    return float(low), float(high)


def _simulated_counts(hits: Array, size: int) -> Array:
    """The number of hits in `size` runs, drawn from the beta-binomial posterior predictive distribution."""
    rng = np.random.default_rng(0)
    return rng.binomial(size, _plausible_rates(hits, rng))


def _plausible_rates(hits: Array, rng: np.random.Generator) -> Array:
    """Draws from the posterior of the share of hits."""
    count = hits.sum()
    return rng.beta(count + JEFFREYS, len(hits) - count + JEFFREYS, SIMULATIONS)


def _means_with_failures(claim: Claim, values: Array, many_runs: Array) -> Array:
    """Simulated means of the paper's number of runs, where a search fails at the rate estimated from `many_runs`."""
    threshold = claim.failure_threshold
    has_failed = many_runs >= threshold
    failures = many_runs[has_failed] if has_failed.any() else np.array([claim.worst_published])
    ordinary = values[values < threshold] if (values < threshold).any() else values

    rng = np.random.default_rng(0)
    shape = (SIMULATIONS, claim.paper_runs)
    fails = rng.random(shape) < _plausible_rates(has_failed, rng)[:, None]
    drawn = ordinary[_positions(len(ordinary), claim.paper_runs, stream=1)]
    return np.where(fails, rng.choice(failures, shape), drawn).mean(axis=1)


def _weigh_comparison(claim: Claim, values: Array, rivals: list[Array], paired: bool) -> Evidence:
    samples = [values, *rivals]
    measured = measure(claim, values, rivals)
    runs = min((len(each) for each in samples if len(each) > 1), default=1)
    simulated = _simulated(claim, samples, claim.paper_runs, paired)
    typical = float(np.median(simulated))
    share = float(np.mean(comes_out(claim, simulated)))
    if claim.kind == "test":
        return Evidence(measured, runs, simulated, measured, share=share)

    confidence = float(np.mean(comes_out(claim, _simulated(claim, samples, None, paired))))
    wins_most_pairs = claim.statistic == "mean_ratio" and _wins_most_pairs(claim, values, rivals, paired)
    return Evidence(
        measured,
        runs,
        simulated,
        typical,
        share=share,
        is_established=share > 0.5 and (confidence >= CONFIDENCE or wins_most_pairs),
        is_refuted=share < 0.5 and confidence <= 1 - CONFIDENCE,
    )


def _wins_most_pairs(claim: Claim, values: Array, rivals: list[Array], paired: bool) -> bool:
    """Whether the published side significantly wins more than half of the pairs of runs, against every rival.

    Unlike a ratio of means, this is not decided by a few failed searches.
    """
    from scipy import stats

    sign = 1 if published_outcome(claim) else -1
    for rival in rivals:
        own = sign * values
        other = sign * claim.limit * rival
        if paired or min(len(own), len(other)) == 1:  # the sign test
            p_value = stats.binom.sf(np.sum(own < other) - 1, np.sum(own != other), 0.5)
        else:
            p_value = stats.mannwhitneyu(own, other, alternative="less", method="asymptotic").pvalue
        if not p_value < 1 - CONFIDENCE:
            return False
    return True


def _simulated(claim: Claim, samples: list[Array], size: int | None, paired: bool = False) -> Array:
    """The statistic in experiments with `size` runs of each method, or with None in resamples of all our runs."""
    own, *rivals = (
        values[_positions(len(values), size, stream=0 if paired else number)] for number, values in enumerate(samples)
    )
    return _statistic(claim, own, rivals)


@lru_cache(maxsize=32)
def _positions(runs: int, size: int | None, stream: int) -> Array:
    """A row of positions for each simulation: a resample of all runs, or `size` draws from such a resample."""
    rng = np.random.default_rng(stream)
    resampled = rng.integers(runs, size=(SIMULATIONS, runs))
    if size is None:
        return resampled
    return np.take_along_axis(resampled, rng.integers(runs, size=(SIMULATIONS, size)), axis=1)


def _statistic(claim: Claim, values: Array, rivals: list[Array]) -> Array:
    """The claim's statistic along the last axis, which holds the runs of one experiment."""
    if claim.kind == "test":
        from scipy.stats import mannwhitneyu

        alternative = claim.statistic.removeprefix("p_")
        return mannwhitneyu(values, rivals[0], alternative=alternative, method="asymptotic", axis=-1).pvalue
    if claim.statistic == "rank":
        own = np.median(values, axis=-1)
        return 1 + np.sum([np.median(rival, axis=-1) <= own for rival in rivals], axis=0)
    if claim.kind == "comparison":
        summary = np.std if claim.statistic == "deviation_ratio" else np.mean
        best_rival = np.min([summary(rival, axis=-1) for rival in rivals], axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return summary(values, axis=-1) / best_rival
    if claim.statistic == "best":
        return values.min(axis=-1)
    if claim.statistic == "median":
        return np.median(values, axis=-1)
    return values.mean(axis=-1)
