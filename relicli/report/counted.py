"""What was counted, from the `record` of an answer: a chart of one line, and the failures by type or status."""

import math
from collections.abc import Mapping
from typing import Any

from relicli.support.arrays import Table

# The first mark is for an interval with no failure, so that one failure never looks like none.
BLOCKS = "·▁▂▃▄▅▆▇█"
ASCII_BLOCKS = "_.:-=+*#@"
FEWEST_INTERVALS = 4


def chart_line(record: Mapping[str, Any], encoding: str = "utf-8") -> str | None:
    """The failures over time, between the first interval's start and the last one's. None if there is no such chart."""
    over_time = record.get("over_time")
    if not over_time or len(over_time["counts"]) < FEWEST_INTERVALS or not any(over_time["counts"]):
        return None
    marks = BLOCKS if _can_show(BLOCKS, encoding) else ASCII_BLOCKS
    highest = max(over_time["counts"])
    bars = "".join(marks[math.ceil((len(marks) - 1) * count / highest)] for count in over_time["counts"])
    starts = over_time["starts"]
    return f"{_label(starts[0])} {bars} {_label(starts[-1])}  0-{highest:,} per {_label(over_time['per'])}"


def _can_show(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _label(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def breakdown_tables(record: Mapping[str, Any]) -> list[tuple[str, Table]]:
    """A title and a table for each column. The notes give only its commonest values."""
    return [
        (f"Counted, by '{column}'", {"value": [value or "blank" for value in counts], "failures": [*counts.values()]})
        for column, counts in (record.get("by_column") or {}).items()
    ]
