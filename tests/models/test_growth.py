import numpy as np
import pandas as pd
import pytest
from helpers import bundled, evaluate, fit_series, shared
from scipy.optimize import minimize

from relicli import InputError
from relicli.models.growth.goel_okumoto import GoelOkumoto
from relicli.models.growth.power_law import CrowAmsaa, Duane

TIMES = np.array([10.0, 30, 70, 150, 310])


def test_crow_amsaa_under_both_conventions():
    found = fit_series(CrowAmsaa(), TIMES, "times").parameters
    assert [found[name] for name in ("beta", "cumulative_mtbf", "instantaneous_mtbf")] == pytest.approx(
        [0.6263, 62, 99.0], rel=1e-3
    )
    assert found["convention"] == "failure-truncated"
    ended = fit_series(CrowAmsaa(), np.diff(TIMES, prepend=0), "gaps", end=600)
    assert (round(ended.parameters["beta"], 4), ended.parameters["convention"]) == (0.4431, "time-truncated")
    assert ended.interval(np.diff(TIMES, prepend=0), 1, 0.9)[0][0] > 290


def test_a_tie_is_accepted_and_a_failure_at_time_zero_is_named():
    assert fit_series(CrowAmsaa(), [5, 12, 12, 30, 55, 90], "times").parameters["beta"] == pytest.approx(
        0.7049, abs=1e-4
    )
    with pytest.raises(InputError, match="value 1 is 0"):
        fit_series(CrowAmsaa(), [0, 12, 30], "times")


def test_crow_amsaa_agrees_with_the_handbooks():
    """MIL-HDBK-189 gives beta. The NIST e-Handbook gives the growth slope 1 - beta (r - 1) / r as 0.516494."""
    military, nist = (
        pd.read_csv(shared(f"reference/{name}.csv"))["time"] for name in ("mil_hdbk_189", "nist_reliability_growth")
    )
    assert fit_series(CrowAmsaa(), military, "times", end=300).parameters["beta"] == pytest.approx(0.7163, abs=1e-4)
    assert 1 - 0.9 * fit_series(CrowAmsaa(), nist, "times", end=1500).parameters["beta"] == pytest.approx(
        0.516494, abs=1e-6
    )


@pytest.mark.parametrize(
    ("model", "beta", "nrmse"),
    [
        ("duane", 1.5369, 0.01190),
        ({"name": "duane", "anchored": False}, 1.5369, 0.344),
        ("crow_amsaa", 2.851139, 0.00733),
    ],
)
def test_power_laws_on_the_submarine(model, beta, nrmse):
    row = evaluate(bundled("submarine"), test=14, kind="times", model=model).row
    assert (row["param_beta"], row["test_nrmse"]) == pytest.approx((beta, nrmse), rel=2e-3)


@pytest.mark.parametrize("model", [Duane(), CrowAmsaa()])
def test_counts_from_an_exact_power_law(model):
    counts = np.diff(40 * np.arange(16) ** 0.6)
    assert fit_series(model, counts[:12], "counts").forecast(counts[:12], 3) == pytest.approx(counts[12:], rel=1e-5)


@pytest.mark.parametrize("kind", ["times", "counts"])
def test_goel_okumoto_maximises_the_likelihood(kind):
    counts = np.array([9.0, 7, 8, 4, 3, 3, 1, 2])

    def misfit(logs):
        a, b = np.exp(logs)
        if kind == "times":
            return a * (1 - np.exp(-b * 400)) - np.sum(np.log(a * b) - b * TIMES)
        means = np.diff(a * (1 - np.exp(-b * np.arange(9))))
        return np.sum(means - counts * np.log(means))

    found = fit_series(GoelOkumoto(), TIMES if kind == "times" else counts, kind, end=400).parameters
    best = minimize(misfit, [2, -3], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-13}).x
    assert [found["a"], found["b"]] == pytest.approx(np.exp(best), rel=1e-5)


def test_goel_okumoto_has_no_estimate_when_failures_speed_up():
    with pytest.raises(InputError, match=r"no finite estimate.*speeding up \(Laplace \+1.732\)"):
        fit_series(GoelOkumoto(), [10, 19, 27, 34, 40, 45, 49, 52, 54, 55], "times")


def test_far_bounds_allow_for_the_error_of_beta():
    """From 15 failures to the 40th."""
    rng, held = np.random.default_rng(0), []
    for times in np.sqrt(rng.standard_exponential((100, 40)).cumsum(axis=1)):
        lower, upper = fit_series(CrowAmsaa(), times[:15], "times").interval(times[:15], 25, 0.9)
        held.append((lower <= times[15:]) & (times[15:] <= upper))
    assert np.mean(held, axis=0)[[0, -1]] == pytest.approx(0.9, abs=0.08)
