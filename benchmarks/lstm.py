"""The fused LSTM kernels against a torch.nn.LSTM loop with fused Adam, one core each.

    python benchmarks/lstm.py

The shapes span Wang's grid: 204 points, windows and states of 2 to 24, 500 steps. Ours has peepholes, which
torch.nn.LSTM lacks. The times are CPU times.
"""

import time
from itertools import product

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view
from threadpoolctl import threadpool_limits

from relicli.models.base import Training
from relicli.models.recurrent.model import Lstm

SIZES = (2, 7, 13, 19, 24)
STEPS, RATE = 500, 0.01


def torch_seconds(windows: np.ndarray, units: int, steps: int = STEPS) -> float:
    series = torch.tensor(windows.T[:, :, None], dtype=torch.float32)
    inputs, targets = series[:-1].contiguous(), series[1:].contiguous()
    started = time.process_time()
    lstm, readout = torch.nn.LSTM(1, units), torch.nn.Linear(units, 1)
    adam = torch.optim.Adam([*lstm.parameters(), *readout.parameters()], RATE, fused=True)
    for _ in range(steps):
        adam.zero_grad()
        torch.nn.functional.mse_loss(readout(lstm(inputs)[0]), targets).backward()
        adam.step()
    return time.process_time() - started


def our_seconds(windows: np.ndarray, units: int) -> float:
    model = Lstm(units=units, steps=STEPS, learning_rate=RATE)
    started = time.process_time()
    model.fit(Training(windows[:, :-1], windows[:, -1]), np.random.default_rng(0))
    return time.process_time() - started


def main() -> None:
    torch.set_num_threads(1)
    series = np.random.default_rng(0).normal(size=204) + np.sin(np.arange(204) * np.pi / 6)
    Lstm().prepare()
    torch_seconds(sliding_window_view(series, 3), 2, steps=5)
    totals = np.zeros(2)
    print(f"{'lags':>5}{'units':>6}{'reli, s':>9}{'torch':>7}{'ratio':>7}")
    for lags, units in product(SIZES, SIZES):
        windows = sliding_window_view(series, lags + 1)
        ours, theirs = our_seconds(windows, units), torch_seconds(windows, units)
        totals += ours, theirs
        print(f"{lags:5}{units:6}{ours:9.3f}{theirs:7.2f}{theirs / ours:7.1f}")
    print(f"total {totals[0]:.2f} s against {totals[1]:.2f} s: {totals[1] / totals[0]:.1f} times less")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
