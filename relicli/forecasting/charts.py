"""The numbers behind the figures of a forecast. They come from the answer's own fit, and only when one is drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from relicli.forecasting.observed import Observed
from relicli.models.predictor import Predictor, WindowCounts
from relicli.records.failures import Failures
from relicli.records.lives import Lives
from relicli.records.record import Counts, Record
from relicli.statistics.kaplan_meier import kaplan_meier
from relicli.statistics.trend import Trend
from relicli.statistics.weibull import Weibull
from relicli.support.arrays import Array
from relicli.support.errors import InputError

LEAST_AHEAD = 0.25  # the fan reaches at least this share of the record's span ahead, so as to be visible
FAN_POINTS = 24
RECORD_POINTS = 1000
INNER_LEVEL = 50.0  # the coverage of the fan's inner band, in percent


class Curve(NamedTuple):
    x: Array
    y: Array


@dataclass(frozen=True)
class Fan:
    """A fan chart of cumulative failures, past and forecast. Times count from the end of observation."""

    past: Curve
    lengths: Array
    bands: dict[float, WindowCounts]  # keyed by coverage, in percent
    window_length: float | None
    date: datetime | None = None  # of the end of observation
    days: float = 1.0  # in one unit of time
    reading: float | None = None  # the file's clock at the end of observation, if all units share one

    @property
    def so_far(self) -> float:
        return float(self.past.y[-1])


def fan_bands(
    predictor: Predictor, counted: Array, span: float, length: float | None, level: float
) -> tuple[Array, dict[float, WindowCounts]]:
    """The lengths that are drawn, and the total's intervals at them."""
    lengths = np.linspace(0, max(LEAST_AHEAD * span, length or 0), FAN_POINTS + 1)[1:]
    with np.errstate(all="ignore"):
        return lengths, {each: predictor.total(lengths, counted, each) for each in sorted({level, INNER_LEVEL})}


def cumulative(times: Array, counts: Array, start: float, before: float = 0) -> Curve:
    """A running total from `start` to time 0, thinned to what a figure can show."""
    order = np.argsort(times)
    x = np.concatenate([[start], times[order], [0]])
    y = before + np.cumsum(np.concatenate([[0], counts[order], [0]]))
    return _thinned(x, y)


def _thinned(x: Array, y: Array) -> Curve:
    """The first points are all kept, since a log scale spreads them out."""
    if len(x) <= RECORD_POINTS:
        return Curve(x, y)
    shown = np.unique([*range(50), *np.linspace(0, len(x) - 1, RECORD_POINTS).astype(int)])
    return Curve(x[shown], y[shown])


class LifeCurves(NamedTuple):
    kaplan_meier: Curve  # the share that survives each age
    positions: Curve  # for a probability plot: the share that has failed, at the middle of each step of that curve
    weibull: Curve | None  # the share that survives, by the textbook fit


@dataclass(frozen=True)
class Charts:
    fan: Callable[[], Fan | None]  # None for a plain series, and for a model without sample paths
    record: Record | None = None  # where there is only one
    mcf_entry: float = 0.0  # the age at which the MCF begins
    power_law: Curve | None = None  # beside the MCF
    life: Callable[[], LifeCurves] | None = None


def fan_of_records(observed: Observed, predictor: Predictor, length: float | None, level: float) -> Fan | None:
    if not observed.failure_records or observed.fleet.span == 0:
        return None
    fleet = observed.fleet
    try:
        lengths, bands = fan_bands(predictor, fleet.in_service, fleet.span, length, level)
    except InputError:
        return None
    past = cumulative(fleet.time - fleet.now, fleet.count, -fleet.span, fleet.opening.sum())
    latest = observed.failure_records[int(fleet.end.argmax())]
    if isinstance(latest, Failures) and latest.origin:
        return Fan(past, lengths, bands, length, date=latest.origin + timedelta(days=latest.exposure))
    if isinstance(latest, Counts) and latest.calendar:
        date = datetime.combine(latest.calendar.start(int(latest.end - latest.start)), time())
        return Fan(past, lengths, bands, length, date=date, days=latest.calendar.days)
    return Fan(past, lengths, bands, length, reading=None if np.ptp(fleet.start) else latest.start + fleet.span)


def fan_of_lives(lives: Lives, predictor: Predictor, length: float | None, level: float) -> Fan:
    """Without dates it is not known when the failures came, so the past is only their number."""
    start = float(lives.entry.min())
    lengths, bands = fan_bands(predictor, lives.running, -start or float(lives.ages.max()), length, level)
    if not lives.is_dated:
        return Fan(Curve(np.zeros(1), np.full(1, lives.failures)), lengths, bands, length)
    past = cumulative((lives.entry + lives.ages)[lives.failed], lives.counts[lives.failed], start)
    if lives.calendar:
        return Fan(past, lengths, bands, length, datetime.combine(lives.calendar.start(0), time()), lives.calendar.days)
    return Fan(past, lengths, bands, length, lives.end_date)


def life_curves(lives: Lives, weibull: Weibull | None) -> LifeCurves:
    lives = lives.with_rows(lives.ages > 0)
    ages, survival = kaplan_meier(lives.ages, lives.failed, lives.counts)
    steps = np.append(1.0, survival)
    # A plotting position is the middle of a step, but its end for inspections, which count all failures so far.
    failed = 1 - (survival if lives.is_interval.any() else (steps[:-1] + steps[1:]) / 2)
    oldest = lives.ages.max()
    grid = np.union1d(np.linspace(0, oldest, 100), np.geomspace(ages.min(initial=oldest) / 2, oldest, 50))
    return LifeCurves(
        kaplan_meier=_thinned(np.concatenate([[0], ages, [oldest]]), np.append(steps, steps[-1])),
        positions=_thinned(ages[failed < 1], failed[failed < 1]),
        weibull=Curve(grid, np.exp(-weibull.cumulative_hazard(grid))) if weibull else None,
    )


def power_law_curve(trend: Trend, entries: Array, last_age: float) -> Curve | None:
    """The power law counts age from each unit's entry, so it fits beside the MCF only if all enter at one age."""
    if not trend.get("lambda") or np.ptp(entries) > 0:
        return None
    ages = np.linspace(entries[0], last_age, 100)
    return Curve(ages, trend["lambda"] * (ages - entries[0]) ** trend["beta"])
