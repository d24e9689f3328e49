"""A fitted model that forecasts observations in the user's units, whichever kind of model it is."""

from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from relicli.data import imputation
from relicli.data.frame import Frame
from relicli.evaluation.guarded_fit import guarded
from relicli.models.base import Fit, Model, Regressor, SeriesFit, SeriesModel, Training
from relicli.records.failures import Failures
from relicli.records.record import FeatureTable, Series
from relicli.support.arrays import Array
from relicli.support.plugin_code import is_plugin
from relicli.support.randomness import was_used

CLIPPING_TOLERANCE = 1e-9  # relative; a smaller change in a forecast is rounding error, not clipping


class ForecastSpan(NamedTuple):
    """The steps to forecast from one origin. For a seasonal model, `origin` and `steps` count missing periods too."""

    frame: Frame
    origin: int
    steps: int
    observed: Array | slice  # selects the steps that are not missing periods

    @property
    def past(self) -> Array:
        return self.frame.past(self.origin)

    def undifferenced(self, paths: Array) -> Array:
        """Paths on the model's scale, with scaling and differencing undone."""
        return self.frame.undifferenced(np.asarray(paths, dtype=float), self.origin)

    def in_units(self, values: Array) -> Array:
        return self.frame.in_units(values, self.origin)[..., self.observed]

    def restore(self, path: Array) -> Array:
        return self.in_units(self.undifferenced(path))


class PointForecasts(NamedTuple):
    """Forecasts in the user's units. In `values`, an impossible one, such as a negative count, is clipped."""

    values: Array
    unclipped: Array

    def count_clipped(self) -> int:
        return int(np.sum(np.abs(self.values - self.unclipped) > CLIPPING_TOLERANCE * np.abs(self.values)))

    @classmethod
    def joined(cls, parts: list["PointForecasts"]) -> "PointForecasts":
        values = np.concatenate([part.values for part in parts])
        return cls(values, np.concatenate([part.unclipped for part in parts]))


def training_data(model: Model, frame: Frame, rows: Array) -> Training:
    if isinstance(model, Regressor):
        rows = rows[rows >= frame.first]
        period = frame.dataset.period
        lead = frame.transform.lead
        return Training(frame.inputs[rows], frame.targets[rows], _kind(frame), period, lead=lead)
    span = _span(model, frame, _season_to_keep(model, frame, len(rows)), len(rows), 0)
    return _series_training(span.frame, span.origin)


def _is_transformed(frame: Frame) -> bool:
    return bool(frame.transform.log or frame.transform.difference) and not isinstance(frame.dataset, FeatureTable)


def _kind(frame: Frame) -> str:
    """The kind of data that the model sees. After a logarithm or differencing, failure data is a plain series."""
    return Series.kind if _is_transformed(frame) else frame.dataset.kind


def _series_training(frame: Frame, known: int) -> Training:
    record = frame.dataset
    series = frame.past(known).copy()  # the model may write to it
    end = None if _is_transformed(frame) else record.end_after(known)
    clock_starts_later = frame.start and (record.kind == "gaps" or frame.transform.restarts_clock)
    if end is not None and clock_starts_later and isinstance(record, Failures):
        end -= float(record.times[frame.start - 1])
    return Training(np.zeros((len(series), 0)), series, _kind(frame), record.period, end)


def _season_to_keep(model: Model, frame: Frame, known: int) -> int:
    """The season's length, where missing periods must be imputed to keep the season aligned; otherwise 1."""
    record = frame.dataset
    if not (record.skipped and known and isinstance(record, Series) and isinstance(model, SeriesModel)):
        return 1
    if not model.has_season:
        return 1
    guess = record.period if record.period > 1 else imputation.likeliest_period(record, known)
    whole = _filled_frame(model, frame, known, guess)
    return model.season_of(_series_training(whole, len(whole.dataset)))


def _filled_frame(model: SeriesModel, frame: Frame, known: int, season: int) -> Frame:
    """The first `known` observations, with an imputed value for each skipped period."""
    record = imputation.filled(frame.dataset, known, season, model.has_trend)
    start = int(imputation.places_in_season(frame.dataset, frame.start + 1, season)[-1])
    return Frame(record, replace(frame.transform, lead=1), len(record), start)


def _span(model: Model, frame: Frame, season: int, origin: int, steps: int) -> ForecastSpan:
    if season == 1:
        return ForecastSpan(frame, origin, steps, slice(None))
    assert isinstance(model, SeriesModel)
    whole = _filled_frame(model, frame, origin, season)
    ahead = imputation.places_in_season(frame.dataset, origin + steps, season)[origin:] - len(whole.dataset)
    return ForecastSpan(whole, len(whole.dataset), int(ahead.max(initial=-1)) + 1, ahead)


