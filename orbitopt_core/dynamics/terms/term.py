"""What every term declares: its parameters, its expression and its traits.

A term is a named tuple of its parameters, in scaled units. The first is its strength, and zero
switches it off. The generator calls `expression` on a tuple of SymPy symbols, and derives the
term's flow and Jacobi equations from the result.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.model import Problem

Expression = Any  # SymPy's, which only developers install
Vector = tuple[float, float, float]


class Traits(NamedTuple):
    """What the Hamiltonian keeps of its structure when the term is switched on."""

    autonomous: bool  # it doesn't depend on time
    isotropic: bool  # no rotation about the centre changes it
    homogeneous: bool  # it is of degree one in the costate, so it is no running cost
    massless: bool = True  # a coast doesn't depend on the spacecraft, so a target's has it too
    steady_thrust: bool = True  # at full throttle, Δv measures time
    broad: bool = True  # it has no narrow peak, for which an average would need more samples


@dataclass(frozen=True)
class Symbols:
    """What an expression is written in."""

    functions: Any  # SymPy itself, for sqrt, exp, cos and the like
    step: Callable[[str, Expression], Expression]  # names an intermediate result
    clip: Callable[[Expression, float, float], Expression]
    # A vector of the solver's frame, as its radial, transverse and normal parts.
    local: Callable[[str, Sequence[Expression]], tuple[Expression, Expression, Expression]]
    # So many components of a `Table`, at an argument.
    tabulated: Callable[[str, Expression, Expression, int], Sequence[Expression]]
    p: Expression
    ex: Expression
    ey: Expression
    w: Expression  # 1 + e·cos ν, which is p/r
    over_r: Expression
    radius: Expression
    radial_speed: Expression
    transverse_speed: Expression
    mass_ratio: Expression  # the mass at departure over the present one
    time: Expression
    time_rate: Expression  # dt/dτ
    primer: tuple[Expression, Expression, Expression]  # radial, transverse, normal


class Term(Protocol):
    @property
    def traits(self) -> Traits: ...

    def expression(self, at: Symbols) -> Expression: ...

    def __getitem__(self, index: int, /) -> Any: ...

    def __iter__(self) -> Iterator[Any]: ...

    @property
    def _replace(self) -> Callable[..., Any]: ...


class Force(Term, Protocol):
    """An acceleration. Its expression is dt/dτ times its product with the primer vector."""

    @property
    def strength(self) -> float: ...

    @classmethod
    def of(cls, problem: Problem, frame: Frame) -> "Force": ...


def parameter_names(name: str, term: Any) -> list[str]:
    """The names of a term's numbers, in the order of `numbers`."""
    return [
        f"{name}_{field}{axis}"
        for field, value in term._asdict().items()
        for axis in (("_x", "_y", "_z") if isinstance(value, tuple) else ("",))
    ]


def numbers(term: Term) -> list[float]:
    return [part for value in term for part in (value if isinstance(value, tuple) else (value,))]
