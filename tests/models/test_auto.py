import subprocess
import sys

import numpy as np
import pytest
from helpers import bundled, evaluate, fit_series, part_of
from scipy import stats
from scipy.signal import lfilter

from relicli.models.auto import noise, sample_paths
from relicli.models.auto.experts import PriorMean, discounted_sums
from relicli.models.auto.mixture import Recipe
from relicli.models.auto.model import Auto
from relicli.statistics.season import detect_period

DRAWS = {
    "gaps": lambda rng, n: rng.exponential(50, n),
    "counts": lambda rng, n: rng.negative_binomial(4, 0.1, n).astype(float),
    "series": lambda rng, n: rng.normal(size=n).cumsum(axis=-1),
}


@pytest.fixture
def few_draws(monkeypatch):
    monkeypatch.setattr(sample_paths, "MOST_DRAWS", 1000)


def bounds(draws):
    return np.quantile(draws, [0.05, 0.95], axis=0, method="inverted_cdf")


def share_inside(draws, truths):
    lower, upper = bounds(draws)
    return np.mean((lower <= truths) & (truths <= upper), axis=0)


@pytest.mark.parametrize("kind", DRAWS)
def test_intervals_cover_what_they_state(kind, few_draws):
    rng, inside = np.random.default_rng(0), []
    for _ in range(60):
        y, truths = DRAWS[kind](rng, 30), DRAWS[kind](rng, (200, 4))
        truths += y[-1] if kind == "series" else 0  # a walk goes on from where it is
        inside.append(share_inside(fit_series(Auto(), y, kind).paths(y, 4), truths))
    assert np.mean(inside, axis=0) == pytest.approx([0.9] * 4, abs=0.05)


def failures_by(gaps, time):
    return (np.cumsum(gaps, axis=1) <= time).sum(axis=1)


@pytest.mark.parametrize(
    ("kind", "in_window"),
    [("counts", lambda counts: counts[:, :6].sum(axis=1)), ("gaps", lambda g: failures_by(g, 400))],
)
def test_a_window_of_a_steady_record_is_centred_covered_and_not_far_too_wide(kind, in_window, few_draws):
    rng, found = np.random.default_rng(0), []
    truths = in_window(DRAWS[kind](rng, (5000, 40)))
    for _ in range(40):
        y = DRAWS[kind](rng, 60)
        draws = in_window(fit_series(Auto(), y, kind).paths(y, 40))
        found.append([draws.mean() / truths.mean(), share_inside(draws, truths), np.ptp(bounds(draws))])
    mean, coverage, width = np.mean(found, axis=0)
    assert mean == pytest.approx(1, abs=0.15)
    assert coverage > 0.88
    assert width < 1.8 * np.ptp(bounds(truths))


def restless(seed, n=40):
    """Gaps around a rate that wanders, which gives weight to the experts that forget."""
    rng = np.random.default_rng(seed)
    return rng.gamma(0.5, 10, n) * np.exp(rng.normal(0, 0.4, n).cumsum())


@pytest.mark.parametrize("gaps", [restless(0), restless(1), restless(2).round(), restless(3) * 0.9 ** np.arange(40)])
def test_bounds_on_far_failure_times_keep_moving_and_widening(gaps, few_draws):
    times = np.cumsum(gaps)
    lower, upper = np.array(fit_series(Auto(), times, "times").interval(times, 900, 0.9))[:, [99, 299, 899]] - times[-1]
    for far in (lower, upper, upper - lower):
        assert (far[1:] > 1.5 * far[:-1]).all()


@pytest.mark.parametrize("kind", ["gaps", "counts", "series"])
def test_far_sample_paths_of_positive_values_do_not_die_out(kind, few_draws):
    y = restless(1).round() if kind == "counts" else restless(1)
    paths = fit_series(Auto(), y, kind).paths(y, 600)
    near, far = (np.quantile(paths[:, start : start + 50].sum(axis=1), [0.5, 0.95]) for start in (20, 550))
    assert far[0] > 0.4 * near[0]
    assert far[1] > near[1]


@pytest.mark.parametrize("turn", [np.exp, np.negative])
def test_bounds_on_a_random_walk_keep_widening(turn, few_draws):
    y = turn(np.random.default_rng(0).normal(0, 0.05, 80).cumsum())
    lower, upper = fit_series(Auto(), y).interval(y, 400, 0.9)
    widths = (upper - lower)[[3, 24, 99, 399]]
    assert (widths[1:] > 1.2 * widths[:-1]).all()


