"""The readable definition of the networks, against which the fused kernels are tested."""

import numpy as np
import torch

from relicli.models.neural.training import Tensor, data
from relicli.models.recurrent.network import Network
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


class TorchTrainer:
    """Adam on a network's weights, in place. `targets` has a column for each final time step in the loss."""

    def __init__(self, network: Network, inputs: Array, targets: Array, rate: float) -> None:
        self.network = network
        self.inputs = data(inputs)
        self.targets = data(targets)
        self.tensors = [torch.from_numpy(part).requires_grad_() for part in network.weights]  # on the same memory
        self.adam = torch.optim.Adam(self.tensors, rate)

    def advance(self, steps: int) -> Array:
        """Returns the loss before each step."""
        losses = np.zeros(steps)
        for step in range(steps):
            self.adam.zero_grad()
            outputs = forward(self.network.cell, self.network.peepholes, self.tensors, self.inputs)
            loss = ((outputs[:, -self.targets.shape[1] :] - self.targets) ** 2).mean()
            loss.backward()
            self.adam.step()
            losses[step] = loss.item()
        return losses


def predict(network: Network, inputs: Array) -> Array:
    tensors = [data(part) for part in network.weights]
    return forward(network.cell, network.peepholes, tensors, data(inputs))[:, -1].numpy()
