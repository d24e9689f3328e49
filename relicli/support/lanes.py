"""A SIMD vector type for Numba, for loops that its own vectoriser handles badly. A lane is one element of a vector.

Vectors take + - * / with each other and with numbers. LLVM splits them over narrower registers where it must.
The functions here work on eight doubles, and round each exactly as scalar arithmetic would.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8


class Lanes(types.Type):
    """A vector of `count` floats. `flags` are LLVM's fast-math flags, for all arithmetic on this type."""

    def __init__(self, number: Any, count: int, flags: tuple[str, ...] = ()) -> None:
        super().__init__(name="_".join([f"{number}x{count}", *flags]))
        self.number = number
        self.flags = flags
        self.vector = ir.VectorType(ir.DoubleType() if number == types.float64 else ir.FloatType(), count)


@register_model(Lanes)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


_LANES = Lanes(types.float64, WIDTH)
_FLOATS = _LANES.vector


def shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    """The given lanes of two vectors laid end to end."""
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(order))(order))


def as_vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments of a function that returns lanes, with a number repeated in every lane."""
    lanes = signature.return_type
    vectors = []
    for kind, value in zip(signature.args, values):
        if kind != lanes:
            number = context.cast(builder, value, kind, lanes.number)
            first = builder.insert_element(lanes.vector(None), number, ir.IntType(32)(0))
            value = shuffle(builder, first, first, [0] * lanes.vector.count)
        vectors.append(value)
    return vectors


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _FLOATS.as_pointer())


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """array[start : start + WIDTH], with no check of bounds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _LANES(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Write to array[start : start + WIDTH], with no check of bounds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.intp, _LANES), build


@intrinsic
def each(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(types.float64), lambda *arguments: as_vectors(*arguments)[0]


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """The maximum, lane by lane. It is b where either is NaN."""
    return _LANES(_LANES, _LANES), lambda context, builder, signature, values: _larger(builder, *values)


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    """The largest lane, in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        best = values[0]
        for distance in (1, 2, 4):
            best = _larger(builder, best, shuffle(builder, best, best, [lane ^ distance for lane in range(WIDTH)]))
        return best

    return _LANES(_LANES), build


@intrinsic
def if_positive(_: Any, test: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane: `then` where `test` > 0, else `otherwise`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", values[0], _FLOATS([0.0] * WIDTH)), values[1], values[2])

    return _LANES(_LANES, _LANES, _LANES), build


@intrinsic
def last_at_least(_: Any, a: Any, b: Any) -> Any:
    """The last lane in which a >= b, or -1."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">=", *values), ir.IntType(WIDTH))
        word = ir.IntType(64)
        return builder.sub(word(63), builder.ctlz(builder.zext(bits, word), ir.IntType(1)(0)))

    return types.int64(_LANES, _LANES), build


@intrinsic
def first_lane(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(values[0], ir.IntType(32)(0))

    return types.float64(_LANES), build


@intrinsic
def as_exponent(_: Any, lanes: Any) -> Any:
    """Shift the low bits of each lane into a double's exponent field, which makes a power of two."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = ir.VectorType(ir.IntType(64), WIDTH)
        return builder.bitcast(builder.shl(builder.bitcast(values[0], words), words([52] * WIDTH)), _FLOATS)

    return _LANES(_LANES), build


@intrinsic
def mirror_tile(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Copy the 8 x 8 block that starts at (row, column) to (column, row), transposed."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array, row, column = values
        length = builder.extract_value(context.make_array(matrix)(context, builder, array).shape, 1)

        def line(top: Any, left: Any, down: int) -> Any:
            start = builder.add(builder.mul(builder.add(top, top.type(down)), length), left)
            return _address(context, builder, matrix, array, start)

        lines = [builder.load(line(row, column, down), align=8) for down in range(WIDTH)]
        halves = [[0, 8, 1, 9, 2, 10, 3, 11], [4, 12, 5, 13, 6, 14, 7, 15]]
        for _ in range(3):  # three perfect shuffles transpose eight lines
            lines = [shuffle(builder, a, b, half) for a, b in zip(lines, lines[4:]) for half in halves]
        for down, lanes in enumerate(lines):
            builder.store(lanes, line(column, row, down), align=8)

    return types.void(matrix, types.intp, types.intp), build


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    """Make a Python operator compile to an LLVM instruction on vectors."""

    @type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda left, right: next((kind for kind in (left, right) if isinstance(kind, Lanes)), None)

    @lower_builtin(operation, Lanes, Lanes)
    @lower_builtin(operation, Lanes, types.Number)
    @lower_builtin(operation, types.Number, Lanes)
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = as_vectors(context, builder, signature, values)
        return getattr(builder, instruction)(*operands, flags=signature.return_type.flags)


_define(operator.iadd, "fadd")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
