"""Is the system improving, steady or wearing out, and what is its MTBF? Times are in units of exposure."""

import math
from typing import Any, TypedDict, cast

import numpy as np

from relicli.records.histories import Histories
from relicli.statistics.goodness_of_fit import fit_p_value
from relicli.statistics.groups import Groups
from relicli.statistics.laplace import laplace
from relicli.statistics.mtbf import cumulative_mtbf, instantaneous_mtbf, is_failure_truncated
from relicli.statistics.power_law import BetaEstimate, estimate_beta
from relicli.support.arrays import Array

LOWEST_CONFIDENCE = 90.0  # a weaker test would find trends everywhere
FEWEST_FAILURES = 3
# Laplace's statistic gives more weight to late failures, and beta to early ones, so a verdict needs both.
LAPLACE_AGREES = 1.0  # a trend needs Laplace's statistic beyond this, in the direction that beta shows
LAPLACE_OBJECTS = 2.6  # beyond this, a record is not called steady
FIT_SIGNIFICANCE = 0.05

WEARING_OUT = "wearing out"
IMPROVING = "improving"
STEADY = "steady"
UNCLEAR = "unclear"
TOO_FEW = "too few failures to tell"

_PowerLawFit = TypedDict(  # `lambda` is a keyword of Python
    "_PowerLawFit", {"lambda": float | None, "fit_p_value": float | None, "fits": bool | None}, total=False
)


class Trend(_PowerLawFit):
    """A figure that the record cannot give is None. A fleet's single units have no `lambda` and no test of fit."""

    verdict: str
    laplace: float | None
    p_value: float | None
    dispersion: float
    beta: float | None
    beta_lower: float | None
    beta_upper: float | None
    cumulative_mtbf: float | None
    cumulative_mtbf_lower: float | None
    cumulative_mtbf_upper: float | None
    instantaneous_mtbf: float | None
    instantaneous_mtbf_lower: float | None
    instantaneous_mtbf_upper: float | None
    confidence: float
    convention: str
    end: float  # the total exposure


def trends_of_units(fleet: Histories, level: float) -> list[Trend]:
    return _trends(Groups(fleet), level)


def trend_of(fleet: Histories, level: float) -> Trend:
    """Of one record, or of all units together."""
    (trend,) = _trends(Groups(fleet, is_pooled=len(fleet) > 1), level)
    beta = trend["beta"]
    p_value = None if beta is None else fit_p_value(fleet, beta)
    trend["lambda"] = None if beta is None else float(fleet.failures.sum() / (fleet.exposure**beta).sum())
    trend["fit_p_value"] = p_value
    trend["fits"] = None if p_value is None else p_value >= FIT_SIGNIFICANCE
    return trend


def _verdicts(beta: BetaEstimate, laplace_statistic: Array) -> Array:
    """The verdict follows beta's bounds, so it cannot contradict them or the two MTBFs."""
    lateness = laplace_statistic / np.sqrt(beta.dispersion.ratio)
    rises = beta.lower > 1
    falls = beta.upper < 1
    cases = {
        TOO_FEW: np.isnan(beta.beta),
        WEARING_OUT: rises & (lateness > LAPLACE_AGREES),
        IMPROVING: falls & (lateness < -LAPLACE_AGREES),
        UNCLEAR: rises | falls | (np.abs(lateness) > LAPLACE_OBJECTS),
    }
    return np.select(list(cases.values()), list(cases), STEADY)


@np.errstate(all="ignore")  # a unit with too few failures gives NaN, which becomes None
def _trends(groups: Groups, level: float) -> list[Trend]:
    confidence = max(level, LOWEST_CONFIDENCE)
    tail = 0.5 - confidence / 200
    has_enough = groups.sum_units(groups.fleet.failures) >= FEWEST_FAILURES
    beta = estimate_beta(groups, tail).only_where(has_enough)
    laplace_statistic = np.where(has_enough, laplace(groups), np.nan)
    cumulative = cumulative_mtbf(groups, beta.dispersion, tail)
    instantaneous = instantaneous_mtbf(cumulative, beta)
    columns = {
        "verdict": _verdicts(beta, laplace_statistic),
        "laplace": laplace_statistic,
        "p_value": beta.p_value,
        "dispersion": beta.dispersion.ratio,
        "beta": beta.beta,
        "beta_lower": beta.lower,
        "beta_upper": beta.upper,
        "cumulative_mtbf": cumulative.estimate,
        "cumulative_mtbf_lower": cumulative.lower,
        "cumulative_mtbf_upper": cumulative.upper,
        "instantaneous_mtbf": instantaneous.estimate,
        "instantaneous_mtbf_lower": instantaneous.lower,
        "instantaneous_mtbf_upper": instantaneous.upper,
        "confidence": np.full(len(groups), confidence),
        "convention": np.where(is_failure_truncated(groups), "failure-truncated", "time-truncated"),
        "end": groups.sum_units(groups.fleet.exposure),
    }
    rows = zip(*(column.tolist() for column in columns.values()))
    return [cast(Trend, dict(zip(columns, map(_finite_or_none, row)))) for row in rows]


def _finite_or_none(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
