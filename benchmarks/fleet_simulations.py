"""The rules and intervals of `reli forecast` on synthetic records whose truth is known. All levels are 90%.

python benchmarks/fleet_simulations.py [trend] [fleet] [features] [record] [speed]
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import xlogy

import relicli
from relicli.forecasting.question import Question
from relicli.records.failures import Times
from relicli.records.histories import histories_of
from relicli.records.record import Counts
from relicli.spec.method import resolve
from relicli.statistics.mcf import mcf_of
from relicli.statistics.trend import trend_of

RNG = np.random.default_rng(2024)
END = 1000.0


def power_law(expected: float, beta: float = 1.0, end: float = END, batch: float = 1.0) -> Times:
    """`expected` failures by END, which come in batches of that mean size."""
    starts = end * RNG.random(RNG.poisson(expected * (end / END) ** beta / batch)) ** (1 / beta)
    return Times(np.sort(np.repeat(starts, RNG.geometric(1 / batch, len(starts)))), end=end)


def bursty(periods: int) -> np.ndarray:
    return RNG.negative_binomial(1, 0.1, periods).astype(float)  # mean 9, variance 90


def share(values: list) -> str:
    return f"{100 * np.mean(values):.1f}"


def holds(trend: dict, name: str, truth: float) -> bool:
    return trend[f"{name}_lower"] <= truth <= trend[f"{name}_upper"]


def trend() -> pd.DataFrame:
    """For each case: the records, and the true beta and cumulative MTBF where a power law is the truth."""
    closed = lambda: [Times(np.cumsum(RNG.exponential(50, 12)))]  # noqa: E731
    young_are_worse = lambda: [power_law(60, end=200) for _ in range(10)] + [power_law(3) for _ in range(10)]  # noqa: E731
    cases = {
        "steady bursty counts": (lambda: [Counts(bursty(36))], 1, 1 / 9),
        "steady Poisson counts": (lambda: [Counts(RNG.poisson(3.0, 24) * 1.0)], 1, 1 / 3),
        "counts rising from 2 to 8": (lambda: [Counts(RNG.poisson(np.linspace(2, 8, 24)) * 1.0)], None, None),
        "steady times, 30": (lambda: [power_law(30)], 1, END / 30),
        "steady times, 12, closed": (closed, 1, 50),
        "steady times in batches of 3": (lambda: [power_law(60, batch=3)], 1, END / 60),
        "times, beta 2": (lambda: [power_law(30, 2)], 2, END / 30),
        "times, beta 0.5": (lambda: [power_law(30, 0.5)], 0.5, END / 30),
        "times, bathtub": (lambda: [Times(np.sort(END * RNG.beta(0.4, 0.4, 60)), end=END)], None, None),
        "steady fleet, young units worse": (young_are_worse, 1, None),
        "steady fleet in batches of 3": (lambda: [power_law(10, batch=3) for _ in range(20)], 1, END / 10),
        "fleet, beta 1.4": (lambda: [power_law(RNG.gamma(2, 2.5), 1.4) for _ in range(20)], 1.4, None),
    }
    rows = {}
    for name, (draw, beta, mtbf) in cases.items():
        found = [trend_of(histories_of(draw()), 90) for _ in range(1000)]
        row = {
            word: share([each["verdict"] == word for each in found]) for word in ("steady", "wearing out", "improving")
        }
        row["misfit"] = share([each["fits"] is False for each in found])
        if beta:
            row["beta held"] = share([holds(each, "beta", beta) for each in found])
        if beta and mtbf:
            row["MTBF held"] = share([holds(each, "cumulative_mtbf", mtbf) for each in found])
            row["now held"] = share([holds(each, "instantaneous_mtbf", mtbf / beta) for each in found])
        rows[name] = row
    for units in (5, 40):
        fleets = [histories_of([power_law(RNG.gamma(2, 2.5)) for _ in range(units)]) for _ in range(300)]
        ends = [mcf_of(fleet, np.zeros(units), 90)[-1] for fleet in fleets]
        rows[f"MCF of {units} units"] = {"MCF held": share([row["lower"] <= 5 <= row["upper"] for row in ends])}
    return pd.DataFrame(rows).T.fillna("")


def window_scores(records: list, cut: float, length: float, model: str = "auto", features: dict | None = None) -> dict:
    came = np.array([each.before(cut + length).failures - each.before(cut).failures for each in records])
    method = resolve("forecast", {"model": model}, set())
    outlook = Question([each.before(cut) for each in records], features or {}, method, 90).fit()
    total, units = outlook.window(np.array([length]), np.ones(len(records), dtype=bool))
    return {
        "expected": total.expected[0],
        "came": came.sum(),
        "totals inside": total.lower[0] <= came.sum() <= total.upper[0],
        "spares enough": came.sum() <= total.spares[0],
        "units inside": np.mean((units.lower <= came) & (came <= units.upper)),
        "deviance": 2 * np.mean(xlogy(came, came / units.expected) - came + units.expected),
        "ratio": outlook.effects.ratios[0] if features else None,
    }


def coverage(cases: dict, repeats: int) -> pd.DataFrame:
    rows = {
        name: pd.DataFrame([window_scores(draw(), *asked) for _ in range(repeats)])
        for name, (draw, *asked) in cases.items()
    }
    return pd.DataFrame({name: row.drop(columns=["deviance", "ratio"]).mean() for name, row in rows.items()}).T.round(2)


def fleet() -> pd.DataFrame:
    def of_times(units: int, beta: float = 1.0, batch: float = 1.0) -> tuple:
        return lambda: [power_law(RNG.gamma(2, 5), beta, batch=batch) for _ in range(units)], 800, 200

    season = 1 + 0.8 * np.cos(np.arange(39) * np.pi / 6)
    return coverage(
        {
            "3 steady units": of_times(3),
            "100 steady units": of_times(100),
            "30 units, beta 2": of_times(30, 2),
            "30 units, beta 0.6": of_times(30, 0.6),
            "30 units in batches of 3": of_times(30, batch=3),
            "10 units of bursty counts": (lambda: [Counts(bursty(39)) for _ in range(10)], 36, 3),
            "20 seasonal units": (lambda: [Counts(RNG.poisson(season) * 1.0, period=12) for _ in range(20)], 36, 3),
        },
        repeats=150,
    )


def record() -> pd.DataFrame:
    cases = {}
    for model in ("auto", "crow_amsaa"):
        cases |= {
            f"{model}: steady times": (lambda: [power_law(40)], 750, 250, model),
            f"{model}: beta 2": (lambda: [power_law(40, 2)], 750, 250, model),
            f"{model}: far ahead": (lambda: [power_law(100)], 250, 750, model),
            f"{model}: bursty counts": (lambda: [Counts(bursty(42))], 36, 6, model),
        }
    return coverage(cases, repeats=100)


def features() -> pd.DataFrame:
    rows = {}
    for units in (40, 200):
        found = []
        for _ in range(60):
            marked = np.arange(units) % 2.0
            records = [power_law(RNG.gamma(3, 2 / 3) * 3**mark) for mark in marked]
            useless = {f"x{n}": RNG.normal(size=units) for n in range(3)}
            useless |= {f"t{n}": RNG.choice(list("abcd"), units).astype(object) for n in range(2)}
            none, noise, real = (
                window_scores(records, 700, 300, features=f) for f in ({}, useless, {"marked": marked})
            )
            found.append(
                {
                    "ratio (truly 3)": real["ratio"]["ratio"],
                    "interval held": real["ratio"]["lower"] <= 3 <= real["ratio"]["upper"],
                    "deviance with it": real["deviance"] / none["deviance"],
                    "with five useless": noise["deviance"] / none["deviance"],
                }
            )
        rows[f"{units} units"] = pd.DataFrame(found).mean()
    return pd.DataFrame(rows).T.round(3)


def speed() -> pd.DataFrame:
    """The whole command, in a process of its own. The memory is the most that any run so far has taken."""
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        for units in (2000, 20_000):
            days = pd.to_timedelta(RNG.integers(0, 1500, 8 * units), "D")
            path = Path(folder, f"synthetic_{units}.csv")
            log = {
                "unit": [f"U{n}" for n in RNG.permutation(8 * units) % units],
                "date": pd.Timestamp(2020, 1, 1) + days,
            }
            pd.DataFrame(log).to_csv(path, index=False)
            for flags in ([], ["--within", "90d"], ["--within", "90d", "--format", "json"]):
                before = resource.getrusage(resource.RUSAGE_CHILDREN)
                command = [sys.executable, "-m", relicli.__name__, "forecast", str(path), "--unit", "unit", *flags]
                subprocess.run(command, check=True, capture_output=True)
                after = resource.getrusage(resource.RUSAGE_CHILDREN)
                seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
                rows[f"{units} units {' '.join(flags)}"] = {"CPU-seconds": seconds, "MB": after.ru_maxrss / 1024}
    return pd.DataFrame(rows).T.round(1)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (trend, fleet, features, record, speed)}
    for name in sys.argv[1:] or parts:
        RNG = np.random.default_rng(2024)
        with np.errstate(all="ignore"):
            print(f"{parts[name]().to_string()}\n", flush=True)
