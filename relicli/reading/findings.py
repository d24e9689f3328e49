"""The notes and warnings that arise while a file is read, and a list of what was left out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from relicli.reading.purpose import Purpose
from relicli.support.advice import Message, Part
from relicli.support.errors import InputError


@dataclass
class Findings:
    purpose: Purpose
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # phrases such as "7 rows where type is PM"
    other_sheets: str = ""  # the note or warning that names the sheets that were not read

    def note(self, *parts: Part) -> None:
        self.notes.append(Message(*parts))

    def warn(self, *parts: Part) -> None:
        self.warnings.append(Message(*parts))

    def stop_or_warn(self, *parts: Part, instead: str) -> None:
        """Raises if the purpose allows no ambiguity. Otherwise warns, and appends `instead`: what is done about it."""
        if self.purpose.stops_if_ambiguous:
            raise InputError(*parts)
        self.warn(*parts, f" {instead}")

    @contextmanager
    def naming_other_sheets(self) -> Iterator[None]:
        """Appends the names of the other sheets to any InputError, since the wrong sheet may have been read."""
        try:
            yield
        except InputError as error:
            if not self.other_sheets:
                raise
            raise InputError(error.message, " ", self.other_sheets) from None
