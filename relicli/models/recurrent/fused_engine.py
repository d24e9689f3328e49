"""Forward pass, back-propagation through time and Adam, fused into Numba kernels.

These networks are so small that torch spends its time on overhead. Here everything is float32, with the
windows on the contiguous axis, so each cell is a vectorised loop and each time step one matrix product.
The windows go through in blocks that keep the activations in the cache.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy import float32 as f32

from relicli.models.recurrent import fused_cells
from relicli.models.recurrent.fused_cells import BLOCK, FAST, inner
from relicli.models.recurrent.network import Weights
from relicli.models.recurrent.product import WIDTH, multiply
from relicli.support.arrays import Array, aligned_zeros
from relicli.support.jit import REORDER, inlined, kernel

RNN, GRU, LSTM = range(3)
CELLS = {"rnn": RNN, "gru": GRU, "lstm": LSTM}
TINY = f32(1e-20)  # smaller gradients would soon be subnormal, which is slow


@inlined(fastmath=FAST)
def _pass(
    cell: int, weights: Weights, x: Array, y: Array, shares: Array, work: Any, gradient: Weights, backward: bool
) -> Any:
    """One block: x and y are (steps, BLOCK), and `shares` is each output's weight in the loss."""
    gates, extra, readout = weights
    z, h, c, kept, outputs, dh, dc, across, product, turned = work
    length, units = len(x), len(readout) - 1
    for t in range(length):
        for b in range(BLOCK):
            h[t, units, b] = x[t, b]
        multiply(gates, h[t], z[t], False)
        if cell == LSTM:
            fused_cells.lstm_forward(z[t], c[t], c[t + 1], kept[t], h[t + 1], extra)
        elif cell == GRU:
            fused_cells.gru_forward(z[t], h[t], kept[t], h[t + 1], extra)
        else:
            fused_cells.rnn_forward(z[t], h[t + 1])
        fused_cells.read_out(h[t + 1], readout, outputs[t])
    if not backward:
        return 0.0
    loss = f32(0)
    dh[:] = 0
    dc[:] = 0
    for t in range(length - 1, -1, -1):
        for b in range(BLOCK):
            error = outputs[t, b] - y[t, b]
            loss += shares[t, b] * error * error
            outputs[t, b] = f32(2) * shares[t, b] * error
        fused_cells.read_out_backward(h[t + 1], readout, outputs[t], dh, gradient.readout)
        if cell == LSTM:
            fused_cells.lstm_backward(z[t], c[t], c[t + 1], kept[t], dh, dc, extra, gradient.extra)
        elif cell == GRU:
            fused_cells.gru_backward(z[t], h[t], kept[t], dh, dc, gradient.extra)
        else:
            fused_cells.rnn_backward(z[t], h[t + 1], dh)
        _transpose(h[t], turned)
        multiply(z[t], turned, product, t < length - 1)
        if t > 0:
            multiply(across, z[t], dh, False)
    for row in range(len(gates)):
        _add(gradient.gates[row], product[row])
    return loss


@inner
def _transpose(source: Array, target: Array) -> None:
    for column in range(source.shape[1]):
        for row in range(source.shape[0]):
            target[column, row] = source[row, column]


@inner
def _add(total: Array, part: Array) -> None:
    for i in range(len(total)):
        total[i] += part[i]


@kernel(fastmath=FAST)
def _forward(cell: int, weights: Weights, x: Array, work: Any) -> None:
    _pass(cell, weights, x, x, x, work, weights, False)


