"""Which calendar, if any, the dates of a table follow."""

import numpy as np

from relicli.records.calendar import DAY, MONTHS, WORKING_DAY, Calendar, days_of, weekdays_of
from relicli.support.arrays import Array

USUAL_SHARE = 0.6  # this share of the steps between rows must be one period long; others may span missing periods
_STEP_DAYS = {"day": (1, 1), "week": (7, 7), "month": (28, 31), "quarter": (89, 92), "year": (365, 366)}


def steps_within(values: Array, units: Array) -> Array:
    """The differences between each unit's sorted values."""
    order = np.lexsort((values, units))
    return np.diff(values[order])[np.diff(units[order]) == 0]


def usual_calendar(moments: Array, units: Array) -> Calendar | None:
    """The calendar whose period is the usual step between a unit's successive dates; None if there is none."""
    steps = steps_within(days_of(moments), units)
    for per, (shortest, longest) in _STEP_DAYS.items():
        if len(steps) and np.mean((steps >= shortest) & (steps <= longest)) >= USUAL_SHARE:
            weekday = int(np.bincount(weekdays_of(moments)).argmax())
            return Calendar(per, weekdays=(weekday,)) if per == "week" else Calendar(per)
    return None


def coarsest_calendar(moments: Array) -> Calendar | None:
    """Years, quarters or months, if every date is the first day of one."""
    days = days_of(moments).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    if (moments % DAY).any() or (days != months).any():
        return None
    return next(Calendar(per) for per in reversed(MONTHS) if not (months.astype("int64") % MONTHS[per]).any())


def working_days(moments: Array) -> Calendar | None:
    """The calendar of daily figures that never fall on the same one or two days of the week."""
    worked = np.unique(weekdays_of(moments)).tolist()
    has_a_second_week = np.ptp(days_of(moments)) > 7
    is_weekend_off = len(worked) in (5, 6) and {0, 1, 2, 3} <= set(worked)
    return Calendar(WORKING_DAY, weekdays=tuple(worked)) if has_a_second_week and is_weekend_off else None


def is_even_off_the_calendar(moments: Array, units: Array) -> bool:
    """Whether the steps are all one length that is no day, week or month: hours, say, or fortnights."""
    steps = steps_within(moments, units)
    if len(steps) < 3 or np.ptp(steps) > 0 or steps[0] / DAY in (0, 1, 7, 365):
        return False
    days = days_of(moments).astype("datetime64[D]")
    days_into_month = (days - days.astype("datetime64[M]")).astype("int64")
    return bool(np.ptp(days_into_month) > 0 or np.ptp(moments % DAY) > 0)
