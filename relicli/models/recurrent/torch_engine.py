"""The readable definition of the networks, and the oracle for the fused kernels."""

import numpy as np
import torch

from relicli.models.neural import training
from relicli.models.neural.training import Tensor, data
from relicli.models.recurrent.network import Weights
from relicli.support.arrays import Array


def forward(cell: str, peepholes: bool, weights: list[Tensor], inputs: Tensor) -> Tensor:
    """An output for each step of each window, from a zero state. The LSTM is Wang's equations 3 to 7."""
    gates, extra, readout = weights
    units = len(readout) - 1
    h = c = torch.zeros(len(inputs), units, dtype=inputs.dtype)
    # In a GRU the input reaches the new state through `extra` alone, outside the reset gate.
    from_input = gates[:, units] * (torch.arange(len(gates)) < 2 * units) if cell == "gru" else gates[:, units]
    outputs = []
    for x in inputs.T[:, :, None]:
        z = h @ gates[:, :units].T + x * from_input + gates[:, units + 1]
        if cell == "rnn":
            h = torch.tanh(z)
        elif cell == "gru":
            reset, update, old = z.chunk(3, dim=1)
            new = torch.tanh(x * extra[0] + extra[1] + torch.sigmoid(reset) * old)
            h = new + torch.sigmoid(update) * (h - new)
        else:
            i, f, g, o = z.chunk(4, dim=1)
            peep = extra * peepholes
            c = torch.sigmoid(f + peep[1] * c) * c + torch.sigmoid(i + peep[0] * c) * torch.tanh(g)
            h = torch.sigmoid(o + peep[2] * c) * torch.tanh(c)
        outputs.append(h @ readout[:units] + readout[units])
    return torch.stack(outputs, dim=1)


def train(
    cell: str, peepholes: bool, weights: Weights, inputs: Array, targets: Array, steps: int, rate: float
) -> Array:
    """Adam, in place. `targets` has a column for each of the last steps that count."""
    tensors = [training.weights(part) for part in weights]
    x, y = data(inputs), data(targets)

    def loss() -> Tensor:
        return ((forward(cell, peepholes, tensors, x)[:, -y.shape[1] :] - y) ** 2).mean()

    losses = training.train(tensors, loss, steps, "adam", rate)
    for part, tensor in zip(weights, tensors):
        part[:] = tensor.detach().numpy()
    return np.array(losses)


def predict(cell: str, peepholes: bool, weights: Weights, inputs: Array) -> Array:
    return forward(cell, peepholes, [data(part) for part in weights], data(inputs))[:, -1].numpy()
