"""What reading a file has to tell: facts, doubts, and what was left out."""

from dataclasses import dataclass, field

from relicli.reading.purpose import Purpose
from relicli.support.errors import InputError


@dataclass
class Findings:
    purpose: Purpose
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # phrases such as "7 rows where type is PM"

    def stop_or_warn(self, doubt: str, instead: str) -> None:
        """`instead` says what is done where the reading goes on."""
        if self.purpose.stops_if_ambiguous:
            raise InputError(doubt)
        self.warnings.append(f"{doubt} {instead}")
