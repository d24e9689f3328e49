"""A forecast in a planner's words. The terminal and the page print the same sentences."""

from collections.abc import Mapping
from typing import Any

from relicli.forecasting.result import Backtest, Forecast, Window
from relicli.statistics.trend import STEADY, UNCLEAR, Trend
from relicli.support.wording import amount, comma_list, counted, number, percent

SMALLEST_P = 0.001
SAME_ERROR = 0.5  # percent; RMSEs that differ by less are as good as each other
MOST_PLANNED = 6
REGULAR_CV = 0.7  # gaps are called regular if their coefficient of variation is below this


def duration(found: Forecast, value: float, digits: int = 3) -> str:
    text = amount(value, digits)
    if found.time_unit is None:
        return text
    return f"{text} {found.time_unit}" if text == "1" else f"{text} {found.time_unit}s"


def _p(value: float | None) -> str:
    return f"p < {SMALLEST_P}" if value is not None and value < SMALLEST_P else f"p = {number(value, 2)}"


def bounds(figures: Mapping[str, Any], name: str) -> str:
    lower, upper = figures[f"{name}_lower"], figures[f"{name}_upper"]
    if lower is None:
        return ""
    return f" (at least {amount(lower)})" if upper is None else f" ({amount(lower)} to {amount(upper)})"


def span_of(window: Window) -> str:
    start, end = (text if isinstance(text, str) else f"{text:.7g}" for text in (window["start"], window["end"]))
    return start if start == end else f"{start} to {end}"


def window_lines(found: Forecast, window: Window) -> list[str]:
    """The forecast for the window, in sentences. The first can stand alone as the answer."""
    when = f"in the next {duration(found, window['length'], 4)}"
    if window["end"] is not None:
        when += f" ({span_of(window)})"
    elif found.kind == "lives":
        when += " of each survivor's life" if found.time_unit else f" of '{found.column}'"
    elif found.units and found.kind != "counts":
        when += " on each unit's clock"
    expected = amount(window["expected"], 2)
    level = f"{found.level:g}%"
    lines = [
        f"Expect {expected} failure{'' if expected == '1' else 's'} {when}.",
        f"{level} interval: {window['lower']:,} to {window['upper']:,}. "
        f"Chance of at least one: {percent(window['chance'])}.",
        f"Spares: a stock of {window['spares']:,} covers the window with {level} confidence.",
    ]
    if found.failures:
        lines.append(f"This leaves out {counted(len(found.failures), 'unit')} with no forecast.")
    return lines


def exposure_lines(found: Forecast) -> list[str]:
    exposure = found.exposure
    if exposure is None:
        return []
    planned = ", ".join(amount(value, 4) for value in exposure["planned"][:MOST_PLANNED])
    planned += ", ..." if len(exposure["planned"]) > MOST_PLANNED else ""
    if exposure["is_length"]:
        return [f"Each period ahead has a length of {planned}{'' if exposure['is_given'] else ', as the latest had'}."]
    if exposure["is_given"]:
        return [f"Planned '{exposure['column']}'{' of each unit' if found.units else ''}, by period: {planned}."]
    whose = " in all" if found.units else ""
    return [f"It assumes that '{exposure['column']}' stays at its latest, {planned}{whose}. --planned sets another."]


def mtbf_unit(found: Forecast) -> str | None:
    """The unit of the MTBF: the exposure column if there is one, or else the unit of time."""
    if found.exposure and not found.exposure["is_length"]:
        return f"'{found.exposure['column']}'"
    return found.time_unit and f"{found.time_unit}s"


def _between_failures(found: Forecast, value: float) -> str:
    if found.exposure and not found.exposure["is_length"]:
        return f"{amount(value, 4)} {mtbf_unit(found)}"
    return duration(found, value, 4)


def absence_lines(found: Forecast) -> list[str]:
    gone = [str(unit.unit) for unit in found.units if not unit.in_service]
    if not gone:
        return []
    effect = "Not counted" if found.window else "Ranked last"
    return [
        f"{effect}: {counted(len(gone), 'unit')} that ended early, taken as out of service ({comma_list(gone, 3)})."
    ]


def trend_lines(found: Forecast, trend: Trend) -> list[str]:
    """The trend's verdict first, then the MTBF and the power-law fit."""
    lines = [_verdict(found, trend), _mtbf(found, trend)]
    if trend["beta"] is not None:
        lines.append(_power_law(found, trend, trend["beta"]))
    if found.kind != "counts" and trend["convention"] == "failure-truncated":
        whose = "Each record ends at a" if found.units else "The record ends at a"
        lines.append(f"{whose} failure (failure-truncated). If it has run on, give --end.")
    return lines


