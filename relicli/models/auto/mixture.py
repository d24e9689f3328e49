"""Weights the experts and the noise shapes by the likelihood of their one-step forecasts, and averages them."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from relicli.models.auto import seasons
from relicli.models.auto.experts import Expert, ExpertBuilder, PriorMean
from relicli.models.auto.noise import Noise
from relicli.models.auto.sample_paths import PathSimulator
from relicli.support.arrays import Array

MEMORY = 600  # forecasts use only this many of the latest values
SCORED = 300  # weights use only this many of the latest values
UNSCORED = 3  # the first forecasts rest on almost nothing, and would only add noise to the weights
# Discount factors for past log-likelihoods, for each step of age.
PATH_DISCOUNT = 0.995  # for the posterior that sample paths follow
LONG_DISCOUNT = 0.98  # for the forecast's weights, and for the shapes
SHORT_DISCOUNT = 0.75  # for the extra weight on an expert that has done well recently
TEMPERING = 0.5  # the exponent on the long-run likelihood; below 1, so that no expert takes all the weight
SVR_FALLBACK = 0.95  # the discount of the level that is used until SVR has enough values to learn from


@dataclass(frozen=True)
class Recipe:
    """The settings that decide which experts a record gets."""

    noise: Noise
    period: int
    prior_mean: PriorMean
    svr: bool

    def experts(self, record: Array, steps: int) -> list[Expert]:
        """The experts, with means for the last MEMORY values, and `steps` more."""
        y = record[-MEMORY:]
        expert_priors = self.noise.expert_priors
        builder = ExpertBuilder(y, steps, expert_priors, self.prior_mean, earlier=len(record) - len(y))
        experts = builder.smoothers()
        if self.svr:
            from relicli.models.auto.svr_experts import svr_experts

            experts += svr_experts(y, steps, builder.level[SVR_FALLBACK], expert_priors.positive)
        if self.period > 1 and len(y) > self.period + 1:
            experts += self._seasonal(y, steps, builder.earlier)
        floor = self.noise.floor(builder.known + self.prior_mean.weight)
        return [replace(expert, means=np.maximum(expert.means, floor)) for expert in experts]

    def _seasonal(self, y: Array, steps: int, earlier: int) -> list[Expert]:
        """For each seasonal form: the experts of the seasonally adjusted values, with the season put back."""
        expert_priors = self.noise.expert_priors
        odds = seasons.odds(y, self.period)
        experts = []
        remove, restore = (np.divide, np.multiply) if expert_priors.positive else (np.subtract, np.add)
        for form, effect in zip(seasons.FORMS, seasons.effects(y, self.period, steps, expert_priors.positive)):
            builder = ExpertBuilder(remove(y, effect[: len(y)]), steps, expert_priors, self.prior_mean, earlier)
            for plain in builder.smoothers() + builder.periodic(self.period):
                prior = plain.prior * form.prior * odds
                experts.append(Expert(f"seasonal {plain.family}", prior, restore(plain.means, effect), plain.gains))
        return experts


def _posterior(priors: Array, log_likelihoods: Array) -> tuple[Array, Array]:
    """Along the last axis: the posterior weights, and the log marginal likelihood."""
    logs = log_likelihoods + np.log(priors / priors.sum())
    top = logs.max(axis=-1, keepdims=True)
    weights = np.exp(logs - top)
    total = weights.sum(axis=-1, keepdims=True)
    return weights / total, (top + np.log(total))[..., 0]


class Mixture:
    """Weights from one-step forecasts of the training record.

    The point forecast uses tempered `weights`, which keep some weight on fast-adapting experts. That costs little
    accuracy, but those experts would spread the sample paths of a steady record far too widely. So sample paths use
    the untempered posterior, and are moved so that their mean is the point forecast.
    """

    def __init__(self, recipe: Recipe, record: Array) -> None:
        self.recipe = recipe
        self.record = record
        self.experts = recipe.experts(record, 1)
        self._means = np.array([expert.means for expert in self.experts])
        y = record[-MEMORY:]
        noise = recipe.noise
        prior_weight = recipe.prior_mean.weight
        unscored = 0 if prior_weight else min(UNSCORED, (len(y) + 1) // 2)
        indices = np.arange(max(len(y) - SCORED, unscored), len(y))
        log_densities = noise.log_density(y[indices], self._means[:, indices], indices + prior_weight)
        ages = len(y) - 1 - indices
        shapes, long_run = _posterior(noise.priors, log_densities @ LONG_DISCOUNT**ages)
        _, short_run = _posterior(noise.priors, log_densities @ SHORT_DISCOUNT**ages)
        _, whole_record = _posterior(noise.priors, log_densities @ PATH_DISCOUNT**ages)
        priors = np.array([expert.prior for expert in self.experts])
        self.weights, _ = _posterior(priors, TEMPERING * long_run + noise.expert_priors.recency_exponent * short_run)
        untempered, _ = _posterior(priors, whole_record)
        self._path_weights = untempered[:, None] * shapes  # (experts, shapes)
        _, evidence = _posterior(priors, TEMPERING * long_run)
        self.evidence = float(evidence)  # the log marginal likelihood, which chooses between noise families

    def shares(self) -> dict[str, float]:
        """The weight of each family of experts, the largest first."""
        totals: dict[str, float] = defaultdict(float)
        for expert, weight in zip(self.experts, self.weights.tolist()):
            totals[expert.family] += weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    def fitted(self) -> Array:
        means = self.weights @ self._means[:, 1:-1]
        return np.concatenate([np.full(len(self.record) - len(means), np.nan), means])

    def mean(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        if survived:
            return self._simulator(past, steps).draw(survived, uncertain_mean=False).mean(axis=0)
        return self.weights @ np.array([expert.means[-steps:] for expert in self._experts_after(past, steps)])

    def paths(self, past: Array, steps: int, survived: float = 0.0) -> Array:
        """(draws, steps) of equally likely sample paths."""
        return self._simulator(past, steps).draw(survived)

    def _simulator(self, past: Array, steps: int) -> PathSimulator:
        experts = self._experts_after(past, steps)
        noise = self.recipe.noise
        means = np.array([expert.means[-steps:] for expert in experts])
        forecast = self.weights @ means
        centre = self._path_weights.sum(axis=1) @ means
        means = means * (forecast / centre) if noise.expert_priors.positive else means + (forecast - centre)
        gains = np.array([expert.gains for expert in experts])
        sample_size = min(len(past), MEMORY) + self.recipe.prior_mean.weight
        return PathSimulator(noise, self._path_weights, means, gains, sample_size)

    def _experts_after(self, past: Array, steps: int) -> list[Expert]:
        """An expert for each weight, made from `past`. A family that needs a longer past becomes the plain mean."""
        if steps == 1 and np.array_equal(past, self.record):
            return self.experts
        fresh = self.recipe.experts(past, steps)
        families = defaultdict(list)
        for expert in fresh:
            families[expert.family].append(expert)
        plain_mean = fresh[0]
        return [families[old.family].pop(0) if old.family in families else plain_mean for old in self.experts]
