"""What kernels reach by its address: the terms that are compiled on demand, and tables."""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.compiling import inlined, inner
from orbitopt_core.dynamics.kernels.vectors import load
from orbitopt_core.dynamics.layout import Array, Shared
from orbitopt_core.dynamics.terms.tables import FILLER, FIRST, PIECES, ROW, TERMS, WIDTH

# The addresses of z, the parameters and the rates; the engine, fields; cos L, sin L, the weight.
TERM_SIGNATURE = types.float64(*[types.int64] * 5, *[types.float64] * 3)
_ANY_LENGTH = 2**40  # nothing checks bounds


def _caller(signature: Any) -> Any:
    """A function that calls the C function at an address with a tuple of arguments."""

    def call(_: Any, _address: Any, arguments: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            result = signature.return_type
            kind = ir.FunctionType(
                ir.VoidType() if result == types.void else context.get_value_type(result),
                [context.get_value_type(argument) for argument in signature.args],
            )
            given = [
                context.cast(builder, builder.extract_value(values[1], place), *kinds)
                for place, kinds in enumerate(zip(arguments, signature.args, strict=True))
            ]
            returned = builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)
            return context.get_dummy_value() if result == types.void else returned

        return signature.return_type(types.int64, arguments), build

    return intrinsic(call)


_call_term, _call_filler = _caller(TERM_SIGNATURE), _caller(types.void(types.int64))


@intrinsic
def array_at(_: Any, _address: Any) -> Any:
    """The numbers from an address on, as an array that owns nothing."""
    kind = types.float64[::1]

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array, data = context.make_array(kind)(context, builder), ir.DoubleType().as_pointer()
        length, size = (context.get_constant(types.intp, number) for number in (_ANY_LENGTH, 8))
        context.populate_array(
            array,
            data=builder.inttoptr(values[0], data),
            shape=[length],
            strides=[size],
            itemsize=size,
            meminfo=None,
        )
        return array._getvalue()

    return kind(types.int64), build


@inlined
def shared_on_demand(z: Array, parameters: Array, cos_l: float, sin_l: float) -> Shared:
    """Such a term may need the mass on a coast too."""
    return cos_l, sin_l, 1.0, 0.0, math.exp(parameters[at.BETA] * z[at.DV])


@inner
def add_on_demand(
    z: Array,
    parameters: Array,
    shared: Shared,
    weight: float,
    engine: int,
    fields: bool,
    rates: Array,
) -> float:
    """Add the weighted flow of each term whose address is among the parameters."""
    total, slot = 0.0, at.ADDRESSES
    while parameters[slot]:
        arrays = z.ctypes.data, parameters.ctypes.data, rates.ctypes.data
        arguments = (*arrays, engine, fields, shared[0], shared[1], weight)
        total, slot = total + _call_term(int(parameters[slot]), arguments), slot + 1
    return total


@inner
def look_up(address: float, argument: float) -> tuple[Any, Any, Any]:
    """A table's components and their first two derivatives, as vectors, by Clenshaw's sum."""
    table = array_at(int(address))
    place, terms = (argument - table[FIRST]) / table[WIDTH], int(table[TERMS])
    piece = int(min(place, table[PIECES] - 1)) if place > 0 else 0
    first, x = ROW * (1 + piece * (1 + terms)), min(1.0, max(-1.0, 2 * (place - piece) - 1))
    if not table[first]:
        _call_filler(int(table[FILLER]), (piece,))
    value = earlier = slope = earlier_slope = bend = earlier_bend = 0.0 * load(table, 0)
    for term in range(terms - 1, -1, -1):
        factor = 2.0 if term else 1.0
        bend, earlier_bend = (2 * factor) * slope + (factor * x) * bend - earlier_bend, bend
        slope, earlier_slope = factor * value + (factor * x) * slope - earlier_slope, slope
        row = load(table, first + ROW * (1 + term))
        value, earlier = row + (factor * x) * value - earlier, value
    rate = 2 / table[WIDTH]
    return value, rate * slope, (rate * rate) * bend