def test_sample_paths_of_counts_average_to_the_forecast():
    y = np.array([30, 28, 35, 22, 19, 25, 14, 12, 15, 9, 11, 6.0])
    fit = fit_series(Auto(), y, "counts")
    assert fit.paths(y, 8).mean(axis=0) == pytest.approx(fit.forecast(y, 8), rel=0.04)


def test_a_clean_rise_in_counts_goes_on():
    y = np.arange(10.0, 130, 10)
    assert fit_series(Auto(), y, "counts").forecast(y, 10)[-1] == pytest.approx(220, rel=0.02)


def test_ties_in_the_record_come_again_and_take_no_time_away():
    family = noise.Gamma(np.array([0, 1, 20.0]))
    assert family.with_ties(np.array([[0.25, 0.125, 0.25, 0.125, 3]]), 0)[0] == pytest.approx([0, 0, 0.625, 0, 3.125])


@pytest.mark.parametrize("kind", ["gaps", "counts"])
def test_a_prior_alone_gives_a_forecast_and_its_weight_counts(kind):
    none, y = np.zeros(0), np.array([1.0, 3, 2])
    assert fit_series(Auto(prior_mean=10), none, kind).forecast(none, 1)[0] == pytest.approx(10, rel=0.01)
    light, heavy = (fit_series(Auto(prior_mean=10, prior_weight=w), y, kind).forecast(y, 1)[0] for w in (0.5, 20))
    assert 2 < light < heavy < 10


def test_a_default_forecast_loads_no_compiler_and_no_heavy_library():
    code = "import sys, relicli; relicli.forecast([3, 9, 4, 1, 7, 2, 8, 5], kind='gaps'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "sklearn", "statsmodels", "torch", "scipy.stats", "relicli.models.svr"} & set(loaded)


@pytest.mark.parametrize("family", [noise.Gamma, lambda y: noise.NegativeBinomial(), noise.Student])
def test_each_expert_forecasts_from_the_past_alone(family):
    y = np.random.default_rng(0).exponential(5, 50)
    recipe = Recipe(family(y), 4, PriorMean(), svr=False)
    later, then = recipe.experts(y, 1), recipe.experts(y[:37], 1)
    assert [expert.means[37] for expert in later] == pytest.approx([expert.means[-1] for expert in then])


def test_discounted_sums_are_a_linear_filter():
    y = np.random.default_rng(0).normal(size=77)
    assert discounted_sums(y, 0.9, start=2)[0] == pytest.approx(lfilter([1], [1, -0.9], [2, *y]))


def test_the_densities_are_scipys():
    y, means, seen = np.array([3.0, 7.0]), np.array([[4.0, 5.0]]), np.array([1e12, 1e12])
    gaps, counts, symmetric = noise.Gamma(y), noise.NegativeBinomial(), noise.Student(y)
    k, a, size, scale = gaps.shape[0], gaps.tail[0], counts.SIZES[0], symmetric.scales[0]
    expected = [
        stats.betaprime(k, a, scale=means[0] * (a - 1) / k).logpdf(y),
        stats.nbinom(size, size / (size + means[0])).logpmf(y),
    ]
    for family, logs in zip((gaps, counts, symmetric), [*expected, stats.t(6, means[0], scale).logpdf(y)]):
        assert family.log_density(y, means, seen)[0, 0] == pytest.approx(logs)


def test_finds_a_period_and_seldom_one_in_noise():
    rng = np.random.default_rng(0)
    assert detect_period(bundled("car_engine")) == 5
    assert sum(detect_period(rng.exponential(size=60)) > 1 for _ in range(200)) <= 8


def test_svr_wins_where_the_series_is_nonlinear():
    y = [0.3]
    for _ in range(120):
        y.append(3.9 * y[-1] * (1 - y[-1]))
    with_svr, without = (evaluate(y, test=10, model={"name": "auto", "svr": svr}).row for svr in (True, False))
    assert with_svr["param_mixture"].startswith("svr") and with_svr["test_rmse"] < 0.3 * without["test_rmse"]


def test_time_survived_moves_the_next_failure_on():
    times = np.cumsum(np.random.default_rng(0).exponential(10, 30))
    plain, ended = (fit_series(Auto(), times, "times", end=end) for end in (None, times[-1] + 40))
    assert ended.interval(times, 1, 0.9)[0][0] >= times[-1] + 40
    assert ended.forecast(times, 1)[0] > plain.forecast(times, 1)[0] + 40


def test_is_the_same_in_any_units():
    gaps = np.random.default_rng(0).exponential(10, 40)
    small, large = (part_of(evaluate(gaps * unit, kind="gaps", model="auto")) / unit for unit in (1e-6, 1e6))
    assert small == pytest.approx(large, rel=1e-6)
