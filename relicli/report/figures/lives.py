"""Figures of life data: the Weibull probability plot, and the Kaplan-Meier curve beside the fit."""

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from relicli.forecasting.charts import LifeCurves
from relicli.forecasting.result import Forecast
from relicli.report.figures.canvas import INK, Picture, key, panels, ticks
from relicli.report.figures.cumulative import BLUE, time_label, titled
from relicli.support.arrays import Array

PERCENTS = np.array([1e-5, 1e-4, 0.001, 0.01, 0.1, 0.3, 1, 3, 10, 30, 63.2, 90, 99, 99.9])


def _weibull_scale(failed: Array) -> Array:
    """Against the logarithm of age, a Weibull distribution is a straight line on this scale."""
    return np.asarray(np.log(-np.log1p(-np.clip(failed, 1e-300, 1 - 1e-12))))


def _fit_keys(found: Forecast) -> list[Line2D]:
    return [key(f"Weibull, beta {found.weibull['beta']:.2f}", color=BLUE)] if found.weibull else []


def probability_plot(found: Forecast, curves: LifeCurves) -> Picture | None:
    ages, failed = curves.positions
    if len(ages) == 0:
        return None
    keys = [key("failures", color=INK, marker=".", linestyle="none"), *_fit_keys(found)]
    figure, (axes,) = panels(titled(found, "Weibull probability plot"), keys=keys, height=3.0)
    heights = _weibull_scale(failed)
    axes.plot(ages, heights, color=INK, marker=".", linestyle="none")
    if curves.weibull:
        axes.plot(curves.weibull.x, _weibull_scale(1 - curves.weibull.y), color=BLUE)
    limits = (ages[0] / 1.5, max(ages[-1] * 1.5, ages[0] * 11))  # wide enough for a logarithmic axis
    ticks(axes, "x", f"age: {time_label(found)}", limits)
    axes.set_xlim(limits)
    low = heights[0] - 0.7
    high = heights[-1] + 0.7
    places = _weibull_scale(PERCENTS / 100)
    shown = (low <= places) & (places <= high)
    axes.set_yticks(places[shown], [f"{percent:g}%" for percent in PERCENTS[shown]])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(low, high)
    axes.set_ylabel("parts failed")
    caption = "Points near the line fit a Weibull distribution. A bend suggests a second failure mode."
    return Picture("weibull", caption, figure)


def survival(found: Forecast, curves: LifeCurves) -> Picture:
    figure, (axes,) = panels(
        titled(found, "Survival"), keys=[key("Kaplan-Meier", color=INK), *_fit_keys(found)], height=2.8
    )
    axes.plot(curves.kaplan_meier.x, 100 * curves.kaplan_meier.y, color=INK, drawstyle="steps-post", linewidth=1.2)
    if curves.weibull:
        axes.plot(curves.weibull.x, 100 * curves.weibull.y, color=BLUE)
    ticks(axes, "x", f"age: {time_label(found)}")
    ticks(axes, "y", "parts still working, %")
    caption = "The steps assume no distribution. A failure found at an inspection is drawn at that inspection."
    return Picture("survival", caption, figure)
