"""What each unit of a fleet can borrow from the others."""

import numpy as np

from relicli.records.failures import Failures
from relicli.records.record import Counts, Record

WEIGHTS = np.geomspace(1, 20, 14)  # how many of a unit's own failures the fleet may be worth


def priors(units: dict[str, Record]) -> dict[str, dict[str, float]]:
    """For each unit, `auto`'s prior_mean and prior_weight.

    The units' rates are taken as draws from one gamma distribution, whose shape is the weight: the more alike
    the units, the more each borrows. The mean leaves the unit itself out, so that no failure counts twice.
    """
    from scipy.special import gammaln

    records = [record for record in units.values() if isinstance(record, Failures | Counts)]
    if len(records) < 2:
        return {}
    failures, times = np.array([(record.failures, record.exposure) for record in records]).T
    if not failures.any() or not times.any():
        return {}
    expected, shapes = times * failures.sum() / times.sum(), WEIGHTS[:, None]
    likelihood = (
        gammaln(failures + shapes)
        - gammaln(shapes)
        + shapes * np.log(shapes)
        - (failures + shapes) * np.log(shapes + expected)
    )
    weight = float(WEIGHTS[likelihood.sum(axis=1).argmax()])
    borrowed = {}
    for unit, own_failures, own_time in zip(units, failures, times):
        if times.sum() > own_time:
            rate = float(max(failures.sum() - own_failures, 0.5) / (times.sum() - own_time))
            # Counts are weighed in periods: as many as it takes to see `weight` failures.
            mean, worth = (rate, weight / rate) if isinstance(records[0], Counts) else (1 / rate, weight)
            borrowed[unit] = {"prior_mean": mean, "prior_weight": worth}
    return borrowed
