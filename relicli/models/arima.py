"""ARIMA on statsmodels, with a fixed order or by the stepwise search of Hyndman and Khandakar (2008)."""

import math
import warnings
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.support.arrays import Array, Rng, spread
from relicli.support.errors import InputError
from relicli.tuners.space import Dimension, Range

KPSS_CRITICAL = 0.463  # 5%, for a constant level
MOST_MODELS = 94
STEPS = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]


class Order(NamedTuple):
    p: int
    q: int
    constant: bool


def _is_constant(values: Array, size: float) -> bool:
    return np.ptp(values) <= 1e-12 * size


def kpss_statistic(y: Array) -> float:
    from statsmodels.tsa.stattools import kpss

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its table of p-values, which is not used
        return float(kpss(y, regression="c", nlags=int(3 * math.sqrt(len(y)) / 13))[0])


def differences_needed(y: Array) -> int:
    for d in range(2):
        changes = np.diff(y, d)
        if _is_constant(changes, np.abs(y).max()) or kpss_statistic(changes) <= KPSS_CRITICAL:
            return d
    return 2


def _estimate(changes: Array, order: Order) -> Any:
    """Exact maximum likelihood on the differenced series, as R does it."""
    from statsmodels.tsa.arima.model import ARIMA

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = ARIMA(
            changes,
            order=(order.p, 0, order.q),
            trend="c" if order.constant else "n",
            concentrate_scale=bool(any(order)),
        )
        return model.fit(cov_type="none", method_kwargs={"maxiter": 200})


def _aicc(fitted: Any, order: Order) -> float:
    """Infinite for a model with a root too near the unit circle."""
    k, n = sum(order) + 1, fitted.nobs
    roots = np.concatenate([fitted.arroots if order.p else [], fitted.maroots if order.q else []])
    if n - k - 1 <= 0 or (np.abs(roots) < 1.01).any() or not np.isfinite(fitted.llf):
        return math.inf
    return float(-2 * fitted.llf + 2 * k + 2 * k * (k + 1) / (n - k - 1))


class Arima(SeriesModel):
    """ARIMA(p, d, q). What is left unset is chosen by KPSS tests and a stepwise AICc search."""

    slow = True

    order: tuple[int, int, int] | None = Field(default=None, description="[p, d, q], all at once")
    p: int | None = Field(default=None, ge=0, le=50, description="Autoregressive terms")
    d: int | None = Field(default=None, ge=0, le=2, description="Differences")
    q: int | None = Field(default=None, ge=0, le=50, description="Moving-average terms")
    constant: bool | None = Field(default=None, description="A mean, or a drift; with a fixed order, only where d is 0")

    def model_post_init(self, _: Any) -> None:
        if self.order and (
            min(self.order) < 0 or self.order[1] > 2 or max(self.order) > 50 or {"p", "d", "q"} & self.model_fields_set
        ):
            raise ValueError("takes p, d and q, or else an order with d up to 2 and none negative")

    def prepare(self) -> None:
        import_module("statsmodels.tsa.arima.model")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"p": Range(0, 3, integer=True), "q": Range(0, 3, integer=True)}

    def prior(self, train: Training) -> dict[str, Any]:
        return {"p": 1, "q": 1}

    def unused(self, searched: list[str]) -> dict[str, str]:
        return dict.fromkeys("pdq", "order fixes it") if self.order or "order" in searched else {}

    def min_points(self, period: int) -> int:
        return 4 + sum(part or 0 for part in self.order or (self.p, self.d, self.q))

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        y = train.targets
        p, d, q = self.order or (self.p, self.d, self.q)
        d = differences_needed(y) if d is None else d
        changes = np.diff(y, d)
        if _is_constant(changes, np.abs(y).max()):  # nothing to estimate, and no likelihood
            step = changes.mean() if self.constant is not False and (d == 0 or self.constant or None in (p, q)) else 0.0
            return SeriesFit(
                lambda past, steps: _integrate(np.full(steps, step), past, d),
                parameters={"p": 0, "d": d, "q": 0, "constant": bool(step)},
            )
        size = spread(changes)  # the optimiser's tolerances suit numbers near 1
        order, fitted = self._choose(changes / size, p, d, q)

        def filtered(past: Array) -> Any:
            return fitted if np.array_equal(past, y) else fitted.apply(np.diff(past, d) / size)

        def forecast(past: Array, steps: int) -> Array:
            return _integrate(size * filtered(past).forecast(steps), past, d)

        def interval(past: Array, steps: int, coverage: float) -> tuple[Array, Array]:
            from statistics import NormalDist

            from statsmodels.tsa.arima_process import arma2ma

            weights = _integrate(arma2ma(fitted.polynomial_ar, fitted.polynomial_ma, steps), np.zeros(3), d)
            variance = np.sum(fitted.resid**2) / max(1, len(changes) - sum(order))
            half = NormalDist().inv_cdf((1 + coverage) / 2) * size * np.sqrt(variance * np.cumsum(weights**2))
            middle = forecast(past, steps)
            return middle - half, middle + half

        return SeriesFit(
            forecast,
            np.concatenate([np.full(d, np.nan), y[d:] - size * fitted.resid]),
            interval,
            parameters={"p": order.p, "d": d, "q": order.q, "constant": order.constant},
            capped=(fitted.mle_retvals or {}).get("warnflag") == 1,
        )

    def _choose(self, changes: Array, p: int | None, d: int, q: int | None) -> tuple[Order, Any]:
        if p is not None and q is not None:
            order = Order(p, q, d == 0 if self.constant is None else self.constant)
            return order, _estimate(changes, order)
        most = min(5, (len(changes) + d) // 3)
        constants = [self.constant] if self.constant is not None else [True, False] if d < 2 else [False]
        tried: dict[Order, tuple[float, Any]] = {}

        def improves(ar: int, ma: int, constant: bool) -> bool:
            order = Order(ar if p is None else p, ma if q is None else q, constant)
            if (
                order in tried
                or min(ar, ma) < 0
                or (p is None and ar > most)
                or (q is None and ma > most)
                or len(tried) >= MOST_MODELS
            ):
                return False
            best = min((score for score, _ in tried.values()), default=math.inf)
            try:
                fitted = _estimate(changes, order)
                tried[order] = (_aicc(fitted, order), fitted)
            except (ValueError, IndexError, np.linalg.LinAlgError):
                tried[order] = (math.inf, None)
            return tried[order][0] < best

        for ar, ma in [(2, 2), (0, 0), (1, 0), (0, 1)]:
            improves(ar, ma, constants[0])
        improves(0, 0, constants[-1])
        while True:
            best = min(tried, key=lambda order: (tried[order][0], sum(order)))
            moves = [(best.p + dp, best.q + dq, best.constant) for dp, dq in STEPS]
            if not any(improves(*move) for move in [*moves, *((best.p, best.q, c) for c in constants)]):
                break
        if tried[best][1] is None:
            raise InputError("no ARIMA model could be fitted to this series. Fix a small order, such as [0, 1, 0].")
        return best, tried[best][1]


def _integrate(changes: Array, past: Array, d: int) -> Array:
    for order in reversed(range(d)):
        changes = np.diff(past, order)[-1] + np.cumsum(changes)
    return changes
