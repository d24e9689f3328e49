"""How often the audit's rules call a true claim `differs`, and how often a false one.

python benchmarks/verdicts.py [--trials 200]

A claim is true if the paper's runs come from the same distribution as ours. It is false if the paper's errors are a
third of ours, or its share of failed runs is 50% against our 10%, or the method that it found better is really worse
by that factor. All runs are synthetic.
"""

import argparse
from collections import Counter

import numpy as np
import pandas as pd

from relicli.audit.evidence import comes_out, measure, weigh
from relicli.audit.rules import decide
from relicli.audit.study import Claim
from relicli.report.tables import render

FACTOR = 3
SIZES = [(7, 100), (20, 100), (30, 30)]  # the paper's runs, and ours
STATISTICS = ["mean", "median", "best", "count", "mean_ratio", "deviation_ratio", "p_less"]


def skewed(rng, size):
    return rng.lognormal(0, 0.5, size)


def failing(rng, size):
    """Like a search that now and then misses the trend: one run in 30 is 30 times worse."""
    return skewed(rng, size) * np.where(rng.random(size) < 1 / 30, 30, 1)


def trial(rng, draw, statistic, paper_runs, runs, is_true):
    """The verdict on what one paper publishes."""
    has_rival = statistic.endswith(("_ratio", "_less"))
    claim = Claim(
        source="", claim="", config="", method="a", column="", published="yes", statistic=statistic,
        paper_runs=paper_runs, versus=["b"] if has_rival else [],
    )  # fmt: skip
    if statistic == "count":
        theirs, ours = rng.random(paper_runs) < (0.1 if is_true else 0.5), rng.random(runs) < 0.1
        claim = _publishing(claim, theirs.sum())
        return decide(claim, weigh(claim, ours, []), {}).word
    if not has_rival:
        theirs = draw(rng, paper_runs) / (1 if is_true else FACTOR)
        claim = _publishing(claim, measure(claim, theirs, []))
        if statistic == "mean" and runs == paper_runs:  # as in Lins's tables
            claim = claim.model_copy(update={"worst_published": theirs.max()})
        return decide(claim, weigh(claim, draw(rng, runs), []), {}).word
    # A true paper reports what its own runs show of two methods that are equal, or a little apart.
    handicap = rng.uniform(1 / 1.5, 1.5) if is_true else FACTOR
    found = measure(claim, handicap * draw(rng, paper_runs), [draw(rng, paper_runs)])
    if claim.kind == "test":
        claim = _publishing(claim, found if is_true else 0.01)
    elif is_true and not comes_out(claim, np.array(found)):
        handicap = 1 / handicap  # it claims the opposite
    return decide(claim, weigh(claim, handicap * draw(rng, runs), [draw(rng, runs)]), {}).word


def _publishing(claim, value):
    return claim.model_copy(update={"published": float(value)})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200, help="for each row and each of true and false")
    trials, rng, rows = parser.parse_args().trials, np.random.default_rng(0), []
    for statistic in STATISTICS:
        for paper_runs, runs in SIZES:
            row = {"statistic": statistic, "runs, paper's / ours": f"{paper_runs} / {runs}"}
            for truth, is_true in (("true", True), ("false", False)):
                draws = [skewed, failing] * (trials // 2)
                words = Counter(trial(rng, draw, statistic, paper_runs, runs, is_true) for draw in draws)
                row |= {f"{truth}: {word}": f"{words[word] / len(draws):.1%}" for word in ("holds", "differs")}
            rows.append(row)
    print(render(pd.DataFrame(rows), "markdown"))


if __name__ == "__main__":
    main()
