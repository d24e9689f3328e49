"""A forecast in an engineer's order: the data, the trend, the next failures, and how far to trust them."""

from typing import Any

from relicli.cli.terminal import say, show
from relicli.forecasting.answer import Forecast, data_of, table_of, wait_of
from relicli.records.failures import Failures
from relicli.records.record import Series
from relicli.support.wording import counted, number, shortened

MOST_UNITS = 50
NOUNS = {"times": "failure time", "gaps": "gap", "counts": "period", "events": "dated failure", "series": "value"}
HEADINGS = {
    "times": "Next failure times",
    "gaps": "Next times between failures",
    "counts": "Failures in the next periods",
    "events": "Next failures",
    "series": "Next values",
}


def _show_as(found: Forecast, name: str) -> None:
    units = f" of {counted(len(found.units), 'unit')}" if found.units else ""
    label = " (synthetic)" if found.synthetic else ""
    say(f"{name}{label}: {counted(found.n, NOUNS[found.kind])}{units} in '{found.column}', kind {found.kind}", "bold")
    if found.summary:
        say(found.summary)
    for warning in found.warnings:
        say(f"Warning: {warning}", "yellow")
    for note in shortened(found.notes, 12, "--format json"):
        say(note)
    say()


def _trend(found: Forecast, trend: dict[str, Any]) -> None:
    if trend["laplace"] is None:
        say(f"Trend: {trend['verdict']}.", "bold")
    else:
        beta = f"; Crow-AMSAA beta {trend['beta']:.4f}" if trend["beta"] else ""
        say(
            f"Trend: {trend['verdict']} (Laplace {trend['laplace']:+.3f}, p = {number(trend['p_value'], 2)}{beta})",
            "bold",
        )
    record = data_of(found)
    calendar = record.calendar if isinstance(record, Series) else None
    unit = {"events": " days", "counts": f" {calendar.per if calendar else 'period'}s"}.get(found.kind, "")
    if trend["cumulative_mtbf"] is not None:
        now = (
            f"{number(trend['instantaneous_mtbf'])}{unit} now (instantaneous), " if trend["instantaneous_mtbf"] else ""
        )
        say(f"MTBF: {now}{number(trend['cumulative_mtbf'])}{unit} over the record (cumulative).")
    if found.kind != "counts" and trend["convention"] == "failure-truncated":
        say("The record ends at the last failure (failure-truncated). If it has run on since, give --end.")
    elif found.kind != "counts":
        say(f"The record ends after {number(trend['end'])}{unit}, not at a failure (time-truncated).")
    say()


def _steps(found: Forecast) -> dict[str, list[Any]]:
    table = table_of(found)
    if found.kind == "events":
        names = {
            "step": "step",
            "date": "date",
            "date_lower": "earliest",
            "date_upper": "latest",
            "predicted": "days after the last",
        }
        return {title: table[name] for name, title in names.items()}
    # Enough digits to tell the bounds apart, also far from zero.
    middle, width = abs(table["predicted"][0]), table["upper"][0] - table["lower"][0]
    digits = 4 + sum(middle > 10**power * width > 0 for power in range(1, 7))
    return {name: [_Number(number(value, digits)) for value in column] for name, column in table.items()}


class _Number:
    """Already formatted, but still aligned as a number."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


def _current_mtbf(trend: dict[str, Any]) -> float | None:
    """Without a significant trend, the instantaneous MTBF of a few failures is mostly noise."""
    changing = trend["verdict"] in ("improving", "wearing out")
    return trend["instantaneous_mtbf" if changing else "cumulative_mtbf"]


def _is_ended(found: Forecast) -> bool:
    record = data_of(found)
    return isinstance(record, Failures) and bool(record.end)


def _fleet(found: Forecast) -> dict[str, list[Any]]:
    units = found.units[:MOST_UNITS]
    steps = [_steps(each) for each in units]
    names = [
        name for name in steps[0] if name not in ("step", "days after the last") and all(name in each for each in steps)
    ]
    table: dict[str, list[Any]] = {"unit": [each.unit for each in units], "n": [each.n for each in units]}
    if found.kind != "series":
        table["trend"] = [
            each.trend["verdict"] if each.trend and each.trend["p_value"] is not None else "-" for each in units
        ]
        table["MTBF"] = [_current_mtbf(each.trend or {}) for each in units]
    if found.kind == "times" or (found.kind == "gaps" and any(_is_ended(each) for each in units)):
        table["due in"] = [wait_of(each) for each in units]
    return table | {name: [each[name][0] for each in steps] for name in names}


def _trust(found: Forecast) -> None:
    parameters = found.parameters
    if found.units:
        borrowed = next((each.parameters for each in found.units if "prior_weight" in each.parameters), None)
        details = (
            f", with the rest of the fleet worth {number(borrowed['prior_weight'], 2)} of a unit's own values"
            if borrowed
            else ""
        )
    elif "mixture" in parameters:
        season = f", period {parameters['period']}" if parameters["period"] > 1 else ""
        details = f", an average of {parameters['mixture']} ({parameters['noise']} noise{season})"
    else:
        details = (
            f" ({', '.join(f'{name} {number(value)}' for name, value in parameters.items())})" if parameters else ""
        )
    say(f"Model: {found.model}{details}.")
    test = found.backtest
    if test is None:
        say("Backtest: the record is too short for one.")
        return
    ratio = test["rmse"] / test["naive_rmse"] if test["naive_rmse"] else float("inf") if test["rmse"] > 1e-9 else 1.0
    versus = "as good as" if 0.995 < ratio < 1.005 else f"{1 - ratio:.0%} better than" if ratio < 1 else "worse than"
    held = (
        f" The {found.level:g}% interval held {test['coverage']:.0f}% of them." if test["coverage"] is not None else ""
    )
    say(
        f"Backtest on {counted(test['points'], 'recent value')}: RMSE {number(test['rmse'])}, {versus} the naive "
        f"forecast ({number(test['naive_rmse'])}).{held}"
    )


def show_forecast(found: Forecast, name: str) -> None:
    _show_as(found, name)
    if found.units:
        show(_fleet(found), f"The next step of each unit, most urgent first, with its {found.level:g}% interval")
        rest = f"the other {len(found.units) - MOST_UNITS:,} units and " if len(found.units) > MOST_UNITS else ""
        say(f"--format csv gives {rest}every step.")
    else:
        if found.trend:
            _trend(found, found.trend)
        show(_steps(found), f"{HEADINGS[found.kind]}, with {found.level:g}% intervals")
    _trust(found)
