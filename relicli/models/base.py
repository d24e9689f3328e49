"""The contract of a model: a Regressor maps inputs to a target, a SeriesModel continues a series."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, get_args

from relicli.records.failures import Failures
from relicli.records.kinds import RECORD_TYPES
from relicli.records.record import Record
from relicli.support.arrays import Array, Rng, Table
from relicli.support.registry import Component
from relicli.tuners.space import Dimension, Space


@dataclass(frozen=True)
class Training:
    """What a model learns from. For a SeriesModel, `targets` is the series and `inputs` has no columns."""

    inputs: Array
    targets: Array
    kind: str = "series"
    period: int = 1
    end: float | None = None  # the end of observation, if later than the last failure
    lead: int = 1  # how many steps a target lies ahead of its lag window


def record_of(train: Training) -> Record:
    """The targets as the type that `kind` names."""
    record = RECORD_TYPES[train.kind](train.targets, period=train.period)
    return replace(record, end=train.end) if isinstance(record, Failures) else record


@dataclass(kw_only=True)
class FitDetails:
    """What any fit may report besides its forecasts."""

    parameters: dict[str, Any] = field(default_factory=dict)  # estimated or derived; become param_ columns
    tables: dict[str, Table] = field(default_factory=dict)  # saved with the run as <name>.csv
    notes: list[str] = field(default_factory=list)
    capped: bool = False  # training stopped at an iteration cap


@dataclass
class Fit(FitDetails):
    predict: Callable[[Array], Array]  # rows of inputs -> targets
    diagnose: Callable[[Array], list[str]] | None = None  # the test inputs -> warnings


@dataclass
class SeriesFit(FitDetails):
    """`forecast(past, steps)` continues `past`, which starts where the training series does."""

    forecast: Callable[[Array, int], Array]
    fitted: Array | None = None  # the training series as the model fits it, with NaN where it cannot
    interval: Callable[[Array, int, float], tuple[Array, Array]] | None = None  # past, steps, coverage
    paths: Callable[[Array, int], Array] | None = None  # past, steps -> a row for each equally likely sample path
    # For a linear model with Gaussian errors: steps -> the impulse response to an error of one standard deviation.
    responses: Callable[[int], Array] | None = None


@dataclass
class Tally:
    """What went wrong with candidates during a search: how many hit an iteration cap, and why the first failed."""

    capped: int = 0
    first_cause: str | None = None

    def failed(self, cause: str) -> None:
        self.first_cause = self.first_cause or cause


class Model(Component):
    """What all models share. The class variables tell the planner what a model can take."""

    takes_tables: ClassVar[bool] = False
    takes_transforms: ClassVar[bool] = True  # `log` and `difference`
    reads_kind: ClassVar[bool] = False  # the model itself handles cumulative times and the end of observation
    slow: ClassVar[bool] = False  # a fit takes long enough to share one search among the workers
    spellings: ClassVar[tuple[tuple[str, ...], ...]] = ()  # names for one parameter; setting one replaces the others
    has_season: ClassVar[bool] = False  # it reads `Training.period`

    @classmethod
    def respelled(cls, value: float, name: str) -> float:
        """A parameter's value under its other spelling, as a value of `name`."""
        return value

    def space(self, train: Training) -> dict[str, Dimension]:
        """The default search space. Parameters that the spec fixes are taken out of it."""
        return {}

    def prior(self, train: Training) -> dict[str, Any]:
        """Parameter values suggested by the data. The tuner `analytic` returns them, and ASGA drifts toward them."""
        return dict(self)

    def unused(self, searched: list[str]) -> dict[str, str]:
        """Parameters that have no effect under the present settings, each with the reason."""
        return {}

    def ignored(self, searched: list[str], period: int) -> dict[str, str]:
        return self.unused(searched)

    def is_whole(self, parameter: str, ends: list[Any]) -> bool:
        """Whether a range of this parameter holds whole numbers only."""
        annotation = type(self).model_fields[parameter].annotation
        return int in (annotation, *get_args(annotation))

    def is_random_on(self, train: Training) -> bool:
        """Whether a fit to this data draws random numbers. Override it if that depends on the data's shape."""
        return self.is_random()

    def min_points(self, period: int) -> int:
        """The fewest training targets."""
        return 2

    def why_min_points(self, period: int) -> str:
        """The settings that make `min_points` large, as words that follow the model's name."""
        return ""

    def check(self, train: Training) -> None:
        """Raise InputError if this model cannot take this data."""


BatchPredictor = Callable[[Array], Array]  # decoded candidates -> a row of held-out predictions for each


class Regressor(Model):
    """Learns from windows of `lags` values, or from a table's features."""

    takes_tables = True
    batch_parameters: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def fit(self, train: Training, rng: Rng) -> Fit: ...

    def batch_predictor(
        self, data: Training, folds: list[tuple[Array, Array]], space: Space, tally: Tally
    ) -> BatchPredictor:
        """Optional: a faster way to score candidates that differ only in `batch_parameters`.

        Each fold is a pair of arrays: the training rows and the held-out rows.
        """
        raise NotImplementedError


class SeriesModel(Model):
    """Learns from the whole series, in its own units: `scale` and `lags` do not apply."""

    has_season = True
    has_trend: ClassVar[bool] = True  # so the imputed value of a missing period follows the trend too

    def season_of(self, train: Training) -> int:
        """The length of the season that a fit would use."""
        return train.period

    @abstractmethod
    def fit(self, train: Training, rng: Rng) -> SeriesFit: ...
