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
    return builder.shuffle_vector(lanes, lanes, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), order))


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

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(_FLOATS(ir.Undefined), values[0], ir.IntType(32)(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return _LANES(types.float64), build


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


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    @lower_builtin(operation, Lanes, Lanes)
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*values)

    @type_callable(operation)
    def result_type(_: Any) -> Any:
        return lambda a, b: _LANES if a == b == _LANES else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
