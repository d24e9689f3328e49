"""Early stopping: how long to train, judged on the end of the training rows.

The constants were chosen on real failure series, on the stretches before the points that the manual scores.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Table

STEPS_BETWEEN_CHECKS = 5
PATIENCE = 25  # steps without a lower error; with more patience, most new minima are due to chance


class Stop(NamedTuple):
    step: int
    history: Table  # the held-out error at each step where it was measured


def find_stop(advance: Callable[[int], object], held_out_error: Callable[[], float], most_steps: int) -> Stop:
    """Train by `advance(steps)` until the error has stopped falling. The stop is where it was lowest."""
    steps: list[int] = []
    errors: list[float] = []
    done = best = 0
    while done < most_steps:
        stride = min(STEPS_BETWEEN_CHECKS, most_steps - done)
        advance(stride)
        done += stride
        steps.append(done)
        errors.append(held_out_error())
        if errors[-1] < errors[best]:
            best = len(errors) - 1
        if done - steps[best] >= PATIENCE:
            break
    return Stop(steps[best], {"step": np.array(steps), "loss": np.array(errors)})
