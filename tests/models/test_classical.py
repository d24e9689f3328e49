import json

import numpy as np
import pytest
from helpers import R, bundled, evaluate, fit_series, part_of, shared
from scipy.signal import lfilter
from scipy.stats import zscore

from relicli import InputError
from relicli.models.arima.differences import differences_needed, kpss_statistic
from relicli.models.arima.model import Arima
from relicli.models.ets import Ets
from relicli.models.holt_winters import HoltWinters
from relicli.models.ssa import Ssa

each_series = pytest.mark.parametrize("series", R["series"].values(), ids=R["series"])


@each_series
@pytest.mark.parametrize("seasonal", ["additive", "multiplicative"])
def test_holt_winters_agrees_with_r(series, seasonal):
    y, expected = np.array(series["train"], dtype=float), series["holt_winters"][seasonal]
    fixed = fit_series(HoltWinters(seasonal=seasonal, alpha=0.3, beta=0.1, gamma=0.1), y, period=12)
    assert fixed.forecast(y, 12) == pytest.approx(expected["fixed_parameters"]["forecast"], rel=1e-10)
    fitted = fit_series(HoltWinters(seasonal=seasonal), y, period=12)
    assert np.nansum((y - fitted.fitted) ** 2) == pytest.approx(expected["SSE"], rel=1e-6)
    assert fitted.forecast(y, 12) == pytest.approx(expected["forecast"], rel=1e-3)


def test_multiplicative_holt_winters_refuses_a_zero():
    with pytest.raises(InputError, match=r"value 3 is 0.*additive"):
        evaluate(
            [4, 2, 0, 5, 6, 3, 1, 7, 8, 4, 2, 9], period=4, model={"name": "holt_winters", "seasonal": "multiplicative"}
        )


@each_series
def test_arima_agrees_with_r(series):
    y = np.array(series["train"], dtype=float)
    assert fit_series(Arima(order=(1, 1, 1)), y).forecast(y, 12) == pytest.approx(series["arima_111"], rel=1e-3)
    assert kpss_statistic(y) == pytest.approx(series["kpss"]["level"]["stat"])
    assert differences_needed(y) == series["kpss"]["ndiffs"]


@pytest.mark.parametrize(("ar", "d", "ma"), [([0.5, -0.6], 0, []), ([], 0, [0.8]), ([-0.6], 1, [])])
def test_arima_finds_a_known_order(ar, d, ma):
    """AICc picks a larger model now and then, so most of several samples must be right."""
    found = []
    for seed in range(3):
        y = lfilter([1, *ma], [1, *-np.array(ar)], np.random.default_rng(seed).normal(size=300))
        parameters = fit_series(Arima(), np.cumsum(y) if d else y).parameters
        found.append((parameters["p"], parameters["d"], parameters["q"]))
    assert found.count((len(ar), d, len(ma))) >= 2, found


@pytest.mark.filterwarnings("ignore")
def test_the_intervals_of_arima_and_ets_agree_with_statsmodels():
    import pandas as pd
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    y = zscore(R["series"]["UKDriverDeaths"]["train"])
    expected = ARIMA(y, order=(1, 1, 1)).fit().get_forecast(6).conf_int(alpha=0.1).T
    assert np.array(fit_series(Arima(order=(1, 1, 1)), y).interval(y, 6, 0.9)) == pytest.approx(expected, abs=0.04)
    peer = ETSModel(pd.Series(y), trend="add", damped_trend=True).fit(disp=False).get_prediction(len(y), len(y) + 5)
    ours = fit_series(Ets(trend="damped", seasonal="none"), y).interval(y, 6, 0.9)
    assert np.array(ours) == pytest.approx(peer.pred_int(0.1).to_numpy().T, abs=0.05)  # ours counts the parameters


def test_ssa_agrees_with_rssa():
    reference = json.loads(shared("reference/rssa.json").read_text())
    y = np.array(reference["series"], dtype=float)
    forms = {
        "recurrent_base_reconstructed": {},
        "recurrent_base_original": {"base": "original"},
        "vector": {"method": "vector"},
    }
    for case in reference["cases"]:
        for name, settings in forms.items():
            fit = fit_series(Ssa(window=case["L"], components=len(case["components_1_based"]), **settings), y)
            assert fit.forecast(y, 12) == pytest.approx(case[name], rel=1e-7)
            assert fit.fitted == pytest.approx(case["reconstruction"], rel=1e-7)


@pytest.mark.parametrize("method", ["recurrent", "vector"])
def test_ssa_continues_a_line_and_a_wave_exactly(method):
    y = np.arange(60) / 5 + np.sin(np.arange(60))
    assert fit_series(Ssa(window=20, components=4, method=method), y[:50]).forecast(y[:50], 10) == pytest.approx(y[50:])


def test_linear_regression_agrees_with_scikit_learn():
    ours, theirs = (
        part_of(evaluate(bundled("car_engine"), model=model, lags=5)) for model in ("mlr", "LinearRegression")
    )
    assert ours == pytest.approx(theirs)


def test_the_baselines():
    values = [1, 5, 2, 7, 3, 9, 4, 11]
    expected = {"naive": [3, 3, 3], "drift": [3.5, 4, 4.5], "mean": [3.6] * 3, "seasonal_naive": [7, 3, 7]}
    for name, forecasts in expected.items():
        assert part_of(evaluate(values, model=name, period=2, forecast="recursive")) == pytest.approx(forecasts)
