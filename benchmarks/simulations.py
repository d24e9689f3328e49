"""The rules and intervals of `reli forecast` on synthetic records whose truth is known. All levels are 90%.

python benchmarks/simulations.py [trend] [record] [fleet] [features] [exposure] [lives] [warnings]
"""

import sys

import numpy as np
import pandas as pd
from records import by_textbook, cases_of_times
from scipy.special import xlogy
from window_scores import Answer, answer_of, score

import relicli
from relicli.models.life.predictor import LifePredictor
from relicli.models.rate.predictor import RatePredictor
from relicli.records.failures import Times
from relicli.records.histories import histories_of
from relicli.records.lives import Lives
from relicli.records.record import Counts
from relicli.statistics.mcf import mcf_of
from relicli.statistics.trend import trend_of

RNG = np.random.default_rng(2024)
END = 1000.0


def power_law(expected: float, beta: float = 1.0, end: float = END, batch: float = 1.0) -> Times:
    """`expected` failures by END, which come in batches of that mean size."""
    starts = end * RNG.random(RNG.poisson(expected * (end / END) ** beta / batch)) ** (1 / beta)
    return Times(np.sort(np.repeat(starts, RNG.geometric(1 / batch, len(starts)))), end=end)


def regular() -> Times:
    """Gaps of about 100, whose standard deviation is a fifth of that."""
    times = np.cumsum(RNG.gamma(25, 4, 20)) - RNG.uniform(0, 100)
    return Times(times[(times > 0) & (times <= END)], end=END)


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


def window_scores(records: list, cut: float, length: float, features: dict | None = None) -> dict:
    came = np.array([each.before(cut + length).failures - each.before(cut).failures for each in records])
    fitted = RatePredictor(histories_of([each.before(cut) for each in records]), features)
    everyone = np.ones(len(records), dtype=bool)
    total = fitted.total(np.array([float(length)]), everyone, 90)
    units = fitted.each_unit(float(length), everyone, 90)
    return {
        "expected": total.expected[0],
        "came": came.sum(),
        "totals inside": total.lower[0] <= came.sum() <= total.upper[0],
        "spares enough": came.sum() <= total.spares[0],
        "units inside": np.mean((units.lower <= came) & (came <= units.upper)),
        "deviance": 2 * np.mean(xlogy(came, came / units.expected) - came + units.expected),
        "ratio": fitted.fit.effects.rate_ratios(90)[0] if features else None,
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
            "30 units with regular gaps": (lambda: [regular() for _ in range(30)], 800, 50),
            "10 units of bursty counts": (lambda: [Counts(bursty(39)) for _ in range(10)], 36, 3),
            "20 seasonal units": (lambda: [Counts(RNG.poisson(season) * 1.0, period=12) for _ in range(20)], 36, 3),
        },
        repeats=150,
    )


def record() -> pd.DataFrame:
    """Records of 25 to 150 failures, cut as the real ones are. The deviance is a ratio to the constant rate's."""
    rows = {}
    for beta in (1, 2, 0.6):
        scores = []
        for size in [25, 40, 60, 150] * 25:
            for case in cases_of_times("synthetic", power_law(size, beta).times, END):
                fitted = RatePredictor(histories_of([Times(case.known, end=case.exposure)]))
                total = fitted.total(np.array([case.window]), np.ones(1, dtype=bool), 90)
                answer = Answer(total.expected[0], total.lower[0], total.upper[0], total.spares[0])
                textbook = score(by_textbook(case), case.actual)["deviance"]
                scores.append(
                    score(answer, case.actual) | {"textbook": textbook, **answer._asdict(), "came": case.actual}
                )
        means = pd.DataFrame(scores).mean()
        rows[f"beta {beta}"] = {
            "expected / came": means["expected"] / means["came"],
            "deviance": means["deviance"] / means["textbook"],
            **means[["inside", "spares enough"]],
        }
    return pd.DataFrame(rows).T.round(3)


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


def exposure() -> pd.DataFrame:
    """A base that grows 6% a month at a constant rate for each unit: 36 months are known, and 6 are forecast."""
    base = 200 * 1.06 ** np.arange(42)
    rows = []
    for _ in range(200):
        failures = RNG.poisson(0.025 * base)
        table = {"month": range(36), "units": base[:36], "failures": failures[:36]}
        found = relicli.forecast(table, column="failures", exposure="units", planned=base[36:], within=6, horizon=1)
        scores = score(answer_of(found.window), failures[36:].sum())
        rows.append({"called steady": found.trend["verdict"] == "steady", **scores})
    return pd.DataFrame(rows).mean().to_frame("growing base").T.round(3)


def lives() -> pd.DataFrame:
    """Parts of ages up to 1,000, forecast for 300 more."""
    cases = {
        "Weibull, beta 2, about 8 failures": lambda: 2000 * RNG.weibull(2, 100),
        "Weibull, beta 2, about 150 failures": lambda: 2000 * RNG.weibull(2, 2000),
        "Weibull, beta 0.6": lambda: 50_000 * RNG.weibull(0.6, 1000),
        "Weibull, beta 4, about 1 failure": lambda: 2500 * RNG.weibull(4, 200),
        "lognormal": lambda: RNG.lognormal(7.5, 0.8, 500),
        "early failures, then wear-out": lambda: np.minimum(2e5 * RNG.weibull(0.5, 2000), 2000 * RNG.weibull(5, 2000)),
    }
    rows = {}
    for name, draw in cases.items():
        scores = []
        for _ in range(60):
            life = draw()
            ages = np.minimum(life, RNG.uniform(0, END, len(life)))
            failed = ages == life
            ones = np.ones(len(life))
            parts = Lives(ages, counts=ones, failed=failed, running=~failed, last_good=ages, entry=0 * ones)
            total = LifePredictor(parts).total(np.array([300.0]), ~failed, 90)
            answer = Answer(total.expected[0], total.lower[0], total.upper[0], total.spares[0])
            came = int(np.sum(~failed & (life <= ages + 300)))
            scores.append({"expected": answer.expected, "came": came, **score(answer, came)})
        rows[name] = pd.DataFrame(scores).mean()[["expected", "came", "inside", "spares enough"]]
    return pd.DataFrame(rows).T.round(2)


def warnings() -> pd.DataFrame:
    """How often the answer warns that the model failed its backtest."""
    cases = {
        "steady counts": lambda: RNG.poisson(5, 36),
        "steady bursty counts": lambda: bursty(36),
        "counts rising from 2 to 8": lambda: RNG.poisson(np.linspace(2, 8, 36)),
        "counts that become 30 times as high in the last window": lambda: RNG.poisson([5] * 33 + [150] * 3),
    }
    rows = {}
    for name, draw in cases.items():
        answers = [relicli.forecast(draw(), kind="counts", within=3, horizon=1) for _ in range(100)]
        rows[name] = {"warned": share([any("backtest" in each for each in found.warnings) for found in answers])}
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    parts = {part.__name__: part for part in (trend, record, fleet, features, exposure, lives, warnings)}
    for name in sys.argv[1:] or parts:
        RNG = np.random.default_rng(2024)
        with np.errstate(all="ignore"):
            print(f"{parts[name]().to_string()}\n", flush=True)
