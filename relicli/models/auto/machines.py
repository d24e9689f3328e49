"""SVR as experts: a small grid of settings, which the averaging then tunes."""

from itertools import product

import numpy as np

from relicli.models.auto.experts import Experts
from relicli.models.svr.solvers import ExactSearch, Kernel, solve
from relicli.support.arrays import Array, spread

SHORTEST, LONGEST = 20, 150  # values to learn from
ORIGINS = 6
LAGS = (1, 3)
SETTINGS = np.array(list(product((1.0, 30.0), (0.05, 0.4), (0.2, 1.5))))  # C, epsilon, gamma on standard scores
SHARE = 0.03


def machines(y: Array, steps: int, fallback: Array, positive: bool) -> Experts | None:
    """Before its first origin each follows `fallback`, so that it gains or loses only by its own forecasts."""
    recent = y[-LONGEST:]
    if len(recent) < SHORTEST or np.ptp(recent) == 0:
        return None
    centre, size = recent.mean(), spread(recent)
    z, first = (recent - centre) / size, max(SHORTEST // 2, len(recent) // 3)
    rows = []
    for lags in LAGS:
        windows = np.lib.stride_tricks.sliding_window_view(z, lags)
        # The last window has no target yet. As a fold of its own, it gives the next value.
        blocks = [*np.array_split(np.arange(first, len(z)) - lags, ORIGINS), np.array([len(z) - lags])]
        search = ExactSearch(
            windows, np.append(z[lags:], 0.0), Kernel("rbf", 1.0, 1, 0.0), [(np.arange(b[0]), b) for b in blocks]
        )
        settings = SETTINGS / [1, 1, lags]
        for setting, predicted in zip(settings, search.predict(settings)[0]):
            rows.append(np.concatenate([predicted, _continued(z, lags, setting, steps)]))
    means = np.tile(fallback, (len(rows), 1))
    own = means[:, len(y) - len(z) + first :]
    own[:] = np.where(np.isnan(rows), own, centre + size * np.array(rows))
    if positive:
        means = np.maximum(means, 0.1 * fallback)
    return Experts(
        ["svr"] * len(rows), np.full(len(rows), SHARE / len(rows)), means, np.tile([0.3, 0.0], (len(rows), 1))
    )


def _continued(z: Array, lags: int, setting: Array, steps: int) -> Array:
    """The values after the next one."""
    if steps == 1:
        return np.zeros(0)
    windows = np.lib.stride_tricks.sliding_window_view(z[:-1], lags)
    machine = solve(windows, z[lags:], setting[0], setting[1], Kernel("rbf", setting[2], 1, 0.0), "exact")
    path = np.concatenate([z[-lags:], np.zeros(steps)])
    for step in range(steps):
        path[lags + step] = machine.predict(path[None, step : lags + step])[0]
    return path[lags + 1 :]
