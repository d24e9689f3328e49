"""A forecast on one screen: what was read, any warning, the answer, then the trend and the backtest."""

from relicli.cli.terminal import out, print_text, show
from relicli.forecasting.result import Forecast, file_of
from relicli.report import forecast_tables as tables
from relicli.report import forecast_words as words
from relicli.report import life_words
from relicli.report.counted import chart_line
from relicli.support.wording import counted, first_lines

MOST_UNITS = 8
MOST_UNITS_IN_A_WINDOW = 5
MOST_NOTES = 6
MOST_RATIOS = 6


def show_forecast(found: Forecast) -> None:
    _opening(found)
    assumptions = [*words.exposure_lines(found), *life_words.assumption_lines(found)]
    if found.window:
        _paragraph([*words.window_lines(found, found.window), *words.absence_lines(found), *assumptions])
        print_text()
    if found.units:
        _units(found)
    elif not (found.window and found.kind == "lives"):
        title, table = tables.next_steps(found)
        show(table, title)
    if assumptions and not found.window:
        print_text(" ".join(assumptions))
        print_text()
    if found.features:
        _features(found)
    if found.trend:
        _paragraph(words.trend_lines(found, found.trend))
    if found.kind == "lives":
        _paragraph(life_words.weibull_lines(found))
    print_text(f"{words.model_line(found)} {words.backtest_line(found)}")


def _paragraph(lines: list[str]) -> None:
    print_text(lines[0], "bold")
    for line in lines[1:]:
        print_text(line)


def _opening(found: Forecast) -> None:
    label = " (synthetic)" if found.synthetic else ""
    print_text(f"{file_of(found)}{label}: {found.summary}")
    if chart := chart_line(found.record or {}, out.encoding):
        print_text(chart)
    flags = [advice["text"] for advice in found.advice]
    for note in first_lines(found.notes, MOST_NOTES, "--format json"):
        print_text(note, unbroken=flags)
    for warning in found.warnings:
        print_text(f"Warning: {warning}", "yellow", unbroken=flags)
    print_text()


def _units(found: Forecast) -> None:
    most = MOST_UNITS_IN_A_WINDOW if found.window else MOST_UNITS
    missing = ["them all"] if len(found.units) > most else []
    if not found.window and found.kind != "lives":
        missing.append("every step")
    notes = [] if found.window else words.absence_lines(found)
    title, table = tables.units_in_order(found, most)
    if found.window and missing:
        title += f" (--format csv gives {missing[0]})"
    elif missing:
        notes.append(f"--format csv gives {' and '.join(missing)}.")
    show(table, title, notes)


def _features(found: Forecast) -> None:
    weaker = len(found.features) - MOST_RATIOS
    title, table = tables.rate_ratios(found, MOST_RATIOS)
    show(table, title, [f"--format json gives {counted(weaker, 'weaker ratio')}."] if weaker > 0 else [])
