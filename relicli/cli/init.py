"""`reli init`: writes a starter spec or a starter plug-in."""

from pathlib import Path
from typing import Annotated

import typer

from relicli.support.errors import InputError

# Both templates go through str.format, so their literal braces are doubled.
STARTER = """\
# Run with: reli run {file}
# `reli list models` and `reli list tuners` show every name and its parameters.

# For your own data: {{path: failures.csv, column: hours, kind: gaps}}
dataset: {{name: car_engine}}
split: {{test: 10}}        # the last 10 observations; the rest is for training
lags: 5                  # past values that the model sees
metric: rmse
model: svr
repeats: 10
seed: 0

methods:                 # each overrides the keys above
  analytic: {{tuner: analytic}}
  pso: {{tuner: {{name: pso, budget: 1000}}}}
  auto: {{model: auto}}
  naive: {{model: naive}}
"""

STARTER_PLUGIN = """\
# A model and a tuner to start from. Keep the one that you need, and compare it with the published methods:
#
#   reli run benchmark --plugin {file} --set "methods.mine={{model: MyModel}}" --set control=mine
#   reli run benchmark --plugin {file} --set "methods.mine={{tuner: MyTuner}}" --set control=mine

import numpy as np

from relicli import Range, SeriesFit, SeriesModel, Tuner


class MyModel(SeriesModel):
    \"""A weighted mean of the past, in which older values count less.\"""

    # To learn from windows of `lags` values instead, subclass relicli.Regressor and return relicli.Fit(predict).

    random = False  # True if it draws from `rng`; each repeat then has its own seed
    decay: float = 0.9  # a parameter, which a spec can set: model: {{name: MyModel, decay: 0.8}}

    def space(self, train):
        \"""What a tuner searches, if the method has one.\"""
        return {{"decay": Range(0.1, 1.0)}}

    def fit(self, train, rng):
        \"""Learn from the series `train.targets`, and return how to continue a past.\"""
        is_cumulative = train.kind == "times"  # other kinds are gaps, counts and series

        def forecast(past, steps):
            values = np.diff(past, prepend=0) if is_cumulative else past
            ages = np.arange(len(values))[::-1]
            ahead = np.full(steps, np.average(values, weights=self.decay**ages))
            return past[-1] + np.cumsum(ahead) if is_cumulative else ahead

        return SeriesFit(forecast)


class MyTuner(Tuner):
    \"""Random points in a box that shrinks around the best one.\"""

    rounds: int = 25
    points: int = 20  # in each round

    def search(self, objective, space, rng):
        \"""Give `objective` rows of numbers between 0 and 1. It returns their errors, and keeps the best point.\"""
        for step in range(self.rounds):
            offsets = rng.uniform(-1, 1, (self.points, len(space))) * 0.85**step
            objective(np.clip(objective.best_point + offsets, 0, 1))
        return "rounds"  # why the search stopped
"""


def init(
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="Where to write it. A name that ends in .py gets the plug-in.")
    ] = Path("experiment.yaml"),
) -> None:
    """Write a spec to start from, or a plug-in with a model and a tuner."""
    is_plugin = file.suffix.lower() == ".py"
    file.parent.mkdir(parents=True, exist_ok=True)
    template = STARTER_PLUGIN if is_plugin else STARTER
    # The name goes into comments of the template, which a line break in it would end.
    one_line_name = " ".join(file.name.split())
    try:
        with file.open("x", encoding="utf-8") as written:
            written.write(template.format(file=one_line_name))
    except FileExistsError:
        raise InputError(f"{file}: exists already, and is left alone. Give another name.") from None
    if is_plugin:
        print(f"Wrote {file}, with the model MyModel and the tuner MyTuner. Compare the model with others:")
        print(f'reli run benchmark --plugin {file} --set "methods.mine={{model: MyModel}}" --set control=mine')
    else:
        print(f"Wrote {file}. Run it with: reli run {file}")
