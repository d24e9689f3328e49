"""Reads the data, forecasts it, and gives the answer in the data's own units and dates."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from relicli.data.source import Source, load
from relicli.forecasting import backtest
from relicli.forecasting.dating import steps_table, stretch
from relicli.forecasting.description.mcf import mcf_of
from relicli.forecasting.description.trend import trend_of, trends_of_units
from relicli.forecasting.pooled.model import Pooled
from relicli.forecasting.question import Outlook, Question
from relicli.forecasting.result import Forecast, steps_of, wait_of
from relicli.forecasting.separate import Separate
from relicli.forecasting.window import length_of
from relicli.reading.purpose import FORECAST
from relicli.records.failures import Failures, Times
from relicli.spec.checking import checked
from relicli.spec.components import name_of
from relicli.spec.load import plain
from relicli.spec.method import resolve
from relicli.support import limits
from relicli.support.errors import InputError, shown
from relicli.support.observer import COMPILING, Observer


def forecast_data(
    data: Any,
    options: dict[str, Any],
    model: Any,
    horizon: int,
    level: float,
    within: float | str | None,
    observer: Observer,
) -> Forecast:
    if not isinstance(horizon, int) or not 1 <= horizon <= limits.HORIZON:
        raise InputError(f"horizon must be from 1 to {limits.HORIZON:,}, but is {shown(horizon)}. Correct it.")
    origin = {"path": os.fspath(data)} if isinstance(data, str | os.PathLike) else {"values": data}
    source = checked(Source, plain({**origin, **options}), "dataset")
    if source.kind == "table":
        raise InputError("a table has no next values to forecast. Use it in a spec, or set another dataset.kind.")
    method = resolve("forecast", {"model": model, "level": level}, set())
    read = load(source, Path(), FORECAST)
    question = Question(list(read.units.values()), read.features, method, level)
    _check(question, horizon, within)
    length = None if within is None else length_of(within, question.records[0], question.fleet.span)
    if not method.model.is_compiled():
        observer.say(COMPILING)
    method.model.prepare()
    with np.errstate(all="ignore"):
        found = _answer(question, list(read.units), horizon, length)
    return replace(
        found,
        summary=read.summary,
        record=read.facts(),
        warnings=[*read.warnings, *found.warnings],
        notes=list(dict.fromkeys([*read.notes, *found.notes])),
        _question=question,
        _name=Path(source.path).name if source.path else "The data",
    )


def _check(question: Question, horizon: int, within: float | str | None) -> None:
    record, units = question.records[0], len(question.records)
    if units * horizon > limits.ROWS:
        raise InputError(f"units times horizon may reach {limits.ROWS:,}, but horizon is {horizon:,}. Lower it.")
    for key, is_set in (("within", within is not None), ("dataset.features", bool(question.features))):
        if is_set and not question.of_failures:
            raise InputError(
                f"{key} is about failures, but '{record.column}' was read as a plain series. "
                "Set dataset.kind to counts, gaps or times, or leave it out."
            )
    if question.features and not question.may_pool:
        raise InputError(
            "dataset.features need two or more units, and the model auto without parameters, which forecasts them "
            "together. Leave them out, or the model."
        )


def _answer(question: Question, names: list[str], horizon: int, length: float | None) -> Forecast:
    outlook = question.fit()
    units, refused = _of_units(question, outlook, horizon, keeps_stepless=length is not None)
    if not units:
        raise InputError(refused[0])
    window = None
    if length is not None:
        window, each = _windows(question, outlook, length)
        units = {place: replace(unit, window=each[place]) for place, unit in units.items()}
    if names == [""]:
        found = units[0]
    else:
        found = _of_fleet(question, outlook, [replace(unit, unit=names[place]) for place, unit in units.items()])
        found = replace(found, failures={names[place]: reason for place, reason in refused.items()})
    return replace(
        found,
        trend=trend_of(question.fleet, question.level) if question.of_failures else None,
        window=window,
        backtest=backtest.of_steps(question) if length is None else _tried_windows(question, length),
    )


def _of_units(
    question: Question, outlook: Outlook, horizon: int, keeps_stepless: bool
) -> tuple[dict[int, Forecast], dict[int, str]]:
    """By their places: the units' forecasts, and why the others have none."""
    steps, refused = np.array(outlook.steps(horizon)), dict(outlook.refused)
    stepless = outlook.stepless if isinstance(outlook, Separate) else {}
    if not keeps_stepless:  # a curve that expects no further failure still has a window
        refused |= stepless
    trends = trends_of_units(question.fleet, question.level) if question.of_failures else None
    borrowed = question.fleet.as_prior(outlook.shares.weight) if isinstance(outlook, Pooled) else {}
    units = {}
    for place, record in enumerate(question.records):
        if place in refused:
            continue
        fitted = outlook.fitted[place] if isinstance(outlook, Separate) else None
        notes = fitted.notes if fitted else []
        units[place] = Forecast(
            kind="events" if isinstance(record, Times) and record.origin else record.kind,
            n=len(record) + int(isinstance(record, Failures) and record.opens_with_failure),
            column=record.column,
            level=question.level,
            model=name_of(question.method.settings.model),
            trend=trends[place] if trends else None,
            parameters=fitted.parameters if fitted else dict(borrowed),
            notes=[*notes, stepless[place]] if place in stepless else notes,
            synthetic=record.synthetic,
            in_service=bool(question.fleet.in_service[place]) if trends else True,
            _table=steps_table(record, steps[:, place]),
            _data=record,
        )
    return units, refused


