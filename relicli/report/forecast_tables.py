"""The tables of a forecast, for the terminal and the page."""

import math
from dataclasses import dataclass
from typing import Any

from relicli.forecasting.result import Forecast, PastWindow, Window, ranking_of, steps_of
from relicli.report.forecast_words import duration, mtbf_unit, span_of
from relicli.statistics.trend import TOO_FEW
from relicli.support.arrays import Table
from relicli.support.wording import amount, number

HEADINGS = {
    "times": "Next failure times",
    "gaps": "Next times between failures",
    "counts": "Failures in the next periods",
    "events": "Next failures",
    "lives": "Median time to the next failures among the survivors",
    "series": "Next values",
}
NEXT = {
    "times": "The next failure is expected at",
    "gaps": "The expected time from the last failure to the next is",
    "counts": "Failures expected in the next period:",
    "events": "The next failure is expected around",
    "lives": "The next failure is due, at the median, by",
    "series": "The next value is expected to be",
}
DATE_COLUMNS = {"date": "date", "date_lower": "earliest", "date_upper": "latest"}


@dataclass(frozen=True)
class _Number:
    """Already formatted, but still aligned as a number."""

    text: str

    def __str__(self) -> str:
        return self.text


def _values(found: Forecast) -> Table:
    table = steps_of(found)
    if "date" in table:
        return {title: table[name] for name, title in DATE_COLUMNS.items()}
    # Enough digits to tell the bounds apart, also far from zero.
    middle = abs(table["predicted"][0])
    width = table["upper"][0] - table["lower"][0]
    digits = 4 + sum(middle > 10**power * width > 0 for power in range(1, 7))

    def shown(value: Any) -> _Number:
        return _Number("never" if value == math.inf else number(value, digits))

    return {name: [shown(value) for value in table[name]] for name in table if name != "step"}


def next_steps(found: Forecast) -> tuple[str, Table]:
    table = {"step": steps_of(found)["step"], **_values(found)}
    if found.kind == "events":
        table["days after the last"] = steps_of(found)["predicted"]
    return f"{HEADINGS[found.kind]}, with {found.level:g}% intervals", table


def next_in_words(found: Forecast) -> str:
    """The first row of `next_steps` as a sentence."""
    *_, predicted, lower, upper = (number(column[0]) for column in _values(found).values())
    return f"{NEXT[found.kind]} {predicted} ({found.level:g}% interval: {lower} to {upper})."


def _chance(value: float) -> _Number:
    if value > 99:
        return _Number(">99%")
    return _Number("<1%" if 0 < value < 1 else f"{value:.0f}%")


def _interval(window: Window) -> _Number:
    return _Number(f"{window['lower']:,} to {window['upper']:,}")


def _past_of(found: Forecast, units: list[Forecast]) -> Table:
    """The columns that describe each unit's history, such as its age, or its failures, MTBF and trend."""
    if found.kind == "lives":
        ages = [(unit.record or {}).get("age") for unit in units]
        sizes = {"parts": [unit.n for unit in units]} if any(unit.n > 1 for unit in units) else {}
        return {f"age, {found.time_unit}s" if found.time_unit else "age": ages} | sizes
    trends = [unit.trend for unit in units if unit.trend]
    if not trends:
        return {"n": [unit.n for unit in units]}
    mtbf = f"MTBF, {mtbf_unit(found)}" if mtbf_unit(found) else "MTBF"
    return {
        "so far": [(unit.record or {}).get("failures") for unit in units],
        mtbf: [trend["cumulative_mtbf"] for trend in trends],
        "trend": ["-" if trend["verdict"] == TOO_FEW else trend["verdict"] for trend in trends],
    }


def units_in_order(found: Forecast, most: int) -> tuple[str, Table]:
    units = found.units[:most]
    table: Table = {"unit": [unit.unit for unit in units]}
    if windows := [unit.window for unit in units if unit.window]:
        table["expected"] = [_Number(f"{window['expected']:,.2f}") for window in windows]
        table[f"{found.level:g}% interval"] = [_interval(window) for window in windows]
        table["at least one"] = [_chance(window["chance"]) for window in windows]
        ranked = "survivors" if found.kind == "lives" else "units"
        return f"The {ranked}, most failures expected first", table | _past_of(found, units)
    values = [_values(unit) for unit in units]
    table |= {name: [each[name][0] for each in values] for name in values[0]}
    # The next gap is the wait itself, unless a unit has run on since its last failure.
    waits = [unit.due_in for unit in units]
    if found.kind in ("times", "gaps") and waits != [steps_of(unit)["predicted"][0] for unit in units]:
        table["due in"] = waits
    title = f"The next step of each unit, most urgent first, with its {found.level:g}% interval"
    if found.kind == "lives":
        title = f"The survivors, shortest median remaining life first, with its {found.level:g}% interval"
    return title, table | _past_of(found, units)


def rate_ratios(found: Forecast, most: int) -> tuple[str, Table]:
    """The title and table of the features' rate ratios. Beyond `most`, those farthest from 1 are kept."""
    strongest = sorted(found.features, key=lambda row: -abs(math.log(row["ratio"])))[:most]
    rows = [row for row in found.features if row in strongest]
    return "How the features multiply a unit's rate", {
        "feature": [row["feature"] for row in rows],
        "change": [row["change"] for row in rows],
        "rate ratio": [_Number(f"{row['ratio']:.2f}") for row in rows],
        f"{found.level:g}% interval": [_Number(f"{row['lower']:.2f} to {row['upper']:.2f}") for row in rows],
    }


def past_windows(found: Forecast, windows: list[PastWindow]) -> tuple[str, Table]:
    def name(window: PastWindow) -> str:
        return f"from {duration(found, window['before_end'], 4)} ago" if window["end"] is None else span_of(window)

    return "Each window, forecast from the record before it alone", {
        "window": [name(window) for window in windows],
        "expected": [_Number(amount(window["expected"], 2)) for window in windows],
        f"{found.level:g}% interval": [_interval(window) for window in windows],
        "came": [window["actual"] for window in windows],
    }


def for_programs(found: Forecast) -> Table:
    """What CSV and the other table formats hold: the steps, or else a row for each unit's window."""
    if ranking := ranking_of(found):
        return ranking
    if found.window is None:
        return steps_of(found)
    rows: list[dict[str, Any]] = [{"unit": unit.unit, **(unit.window or {})} for unit in found.units]
    rows = rows or [dict(found.window)]
    return {name: [row[name] for row in rows] for name in rows[0]}
