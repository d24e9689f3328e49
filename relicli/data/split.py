"""The training, validation and test parts: counts of observations, in order."""

import math
from typing import Any, NamedTuple

from pydantic import Field, field_validator

from relicli.support.errors import SettingError
from relicli.support.registry import Strict

DEFAULT_TEST_SHARE = 0.2


class Split(NamedTuple):
    train: int
    validation: int
    test: int

    @property
    def first_test(self) -> int:
        return self.train + self.validation

    @property
    def total(self) -> int:
        return self.first_test + self.test


class SplitSpec(Strict):
    """Each part is a count of observations, or a fraction below 1."""

    train: float | None = Field(default=None, gt=0, description="Unset, all that the other parts leave")
    validation: float = Field(default=0, ge=0, description="Between the training and test parts")
    test: float | None = Field(default=None, gt=0, description="Unset, all after the other parts, or a fifth")

    @field_validator("train", "validation", "test")
    @classmethod
    def _count_or_fraction(cls, value: Any) -> Any:
        if value is not None and value > 1 and value != int(value):
            raise ValueError("must be a whole number of observations, or a fraction below 1")
        return value

    @property
    def has_fractions(self) -> bool:
        return any(0 < size < 1 for size in (self.train, self.validation, self.test) if size)

    def resolve(self, available: int, source: str) -> Split:
        """The three counts, for `available` observations. `source` names the data in an error."""

        def count(size: float) -> int:
            if 0 < size < 1:
                return max(1, math.floor(size * available + 0.5))
            return int(size)

        validation = count(self.validation)
        shares = [size for size in (self.train, self.validation, self.test) if size]
        # Fractions that add up to 1 could round to more or fewer than all, so training then takes what is left.
        fractions_cover_all = self.test and max(shares) < 1 and math.isclose(sum(shares), 1)
        if self.train is None or fractions_cover_all:
            test = count(self.test or DEFAULT_TEST_SHARE)
            train = max(1, available - validation - test)
        else:
            train = count(self.train)
            test = count(self.test) if self.test else max(1, available - validation - train)
        split = Split(train, validation, test)
        if split.total > available:
            parts = " + ".join(str(size) for size in split if size)
            repair = "Lower split.train or leave it out." if self.train else "Lower split.test or add data."
            raise SettingError(
                "split", f"split needs {split.total} observations ({parts}), but {source} has {available}. {repair}"
            )
        return split
