"""Imputes the missing periods that `missing: skip` left out, for models with a season.

Such a model finds a value's season by counting steps, so every missing period needs a value. Imputed values are
computed only from the values known at a forecast's origin, and are never scored.
"""

from dataclasses import replace

import numpy as np

from relicli.records.record import Counts, Record
from relicli.support.arrays import Array

LONGEST_GUESSED_SEASON = 53  # the weeks of a year


def places_in_season(record: Record, count: int, period: int) -> Array:
    """The index of each of the first `count` observations in the imputed series.

    A run of missing periods is shortened by whole cycles, since that leaves every later value in its season.
    With a period of 12, a run of 14 missing months gets two imputed values.
    """
    steps = (np.diff(record.places(count)) - 1) % period + 1
    return np.concatenate([[0], np.cumsum(steps)])[:count]


def filled(record: Record, known: int, period: int, with_trend: bool) -> Record:
    """The first `known` observations, with imputed values between them.

    An imputed value is that of the same season in another cycle, plus the local trend if `with_trend`.
    """
    values = record.values[:known]
    places = places_in_season(record, known, period)
    series = _with_nan_between(values, places)
    missing = np.flatnonzero(np.isnan(series))
    donors = _donors(series, period)[missing]
    imputed = series[donors]
    if with_trend:
        cycles_from_donor = (missing - donors) // period
        trended = imputed + cycles_from_donor * _change_per_cycle(series, period, missing)
        loses_sign = (trended <= 0) & (values.min() >= 0)
        imputed = np.where(loses_sign, imputed, trended)
    # A season that has never been observed is interpolated between its neighbours.
    imputed = np.where(np.isnan(imputed), np.interp(missing, places, values), imputed)
    steps = np.diff(values)
    is_monotone = (steps >= 0).all() or (steps <= 0).all()
    if with_trend and is_monotone:  # a running total or a reliability must stay monotone
        after = np.searchsorted(places, missing)
        lowest, highest = np.sort([values[after - 1], values[after]], axis=0)
        imputed = np.clip(imputed, lowest, highest)
    series[missing] = np.rint(imputed) if isinstance(record, Counts) else imputed
    return replace(record, values=series, skipped=())


def likeliest_period(record: Record, known: int) -> int:
    """The lag at which the differences vary least: a first guess, for a model that detects its season."""
    series = _with_nan_between(record.values[:known], record.places(known) - record.places(1))
    dispersion = {1: np.inf}
    for period in range(2, min(len(series) // 2, LONGEST_GUESSED_SEASON) + 1):
        changes = _seasonal_changes(series, period)[1]
        if len(changes) >= 2:
            dispersion[period] = float(np.mean(np.abs(changes - np.median(changes))))
    return min(dispersion, key=dispersion.__getitem__)


def _with_nan_between(values: Array, places: Array) -> Array:
    series = np.full(places[-1] + 1, np.nan)
    series[places] = values
    return series


def _donors(series: Array, period: int) -> Array:
    """For each index, that of the latest observed value of the same season; if none is earlier, of the first."""
    cycles = np.append(series, np.full(-len(series) % period, np.nan)).reshape(-1, period)
    present = ~np.isnan(cycles)
    observed_cycle = np.where(present, np.arange(len(cycles))[:, None], -1)
    latest = np.maximum.accumulate(observed_cycle, axis=0)
    donor_cycle = np.where(latest >= 0, latest, present.argmax(axis=0))
    return (donor_cycle * period + np.arange(period)).ravel()


def _seasonal_changes(series: Array, period: int) -> tuple[Array, Array]:
    """The indices at which the seasonal difference is known, and those differences."""
    changes = series[period:] - series[:-period]
    known = np.flatnonzero(~np.isnan(changes))
    return known + period, changes[known]


def _change_per_cycle(series: Array, period: int, missing: Array) -> Array:
    """The mean seasonal difference around each missing period, from up to `period` of them on either side."""
    places, changes = _seasonal_changes(series, period)
    sums = np.concatenate([[0], np.cumsum(changes)])
    middle = np.searchsorted(places, missing)
    first = np.maximum(middle - period, 0)
    last = np.minimum(middle + period, len(changes))
    return (sums[last] - sums[first]) / np.maximum(last - first, 1)
