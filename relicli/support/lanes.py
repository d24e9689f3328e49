"""Eight floats as one value, for loops that are too short for the compiler to vectorise.

Each lane is rounded as a single float would be. LLVM splits the eight over narrower registers where it must.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_ORDER = ir.VectorType(ir.IntType(32), WIDTH)


class Lanes(types.Type):
    pass


@register_model(Lanes)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _FLOATS)


_LANES = Lanes("lanes")


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _FLOATS.as_pointer())


def _shuffle(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(lanes, lanes, _ORDER(order))


def _spread(builder: Any, number: Any) -> Any:
    return _shuffle(builder, builder.insert_element(_FLOATS(ir.Undefined), number, ir.IntType(32)(0)), [0] * WIDTH)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _LANES(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.intp, _LANES), build


@intrinsic
def each(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(types.float64), lambda context, builder, signature, values: _spread(builder, values[0])


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """Lane by lane, and b where either is NaN."""
    return _LANES(_LANES, _LANES), lambda context, builder, signature, values: _larger(builder, *values)


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    """The largest lane, in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        best = values[0]
        for distance in (1, 2, 4):
            best = _larger(builder, best, _shuffle(builder, best, [lane ^ distance for lane in range(WIDTH)]))
        return best

    return _LANES(_LANES), build


@intrinsic
def if_positive(_: Any, test: Any, then: Any, otherwise: Any) -> Any:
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
    """The floats whose exponent fields are the last bits of these lanes."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = ir.VectorType(ir.IntType(64), WIDTH)
        return builder.bitcast(builder.shl(builder.bitcast(values[0], words), words([52] * WIDTH)), _FLOATS)

    return _LANES(_LANES), build


@intrinsic
def mirror_tile(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Copy the square of eight that starts at (row, column) to (column, row), transposed."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array, row, column = values
        length = builder.extract_value(context.make_array(matrix)(context, builder, array).shape, 1)

        def line(top: Any, left: Any, down: int) -> Any:
            start = builder.add(builder.mul(builder.add(top, top.type(down)), length), left)
            return _address(context, builder, matrix, array, start)

        lines = [builder.load(line(row, column, down), align=8) for down in range(WIDTH)]
        halves = [[0, 8, 1, 9, 2, 10, 3, 11], [4, 12, 5, 13, 6, 14, 7, 15]]
        for _ in range(3):  # three perfect shuffles transpose eight lines
            lines = [builder.shuffle_vector(a, b, _ORDER(half)) for a, b in zip(lines, lines[4:]) for half in halves]
        for down, lanes in enumerate(lines):
            builder.store(lanes, line(column, row, down), align=8)

    return types.void(matrix, types.intp, types.intp), build


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    """For lanes with lanes, and with a number, which then stands in every lane."""
    pairs = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (value if value.type == _FLOATS else _spread(builder, value) for value in values)
        return getattr(builder, instruction)(a, b)

    @type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda a, b: _LANES if (a, b) in pairs else None

    for pair in pairs:
        lower_builtin(operation, *pair)(build)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
