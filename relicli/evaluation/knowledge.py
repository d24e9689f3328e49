"""What is known at a forecast's origin. Fits, scales, searches, intervals and the naive baseline all ask here.

Each answer is a count: the first so many observations may be used, and no other.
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
    learns_validation: bool = False
    history: int | None = None  # the most observations that a fit or a search may use

    @classmethod
    def of(cls, split: Split, settings: Settings) -> Self:
        lead = settings.horizon if settings.forecast == "direct" and settings.horizon else 1
        return cls(split, lead, settings.refit, settings.final_fit == "train+validation", settings.history)

    def start(self, known: int) -> int:
        """How many of the first observations are too old to use, where so many are known."""
        return max(0, known - self.history) if self.history else 0

    def at(self, row: int) -> int:
        """How many observations are known when observation `row` is forecast."""
        return max(0, int(row) - self.lead + 1)

    def first_forecast(self, known: int) -> int:
        """The first observation that may be forecast by a fit on so many."""
        return known + self.lead - 1

    @property
    def before_test(self) -> int:
        """How many are known at the first test forecast. What all test forecasts share may use no more."""
        return self.at(self.split.first_test)

    @property
    def training(self) -> int:
        """The training part, as far as it is known by then."""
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
        """The validation points that a tuner may see. If none is known in time, the last observation that is."""
        return range(min(self.split.train, self.before_test - 1), self.before_test)

    def for_search(self, scheme: str, to_fit: int, to_tune: int) -> int:
        """For the candidates' fits and scales, given how many observations a fit and the folds need."""
        if scheme == "holdout":
            return self.for_validation(self.holdout.start, to_fit)
        if scheme == "test":  # its candidates are final fits
            return self.final
        return self.training if self.training >= to_tune else self.final
