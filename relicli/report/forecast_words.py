"""A forecast in a planner's words and tables. The terminal and the page say the same."""

import math
import re
from typing import Any

from relicli.forecasting.description.trend import STEADY, UNCLEAR, WEARING_OUT
from relicli.forecasting.result import Forecast, record_of
from relicli.forecasting.window import time_unit
from relicli.importing.options import RecordOptions
from relicli.support.advice import FLAG, render
from relicli.support.errors import listing
from relicli.support.wording import counted, number

_KEYS = re.compile(r"\bdataset\.([a-z]+)\b")
MUCH_MORE = 1.25  # times the expected failures
STEEPEST = 50  # a greater beta could overflow
SMALLEST_P = 0.001
SAME_ERROR = 0.005  # RMSEs that differ by less are as good as each other


def as_flags(message: str) -> str:
    """Messages name the keys of a spec, or begin with a keyword of `forecast`; in the command these are flags."""
    message = re.sub(r"^(within|report) ", r"--\1 ", render(message, FLAG))
    return _KEYS.sub(lambda key: f"--{key[1]}" if key[1] in RecordOptions.model_fields else key[0], message)


def amount(value: float, digits: int = 3) -> str:
    """With no more digits than a forecast deserves."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else number(float(value), digits)


def percent(value: float) -> str:
    """Rounding must not make a thing sound certain, or impossible."""
    if value > 99:
        return "over 99%"
    return "under 1%" if value < 1 else f"{value:.0f}%"


def unit_of_time(found: Forecast) -> str | None:
    return time_unit(record_of(found))


def duration(found: Forecast, value: float, digits: int = 3) -> str:
    unit, text = unit_of_time(found), amount(value, digits)
    if unit is None:
        return text
    return f"{text} {unit}" if text == "1" else f"{text} {unit}s"


def _p(value: float) -> str:
    return f"p < {SMALLEST_P}" if value < SMALLEST_P else f"p = {number(value, 2)}"


def _bounds(figures: dict[str, Any], name: str) -> str:
    lower, upper = figures[f"{name}_lower"], figures[f"{name}_upper"]
    if lower is None:
        return ""
    return f" (at least {amount(lower)})" if upper is None else f" ({amount(lower)} to {amount(upper)})"


def span_of(window: dict[str, Any]) -> str:
    start, end = (text if isinstance(text, str) else f"{text:.7g}" for text in (window["start"], window["end"]))
    return start if start == end else f"{start} to {end}"


def window_lines(found: Forecast, window: dict[str, Any]) -> list[str]:
    """The first is the answer in one sentence."""
    when = f"in the next {duration(found, window['length'], 4)}"
    if window["end"] is not None:
        when += f" ({span_of(window)})"
    elif found.units and found.kind != "counts":
        when += " on each unit's clock"
    expected, level = amount(window["expected"], 2), f"{found.level:g}%"
    lines = [
        f"Expect {expected} failure{'' if expected == '1' else 's'} {when}.",
        f"{level} interval: {window['lower']:,} to {window['upper']:,}. "
        f"Chance of at least one: {percent(window['chance'])}.",
        f"Spares: a stock of {window['spares']:,} covers the window with {level} confidence.",
    ]
    if found.failures:
        lines.append(f"This leaves out {counted(len(found.failures), 'unit')} with no forecast.")
    return [*lines, *_if_wear_goes_on(found, window)]


def _if_wear_goes_on(found: Forecast, window: dict[str, Any]) -> list[str]:
    """`auto` is slow to carry on the trend of one record, which would leave a planner short."""
    trend = found.trend
    if found.units or found.model != "auto" or trend is None or trend["verdict"] != WEARING_OUT:
        return []
    if trend["fits"] is False:
        return []
    growth = (1 + window["length"] / trend["end"]) ** min(trend["beta"], STEEPEST) - 1
    more = growth * trend["end"] / trend["cumulative_mtbf"]
    if more < MUCH_MORE * window["expected"]:
        return []
    return [f"If the wear goes on as the power law has it, expect {amount(more, 2)}: see --model crow_amsaa."]


def absence_lines(found: Forecast) -> list[str]:
    gone = [str(unit.unit) for unit in found.units if not unit.in_service]
    if not gone:
        return []
    effect = "Not counted" if found.window else "Ranked last"
    return [
        f"{effect}: {counted(len(gone), 'unit')} with an earlier end, taken as out of service ({listing(gone, 5)})."
    ]


def trend_lines(found: Forecast, trend: dict[str, Any]) -> list[str]:
    """The first has the verdict."""
    subject, verdict = "Trend of the fleet" if found.units else "Trend", trend["verdict"]
    if trend["beta"] is None:
        lines = [f"{subject}: {verdict}."]
    elif verdict == UNCLEAR:
        lines = [f"{subject}: unclear; the early failures and the late ones tell different stories."]
    else:
        proof = "no significant change, " if verdict == STEADY else ""
        bursts = ", allowing for extra scatter" if trend["dispersion"] > 1 else ""
        lines = [f"{subject}: {verdict} ({proof}{_p(trend['p_value'])}{bursts})."]
    lines.append(_figures(found, trend))
    if trend.get("fits") is False:
        lines.append(
            f"The power law does not describe this record ({_p(trend['fit_p_value'])}): take beta as a summary."
        )
    if found.kind != "counts":
        lines += _ending(found, trend)
    return lines


def _figures(found: Forecast, trend: dict[str, Any]) -> str:
    confidence, mtbf = f"{trend['confidence']:g}%", "MTBF of a unit" if found.units else "MTBF"
    if trend["cumulative_mtbf"] is None:
        least = duration(found, trend["cumulative_mtbf_lower"] or 0.0)
        return f"{mtbf}: at least {least} (the lower {confidence} bound); there has been no failure."
    overall = f"{duration(found, trend['cumulative_mtbf'], 4)} over the record{_bounds(trend, 'cumulative_mtbf')}"
    if trend["beta"] is None:
        return f"{mtbf}: {overall}. Bounds are at {confidence}."
    now = f"{duration(found, trend['instantaneous_mtbf'], 4)} now{_bounds(trend, 'instantaneous_mtbf')}"
    beta = f"Crow-AMSAA beta {trend['beta']:.4f}{_bounds(trend, 'beta')}"
    return f"{mtbf}: {overall}, {now}. {beta}. Bounds are at {confidence}."


def _ending(found: Forecast, trend: dict[str, Any]) -> list[str]:
    if trend["convention"] == "failure-truncated":
        whose = "Each unit's record ends at its" if found.units else "The record ends at the"
        return [f"{whose} last failure (failure-truncated). If it has run on since, give --end."]
    if found.units:
        return []
    return [f"The record ends after {duration(found, trend['end'], 4)}, not at a failure (time-truncated)."]


def mcf_line(found: Forecast) -> str:
    """At the last age that half of the units reached: later ones rest on too few."""
    most = max(row["at_risk"] for row in found.mcf)
    last = next(row for row in reversed(found.mcf) if row["at_risk"] > most / 2)
    return (
        f"Failures per unit (MCF): {amount(last['mcf'])} by an age of {duration(found, last['time'], 4)} "
        f"({amount(last['lower'])} to {amount(last['upper'])})."
    )


def model_line(found: Forecast) -> str:
    parameters = found.parameters
    if found.units and parameters:
        season = ", with its season" if parameters["season"] else ""
        details = f", which forecasts the fleet's total{season}, and shares it out by each unit's record"
    elif found.units:
        details = ", fitted to each unit by itself"
        if found.window:
            details += "; the total takes the units as independent"
    elif "mixture" in parameters:
        season = f", period {parameters['period']}" if parameters["period"] > 1 else ""
        details = f", an average of {parameters['mixture']} ({parameters['noise']} noise{season})"
    elif parameters:
        details = f" ({', '.join(f'{name} {number(value)}' for name, value in parameters.items())})"
    else:
        details = ""
    return f"Model: {found.model}{details}."


def _against_naive(test: dict[str, Any]) -> str:
    error, naive = test["rmse"], test["naive_rmse"]
    if math.isclose(error, naive, rel_tol=SAME_ERROR, abs_tol=1e-9):
        verdict = "as good as"
    else:
        verdict = f"{1 - error / naive:.0%} better than" if error < naive else "worse than"
    return f"RMSE {number(error)}, {verdict} the naive forecast ({number(naive)})"


def backtest_line(found: Forecast) -> str:
    test, interval = found.backtest, f"The {found.level:g}% interval held"
    if test is None:
        return f"Backtest: the record is too short for one{' of this window' if found.window else ''}."
    if "windows" not in test:
        if found.units and found.kind != "series":
            step = "period" if found.kind == "counts" else "failure"
            tried = f"{counted(test['points'], 'earlier forecast')} of a unit's next {step}"
        else:
            tried = counted(test["points"], "recent value")
        held = "" if test["coverage"] is None else f" {interval} {test['coverage']:.0f}% of them."
        return f"Backtest on {tried}: {_against_naive(test)}.{held}"
    windows = test["windows"]
    expected, came = (sum(window[name] for window in windows) for name in ("expected", "actual"))
    line = (
        f"Backtest on {counted(len(windows), 'earlier window')} of {duration(found, test['length'], 4)}: "
        f"{amount(expected, 2)} failures expected in all, {came:,} came. "
        f"{interval} {round(test['coverage'] * len(windows) / 100)} of {len(windows)}."
    )
    if test.get("top_fifth") is not None:
        line += f" The fifth of the units ranked first had {test['top_fifth']:.0f}% of the failures."
    return line
