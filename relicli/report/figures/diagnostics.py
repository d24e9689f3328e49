"""Figures that show how a method fits, and how its error depends on its parameters."""

from collections.abc import Iterator

from relicli.analysis.samples import Sample, ranked
from relicli.report.figures import fits, parameters
from relicli.report.figures.canvas import Palette, Picture


def draw(samples: list[Sample], palette: Palette) -> Iterator[Picture | None]:
    """For the methods on one dataset. A figure that does not suit them is None."""
    best_first = ranked(samples)
    if best_first[0].is_table:
        yield fits.fitted_curves(best_first, palette)
    else:
        yield fits.training_fit(best_first, palette)
        yield fits.error_by_test_points(best_first, palette)
    yield parameters.error_against_each(best_first, palette)
    yield parameters.population_in_three(best_first, palette)
