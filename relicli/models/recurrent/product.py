"""Products of small float32 matrices, for which BLAS is not made: with OpenBLAS, training took over twice as long.

Each keeps a tile of sums in registers, of which AVX2 has 16. A tile that reaches past the last row repeats that row.
"""

from typing import Any

from relicli.models.recurrent.lanes import half_sums, inner, load, load_halves, store, zero
from relicli.support.arrays import Array


@inner
def multiply(a: Array, b: Array, out: Array) -> None:
    """Set the first rows of `out` to a @ b. The columns of b and `out` are lanes."""
    height, depth = a.shape
    for i0 in range(0, height, 4):
        i1, i2, i3 = min(i0 + 1, height - 1), min(i0 + 2, height - 1), min(i0 + 3, height - 1)
        sum0 = sum1 = sum2 = sum3 = zero()
        for k in range(depth):
            factor = load(b, k)
            sum0 += a[i0, k] * factor
            sum1 += a[i1, k] * factor
            sum2 += a[i2, k] * factor
            sum3 += a[i3, k] * factor
        store(out, i0, sum0)
        store(out, i1, sum1)
        store(out, i2, sum2)
        store(out, i3, sum3)


@inner
def add_outer_products(a: Array, b: Array, out: Array) -> None:
    """Add a[t] @ b[t].T to `out`, for each t of a. The columns of a[t] and b[t] are lanes.

    A tile is six rows by two columns of `out`. Each half of a vector sums for one of those columns.
    """
    height, width = out.shape
    for i0 in range(0, height, 6):
        i1, i2, i3 = min(i0 + 1, height - 1), min(i0 + 2, height - 1), min(i0 + 3, height - 1)
        i4, i5 = min(i0 + 4, height - 1), min(i0 + 5, height - 1)
        for j in range(0, width, 2):
            sum0 = sum1 = sum2 = sum3 = sum4 = sum5 = zero()
            for t in range(len(a)):
                left = a[t]
                for half in range(2):
                    right = load_halves(b[t], j, min(j + 1, width - 1), half)
                    sum0 += load_halves(left, i0, i0, half) * right
                    sum1 += load_halves(left, i1, i1, half) * right
                    sum2 += load_halves(left, i2, i2, half) * right
                    sum3 += load_halves(left, i3, i3, half) * right
                    sum4 += load_halves(left, i4, i4, half) * right
                    sum5 += load_halves(left, i5, i5, half) * right
            _add_halves(out, i0, j, sum0)
            _add_halves(out, i0 + 1, j, sum1)
            _add_halves(out, i0 + 2, j, sum2)
            _add_halves(out, i0 + 3, j, sum3)
            _add_halves(out, i0 + 4, j, sum4)
            _add_halves(out, i0 + 5, j, sum5)


@inner
def _add_halves(out: Array, row: int, column: int, sums: Any) -> None:
    """Adds the sums of the two halves to `column` and the next column, skipping cells outside `out`."""
    if row < len(out):
        first, second = half_sums(sums)
        out[row, column] += first
        if column + 1 < out.shape[1]:
            out[row, column + 1] += second
