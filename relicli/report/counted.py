"""What was counted, from the `record` of an answer: a chart of one line, and the failures by type or status."""

import math
from collections.abc import Mapping
from typing import Any

from relicli.support.wording import comma_list

# The first mark is for an interval with no failure, so that one failure never looks like none.
BLOCKS = "·▁▂▃▄▅▆▇█"
ASCII_BLOCKS = "_.:-=+*#@"
FEWEST_INTERVALS = 4
MOST_VALUES = 20


def chart_line(record: Mapping[str, Any], encoding: str = "utf-8") -> str | None:
    """The failures over time, between the first interval's start and the last one's. None if there is no such chart."""
    over_time = _chart_counts(record)
    if over_time is None:
        return None
    marks = BLOCKS if _can_show(BLOCKS, encoding) else ASCII_BLOCKS
    highest = max(over_time["counts"])
    bars = "".join(marks[math.ceil((len(marks) - 1) * count / highest)] for count in over_time["counts"])
    starts = over_time["starts"]
    return f"{_label(starts[0])} {bars} {_label(starts[-1])}  0-{highest:,} per {_label(over_time['per'])}"


def _chart_counts(record: Mapping[str, Any]) -> Any:
    over_time = record.get("over_time")
    is_worth_a_chart = over_time and len(over_time["counts"]) >= FEWEST_INTERVALS and any(over_time["counts"])
    return over_time if is_worth_a_chart else None


def _can_show(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _label(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def chart_bars(record: Mapping[str, Any]) -> dict[str, Any] | None:
    """The same chart for a page: a bar for each interval, with its height in percent."""
    over_time = _chart_counts(record)
    if over_time is None:
        return None
    highest = max(over_time["counts"])
    starts = list(map(_label, over_time["starts"]))
    bars = [
        {"title": f"{start}: {count:,}", "height": math.ceil(100 * count / highest)}
        for start, count in zip(starts, over_time["counts"])
    ]
    caption = f"Failures per {_label(over_time['per'])}, {starts[0]} to {starts[-1]}. The highest bar is {highest:,}."
    return {"bars": bars, "caption": caption}


def breakdown_lines(record: Mapping[str, Any]) -> list[str]:
    """The failure counts by each column's values, for the HTML page. The terminal's notes give only the commonest."""
    lines = []
    for column, failures in (record.get("by_column") or {}).items():
        counts = [f"{value or 'blank'} {count:,}" for value, count in failures.items()]
        lines.append(f"Counted, by '{column}': {comma_list(counts, MOST_VALUES)}.")
    return lines
