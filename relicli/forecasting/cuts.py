"""Where the records of repairable units and plain series are cut for a backtest, and what came after each cut."""

from dataclasses import replace
from functools import partial

import numpy as np

from relicli.forecasting.backtest import Cut, Scored, StepCut, WindowCut, WindowOutcome
from relicli.forecasting.choice import ModelChoice
from relicli.forecasting.dating import Timeline
from relicli.forecasting.observed import Observed
from relicli.models.predictor import Predictor
from relicli.models.rate.predictor import PlannedExposure
from relicli.records.failures import Failures, Times
from relicli.records.histories import ROUNDING, FailureTimes, Histories, PeriodCounts
from relicli.records.record import Counts, Record, Series
from relicli.support.arrays import Array, divide_or_zero

RECORD_POINTS = 20  # the last values of one record that are forecast
SLOW_MODEL_POINTS = 5  # the same, for a model that is slow to fit
FLEET_POINTS = 100  # the most fits in all, for a model that fits each unit separately
FLEET_CUTS = 4
WINDOWS = 5
LEAST_KNOWN = 1 / 3  # the share of the record that must lie before the first window


def step_cuts(observed: Observed, choice: ModelChoice, level: float) -> list[StepCut]:
    """Cuts for one-step forecasts: before each of a record's last values, or for a fleet at a few common times."""
    if len(observed.failure_records) > 1:
        return [_fleet_step_cut(observed, choice, level, time) for time in _fleet_cut_times(observed.fleet)]
    records = observed.records[:FLEET_POINTS]
    points = min(SLOW_MODEL_POINTS if choice.method.model.slow else RECORD_POINTS, FLEET_POINTS // len(records))
    return [
        Cut(partial(_fit_to_first, choice, record, known), partial(_score_next_value, record, known, level))
        for record in records
        for known in range(max(2, len(record) // 2, len(record) - points), len(record))
        if not choice.is_rate or _has_exposure_before(record, known)
    ]


def _has_exposure_before(record: Record, known: int) -> bool:
    if isinstance(record, Counts) and record.period_exposure:
        return bool(record.period_exposure.amounts[:known].any())
    return not isinstance(record, Failures) or record.times[known - 1] > 0


def _fit_to_first(choice: ModelChoice, record: Record, known: int) -> Predictor:
    past = replace(record, values=record.values[:known])
    if isinstance(past, Failures):
        past = replace(past, end=None)
    elif isinstance(past, Series):  # periods that were skipped just before the next value keep their places
        past = replace(past, skipped=tuple(place for place in record.skipped if place < record.places(known + 1)[-1]))
    planned = None
    if isinstance(past, Counts) and (exposure := past.period_exposure):
        planned = PlannedExposure(np.ones(1), exposure.amounts[[known]])
        past = replace(past, period_exposure=replace(exposure, amounts=exposure.amounts[:known]))
    return choice.fit(Observed([past]), planned)


def _score_next_value(record: Record, known: int, level: float, predictor: Predictor) -> Scored:
    """The naive forecast repeats the last value, or for failure times the last gap."""
    values = record.values
    naive = 2 * values[known - 1] - values[known - 2] if isinstance(record, Times) else values[known - 1]
    predicted, lower, upper = (each[:, 0] for each in predictor.next_values(1, level))
    return Scored(values[[known]], predicted, lower, upper, np.array([naive]))


def _fleet_cut_times(fleet: Histories) -> Array:
    back = np.arange(1.0, FLEET_CUTS + 1)
    back = back[back <= fleet.span / 2] if isinstance(fleet, PeriodCounts) else back * fleet.span / (2 * FLEET_CUTS)
    return np.array([time for time in fleet.now - back[back > 0] if fleet.exposure_until(time).any()])


def _fleet_step_cut(observed: Observed, choice: ModelChoice, level: float, time: float) -> StepCut:
    fleet = observed.fleet
    past = observed.before(time)
    fit = partial(choice.fit, past, _exposure_that_came(fleet, time, 1), FLEET_POINTS // FLEET_CUTS)

    def score(predictor: Predictor) -> Scored:
        forecast = np.array(predictor.next_values(1, level))[:, :, 0]
        if isinstance(past.fleet, FailureTimes):
            is_cumulative = isinstance(observed.whole_records[0], Times)
            waits = forecast - (past.fleet.exposure if is_cumulative else past.fleet.survived)
            scored = _score_waits(fleet, past.fleet, time, waits)
            is_tried = (fleet.start < time) & (fleet.end > time)
        else:
            latest = past.fleet.sum_by_unit(past.fleet.count * past.fleet.is_last)
            scored = np.array([fleet.failures_between(time, time + 1), *forecast, latest])
            is_tried = (fleet.start < time) & _is_observed(fleet, time, time + 1)
        return Scored(*scored[:, is_tried])

    return Cut(fit, score)


def _score_waits(fleet: Histories, past: FailureTimes, time: float, waits: Array) -> Array:
    """The naive forecast repeats the last gap. A wait that outlasts the record counts as lasting to its end."""
    remaining = fleet.end - time
    actual = remaining.copy()
    is_later = fleet.time > time
    np.minimum.at(actual, fleet.unit[is_later], fleet.time[is_later] - time)
    naive = np.where(past.failures > 0, np.maximum(past.last_gap - past.survived, 0), np.inf)
    return np.asarray(np.minimum([actual, *waits, naive], remaining))


def _is_observed(fleet: Histories, after: float, until: float) -> Array:
    """For each unit, whether it was observed all that time."""
    if isinstance(fleet, PeriodCounts):
        return fleet.sum_by_unit((fleet.time > after) & (fleet.time <= until)) == until - after
    return (fleet.start <= after) & (fleet.end >= until - ROUNDING * fleet.span)


def _exposure_that_came(fleet: Histories, after: float, periods: float) -> PlannedExposure | None:
    """The actual exposure of a past window, which its forecast is given as the planned exposure."""
    if not isinstance(fleet, PeriodCounts):
        return None
    is_inside = (fleet.time > after) & (fleet.time <= after + periods)
    of_periods = np.bincount((fleet.time[is_inside] - after - 1).astype(int), fleet.width[is_inside], int(periods))
    of_units = fleet.sum_by_unit(fleet.width * is_inside) / periods
    return PlannedExposure(of_units, divide_or_zero(of_periods, of_periods.mean()))


def window_cuts(observed: Observed, choice: ModelChoice, timeline: Timeline, length: float) -> list[WindowCut]:
    """Cuts at the starts of the latest consecutive windows, earliest first. For counts, `length` is rounded."""
    fleet = observed.fleet
    if isinstance(fleet, PeriodCounts):
        length = max(1.0, float(round(length)))
    cuts: list[WindowCut] = []
    for back in range(1, int((1 - LEAST_KNOWN) * fleet.span / length) + 1):
        time = fleet.now - back * length
        counted = _is_observed(fleet, time, time + length) & (fleet.start <= time)
        known = fleet.exposure_until(time)
        if not (counted.any() and known.any()):
            continue
        # The naive forecast applies the failure rate of the previous window to this window's exposure. If the previous
        # window had no exposure, it uses the rate of the whole past.
        ahead = (fleet.exposure_until(time + length) - known)[counted].sum()
        before = (known - fleet.exposure_until(time - length))[counted].sum()
        failures = fleet.failures_between(time - length if before else -np.inf, time)[counted].sum()
        start, end = timeline.span(time - fleet.now, length)
        outcome = WindowOutcome(
            length=length,
            counted=counted,
            actual=fleet.failures_between(time, time + length),
            naive=float(ahead * divide_or_zero(failures, before or known[counted].sum())),
            before_end=timeline.stated_length(time - fleet.now, back * length),
            stated_length=timeline.stated_length(time - fleet.now, length),
            start=start,
            end=end,
        )
        cuts.append(Cut(partial(choice.fit, observed.before(time), _exposure_that_came(fleet, time, length)), outcome))
        if len(cuts) == WINDOWS:
            break
    return cuts[::-1]
