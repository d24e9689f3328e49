"""Networks of one hidden layer: trained well (MLP), or by plain back-propagation (BPNN)."""

from typing import Literal

from pydantic import Field

from relicli.models.base import Fit, Training
from relicli.models.neural.base import NeedsTorch, ScaledNetwork, loss_table
from relicli.support.arrays import Array, Rng
from relicli.tuners.space import Choice, Dimension


class HiddenLayer(NeedsTorch):
    units: int = Field(default=4, ge=1, le=10_000, description="Hidden units")

    def space(self, train: Training) -> dict[str, Dimension]:
        return {"units": Choice([2, 4, 8, 16])}


class Mlp(HiddenLayer, ScaledNetwork):
    """Multilayer perceptron with logistic or Gaussian units, trained by L-BFGS."""

    activation: Literal["logistic", "gaussian"] = Field(default="logistic", description="Of the hidden units")
    steps: int = Field(default=500, ge=1, description="Most L-BFGS steps")
    starts: int = Field(default=5, ge=1, description="Random starts; the best fit is kept")
    decay: float = Field(default=1e-6, ge=0, description="Penalty on the squared weights")

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        from relicli.models.neural.perceptron import Perceptron
        from relicli.models.neural.training import predictor

        networks = [Perceptron(inputs.shape[1], [self.units], self.activation, rng) for _ in range(self.starts)]
        for network in networks:
            network.learn(inputs, targets, self.steps, "lbfgs", self.decay)
        best = min(networks, key=lambda network: network.losses[-1])
        return Fit(predictor(best), tables=loss_table(best.losses))


class BackPropagation(HiddenLayer):
    steps: int = Field(default=5000, ge=1, description="Epochs")
    learning_rate: float = Field(default=0.1, gt=0, description="Size of a step")
    momentum: float = Field(default=0.9, ge=0, lt=1, description="Share of the last step that is kept")


class Bpnn(BackPropagation, ScaledNetwork):
    """Back-propagation network: logistic units, gradient descent with momentum."""

    def learn(self, inputs: Array, targets: Array, rng: Rng) -> Fit:
        from relicli.models.neural.perceptron import Perceptron
        from relicli.models.neural.training import predictor

        network = Perceptron(inputs.shape[1], [self.units], "logistic", rng)
        network.learn(inputs, targets, self.steps, "momentum", rate=self.learning_rate, momentum=self.momentum)
        return Fit(predictor(network), tables=loss_table(network.losses))
