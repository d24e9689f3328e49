"""The product of small float32 matrices, for the fused kernels.

BLAS is not made for these sizes: with OpenBLAS's AVX2 kernels, training takes twice as long.
Numba does not keep a tile of sums in registers by itself, so the tile is written in LLVM's portable vectors.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relicli.support.arrays import Array
from relicli.support.jit import inlined

ROWS, WIDTH = 6, 16  # a tile, which fits the 16 registers of AVX2


@intrinsic
def _tile(_: Any, a: Any, b: Any, out: Any, top: Any, left: Any, add: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = ir.VectorType(ir.FloatType(), WIDTH)
        arrays = [context.make_array(kind)(context, builder, value) for kind, value in zip(signature.args[:3], values)]
        top, left, add = values[3:]

        def cell(which: int, row: Any, column: Any) -> Any:
            return cgutils.get_item_pointer(context, builder, signature.args[which], arrays[which], [row, column])

        def stretch(which: int, row: Any) -> Any:
            return builder.bitcast(cell(which, row, left), vector.as_pointer())

        height, depth = cgutils.unpack_tuple(builder, arrays[0].shape)
        last = builder.sub(height, height.type(1))
        rows = [builder.add(top, top.type(offset)) for offset in range(ROWS)]
        rows = [builder.select(builder.icmp_signed("<", row, last), row, last) for row in rows]  # repeat the last
        starts = [builder.select(add, builder.load(stretch(2, row), align=4), vector(None)) for row in rows]
        sums = [cgutils.alloca_once_value(builder, start) for start in starts]
        with cgutils.for_range(builder, depth) as loop:
            factors = builder.load(stretch(1, loop.index), align=4)
            for row, total in zip(rows, sums):
                weight = builder.insert_element(vector(None), builder.load(cell(0, row, loop.index)), ir.IntType(32)(0))
                weights = builder.shuffle_vector(weight, weight, ir.VectorType(ir.IntType(32), WIDTH)(None))
                term = builder.fmul(weights, factors, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        for row, total in zip(rows, sums):
            builder.store(builder.load(total), stretch(2, row), align=4)

    return types.void(a, b, out, types.intp, types.intp, types.boolean), generate


@inlined(_nrt=False)
def multiply(a: Array, b: Array, out: Array, add: bool) -> None:
    """Set `out` to a @ b, or add that to it. The rows of b and `out` are contiguous, and a multiple of WIDTH long."""
    for top in range(0, len(a), ROWS):
        for left in range(0, out.shape[1], WIDTH):
            _tile(a, b, out, top, left, add)
