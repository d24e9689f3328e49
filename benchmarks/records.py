"""`reli forecast --within` on single real records, against the textbook model: a constant rate.

    python benchmarks/records.py dated FOLDER [--model NAME] [--early]
    python benchmarks/records.py gaps FOLDER [--model NAME] [--early]
    python benchmarks/records.py next FOLDER [--early]

FOLDER has a CSV for each record, and index.csv with its name. A dated log has the column failure_date. For the others,
index.csv also has column, kind (gaps or times; counts are passed over) and test, the number of test points.
Each record is cut nine ways. `next` compares `rate` with `auto` one step ahead, in a spec, on the test points.
`--early` uses only what lies before all scored windows and points, which is where the model's constants were chosen.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import nbinom
from window_scores import LEVEL, QUANTILES, Answer, answer_of, by_set, overall, score

import relicli

# Shares of the span: the part that is known, and the window.
CUTS = [(0.5, 0.1), (0.55, 0.25), (0.6, 0.05), (0.65, 0.1), (0.7, 0.05), (0.75, 0.25), (0.8, 0.1), (0.85, 0.05)]
CUTS += [(0.9, 0.1)]


class Case(NamedTuple):
    name: str
    known: Any  # all that a forecast may see
    options: dict[str, Any]
    exposure: float
    window: float
    actual: int


def dated_cases(folder: Path, share: float) -> Iterator[Case]:
    for name in pd.read_csv(folder / "index.csv")["name"]:
        dates = pd.to_datetime(pd.read_csv(folder / f"{name}.csv")["failure_date"])
        first = dates.min().normalize()
        day = (dates - first).dt.days
        for known, ahead in CUTS:
            last_day = int(known * share * day.max())
            window = int(ahead * share * day.max())
            end = f"{first + pd.Timedelta(days=last_day):%Y-%m-%d}"
            actual = int(((day > last_day) & (day <= last_day + window)).sum())
            yield Case(name, dates[day <= last_day], {"end": end}, last_day + 1, window, actual)


def failure_times(folder: Path) -> Iterator[tuple[str, np.ndarray, int]]:
    """Each record's name, its failure times from 0, and its number of test points."""
    index = pd.read_csv(folder / "index.csv")
    for row in index[index["kind"] != "counts"].itertuples():
        times = pd.read_csv(folder / f"{row.name}.csv")[row.column].to_numpy(float)
        if row.kind == "gaps":
            times = np.cumsum(times)
        if 2 * times[0] > times[-1]:  # calendar years: the first failure starts the clock
            times = times[1:] - times[0]
        yield row.name, times, row.test


def cases_of_times(name: str, times: np.ndarray, span: float) -> Iterator[Case]:
    for known, ahead in CUTS:
        end = known * span
        window = ahead * span * (1 - 1e-9)  # the last failure only marks the end of the record
        actual = int(np.sum((times > end) & (times <= end + window)))
        if np.sum(times <= end) >= 2:
            yield Case(name, times[times <= end], {"kind": "times", "end": end}, end, window, actual)


def by_textbook(case: Case) -> Answer:
    """With the error of the estimated rate."""
    failures = len(case.known)
    stretch = case.window / case.exposure
    return Answer(failures * stretch, *nbinom.ppf(QUANTILES, failures, 1 / (1 + stretch)))


def by_reli(case: Case, model: str | None) -> Answer:
    return answer_of(relicli.forecast(case.known, within=case.window, level=LEVEL, model=model, **case.options).window)


def windows(cases: list[Case], model: str | None) -> pd.DataFrame:
    names = [case.name for case in cases]
    textbook = pd.DataFrame([score(by_textbook(case), case.actual) for case in cases], index=names)
    sets = by_set(pd.DataFrame([score(by_reli(case, model), case.actual) for case in cases], index=names), textbook)
    sets.loc["all: reli"] = overall(sets)
    sets.loc["all: textbook"] = overall(by_set(textbook, textbook))
    return sets


def next_gaps(folder: Path, early: bool) -> pd.DataFrame:
    datasets = {}
    for name, times, test in failure_times(folder):
        gaps = np.diff(times, prepend=0)
        datasets[name] = {"values": gaps[:-test] if early else gaps, "kind": "gaps", "split": {"test": test}}
    methods = {name: {"model": name} for name in ("rate", "auto")}
    with tempfile.TemporaryDirectory() as scratch:
        spec = {"datasets": datasets, "methods": methods, "refit": True, "level": LEVEL}
        runs = relicli.run(spec, Path(scratch, "out"), jobs=1, report=False).runs.set_index(["method", "dataset"])
    table = pd.DataFrame({"RMSE over auto's": runs.loc["rate", "test_rmse"] / runs.loc["auto", "test_rmse"]})
    table["inside"] = runs.loc["rate", "test_coverage"]
    table.loc["all"] = [np.exp(np.log(table["RMSE over auto's"]).mean()), table["inside"].mean()]
    return table


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("question", choices=["dated", "gaps", "next"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model")
    parser.add_argument("--early", action="store_true")
    asked = parser.parse_args()
    share = 0.5 if asked.early else 1.0
    if asked.question == "next":
        table = next_gaps(asked.folder, asked.early)
    elif asked.question == "dated":
        table = windows(list(dated_cases(asked.folder, share)), asked.model)
    else:
        records = failure_times(asked.folder)
        cases = [case for name, times, _ in records for case in cases_of_times(name, times, share * times[-1])]
        table = windows(cases, asked.model)
    print(table.round(3).to_string())


if __name__ == "__main__":
    main()
