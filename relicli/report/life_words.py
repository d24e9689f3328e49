"""The sentences that are particular to a forecast of parts that fail once."""

from relicli.forecasting.lives import EARLY_FAILURES, RANDOM_FAILURES, WEAR_OUT
from relicli.forecasting.result import Forecast
from relicli.report.forecast_words import bounds, duration
from relicli.support.wording import amount

ASSUMPTIONS = (
    "It assumes that the survivors stay in service, failed parts are not replaced, and no new failure mode appears."
)
MEANINGS = {
    WEAR_OUT: "Beta is above 1: the parts wear out.",
    EARLY_FAILURES: "Beta is below 1: failures come early, and grow rarer with age.",
    RANDOM_FAILURES: "Beta may be 1: no change of the failure rate with age is proven.",
}


def assumption_lines(found: Forecast) -> list[str]:
    lines = [ASSUMPTIONS] if found.kind == "lives" else []
    if found.warranty is not None:
        lines.append(f"Failures after an age of {duration(found, found.warranty, 4)} are not counted.")
    return lines


def weibull_lines(found: Forecast) -> list[str]:
    """The Weibull fit in sentences: what its shape parameter means, then the estimates."""
    fit = found.weibull
    if fit is None:
        return ["Weibull fit: the failures are too few, or too alike in age, for a maximum likelihood estimate."]
    lines = [
        MEANINGS[fit["meaning"]],
        f"Weibull by maximum likelihood, with {found.level:g}% bounds: beta {fit['beta']:.4f}{bounds(fit, 'beta')}, "
        f"eta {duration(found, fit['eta'], 4)}{bounds(fit, 'eta')}, "
        f"B10 {duration(found, fit['b10'], 4)}{bounds(fit, 'b10')}.",
    ]
    if "expected" in fit:
        lines[-1] += f" That fit alone expects {amount(fit['expected'], 2)}."
    return lines
