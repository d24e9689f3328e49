"""ARIMA as a model: its parameters, the data that it needs, and its forecasts."""

from collections.abc import Sequence
from importlib import import_module
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator

from relicli.models.arima.differences import (
    MOST_DIFFERENCES,
    Differences,
    differences_needed,
    is_constant,
    seasonal_differences_needed,
)
from relicli.models.arima.estimation import Order, estimate
from relicli.models.arima.search import Choices, choose
from relicli.models.base import SeriesFit, Training
from relicli.models.baselines import Seasonal
from relicli.support.advice import Option
from relicli.support.arrays import Array, Rng, spread
from relicli.support.errors import InputError
from relicli.tuners.space import Dimension, Range

MOST_TERMS = 50
SPARE_POINTS = 4  # a fit needs this many points, plus one for each term and difference
# The limits of a search, as in R.
MOST_SEARCHED = 5  # p and q
MOST_SEARCHED_SEASONAL = 2  # P and Q
DATA_FOR_A_TERM = 3  # a search allows one ordinary term per this many points, and one seasonal term per as many cycles
# The longest lag of a seasonal term. The filter's state is as long as this, which makes a fit slow.
LONGEST_LAG = 200
LONGEST_SEARCHED_LAG = 60


def _is_in_range(order: Sequence[int]) -> bool:
    return min(order) >= 0 and max(order) <= MOST_TERMS and order[1] <= MOST_DIFFERENCES


