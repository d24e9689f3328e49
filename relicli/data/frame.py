"""A dataset as a model sees it: logged, differenced, scaled and cut into lag windows; and the inverse of that."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from relicli.data.features import encode
from relicli.data.scaling import Scale, Scaler, fit_scaler
from relicli.records.record import FeatureTable, Record
from relicli.support.arrays import Array


@dataclass(frozen=True)
class Transform:
    lags: int = 0  # 0 for a model that reads the whole series, and for a table
    scale: Scale = "none"
    difference: int = 0
    log: bool = False
    lead: int = 1  # how many steps a lag window's target lies ahead of its last value
    restarts_clock: bool = False  # cumulative failure times count from the last failure before the frame's start

    @property
    def first(self) -> int:
        """The first observation that has all its inputs."""
        return self.difference + self.lags + self.lead - 1


class Frame:
    """`inputs` and `targets` have a row for each observation; those before `first` are not usable.

    Scales and categories are learned from the first `known` observations alone. With a limited history, the
    observations before `start` are left out of the scale, the lag windows and `past`.
    """

    def __init__(self, dataset: Record, transform: Transform, known: int, start: int = 0) -> None:
        self.dataset = dataset
        self.transform = transform
        self.start = start
        self.first = start + transform.first
        lags = transform.lags
        order = transform.difference
        lead = transform.lead
        self._undifferenced = np.log(dataset.values) if transform.log else dataset.values
        changes = np.diff(self._undifferenced, order) if order else self._undifferenced
        if transform.restarts_clock and start:
            self.scaler = Scaler(centre=changes[start - 1], width=np.array(1.0))
        else:
            self.scaler = fit_scaler(changes[start : known - order], transform.scale)
        self.series = self.scaler.apply(changes)  # element i belongs to observation i + order

        # The target is the constant difference that, repeated for `lead` steps, leads to the observed value:
        # observed = base + weight * target, where base extrapolates the lower differences known at the origin.
        # With lead 1, the target is the ordinary difference.
        size = len(dataset)
        self._base = np.zeros(size)
        self._weight = math.comb(lead + order - 1, order)
        first_target = order + lead - 1
        for k in range(order):
            differences = np.diff(self._undifferenced, k)[order - 1 - k : size - lead - k]
            self._base[first_target:] += math.comb(lead + k - 1, k) * differences
        self.targets = self.scaler.apply((self._undifferenced - self._base) / self._weight)

        if isinstance(dataset, FeatureTable):
            matrix = encode(dataset.features, known).matrix
            self.inputs = fit_scaler(matrix[:known], transform.scale).apply(matrix)
        else:
            self.inputs = np.zeros((size, lags))
            if lags and size > self.first:
                self.inputs[self.first :] = sliding_window_view(self.series[start:-lead], lags)

    def past(self, origin: int) -> Array:
        """The transformed series before observation `origin`."""
        return self.series[self.start : origin - self.transform.difference]

    def restorer(self, rows: Array) -> "Restorer":
        floor = self.dataset.floor(rows, self.transform.lead)
        offset = self._base[rows] + self._weight * self.scaler.centre
        return Restorer(offset, self._weight * float(self.scaler.width), self.transform.log, floor)

    def undifferenced(self, paths: Array, origin: int) -> Array:
        """Transformed continuations from `origin` on, along the last axis, with scale and differences undone."""
        values = self.scaler.undo(paths)
        for k in reversed(range(self.transform.difference)):
            values = np.diff(self._undifferenced[origin - k - 1 : origin], k)[-1] + np.cumsum(values, axis=-1)
        return values

    def in_units(self, values: Array, origin: int) -> Array:
        """One undifferenced path in the user's units, clipped to the values that the record can take."""
        return self.dataset.keep_possible(self.unclipped(values), origin)

    def unclipped(self, values: Array) -> Array:
        return np.exp(values) if self.transform.log else values


@dataclass(frozen=True)
class Restorer:
    """Turns predicted targets for fixed rows into the user's units. The last axis runs over the rows."""

    offset: Array
    slope: float
    log: bool
    floor: Array | None

    def __call__(self, predicted: Array) -> Array:
        values = self.unclipped(predicted)
        return values if self.floor is None else np.maximum(values, self.floor)

    def unclipped(self, predicted: Array) -> Array:
        values = self.offset + self.slope * predicted
        return np.exp(values) if self.log else values
