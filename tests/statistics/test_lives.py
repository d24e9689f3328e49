import numpy as np
import pytest
from helpers import shared
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from relicli import forecast
from relicli.records.lives import Lives
from relicli.statistics.kaplan_meier import kaplan_meier
from relicli.statistics.weibull import fit_weibull


def sample(seed, inspected):
    rng = np.random.default_rng(seed)
    size, beta = rng.integers(20, 200), np.exp(rng.uniform(-0.7, 1.4))
    lives, limits = 1000 * rng.weibull(beta, size), rng.uniform(200, 1800, size)
    failed = lives < limits
    ages = np.where(failed, 150 * np.ceil(lives / 150) if inspected else lives, limits)
    last_good = np.where(failed & inspected, ages - 150, ages)
    return Lives(ages, counts=np.ones(size), failed=failed, running=~failed, last_good=last_good, entry=np.zeros(size))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("inspected", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_weibull_fit_and_its_bounds_agree_with_scipy(seed, inspected):
    lives = sample(seed, inspected)
    data = stats.CensoredData.interval_censored(lives.last_good, np.where(lives.failed, lives.ages, np.inf))
    beta, _, eta = stats.weibull_min.fit(data, 1.0, floc=0, scale=1000)
    fit = fit_weibull(lives)
    assert (fit.beta, fit.scale(90).estimate) == pytest.approx((beta, eta), rel=2e-4)
    assert fit.life(0.1, 90).estimate == pytest.approx(stats.weibull_min.ppf(0.1, beta, scale=eta), rel=1e-3)

    def log_likelihood(logs):
        life = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        failure = life.sf(lives.last_good) - life.sf(lives.ages) if inspected else life.pdf(lives.ages)
        return np.log(np.where(lives.failed, failure, life.sf(lives.ages))).sum()

    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess(np.log([beta, eta]), log_likelihood))))
    uppers = [fit.shape(90).upper, fit.scale(90).upper]
    assert uppers == pytest.approx([beta, eta] * np.exp(stats.norm.ppf(0.95) * errors), rel=2e-3)


def test_kaplan_meier_agrees_with_scipy():
    lives = sample(0, inspected=True)
    oracle = stats.ecdf(stats.CensoredData.right_censored(lives.ages, ~lives.failed)).sf
    ages = np.linspace(0, 2000, 50)
    assert kaplan_meier(lives.ages, lives.failed, lives.counts).at(ages) == pytest.approx(oracle.evaluate(ages))


@pytest.mark.parametrize(
    ("name", "within", "beta", "eta", "expected"),
    [
        ("bearingcage", 300, 2.0353, 11_792, 5.058),
        ("fan", 2000, 1.0584, 26_297, 4.115),
        ("shockabsorber", 5000, 3.1605, 27_719, 6.124),
        ("heatexchanger", None, 1.3455, 23.62, None),
    ],
)
def test_known_values(name, within, beta, eta, expected):
    fit = forecast(shared(f"data/lives/{name}.csv"), within=within).weibull
    assert (fit["beta"], fit["eta"]) == pytest.approx((beta, eta), rel=3e-4)
    assert fit.get("expected") == (expected and pytest.approx(expected, rel=3e-4))
