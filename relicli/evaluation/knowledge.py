"""What is known at a forecast's origin. Fits, scales, searches, intervals and the naive baseline all ask here.

Keeping these rules in one place guards against look-ahead. Most answers are a count n: only the first n observations
may be used.
"""

from dataclasses import dataclass
from typing import Self

from relicli.data.split import Split
from relicli.spec.settings import Settings


@dataclass(frozen=True)
class Knowledge:
    split: Split
    lead: int = 1  # how many steps a forecast lies ahead of the last value known; a path counts by its first point
    refit: bool = False
    learns_validation: bool = False  # the final fit also learns from the validation part
    history: int | None = None  # the most observations that a fit or a search may use

    @classmethod
    def of(cls, split: Split, settings: Settings) -> Self:
        lead = settings.horizon if settings.forecast == "direct" and settings.horizon else 1
        return cls(split, lead, settings.refit, settings.final_fit == "train+validation", settings.history)

    def start(self, known: int) -> int:
        """How many of the first `known` observations are too old to use, given `history`."""
        return max(0, known - self.history) if self.history else 0

    def at(self, row: int) -> int:
        """How many observations are known when observation `row` is forecast."""
        return max(0, int(row) - self.lead + 1)

    def first_forecast(self, known: int) -> int:
        """The index of the first observation that a fit on `known` observations may forecast."""
        return known + self.lead - 1

    @property
    def before_test(self) -> int:
        """How many are known at the first test origin. Anything shared by all test forecasts may use only these."""
        return self.at(self.split.first_test)

    @property
    def training(self) -> int:
        """How many observations of the training part are known at the first test origin."""
        return min(self.split.train, self.before_test)

    @property
    def final(self) -> int:
        """How many the final fit learns from: the training part, and the validation part if `final_fit` asks."""
        return self.before_test if self.learns_validation else self.training

    def for_test(self, row: int) -> int:
        """How many the fit that forecasts test observation `row` learns from."""
        return self.at(row) if self.refit else self.final

    def for_validation(self, row: int, needed: int) -> int:
        """How many a fit learns from if it is validated from `row` on: at least `needed`, at most `training`."""
        return min(max(self.at(row), needed), self.training)

    @property
    def holdout(self) -> range:
        """The validation rows known at the first test origin; if there are none, the last row known there."""
        return range(min(self.split.train, self.before_test - 1), self.before_test)

    def for_search(self, scheme: str, to_fit: int, to_tune: int) -> int:
        """How many observations the tuner's candidates may be fitted and scaled on.

        `to_fit` is the fewest that one fit needs, and `to_tune` the fewest with which every fold can be fitted.
        """
        if scheme == "holdout":
            return self.for_validation(self.holdout.start, to_fit)
        if scheme == "test":  # its candidates are final fits
            return self.final
        return self.training if self.training >= to_tune else self.final
