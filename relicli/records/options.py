"""What a user may say about the meaning of a table."""

from typing import Literal

from pydantic import Field

from relicli.reading.options import FileOptions

Kind = Literal["series", "times", "gaps", "counts", "totals", "events", "table"]
Per = Literal["day", "week", "month", "quarter", "year"]


class RecordOptions(FileOptions):
    kind: Kind | None = Field(default=None, description="What the values are; series if unset")
    period: int | None = Field(default=None, ge=1, description="Length of a season")
    features: list[str] | None = Field(default=None, min_length=1, description="A table's inputs; unset, the rest")
    unit: str | None = Field(default=None, description="The column that names each unit of a fleet")
    per: Per | None = Field(default=None, description="Count dated failures by this period")
    end: float | str | None = Field(default=None, description="When observation ended: a time or a date")
    missing: Literal["refuse", "skip", "zero"] = Field(default="refuse", description="Missing values and periods")