def _stretch(question: Question, offset: float, length: float) -> dict[str, str | float | None]:
    """Units without dates have no common start and end."""
    latest = question.of_failures[int(question.fleet.end.argmax())]
    if len(question.records) > 1 and isinstance(latest, Failures) and not latest.origin:
        return {"start": None, "end": None}
    return stretch(latest, offset, length)


def _windows(question: Question, outlook: Outlook, length: float) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The total, and each unit's."""
    total, units = outlook.window(np.array([length]), question.fleet.in_service)
    each = [{"length": length, **units.item(place)} for place in range(len(question.records))]
    return {"length": length, **total.item(0), **_stretch(question, 0, length)}, each


def _tried_windows(question: Question, length: float) -> dict[str, Any] | None:
    tried = backtest.of_windows(question, length)
    if tried:
        for window in tried["windows"]:
            window |= _stretch(question, -window["before_end"], tried["length"])
    return tried


def _urgency(unit: Forecast) -> tuple[bool, float, float]:
    wait = wait_of(unit)
    return not unit.in_service, -unit.window["expected"] if unit.window else 0, math.inf if math.isnan(wait) else wait


def _of_fleet(question: Question, outlook: Outlook, units: list[Forecast]) -> Forecast:
    units = sorted(units, key=_urgency)
    first = units[0]
    table = {"unit": [unit.unit for unit in units for _ in steps_of(unit)["step"]]}
    table |= {name: [value for unit in units for value in steps_of(unit)[name]] for name in steps_of(first)}
    mcf = []
    if len(question.of_failures) > 1:
        entries = np.array([record.start if isinstance(record, Failures) else 0.0 for record in question.of_failures])
        mcf = mcf_of(question.fleet, entries, question.level)
    return replace(
        first,
        n=sum(unit.n for unit in units),
        unit=None,
        in_service=True,
        parameters=outlook.parameters() if isinstance(outlook, Pooled) else {},
        features=outlook.effects.ratios if isinstance(outlook, Pooled) else [],
        notes=[note for unit in units for note in unit.notes],
        warnings=[*_idle_features(question, outlook), *_mostly_gone(question, units)],
        units=[replace(unit, notes=[]) if unit.notes else unit for unit in units],
        mcf=mcf,
        _table=table,
    )


def _mostly_gone(question: Question, units: list[Forecast]) -> list[str]:
    """A few units that end early have left the fleet. Where most do, the ends may only be when each was last seen."""
    gone = sum(not unit.in_service for unit in units)
    if gone <= len(units) / 2 or question.fleet.in_periods:  # the reading has warned of counts that end early
        return []
    return [
        f"{gone:,} of the {len(units):,} units end well before the last one, and were taken as out of service. "
        "If they still run, give them the same end."
    ]


def _idle_features(question: Question, outlook: Outlook) -> list[str]:
    used = {each["feature"] for each in outlook.effects.ratios} if isinstance(outlook, Pooled) else set()
    reason = (
        "is the same for every unit"
        if question.features and question.fleet.failures.any()
        else "has no failure to explain"
    )
    return [
        f"'{name}' {reason}, so it has no effect. Leave it out of dataset.features."
        for name in question.features
        if name not in used
    ]
