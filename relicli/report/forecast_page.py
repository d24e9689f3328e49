"""A forecast as one page to hand on."""

from pathlib import Path

from relicli.forecasting.answer import Forecast
from relicli.support.errors import InputError


def write_forecast_report(found: Forecast, path: Path) -> None:
    raise InputError("report is not available yet. Leave it out.")
