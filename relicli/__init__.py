"""Forecast failures from short histories, and find out which method does it best.

The names here are the whole public API. Each is imported on first use, so the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relicli.support.version import __version__ as __version__

if TYPE_CHECKING:
    from relicli.analysis.comparison import Comparison
    from relicli.analysis.regression import Check
    from relicli.api import check, compare, forecast, load_results, run
    from relicli.forecasting.result import Forecast
    from relicli.models.base import Fit, Regressor, SeriesFit, SeriesModel, Training
    from relicli.models.svr.estimator import SVR
    from relicli.results.reading import Results
    from relicli.support.errors import InputError
    from relicli.tuners.base import Tuner
    from relicli.tuners.space import Choice, Range

__all__ = [
    "SVR",
    "Check",
    "Choice",
    "Comparison",
    "Fit",
    "Forecast",
    "InputError",
    "Range",
    "Regressor",
    "Results",
    "SeriesFit",
    "SeriesModel",
    "Training",
    "Tuner",
    "check",
    "compare",
    "forecast",
    "load_results",
    "run",
]

_HOMES = {
    "analysis.comparison": ["Comparison"],
    "analysis.regression": ["Check"],
    "api": ["check", "compare", "forecast", "load_results", "run"],
    "support.errors": ["InputError"],
    "forecasting.result": ["Forecast"],
    "models.base": ["Fit", "Regressor", "SeriesFit", "SeriesModel", "Training"],
    "models.svr.estimator": ["SVR"],
    "results.reading": ["Results"],
    "tuners.base": ["Tuner"],
    "tuners.space": ["Choice", "Range"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"relicli.{module}"), name)
    raise AttributeError(f"module 'relicli' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
