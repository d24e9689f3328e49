"""`reli forecast --within` on real life data, against the textbook model: a constant hazard.

    python benchmarks/lives.py FOLDER

FOLDER has a CSV for each set, and index.csv with its name. A set has the columns age, failed (1 or 0) and count.
Inspections add last_good. A set with the column entry, the day on which each part entered service, is cut by the
calendar; any other is cut at an age. Beside reli stands the plug-in forecast of its maximum likelihood Weibull fit,
which is how other tools forecast.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import binom
from window_scores import LEVEL, QUANTILES, Answer, answer_of, by_set, overall, score

import relicli
from relicli.statistics.kaplan_meier import kaplan_meier

# Shares of the record's reach: the cut, and the end of the window.
CUTS = [(0.75**power, 0.75 ** (power - 1)) for power in (4, 3, 2, 1)] + [(0.25, 0.5), (0.5, 1)]
FEWEST_FAILURES = 3
FEWEST_SURVIVORS = 5


class Case(NamedTuple):
    name: str
    known: pd.DataFrame  # all that a forecast may see
    window: float
    actual: int

    @property
    def survivors(self) -> int:
        return self.known.loc[self.known["status"] == "running", "count"].sum()


def cases_of(name: str, parts: pd.DataFrame) -> Iterator[Case]:
    is_dated = "entry" in parts
    parts = parts.assign(entry=parts["entry"] - parts["entry"].min() if is_dated else 0.0)
    parts["exit"] = parts["entry"] + parts["age"]
    reach = parts["exit"].max() if is_dated else np.quantile(parts["age"].repeat(parts["count"]), 0.9, method="lower")
    edges = np.array(CUTS) * reach
    if "last_good" in parts:
        inspections = parts["age"].unique()
        edges = inspections[np.abs(edges[:, :, None] - inspections).argmin(axis=2)]
    for cut, end in dict.fromkeys(map(tuple, edges)):
        if end > cut and (case := cut_at(name, parts[parts["entry"] < cut], cut, end - cut)):
            yield case


def cut_at(name: str, parts: pd.DataFrame, cut: float, length: float) -> Case | None:
    remaining = parts["exit"] - cut
    is_running = remaining > 0
    has_failed = (parts["failed"] == 1) & ~is_running
    if parts["count"][has_failed].sum() < FEWEST_FAILURES or parts["count"][is_running].sum() < FEWEST_SURVIVORS:
        return None
    known = pd.DataFrame({"age": np.minimum(parts["age"], cut - parts["entry"]), "status": "removed"})
    known.loc[is_running, "status"] = "running"
    known.loc[has_failed, "status"] = "failed"
    if "last_good" in parts:
        known["last_good"] = parts["last_good"][has_failed]
    known = known.assign(count=parts["count"]).groupby(list(known), dropna=False, as_index=False).sum()

    # Survivors are withdrawn during the window, so it shrinks to their mean time in it.
    survivors, remaining = parts[is_running], remaining[is_running]
    withdrawn = (survivors["failed"] == 0).to_numpy()
    # A failure at the time of a withdrawal comes first.
    times = np.where(withdrawn, remaining, np.nextafter(remaining, 0))
    staying = kaplan_meier(times, withdrawn, survivors["count"].to_numpy())
    window = length * staying.at(np.nextafter((np.arange(200) + 0.5) / 200 * length, 0)).mean()
    return Case(name, known, window, survivors["count"][~withdrawn & (remaining <= length * (1 + 1e-9))].sum())


def binomial(case: Case, expected: float) -> Answer:
    return Answer(expected, *binom.ppf(QUANTILES, case.survivors, expected / case.survivors))


def by_textbook(case: Case) -> Answer:
    known = case.known
    lived = (known["age"] + known.get("last_good", known["age"]).fillna(known["age"])) / 2
    hazard = known.loc[known["status"] == "failed", "count"].sum() / (lived @ known["count"])
    return binomial(case, case.survivors * -np.expm1(-hazard * case.window))


def answers(case: Case) -> dict[str, Answer]:
    last_good = "last_good" if "last_good" in case.known else None
    found = relicli.forecast(
        case.known, kind="lives", count="count", last_good=last_good, within=case.window, level=LEVEL
    )
    textbook = by_textbook(case)
    if found.weibull is None:
        print(f"{case.name}: no Weibull estimate at one cut; the constant hazard is scored in its place.")
    plug_in = binomial(case, found.weibull["expected"]) if found.weibull else textbook
    return {"life": answer_of(found.window), "plug-in Weibull": plug_in, "textbook": textbook}


def scored(answer: Answer, actual: int) -> dict[str, float]:
    """Many windows hold no failure. The added constants keep one perfect score from ruling a geometric mean."""
    scores = score(answer, actual, least_expected=1e-3)
    return scores | {"deviance": 0.1 + scores["deviance"], "interval score": 1 + scores["interval score"]}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    names = pd.read_csv(folder / "index.csv")["name"]
    cases = [case for name in names for case in cases_of(name, pd.read_csv(folder / f"{name}.csv"))]
    found = [answers(case) for case in cases]
    scores = {
        model: pd.DataFrame(
            [scored(each[model], case.actual) for each, case in zip(found, cases)], index=[case.name for case in cases]
        )
        for model in found[0]
    }
    table = by_set(scores["life"], scores["textbook"])
    for model, of_model in scores.items():
        table.loc[f"all: {model}"] = overall(by_set(of_model, scores["textbook"]))
    print(table.round(3).to_string())
    print(f"{len(cases)} cases")


if __name__ == "__main__":
    main()
