"""A fitted model that forecasts observations in the user's units, whichever kind of model it is."""

import numpy as np

from relicli.data.frame import Frame
from relicli.models.base import Fit, Model, Regressor, SeriesFit, SeriesModel, Training
from relicli.records.record import FeatureTable, Series
from relicli.support.arrays import Array


def training_data(model: Model, frame: Frame, rows: Array) -> Training:
    dataset, transform = frame.dataset, frame.transform
    # The logarithms or the differences of failure times are no failure times.
    is_changed = bool(transform.log or transform.difference) and not isinstance(dataset, FeatureTable)
    kind = Series.kind if is_changed else dataset.kind
    if isinstance(model, Regressor):
        rows = rows[rows >= frame.first]
        return Training(frame.inputs[rows], frame.targets[rows], kind, dataset.period, lead=transform.lead)
    series = frame.past(len(rows))
    end = None if is_changed else dataset.end_after(len(rows))
    return Training(np.zeros((len(series), 0)), series, kind, dataset.period, end)


class Forecaster:
    """`rows` are the observations to learn from. For a series model they are the first so many."""

    def __init__(self, model: Model, frame: Frame, rows: Array, seed: int) -> None:
        assert isinstance(model, Regressor | SeriesModel)
        self.model, self.frame, self.rows = model, frame, rows
        self.fit: Fit | SeriesFit = model.fit(training_data(model, frame, rows), np.random.default_rng(seed))

    def each(self, rows: Array) -> Array:
        """Each observation from the true values that lie `lead` steps and more before it."""
        if isinstance(self.fit, Fit):
            return self.frame.restorer(rows)(np.asarray(self.fit.predict(self.frame.inputs[rows]), dtype=float))
        lead = self.frame.transform.lead
        return np.array([self.path(row - lead + 1, lead)[-1] for row in rows])

    def path(self, origin: int, steps: int) -> Array:
        """The observations from `origin` on, from the true values before it and then its own forecasts."""
        past = self.frame.past(origin)
        if isinstance(self.fit, SeriesFit):
            return self.frame.restore_path(np.asarray(self.fit.forecast(past, steps), dtype=float), origin)
        lags = self.frame.transform.lags
        window = np.concatenate([past[-lags:], np.zeros(steps)])
        for step in range(steps):
            window[lags + step] = self.fit.predict(window[None, step : lags + step])[0]
        return self.frame.restore_path(window[lags:], origin)

    def in_sample(self) -> tuple[Array, Array]:
        """The training observations that the model can fit, and its values for them."""
        transform = self.frame.transform
        rows = self.rows[self.rows >= self.frame.first]
        if isinstance(self.fit, SeriesFit):
            if self.fit.fitted is not None and transform.lead == 1:
                known = ~np.isnan(self.fit.fitted)
                return rows[known], self.frame.restorer(rows[known])(self.fit.fitted[known])
            rows = rows[self.model.min_points(self.frame.dataset.period) :]
        fitted = self.each(rows)
        return rows[~np.isnan(fitted)], fitted[~np.isnan(fitted)]
