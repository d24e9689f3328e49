"""reli init"""

from pathlib import Path
from typing import Annotated

import typer

from relicli.support.errors import InputError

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


def init(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")] = Path("experiment.yaml"),
) -> None:
    """Write a spec to start from."""
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("x", encoding="utf-8") as spec:
            spec.write(STARTER.format(file=" ".join(file.name.split())))
    except FileExistsError:
        raise InputError(f"{file}: exists already, and is left alone. Give another name.") from None
    print(f"Wrote {file}. Run it with: reli run {file}")
