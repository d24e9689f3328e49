"""The options that state a file's format."""

from typing import Literal

from pydantic import Field

from relicli.support.registry import Strict


class FileOptions(Strict):
    column: str | None = Field(default=None, description="The column to forecast")
    sheet: str | None = Field(default=None, description="A sheet of a workbook, a file of a zip, or a list in JSON")
    encoding: str | None = Field(default=None, description="The text encoding, if the guess is wrong")
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark, if unclear")
    dates: Literal["dmy", "mdy", "ymd"] | None = Field(default=None, description="The order of a date, if unclear")
