"""A neural fuzzy network: Gaussian rules with constant outputs, after Chang, Lin and Chang (2004)."""

import warnings

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.mlr import ridge_solve
from relicli.models.neural.base import NeedsTorch, Network, loss_table
from relicli.support.arrays import Array, Rng, squared_distances
from relicli.tuners.space import Choice, Dimension


class Nfn(NeedsTorch, Network):
    """Neural fuzzy network: rules from k-means, tuned by gradient descent (after Chang et al.)."""

    rules: int = Field(default=3, ge=1, description="Most fuzzy rules")
    steps: int = Field(default=500, ge=1, description="Steps of Adam")
    learning_rate: float = Field(default=0.01, gt=0, description="Size of a step")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"rules": Choice([2, 3, 5, 7])}

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        import torch
        from scipy.cluster.vq import kmeans2

        from relicli.models.neural.training import Tensor, data, predictor, train, weights

        count = min(self.rules, len(np.unique(inputs, axis=0)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # an empty cluster keeps its starting point, which is fine
            means = kmeans2(inputs, count, minit="++", rng=rng)[0].reshape(count, -1)
        nearest = np.sqrt((squared_distances(means, means) + np.diag(np.full(count, np.inf))).min(axis=1))
        centres = weights(means)
        log_widths = weights(np.log(np.clip(nearest, 0.01, 10))[:, None] * np.ones_like(means))

        def firing(rows: Tensor) -> Tensor:
            return torch.softmax(-0.5 * (((rows[:, None] - centres) / log_widths.exp()) ** 2).sum(dim=2), dim=1)

        outputs = weights(ridge_solve(predictor(firing)(inputs), targets, 1e-8))
        x, y = data(inputs), data(targets)
        losses = train(
            [centres, log_widths, outputs],
            lambda: ((firing(x) @ outputs - y) ** 2).mean(),
            self.steps,
            "adam",
            self.learning_rate,
        )
        return Fit(
            predictor(lambda rows: firing(rows) @ outputs), parameters={"rules": count}, tables=loss_table(losses)
        )
