"""The Cholesky factor of the free points, updated as they enter and leave.

The first free point is the anchor: it absorbs the sum constraint, so the Hessian of the others is
H[i, j] = K[i, j] - K[i, a] - K[a, j] + K[a, a]. Row and column 0 of the factor are the anchor's, and are not used.
"""

import math

import numpy as np

from relicli.models.svr.exact.work import MANY, ROUNDING, Workspace, inner
from relicli.support.arrays import Array
from relicli.support.lanes import WIDTH, each, load, mirror_tile, store

SINGULAR = 1e-13  # a pivot below this share of its diagonal element counts as zero


@inner
def forward(w: Workspace, m: int) -> float:
    """Solve L x = column in place, and return x'x."""
    L = w.L
    x = w.column
    squares = 0.0
    x[0] = 0.0
    rest = 1 + (m - 1) // 4 * 4 if m >= MANY else 1
    for a in range(1, rest, 4):
        r0, r1, r2, r3 = L[a], L[a + 1], L[a + 2], L[a + 3]
        t0, t1, t2, t3 = x[a], x[a + 1], x[a + 2], x[a + 3]
        for b in range(a):
            t0, t1, t2, t3 = t0 - r0[b] * x[b], t1 - r1[b] * x[b], t2 - r2[b] * x[b], t3 - r3[b] * x[b]
        x[a] = t0 = t0 * w.inverse[a]
        x[a + 1] = t1 = (t1 - r1[a] * t0) * w.inverse[a + 1]
        x[a + 2] = t2 = (t2 - r2[a] * t0 - r2[a + 1] * t1) * w.inverse[a + 2]
        x[a + 3] = t3 = (t3 - r3[a] * t0 - r3[a + 1] * t1 - r3[a + 2] * t2) * w.inverse[a + 3]
        squares += t0 * t0 + t1 * t1 + t2 * t2 + t3 * t3
    for a in range(rest, m):
        row = L[a]
        total = x[a]
        for b in range(1, a):
            total -= row[np.uint64(b)] * x[np.uint64(b)]
        x[a] = total * w.inverse[a]
        squares += x[a] * x[a]
    return squares


@inner
def backward(w: Workspace, m: int, scale: float) -> float:
    """Solve L' direction = scale * column, and return the sum of the solution."""
    L = w.L
    x = w.direction
    total = 0.0
    for a in range(1, m):
        x[a] = scale * w.column[a]
    rest = (m - 1) % 4 if m >= MANY else m - 1
    for a in range(m - 1, rest, -4):
        r0, r1, r2, r3 = L[a], L[a - 1], L[a - 2], L[a - 3]
        x[a] = t0 = x[a] * w.inverse[a]
        x[a - 1] = t1 = (x[a - 1] - r0[a - 1] * t0) * w.inverse[a - 1]
        x[a - 2] = t2 = (x[a - 2] - r0[a - 2] * t0 - r1[a - 2] * t1) * w.inverse[a - 2]
        x[a - 3] = t3 = (x[a - 3] - r0[a - 3] * t0 - r1[a - 3] * t1 - r2[a - 3] * t2) * w.inverse[a - 3]
        total += t0 + t1 + t2 + t3
        for b in range(a - 3):
            x[b] -= t0 * r0[b] + t1 * r1[b] + t2 * r2[b] + t3 * r3[b]
    for a in range(rest, 0, -1):
        row = L[a]
        value = x[a] * w.inverse[a]
        x[a] = value
        total += value
        for b in range(1, a):
            x[np.uint64(b)] -= value * row[np.uint64(b)]
    return total


@inner
def curvature(w: Workspace, m: int, j: int) -> float:
    """The pivot that point j would add to the factor, or 0. Leaves its row of L in `column`."""
    anchor = w.free[0]
    own = w.K[j]
    anchors = w.K[anchor]
    shift = anchors[anchor] - anchors[j]
    for a in range(1, m):
        i = np.uint64(w.free[a])
        w.column[a] = own[i] - anchors[i] + shift
    diagonal = own[j] - anchors[j] + shift
    pivot = diagonal - forward(w, m)
    return pivot if pivot > SINGULAR * abs(diagonal) + ROUNDING * abs(own[j]) else 0.0


