import numpy as np
import pytest
from helpers import bundled, evaluate, fit_series, part_of
from scipy import stats
from scipy.signal import lfilter

from relicli.models.auto import noise
from relicli.models.auto.experts import Borrowed, discounted_sums
from relicli.models.auto.mixture import Recipe
from relicli.models.auto.model import Auto
from relicli.models.auto.seasons import detect_period

DRAWS = {
    "gaps": lambda rng, n: rng.exponential(50, n),
    "counts": lambda rng, n: rng.negative_binomial(4, 0.1, n).astype(float),
    "series": lambda rng, n: rng.normal(size=n).cumsum(),
}


@pytest.mark.parametrize("kind", DRAWS)
def test_intervals_cover_what_they_state(kind):
    rng, inside = np.random.default_rng(0), []
    for _ in range(120):
        y = DRAWS[kind](rng, 34)
        lower, upper = fit_series(Auto(svr=False), y[:30], kind).interval(y[:30], 4, 0.9)
        inside.append((lower <= y[30:]) & (y[30:] <= upper))
    assert np.mean(inside) == pytest.approx(0.9, abs=0.06)  # about three standard errors


def test_each_expert_forecasts_from_the_past_alone():
    y = np.random.default_rng(0).exponential(5, 50)
    recipe = Recipe(noise.Gamma(y), 4, Borrowed(), svr=False)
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
