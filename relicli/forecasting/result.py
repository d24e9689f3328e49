"""The answer of `reli forecast`. It holds every figure that the terminal or the page shows."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

from relicli.forecasting.charts import Charts
from relicli.models.predictor import WindowCounts
from relicli.models.rate.features import RateRatio
from relicli.records.fleet import OverTime
from relicli.statistics.mcf import McfPoint
from relicli.statistics.trend import Trend
from relicli.support.arrays import Table

if TYPE_CHECKING:
    import pandas as pd


class RecordFacts(TypedDict, total=False):
    """What was read. A unit of a fleet has `failures` alone, and a surviving part `running` and `age` too."""

    failures: int | None
    units: int  # for life data, the parts
    running: int
    age: float
    start: str | float | None
    end: str | float | None
    over_time: OverTime | None
    by_column: dict[str, dict[str, int]]


class Window(TypedDict):
    """The failures in a window. `start` and `end` are None where the units have no common clock."""

    length: float
    expected: float
    lower: int
    upper: int
    chance: float  # of at least one failure, in percent
    spares: int
    start: NotRequired[str | float | None]
    end: NotRequired[str | float | None]


class PastWindow(Window):
    before_end: float  # how long before the end of the record it began
    actual: int


class Backtest(TypedDict):
    """The same question at earlier cuts. The keys from `length` on are there if the question was a window."""

    points: int
    rmse: float
    naive_rmse: float
    skill: float | None  # how much lower the RMSE is than the naive one, in percent
    coverage: float | None  # in percent
    intervals: int  # how many of the points had one
    inside: int | None
    length: NotRequired[float]
    windows: NotRequired[list[PastWindow]]
    expected: NotRequired[float]  # in all windows
    actual: NotRequired[int]
    unit_coverage: NotRequired[float]
    top_fifth: NotRequired[float | None]  # the percentage of failures that fell on the top 20% of the ranking


class WeibullFit(TypedDict):
    """The textbook fit to life data, by maximum likelihood. The bounds are two-sided, at the answer's level."""

    beta: float
    beta_lower: float
    beta_upper: float
    eta: float
    eta_lower: float
    eta_upper: float
    b10: float
    b10_lower: float
    b10_upper: float
    meaning: str  # of beta, in a few words
    expected: NotRequired[float]  # the failures in the window, if this fit is taken as true


class ExposureAhead(TypedDict):
    column: str
    planned: list[float]  # for each period ahead; the last repeats
    is_given: bool  # by the user, for each unit; otherwise it is the latest, of all units together
    is_length: bool  # the exposure is the length of a period


def window_at(counts: WindowCounts, place: int, length: float) -> Window:
    return Window(
        length=length,
        expected=float(counts.expected[place]),
        lower=int(counts.lower[place]),
        upper=int(counts.upper[place]),
        chance=float(counts.chance[place]),
        spares=int(counts.spares[place]),
    )


@dataclass(frozen=True)
class Forecast:
    """The next values with their interval. For a fleet, `units` has one Forecast each, the most urgent first."""

    kind: str
    n: int
    column: str
    level: float
    model: str
    trend: Trend | None = None
    parameters: dict[str, Any] = field(default_factory=dict)  # its keys depend on the model
    backtest: Backtest | None = None
    notes: list[str] = field(default_factory=list)
    unit: str | None = None
    units: list["Forecast"] = field(default_factory=list, repr=False)
    failures: dict[str, str] = field(default_factory=dict)  # unit -> why it has no forecast
    synthetic: bool = False
    summary: str = ""  # what was read, and what was left out
    record: RecordFacts | None = None
    warnings: list[str] = field(default_factory=list)
    window: Window | None = None  # the failures `within` a time; for a fleet, their total
    in_service: bool = True  # false for a unit whose record ended well before its fleet's
    features: list[RateRatio] = field(default_factory=list)
    mcf: list[McfPoint] = field(default_factory=list, repr=False)
    time_unit: str | None = None  # of the lengths of time in the answer, where the data tells
    due_in: float | None = None  # from the end of observation to the next failure; for lives, the median
    advice: list[dict[str, Any]] = field(default_factory=list, repr=False)  # the settings that the messages suggest
    weibull: WeibullFit | None = None
    warranty: float | None = None  # the age after which failures are not counted
    exposure: ExposureAhead | None = None
    _ranking: Table | None = field(default=None, repr=False, compare=False)  # of parts, which may be more than `units`
    _steps: Table = field(default_factory=dict, repr=False)
    _charts: Charts | None = field(default=None, repr=False, compare=False)
    _file: str = field(default="", repr=False)

    @property
    def forecast(self) -> "pd.DataFrame":
        """A row for each step: predicted, lower and upper, and dates where the data has them."""
        import pandas as pd

        return pd.DataFrame(self._steps)

    def to_dict(self) -> dict[str, Any]:
        """What `reli forecast --format json` prints."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        rows = [dict(zip(self._steps, row)) for row in zip(*self._steps.values())]
        return {**public, "units": [unit.to_dict() for unit in self.units], "forecast": rows}


# The renderers use these, which are no part of the public class.


def steps_of(forecast: Forecast) -> Table:
    return forecast._steps


def ranking_of(forecast: Forecast) -> Table | None:
    return forecast._ranking


def charts_of(forecast: Forecast) -> Charts:
    assert forecast._charts is not None
    return forecast._charts


def file_of(forecast: Forecast) -> str:
    return forecast._file
