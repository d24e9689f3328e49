"""An ensemble of networks that a GA designs, joined by fuzzy rules, after Pulido, Castillo and Melin (2013)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.neural.base import NeedsTorch, ScaledNetwork, first_held_out
from relicli.support.arrays import Array, Rng
from relicli.tuners.space import Dimension, Range

FEWEST_MODULES = 2
MOST_MODULES = 5
MOST_LAYERS = 2
# The Gaussian fuzzy sets of the integrator, on the scale where the training targets span [0, 1].
SET_CENTRES = np.linspace(-0.5, 1.5, 5)
SET_WIDTH = 0.25
CROSSOVER = 0.8
MUTATION = 0.1
Shape = tuple[int, ...]  # the units of each hidden layer


def integrate(outputs: Array) -> Array:
    """Combines the outputs (modules, rows) of the ensemble's networks, which are called modules, by fuzzy rules.

    Rule k says that if every module's output is in set k, the result is that set's centre.
    """
    strengths = -0.5 * (((outputs[:, :, None] - SET_CENTRES) / SET_WIDTH) ** 2).mean(axis=0)
    strengths = np.exp(strengths - strengths.max(axis=1, keepdims=True))
    return strengths @ SET_CENTRES / strengths.sum(axis=1)


def _shapes(genes: Array) -> list[Shape]:
    """The genes are the number of modules, then for each its number of layers and their two widths."""
    modules = genes[1:].reshape(-1, 3)[: genes[0]].tolist()
    return [tuple(widths[:layers]) for layers, *widths in modules]


class Efnn(NeedsTorch, ScaledNetwork):
    """Ensemble of networks designed by a GA, with a fuzzy integrator (after Pulido et al.)."""

    population: int = Field(default=12, ge=2, le=10_000, description="Ensembles in a generation")
    generations: int = Field(default=10, ge=1, description="Generations, the first included")
    units: int = Field(default=10, ge=1, le=1000, description="Most tanh units in a layer")
    steps: int = Field(default=100, ge=1, description="Most L-BFGS steps for a module")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"units": Range(2, 10, integer=True)}

    def min_points(self, period: int) -> int:
        return 3

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        from relicli.models.neural.perceptron import Perceptron
        from relicli.models.neural.training import predictor

        seed = int(rng.integers(2**31))
        cut = first_held_out(len(targets))

        @cache
        def module(shape: Shape, rows: int) -> Callable[[Array], Array]:
            network = Perceptron(inputs.shape[1], list(shape), "tanh", np.random.default_rng([seed, *shape]))
            return predictor(network.learn(inputs[:rows], targets[:rows], self.steps, "lbfgs"))

        def ensemble(genes: Array, rows: int, new: Array) -> Array:
            return integrate(np.array([module(shape, rows)(new) for shape in _shapes(genes)]))

        def held_out_error(genes: Array) -> float:
            return float(np.mean((ensemble(genes, cut, inputs[cut:]) - targets[cut:]) ** 2))

        best = self._evolve(held_out_error, rng)
        ensemble(best, len(targets), inputs[:1])  # trains and caches the chosen modules on all rows
        design = " ".join("x".join(map(str, shape)) for shape in _shapes(best))
        return Fit(lambda new: ensemble(best, len(targets), new), parameters={"modules": design})

    def _evolve(self, error: Callable[[Array], float], rng: Rng) -> Array:
        """Tournaments of two, one-point crossover, reset of single genes, one elite."""
        low = np.array([FEWEST_MODULES] + [1, 1, 1] * MOST_MODULES)
        high = np.array([MOST_MODULES] + [MOST_LAYERS, self.units, self.units] * MOST_MODULES) + 1
        size = (self.population, len(low))
        genes = rng.integers(low, high, size)
        errors = np.array([error(row) for row in genes])
        for _ in range(self.generations - 1):
            rivals = rng.integers(self.population, size=(2, 2, self.population))
            winners = np.where(errors[rivals[0]] <= errors[rivals[1]], rivals[0], rivals[1])
            mothers, fathers = genes[winners]
            is_crossed = rng.random(self.population) < CROSSOVER
            cuts = np.where(is_crossed, rng.integers(1, len(low), self.population), len(low))
            children = np.where(np.arange(len(low)) < cuts[:, None], mothers, fathers)
            children = np.where(rng.random(size) < MUTATION, rng.integers(low, high, size), children)
            children[0] = genes[errors.argmin()]
            genes = children
            errors = np.array([error(row) for row in genes])
        return genes[errors.argmin()]
