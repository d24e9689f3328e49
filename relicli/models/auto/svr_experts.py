"""SVR as experts: one for each point of a small grid of settings, so that the mixture's weights do the tuning."""

from itertools import product

import numpy as np

from relicli.models.auto.experts import Expert, Gains
from relicli.models.svr.solution import Kernel
from relicli.models.svr.solvers import ExactSearch, solve
from relicli.support.arrays import Array, spread

SHORTEST = 20  # a shorter record gets no SVR experts
LONGEST = 150  # only this many of the latest values are learned from
ORIGINS = 6  # how often each SVR is refitted along the record
LAGS = (1, 3)
# The grid, for standardised values. Gamma is divided by the number of lags.
COSTS = (1.0, 30.0)
EPSILONS = (0.05, 0.4)
GAMMAS = (0.2, 1.5)
SHARE = 0.03  # the prior weight of all the SVR experts together
GAINS = Gains(level_gain=0.3)  # assumed, since SVR has no smoothing gain of its own
LOWEST_SHARE = 0.1  # of the fallback, on positive data


def svr_experts(y: Array, steps: int, fallback: Array, positive: bool) -> list[Expert]:
    """Before its first origin each follows `fallback`, so that it gains or loses only by its own forecasts."""
    recent = y[-LONGEST:]
    if len(recent) < SHORTEST or np.ptp(recent) == 0:
        return []
    centre = recent.mean()
    size = spread(recent)
    z = (recent - centre) / size
    first = max(SHORTEST // 2, len(recent) // 3)
    forecasts = centre + size * np.concatenate([_forecasts(z, lags, first, steps) for lags in LAGS])
    means = np.tile(fallback, (len(forecasts), 1))
    own = means[:, -forecasts.shape[1] :]
    own[:] = np.where(np.isnan(forecasts), own, forecasts)
    if positive:
        means = np.maximum(means, LOWEST_SHARE * fallback)
    return [Expert("svr", SHARE / len(means), row, GAINS) for row in means]


def _forecasts(z: Array, lags: int, first: int, steps: int) -> Array:
    """A row for each setting: rolling-origin forecasts of the values from `first` on, and of `steps` more."""
    windows = np.lib.stride_tricks.sliding_window_view(z, lags)
    # The last window has no target yet. As a fold of its own, it gives the next value.
    blocks = [*np.array_split(np.arange(first, len(z)) - lags, ORIGINS), np.array([len(z) - lags])]
    folds = [(np.arange(held[0]), held) for held in blocks]
    search = ExactSearch(windows, np.append(z[lags:], 0.0), Kernel("rbf", 1.0, 1, 0.0), folds)
    settings = np.array(list(product(COSTS, EPSILONS, np.divide(GAMMAS, lags))))
    one_step, *_ = search.predict(settings)
    return np.column_stack([one_step, [_after_next(z, lags, setting, steps) for setting in settings]])


def _after_next(z: Array, lags: int, setting: Array, steps: int) -> Array:
    """Recursive forecasts of steps 2 to `steps`, from one fit to all of z."""
    if steps == 1:
        return np.zeros(0)
    cost, epsilon, gamma = setting
    windows = np.lib.stride_tricks.sliding_window_view(z[:-1], lags)
    solution = solve(windows, z[lags:], cost, epsilon, Kernel("rbf", gamma, 1, 0.0), "exact")
    path = np.concatenate([z[-lags:], np.zeros(steps)])
    for step in range(steps):
        path[lags + step] = solution.predict(path[None, step : lags + step])[0]
    return path[lags + 1 :]
