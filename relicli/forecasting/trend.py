"""Is the system improving, steady or wearing out, and what is its MTBF now?"""

import math
from typing import Any

from relicli.models.growth.base import convention_of
from relicli.models.growth.power_law import maximum_likelihood
from relicli.models.growth.trend import laplace
from relicli.records.failures import Failures, Times
from relicli.records.record import Counts, Record

ALPHA = 0.1  # two-sided, as is usual for so weak a test


def trend_of(record: Record) -> dict[str, Any] | None:
    """None for a plain series. For counts, the MTBF is in periods."""
    if not isinstance(record, Failures | Counts):
        return None
    failures = record.failures
    statistic = laplace(record) if failures >= 3 else None
    trend: dict[str, Any] = {
        "verdict": "too few failures to tell",
        "laplace": statistic,
        "p_value": None,
        "beta": None,
        "cumulative_mtbf": record.exposure / failures if failures else None,
        "instantaneous_mtbf": None,
        "convention": convention_of(record),
        "end": record.exposure,
    }
    if statistic is not None:
        p_value = trend["p_value"] = math.erfc(abs(statistic) / math.sqrt(2))
        trend["verdict"] = "steady" if p_value >= ALPHA else "wearing out" if statistic > 0 else "improving"
        if isinstance(record, Failures):  # a failure at time 0 has no logarithm
            record = Times(record.times[record.times > 0], end=record.end)
        if isinstance(record, Counts) or record.times[0] < record.exposure:
            beta = maximum_likelihood(record).beta
            trend |= {"beta": beta, "instantaneous_mtbf": trend["cumulative_mtbf"] / beta}
    return trend
