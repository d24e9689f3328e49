"""Weighs the experts and the shapes of noise by their record, and forecasts from the mixture."""

from dataclasses import dataclass, replace

import numpy as np

from relicli.models.auto import seasons
from relicli.models.auto.experts import Borrowed, Experts, periodic, smoothers
from relicli.models.auto.noise import Gaps, Noise
from relicli.support.arrays import Array

MEMORY = 600  # values; older ones no longer move a weight
SCORED = 300
FORGETTING = 0.98  # of an old score, at each step
CAUTION = 0.6  # the power of the likelihood in an expert's weight: below 1, nobody wins outright
DRAWS = 20_000


@dataclass(frozen=True)
class Recipe:
    noise: Noise
    period: int
    borrowed: Borrowed
    svr: bool

    def experts(self, record: Array, steps: int) -> Experts:
        """Columns for the last MEMORY values, and `steps` more."""
        y, positive = record[-MEMORY:], self.noise.positive
        offset = len(record) - len(y)
        experts = smoothers(y, steps, positive, self.borrowed, offset)
        if self.svr:
            from relicli.models.auto.machines import machines

            if found := machines(y, steps, experts.means[2], positive):
                experts += found
        if self.period > 1 and len(y) > self.period + 1:
            forms, odds = seasons.effects(y, self.period, steps, positive), seasons.odds(y, self.period)
            for effect in forms:
                adjusted = y / effect[: len(y)] if positive else y - effect[: len(y)]
                plain = smoothers(adjusted, steps, positive, self.borrowed, offset)
                plain += periodic(adjusted, steps, self.period, positive)
                experts += Experts(
                    [f"seasonal {name}" for name in plain.names],
                    plain.priors * odds / len(forms),
                    plain.means * effect if positive else plain.means + effect,
                    plain.gains,
                )
        floor = self.noise.floor(self.seen(np.minimum(np.arange(len(y) + steps), len(y))))
        return replace(experts, means=np.maximum(experts.means, floor))

    def seen(self, values: Array | int) -> Array:
        return np.asarray(values + self.borrowed.weight)


def _normalised(logs: Array, axis: int) -> tuple[Array, Array]:
    """Weights that sum to 1, and the logarithm of what they summed to."""
    top = logs.max(axis=axis, keepdims=True)
    weights = np.exp(logs - top)
    total = weights.sum(axis=axis, keepdims=True)
    return weights / total, np.squeeze(top + np.log(total), axis)


class Mixture:
    """`weights` is (experts, shapes), from one-step forecasts of the training record."""

    def __init__(self, recipe: Recipe, record: Array) -> None:
        self.recipe, self.record, noise = recipe, record, recipe.noise
        self.experts = experts = recipe.experts(record, 1)
        y = record[-MEMORY:]
        # The first forecasts rest on almost nothing, and would only add noise to the scores.
        places = np.arange(max(len(y) - SCORED, 0 if recipe.borrowed.weight else min(3, (len(y) + 1) // 2)), len(y))
        scores = noise.log_density(y[places], experts.means[:, places], recipe.seen(places)) @ FORGETTING ** (
            len(y) - 1 - places
        )
        shapes, evidence = _normalised(scores + np.log(noise.priors / noise.priors.sum()), 1)
        shares, self.evidence = _normalised(CAUTION * evidence + np.log(experts.priors / experts.priors.sum()), 0)
        self.weights = shares[:, None] * shapes

    def shares(self) -> dict[str, float]:
        """Of each family of experts, the largest first."""
        totals: dict[str, float] = {}
        for name, weight in zip(self.experts.names, self.weights.sum(axis=1).tolist()):
            totals[name] = totals.get(name, 0.0) + weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    def fitted(self) -> Array:
        means = self.weights.sum(axis=1) @ self.experts.means[:, 1:-1]
        return np.concatenate([np.full(len(self.record) - len(means), np.nan), means])

    def _ahead(self, past: Array, steps: int) -> Experts:
        """Fresh experts follow `past`, but their weights stay those of the training record."""
        if steps == 1 and np.array_equal(past, self.record):
            return replace(self.experts, means=self.experts.means[:, -1:])
        experts = self.recipe.experts(past, steps)
        rows = {name: [i for i, other in enumerate(experts.names) if other == name] for name in set(experts.names)}
        # A shorter past may lack a family; the plain level stands in for it within the mixture.
        chosen = [rows[name].pop(0) if name in rows else 0 for name in self.experts.names]
        return replace(self.experts, means=experts.means[chosen, -steps:], gains=experts.gains[chosen])

    def mean(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        if survived:
            return self.paths(past, steps, survived).mean(axis=0)
        return self.weights.sum(axis=1) @ self._ahead(past, steps).means

    def paths(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        """(draws, steps) of futures. The generator has a fixed seed: this is integration, not a random result."""
        experts, noise, rng = self._ahead(past, steps), self.recipe.noise, np.random.default_rng(0)
        seen, weights = float(self.recipe.seen(min(len(past), MEMORY))), self.weights
        draws = max(1000, min(DRAWS // (5 if survived else 1), 2_000_000 // steps))
        if survived:
            assert isinstance(noise, Gaps)
            chances = np.maximum(noise.outlasting(experts.means[:, 0], seen, survived), 1e-200)
            weights = weights * chances
        edges = np.cumsum(weights.ravel())
        expert, shape = np.divmod(
            np.searchsorted(edges, (np.arange(draws) + 0.5) / draws * edges[-1]), weights.shape[1]
        )
        gain, slope_gain = experts.gains[expert].T
        paths, shift, slope = np.empty((draws, steps)), np.full(draws, float(noise.positive)), np.zeros(draws)
        for step in range(steps):
            means = experts.means[expert, step] * shift if noise.positive else experts.means[expert, step] + shift
            if step == 0 and survived and isinstance(noise, Gaps):
                paths[:, 0] = np.maximum(noise.draw_beyond(means, shape, seen, chances[expert, shape], rng), survived)
            else:
                paths[:, step] = noise.draw(means, shape, seen, rng)
            # A surprise moves the level, so the intervals widen with the distance.
            if noise.positive:
                shift = shift * (1 + np.minimum(gain, 0.9) * (paths[:, step] / np.maximum(means, 1e-300) - 1))
            else:
                slope = slope + slope_gain * (paths[:, step] - means)
                shift = shift + gain * (paths[:, step] - means) + slope
        return paths
