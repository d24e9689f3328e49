"""The answer for repairable units and for plain series: one record, or a fleet."""

import math
from dataclasses import replace

import numpy as np

from relicli.forecasting import backtest, charts, cuts
from relicli.forecasting.choice import choose_model
from relicli.forecasting.dating import Timeline, steps_table
from relicli.forecasting.exposure import plan_exposure
from relicli.forecasting.observed import Observed
from relicli.forecasting.request import Request
from relicli.forecasting.result import Backtest, Forecast, Window, steps_of, window_at
from relicli.models.rate.predictor import RatePredictor
from relicli.records.failures import Failures, Times
from relicli.records.histories import PeriodCounts
from relicli.records.record import Counts, Record
from relicli.statistics.mcf import mcf_of
from relicli.statistics.trend import trend_of, trends_of_units
from relicli.support.advice import Message, Option
from relicli.support.arrays import Table
from relicli.support.errors import InputError
from relicli.support.observer import COMPILING, current


class RepairableAnswer:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.names = list(request.data.units)
        self.observed = Observed(list(request.data.units.values()), request.data.features)
        self.has_failures = bool(self.observed.failure_records)
        self.choice = choose_model(request, self.observed)
        if request.warranty is not None:
            raise InputError(
                Option("warranty"), " goes with life data. Leave it out, or set ", Option("kind"), " to lives."
            )
        self.plan = plan_exposure(self.observed, request.planned)
        self.length = request.length  # on the model's clock
        if self.plan and self.length is not None:
            self.length = self.plan.periods_in(self.length)
        if self.has_failures:
            fleet = self.observed.fleet
            self.timeline = Timeline(self.observed.failure_records[int(fleet.end.argmax())], len(fleet) > 1)
            request.check_length(fleet.exposure.max() if self.plan and self.plan.exposure.is_length else fleet.span)
        model = self.choice.method.model
        if not model.is_compiled():
            current().inform(COMPILING)
        model.prepare()
        self.predictor = self.choice.fit(self.observed, self.plan.planned if self.plan else None)

    def forecast(self) -> Forecast:
        units, refusals = self._units()
        if not units:
            raise InputError(refusals[0])
        whole = units[0] if self.names == [""] else self._fleet(units, refusals)
        tried = self._backtest()
        stepless = [] if self.length is None else list(self.predictor.missing_steps().values())
        return replace(
            whole,
            trend=trend_of(self.observed.fleet, self.request.level) if self.has_failures else None,
            window=self._total(),
            backtest=tried,
            notes=[*self.choice.notes, *self.predictor.notes(), *stepless],
            exposure=self.plan.stated if self.plan else None,
            warnings=[
                *self.choice.warnings,
                *(self.plan.warnings if self.plan else []),
                *whole.warnings,
                *backtest.warnings_of(tried, self.request.level),
            ],
        )

    def _units(self) -> tuple[dict[int, Forecast], dict[int, str]]:
        """The units' forecasts, and the reason for each unit that has none. Both are keyed by the unit's index."""
        request, observed = self.request, self.observed
        steps = np.array(self.predictor.next_values(request.horizon, request.level))
        refusals = self.predictor.refusals()
        if self.length is None:  # with a window, a curve that expects no further failure still has an answer
            refusals |= self.predictor.missing_steps()
        trends = trends_of_units(observed.fleet, request.level) if self.has_failures else None
        windows = None
        if self.length is not None and len(refusals) < len(self.names):
            windows = self.predictor.each_unit(self.length, observed.fleet.in_service, request.level)
        # Only rate rounds to the nearest day; the other models keep the dates that earlier releases gave.
        has_whole_days = self.choice.is_rate and not (observed.fleet.age % 1).any()
        units = {}
        for place, record in enumerate(observed.records):
            if place in refusals:
                continue
            opening = int(isinstance(record, Failures) and record.opens_with_failure)
            units[place] = Forecast(
                kind="events" if isinstance(record, Times) and record.origin else record.kind,
                n=len(record) + opening,
                column=record.column,
                level=request.level,
                model=self.choice.name,
                trend=trends[place] if trends else None,
                parameters=self.predictor.unit_parameters(place),
                unit=self.names[place] or None,
                synthetic=record.synthetic,
                record={"failures": record.failures + opening if isinstance(record, Failures | Counts) else None},
                window=window_at(windows, place, request.length) if windows and request.length else None,
                in_service=bool(observed.fleet.in_service[place]) if trends else True,
                time_unit=request.time_unit.name,
                due_in=_wait(record, float(steps[0, place, 0])),
                _steps=steps_table(record, steps[:, place], has_whole_days),
                _charts=charts.Charts(self._fan, record) if self.names == [""] else None,
            )
        return units, refusals

    def _fleet(self, by_place: dict[int, Forecast], refusals: dict[int, str]) -> Forecast:
        request, record = self.request, self.observed.records[0]
        units = sorted(by_place.values(), key=_urgency)
        mcf = []
        drawn = charts.Charts(self._fan)
        if len(self.observed.failure_records) > 1:
            fleet = self.observed.fleet
            entries = np.array([each.start if isinstance(each, Failures) else 0.0 for each in self.observed.records])
            mcf = mcf_of(fleet, entries, request.level)
            curve = charts.power_law_curve(trend_of(fleet, request.level), entries, mcf[-1]["time"]) if mcf else None
            drawn = replace(drawn, mcf_entry=float(entries.min()), power_law=curve)
        ratios = []
        if isinstance(self.predictor, RatePredictor):
            ratios = self.predictor.fit.effects.rate_ratios(request.level)
        return Forecast(
            kind=units[0].kind,
            n=sum(unit.n for unit in units),
            column=record.column,
            level=request.level,
            model=self.choice.name,
            parameters=self.predictor.parameters(),
            units=units,
            failures={self.names[place]: reason for place, reason in refusals.items()},
            synthetic=record.synthetic,
            warnings=[*self._idle_features({ratio["feature"] for ratio in ratios}), *self._mostly_gone(units)],
            features=ratios,
            mcf=mcf,
            time_unit=request.time_unit.name,
            _steps=_steps_of_all(units),
            _charts=drawn,
        )

    def _total(self) -> Window | None:
        if self.length is None or self.request.length is None:
            return None
        total = self.predictor.total(np.array([self.length]), self.observed.fleet.in_service, self.request.level)
        window = window_at(total, 0, self.request.length)
        window["start"], window["end"] = self.timeline.span(0, self.length)
        return window

    def _backtest(self) -> Backtest | None:
        level = self.request.level
        if self.length is None:
            return backtest.backtest_steps(cuts.step_cuts(self.observed, self.choice, level))
        earlier = cuts.window_cuts(self.observed, self.choice, self.timeline, self.length)
        return backtest.backtest_windows(earlier, level, ranks_units=len(self.names) > 1)

    def _fan(self) -> charts.Fan | None:
        return charts.fan_of_records(self.observed, self.predictor, self.length, self.request.level)

    def _mostly_gone(self, units: list[Forecast]) -> list[str]:
        """Warns if most units seem out of service, since their ends may only be when each was last seen."""
        gone = sum(not unit.in_service for unit in units)
        if gone <= len(units) / 2 or isinstance(self.observed.fleet, PeriodCounts):  # the reader warns of counts
            return []
        return [
            f"{gone:,} of the {len(units):,} units end well before the last one, and were taken as out of service. "
            "If they still run, give them the same end."
        ]

    def _idle_features(self, used: set[str]) -> list[str]:
        idle = [name for name in self.observed.features if name not in used]
        if not idle:
            return []
        reason = "is the same for every unit" if self.observed.fleet.failures.any() else "has no failure to explain"
        return [
            Message(f"'{name}' {reason}, so it has no effect. Leave it out of ", Option("features"), ".")
            for name in idle
        ]


def _wait(record: Record, next_value: float) -> float | None:
    """The expected time from the end of observation to the next failure."""
    if not isinstance(record, Failures) or not math.isfinite(next_value):
        return None
    return next_value - (record.exposure if isinstance(record, Times) else record.survived)


def _urgency(unit: Forecast) -> tuple[bool, float, float]:
    """Units in service come first, by their expected failures, and then by how soon or large the next value is."""
    expected = unit.window["expected"] if unit.window else 0.0
    if unit.kind in ("counts", "series"):
        return not unit.in_service, -expected, -steps_of(unit)["predicted"][0]
    return not unit.in_service, -expected, math.inf if unit.due_in is None else unit.due_in


def _steps_of_all(units: list[Forecast]) -> Table:
    table = {"unit": [unit.unit for unit in units for _ in steps_of(unit)["step"]]}
    return table | {name: [value for unit in units for value in steps_of(unit)[name]] for name in steps_of(units[0])}
