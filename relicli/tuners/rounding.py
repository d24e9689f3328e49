"""Candidates as they reach a solver that takes its parameters as text."""

import numpy as np

from relicli.support.arrays import Array


def as_num2str(rows: Array) -> Array:
    """Through MATLAB's num2str and back: four decimals from 1 up, and five significant digits below."""
    numbers = [float(f"{x:.4f}" if abs(x) >= 1 else f"{x:.5g}") for x in rows.ravel().tolist()]
    return np.array(numbers).reshape(rows.shape)
