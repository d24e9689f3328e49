"""What the user asked, checked, and the data that it is about."""

import numbers
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from relicli.data.source import Source, load
from relicli.forecasting.time_units import TimeUnit, named_unit, time_unit_of
from relicli.reading.numbers import to_number
from relicli.reading.purpose import FORECAST
from relicli.records.fleet import Fleet
from relicli.spec.checking import checked
from relicli.spec.load import plain
from relicli.spec.method import Method, resolve
from relicli.support import limits
from relicli.support.advice import Option
from relicli.support.arrays import Array
from relicli.support.errors import InputError, SettingError, shown

LIFE = "life"  # the model of life data, which no spec can use
LONGEST_WINDOW = 1000  # spans of the record; far beyond any use, so that a mistake is refused


@dataclass(frozen=True)
class Request:
    data: Fleet
    source: Source
    time_unit: TimeUnit
    method: Method | None  # the model that was named
    horizon: int
    level: float
    length: float | None  # of the window, in the unit of time
    warranty: float | None
    planned: Array | None

    def check_length(self, span: float) -> None:
        if self.length is not None and self.length > LONGEST_WINDOW * span > 0:
            problem = f" may be {LONGEST_WINDOW:,} times as long as the record, but is {self.length / span:,.0f} times."
            raise InputError(Option("within"), problem, " Shorten it.")


def read_request(
    data: Any,
    options: dict[str, Any],
    *,
    model: Any,
    horizon: Any,
    level: Any,
    within: Any,
    warranty: Any,
    planned: Any,
) -> Request:
    is_whole = isinstance(horizon, numbers.Integral) and not isinstance(horizon, bool)
    if not is_whole or not 1 <= horizon <= limits.HORIZON:
        raise InputError(
            Option("horizon"), f" must be from 1 to {limits.HORIZON:,}, but is {shown(horizon)}. Correct it."
        )
    if isinstance(model, str) and model.lower() == LIFE:
        if options.get("kind") not in (None, "lives"):
            raise InputError(f"{LIFE} is the model of life data. Leave it out, or set ", Option("kind"), " to lives.")
        model = None
        options = options | {"kind": "lives"}
    method = resolve("forecast", {"model": "rate" if model is None else model, "level": plain(level)}, set())
    source, fleet, time_unit = _read(data, {name: _as_python(value) for name, value in options.items()})
    if len(fleet.units) * horizon > limits.ROWS:
        raise InputError(f"units times horizon may reach {limits.ROWS:,}, but horizon is {horizon:,}. Lower it.")
    return Request(
        data=fleet,
        source=source,
        time_unit=time_unit,
        method=None if model is None else method,
        horizon=int(horizon),
        level=plain(level),
        length=None if within is None else time_unit.length_of("within", _as_python(within)),
        warranty=None if warranty is None else time_unit.length_of("warranty", _as_python(warranty)),
        planned=parse_planned(plain(planned)),
    )


def parse_planned(planned: Any) -> Array | None:
    """A number, a list, or text such as "3000,3200"."""
    if planned is None:
        return None
    items = planned.strip("[] ").split(",") if isinstance(planned, str) else planned
    items = items if isinstance(items, list) else [items]
    amounts = [None if isinstance(item, bool) else to_number(item, "point") for item in items]
    has_separator = any(isinstance(item, str) and re.fullmatch(r"0\d\d", item) for item in items)  # as in 3,000
    if not amounts or has_separator or any(amount is None or not 0 <= amount < 1e100 for amount in amounts):
        rule = " must be a number of 0 or more, or a list of them such as 3000,3200, with no thousands separator"
        raise InputError(Option("planned"), f"{rule}, but is {shown(planned)}. Correct it.")
    return np.array(amounts, dtype=float)


def _as_python(value: Any) -> Any:
    if isinstance(value, timedelta):
        return value
    return value.astype("timedelta64[us]").item() if isinstance(value, np.timedelta64) else plain(value)


def _read(data: Any, options: dict[str, Any]) -> tuple[Source, Fleet, TimeUnit]:
    """An option that is a timedelta needs the data's unit of time, so the data is first read without it."""
    durations = {name: value for name, value in options.items() if isinstance(value, timedelta)}
    if durations:
        others = {name: value for name, value in options.items() if name not in durations and name != "per"}
        unit = _read(data, others)[2]
        options |= {name: unit.length_of(name, value) if value else 0 for name, value in durations.items()}
    origin = {"path": os.fspath(data)} if isinstance(data, str | os.PathLike) else {"values": plain(data)}
    source = _checked_source({**origin, **options})
    if source.kind == "table":
        raise InputError(
            "a table has no next values to forecast. Use it in a spec, or set another ", Option("kind"), "."
        )
    fleet = load(source, Path(), FORECAST)
    record = next(iter(fleet.units.values()))
    unit = named_unit("hour") if _holds_durations(data, record.column) else time_unit_of(record)
    return source, fleet, unit


def _checked_source(values: dict[str, Any]) -> Source:
    try:
        return checked(Source, values, "dataset")
    except SettingError as error:  # its message begins with a spec's key
        key = ".".join(error.key[:2])
        if len(error.key) < 2 or not error.message.startswith(key):
            raise
        raise InputError(Option(error.key[1]), error.message.removeprefix(key)) from error


def _holds_durations(data: Any, column: str) -> bool:
    """Timedeltas are read as hours, whatever their column is called."""
    if isinstance(data, str | os.PathLike):
        return False
    if isinstance(data, Mapping) or hasattr(data, "columns"):
        data = data.get(column, ())
    return any(isinstance(value, timedelta | np.timedelta64) for _, value in zip(range(10), data))
