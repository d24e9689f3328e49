"""The kernels: the forward pass, back-propagation through time and Adam."""

from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from relicli.models.recurrent import fused_cells
from relicli.models.recurrent.lanes import add_to, inner, load, store, total, zero
from relicli.models.recurrent.network import Weights
from relicli.models.recurrent.product import add_outer_products, multiply
from relicli.support.arrays import Array
from relicli.support.jit import kernel

RNN, GRU, LSTM = range(3)
TINY = f32(1e-20)  # smaller gradients would soon be subnormal, which is slow


class Activations(NamedTuple):
    """Of one block, by time step. The names are those of `fused_cells`."""

    z: Array
    h: Array
    c: Array
    kept: Array
    outputs: Array


class Scratch(NamedTuple):
    """For the backward pass."""

    dh: Array
    dc: Array
    across: Array  # the gates' weights on the state, transposed
    by_lane: Array  # the gradients of `extra` and then of `readout`, before their lanes are summed


@inner
def _forward(cell: int, weights: Weights, x: Array, activations: Activations) -> None:
    gates, extra, readout = weights
    z, h, c, kept, outputs = activations
    units = len(readout) - 1
    for t in range(len(x)):
        sums = z[t]
        state = h[t]
        next_state = h[t + 1]
        store(state, units, load(x, t))
        multiply(gates, state, sums)
        if cell == LSTM:
            fused_cells.lstm_forward(sums, c[t], c[t + 1], kept[t], next_state, extra)
        elif cell == GRU:
            fused_cells.gru_forward(sums, state, kept[t], next_state, extra)
        else:
            fused_cells.rnn_forward(sums, next_state, units)
        output = zero() + readout[units]
        for u in range(units):
            output += readout[u] * load(next_state, u)
        store(outputs, t, output)


@inner
def _backward(cell: int, weights: Weights, y: Array, shares: Array, activations: Activations, scratch: Scratch) -> f32:
    """Returns the block's loss, in which `shares` is each output's weight."""
    _, extra, readout = weights
    z, h, c, kept, outputs = activations
    dh, dc, across, by_lane = scratch
    units = len(dh)
    loss = zero()
    for u in range(units):
        store(dh, u, zero())
        store(dc, u, zero())
    for t in range(len(y) - 1, -1, -1):
        sums = z[t]
        next_state = h[t + 1]
        error = load(outputs, t) - load(y, t)
        loss += load(shares, t) * error * error
        d_output = 2.0 * load(shares, t) * error
        for u in range(units):
            add_to(dh, u, readout[u] * d_output)
            add_to(by_lane, extra.size + u, d_output * load(next_state, u))
        add_to(by_lane, extra.size + units, d_output)
        if cell == LSTM:
            fused_cells.lstm_backward(sums, c[t], c[t + 1], kept[t], dh, dc, extra, by_lane)
        elif cell == GRU:
            fused_cells.gru_backward(sums, h[t], kept[t], dh, dc, by_lane)
        else:
            fused_cells.rnn_backward(sums, next_state, dh)
        if t > 0:
            multiply(across, sums, dh)
    return total(loss)


@inner
def _adam(flat: Array, gradient: Array, frozen: Array, moments: Array, rate: float, step: int) -> None:
    """With torch's constants. The first step is 1."""
    size = f32(rate / (1 - 0.9 ** float(step)))
    correction = f32(1 / (1 - 0.999 ** float(step)))
    for i in range(len(flat)):
        slope = f32(0) if frozen[i] or abs(gradient[i]) < TINY else gradient[i]
        gradient[i] = slope
        moments[0, i] = f32(0.9) * moments[0, i] + f32(0.1) * slope
        moments[1, i] = f32(0.999) * moments[1, i] + f32(0.001) * slope * slope
        flat[i] -= size * moments[0, i] / (np.sqrt(moments[1, i] * correction) + f32(1e-8))


@kernel(_nrt=False)
def forward(cell: int, weights: Weights, x: Array, activations: Activations) -> None:
    """One block: x is (steps, LANES)."""
    _forward(cell, weights, x, activations)


@kernel(_nrt=False)
def descend(
    cell: int, flat: Array, weights: Weights, gradient: Array, d_gates: Array, frozen: Array, moments: Array,
    x: Array, y: Array, shares: Array, activations: Activations, scratch: Scratch,
    rate: float, done: int, losses: Array,
) -> None:  # fmt: skip
    """Takes one Adam step for each item of `losses`, and stores the loss there. `done` steps came before.

    `weights` is a view of `flat`, and `d_gates` is a view of the start of `gradient`.
    """
    gates = weights.gates
    across = scratch.across
    by_lane = scratch.by_lane
    for step in range(len(losses)):
        for row in range(len(gates)):
            for u in range(len(across)):
                across[u, row] = gates[row, u]
        for i in range(gates.size):
            gradient[i] = 0
        loss = 0.0
        for block in range(len(x)):
            _forward(cell, weights, x[block], activations)
            loss += _backward(cell, weights, y[block], shares[block], activations, scratch)
            add_outer_products(activations.z, activations.h, d_gates)
        losses[step] = loss
        for row in range(len(by_lane)):
            gradient[gates.size + row] = total(load(by_lane, row))
            store(by_lane, row, zero())
        _adam(flat, gradient, frozen, moments, rate, done + step + 1)
