"""How often the audit's rules call a true claim or table `differs`, and a false one `holds`.

python benchmarks/verdicts.py [--trials 600]

A paper is true if its runs come from the same distribution as ours. It is false if its errors are a third of ours, if
its share of failed runs is 50% against our 10%, or if the method that it found better is really three times worse.
Tables are also tried with a slighter fault in every row: errors two thirds of ours, 30% failed runs, or a method
that is no better than its rival. All runs are synthetic, and in half the trials one run in 30 fails badly.

Only the default interpretation is tried. Others can turn `differs` into `undecided`, and can change nothing else.
"""

import argparse
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from relicli.audit import rules, whole_tables
from relicli.audit.evidence import measure, outcome, weigh
from relicli.audit.study import Claim
from relicli.report.tables import render

TARGET = 0.05
CLAIM_SIZES = [(7, 100), (20, 100), (30, 30), (7, 21), (20, 20)]  # the paper's runs, and ours
CLAIM_STATISTICS = ["mean", "median", "best", "count", "mean_ratio", "deviation_ratio", "p_less"]
TABLE_SIZES = [(8, 7, 100), (6, 7, 28), (3, 20, 20), (8, 30, 30)]  # rows, the paper's runs, and ours
TABLE_STATISTICS = ["mean", "count", "mean_ratio", "deviation_ratio", "p_less"]
OUR_FAILURE_RATE = 0.1


class Truth(NamedTuple):
    name: str
    understatement: float = 1  # our errors over the paper's
    failure_rate: float = OUR_FAILURE_RATE  # the paper's
    handicap: float | None = None  # the favoured method's errors over its rival's, in a paper that is false


TRUE = Truth("true")
SLIGHTLY_FALSE = Truth("slightly false", understatement=1.5, failure_rate=0.3, handicap=1)
FALSE = Truth("false", understatement=3, failure_rate=0.5, handicap=3)


def skewed(rng, size):
    return rng.lognormal(0, 0.5, size)


def failing(rng, size):
    """Like a search that now and then misses the trend: one run in 30 is 30 times worse."""
    return skewed(rng, size) * np.where(rng.random(size) < 1 / 30, 30, 1)


def published_row(rng, draw, statistic, paper_runs, runs, truth):
    """What one paper publishes, and our evidence on it."""
    has_rival = statistic.endswith(("_ratio", "_less"))
    claim = Claim(
        source="", claim="", config="", method="a", column="", published="yes", statistic=statistic,
        paper_runs=paper_runs, versus=["b"] if has_rival else [],
    )  # fmt: skip
    if has_rival:
        return published_comparison(rng, draw, claim, runs, truth)
    if statistic == "count":
        theirs = rng.random(paper_runs) < truth.failure_rate
        ours = rng.random(runs) < OUR_FAILURE_RATE
    else:
        theirs = draw(rng, paper_runs) / truth.understatement
        ours = draw(rng, runs)
    claim = claim.model_copy(update={"published": measure(claim, theirs, [])})
    if statistic == "mean" and draw is failing:  # the papers print the worst run beside each mean of errors
        claim = claim.model_copy(update={"worst_published": theirs.max()})
    return whole_tables.TableRow(claim, weigh(claim, ours, []))


def published_comparison(rng, draw, claim, runs, truth):
    """A true paper reports what its own runs show of two methods that are equal, or a little apart."""
    if truth.handicap is None:
        handicap = rng.uniform(1 / 1.5, 1.5)
        found = measure(claim, handicap * draw(rng, claim.paper_runs), [draw(rng, claim.paper_runs)])
        published = found if claim.kind == "test" else "yes" if outcome(claim, np.array(found)) else "no"
    else:
        handicap = truth.handicap
        published = 0.01 if claim.kind == "test" else "yes"
    claim = claim.model_copy(update={"published": published})
    return whole_tables.TableRow(claim, weigh(claim, handicap * draw(rng, runs), [draw(rng, runs)]))


def verdict(rng, draw, statistic, rows, paper_runs, runs, truth):
    """On a single claim, or on a table of several rows."""
    table = [published_row(rng, draw, statistic, paper_runs, runs, truth) for _ in range(rows)]
    verdicts = [rules.decide(row.claim, row.evidence) for row in table]
    if rows == 1:
        return verdicts[0].word
    return whole_tables.decide(verdicts, whole_tables.p_value(table)).word


def rates(rng, trials, statistics, sizes, truths):
    """A row for each statistic and size, with the share of trials that gave each verdict."""
    table = []
    for statistic in statistics:
        for rows, paper_runs, runs in sizes:
            row = {"statistic": statistic, "rows": rows, "runs, paper's / ours": f"{paper_runs} / {runs}"}
            for truth in truths:
                count = trials if truth is TRUE else trials // 5  # only the rate on true papers has a bound to meet
                draws = [skewed, failing] * max(count // 2, 1)
                words = Counter(verdict(rng, draw, statistic, rows, paper_runs, runs, truth) for draw in draws)
                row |= {f"{truth.name}: {word}": words[word] / len(draws) for word in ("holds", "differs")}
            table.append(row)
    return pd.DataFrame(table)


def show(noun, table):
    shares = table.select_dtypes("float")
    print(render(table.assign(**shares.map("{:.1%}".format)), "markdown"))
    for name in shares:
        print(f"{noun}, {name}: {shares[name].min():.1%} to {shares[name].max():.1%}, mean {shares[name].mean():.1%}")
    print(flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--trials", type=int, default=600, help="of a true claim; tables and false claims get fewer")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    claims = rates(rng, arguments.trials, CLAIM_STATISTICS, [(1, *size) for size in CLAIM_SIZES], [TRUE, FALSE])
    show("Claims", claims)
    tables = rates(rng, arguments.trials // 2, TABLE_STATISTICS, TABLE_SIZES, [TRUE, SLIGHTLY_FALSE, FALSE])
    show("Tables", tables)
    if max(claims["true: differs"].max(), tables["true: differs"].max()) > TARGET:
        raise SystemExit(f"A true claim or table differs in more than {TARGET:.0%} of trials.")


if __name__ == "__main__":
    main()