def _verdict(found: Forecast, trend: Trend) -> str:
    subject = "Trend of the fleet" if found.units else "Trend"
    verdict = trend["verdict"]
    if trend["beta"] is None:
        return f"{subject}: {verdict}."
    if verdict == UNCLEAR:
        return f"{subject}: unclear; the early and the late failures disagree."
    evidence = ["no significant change"] if verdict == STEADY else []
    evidence.append(_p(trend["p_value"]))
    if trend["dispersion"] > 1:
        evidence.append("overdispersed")
    return f"{subject}: {verdict} ({', '.join(evidence)})."


def _mtbf(found: Forecast, trend: Trend) -> str:
    subject = "MTBF of a unit" if found.units else "MTBF"
    confidence = f"{trend['confidence']:g}%"
    mtbf = trend["cumulative_mtbf"]
    if mtbf is None:
        least = _between_failures(found, trend["cumulative_mtbf_lower"] or 0.0)
        return f"{subject}: at least {least} (the lower {confidence} bound); there has been no failure."
    limits = bounds(trend, "cumulative_mtbf").replace("(", f"({confidence}: ")
    is_open = trend["convention"] == "time-truncated" and found.kind != "counts" and not found.units
    return (
        f"{subject} over the record: {_between_failures(found, mtbf)}{limits}{', time-truncated' if is_open else ''}."
    )


def _power_law(found: Forecast, trend: Trend, beta: float) -> str:
    """The Crow-AMSAA fit. The sentence names it, since its instantaneous MTBF can differ from the forecast's."""
    name = "Crow-AMSAA fit" if trend.get("fits") is not False else "Crow-AMSAA, a poor fit"
    line = f"{name}: beta {beta:.4f}{bounds(trend, 'beta')}"
    if trend["instantaneous_mtbf"] is None:
        return f"{line}."
    return f"{line}; by it, MTBF now {_between_failures(found, trend['instantaneous_mtbf'])}."


def mcf_line(found: Forecast) -> str:
    """The mean cumulative function at the last age with over half of the units at risk; later values rest on few."""
    most = max(point["at_risk"] for point in found.mcf)
    last = next(point for point in reversed(found.mcf) if point["at_risk"] > most / 2)
    return (
        f"Failures per unit (MCF): {amount(last['mcf'])} by an age of {duration(found, last['time'], 4)} "
        f"({amount(last['lower'])} to {amount(last['upper'])})."
    )


def model_line(found: Forecast) -> str:
    parameters = found.parameters
    if found.model == "rate":
        details = _terms_of_rate(parameters)
    elif found.kind == "lives":
        details = f" ({parameters['mixture']})"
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


def _terms_of_rate(parameters: dict[str, Any]) -> str:
    terms = []
    if parameters["ageing_probability"] > 0.5:
        terms.append("wear-out" if parameters["ageing_beta"] > 1 else "reliability growth")
    if parameters["season"]:
        terms.append("a season")
    if parameters["gap_cv"] is not None and parameters["gap_cv"] < REGULAR_CV:
        terms.append("regular gaps")
    return f", which carries on {' and '.join(terms)}" if terms else ""


def _against_naive(backtest: Backtest) -> str:
    skill = backtest["skill"]
    if skill is None:
        return f"RMSE {number(backtest['rmse'])}, where the naive forecast made no error"
    if abs(skill) < SAME_ERROR:
        verdict = "as good as"
    elif skill > 0:
        verdict = f"{skill:.0f}% better than"
    else:
        verdict = "worse than"
    return f"RMSE {number(backtest['rmse'])}, {verdict} the naive forecast ({number(backtest['naive_rmse'])})"


def backtest_line(found: Forecast) -> str:
    backtest = found.backtest
    if backtest is None:
        if found.kind == "lives" and not found.window:
            return "Backtest: none for the next failure; --within may have one."
        return f"Backtest: the record is too short for one{' of this window' if found.window else ''}."
    held = ""
    if backtest["inside"] is not None:
        held = f" The {found.level:g}% interval held {backtest['inside']:,} of {backtest['intervals']:,}."
    if "windows" not in backtest:
        if found.kind == "lives":
            tried = f"{counted(backtest['points'], 'earlier wait')} for the next failure"
        elif found.units and found.kind != "series":
            step = "period" if found.kind == "counts" else "failure"
            tried = f"{counted(backtest['points'], 'earlier forecast')} of a unit's next {step}"
        else:
            tried = counted(backtest["points"], "recent value")
        return f"Backtest on {tried}: {_against_naive(backtest)}.{held}"
    tried = counted(backtest["points"], "earlier window")
    if len({window["length"] for window in backtest["windows"]}) == 1:
        tried += f" of {duration(found, backtest['length'], 4)}"
    return (
        f"Backtest on {tried}: {amount(backtest['expected'], 2)} failures expected, {backtest['actual']:,} came.{held}"
    )


def ranking_lines(found: Forecast) -> list[str]:
    share = found.backtest and found.backtest.get("top_fifth")
    if share is None:
        return []
    return [f"In those windows, the fifth of the units ranked first had {share:.0f}% of the failures."]
