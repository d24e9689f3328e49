"""A table's columns as a matrix of numbers. Everything is learned from the training rows."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from relicli.support import limits
from relicli.support.arrays import Array
from relicli.support.errors import InputError


class Encoded(NamedTuple):
    matrix: Array
    empty_cells: int
    unseen_categories: int


def encode(features: dict[str, Array], known: int) -> Encoded:
    """r categories become r - 1 indicator columns; the commonest in training has none.

    An empty number becomes the training median. An empty or unseen category counts as the commonest.
    """
    columns = []
    empty = 0
    unseen = 0
    for name, column in features.items():
        if column.dtype == object:
            categories = [category for category, _ in Counter(column[:known]).most_common() if category]
            if len(categories) * len(column) > limits.WINDOW_CELLS:
                raise InputError(
                    f"'{name}' has {len(categories):,} categories, too many. Leave it out of dataset.features."
                )
            columns += [(column == category).astype(float) for category in categories[1:]]
            empty += int((column == "").sum())
            seen = {"", *categories}
            unseen += sum(cell not in seen for cell in column)
        else:
            absent = np.isnan(column)
            present = column[:known][~absent[:known]]
            median = np.median(present) if len(present) else 0.0
            columns.append(np.where(absent, median, column))
            empty += int(absent.sum())
    rows = len(next(iter(features.values())))
    return Encoded(np.column_stack(columns) if columns else np.zeros((rows, 1)), empty, unseen)
