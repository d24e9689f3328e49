"""Singular spectrum analysis, with the recurrent and vector forecasts of Golyandina et al. as in Rssa."""

from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from relicli.models.base import SeriesFit, SeriesModel, Training
from relicli.support.arrays import Array, Rng
from relicli.support.errors import InputError
from relicli.tuners.space import Dimension, Range

LONGEST_DEFAULT_WINDOW = 500


def _diagonal_means(matrix: Array) -> Array:
    """Diagonal averaging: the series whose trajectory matrix is nearest to this matrix."""
    places = np.add.outer(np.arange(matrix.shape[0]), np.arange(matrix.shape[1])).ravel()
    return np.bincount(places, matrix.ravel()) / np.bincount(places)


class Ssa(SeriesModel):
    """Singular spectrum analysis, with a recurrent or a vector forecast."""

    window: int | None = Field(default=None, ge=2, description="Length of the embedding; unset, half the series")
    components: int | None = Field(default=None, ge=1, description="Leading components; unset, those above the noise")
    method: Literal["recurrent", "vector"] = Field(default="recurrent", description="How to continue")
    base: Literal["reconstructed", "original"] = Field(default="reconstructed", description="What recurrent continues")

    def space(self, train: Training) -> dict[str, Dimension]:
        longest = self.window or max(2, min(len(train.targets) // 3, LONGEST_DEFAULT_WINDOW))
        most = min(longest - 1, 12)
        return {
            "window": Range(min((self.components or 1) + 1, longest), longest, integer=True),
            "components": Range(1, most, integer=True),
        }

    def prior(self, train: Training) -> dict[str, Any]:
        return self.fit(train, np.random.default_rng(0)).parameters

    def unused(self, searched: list[str]) -> dict[str, str]:
        if self.method == "vector" and "method" not in searched:
            return {"base": "the vector method does not use it"}
        return {}

    def min_points(self, period: int) -> int:
        components = self.components or 1
        return max(3, self.window + components if self.window else 2 * components + 1)

    def check(self, train: Training) -> None:
        if self.window and self.components and self.components >= self.window:
            raise InputError(
                f"ssa needs fewer components than its window of {self.window}, but has {self.components}. "
                "Lower components."
            )

    def fit(self, train: Training, rng: Rng) -> SeriesFit:
        self.check(train)
        y = train.targets
        window = self.window or min((len(y) + 1) // 2, max(LONGEST_DEFAULT_WINDOW, 2 * (self.components or 0)))
        vectors, singular_values, _ = np.linalg.svd(sliding_window_view(y, window).T, full_matrices=False)
        # Gavish and Donoho's threshold for noise of unknown size.
        above_noise = int(np.sum(singular_values > 2.858 * np.median(singular_values)))
        count = self.components or min(window - 1, above_noise)
        numerical_rank = int(np.sum(singular_values > 1e-12 * singular_values[0]))
        basis = vectors[:, : max(1, min(count, numerical_rank))]
        last = basis[-1]
        upper = basis[:-1]
        if singular_values[0] == 0:
            basis = basis * 0
            last = last * 0
            upper = upper * 0
        if 1 - last @ last < 1.5e-8:  # the verticality coefficient is 1, so there is no linear recurrence
            raise InputError(
                f"ssa cannot continue these {basis.shape[1]} components of window {window}. Lower components, "
                "or change window."
            )

        def coordinates(series: Array) -> Array:
            return basis.T @ sliding_window_view(series, window).T

        def recurrent(past: Array, steps: int) -> Array:
            weights = upper @ last / (1 - last @ last)
            start = past if self.base == "original" else _diagonal_means(basis @ coordinates(past))
            path = np.concatenate([start, np.zeros(steps)])
            for step in range(len(past), len(path)):
                path[step] = weights @ path[step - window + 1 : step]
            return path[len(past) :]

        def vector(past: Array, steps: int) -> Array:
            shift = np.linalg.lstsq(upper, basis[1:], rcond=None)[0]
            columns = [coordinates(past)[:, -1]]
            for _ in range(steps + window - 1):
                columns.append(shift @ columns[-1])
            return _diagonal_means(basis @ np.array(columns).T)[window : window + steps]

        def forecast(past: Array, steps: int) -> Array:
            if len(past) < window:
                return np.full(steps, np.nan)
            return recurrent(past, steps) if self.method == "recurrent" else vector(past, steps)

        return SeriesFit(
            forecast,
            _diagonal_means(basis @ coordinates(y)),
            parameters={"window": window, "components": basis.shape[1]},
        )
