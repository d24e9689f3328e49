"""The coefficients and the AICc of one order, on a series that is already differenced."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from relicli.support.arrays import Array

SMALLEST_ROOT = 1.01  # as in R, a search rejects a model with an AR or MA root of smaller modulus
MOST_ITERATIONS = 200


class Order(NamedTuple):
    p: int
    q: int
    seasonal_p: int
    seasonal_q: int
    constant: bool

    @property
    def coefficients(self) -> int:
        return sum(self)

    @property
    def is_seasonal(self) -> bool:
        return self.seasonal_p + self.seasonal_q > 0


@contextmanager
def _quietly() -> Iterator[None]:
    """statsmodels warns of its starting values, and poor candidates overflow."""
    import statsmodels.tsa.arima.model  # noqa: F401  (importing it turns its warnings on)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _model(changes: Array, order: Order, period: int) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    model = ARIMA(
        changes,
        order=(order.p, 0, order.q),
        seasonal_order=(order.seasonal_p, 0, order.seasonal_q, period if order.is_seasonal else 0),
        trend="c" if order.constant else "n",
        concentrate_scale=order.coefficients > 0,
    )
    model.ssm.filter_chandrasekhar = order.is_seasonal  # the same filter, and quicker for a long state
    return model


def estimate(changes: Array, order: Order, period: int) -> Any:
    """Exact maximum likelihood on the differenced series, as R does it."""
    with _quietly():
        start = _least_squares(changes, order, period) if order.is_seasonal else None
        model = _model(changes, order, period)
        return model.fit(start, cov_type="none", method_kwargs={"maxiter": MOST_ITERATIONS})


def estimate_roughly(changes: Array, order: Order, period: int) -> Any:
    """The exact likelihood at the conditional least-squares coefficients.

    A seasonal search uses this, since `estimate` takes up to a second for each seasonal model.
    """
    if order.coefficients == 0:
        return estimate(changes, order, period)
    with _quietly():
        model = _model(changes, order, period)
        coefficients = _least_squares(changes, order, period)
        if coefficients is None:
            raise ValueError("the least-squares model is not stationary and invertible")
        return model.filter(coefficients, cov_type="none", low_memory=True)


def aicc(fitted: Any, order: Order) -> float:
    """Infinite for a model with a root too near the unit circle."""
    k = order.coefficients + 1
    n = fitted.nobs
    if n - k - 1 <= 0 or not np.isfinite(fitted.llf):
        return math.inf
    if _smallest_root(fitted.polynomial_reduced_ar, fitted.polynomial_reduced_ma) < SMALLEST_ROOT:
        return math.inf
    return float(-2 * fitted.llf + 2 * k + 2 * k * (k + 1) / (n - k - 1))


def _smallest_root(*polynomials: Array) -> float:
    """The smallest modulus of any root. The coefficients start at the power 0."""
    return min(np.abs(np.roots(polynomial[::-1])).min(initial=math.inf) for polynomial in polynomials)


def _least_squares(changes: Array, order: Order, period: int) -> Array | None:
    """Conditional least-squares coefficients, in statsmodels' order. None if not stationary and invertible."""
    from scipy.optimize import least_squares
    from scipy.signal import lfilter

    edges = np.cumsum([order.constant, order.p, order.q, order.seasonal_p])

    def polynomial(terms: Array, seasonal_terms: Array) -> Array:
        seasonal = np.zeros(len(seasonal_terms) * period + 1)
        seasonal[::period] = [1, *seasonal_terms]
        return np.convolve([1, *terms], seasonal)

    def polynomials(coefficients: Array) -> tuple[Array, Array]:
        _, ar, ma, seasonal_ar, seasonal_ma = np.split(coefficients, edges)
        return polynomial(-ar, -seasonal_ar), polynomial(ma, seasonal_ma)

    def errors(coefficients: Array) -> Array:
        mean = coefficients[0] if order.constant else 0.0
        return lfilter(*polynomials(coefficients), changes - mean)

    start = np.zeros(order.coefficients)
    if order.constant:
        start[0] = changes.mean()
    found = least_squares(errors, start, ftol=1e-5, max_nfev=MOST_ITERATIONS).x
    return found if _smallest_root(*polynomials(found)) > 1 else None
