"""Lengths of time as people type them: 30min, 1h, 90d, 2w, 6mo, 1y."""

import re
from typing import NamedTuple

YEAR = 365.25
DAYS = {
    "second": 1 / 86_400,
    "minute": 1 / 1440,
    "hour": 1 / 24,
    "day": 1.0,
    "week": 7.0,
    "month": YEAR / 12,
    "quarter": YEAR / 4,
    "year": YEAR,
}
# A bare "m" is left out: it may be minutes or months.
_SHORT = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day", "w": "week"}
_SHORT |= {"wk": "week", "mo": "month", "q": "quarter", "y": "year", "yr": "year"}
_DURATION = re.compile(r"(\d{1,12}(?:[.,]\d*)?|\.\d+) *([a-z]+?)s?", re.ASCII)


class Duration(NamedTuple):
    amount: float
    unit: str  # a key of DAYS

    @property
    def days(self) -> float:
        """Months and years have their mean length."""
        return self.amount * DAYS[self.unit]


def parse_duration(text: str) -> Duration | None:
    """None for anything else, also for a number without a unit."""
    match = _DURATION.fullmatch(text.strip().lower())
    if match is None:
        return None
    unit = _SHORT.get(match[2], match[2])
    return Duration(float(match[1].replace(",", ".")), unit) if unit in DAYS else None
