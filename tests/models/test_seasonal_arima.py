import numpy as np
import pytest
from helpers import R, evaluate, fit_series, parameters_of, part_of, refused
from scipy.signal import lfilter

from relicli import InputError
from relicli.models.arima.differences import Differences, seasonal_differences_needed
from relicli.models.arima.model import Arima

SERIES = {name: np.array(series["train"], dtype=float) for name, series in R["series"].items()}
NOISE = np.random.default_rng(0).normal(size=240)


def monthly(y, **parameters):
    return fit_series(Arima(**parameters), y, period=12)


def orders_of(fit):
    return [fit.parameters[name] for name in ("p", "d", "q", "seasonal_p", "seasonal_d", "seasonal_q")]


# statsforecast 2.1.1, ARIMA(order, 12, seasonal_order).fit(y).predict(14, level=[90]): the forecasts 1, 6 and 14 steps
# ahead, and half the width of their intervals. On differenced series it stops a little short of the greatest
# likelihood, hence the wider tolerances.
@pytest.mark.parametrize(
    ("name", "order", "seasonal_order", "forecasts", "half_widths", "tolerance"),
    [
        ("USAccDeaths", (1, 0, 0), (1, 0, 0), [8058.28, 9285.52, 7625.27], [637.68, 957.76, 1200.58], 1e-3),
        ("AirPassengers", (0, 1, 1), (0, 1, 1), [422.91, 533.49, 463.79], [17.29, 34.86, 61.99], 2e-3),
        ("UKDriverDeaths", (1, 1, 0), (2, 1, 0), [1058.01, 866.69, 696.75], [259.11, 483.89, 769.65], 1e-2),
    ],
)
def test_fixed_orders_agree_with_statsforecast(name, order, seasonal_order, forecasts, half_widths, tolerance):
    y, steps = SERIES[name], [0, 5, 13]
    fit = monthly(y, order=order, seasonal_order=seasonal_order)
    lower, upper = fit.interval(y, 14, 0.9)
    assert fit.forecast(y, 14)[steps] == pytest.approx(forecasts, rel=tolerance)
    assert (upper - lower)[steps] / 2 == pytest.approx(half_widths, rel=tolerance)


# statsforecast 2.1.1, AutoARIMA(season_length=12). On UKDriverDeaths it ends at another order than ours.
@pytest.mark.parametrize(
    ("name", "orders"), [("AirPassengers", [1, 1, 0, 0, 1, 0]), ("USAccDeaths", [0, 1, 1, 0, 1, 1])]
)
def test_the_search_ends_where_statsforecasts_does(name, orders):
    assert orders_of(monthly(SERIES[name], seasonal_order="auto")) == orders


def test_the_search_keeps_what_is_fixed_and_finds_the_rest():
    y = lfilter([1], np.convolve([1, -0.6], [1, *[0] * 11, -0.5]), NOISE)
    best_forecast = 0.6 * y[-1] + 0.5 * y[-12] - 0.3 * y[-13]
    with_fixed_order = monthly(y, order=(1, 0, 0), seasonal_order="auto")
    assert orders_of(with_fixed_order)[:3] == [1, 0, 0]
    assert with_fixed_order.parameters["seasonal_p"] >= 1  # AICc may add a term
    assert with_fixed_order.forecast(y, 1)[0] == pytest.approx(best_forecast, abs=0.5)
    assert orders_of(monthly(y, d=0, q=0, seasonal_order=(1, 0, 0))) == [1, 0, 0, 1, 0, 0]


@pytest.mark.filterwarnings("ignore")
def test_later_values_are_taken_in_as_by_a_filter_on_the_levels():
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    y = SERIES["USAccDeaths"] / 1000
    fit = monthly(y[:48], order=(1, 0, 0), seasonal_order=(1, 1, 0))
    peer = SARIMAX(y[:48], order=(1, 0, 0), seasonal_order=(1, 1, 0, 12)).fit(disp=False)
    assert fit.forecast(y[:55], 15) == pytest.approx(peer.append(y[48:55]).forecast(15), rel=1e-3)
    assert np.isnan(fit.fitted[:12]).all()
    assert fit.fitted[13:] == pytest.approx(peer.fittedvalues[13:], rel=1e-3)


