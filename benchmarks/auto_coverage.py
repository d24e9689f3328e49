"""How often `auto`'s 90% intervals hold, from one step ahead to a whole window.

    python benchmarks/auto_coverage.py [FOLDER]

The records are synthetic. With field.py's FOLDER, also the real series' stretches before their test points.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from field import Series, read_series

from relicli.models.auto.model import Auto
from relicli.models.base import Training

RECORDS, KNOWN, TRUTHS = 100, 40, 200  # synthetic records, values in each, and true futures for each
WINDOW = 12  # periods, or mean gaps
GAPS_AHEAD = 60  # enough to fill a window, as far as its upper bound
WANDERING = 0.1  # the deviation of a step in the mean's logarithm
ORIGINS, FIRST_ORIGIN = 10, 15  # in each real series

rng = np.random.default_rng(0)
Draw = Callable[[np.ndarray], np.ndarray]  # means -> values
Case = tuple[np.ndarray, np.ndarray]  # a record, and a row for each true future
PROCESSES: dict[str, tuple[str, Draw]] = {
    "Poisson counts, mean 5": ("counts", lambda means: rng.poisson(5 * means)),
    "bursty counts, mean 9, variance 90": ("counts", lambda means: rng.poisson(rng.exponential(9 * means))),
    "exponential gaps": ("gaps", rng.exponential),
}


def synthetic(draw: Draw, wandering: float) -> Iterator[Case]:
    for _ in range(RECORDS):
        past = np.cumsum(rng.normal(0, wandering, KNOWN))
        futures = np.cumsum(rng.normal(0, wandering, (TRUTHS, GAPS_AHEAD)), axis=1)
        yield draw(np.exp(past - past[-1])).astype(float), draw(np.exp(futures))


def real(all_series: list[Series], kind: str) -> Iterator[Case]:
    for series in all_series:
        values = series.values[: -series.test]
        if series.kind == kind and len(values) >= FIRST_ORIGIN + WINDOW + ORIGINS:
            for origin in np.linspace(FIRST_ORIGIN, len(values) - WINDOW, ORIGINS).astype(int):
                yield values[:origin], values[None, origin : origin + WINDOW]


def failures_by(time: float, gaps: np.ndarray) -> np.ndarray:
    return (np.cumsum(gaps, axis=1) <= time).sum(axis=1)


def coverage(cases: Iterator[Case], kind: str) -> pd.Series:
    """Percent inside, for each question."""
    rows = []
    for record, truths in cases:
        fit = Auto().fit(Training(np.zeros((len(record), 0)), record, kind), rng)
        counts_failures = kind == "gaps" and truths.shape[1] == GAPS_AHEAD
        paths = fit.paths(record, GAPS_AHEAD if counts_failures else WINDOW)
        questions = {
            "next": lambda futures: futures[:, 0],
            f"step {WINDOW}": lambda futures: futures[:, WINDOW - 1],
            f"sum of {WINDOW}": lambda futures: futures[:, :WINDOW].sum(axis=1),
        }
        if counts_failures:
            questions["failures in window"] = partial(failures_by, WINDOW)
        row = {}
        for name, answer in questions.items():
            lower, upper = np.quantile(answer(paths), [0.05, 0.95], method="inverted_cdf")
            row[name] = 100 * np.mean((lower <= answer(truths)) & (answer(truths) <= upper))
        rows.append(row)
    return pd.DataFrame(rows).mean()


def main(folder: Path | None) -> None:
    table = {}
    for name, (kind, draw) in PROCESSES.items():
        table[f"synthetic, steady: {name}"] = coverage(synthetic(draw, 0.0), kind)
        table[f"synthetic, wandering: {name}"] = coverage(synthetic(draw, WANDERING), kind)
    if folder:
        for kind in ("counts", "gaps"):
            table[f"real {kind}"] = coverage(real(read_series(folder), kind), kind)
    print(pd.DataFrame(table.values(), list(table)).round(1).to_string(na_rep="-"))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