@kernel(fastmath=REORDER)
def _descend(
    cell: int, flat: Array, weights: Weights, flat_gradient: Array, gradient: Weights, frozen: Array,
    x: Array, y: Array, shares: Array, work: Any, moments: Array, rate: float, first: int, losses: Array,
) -> None:  # fmt: skip
    """Steps of Adam with torch's constants. `weights` and `gradient` are views of the flat arrays."""
    across = work[7]
    for step in range(len(losses)):
        flat_gradient[:] = 0
        _transpose(weights.gates[:, : len(across)], across)
        losses[step] = 0
        for block in range(len(x)):
            losses[step] += _pass(cell, weights, x[block], y[block], shares[block], work, gradient, True)
        size = f32(rate / (1 - 0.9 ** (first + step + 1)))
        correction = f32(1 / (1 - 0.999 ** (first + step + 1)))
        for i in range(len(flat)):
            g = f32(0) if frozen[i] or abs(flat_gradient[i]) < TINY else flat_gradient[i]
            flat_gradient[i] = g
            moments[0, i] = f32(0.9) * moments[0, i] + f32(0.1) * g
            moments[1, i] = f32(0.999) * moments[1, i] + f32(0.001) * g * g
            flat[i] -= size * moments[0, i] / (np.sqrt(moments[1, i] * correction) + f32(1e-8))


def _blocks(values: Array) -> Array:
    """(windows, steps) as (blocks, steps, BLOCK), padded with zeros."""
    padded = np.zeros((-(-len(values) // BLOCK) * BLOCK, values.shape[1]), dtype=f32)
    padded[: len(values)] = values
    return np.ascontiguousarray(padded.reshape(-1, BLOCK, values.shape[1]).transpose(0, 2, 1))


def _workspace(weights: Weights, length: int) -> tuple[Array, ...]:
    rows, units = len(weights.gates), len(weights.readout) - 1
    padded = -(-(units + 2) // WIDTH) * WIDTH
    zeros = partial(aligned_zeros, dtype=f32)
    z, h = zeros(length, rows, BLOCK), zeros(length + 1, units + 2, BLOCK)
    h[:, units + 1] = 1
    c, kept, outputs = (zeros(length + 1, units, BLOCK), zeros(length, units, BLOCK), zeros(length, BLOCK))
    return (
        z,
        h,
        c,
        kept,
        outputs,
        zeros(units, BLOCK),
        zeros(units, BLOCK),
        zeros(units, rows),
        zeros(rows, padded),
        zeros(BLOCK, padded),
    )


def _views(flat: Array, like: Weights) -> Weights:
    parts = np.split(flat, np.cumsum([part.size for part in like])[:-1])
    return Weights(*(part.reshape(shape.shape) for part, shape in zip(parts, like)))


def train(
    cell: str,
    peepholes: bool,
    weights: Weights,
    inputs: Array,
    targets: Array,
    steps: int,
    rate: float,
    gradient: Weights | None = None,
) -> Array:
    """Adam, in place. `targets` has a column for each of the last steps that count; `gradient` gets the last."""
    flat = np.concatenate([part.ravel() for part in weights])
    flat_gradient, frozen = np.zeros_like(flat), np.zeros(len(flat), dtype=bool)
    units = len(weights.readout) - 1
    if cell == "gru":
        _views(frozen, weights).gates[2 * units :, units] = True
    elif not peepholes:
        _views(frozen, weights).extra[:] = True
    y, shares = np.zeros((2, *inputs.shape))
    y[:, -targets.shape[1] :], shares[:, -targets.shape[1] :] = targets, 1 / targets.size
    trained, slopes = _views(flat, weights), _views(flat_gradient, weights)
    data = (
        _blocks(inputs),
        _blocks(y),
        _blocks(shares),
        _workspace(weights, inputs.shape[1]),
        np.zeros((2, len(flat)), dtype=f32),
    )
    losses = np.zeros(steps)
    for first in range(0, steps, 100):  # Python sees Ctrl-C only between calls
        _descend(
            CELLS[cell],
            flat,
            trained,
            flat_gradient,
            slopes,
            frozen,
            *data,
            float(rate),
            first,
            losses[first : first + 100],
        )
    for part, value in zip((*weights, *(gradient or ())), (*trained, *slopes)):
        part[:] = value
    return losses


def predict(cell: str, peepholes: bool, weights: Weights, inputs: Array) -> Array:
    work, last = _workspace(weights, inputs.shape[1]), []
    for x in _blocks(inputs):
        _forward(CELLS[cell], weights, x, work)
        last.append(work[4][-1].copy())
    return np.concatenate(last)[: len(inputs)]
