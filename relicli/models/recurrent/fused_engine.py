"""Training and prediction by Numba kernels.

These networks are so small that torch spends its time on overhead. Here everything is float32, and the windows go
through in blocks, one to a lane of a vector, which keeps the activations in the cache.
"""

from functools import partial

import numpy as np

from relicli.models.recurrent import fused_passes
from relicli.models.recurrent.fused_passes import Activations, Scratch
from relicli.models.recurrent.lanes import LANES
from relicli.models.recurrent.network import Network, Weights
from relicli.support.arrays import Array, aligned_zeros

CELLS = {"rnn": fused_passes.RNN, "gru": fused_passes.GRU, "lstm": fused_passes.LSTM}
STEPS_A_CALL = 100  # training steps per call of the kernel; Python sees Ctrl-C only between calls
_zeros = partial(aligned_zeros, dtype=np.float32)


def _blocks(values: Array) -> Array:
    """(windows, steps) as (blocks, steps, LANES), padded with zeros."""
    windows, length = values.shape
    padded = np.zeros((windows + -windows % LANES, length), dtype=np.float32)
    padded[:windows] = values
    return np.ascontiguousarray(padded.reshape(-1, LANES, length).transpose(0, 2, 1))


def _activations(network: Network, length: int) -> Activations:
    units = network.units
    rows = len(network.weights.gates)
    h = _zeros(length + 1, units + 2, LANES)
    h[:, units + 1] = 1
    if rows % 2 == 0:
        rows += 1  # with an even stride, a row's time steps may compete for the same few sets of the CPU cache
    return Activations(
        z=_zeros(length, rows, LANES),
        h=h,
        c=_zeros(length + 1, units, LANES),
        kept=_zeros(length, units, LANES),
        outputs=_zeros(length, LANES),
    )


def _views(flat: Array, like: Weights) -> Weights:
    parts = np.split(flat, np.cumsum([part.size for part in like])[:-1])
    return Weights(*(part.reshape(model.shape) for part, model in zip(parts, like)))


def _frozen(network: Network) -> Array:
    """A mask of the flat weights that this cell does not have, and that training must leave at 0."""
    frozen = np.zeros(sum(part.size for part in network.weights), dtype=bool)
    parts = _views(frozen, network.weights)
    units = network.units
    if network.cell == "gru":
        parts.gates[2 * units :, units] = True
    elif not network.peepholes:
        parts.extra[:] = True
    return frozen


class FusedTrainer:
    """Adam on a network's weights, in place. `targets` has a column for each final time step in the loss."""

    def __init__(self, network: Network, inputs: Array, targets: Array, rate: float) -> None:
        weights = network.weights
        units = network.units
        flat = np.concatenate([part.ravel() for part in weights])
        gradient = np.zeros_like(flat)
        moments = _zeros(2, len(flat))
        self.network = network
        self.done = 0
        self.weights = _views(flat, weights)
        self.gradient = _views(gradient, weights)
        y, shares = np.zeros((2, *inputs.shape))
        y[:, -targets.shape[1] :] = targets
        shares[:, -targets.shape[1] :] = 1 / targets.size
        scratch = Scratch(
            dh=_zeros(units, LANES),
            dc=_zeros(units, LANES),
            across=_zeros(units, len(weights.gates)),
            by_lane=_zeros(weights.extra.size + weights.readout.size, LANES),
        )
        state = (flat, self.weights, gradient, self.gradient.gates, _frozen(network), moments)
        data = (_blocks(inputs), _blocks(y), _blocks(shares))
        buffers = (_activations(network, inputs.shape[1]), scratch)
        self._descend = partial(fused_passes.descend, CELLS[network.cell], *state, *data, *buffers, float(rate))

    def advance(self, steps: int) -> Array:
        """Returns the loss before each step."""
        losses = np.zeros(steps)
        for first in range(0, steps, STEPS_A_CALL):
            self._descend(self.done + first, losses[first : first + STEPS_A_CALL])
        self.done += steps
        for part, trained in zip(self.network.weights, self.weights):
            part[:] = trained
        return losses


def predict(network: Network, inputs: Array) -> Array:
    activations = _activations(network, inputs.shape[1])
    last = []
    for x in _blocks(inputs):
        fused_passes.forward(CELLS[network.cell], network.weights, x, activations)
        last.append(activations.outputs[-1].copy())
    return np.concatenate(last)[: len(inputs)]