@inner
def append(w: Workspace, m: int, j: int, pivot: float) -> int:
    w.free[m] = j
    w.low[j] = -np.inf
    w.high[j] = np.inf
    if m > 0:
        for a in range(m):
            w.L[m, a] = w.column[a]
        w.L[m, m] = math.sqrt(pivot)
        w.inverse[m] = 1 / w.L[m, m]
    return m + 1


@inner
def remove(w: Workspace, m: int, position: int) -> int:
    """Drop a free point. Givens rotations make the rows that move up triangular again."""
    L = w.L
    if position == 0 and m > 1:  # the next point becomes the anchor: its row is taken from the others
        for a in range(2, m):
            L[a, 1] -= L[1, 1]
        w.free[0] = w.free[1]
        position = 1
    for a in range(position, m - 1):
        w.free[a] = w.free[a + 1]
        for b in range(1, a + 2):
            L[a, b] = L[a + 1, b]
    for a in range(position, m - 1):
        length = math.sqrt(L[a, a] * L[a, a] + L[a, a + 1] * L[a, a + 1])
        w.inverse[a] = 1 / length
        cosine = L[a, a] * w.inverse[a]
        sine = L[a, a + 1] * w.inverse[a]
        for b in range(a, m - 1):
            left = L[b, a]
            right = L[b, a + 1]
            L[b, a] = cosine * left + sine * right
            L[b, a + 1] = cosine * right - sine * left
    return m - 1


@inner
def factor_together(w: Workspace, m: int) -> bool:
    """Factor the first m of `free`, far faster than by adding them one by one. False if any is dependent.

    It builds L' above the diagonal, where the work runs along rows, and mirrors each band of eight when it is done.
    """
    U = w.L
    anchors = w.direction
    least_pivots = w.column
    for a in range(m):
        anchors[a] = w.K[w.free[0], w.free[a]]
    for first in range(0, m, WIDTH):
        end = min(first + WIDTH, m)
        for a in range(first, end):
            own = w.K[w.free[a]]
            row = U[a]
            shift = anchors[0] - anchors[a]
            for b in range(np.uint64(first), np.uint64(m)):
                row[b] = own[np.uint64(w.free[b])] - anchors[b] + shift
            least_pivots[a] = SINGULAR * abs(row[a]) + ROUNDING * abs(own[w.free[a]])
        for column in range(first, m, WIDTH):
            _subtract_earlier_bands(U, first, column)
        for a in range(max(first, 1), end):
            if not U[a, a] > least_pivots[a]:
                return False
            w.inverse[a] = 1 / math.sqrt(U[a, a])
            row = U[a]
            for column in range(first, m, WIDTH):
                lanes = load(row, column) * w.inverse[a]
                store(row, column, lanes)
                for b in range(a + 1, end):
                    store(U[np.uint64(b)], column, load(U[np.uint64(b)], column) - row[np.uint64(b)] * lanes)
        for column in range(first, m, WIDTH):
            mirror_tile(U, first, column)
    return True


@inner
def _subtract_earlier_bands(U: Array, first: int, column: int) -> None:
    """Update the 8 x 8 block at (first, column). Its rows stay in registers meanwhile."""
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = each(0.0)
    for a in range(1, first):
        row = U[np.uint64(a)]
        lanes = load(row, column)
        u = row[first:]
        s0, s1, s2, s3 = s0 + u[0] * lanes, s1 + u[1] * lanes, s2 + u[2] * lanes, s3 + u[3] * lanes
        s4, s5, s6, s7 = s4 + u[4] * lanes, s5 + u[5] * lanes, s6 + u[6] * lanes, s7 + u[7] * lanes
    for a, total in enumerate((s0, s1, s2, s3, s4, s5, s6, s7)):
        store(U[first + a], column, load(U[first + a], column) - total)
