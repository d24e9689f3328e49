import numpy as np
import pandas as pd
import pytest
from helpers import shared
from scipy import optimize, stats

from relicli import forecast
from relicli.records.failures import Times
from relicli.records.histories import histories_of
from relicli.records.record import Counts, Exposure
from relicli.statistics.goodness_of_fit import null_distribution
from relicli.statistics.mcf import mcf_of
from relicli.statistics.trend import trend_of, trends_of_units

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def trends(records):
    return pd.DataFrame(trends_of_units(histories_of(records), 90))


def pooled(records):
    return trend_of(histories_of(records), 90)


def power_law(rng, expected, beta=1.0, end=1000.0):
    return Times(np.sort(end * rng.random(rng.poisson(expected)) ** (1 / beta)), end=end)


@pytest.mark.parametrize(
    ("name", "age", "mean", "error"),
    [("reference/mcf_five_systems", 25, 3.66667, 0.38103), ("data/backtest/valve_seats", 653, 1.54269, 0.31166)],
)
def test_known_mean_cumulative_functions(name, age, mean, error):
    last = forecast(shared(f"{name}.csv"), unit="unit").mcf[-1]
    assert (last["time"], last["mcf"], last["standard_error"]) == pytest.approx((age, mean, error), abs=1e-5)


def test_crows_three_systems():
    trend = forecast(shared("reference/crow_1974_three_systems.csv"), unit="unit").trend
    figures = [trend[name] for name in ("beta", "lambda", "beta_lower", "beta_upper")]
    assert figures == pytest.approx([0.6153, 0.4605, 0.4569, 0.7932], abs=1e-4)


def test_reliasofts_22_failures():
    trend = forecast(shared("reference/growth_22_failures.csv")).trend
    assert (trend["beta"], trend["lambda"]) == pytest.approx((0.6142104, 0.4239422), abs=1e-7)
    intensity = 1 / trend["cumulative_mtbf_upper"], 1 / trend["cumulative_mtbf_lower"]
    assert intensity == pytest.approx((0.02402, 0.04877), abs=1e-5)


def test_the_mcf_follows_its_definition_when_units_enter_and_leave():
    rng = np.random.default_rng(0)
    entries, lengths = rng.integers(0, 30, 12) * 1.0, rng.integers(20, 60, 12) * 1.0
    records = [Times(np.sort(rng.integers(1, end + 1, n) * 1.0), end=end) for n, end in enumerate(lengths)]
    rows = pd.DataFrame(mcf_of(histories_of(records), entries, 90))
    ages = rows["time"].to_numpy()
    at_risk = (entries[:, None] < ages) & (ages <= (entries + lengths)[:, None])
    failed = np.array(
        [[np.sum(record.times + entry == age) for age in ages] for record, entry in zip(records, entries)]
    )
    rises = failed.sum(axis=0) / at_risk.sum(axis=0)
    variances = (np.cumsum(at_risk * (failed - rises) / at_risk.sum(axis=0), axis=1) ** 2).sum(axis=0)
    assert rows["mcf"].tolist() == pytest.approx(rises.cumsum())
    assert rows["standard_error"].tolist() == pytest.approx(np.sqrt(variances))


def test_all_units_at_once_agree_with_the_handbook_formulas():
    rng = np.random.default_rng(1)
    timed = [power_law(rng, 15, 0.7), power_law(rng, 25, 2, end=40), Times(rng.exponential(9, 12).cumsum())]
    for record, found in zip(timed, trends(timed).itertuples()):
        inner = record.times if record.survived else record.times[:-1]
        assert found.beta == pytest.approx(len(record) / np.log(record.exposure / record.times).sum())
        assert found.laplace == pytest.approx((inner.mean() / record.exposure - 0.5) * np.sqrt(12 * len(inner)))
    exact = found.beta * stats.chi2.ppf([0.05, 0.95], 22) / 24
    assert [found.beta_lower, found.beta_upper] == pytest.approx(exact)


