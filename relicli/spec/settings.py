"""The keys of a spec."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from relicli.data.scaling import Scale
from relicli.data.split import SplitSpec
from relicli.support import limits
from relicli.support.registry import Strict

Metric = Literal["rmse", "mse", "nrmse", "mape", "mae", "mase", "smape", "seasonal_mase"]


class Validation(Strict):
    scheme: Literal["holdout", "kfold", "rolling", "loo", "test"] | None = Field(
        default=None, description="Unset, holdout where the split has a validation part, else rolling"
    )
    folds: int = Field(default=5, ge=2, description="For kfold and rolling")
    shuffle: bool = Field(default=True, description="For kfold: deal the rows at random, anew for each repeat")
    seed: int | None = Field(default=None, ge=0, description="For shuffled kfold: keep the same folds in every repeat")


class Bounds(Strict):
    """One dimension of `space`: a range, or a list of values."""

    low: float | None = None
    high: float | None = None
    log: bool = Field(default=False, description="Search on a logarithmic scale")
    relative: bool = Field(default=False, description="The ends are multiples of the mean training target")
    values: list[Any] | None = Field(default=None, min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, given: Any) -> Any:
        if not isinstance(given, list | tuple):
            return given
        is_range = len(given) == 2 and all(type(end) in (int, float) for end in given)
        return {"low": given[0], "high": given[1]} if is_range else {"values": given}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.values is not None:
            if self.model_fields_set != {"values"}:
                raise ValueError("takes either values, or low and high")
        elif self.low is None or self.high is None:
            raise ValueError("needs low and high, or values")
        elif self.low > self.high:
            raise ValueError("needs low below high")
        elif self.log and self.low <= 0:
            raise ValueError("needs low above 0 on a log scale")
        return self

    def ends(self) -> list[Any]:
        return self.values or [self.low, self.high]


class Settings(Strict):
    """What a method may override."""

    split: SplitSpec = Field(default_factory=SplitSpec, description="Training, validation and test parts")
    lags: int = Field(default=1, ge=1, description="Past values in a window")
    scale: Scale = Field(default="standard", description="none, standard, minmax, or an interval such as [1, 2]")
    difference: int = Field(default=0, ge=0, le=2, description="Times to difference the series")
    log: bool = Field(default=False, description="Model the logarithm")
    validation: Validation = Field(default_factory=Validation, description="What a tuner is scored on")
    metric: Metric = Field(default="rmse", description="What a tuner minimises, and the summary shows")
    model: Any = Field(default="svr", description="A name, or a mapping with name and parameters")
    tuner: Any = Field(default=None, description="The same; unset, the model's parameters are fixed")
    space: dict[str, Bounds] = Field(default_factory=dict, description="Replaces the model's default ranges")
    forecast: Literal["one_step", "recursive", "direct"] = Field(default="one_step", description="How to forecast")
    horizon: int | None = Field(
        default=None, ge=1, le=limits.HORIZON, description="direct: steps ahead. recursive: steps from each origin"
    )
    stride: int | None = Field(default=None, ge=1, description="recursive: points between origins; unset, the horizon")
    history: int | None = Field(default=None, ge=1, description="Learn from only the last so many observations")
    refit: bool = Field(default=False, description="Fit again before each test point")
    final_fit: Literal["train", "train+validation"] = Field(
        default="train", description="What the final model learns from"
    )
    level: float | None = Field(default=None, gt=1, lt=100, description="Coverage of prediction intervals, in percent")
    repeats: int = Field(default=1, ge=1, le=limits.RUNS, description="Seeded runs of each method")
    seed: int = Field(default=0, description="Every run's seed is derived from this")

    @field_validator("validation", mode="before")
    @classmethod
    def _scheme_alone(cls, value: Any) -> Any:
        return {"scheme": value} if isinstance(value, str) else value

    @field_validator("difference", mode="wrap")
    @classmethod
    def _true_is_once(cls, value: Any, check: Any) -> Any:
        return check(int(value) if isinstance(value, bool) else value)

    @field_validator("space", mode="before")
    @classmethod
    def _none_is_empty(cls, value: Any) -> Any:
        return {} if value is None else value

    @field_validator("scale", mode="before")
    @classmethod
    def _known_scale(cls, value: Any) -> Any:
        interval = isinstance(value, list | tuple) and len(value) == 2
        interval = interval and all(type(end) in (int, float) for end in value) and value[0] < value[1]
        if not interval and value not in ("none", "standard", "minmax"):
            raise ValueError("must be none, standard, minmax or a rising interval such as [1, 2]")
        return value


class Outline(Settings):
    """The whole file. The parts that are expanded later are checked then."""

    name: str | None = Field(default=None, min_length=1, description="Of the experiment and its default folder")
    description: str = Field(default="", description="Shown in the report")
    dataset: Any = Field(default=None, description="The data")
    datasets: dict[str, Any] | None = Field(default=None, min_length=1, description="Label -> dataset")
    methods: dict[str, dict[str, Any] | None] | None = Field(
        default=None, min_length=1, description="Label -> overrides"
    )
    control: str | None = Field(default=None, description="The method to test against each other; unset, the best")
    sweep: dict[str, Any] = Field(default_factory=dict, description="Dotted key -> a list, or label -> value")
