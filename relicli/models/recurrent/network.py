"""A recurrent network, with its weights in the one layout that both engines use."""

from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array, Rng

# Blocks of rows in `gates`: LSTM i, f, g, o as in torch; GRU reset, update, and the new state's
# part from the old state, whose part from the input is in `extra`.
BLOCKS = {"rnn": 1, "gru": 3, "lstm": 4}


class Weights(NamedTuple):
    gates: Array  # (blocks * units, units + 2): on the last state, on the input, and the bias
    extra: Array  # (3, units): the LSTM's peepholes into i, f and o; the GRU's input weight and bias
    readout: Array  # (units + 1,), with the bias last


class Network(NamedTuple):
    cell: str
    peepholes: bool
    weights: Weights

    @property
    def units(self) -> int:
        return len(self.weights.readout) - 1


def untrained(cell: str, units: int, peepholes: bool, rng: Rng) -> Network:
    """The weights are uniform within 1 / sqrt(units), as in torch."""
    bound = units**-0.5
    gates, extra, readout = (
        rng.uniform(-bound, bound, shape).astype(np.float32)
        for shape in [(BLOCKS[cell] * units, units + 2), (3, units), (units + 1,)]
    )
    if cell == "gru":
        gates[2 * units :, units] = extra[2] = 0
    elif cell == "rnn" or not peepholes:
        extra[:] = 0
    return Network(cell, peepholes, Weights(gates, extra, readout))
