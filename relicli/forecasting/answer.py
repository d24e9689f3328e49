"""Reads the data, forecasts each unit, and gives the answer in the data's own units and dates."""

import os
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from relicli.data.source import Source, load
from relicli.forecasting import fleet, unit
from relicli.forecasting.trend import trend_of
from relicli.records.failures import Failures, Times
from relicli.records.record import Record, Series
from relicli.spec.checking import checked
from relicli.spec.components import name_of
from relicli.spec.load import plain
from relicli.spec.method import Method, resolve
from relicli.support import limits
from relicli.support.arrays import Table
from relicli.support.errors import InputError, shown
from relicli.support.observer import COMPILING, Observer

if TYPE_CHECKING:
    import pandas as pd

BACKTEST_POINTS = 20
FLEET_BACKTEST_POINTS = 100


@dataclass(frozen=True)
class Forecast:
    """The next values with their interval. For a fleet, `units` has one Forecast each, the most urgent first."""

    kind: str
    n: int
    column: str
    level: float
    model: str
    trend: dict[str, Any] | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    backtest: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)
    unit: str | None = None
    units: list["Forecast"] = field(default_factory=list, repr=False)
    failures: dict[str, str] = field(default_factory=dict)  # unit -> why it has no forecast
    synthetic: bool = False
    summary: str = ""  # what was read, and what was left out
    record: dict[str, Any] | None = None
    warnings: list[str] = field(default_factory=list)
    _table: Table = field(default_factory=dict, repr=False)
    _data: Record | None = field(default=None, repr=False)

    @property
    def forecast(self) -> "pd.DataFrame":
        """A row for each step: predicted, lower and upper, and dates where the data has them."""
        import pandas as pd

        return pd.DataFrame(self._table)

    def to_dict(self) -> dict[str, Any]:
        """What `reli forecast --format json` prints."""
        described = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        rows = [dict(zip(self._table, row)) for row in zip(*self._table.values())]
        return {**described, "units": [each.to_dict() for each in self.units], "forecast": rows}


def table_of(forecast: Forecast) -> Table:
    return forecast._table


def data_of(forecast: Forecast) -> Record:
    assert forecast._data is not None
    return forecast._data


def forecast_data(
    data: Any,
    options: dict[str, Any],
    model: Any,
    horizon: int,
    level: float,
    within: float | str | None,
    observer: Observer,
) -> Forecast:
    if within is not None:
        raise InputError("within is not available yet. Leave it out.")
    if not isinstance(horizon, int) or not 1 <= horizon <= limits.HORIZON:
        raise InputError(f"horizon must be from 1 to {limits.HORIZON:,}, but is {shown(horizon)}. Correct it.")
    origin = {"path": os.fspath(data)} if isinstance(data, str | os.PathLike) else {"values": data}
    source = checked(Source, plain({**origin, **options}), "dataset")
    if source.kind == "table":
        raise InputError("a table has no next values to forecast. Use it in a spec, or set another dataset.kind.")
    method = resolve("forecast", {"model": model, "level": level}, set())
    read = load(source, Path(), guess=True)
    if not method.model.is_compiled():
        observer.say(COMPILING)
    method.model.prepare()
    with np.errstate(all="ignore"):
        if "" not in read.units:
            found = _of_fleet(read.units, method, horizon, level)
        else:
            record = read.units[""]
            found = _of_unit(record, method, horizon, level)
            tested = unit.backtest(record, method, BACKTEST_POINTS, level)
            found = replace(found, backtest=unit.summarise_backtest(tested))
    return replace(found, summary=read.summary, record=read.facts(), warnings=read.warnings)


def _of_unit(record: Record, method: Method, horizon: int, level: float) -> Forecast:
    found = unit.predict(record, method, horizon, level)
    paths = {"predicted": found.predicted, "lower": found.lower, "upper": found.upper}
    table: Table = {"step": list(range(1, horizon + 1))}
    kind, shift = record.kind, 0.0
    if isinstance(record, Series) and record.calendar:
        table["period"] = record.labels_ahead(horizon)
    if isinstance(record, Times):
        shift = -record.last if record.origin else record.start
    table |= {name: (path + shift).tolist() for name, path in paths.items()}
    if isinstance(record, Times) and record.origin:
        kind, with_time = "events", found.predicted[0] - record.last < 2
        for name, path in zip(("date", "date_lower", "date_upper"), paths.values()):
            table[name] = [_date(record.origin, days, with_time) for days in path]
    return Forecast(
        kind=kind,
        n=len(record) + int(isinstance(record, Failures) and record.opens_with_failure),
        column=record.column,
        level=level,
        model=name_of(method.settings.model),
        trend=trend_of(record),
        parameters=found.parameters,
        notes=[*record.notes, *found.notes],
        synthetic=record.synthetic,
        _table=table,
        _data=record,
    )


def _date(origin: datetime, days: float, with_time: bool) -> str | None:
    try:
        return (origin + timedelta(days=days)).isoformat(" ", "minutes")[: 16 if with_time else 10]
    except (OverflowError, ValueError):  # no bound, or one beyond the year 9999
        return None


def wait_of(forecast: Forecast) -> float:
    """The expected time from the end of observation to the next failure; for counts, minus the next count."""
    data, next_value = data_of(forecast), float(table_of(forecast)["predicted"][0])
    if not isinstance(data, Failures):
        return -next_value
    if isinstance(data, Times) and not data.origin:
        return next_value - data.start - data.exposure
    return next_value - data.survived


def _of_fleet(units: dict[str, Record], method: Method, horizon: int, level: float) -> Forecast:
    borrows = "prior_mean" in method.model.parameter_names() and "prior_mean" not in method.model.model_fields_set
    priors = fleet.priors(units) if borrows else {}
    each_unit = max(1, min(BACKTEST_POINTS, FLEET_BACKTEST_POINTS // len(units)))
    forecasts, failures = [], {}
    tested: list[tuple[float, float, float]] = []
    for label, record in units.items():
        own = replace(method, model=method.model.with_values(priors.get(label, {})))
        try:
            found = _of_unit(record, own, horizon, level)
        except InputError as error:
            failures[label] = str(error)
            continue
        forecasts.append(replace(found, unit=label, parameters={**found.parameters, **priors.get(label, {})}))
        if len(tested) < FLEET_BACKTEST_POINTS:
            tested += unit.backtest(record, own, each_unit, level)
    if not forecasts:
        raise InputError(next(iter(failures.values())))
    forecasts.sort(key=wait_of)
    table = {"unit": [each.unit for each in forecasts for _ in range(horizon)]}
    for name in dict.fromkeys(name for each in forecasts for name in each._table):
        table[name] = [value for each in forecasts for value in each._table.get(name, [None] * horizon)]
    first = forecasts[0]
    return Forecast(
        first.kind,
        sum(each.n for each in forecasts),
        first.column,
        level,
        first.model,
        backtest=unit.summarise_backtest(tested),
        notes=list(dict.fromkeys(note for each in forecasts for note in each.notes)),
        units=[replace(each, notes=[]) for each in forecasts],
        failures=failures,
        synthetic=first.synthetic,
        _table=table,
    )