def test_periods_of_any_exposure_agree_with_the_multinomial():
    rng = np.random.default_rng(1)
    widths = [np.ones(8), rng.uniform(0.2, 5, 30)]
    records = [
        Counts(rng.poisson(np.linspace(1, 6, len(each)) * each) * 1.0, period_exposure=Exposure("hours", each))
        for each in widths
    ]
    for record, width, found in zip(records, widths, trends(records).itertuples()):
        edges, counts = np.append(0, width.cumsum()) / width.sum(), record.values
        best = optimize.minimize_scalar(lambda b, c=counts, e=edges: -c @ np.log(np.diff(e**b)), bounds=(0.1, 9))
        middle = stats.rv_discrete(values=((edges[:-1] + edges[1:]) / 2, np.diff(edges)))
        laplace = (counts @ middle.xk / counts.sum() - middle.mean()) / middle.std() * np.sqrt(counts.sum())
        assert (found.beta, found.laplace) == pytest.approx((best.x, laplace), rel=1e-4)
        assert found.cumulative_mtbf == pytest.approx(width.sum() / counts.sum())


def test_bursts_are_no_trend_and_a_rise_is_seen():
    rng = np.random.default_rng(2)
    bursty = trends([Counts(row * 1.0) for row in rng.negative_binomial(1, 0.1, (600, 36))])
    rising = trends([Counts(row * 1.0) for row in rng.poisson(np.linspace(2, 8, 24), (600, 24))])
    assert (bursty["verdict"] == "steady").mean() >= 0.85 and (bursty["laplace"].abs() > 1.645).mean() > 0.5
    assert (rising["verdict"] == "wearing out").mean() >= 0.9


@pytest.mark.parametrize("beta", [0.5, 1, 2])
def test_the_bounds_hold_the_truth(beta):
    rng = np.random.default_rng(3)
    found = trends([power_law(rng, 25, beta) for _ in range(1000)])
    for name, truth in (("beta", beta), ("cumulative_mtbf", 40), ("instantaneous_mtbf", 40 / beta)):
        assert 0.87 < ((found[f"{name}_lower"] < truth) & (truth < found[f"{name}_upper"])).mean() < 0.96


def test_the_word_never_contradicts_the_figures():
    rng = np.random.default_rng(4)
    shapes = np.exp(rng.uniform(-1.5, 1.5, (1500, 2)))
    found = trends([Times(np.sort(100 * rng.beta(a, b, rng.integers(3, 40))), end=100) for a, b in shapes])
    worse, better, steady = (found[found["verdict"] == word] for word in ("wearing out", "improving", "steady"))
    assert min(len(worse), len(better), len(steady)) > 100
    assert worse.eval("instantaneous_mtbf < cumulative_mtbf and beta_lower > 1 and laplace > 0 and p_value < 0.1").all()
    assert better.eval(
        "instantaneous_mtbf > cumulative_mtbf and beta_upper < 1 and laplace < 0 and p_value < 0.1"
    ).all()
    assert steady.eval("beta_lower <= 1 <= beta_upper and p_value >= 0.1").all()


def test_units_that_differ_make_no_pooled_trend():
    """The young units fail ten times as often. With one lambda for all, beta would be about 0.6."""
    rng = np.random.default_rng(5)
    fleets = [[power_law(rng, 8, end=end) for end in [100.0, 1000.0] * 8] for _ in range(100)]
    assert np.mean([pooled(fleet)["verdict"] == "steady" for fleet in fleets]) > 0.8
    closed = pooled([Times(rng.exponential(5, 4).cumsum()) for _ in range(1000)])
    assert closed["beta"] == pytest.approx(1, abs=0.05) and closed["convention"] == "failure-truncated"


def test_a_bathtub_is_no_power_law():
    rng = np.random.default_rng(6)
    bathtub = np.sort(1000 * rng.beta(0.4, 0.4, 80))
    assert pooled([Times(bathtub, end=1000)])["fits"] is False
    assert pooled([Counts(np.histogram(bathtub, 20)[0] * 1.0)])["fits"] is False
    assert np.mean([pooled([power_law(rng, 70, 0.6)])["fits"] for _ in range(100)]) > 0.88
    assert np.quantile(null_distribution(60), 0.9) == pytest.approx(0.173, abs=0.012)  # Crow's critical value
