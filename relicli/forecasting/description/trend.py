"""Is the system improving, steady or wearing out, and what is its MTBF? For counts, times are in periods."""

import math
from typing import Any

import numpy as np
from scipy.special import gammaincinv, ndtr, stdtrit

from relicli.forecasting.description.fit import fit_p_value
from relicli.forecasting.description.slope import Groups, Slope, slope_of
from relicli.forecasting.histories import Histories
from relicli.support.arrays import Array

LOWEST_CONFIDENCE = 90.0  # a weaker test would find trends everywhere
FEWEST_FAILURES = 3
# In standard errors of Laplace's statistic, which heeds late failures where beta heeds early ones.
SUPPORT, OBJECTION = 1.0, 2.6
MISFIT = 0.05  # a smaller p-value says that the power law does not describe the record
WEARING_OUT, IMPROVING, STEADY = "wearing out", "improving", "steady"
UNCLEAR, TOO_FEW = "unclear", "too few failures to tell"


def trends_of_units(fleet: Histories, level: float) -> list[dict[str, Any]]:
    return _trends(Groups(fleet, is_pooled=False), level)


def trend_of(fleet: Histories, level: float) -> dict[str, Any]:
    """Of one record, or of all units together; with the power law's lambda and its goodness of fit."""
    (trend,) = _trends(Groups(fleet, is_pooled=len(fleet) > 1), level)
    beta, scale, p_value = trend["beta"], None, None
    if beta is not None:
        scale, p_value = float(fleet.failures.sum() / (fleet.exposure**beta).sum()), fit_p_value(fleet, beta)
    return trend | {"lambda": scale, "fit_p_value": p_value, "fits": None if p_value is None else p_value >= MISFIT}


def _laplace(groups: Groups) -> Array:
    """Standard normal for a steady Poisson process; positive where failures speed up."""
    fleet = groups.fleet
    lengths, weights = fleet.exposure[fleet.unit], fleet.count * ~fleet.closing
    step = 1.0 if fleet.in_periods else 0.0
    lateness = groups.of_failures(weights * (fleet.age - (lengths + step) / 2))
    return np.asarray(lateness / np.sqrt(groups.of_failures(weights * (lengths**2 - step) / 12)))


def _verdicts(slope: Slope, laplace: Array) -> Array:
    """The word follows beta's bounds, so it cannot contradict them or the two MTBFs."""
    lateness = laplace / np.sqrt(slope.bursts.dispersion)
    rises, falls = slope.lower > 1, slope.upper < 1
    cases = {
        TOO_FEW: np.isnan(slope.beta),
        WEARING_OUT: rises & (lateness > SUPPORT),
        IMPROVING: falls & (lateness < -SUPPORT),
        UNCLEAR: rises | falls | (np.abs(lateness) > OBJECTION),
    }
    return np.select(list(cases.values()), list(cases), STEADY)


def _mtbfs(groups: Groups, slope: Slope, tail: float, is_closed: Array) -> dict[str, Array]:
    """Crow's bounds on the cumulative MTBF. Those on the instantaneous one add the independent error of beta."""
    failures, exposure = groups.of_units(groups.fleet.failures), groups.of_units(groups.fleet.exposure)
    dispersion, outside = slope.bursts.dispersion, ndtr(stdtrit(slope.bursts.freedom, tail))
    cumulative = exposure / failures
    pending = np.where(is_closed, 0, 1)  # a record that runs on may be about to have one more
    lower = exposure / dispersion / gammaincinv(failures / dispersion + pending, 1 - outside)
    upper = exposure / dispersion / gammaincinv(failures / dispersion, outside)
    now = cumulative / slope.beta
    return {
        "cumulative_mtbf": cumulative,
        "cumulative_mtbf_lower": lower,
        "cumulative_mtbf_upper": upper,
        "instantaneous_mtbf": now,
        "instantaneous_mtbf_lower": now
        / np.exp(np.hypot(np.log(lower / cumulative), np.log(slope.upper / slope.beta))),
        "instantaneous_mtbf_upper": now
        * np.exp(np.hypot(np.log(upper / cumulative), np.log(slope.lower / slope.beta))),
    }


def _trends(groups: Groups, level: float) -> list[dict[str, Any]]:
    fleet, confidence = groups.fleet, max(level, LOWEST_CONFIDENCE)
    tail = 0.5 - confidence / 200
    is_enough = groups.of_units(fleet.failures) >= FEWEST_FAILURES
    slope, laplace = slope_of(groups, tail).only_for(is_enough), np.where(is_enough, _laplace(groups), np.nan)
    is_closed = groups.of_units(fleet.by_unit(fleet.closing) == 0) == 0
    columns = {
        "verdict": _verdicts(slope, laplace),
        "laplace": laplace,
        "p_value": slope.p_value,
        "dispersion": slope.bursts.dispersion,
        "beta": slope.beta,
        "beta_lower": slope.lower,
        "beta_upper": slope.upper,
        **_mtbfs(groups, slope, tail, is_closed),
        "confidence": np.full(len(laplace), confidence),
        "convention": np.where(is_closed, "failure-truncated", "time-truncated"),
        "end": groups.of_units(fleet.exposure),
    }
    rows = zip(*(column.tolist() for column in columns.values()))
    return [dict(zip(columns, map(_known, row))) for row in rows]


def _known(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
