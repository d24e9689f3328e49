"""A forecast as one self-contained HTML page, which needs no network and no other file."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from relicli.forecasting.result import Forecast, charts_of, file_of
from relicli.report import forecast_tables as tables
from relicli.report import forecast_words as words
from relicli.report import life_words
from relicli.report.counted import breakdown_lines, chart_bars
from relicli.report.figures import cumulative, lives, outlook
from relicli.report.figures.canvas import Picture, styled
from relicli.report.html import MOST_ROWS, figure_block, fill_template, table_block
from relicli.report.tables import cell
from relicli.results.writing import write_atomically
from relicli.support.advice import Option
from relicli.support.errors import InputError
from relicli.support.version import __version__
from relicli.support.wording import comma_list, first_lines

UNFOLDED_UNITS = 50  # a table of more units than this starts collapsed
MOST_NOTES = 50

Part = str | Picture | dict[str, Any] | None  # a paragraph, a figure or a table; None is left out


def write_forecast_report(found: Forecast, path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        rule = "a report is a page, so its name must end in .html"
        raise InputError(Option("report"), f" {path}: {rule}. Change the ending.")
    figure_numbers = count(1)

    def block(part: Part) -> Any:
        """The part in the form that the template takes. A table already has that form."""
        if isinstance(part, Picture):
            return figure_block(part.encoded("svg"), part.caption, next(figure_numbers))
        return {"text": cell(part)} if isinstance(part, str) else part

    with styled():
        sections = [{"title": title, "blocks": [block(p) for p in parts if p]} for title, parts in _sections(found)]
    warnings = [*(f"Warning: {warning}" for warning in found.warnings), *found.failures.values()]
    page = fill_template(
        "forecast.html",
        title=f"Forecast from {cell(file_of(found))}{' (synthetic)' if found.synthetic else ''}",
        summary=found.summary,
        chart=chart_bars(found.record or {}),
        breakdown=breakdown_lines(found.record or {}),
        warnings=first_lines(warnings, MOST_NOTES, "--format json"),
        answer=_answer(found),
        sections=sections,
        version=__version__,
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, page)


def _answer(found: Forecast) -> list[str]:
    """The sentences that open the page: the forecast itself, its assumptions and the trend."""
    lines = words.window_lines(found, found.window) if found.window else []
    if found.units:
        top_units = [str(unit.unit) for unit in found.units if unit.in_service][:3]
        lines += [f"First in line: {comma_list(top_units)}.", *words.absence_lines(found)]
    elif not found.window:
        lines.append(tables.next_in_words(found))
    lines += [*words.exposure_lines(found), *life_words.assumption_lines(found)]
    if found.trend:
        lines.append(words.trend_lines(found, found.trend)[0])
    return lines


def _sections(found: Forecast) -> Iterator[tuple[str, list[Part]]]:
    """The title and the parts of each section that applies to this forecast, in the order of the page."""
    fan = cumulative.fan(found)  # the fan chart: cumulative failures, with prediction intervals ahead
    if not found.units:
        fan_suffices = fan and (found.window or found.kind == "lives")
        steps_chart = None if fan_suffices else outlook.next_steps(found)
        yield "The forecast", [fan, steps_chart, table_block(*tables.next_steps(found))]
    else:
        if fan:
            yield "The forecast", [fan]
        note = "--format csv gives them all." if len(found.units) > MOST_ROWS else ""
        ranking = table_block(*tables.units_in_order(found, MOST_ROWS), note, folded=len(found.units) > UNFOLDED_UNITS)
        yield "Which units first", [outlook.units(found), ranking]
    if found.features:
        note = "Ratios are shrunk toward 1, as the forecast uses them. One whose interval holds 1 may be chance."
        yield "Features", [table_block(*tables.rate_ratios(found, MOST_ROWS), note)]
    if found.trend:
        past: list[Part] = [*words.trend_lines(found, found.trend)]
        if found.mcf:
            past += [words.mcf_line(found), cumulative.mcf(found)]
        yield "The record so far", past
    if compute_life_curves := charts_of(found).life:
        curves = compute_life_curves()
        plots = [lives.probability_plot(found, curves), lives.survival(found, curves)]
        yield "The lives so far", [*life_words.weibull_lines(found), *plots]
    windows = found.backtest.get("windows") if found.backtest else None
    backtest_table = table_block(*tables.past_windows(found, windows)) if windows else None
    yield (
        "How far to trust it",
        [words.model_line(found), words.backtest_line(found), *words.ranking_lines(found), backtest_table],
    )
    if found.notes:
        yield "Notes", [*first_lines(found.notes, MOST_NOTES, "--format json")]
