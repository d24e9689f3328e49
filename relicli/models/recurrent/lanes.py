"""Short vectors of float32, with a lane for each window of a block.

Numba's own vectoriser keeps no tile of sums in registers, and is slow to compile.
"""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from relicli.support.arrays import Array
from relicli.support.jit import inlined
from relicli.support.lanes import Lanes, as_vectors, shuffle

inner = inlined(_nrt=False)  # for code that allocates nothing

_features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
HALF = 16 if "+avx512f" in _features else 8  # the floats in one AVX-512 or AVX2 register, or two of NEON
LANES = 2 * HALF
_HALF_VECTOR = ir.VectorType(ir.FloatType(), HALF)
_lanes = Lanes(types.float32, LANES, flags=("contract",))
_VECTOR = _lanes.vector


@intrinsic
def zero(_: Any) -> Any:
    return _lanes(), lambda *_: _VECTOR(None)


@intrinsic
def clip(_: Any, vector: Any, low: Any, high: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, low, high = as_vectors(context, builder, signature, values)
        vector = builder.select(builder.fcmp_ordered("<", vector, low), low, vector)
        return builder.select(builder.fcmp_ordered(">", vector, high), high, vector)

    return _lanes(vector, low, high), generate


@intrinsic
def half_sums(_: Any, vector: Any) -> Any:
    """The sum of the first half of the lanes, and that of the second."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        number = ir.FloatType()
        kind = ir.FunctionType(number, [number, _HALF_VECTOR])
        add_up = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{HALF}f32")
        parts = [shuffle(builder, values[0], values[0], list(range(first, first + HALF))) for first in (0, HALF)]
        sums = [builder.call(add_up, [number(-0.0), part], fastmath=["reassoc"]) for part in parts]
        return context.make_tuple(builder, signature.return_type, sums)

    return types.UniTuple(types.float32, 2)(vector), generate


def _address(context: Any, builder: Any, signature: Any, values: Any, row: Any) -> Any:
    """A pointer to a row of the first argument, which is a contiguous float32 array of LANES columns."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [row], inbounds=True)


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, values[1]), align=4)

    return _lanes(array, types.intp), generate


@intrinsic
def load_halves(_: Any, array: Any, row: Any, other_row: Any, half: Any) -> Any:
    """The same half, 0 or 1, of two rows, side by side."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = [_address(context, builder, signature, values, row) for row in values[1:3]]
        starts = [builder.gep(builder.bitcast(row, _HALF_VECTOR.as_pointer()), [values[3]]) for row in rows]
        first, second = (builder.load(start, align=4) for start in starts)
        return shuffle(builder, first, second, list(range(LANES)))

    return _lanes(array, types.intp, types.intp, types.intp), generate


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values, values[1]), align=4)

    return types.void(array, types.intp, _lanes), generate


@inner
def add_to(array: Array, row: int, vector: Any) -> None:
    store(array, row, load(array, row) + vector)


@inner
def total(vector: Any) -> Any:
    first, second = half_sums(vector)
    return first + second
