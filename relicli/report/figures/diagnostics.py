"""Figures that show how a method fits, and how its error depends on its parameters."""

from collections.abc import Iterator

from relicli.analysis.samples import Sample
from relicli.report.figures.canvas import Palette, Picture


def draw(samples: list[Sample], palette: Palette) -> Iterator[Picture | None]:
    """The figures that suit these methods on one dataset."""
    yield from ()
