"""`reli forecast --within` on real fleets, against the textbook model: a constant rate with a gamma frailty.

    python benchmarks/fleets.py FOLDER [--early] [--features]

FOLDER has a CSV for each set, and index.csv with the columns name and form. A `fleet` has the columns unit, time
and event, where 0 ends a unit's observation; a `panel` has unit, period and count. Each set is cut four ways.
`--early` cuts only the first half of each set, which is where the model's constants were chosen.
`--features` hands a fleet's other columns to the forecast.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import xlogy
from scipy.stats import nbinom

import relicli

CUTS = [(0.5, 0.2), (0.6, 0.1), (0.7, 0.3), (0.8, 0.2)]  # shares of the span: the part that is known, and the window
LEVEL = 90
TAILS = np.array([0.5 - LEVEL / 200, 0.5 + LEVEL / 200])


class Case(NamedTuple):
    known: pd.DataFrame  # all that a forecast may see
    exposure: float
    window: float
    before: pd.Series  # each unit's failures
    after: pd.Series


class Guess(NamedTuple):
    units: pd.DataFrame  # expected, lower and upper, in the order of the case
    lower: float  # of the total
    upper: float


def cut_fleet(rows: pd.DataFrame, known: float, ahead: float) -> Case:
    """The span is the longest that three quarters of the units reach. The other units are left out."""
    last_rows = rows[rows["event"] == 0]
    span = last_rows["time"].quantile(0.25, interpolation="lower")
    last_rows = last_rows[last_rows["time"] >= span]
    cut, window = round(known * span, 4), round(ahead * span, 4)
    failures = rows[(rows["event"] == 1) & rows["unit"].isin(last_rows["unit"])]

    def each_unit_until(moment: float) -> pd.Series:
        return (failures["time"] <= moment).groupby(failures["unit"]).sum().reindex(last_rows["unit"], fill_value=0)

    table = pd.concat([failures[failures["time"] <= cut], last_rows.assign(time=cut)])
    before = each_unit_until(cut)
    table = table.sort_values(["unit", "time"], kind="stable")
    return Case(table, cut, window, before, each_unit_until(cut + window) - before)


def cut_panel(rows: pd.DataFrame, known: float, ahead: float) -> Case:
    place = rows["period"].rank(method="dense")
    periods = int(place.max())
    cut = round(known * periods)
    window = min(max(1, round(ahead * periods)), periods - cut)
    before, after = (
        rows["count"].where(chosen, 0).groupby(rows["unit"]).sum()
        for chosen in (place <= cut, place.between(cut + 1, cut + window))
    )
    return Case(rows[place <= cut], cut, window, before, after)


def cases(folder: Path, early: bool) -> Iterator[tuple[str, Case]]:
    for name, form in pd.read_csv(folder / "index.csv")[["name", "form"]].itertuples(index=False):
        rows, cut = (
            pd.read_csv(folder / f"{name}.csv", dtype={"unit": str}),
            {"fleet": cut_fleet, "panel": cut_panel}[form],
        )
        if early:
            rows = cut(rows, *CUTS[0]).known
        yield from ((name, cut(rows, *shares)) for shares in CUTS)


def by_textbook(case: Case) -> Guess:
    """The frailty's shape has the greatest likelihood on a grid. The total has the pooled rate."""
    counts, stretch = case.before.to_numpy(float), case.window / case.exposure
    total = max(counts.sum(), 0.5)
    mean = total / len(counts)
    shape = max(np.geomspace(0.05, 200, 60), key=lambda k: nbinom.logpmf(counts, k, k / (k + mean)).sum())
    each = nbinom(shape + counts, (shape + mean) / (shape + mean + mean * stretch))
    lower, upper = each.ppf(TAILS[:, None])
    units = pd.DataFrame({"expected": each.mean(), "lower": lower, "upper": upper})
    return Guess(units, *nbinom.ppf(TAILS, total, 1 / (1 + stretch)))


def by_reli(case: Case, with_features: bool) -> Guess:
    column, kind = ("time", "times") if "time" in case.known else ("count", "counts")
    others = [name for name in case.known if name not in ("unit", "time", "event", "period", "count")]
    features = others if with_features and others else None
    found = relicli.forecast(
        case.known, unit="unit", column=column, kind=kind, features=features, within=case.window, level=LEVEL
    )
    units = pd.DataFrame({unit.unit: unit.window for unit in found.units}).T.loc[case.after.index]
    return Guess(units, found.window["lower"], found.window["upper"])


def score(case: Case, guess: Guess) -> dict[str, float]:
    came, total = case.after.to_numpy(float), case.after.sum()
    expected, lower, upper = guess.units[["expected", "lower", "upper"]].to_numpy(float).T
    expected = np.maximum(expected, 1e-6)
    miss = max(guess.lower - total, total - guess.upper, 0)
    shared_by_ties = pd.Series(came).groupby(expected.round(10)).transform("mean").to_numpy()
    first = np.argsort(-expected)[: max(1, round(len(came) / 5))]
    return {
        "deviance": 2 * np.mean(xlogy(came, came / expected) - (came - expected)),
        "total's score": 1 + guess.upper - guess.lower + miss / TAILS[0],
        "units inside": np.mean((lower <= came) & (came <= upper)),
        "totals inside": float(miss == 0),
        "top fifth": shared_by_ties[first].sum() / max(total, 1),
    }


def summarise(scores: pd.DataFrame, textbook: pd.DataFrame) -> pd.Series:
    """The two losses are geometric means of the ratio to the textbook's; the rest are plain means."""
    losses = ["deviance", "total's score"]
    return pd.concat([np.exp(np.log(scores[losses] / textbook[losses]).mean()), scores.drop(columns=losses).mean()])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--early", action="store_true")
    parser.add_argument("--features", action="store_true")
    asked, began = parser.parse_args(), time.process_time()
    names, every = zip(*cases(asked.folder, asked.early))
    textbook = pd.DataFrame([score(case, by_textbook(case)) for case in every], index=names)
    own = pd.DataFrame([score(case, by_reli(case, asked.features)) for case in every], index=names)
    rows = {name: summarise(own.loc[[name]], textbook.loc[[name]]) for name in dict.fromkeys(names)}
    rows |= {"all: textbook": summarise(textbook, textbook), "all: reli": summarise(own, textbook)}
    print(pd.DataFrame(rows).T.round(3).to_string())
    print(f"{len(every)} cases, {time.process_time() - began:.0f} CPU-seconds")


if __name__ == "__main__":
    main()
