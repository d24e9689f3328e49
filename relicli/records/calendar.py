"""Days, weeks, months, quarters and years as whole numbers, so that a missing one shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np

from relicli.reading.durations import DAYS

SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def period_number(moment: date, per: str) -> int:
    if per in _MONTHS:
        return (moment.year * 12 + moment.month - 1) // _MONTHS[per]
    return moment.toordinal() if per == "day" else (moment.toordinal() - 1) // 7  # weeks start on Monday


@dataclass(frozen=True)
class Calendar:
    per: str
    first: int  # the number of the first period

    def start(self, index: int) -> date:
        number = self.first + index
        if self.per in _MONTHS:
            year, month = divmod(number * _MONTHS[self.per], 12)
            return date(min(year, date.max.year), month + 1, 1)
        return date.fromordinal(min(number if self.per == "day" else number * 7 + 1, date.max.toordinal()))

    @property
    def days(self) -> float:
        """The mean length of a period."""
        return DAYS[self.per]

    def label(self, index: int) -> str:
        start = self.start(index)
        if self.per == "quarter":
            return f"{start.year}-Q{(start.month + 2) // 3}"
        return start.isoformat()[: {"year": 4, "month": 7}.get(self.per, 10)]


def usual_step(moments: Sequence[datetime]) -> str | None:
    """The period that most neighbouring dates are apart, if there is one."""
    days = np.abs(np.diff([moment.toordinal() for moment in moments]))
    spans = {"day": (1, 1), "week": (7, 7), "month": (28, 31), "quarter": (89, 92), "year": (365, 366)}
    for per, (shortest, longest) in spans.items():
        if len(days) and np.mean((days >= shortest) & (days <= longest)) >= 0.6:
            return per
    return None


def is_even_off_the_calendar(moments: Sequence[datetime]) -> bool:
    """Whether the steps are all one length that is no day, week or month: hours, say, or fortnights."""
    steps = {later - earlier for earlier, later in pairwise(moments)}
    if len(moments) < 4 or len(steps) != 1 or len({(moment.day, moment.time()) for moment in moments}) == 1:
        return False
    return steps.pop() not in (timedelta(days=1), timedelta(days=7), timedelta(days=365))