@pytest.mark.parametrize("differences", [(0, 0, 4), (2, 0, 1), (0, 1, 12), (1, 1, 4), (2, 2, 3)])
@pytest.mark.parametrize("steps", [1, 30])
def test_differences_are_undone(differences, steps):
    differences, y = Differences(*differences), NOISE[: 20 + steps]
    assert differences.undo(differences.take(y)[-steps:], y[:20]) == pytest.approx(y[20:])


def test_a_season_is_differenced_and_noise_seldom_is():
    samples, wave = np.random.default_rng(0).normal(size=(40, 36)), 3 * np.sin(np.arange(36) * np.pi / 6)
    assert sum(seasonal_differences_needed(noise, 12) for noise in samples) <= 3
    assert all(seasonal_differences_needed(noise + wave, 12) for noise in samples)


@pytest.mark.parametrize("y", [np.full(30, 7.0), np.arange(30.0), np.resize([3, 9, 4, 1], 30) + np.arange(30) / 2])
def test_an_exact_pattern_is_continued(y):
    fit = fit_series(Arima(seasonal_order="auto", period=4), y[:20])
    assert fit.forecast(y[:20], 10) == pytest.approx(y[20:])


def test_a_period_alone_brings_no_season():
    y = SERIES["USAccDeaths"]
    plain = fit_series(Arima(q=0), y)
    for fit in monthly(y, q=0), monthly(y, q=0, seasonal_order=(0, 0, 0)):
        assert fit.parameters == plain.parameters
        assert np.array_equal(fit.forecast(y, 12), plain.forecast(y, 12))


@pytest.mark.parametrize("period", [2, 4])
@pytest.mark.parametrize("seasonal_order", [(0, 1, 0), (1, 1, 1), (2, 0, 0), (0, 2, 1), "auto"])
@pytest.mark.parametrize("order", [(1, 2, 1), None])
def test_the_fewest_points_are_enough(order, seasonal_order, period):
    model = Arima(order=order, seasonal_order=seasonal_order)
    y = NOISE[: model.min_points(period)]
    lower, upper = fit_series(model, y, period=period).interval(y, 5, 0.9)
    assert np.isfinite([lower, upper]).all() and (lower < upper).all()


def test_it_can_be_tuned_on_rolling_folds():
    model = {"name": "arima", "d": 0, "q": 0, "seasonal_order": [1, 1, 0]}
    y = np.resize([3, 9, 4, 1], 30) + 0.1 * NOISE[:30]
    outcome = evaluate(y, period=4, model=model, tuner="grid", space={"p": [0, 1]})
    assert np.isfinite(outcome.tables["candidates"]["objective"]).all()
    assert parameters_of(outcome)["seasonal_d"] == 1
    assert part_of(outcome) == pytest.approx(y[-3:], abs=0.5)


@pytest.mark.parametrize(
    ("period", "model", "message"),
    [
        (1, {"seasonal_order": "auto"}, "needs a period of 2 or more.*dataset.period"),
        (1, {"seasonal_order": [0, 1, 0]}, "needs a period of 2 or more"),
        (100, {"seasonal_order": "auto"}, "seasonal_order auto and a period of 100 needs 300 training observations"),
        (1, {"seasonal_order": [1, 2, 0], "period": 90}, "a period of 90 needs 275 training observations"),
        (4, {"seasonal_order": [1, 0, 0], "p": 4}, "p must be below the period of 4"),
        (104, {"seasonal_order": [0, 0, 2]}, "Q times the period may reach 200, but it is 208"),
    ],
)
def test_what_cannot_be_fitted_is_refused(period, model, message):
    with pytest.raises(InputError, match=message):
        evaluate(NOISE, period=period, model={"name": "arima", **model})


@pytest.mark.parametrize(
    "value", ["[0, 1, 1, 12]", "[0, -1, 1]", "[0, 3, 0]", "[0.5, 1, 1]", "[0, true, 1]", "yearly", "12"]
)
def test_a_malformed_seasonal_order_is_refused(run, value):
    refused(run(f"dataset: car_engine\nmodel: {{name: arima, seasonal_order: {value}}}"), "seasonal_order", "[P, D, Q]")
