"""Weighs the experts and the shapes of noise by their record, and forecasts from the mixture."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from relicli.models.auto import seasons
from relicli.models.auto.experts import Borrowed, Expert, Panel
from relicli.models.auto.futures import Futures
from relicli.models.auto.noise import Noise
from relicli.support.arrays import Array

MEMORY = 600  # values; older ones no longer move a forecast
SCORED = 300  # values; older ones no longer move a weight
UNSCORED = 3  # the first forecasts rest on almost nothing, and would only add noise to the scores
ALL_ALONG, LONG_RUN, LATELY = 0.995, 0.98, 0.75  # how much of an old score is kept at each step, in three tallies
CAUTION = 0.5  # the power of the long run's likelihood in an expert's weight: below 1, nobody wins outright
SVR_FALLBACK = 0.95  # the discount of the level that stands in before SVR has enough to learn from


@dataclass(frozen=True)
class Recipe:
    noise: Noise
    period: int
    borrowed: Borrowed
    svr: bool

    def experts(self, record: Array, steps: int) -> list[Expert]:
        """With means for the last MEMORY values, and `steps` more."""
        y, beliefs = record[-MEMORY:], self.noise.beliefs
        panel = Panel(y, steps, beliefs, self.borrowed, earlier=len(record) - len(y))
        experts = panel.smoothers()
        if self.svr:
            from relicli.models.auto.machines import machines

            experts += machines(y, steps, panel.level[SVR_FALLBACK], beliefs.positive)
        if self.period > 1 and len(y) > self.period + 1:
            experts += self._seasonal(y, steps, panel.earlier)
        floor = self.noise.floor(panel.known + self.borrowed.weight)
        return [replace(expert, means=np.maximum(expert.means, floor)) for expert in experts]

    def _seasonal(self, y: Array, steps: int, earlier: int) -> list[Expert]:
        """For each form of the season, the experts of the values without it."""
        beliefs, odds, experts = self.noise.beliefs, seasons.odds(y, self.period), []
        remove, restore = (np.divide, np.multiply) if beliefs.positive else (np.subtract, np.add)
        for form, effect in zip(seasons.FORMS, seasons.effects(y, self.period, steps, beliefs.positive)):
            panel = Panel(remove(y, effect[: len(y)]), steps, beliefs, self.borrowed, earlier)
            for plain in panel.smoothers() + panel.periodic(self.period):
                prior = plain.prior * form.prior * odds
                experts.append(Expert(f"seasonal {plain.family}", prior, restore(plain.means, effect), plain.response))
        return experts


def _posterior(priors: Array, log_likelihoods: Array) -> tuple[Array, Array]:
    """Along the last axis: the weights, and the logarithm of the likelihood's mean under the priors."""
    logs = log_likelihoods + np.log(priors / priors.sum())
    top = logs.max(axis=-1, keepdims=True)
    weights = np.exp(logs - top)
    total = weights.sum(axis=-1, keepdims=True)
    return weights / total, (top + np.log(total))[..., 0]


class Mixture:
    """Weights from one-step forecasts of the training record.

    The forecast hedges among the experts, by `weights`. That costs a mean little, but the hedge's restless experts
    would make the futures of a steady record far too wide. So these follow the plain posterior, moved to that mean.
    """

    def __init__(self, recipe: Recipe, record: Array) -> None:
        self.recipe, self.record = recipe, record
        self.experts = recipe.experts(record, 1)
        self._means = np.array([expert.means for expert in self.experts])
        y, noise, borrowed = record[-MEMORY:], recipe.noise, recipe.borrowed.weight
        unscored = 0 if borrowed else min(UNSCORED, (len(y) + 1) // 2)
        places = np.arange(max(len(y) - SCORED, unscored), len(y))
        scores = noise.log_density(y[places], self._means[:, places], places + borrowed)
        ages = len(y) - 1 - places
        shapes, long_run = _posterior(noise.priors, scores @ LONG_RUN**ages)
        _, lately = _posterior(noise.priors, scores @ LATELY**ages)
        _, all_along = _posterior(noise.priors, scores @ ALL_ALONG**ages)
        priors = np.array([expert.prior for expert in self.experts])
        self.weights, _ = _posterior(priors, CAUTION * long_run + noise.beliefs.alertness * lately)
        self._posterior = _posterior(priors, all_along)[0][:, None] * shapes  # (experts, shapes)
        self.evidence = float(_posterior(priors, CAUTION * long_run)[1])  # comparable between families of noise

    def shares(self) -> dict[str, float]:
        """Of each family of experts, the largest first."""
        totals: dict[str, float] = defaultdict(float)
        for expert, weight in zip(self.experts, self.weights.tolist()):
            totals[expert.family] += weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    def fitted(self) -> Array:
        means = self.weights @ self._means[:, 1:-1]
        return np.concatenate([np.full(len(self.record) - len(means), np.nan), means])

    def mean(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        if survived:
            return self._futures(past, steps).draw(survived, hedged=False).mean(axis=0)
        return self.weights @ np.array([expert.means[-steps:] for expert in self._following(past, steps)])

    def paths(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        """(draws, steps) of equally likely futures."""
        return self._futures(past, steps).draw(survived)

    def _futures(self, past: Array, steps: int) -> Futures:
        experts, noise = self._following(past, steps), self.recipe.noise
        means = np.array([expert.means[-steps:] for expert in experts])
        forecast, centre = self.weights @ means, self._posterior.sum(axis=1) @ means
        means = means * (forecast / centre) if noise.beliefs.positive else means + (forecast - centre)
        responses = np.array([expert.response for expert in experts])
        seen = min(len(past), MEMORY) + self.recipe.borrowed.weight
        return Futures(noise, self._posterior, means, responses, seen)

    def _following(self, past: Array, steps: int) -> list[Expert]:
        """An expert for each weight, made from `past`. If that is too short for a family, the plain mean stands in."""
        if steps == 1 and np.array_equal(past, self.record):
            return self.experts
        fresh, families = self.recipe.experts(past, steps), defaultdict(list)
        for expert in fresh:
            families[expert.family].append(expert)
        plain_mean = fresh[0]
        return [families[old.family].pop(0) if old.family in families else plain_mean for old in self.experts]
