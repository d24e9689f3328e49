"""A forecast on the terminal: what was read, the answer, the trend, and how far to trust them."""

from relicli.cli.terminal import say, show
from relicli.forecasting.result import Forecast, file_of
from relicli.report import forecast_tables as tables
from relicli.report import forecast_words as words
from relicli.support.arrays import Table
from relicli.support.wording import counted, shortened

MOST_UNITS, MOST_UNITS_IN_A_WINDOW = 20, 10
MOST_NOTES = MOST_RATIOS = 12


def _paragraph(lines: list[str]) -> None:
    say(lines[0], "bold")
    for line in lines[1:]:
        say(line)
    say()


def _table(title: str, table: Table, notes: list[str] | None = None) -> None:
    show(table, title, notes or [])


def _opening(found: Forecast) -> None:
    label = " (synthetic)" if found.synthetic else ""
    say(f"{file_of(found)}{label}: {found.summary}")
    for warning in found.warnings:
        say(f"Warning: {warning}", "yellow")
    for note in shortened(found.notes, MOST_NOTES, "--format json"):
        say(note)
    say()


def _units(found: Forecast) -> None:
    most = MOST_UNITS_IN_A_WINDOW if found.window else MOST_UNITS
    missing = [counted(len(found.units) - most, "more unit")] if len(found.units) > most else []
    if not found.window:
        missing.append("every step")
    notes = [] if found.window else words.absence_lines(found)
    if missing:
        notes.append(f"--format csv gives {' and '.join(missing)}.")
    _table(*tables.units_in_order(found, most), notes)


def show_forecast(found: Forecast) -> None:
    _opening(found)
    if found.window:
        _paragraph([*words.window_lines(found, found.window), *words.absence_lines(found)])
    if found.units:
        _units(found)
    if found.features:
        weaker = len(found.features) - MOST_RATIOS
        notes = [f"--format json gives {counted(weaker, 'weaker ratio')}."] if weaker > 0 else []
        _table(*tables.rate_ratios(found, MOST_RATIOS), notes)
    if found.trend:
        _paragraph([*words.trend_lines(found, found.trend), *([words.mcf_line(found)] if found.mcf else [])])
    if not found.units:
        _table(*tables.next_steps(found))
    say(words.model_line(found))
    say(words.backtest_line(found))
