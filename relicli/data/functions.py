"""Generated datasets: the noisy test functions of the ASGA paper and of Zhao, Tao and Zio."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relicli.data.source import Generate
from relicli.records.record import FeatureTable
from relicli.support.arrays import Array

FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "linear": lambda s: s,
    "polynomial": lambda s: s**2 + s + 1,
    "sine": np.sin,
    "sinc": lambda s: 10 * np.sinc(s / np.pi),
}


def sample(generate: Generate, noisy: int, clean: int, seed: int) -> FeatureTable:
    """Noisy rows to learn from, then clean rows to test on."""
    learning, noise, testing = np.random.default_rng(seed).spawn(3)
    inputs = np.concatenate([learning.uniform(-10, 10, noisy), testing.uniform(-10, 10, clean)])
    values = FUNCTIONS[generate.function](inputs).copy()
    values[:noisy] += generate.noise * noise.standard_normal(noisy)
    return FeatureTable(
        values,
        source=f"the {generate.function} function",
        column="y",
        features={"s": inputs},
        synthetic=True,
        redraw=partial(sample, generate, noisy, clean),
    )
