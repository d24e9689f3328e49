"""The kernel of an SVR, and what any of the solvers returns."""

from dataclasses import dataclass, replace

import numpy as np

from relicli.support.arrays import Array, squared_distances

Folds = list[tuple[Array, Array]]  # the training rows and the held-out rows of each


@dataclass(frozen=True)
class Kernel:
    name: str
    gamma: float
    degree: int
    coef0: float

    @property
    def definite(self) -> bool:
        """Whether the problem is convex, which the exact solver needs."""
        return self.name != "sigmoid" and not (self.name == "polynomial" and self.coef0 < 0)

    def with_gamma(self, gamma: float) -> "Kernel":
        return replace(self, gamma=gamma)

    def __call__(self, a: Array, b: Array) -> Array:
        """Kernel values, minus 1 for RBF. That is more precise, and changes no prediction since beta sums to zero."""
        if self.name == "rbf":
            return np.expm1(-self.gamma * squared_distances(a, b))
        if self.name == "linear":
            return a @ b.T
        inner = self.gamma * (a @ b.T) + self.coef0
        return inner**self.degree if self.name == "polynomial" else np.tanh(inner)


@dataclass(frozen=True)
class Solution:
    kernel: Kernel
    inputs: Array
    beta: Array  # alpha - alpha*, for every training point
    intercept: float
    capped: bool = False  # a solver stopped at its iteration cap

    def predict(self, inputs: Array) -> Array:
        support = self.beta != 0
        return self.kernel(inputs, self.inputs[support]) @ self.beta[support] + self.intercept
