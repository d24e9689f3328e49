"""The options that state what a table's columns and rows mean."""

from typing import Literal

from pydantic import Field

from relicli.reading.options import FileOptions

Kind = Literal["series", "times", "gaps", "counts", "totals", "events", "table", "lives"]
Per = Literal["day", "week", "month", "quarter", "year"]


class RecordOptions(FileOptions):
    kind: Kind | None = Field(default=None, description="What the values are; series if unset")
    period: int | None = Field(default=None, ge=1, description="Length of a season")
    features: list[str] | None = Field(default=None, min_length=1, description="A table's inputs; unset, the rest")
    unit: str | None = Field(default=None, description="The column that names each unit of a fleet")
    per: Per | None = Field(default=None, description="Count dated failures by this period")
    end: float | str | None = Field(default=None, description="When observation ended: a time or a date")
    start: float | str | None = Field(default=None, description="When observation began: a time, date or period")
    where: str | list[str] | None = Field(default=None, description="Keep the rows with COL=A,B or COL!=A")
    status: str | None = Field(default=None, description="The column that says which rows are failures")
    failure: str | float | list[str | float] | None = Field(default=None, description="Its values that mean a failure")
    count: str | None = Field(default=None, description="The column that says how many failures a row stands for")
    merge: float | str | None = Field(default=None, description="A unit's rows this close together are one failure")
    restored: str | None = Field(default=None, description="The column that says when the unit ran again")
    last_good: str | None = Field(
        default=None, description="Forecasts only: the age at a failed part's last good check"
    )
    exposure: str | None = Field(default=None, description="Forecasts only: the column of each period's exposure")
    missing: Literal["refuse", "skip", "zero"] = Field(default="refuse", description="Missing values and periods")

    @property
    def row_keys(self) -> list[str]:
        """The options that were given and that imply a log, in which each row stands for a failure."""
        return [key for key in ("status", "failure", "count", "merge", "restored") if getattr(self, key) is not None]
