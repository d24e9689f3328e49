"""SVR as experts: a small grid of settings, which the averaging then tunes."""

from itertools import product

import numpy as np

from relicli.models.auto.experts import Expert, Response
from relicli.models.svr.solution import Kernel
from relicli.models.svr.solvers import ExactSearch, solve
from relicli.support.arrays import Array, spread

SHORTEST, LONGEST = 20, 150  # values to learn from
ORIGINS = 6
LAGS = (1, 3)
COSTS, EPSILONS, GAMMAS = (1.0, 30.0), (0.05, 0.4), (0.2, 1.5)  # on standard scores; gamma is for each lag
SHARE = 0.03  # of the prior
RESPONSE = Response(level_gain=0.3)  # a guess: a machine has no gain of its own
LOWEST_SHARE = 0.1  # of the fallback, on positive data


def machines(y: Array, steps: int, fallback: Array, positive: bool) -> list[Expert]:
    """Before its first origin each follows `fallback`, so that it gains or loses only by its own forecasts."""
    recent = y[-LONGEST:]
    if len(recent) < SHORTEST or np.ptp(recent) == 0:
        return []
    centre, size = recent.mean(), spread(recent)
    z, first = (recent - centre) / size, max(SHORTEST // 2, len(recent) // 3)
    forecasts = centre + size * np.concatenate([_forecasts(z, lags, first, steps) for lags in LAGS])
    means = np.tile(fallback, (len(forecasts), 1))
    own = means[:, -forecasts.shape[1] :]
    own[:] = np.where(np.isnan(forecasts), own, forecasts)
    if positive:
        means = np.maximum(means, LOWEST_SHARE * fallback)
    return [Expert("svr", SHARE / len(means), row, RESPONSE) for row in means]


def _forecasts(z: Array, lags: int, first: int, steps: int) -> Array:
    """A row for each setting: of the values from `first` on, and `steps` more."""
    windows = np.lib.stride_tricks.sliding_window_view(z, lags)
    # The last window has no target yet. As a fold of its own, it gives the next value.
    blocks = [*np.array_split(np.arange(first, len(z)) - lags, ORIGINS), np.array([len(z) - lags])]
    folds = [(np.arange(held[0]), held) for held in blocks]
    search = ExactSearch(windows, np.append(z[lags:], 0.0), Kernel("rbf", 1.0, 1, 0.0), folds)
    settings = np.array(list(product(COSTS, EPSILONS, np.divide(GAMMAS, lags))))
    one_step, *_ = search.predict(settings)
    return np.column_stack([one_step, [_after_next(z, lags, setting, steps) for setting in settings]])


def _after_next(z: Array, lags: int, setting: Array, steps: int) -> Array:
    if steps == 1:
        return np.zeros(0)
    cost, epsilon, gamma = setting
    windows = np.lib.stride_tricks.sliding_window_view(z[:-1], lags)
    machine = solve(windows, z[lags:], cost, epsilon, Kernel("rbf", gamma, 1, 0.0), "exact")
    path = np.concatenate([z[-lags:], np.zeros(steps)])
    for step in range(steps):
        path[lags + step] = machine.predict(path[None, step : lags + step])[0]
    return path[lags + 1 :]
