"""A plug-in's fit, wrapped so that it cannot change the data and a result of the wrong shape raises a clear error."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from relicli.models.base import Fit, Regressor, SeriesFit, SeriesModel, Training
from relicli.support.arrays import Array
from relicli.support.plugin_code import PluginError, place_of


def guarded(fit: object, model: Regressor | SeriesModel, train: Training) -> Fit | SeriesFit:
    if isinstance(fit, Fit):
        return replace(fit, predict=_guarded_predict(fit.predict, model))
    if isinstance(fit, SeriesFit):
        return _guarded_series(fit, model, len(train.targets))
    expected = "Fit(predict)" if isinstance(model, Regressor) else "SeriesFit(forecast)"
    raise PluginError(f"{place_of(model.fit)}: fit must return {expected}, but returned {type(fit).__name__}.")


def _guarded_predict(predict: Callable[[Array], Array], model: Regressor | SeriesModel) -> Callable[[Array], Array]:
    place = place_of(predict, model.fit)

    def checked_predict(inputs: Array) -> Array:
        predicted = predict(inputs.copy())
        if isinstance(predicted, int | float | np.number):  # a constant stands for every row
            return np.full(len(inputs), float(predicted))
        return _checked(predicted, len(inputs), f"{place}: predict must return a number for each row of inputs")

    return checked_predict


def _guarded_series(fit: SeriesFit, model: Regressor | SeriesModel, training_size: int) -> SeriesFit:
    place = place_of(fit.forecast, model.fit)

    def checked_forecast(past: Array, steps: int) -> Array:
        return _checked(
            fit.forecast(past.copy(), steps), steps, f"{place}: forecast must return a number for each step"
        )

    fitted = fit.fitted
    if fitted is not None:
        rule = f"{place_of(model.fit)}: fitted must hold a number for each training value"
        fitted = _checked(fitted, training_size, rule)
    return replace(
        fit, forecast=checked_forecast, fitted=fitted, interval=_on_a_copy(fit.interval), paths=_on_a_copy(fit.paths)
    )


def _on_a_copy(function: Callable[..., Any] | None) -> Callable[..., Any] | None:
    if function is None:
        return None
    return lambda past, *arguments: function(past.copy(), *arguments)


def _checked(result: Any, length: int, rule: str) -> Array:
    try:
        values = np.array(result, dtype=float)
    except (TypeError, ValueError):
        values = None
    if values is None or result is None:
        raise PluginError(f"{rule}, in shape ({length},), but got {type(result).__name__}.")
    if values.shape != (length,):
        repair = " Flatten it with .ravel()." if values.ndim > 1 and values.size == length else ""
        raise PluginError(f"{rule}, in shape ({length},), but got shape {values.shape}.{repair}")
    return values
