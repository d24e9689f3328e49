"""The whole of `reli forecast`: reads the data, forecasts it, and words the messages for the caller."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from relicli.forecasting.lives import LifeAnswer
from relicli.forecasting.repairable import RepairableAnswer
from relicli.forecasting.request import read_request
from relicli.forecasting.result import Forecast, RecordFacts
from relicli.reading.files import display_name
from relicli.records.lives import Lives
from relicli.support.advice import Interface, advice_as_data, render


def forecast_data(data: Any, dataset: dict[str, Any], interface: Interface, **question: Any) -> Forecast:
    """Messages name options as the interface does. `question` has the keywords of `read_request`."""
    with np.errstate(all="ignore"):
        request = read_request(data, dataset, **question)
        record = next(iter(request.data.units.values()))
        answer = LifeAnswer(request, record) if isinstance(record, Lives) else RepairableAnswer(request)
        found = answer.forecast()
    read = request.data
    warnings = list(dict.fromkeys([*read.warnings, *found.warnings]))
    notes = list(dict.fromkeys([*read.notes, *found.notes]))
    return replace(
        found,
        summary=render(read.summary, interface),
        record=cast(RecordFacts, read.facts()),
        warnings=[render(warning, interface) for warning in warnings],
        notes=[render(note, interface) for note in notes],
        advice=advice_as_data([*warnings, *notes], interface),
        failures={unit: render(reason, interface) for unit, reason in found.failures.items()},
        _file=display_name(request.source.path) if request.source.path else "The data",
    )
