"""Validation schemes: which observations a candidate learns from, and which it is scored on."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relicli.support.arrays import Array


class Fold(NamedTuple):
    train: Array  # the indices of the observations to fit on
    held: Array  # the indices of the held-out observations


def holdout(known: int, start: int, stop: int) -> list[Fold]:
    return [Fold(np.arange(known), np.arange(start, stop))]


def rolling(known: int, first: int, count: int, known_at: Callable[[int], int] = int) -> list[Fold]:
    """Rolling-origin folds: the later half of the data, from `first` at the earliest, cut into `count` blocks.

    Each block is forecast from what is known at its start.
    """
    held = np.arange(max(first, known // 2), known)
    return [Fold(np.arange(known_at(block[0])), block) for block in np.array_split(held, min(count, len(held)))]


def kfold(first: int, known: int, count: int, seed: int | None) -> list[Fold]:
    """K-fold cross-validation of the rows from `first` up to `known`, shuffled only if there is a seed.

    A `count` of at least the number of rows gives leave-one-out.
    """
    rows = np.arange(first, known)
    if seed is not None:
        rows = np.random.default_rng(seed).permutation(rows)
    blocks = np.array_split(rows, min(count, len(rows)))
    return [Fold(np.setdiff1d(np.arange(known), block, assume_unique=True), np.sort(block)) for block in blocks]
