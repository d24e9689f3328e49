"""A fitted model that forecasts observations in the user's units, whichever kind of model it is."""

from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from relicli.data import holes
from relicli.data.frame import Frame
from relicli.models.base import Fit, Model, Regressor, SeriesFit, SeriesModel, Training
from relicli.records.record import FeatureTable, Record, Series
from relicli.support.arrays import Array


class Stretch(NamedTuple):
    """A forecast in the model's own steps, which also count the periods that were skipped."""

    frame: Frame
    origin: int
    steps: int
    observed: Array | slice  # the steps that stand for observations

    @property
    def past(self) -> Array:
        return self.frame.past(self.origin)

    def levels(self, paths: Array) -> Array:
        return self.frame.path_levels(np.asarray(paths, dtype=float), self.origin)

    def in_units(self, levels: Array) -> Array:
        return self.frame.in_units(levels, self.origin)[self.observed]

    def restore(self, path: Array) -> Array:
        return self.in_units(self.levels(path))


def training_data(model: Model, frame: Frame, rows: Array) -> Training:
    if isinstance(model, Regressor):
        rows = rows[rows >= frame.first]
        period, lead = frame.dataset.period, frame.transform.lead
        return Training(frame.inputs[rows], frame.targets[rows], _kind(frame), period, lead=lead)
    stretch = _stretch(model, frame, _season_to_keep(model, frame, len(rows)), len(rows), 0)
    return _series_training(stretch.frame, stretch.origin)


def _is_changed(frame: Frame) -> bool:
    return bool(frame.transform.log or frame.transform.difference) and not isinstance(frame.dataset, FeatureTable)


def _kind(frame: Frame) -> str:
    """The logarithms or the differences of failure times are no failure times."""
    return Series.kind if _is_changed(frame) else frame.dataset.kind


def _series_training(frame: Frame, known: int) -> Training:
    series = frame.past(known)
    end = None if _is_changed(frame) else frame.dataset.end_after(known)
    return Training(np.zeros((len(series), 0)), series, _kind(frame), frame.dataset.period, end)


def _season_to_keep(model: Model, frame: Frame, known: int) -> int:
    """The season in which skipped periods must keep their places; 1 where they do not matter."""
    record = frame.dataset
    if not (record.skipped and known and isinstance(record, Series) and isinstance(model, SeriesModel)):
        return 1
    if not (model.has_season and model.takes_transforms):
        return 1
    guess = record.period if record.period > 1 else holes.likeliest_period(record, known)
    whole = _frame_like(frame, holes.filled(record, known, guess, model.has_trend))
    return model.season_of(_series_training(whole, len(whole.dataset)))


def _frame_like(frame: Frame, record: Record) -> Frame:
    return Frame(record, replace(frame.transform, lead=1), len(record))


def _stretch(model: Model, frame: Frame, season: int, origin: int, steps: int) -> Stretch:
    if season == 1:
        return Stretch(frame, origin, steps, slice(None))
    assert isinstance(model, SeriesModel)
    whole = holes.filled(frame.dataset, origin, season, model.has_trend)
    ahead = holes.places_in_season(frame.dataset, origin + steps, season)[origin:] - len(whole)
    return Stretch(_frame_like(frame, whole), len(whole), int(ahead.max(initial=-1)) + 1, ahead)


class Forecaster:
    """`rows` are the observations to learn from. For a series model they are the first so many."""

    def __init__(self, model: Model, frame: Frame, rows: Array, seed: int) -> None:
        assert isinstance(model, Regressor | SeriesModel)
        self.model, self.frame, self.rows = model, frame, rows
        self._season = _season_to_keep(model, frame, len(rows))
        self.fit: Fit | SeriesFit = model.fit(training_data(model, frame, rows), np.random.default_rng(seed))

    def _from(self, origin: int, steps: int) -> Stretch:
        return _stretch(self.model, self.frame, self._season, origin, steps)

    def each(self, rows: Array) -> Array:
        """Each observation from the true values that lie `lead` steps and more before it."""
        if isinstance(self.fit, Fit):
            return self.frame.restorer(rows)(np.asarray(self.fit.predict(self.frame.inputs[rows]), dtype=float))
        lead = self.frame.transform.lead
        return np.array([self.path(row - lead + 1, lead)[-1] for row in rows])

    def path(self, origin: int, steps: int) -> Array:
        """The observations from `origin` on, from the true values before it and then its own forecasts."""
        stretch = self._from(origin, steps)
        if isinstance(self.fit, SeriesFit):
            return stretch.restore(self.fit.forecast(stretch.past, stretch.steps))
        lags = self.frame.transform.lags
        window = np.concatenate([stretch.past[-lags:], np.zeros(steps)])
        for step in range(steps):
            window[lags + step] = self.fit.predict(window[None, step : lags + step])[0]
        return stretch.restore(window[lags:])

    def paths(self, origin: int, steps: int) -> Array | None:
        """A row for each equally likely future, where the model draws them."""
        if not (isinstance(self.fit, SeriesFit) and self.fit.paths):
            return None
        stretch = self._from(origin, steps)
        futures = stretch.levels(self.fit.paths(stretch.past, stretch.steps))
        return np.array([stretch.in_units(levels) for levels in futures])

    def bounds(self, origin: int, steps: int, coverage: float, in_paths: bool) -> tuple[Array, Array] | None:
        """Around a path, from the model's own distribution; None where that cannot give them.

        Bounds on differences do not add up to bounds on the levels, so these take the errors' responses or the
        futures. A model with neither gets no bounds for any step of a run that forecasts `in_paths`.
        """
        fit, order = self.fit, self.frame.transform.difference
        if not (isinstance(fit, SeriesFit) and fit.interval):
            return None
        stretch = self._from(origin, steps)
        if not order or (stretch.steps == 1 and not in_paths):
            lower, upper = fit.interval(stretch.past, stretch.steps, coverage)
            return stretch.restore(lower), stretch.restore(upper)
        tail = (1 - coverage) / 2
        if fit.responses:
            responses = fit.responses(stretch.steps)
            for _ in range(order):
                responses = np.cumsum(responses)
            half = NormalDist().inv_cdf(1 - tail) * np.sqrt(np.cumsum(responses**2))
            middle = stretch.levels(fit.forecast(stretch.past, stretch.steps))
            return stretch.in_units(middle - half), stretch.in_units(middle + half)
        if fit.paths:
            futures = stretch.levels(fit.paths(stretch.past, stretch.steps))
            lower, upper = np.quantile(futures, [tail, 1 - tail], axis=0, method="inverted_cdf")
            return stretch.in_units(lower), stretch.in_units(upper)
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
        places = holes.places_in_season(self.frame.dataset, len(self.rows), self._season)
        return whole.frame.restorer(np.arange(first, whole.origin))(fitted)[places[rows] - first]

    def _if_possible(self, row: int) -> float:
        """The form that a model chose on all its training data may need more of a past than this row has."""
        try:
            return float(self.each(np.array([row]))[0])
        except ValueError:
            return np.nan
