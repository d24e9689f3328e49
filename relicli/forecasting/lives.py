"""The answer for parts that fail once."""

from dataclasses import replace

import numpy as np

from relicli.forecasting import backtest, charts
from relicli.forecasting.dating import SOON, date_columns, span_of_lives
from relicli.forecasting.life_cuts import life_step_cuts, life_window_cuts
from relicli.forecasting.request import LIFE, Request
from relicli.forecasting.result import Backtest, Forecast, WeibullFit, Window, window_at
from relicli.models.life.predictor import LifePredictor
from relicli.models.predictor import WindowCounts
from relicli.records.lives import Lives
from relicli.spec.components import name_of
from relicli.statistics.weibull import Weibull, fit_weibull
from relicli.support.advice import Message, Option
from relicli.support.arrays import Array, Table
from relicli.support.errors import InputError
from relicli.support.wording import counted

MOST_UNITS = 10_000  # at most this many surviving rows get a Forecast of their own
B10 = 0.1  # the B10 life is the age by which this share of the parts has failed
EARLY_FAILURES = "early failures"
RANDOM_FAILURES = "no proven change with age"
WEAR_OUT = "wear-out"


class LifeAnswer:
    def __init__(self, request: Request, lives: Lives) -> None:
        self.request = request
        self.lives = lives
        named = request.method and name_of(request.method.settings.model)
        if named not in (None, "auto"):
            problem = f" is {named}, but this is life data, whose only model is {LIFE}. Leave it out, or set another "
            raise InputError(Option("model"), problem, Option("kind"), ".")
        if request.planned is not None:
            raise InputError(Option("planned"), " does not go with life data. Leave it out.")
        request.check_length(float(lives.ages.max()))
        self.predictor = LifePredictor(lives, request.warranty)
        self.weibull = fit_weibull(lives)
        self.has_hours = bool((lives.ages % 1).any())

    def forecast(self) -> Forecast:
        request, lives = self.request, self.lives
        tried = self._backtest()
        waits = np.array(self.predictor.next_values(request.horizon, request.level))[:, 0]
        whole = Forecast(
            kind=lives.kind,
            n=lives.parts,
            column=lives.column,
            level=request.level,
            model=LIFE,
            parameters=self.predictor.parameters(),
            backtest=tried,
            notes=self._notes(),
            synthetic=lives.synthetic,
            warnings=[*self._warnings(), *backtest.warnings_of(tried, request.level)],
            window=self._total(),
            time_unit=request.time_unit.name,
            due_in=_finite(waits[0, 0]),
            weibull=self._textbook_fit(self.weibull) if self.weibull else None,
            warranty=request.warranty,
            _steps=self._steps(waits),
            _charts=charts.Charts(self._fan, life=lambda: charts.life_curves(lives, self.weibull)),
        )
        return whole if lives.names is None or not self.predictor.at_risk.any() else self._with_ranking(whole)

    def _total(self) -> Window | None:
        length = self.request.length
        if length is None:
            return None
        window = window_at(self.predictor.total(np.array([length]), self.lives.running, self.request.level), 0, length)
        window["start"], window["end"] = span_of_lives(self.lives, 0, length)
        return window

    def _steps(self, waits: Array) -> Table:
        """`waits` has the rows predicted, lower and upper, and counts from the end of observation."""
        table: Table = {"step": list(range(1, waits.shape[1] + 1))}
        table |= zip(("predicted", "lower", "upper"), waits.tolist())
        if self.lives.end_date:
            table |= date_columns(self.lives.end_date, waits, with_time=self.has_hours and waits[0, 0] < SOON)
        return table

    def _backtest(self) -> Backtest | None:
        request = self.request
        if request.length is None:
            return backtest.backtest_steps(life_step_cuts(self.lives, request.warranty, request.level))
        cuts = life_window_cuts(self.lives, request.warranty, request.length)
        return backtest.backtest_windows(cuts, request.level, ranks_units=False)

    def _textbook_fit(self, weibull: Weibull) -> WeibullFit:
        level = self.request.level
        beta, eta, b10 = weibull.shape(level), weibull.scale(level), weibull.life(B10, level)
        fit = WeibullFit(
            beta=beta.estimate,
            beta_lower=beta.lower,
            beta_upper=beta.upper,
            eta=eta.estimate,
            eta_lower=eta.lower,
            eta_upper=eta.upper,
            b10=b10.estimate,
            b10_lower=b10.lower,
            b10_upper=b10.upper,
            meaning=WEAR_OUT if beta.lower > 1 else EARLY_FAILURES if beta.upper < 1 else RANDOM_FAILURES,
        )
        if self.request.length is not None:
            survivors = self.lives.with_rows(self.predictor.at_risk)
            until = np.minimum(survivors.ages + self.request.length, self.predictor.warranty)
            hazard = weibull.cumulative_hazard(until) - weibull.cumulative_hazard(survivors.ages)
            fit["expected"] = float(survivors.counts @ -np.expm1(-hazard))
        return fit

    def _with_ranking(self, whole: Forecast) -> Forecast:
        """Adds a forecast for each row at risk, sorted by most expected failures, then by shortest remaining life."""
        request, lives = self.request, self.lives
        assert lives.names is not None
        rows = np.flatnonzero(self.predictor.at_risk)
        remaining = self.predictor.remaining_lives(lives.ages[rows], request.level)
        windows = None
        if request.length is not None:
            each = self.predictor.each_unit(request.length, lives.running, request.level)
            windows = WindowCounts(*(values[rows] for values in each))
        order = np.lexsort((remaining[0], -windows.expected if windows else np.zeros(len(rows))))
        units = [
            Forecast(
                kind=lives.kind,
                n=int(lives.counts[rows[place]]),
                column=lives.column,
                level=request.level,
                model=LIFE,
                unit=lives.names[rows[place]],
                synthetic=lives.synthetic,
                record={
                    "failures": 0,
                    "running": int(lives.counts[rows[place]]),
                    "age": float(lives.ages[rows[place]]),
                },
                window=window_at(windows, place, request.length) if windows and request.length else None,
                time_unit=whole.time_unit,
                due_in=_finite(remaining[0, place]),
                _steps=self._steps(remaining[:, [place]]),
            )
            for place in order[:MOST_UNITS]
        ]
        ranking: Table = {"unit": lives.names[rows[order]], "age": lives.ages[rows[order]]}
        if windows:
            ranking["length"] = np.full(len(rows), request.length)
            for name, values in windows._asdict().items():
                ranking[name] = values[order] if name in ("expected", "chance") else values[order].astype(int)
        else:
            ranking |= zip(("predicted", "lower", "upper"), remaining[:, order])
        notes = whole.notes
        if len(rows) > MOST_UNITS:
            notes = [
                *notes,
                f"Of the {len(rows):,} rows at risk, the first {MOST_UNITS:,} are listed; CSV has them all.",
            ]
        return replace(whole, units=units, notes=notes, _ranking=ranking)

    def _notes(self) -> list[str]:
        notes = []
        if self.request.method:
            notes.append(f"For life data, auto stands for the default model, which is {LIFE}.")
        if expired := int(self.lives.counts[self.lives.running & ~self.predictor.at_risk].sum()):
            notes.append(f"Not at risk: {counted(expired, 'part')} past the warranty.")
        if self.predictor.ends_with_warranty:
            notes.append(
                "No failure after the warranty is recorded, so the forecast learns only from the ages within it."
            )
        return notes

    def _warnings(self) -> list[str]:
        lives = self.lives
        if not lives.running.any():
            reason = "No part is still running, so there is nothing to forecast. If some are, add them, or set "
            return [Message(reason, Option("status"), ".")]
        failures = int(lives.counts[lives.failed & ~lives.dead_on_arrival].sum())
        if failures > 1:
            return []
        evidence = "one failure" if failures else "no failure"
        return [f"With {evidence} in service, the forecast rests on the prior: go by its upper bound, not its mean."]

    def _fan(self) -> charts.Fan:
        return charts.fan_of_lives(self.lives, self.predictor, self.request.length, self.request.level)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