class Arima(Seasonal):
    """ARIMA(p, d, q), seasonal if asked. What is left unset is chosen by tests and a stepwise AICc search."""

    slow = True

    order: tuple[int, int, int] | None = Field(default=None, description="[p, d, q], all at once")
    p: int | None = Field(default=None, ge=0, le=MOST_TERMS, description="Autoregressive terms")
    d: int | None = Field(default=None, ge=0, le=MOST_DIFFERENCES, description="Differences")
    q: int | None = Field(default=None, ge=0, le=MOST_TERMS, description="Moving-average terms")
    seasonal_order: tuple[int, int, int] | Literal["auto"] | None = Field(
        default=None, description="[P, D, Q], or auto to search it; unset, no season"
    )
    constant: bool | None = Field(
        default=None, description="A mean, or a drift; with fixed orders, only where nothing is differenced"
    )

    @field_validator("seasonal_order", mode="before")
    @classmethod
    def _check_seasonal_order(cls, value: Any) -> Any:
        if value is None or value == "auto":
            return value
        is_three = isinstance(value, list | tuple) and len(value) == 3
        if not (is_three and all(type(part) is int for part in value) and _is_in_range(value)):
            raise ValueError("takes auto or [P, D, Q], whole and from 0, with D up to 2 and the period left out")
        return value

    def model_post_init(self, _: Any) -> None:
        if self.order and (not _is_in_range(self.order) or {"p", "d", "q"} & self.model_fields_set):
            raise ValueError("takes p, d and q, or else an order with d up to 2 and none negative")

    @property
    def _ordinary(self) -> tuple[int | None, int | None, int | None]:
        """p, d and q, each None if it is to be chosen."""
        return self.order or (self.p, self.d, self.q)

    @property
    def _seasonal(self) -> tuple[int | None, int | None, int | None]:
        """P, D and Q, likewise."""
        if isinstance(self.seasonal_order, str):
            return None, None, None
        return self.seasonal_order or (0, 0, 0)

    @property
    def _is_seasonal(self) -> bool:
        return any(part != 0 for part in self._seasonal)

    def prepare(self) -> None:
        import_module("statsmodels.tsa.arima.model")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"p": Range(0, 3, integer=True), "q": Range(0, 3, integer=True)}

    def prior(self, train: Training) -> dict[str, Any]:
        return {"p": 1, "q": 1}

    def unused(self, searched: list[str]) -> dict[str, str]:
        reasons: dict[str, str] = {}
        if self.order or "order" in searched:
            reasons |= dict.fromkeys("pdq", "order fixes it")
        if not self._is_seasonal and "seasonal_order" not in searched:
            reasons["period"] = "arima has no season without a seasonal_order"
        return reasons

    def min_points(self, period: int) -> int:
        period = self.period or period
        ordinary = SPARE_POINTS + sum(part or 0 for part in self._ordinary)
        if self.seasonal_order == "auto":
            return max(ordinary + period, DATA_FOR_A_TERM * period)
        ar, differences, ma = (part or 0 for part in self._seasonal)
        # A seasonal difference uses up one cycle, and a seasonal term of order k needs points k cycles apart.
        return ordinary + ar + ma + period * (differences + max(ar, ma))

    def why_min_points(self, period: int) -> str:
        if not self._is_seasonal:
            return ""
        order = self.seasonal_order if self.seasonal_order == "auto" else list(self._seasonal)
        return f"with seasonal_order {order} and a period of {self.period or period}"

    def check(self, train: Training) -> None:
        period = self.season_of(train)
        if self._is_seasonal and period < 2:
            raise InputError(
                "seasonal_order needs a period of 2 or more, but it is 1. Set ",
                Option("period"),
                " or the model's period, or leave seasonal_order out.",
            )
        p, _, q = self._ordinary
        seasonal_p, _, seasonal_q = self._seasonal
        for name, terms, seasonal_terms in [("p", p, seasonal_p), ("q", q, seasonal_q)]:
            if not seasonal_terms:
                continue
            if terms and terms >= period:
                raise InputError(
                    f"with a seasonal {name.upper()}, {name} must be below the period of {period}, but it is {terms}. "
                    f"Lower {name}."
                )
            if seasonal_terms * period > LONGEST_LAG:
                raise InputError(
                    f"{name.upper()} times the period may reach {LONGEST_LAG}, but it is {seasonal_terms * period}. "
                    f"Lower {name.upper()} in seasonal_order, or choose holt_winters."
                )

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        self.check(train)  # a tuner's candidate has not been checked
        y = train.targets
        differences = self._differences(y, self.season_of(train))
        choices = self._choices(len(y), differences)
        changes = differences.take(y)
        if is_constant(changes, y):  # with zero variance, the likelihood has no maximum
            step = changes.mean() if self._may_have_constant(differences) else 0.0
            return SeriesFit(
                lambda past, steps: differences.undo(np.full(steps, step), past),
                parameters=self._parameters(Order(0, 0, 0, 0, bool(step)), differences),
            )
        size = spread(changes)  # the optimiser's tolerances suit numbers near 1
        if self._is_fixed:
            order = Order._make(values[0] for values in choices)
            fitted = estimate(changes / size, order, differences.period)
        else:
            order, fitted = choose(changes / size, choices, differences.period)
        fit = _series_fit(y, differences, size, order, fitted)
        fit.parameters = self._parameters(order, differences)
        if self.seasonal_order == "auto" and differences.period > LONGEST_SEARCHED_LAG:
            fit.notes.append(f"With a period above {LONGEST_SEARCHED_LAG}, seasonal_order: auto chooses only D.")
        return fit

    @property
    def _is_fixed(self) -> bool:
        p, _, q = self._ordinary
        return p is not None and q is not None and self.seasonal_order != "auto"

    def _differences(self, y: Array, period: int) -> Differences:
        ordinary = self._ordinary[1]
        seasonal = self._seasonal[1]
        if seasonal is None:
            seasonal = seasonal_differences_needed(y, period)
        if ordinary is None:
            ordinary = differences_needed(y, seasonal, period)
        return Differences(ordinary, seasonal, period)

    def _may_have_constant(self, differences: Differences) -> bool:
        if self.constant is not None:
            return self.constant
        return not (self._is_fixed and differences.lags)

    def _choices(self, points: int, differences: Differences) -> Choices:
        """The values that the stepwise search may try for p, q, P, Q and the constant."""
        period = differences.period
        most = min(MOST_SEARCHED, points // DATA_FOR_A_TERM)
        most_seasonal = min(MOST_SEARCHED_SEASONAL, points // period // DATA_FOR_A_TERM, LONGEST_SEARCHED_LAG // period)

        def terms(fixed: int | None, limit: int) -> list[int]:
            return list(range(limit + 1)) if fixed is None else [fixed]

        if self._is_fixed or self.constant is not None:
            constants = [self._may_have_constant(differences)]
        elif len(differences.lags) < 2:
            constants = [True, False]
        else:  # a constant would be a quadratic trend
            constants = [False]
        p, _, q = self._ordinary
        seasonal_p, _, seasonal_q = self._seasonal
        return Choices(
            terms(p, most),
            terms(q, most),
            terms(seasonal_p, most_seasonal),
            terms(seasonal_q, most_seasonal),
            constants,
        )

    def _parameters(self, order: Order, differences: Differences) -> dict[str, Any]:
        parameters = {"p": order.p, "d": differences.ordinary, "q": order.q, "constant": order.constant}
        if self._is_seasonal:
            parameters |= {
                "seasonal_p": order.seasonal_p,
                "seasonal_d": differences.seasonal,
                "seasonal_q": order.seasonal_q,
                "period": differences.period,
            }
        return parameters


def _series_fit(y: Array, differences: Differences, size: float, order: Order, fitted: Any) -> SeriesFit:
    """`fitted` is statsmodels' fit to the differences of y, divided by `size`."""
    lost = sum(differences.lags)

    def forecast(past: Array, steps: int) -> Array:
        filtered = fitted if np.array_equal(past, y) else fitted.apply(differences.take(past) / size)
        return differences.undo(size * filtered.forecast(steps), past)

    def responses(steps: int) -> Array:
        from statsmodels.tsa.arima_process import arma2ma

        weights = arma2ma(fitted.polynomial_reduced_ar, fitted.polynomial_reduced_ma, steps)
        return size * np.sqrt(_variance(fitted, order)) * differences.undo(weights, np.zeros(lost))

    def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
        half = NormalDist().inv_cdf((1 + coverage) / 2) * np.sqrt(np.cumsum(responses(steps) ** 2))
        middle = forecast(past, steps)
        return middle - half, middle + half

    return SeriesFit(
        forecast,
        np.concatenate([np.full(lost, np.nan), y[lost:] - size * fitted.resid]),
        interval,
        responses=responses,
        capped=(fitted.mle_retvals or {}).get("warnflag") == 1,
    )


def _variance(fitted: Any, order: Order) -> float:
    """The variance of the next error, allowing for the coefficients that were estimated."""
    degrees = max(1, fitted.nobs - order.coefficients)
    if order.is_seasonal:  # early residuals have a larger variance, which the Kalman filter allows for
        return float(fitted.get_forecast(1).var_pred_mean[0] * fitted.nobs / degrees)
    return float(np.sum(fitted.resid**2) / degrees)
