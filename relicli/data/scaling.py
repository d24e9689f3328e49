"""Linear scaling, column by column."""

from typing import Literal, NamedTuple

import numpy as np

from relicli.support.arrays import Array

Scale = Literal["none", "standard", "minmax"] | tuple[float, float]


class Scaler(NamedTuple):
    """value = centre + width * scaled"""

    centre: Array
    width: Array

    def apply(self, values: Array) -> Array:
        return (values - self.centre) / self.width

    def undo(self, scaled: Array) -> Array:
        return self.centre + self.width * scaled


def fit_scaler(values: Array, scale: Scale) -> Scaler:
    """A column that is constant, to rounding, is only shifted."""
    if scale == "none" or len(values) == 0:
        return Scaler(np.array(0.0), np.array(1.0))
    lowest = values.min(axis=0)
    extent = np.ptp(values, axis=0)
    varies = extent > 1e-13 * np.abs(lowest)
    if scale == "standard":
        deviation = values.std(axis=0, ddof=min(1, len(values) - 1))
        centre = np.where(varies, values.mean(axis=0), lowest)
        width = np.where(varies & (deviation > 0), deviation, 1.0)
        return Scaler(centre, width)
    low, high = (0.0, 1.0) if scale == "minmax" else scale
    width = np.where(varies, extent, 1.0) / (high - low)
    return Scaler(lowest - low * width, width)