class Forecaster:
    """Fits a model to the observations `rows`. For a series model, these are the start of the series."""

    def __init__(self, model: Model, frame: Frame, rows: Array, seed: int) -> None:
        assert isinstance(model, Regressor | SeriesModel)
        self.model = model
        self.frame = frame
        self.rows = rows
        self._season = _season_to_keep(model, frame, len(rows))
        self._seed = seed
        self._rng = np.random.default_rng(seed)
        train = training_data(model, frame, rows)
        fit = model.fit(train, self._rng)
        self.fit: Fit | SeriesFit = guarded(fit, model, train) if is_plugin(model) else fit

    def used_rng(self) -> bool:
        return was_used(self._rng, self._seed)

    def _from(self, origin: int, steps: int) -> ForecastSpan:
        return _span(self.model, self.frame, self._season, origin, steps)

    def each(self, rows: Array) -> Array:
        return self.forecast_each(rows).values

    def path(self, origin: int, steps: int) -> Array:
        return self.forecast_path(origin, steps).values

    def forecast_each(self, rows: Array) -> PointForecasts:
        """Forecasts each row separately, from the actual values up to `lead` steps before it."""
        if isinstance(self.fit, Fit):
            predicted = np.asarray(self.fit.predict(self.frame.inputs[rows]), dtype=float)
            restore = self.frame.restorer(rows)
            return PointForecasts(restore(predicted), restore.unclipped(predicted))
        lead = self.frame.transform.lead
        paths = [self.forecast_path(row - lead + 1, lead) for row in rows]
        values = np.array([path.values[-1] for path in paths])
        return PointForecasts(values, np.array([path.unclipped[-1] for path in paths]))

    def forecast_path(self, origin: int, steps: int) -> PointForecasts:
        """Forecasts `steps` observations from `origin` on, recursively: no actual value from `origin` on is used."""
        span = self._from(origin, steps)
        if isinstance(self.fit, SeriesFit):
            path = self.fit.forecast(span.past, span.steps)
        else:
            lags = self.frame.transform.lags
            lag_window = np.concatenate([span.past[-lags:], np.zeros(steps)])
            for step in range(steps):
                lag_window[lags + step] = self.fit.predict(lag_window[None, step : lags + step])[0]
            path = lag_window[lags:]
        values = span.undifferenced(path)
        return PointForecasts(span.in_units(values), span.frame.unclipped(values)[span.observed])

    def paths(self, origin: int, steps: int) -> Array | None:
        """A row for each sample path, where the model draws them."""
        if not (isinstance(self.fit, SeriesFit) and self.fit.paths):
            return None
        span = self._from(origin, steps)
        return span.restore(self.fit.paths(span.past, span.steps))

    def bounds(self, origin: int, steps: int, coverage: float, in_paths: bool) -> tuple[Array, Array] | None:
        """The prediction interval of a path, from the model's own distribution; None if it cannot give one.

        Bounds on differences do not add up to bounds on the series. So a differenced series uses the model's impulse
        responses or its sample paths. `in_paths` means that the run forecasts several steps ahead; a model with neither
        then gets no bounds, even for a single step.
        """
        fit = self.fit
        order = self.frame.transform.difference
        if not (isinstance(fit, SeriesFit) and fit.interval):
            return None
        span = self._from(origin, steps)
        if not order or (span.steps == 1 and not in_paths):
            lower, upper = fit.interval(span.past, span.steps, coverage)
            return span.restore(lower), span.restore(upper)
        tail = (1 - coverage) / 2
        if fit.responses:
            responses = fit.responses(span.steps)
            for _ in range(order):
                responses = np.cumsum(responses)
            half = NormalDist().inv_cdf(1 - tail) * np.sqrt(np.cumsum(responses**2))
            middle = span.undifferenced(fit.forecast(span.past, span.steps))
            return span.in_units(middle - half), span.in_units(middle + half)
        if fit.paths:
            sample_paths = span.undifferenced(fit.paths(span.past, span.steps))
            lower, upper = np.quantile(sample_paths, [tail, 1 - tail], axis=0, method="inverted_cdf")
            return span.in_units(lower), span.in_units(upper)
        return None

    def in_sample(self) -> tuple[Array, Array]:
        """The training observations that the model can fit, and its values for them."""
        rows = self.rows[self.rows >= self.frame.first]
        if isinstance(self.fit, Fit):
            fitted = self.each(rows)
        elif self.fit.fitted is not None and self.frame.transform.lead == 1:
            fitted = self._restore_fitted(self.fit.fitted, rows)
        else:
            rows = rows[self.model.min_points(self.frame.dataset.period) :]
            fitted = np.array([self._if_possible(row) for row in rows])
        return rows[~np.isnan(fitted)], fitted[~np.isnan(fitted)]

    def _restore_fitted(self, fitted: Array, rows: Array) -> Array:
        if self._season == 1:
            return self.frame.restorer(rows)(fitted)
        whole = self._from(len(self.rows), 0)
        first = whole.frame.first
        places = imputation.places_in_season(self.frame.dataset, len(self.rows), self._season)
        return whole.frame.restorer(np.arange(first, whole.origin))(fitted)[places[rows] - first]

    def _if_possible(self, row: int) -> float:
        """The forecast of one row, or NaN if the fitted model needs more past values than this row has."""
        try:
            return float(self.each(np.array([row]))[0])
        except (ValueError, IndexError):
            return np.nan
