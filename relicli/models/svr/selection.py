"""Analytic selection: C, epsilon and gamma from the training data, after Cherkassky and Ma (2004) or rminer.

Epsilon follows the noise, which is estimated from the residuals of nearest-neighbour regression.
"""

import math

import numpy as np

from relicli.support.arrays import Array, squared_distances

NEIGHBOURS = 3
USUAL_WIDTH = 0.3  # of the inputs' range: the middle of Cherkassky and Ma's 0.1 to 0.5
MOST_ROWS = 2000  # the noise and the distances are estimated from this many rows at most


def select(inputs: Array, targets: Array, rule: str, width_share: float = USUAL_WIDTH) -> dict[str, float]:
    n, dimensions = inputs.shape
    mean = targets.mean()
    deviation = targets.std(ddof=min(1, n - 1))
    C = float(abs(mean) + 3 * deviation) or 1.0
    inputs = inputs[-MOST_ROWS:]
    targets = targets[-MOST_ROWS:]
    distances = squared_distances(inputs, inputs)
    k = min(NEIGHBOURS, n)
    # Each point is its own first neighbour, even among repeated inputs.
    nearest = targets[np.argsort(distances - np.eye(len(targets)), axis=1, kind="stable")[:, :k]]
    if rule == "rminer":
        noise = math.sqrt(1.5 * np.mean((targets - nearest @ _rank_weights(k, dimensions)) ** 2))
        epsilon = 3 * noise * math.sqrt(math.log(n) / n) if n > 100 else noise / math.sqrt(n)
        apart = distances[distances > 0]
        gamma = float(np.mean(1 / np.quantile(apart, [0.1, 0.9]))) if len(apart) else 1.0
        return {"C": C, "epsilon": epsilon, "gamma": gamma}
    freedom = n**0.2 * k
    variance = freedom / max(freedom - 1, 1e-9) * float(np.mean((targets - nearest.mean(axis=1)) ** 2))
    noise = variance if rule == "as_printed" else math.sqrt(variance)
    width = width_share ** (1 / dimensions) * (math.sqrt(np.mean(np.ptp(inputs, axis=0) ** 2)) or 1.0)
    return {"C": C, "epsilon": 3 * noise * math.sqrt(math.log(n) / n), "gamma": 0.5 / width**2}


def _rank_weights(k: int, d: int) -> Array:
    """The "optimal" weights of R's kknn, which rminer uses."""
    rank = np.arange(1, k + 1)
    power = 1 + 2 / d
    return (1 + d / 2 - d * (rank**power - (rank - 1) ** power) / (2 * k ** (2 / d))) / k
