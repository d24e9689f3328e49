"""The general regression neural network of Specht (1991), with the kernel of MATLAB's newgrnn."""

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.neural.base import ScaledNetwork
from relicli.support.arrays import Array, Rng, squared_distances
from relicli.tuners.space import Dimension, Range

SPREADS = np.geomspace(0.001, 2, 25)
RECENT_ROWS = 2000  # the spread is chosen on these, since the cost of leave-one-out is quadratic in the rows


def exponents(distances: Array, spread: float) -> Array:
    """The log of the Gaussian kernel, from squared distances. The kernel is 0.5 at a distance of `spread`."""
    return -np.log(2) * distances / spread**2


def _average(distances: Array, targets: Array, spread: float) -> Array:
    weights = np.exp(exponents(distances - distances.min(axis=1, keepdims=True), spread))
    return weights @ targets / weights.sum(axis=1)


class Grnn(ScaledNetwork):
    """General regression neural network: a kernel-weighted mean of the training targets."""

    random = False

    spread: float | None = Field(default=None, gt=0, description="Kernel width; unset, chosen by leave-one-out")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"spread": Range(SPREADS[0], SPREADS[-1], log=True)}

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        spread = self.spread
        if spread is None:
            others = squared_distances(inputs[-RECENT_ROWS:], inputs[-RECENT_ROWS:])
            np.fill_diagonal(others, np.inf)
            recent = targets[-RECENT_ROWS:]
            spread = float(min(SPREADS, key=lambda width: np.mean((_average(others, recent, width) - recent) ** 2)))
        return Fit(lambda new: _average(squared_distances(new, inputs), targets, spread), parameters={"spread": spread})
