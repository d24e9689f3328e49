"""A neural fuzzy network: Gaussian rules with constant outputs, after Chang, Lin and Chang (2004)."""

import warnings

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.mlr import ridge_solve
from relicli.models.neural.base import SLIGHT_RIDGE, NeedsTorch, ScaledNetwork, loss_table
from relicli.support.arrays import Array, Rng, squared_distances
from relicli.tuners.space import Choice, Dimension

# A rule's first width is the distance to the nearest other centre, within these limits.
NARROWEST = 0.01
WIDEST = 10


class Nfn(NeedsTorch, ScaledNetwork):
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
        to_others = squared_distances(means, means)
        np.fill_diagonal(to_others, np.inf)
        first_widths = np.clip(np.sqrt(to_others.min(axis=1)), NARROWEST, WIDEST)
        centres = weights(means)
        log_widths = weights(np.log(first_widths)[:, None] * np.ones_like(means))

        def firing(rows: Tensor) -> Tensor:
            """The normalised firing strength of each rule."""
            standardised = (rows[:, None] - centres) / log_widths.exp()
            return torch.softmax(-0.5 * (standardised**2).sum(dim=2), dim=1)

        outputs = weights(ridge_solve(predictor(firing)(inputs), targets, SLIGHT_RIDGE))
        x = data(inputs)
        y = data(targets)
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
