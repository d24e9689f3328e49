"""Mamdani inference on [0, 1]: triangular sets, min for AND, max to merge, then the centroid."""

from collections.abc import Iterable

import numpy as np

_GRID = np.linspace(0, 1, 101)
Sets = dict[str, tuple[float, float]]  # label -> (peak, half-width)

THREE: Sets = {"L": (0.0, 0.5), "M": (0.5, 0.5), "H": (1.0, 0.5)}
FIVE: Sets = {label: ((i + 1) / 6, 1 / 6) for i, label in enumerate(["L", "ML", "M", "MH", "H"])}


def grades(value: float) -> dict[str, float]:
    """The membership grades of an input in the sets low, medium and high."""
    return {label: max(0.0, 1 - abs(value - peak) / width) for label, (peak, width) in THREE.items()}


def infer(fired: Iterable[tuple[float, str]], sets: Sets) -> float:
    """The crisp output of rules given as (strength, label of the consequent)."""
    merged = np.zeros_like(_GRID)
    for strength, label in fired:
        if strength > 0:
            peak, width = sets[label]
            merged = np.maximum(merged, np.minimum(strength, 1 - np.abs(_GRID - peak) / width))
    return float(merged @ _GRID / merged.sum())
