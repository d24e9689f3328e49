"""After `missing: skip`, a series with every value back at its true place in the season.

A model with a season counts steps, so each hole gets a stand-in. Stand-ins come from the values passed in,
which are those known at a forecast's origin, and are never scored.
"""

from dataclasses import replace

import numpy as np

from relicli.records.record import Counts, Record
from relicli.support.arrays import Array

LONGEST_GUESSED_SEASON = 53  # the weeks of a year


def places_in_season(record: Record, count: int, period: int) -> Array:
    """Of the first `count` observations, from 0. Whole seasons of a hole stay closed, as they move no value."""
    steps = (np.diff(record.places(count)) - 1) % period + 1
    return np.concatenate([[0], np.cumsum(steps)])[:count]


def filled(record: Record, known: int, period: int, with_trend: bool) -> Record:
    """The first `known` observations, with stand-ins between them."""
    values, places = record.values[:known], places_in_season(record, known, period)
    series = _spread(values, places)
    holes = np.flatnonzero(np.isnan(series))
    donors = _donors(series, period)[holes]
    stand_ins = series[donors]
    if with_trend:
        moved = stand_ins + (holes - donors) // period * _change_in_a_season(series, period, holes)
        stand_ins = np.where((moved <= 0) & (values.min() >= 0), stand_ins, moved)
    # A place of the season that has never been observed lies between its neighbours.
    stand_ins = np.where(np.isnan(stand_ins), np.interp(holes, places, values), stand_ins)
    steps = np.diff(values)
    if with_trend and ((steps >= 0).all() or (steps <= 0).all()):  # a running total or a reliability stays one
        after = np.searchsorted(places, holes)
        stand_ins = np.clip(stand_ins, *np.sort([values[after - 1], values[after]], axis=0))
    series[holes] = np.rint(stand_ins) if isinstance(record, Counts) else stand_ins
    return replace(record, values=series, skipped=())


def likeliest_period(record: Record, known: int) -> int:
    """The distance at which known values are most alike: a first guess, for a model that detects its season."""
    series = _spread(record.values[:known], record.places(known) - record.places(1))
    unlikeness = {1: np.inf}
    for period in range(2, min(len(series) // 2, LONGEST_GUESSED_SEASON) + 1):
        changes = _seasonal_changes(series, period)[1]
        if len(changes) >= 2:
            unlikeness[period] = float(np.mean(np.abs(changes - np.median(changes))))
    return min(unlikeness, key=unlikeness.__getitem__)


def _spread(values: Array, places: Array) -> Array:
    series = np.full(places[-1] + 1, np.nan)
    series[places] = values
    return series


def _donors(series: Array, period: int) -> Array:
    """For each place, the last one with a value at the same point of the season; failing that, the first."""
    seasons = np.append(series, np.full(-len(series) % period, np.nan)).reshape(-1, period)
    present = ~np.isnan(seasons)
    latest = np.maximum.accumulate(np.where(present, np.arange(len(seasons))[:, None], -1), axis=0)
    return (np.where(latest >= 0, latest, present.argmax(axis=0)) * period + np.arange(period)).ravel()


def _seasonal_changes(series: Array, period: int) -> tuple[Array, Array]:
    """The places whose value is known along with that of a season before, and the changes between the two."""
    changes = series[period:] - series[:-period]
    known = np.flatnonzero(~np.isnan(changes))
    return known + period, changes[known]


def _change_in_a_season(series: Array, period: int, holes: Array) -> Array:
    """The mean of the changes around each hole, up to a season's worth on either side."""
    places, changes = _seasonal_changes(series, period)
    sums, middle = np.concatenate([[0], np.cumsum(changes)]), np.searchsorted(places, holes)
    first, last = np.maximum(middle - period, 0), np.minimum(middle + period, len(changes))
    return (sums[last] - sums[first]) / np.maximum(last - first, 1)
