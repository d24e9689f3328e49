"""Laplace's test for a trend in the rate of failure."""

import math

import numpy as np

from relicli.records.failures import Failures
from relicli.records.record import Counts


def laplace(record: Failures | Counts) -> float | None:
    """Standard normal under a constant rate; positive where failures speed up."""
    if isinstance(record, Counts):
        periods, total = len(record), record.failures
        if periods < 2 or total == 0:
            return None
        centre = record.values @ np.arange(periods) / total
        return float((centre - (periods - 1) / 2) / math.sqrt((periods**2 - 1) / (12 * total)))
    times = record.times if record.survived else record.times[:-1]  # a last failure only marks the end
    if len(times) == 0 or record.exposure == 0:
        return None
    return float((times.mean() / record.exposure - 0.5) * math.sqrt(12 * len(times)))
