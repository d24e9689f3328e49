"""A feed-forward network with a linear output, on torch."""

from itertools import pairwise

import torch

from relicli.models.neural.training import Optimiser, Tensor, data, train, weights
from relicli.support.arrays import Array, Rng

ACTIVATIONS = {"logistic": torch.sigmoid, "gaussian": lambda z: torch.exp(-z * z), "tanh": torch.tanh}


class Perceptron:
    def __init__(self, inputs: int, hidden: list[int], activation: str, rng: Rng) -> None:
        self.activation = ACTIVATIONS[activation]
        self.layers = [
            (weights(rng.uniform(-0.5, 0.5, (before, after))), weights(rng.uniform(-0.5, 0.5, after)))
            for before, after in pairwise([inputs, *hidden, 1])
        ]
        self.losses: list[float] = []

    def __call__(self, rows: Tensor) -> Tensor:
        for matrix, bias in self.layers[:-1]:
            rows = self.activation(torch.addmm(bias, rows, matrix))
        matrix, bias = self.layers[-1]
        return torch.addmm(bias, rows, matrix)[:, 0]

    def learn(
        self, inputs: Array, targets: Array, steps: int, optimiser: Optimiser, decay: float = 0.0, **settings: float
    ) -> "Perceptron":
        x = data(inputs)
        y = data(targets)

        def loss() -> Tensor:
            error = torch.nn.functional.mse_loss(self(x), y)
            if not decay:
                return error
            return error + decay * sum((matrix * matrix).sum() for matrix, _ in self.layers)

        self.losses = train([part for layer in self.layers for part in layer], loss, steps, optimiser, **settings)
        return self
