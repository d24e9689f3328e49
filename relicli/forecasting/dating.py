"""From a record's own clock back to the file's numbers, dates and periods."""

import math
from datetime import datetime, timedelta

from relicli.records.failures import Failures, Times
from relicli.records.record import Counts, Record, Series
from relicli.support.arrays import Array, Table

SOON = 2  # days; a failure that is due sooner is given with its time of day


def date_after(origin: datetime, days: float, with_time: bool = False) -> str | None:
    try:
        moment = origin + timedelta(days=days)
    except (OverflowError, ValueError):  # no bound, or one beyond the year 9999
        return None
    return moment.isoformat(" ", "minutes") if with_time else moment.date().isoformat()


def steps_table(record: Record, values: Array) -> Table:
    """`values` has the rows predicted, lower and upper, as the record itself holds its values."""
    horizon = values.shape[1]
    table: Table = {"step": list(range(1, horizon + 1))}
    if isinstance(record, Series) and record.calendar:
        table["period"] = record.labels_ahead(horizon)
    shift = 0.0
    if isinstance(record, Times):
        shift = -record.last if record.origin else record.start
    table |= zip(("predicted", "lower", "upper"), (values + shift).tolist())
    if isinstance(record, Times) and record.origin:
        with_time = table["predicted"][0] < SOON
        for name, path in zip(("date", "date_lower", "date_upper"), values.tolist()):
            table[name] = [date_after(record.origin, days, with_time) for days in path]
    return table


def stretch(record: Failures | Counts, offset: float, length: float) -> dict[str, str | float | None]:
    """The `start` and `end` of a window that begins `offset` after the end of the record, as the file spells them."""
    if isinstance(record, Counts):
        first = int(record.end - record.start + offset)
        last = first + math.ceil(length) - 1
        if record.calendar:
            return {"start": record.calendar.label(first), "end": record.calendar.label(last)}
        return {"start": None, "end": None}
    begins = record.exposure + offset
    if record.origin:
        with_time = length < SOON
        return {
            key: date_after(record.origin, days, with_time)
            for key, days in (("start", begins), ("end", begins + length))
        }
    return {"start": record.start + begins, "end": record.start + begins + length}
