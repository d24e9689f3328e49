"""The answer of `reli forecast`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from relicli.forecasting.question import Question
from relicli.records.failures import Failures, Times
from relicli.records.record import Record
from relicli.support.arrays import Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Forecast:
    """The next values with their interval. For a fleet, `units` has one Forecast each, the most urgent first."""

    kind: str
    n: int
    column: str
    level: float
    model: str
    trend: dict[str, Any] | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    backtest: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)
    unit: str | None = None
    units: list["Forecast"] = field(default_factory=list, repr=False)
    failures: dict[str, str] = field(default_factory=dict)  # unit -> why it has no forecast
    synthetic: bool = False
    summary: str = ""  # what was read, and what was left out
    record: dict[str, Any] | None = None
    warnings: list[str] = field(default_factory=list)
    window: dict[str, Any] | None = None  # the failures `within` a time; for a fleet, their total
    in_service: bool = True  # false for a unit whose record ended well before its fleet's
    features: list[dict[str, Any]] = field(default_factory=list)  # a rate ratio each
    mcf: list[dict[str, Any]] = field(default_factory=list, repr=False)
    _table: Table = field(default_factory=dict, repr=False)
    _data: Record | None = field(default=None, repr=False)  # for a fleet, its first unit's
    _question: Question | None = field(default=None, repr=False, compare=False)
    _name: str = field(default="", repr=False)  # of the file

    @property
    def forecast(self) -> "pd.DataFrame":
        """A row for each step: predicted, lower and upper, and dates where the data has them."""
        import pandas as pd

        return pd.DataFrame(self._table)

    def to_dict(self) -> dict[str, Any]:
        """What `reli forecast --format json` prints."""
        described = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        rows = [dict(zip(self._table, row)) for row in zip(*self._table.values())]
        return {**described, "units": [each.to_dict() for each in self.units], "forecast": rows}


def steps_of(forecast: Forecast) -> Table:
    return forecast._table


def record_of(forecast: Forecast) -> Record:
    assert forecast._data is not None
    return forecast._data


def question_of(forecast: Forecast) -> Question:
    assert forecast._question is not None
    return forecast._question


def file_of(forecast: Forecast) -> str:
    return forecast._name


def wait_of(forecast: Forecast) -> float:
    """The expected time from the end of observation to the next failure; for counts, minus the next count."""
    record, next_value = record_of(forecast), float(steps_of(forecast)["predicted"][0])
    if not isinstance(record, Failures):
        return -next_value
    if isinstance(record, Times) and not record.origin:
        return next_value - record.start - record.exposure
    return next_value - record.survived
