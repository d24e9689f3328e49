"""The one training loop of the torch models. Import this only where torch is needed."""

from collections.abc import Callable
from functools import cache
from typing import Any, Literal

import numpy as np
import torch

from relicli.support.arrays import Array

Tensor = Any
Optimiser = Literal["lbfgs", "adam", "momentum", "normalised"]


def weights(values: Any) -> Tensor:
    """Starting values come from the run's NumPy generator, so torch's global one is never used."""
    return torch.tensor(np.asarray(values), requires_grad=True)


def data(values: Array) -> Tensor:
    return torch.tensor(np.ascontiguousarray(values))


def predictor(forward: Callable[[Tensor], Tensor]) -> Callable[[Array], Array]:
    def predict(inputs: Array) -> Array:
        with torch.no_grad():
            return forward(data(inputs)).numpy()

    return predict


def train(
    parameters: list[Tensor],
    loss: Callable[[], Tensor],
    steps: int,
    optimiser: Optimiser,
    rate: float = 1.0,
    momentum: float = 0.0,
) -> list[float]:
    """Full-batch steps. Returns the loss at each evaluation. `normalised` takes steps of length `rate`."""
    losses: list[float] = []

    def evaluate() -> Tensor:
        for parameter in parameters:
            parameter.grad = None
        value = loss()
        value.backward()
        losses.append(value.item())
        if optimiser == "normalised":
            length = torch.sqrt(sum((parameter.grad**2).sum() for parameter in parameters))
            for parameter in parameters:
                parameter.grad /= length + 1e-300
        return value

    if optimiser == "lbfgs":
        _lbfgs(parameters, evaluate, steps)
        return losses
    method = torch.optim.Adam(parameters, rate) if optimiser == "adam" else torch.optim.SGD(parameters, rate, momentum)
    for _ in range(steps):
        method.step(evaluate)
    return losses


def _lbfgs(parameters: list[Tensor], evaluate: Callable[[], Tensor], steps: int) -> None:
    """SciPy's L-BFGS, since torch's spends longer on its history than these networks do on their gradient."""
    from scipy.optimize import minimize

    views = [parameter.detach().numpy().reshape(-1) for parameter in parameters]
    edges = np.cumsum([0, *map(len, views)])

    def value_and_gradient(vector: Array) -> tuple[float, Array]:
        for view, start, stop in zip(views, edges, edges[1:]):
            view[:] = vector[start:stop]
        value = evaluate().item()
        return value, np.concatenate([parameter.grad.numpy().ravel() for parameter in parameters])

    options = {"maxiter": steps, "ftol": 1e-13, "gtol": 1e-9}
    best = minimize(value_and_gradient, np.concatenate(views), jac=True, method="L-BFGS-B", options=options).x
    value_and_gradient(best)  # leaves the parameters, and the last loss, at the best point


@cache
def warm_up() -> None:
    """torch imports much of itself at an optimiser's first step, which must not count as a run's time."""
    torch.set_num_threads(1)
    point = weights([1.0])
    for optimiser in ("adam", "lbfgs"):
        train([point], lambda: (point**2).sum(), 1, optimiser)
