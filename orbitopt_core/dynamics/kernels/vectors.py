"""Eight numbers as one value, so that kernels use vector instructions on any processor.

The compiler does not vectorise a loop as long as the Jacobi equations by itself. This gives numba
LLVM's portable vector type, with loads, stores, sums and products. None of it checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from orbitopt_core.dynamics.layout import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ALIGNMENT = 8  # that of any NumPy array of floats
_FLAGS = ("contract", "nsz")


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_vector = _VectorType("Vector")
_OPERANDS = (_vector, types.float64)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _VECTOR.as_pointer())


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _vector:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """The eight numbers from this offset into a contiguous array's memory."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=_ALIGNMENT)

    return _vector(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """Write a vector, or one number eight times, from this offset into a contiguous array."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        address = _address(context, builder, array, *arguments[:2])
        builder.store(_spread(context, builder, value, arguments[2]), address, align=_ALIGNMENT)

    return types.void(array, types.intp, value), build


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Give vectors an operator; a number on its left is spread over the lanes."""

    @type_callable(symbol)
    def typer(_: Any) -> Any:
        return lambda left, right: _vector if right == _vector and left in _OPERANDS else None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left = _spread(context, builder, signature.args[0], arguments[0])
        return getattr(builder, instruction)(left, arguments[1], flags=_FLAGS)

    for left in _OPERANDS:
        lower_builtin(symbol, left, _vector)(build)


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
