"""Bins the ages of parts, so that the model's work does not grow with the number of parts."""

import numpy as np

from relicli.support.arrays import Array


def grouped(counts: Array, *ages: Array, most: int) -> tuple[Array, ...]:
    """The number of parts in each group, and for each array of `ages` its geometric mean in each group.

    An array with at most `most` distinct ages is not binned. Otherwise half of the bin edges are evenly spaced in age
    and half in log age, so that both young and old parts are resolved.
    """
    keys = np.zeros(len(counts), dtype=np.int64)
    for values in ages:
        keys = keys * (2 * most + 2) + _steps(values, most)
    _, group = np.unique(keys, return_inverse=True)
    totals = np.bincount(group, counts)
    with np.errstate(divide="ignore"):  # the ages of 0 are a group of their own
        return totals, *(np.exp(np.bincount(group, counts * np.log(values)) / totals) for values in ages)


def _steps(ages: Array, most: int) -> Array:
    distinct, place = np.unique(ages, return_inverse=True)
    if len(distinct) <= most:
        return place
    positive = distinct[distinct > 0]
    edges = [np.geomspace(positive[0], positive[-1], most // 2), np.linspace(positive[0], positive[-1], most // 2)]
    return np.searchsorted(np.unique(edges), ages, "right")
