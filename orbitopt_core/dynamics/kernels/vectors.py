"""Several numbers as one value, so that kernels use vector instructions on any processor.

The compiler does not vectorise a loop as long as the Jacobi equations by itself. This gives numba
LLVM's portable vector type, with loads, stores and arithmetic. None of it checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from orbitopt_core.dynamics.kernels.compiling import allocating
from orbitopt_core.dynamics.layout import LANES, PHASE, Array

BLOCK = 4 * LANES  # enough independent sums to keep a processor busy
_ALIGNMENT = 8  # that of any NumPy array of floats
_CACHE_LINE = 64
_FLAGS = ("contract", "nsz")


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Vector{width}")


def _machine_type(kind: _VectorType) -> Any:
    return ir.VectorType(ir.DoubleType(), kind.width)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _machine_type(kind))


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any, vector: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())


def _spread(context: Any, builder: Any, kind: Any, value: Any, vector: Any) -> Any:
    if isinstance(kind, _VectorType):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(vector(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _loader(width: int) -> Any:
    """A function that gives so many numbers from an offset into a contiguous array's memory."""
    kind = _VectorType(width)
    vector = _machine_type(kind)

    def load(_: Any, array: Any, offset: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            address = _address(context, builder, array, arguments[0], arguments[1], vector)
            return builder.load(address, align=_ALIGNMENT)

        return kind(array, types.intp), build

    return intrinsic(load)


load, load_point, load_block = _loader(LANES), _loader(PHASE), _loader(BLOCK)


@intrinsic
def store(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """Write a vector, or one number eight times, from this offset into a contiguous array."""
    vector = _machine_type(value if isinstance(value, _VectorType) else _VectorType(LANES))

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        address = _address(context, builder, array, arguments[0], arguments[1], vector)
        numbers = _spread(context, builder, value, arguments[2], vector)
        builder.store(numbers, address, align=_ALIGNMENT)

    return types.void(array, types.intp, value), build


@intrinsic
def lane(_: Any, vector: Any, _index: Any) -> Any:
    """One number of a vector."""

    def build(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return types.float64(vector, types.intp), build


@intrinsic
def larger(_: Any, sizes: Any, values: Any) -> Any:
    """In each lane, the size so far or that of the value."""

    def build(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        largest, value = arguments
        for signed in (value, builder.fneg(value)):
            largest = builder.select(builder.fcmp_ordered(">", signed, largest), signed, largest)
        return largest

    return sizes(sizes, values), build


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Give vectors an operator; a number on its left is spread over the lanes."""

    @type_callable(symbol)
    def typer(_: Any) -> Any:
        return lambda left, right: (
            right if isinstance(right, _VectorType) and left in (right, types.float64) else None
        )

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left = _spread(context, builder, signature.args[0], arguments[0], arguments[1].type)
        return getattr(builder, instruction)(left, arguments[1], flags=_FLAGS)

    for left in (_VectorType, types.float64):
        lower_builtin(symbol, left, _VectorType)(build)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@allocating
def aligned_zeros(count: int) -> Array:
    """An array that starts on a cache line, so that no vector of it straddles two."""
    room = np.zeros(count + _CACHE_LINE // _ALIGNMENT)
    first = -np.int64(room.ctypes.data) % _CACHE_LINE // _ALIGNMENT
    return room[first : first + count]
