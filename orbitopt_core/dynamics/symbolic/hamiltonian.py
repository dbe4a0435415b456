"""The Hamiltonian, written once. `generate` derives the kernels from it.

Units make μ = 1. The independent variable is the swept angle τ, with dτ/dt = ‖r × v‖/r², and
the cost is Δv, which orders transfers as the paper's ∫ρ dt does. With S = ‖primer‖ + p_Δv,

    K = p_L + dt/dτ · (p_t + sunlight·a·Φ(S) + primer·g) − penalty,    a = thrust·power·exp(β·Δv),

and K = 0. Each force adds its acceleration to g; the terms are in `dynamics/terms`.
A control law is a choice of Φ, whose slope is the throttle: 0 on a coast, S on a burn.
"""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from orbitopt_core.dynamics.layout import PARAMETER_NAMES, TERM_SLOTS
from orbitopt_core.dynamics.terms import catalogue
from orbitopt_core.dynamics.terms.penalty import CEILING, FLOOR
from orbitopt_core.dynamics.terms.term import Symbols

STATE = sp.symbols("p ex ey hx hy longitude time dv", real=True)
COSTATE = sp.symbols("p_p p_ex p_ey p_hx p_hy p_l p_time p_dv", real=True)
PARAMETERS = sp.symbols(PARAMETER_NAMES, real=True)
CONTROL = sp.symbols("u_radial u_transverse u_normal u_throttle", real=True)

p, ex, ey, hx, hy, longitude, time, dv = STATE
p_p, p_ex, p_ey, p_hx, p_hy, p_l, p_time, p_dv = COSTATE
thrust, beta, epsilon, narrows = sp.symbols("thrust beta epsilon narrows", real=True)

# Named intermediate results, in order. Differentiating through them keeps the kernels short.
STEPS: dict[sp.Symbol, sp.Expr] = {}


def _step(name: str, expression: sp.Expr) -> sp.Symbol:
    symbol = sp.Symbol(name, real=True)
    assert STEPS.get(symbol, expression) == expression, f"Two steps are named {name}."
    STEPS[symbol] = expression
    return symbol


class clip(sp.Function):  # type: ignore[misc]
    """A value held between two bounds, for use where what follows is flat at those bounds."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.Integer(argindex == 1)


class look_up(sp.Function):  # type: ignore[misc]
    """All that a table holds at an argument. `component` picks from it, and has the derivative."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.Integer(0)


class component(sp.Function):  # type: ignore[misc]
    """Of (what was looked up, which component, which derivative, the argument)."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        found, index, order, argument = self.args
        return component(found, index, order + 1, argument) if argindex == 4 else sp.Integer(0)


def _tabulated(name: str, table: sp.Expr, argument: sp.Expr, count: int) -> list[sp.Symbol]:
    found = _step(f"{name}_series", look_up(table, argument))
    return [
        _step(f"{name}_{index}", component(found, index, 0, argument)) for index in range(count)
    ]


cos_l = _step("cos_l", sp.cos(longitude))
sin_l = _step("sin_l", sp.sin(longitude))
root_p = _step("root_p", sp.sqrt(p))
w = _step("w", 1 + ex * cos_l + ey * sin_l)
over_w = _step("over_w", 1 / w)
lever_arm = _step("lever_arm", root_p * over_w)
time_rate = _step("time_rate", root_p * lever_arm**2)
height = _step("height", hx * sin_l - hy * cos_l)
half_s2 = _step("half_s2", (1 + hx**2 + hy**2) / 2)
over_s2 = _step("over_s2", 1 / half_s2)
over_r = _step("over_r", w / p)


def _local(name: str, vector: Sequence[sp.Expr]) -> tuple[sp.Symbol, sp.Symbol, sp.Symbol]:
    """A vector's radial, transverse and normal parts, by way of the equinoctial frame (f, g)."""
    x, y, z = vector
    normal = _step(f"{name}_n", (x * hy - y * hx + z) * over_s2 - z)
    f, g = _step(f"{name}_f", x - hy * (normal + z)), _step(f"{name}_g", y + hx * (normal + z))
    radial = _step(f"{name}_r", f * cos_l + g * sin_l)
    return radial, _step(f"{name}_t", g * cos_l - f * sin_l), normal


# Gauss's equations, transposed: the primer vector in the radial, transverse, normal frame.
e_along = _step("e_along", p_ex * cos_l + p_ey * sin_l)
e_across = _step("e_across", p_ex * sin_l - p_ey * cos_l)
in_plane = _step("in_plane", 2 * p * p_p + (w + 1) * e_along + ex * p_ex + ey * p_ey)
spin = _step("spin", p_l - ey * p_ex + ex * p_ey)
h_along = _step("h_along", p_hx * cos_l + p_hy * sin_l)
out_of_plane = _step("out_of_plane", height * spin + half_s2 * h_along)
PRIMER = (
    _step("radial", root_p * e_across),
    _step("transverse", lever_arm * in_plane),
    _step("normal", lever_arm * out_of_plane),
)

# The ε term rounds the norm's kink at a zero primer; it vanishes with the smoothing.
primer_squared = _step("primer_squared", sum(part**2 for part in PRIMER) + (epsilon / 20) ** 2)
primer_norm = _step("primer_norm", sp.sqrt(primer_squared))
SWITCHING = _step("switching", primer_norm + p_dv)
mass_ratio = _step("mass_ratio", sp.exp(beta * dv))
ability = _step("ability", time_rate * thrust * mass_ratio)

# The smoothed Φ is a soft ramp, mirrored about S = -1 (a zero primer) so that it idles at no
# thrust: a strong engine wastes none, and for a small primer the law is that of minimum energy.
# With free time its width falls as 1/a, or it would pay to climb far out just to have more time.
width = _step("width", epsilon * (1 + narrows * ((1 - ex**2 - ey**2) / p - 1)))
ramp = _step("ramp", sp.sqrt(SWITCHING**2 + width**2))
mirror = _step("mirror", sp.sqrt((SWITCHING + 2) ** 2 + width**2))
idle = _step("idle", sp.sqrt(1 + width**2))

smooth_ramp = (ramp + mirror) / 2 - idle
drift = p_l + p_time * time_rate

SYMBOLS = Symbols(
    functions=sp,
    step=_step,
    clip=clip,
    local=_local,
    tabulated=_tabulated,
    p=p,
    ex=ex,
    ey=ey,
    w=w,
    over_r=over_r,
    radius=_step("radius", p * over_w),
    radial_speed=_step("radial_speed", (ex * sin_l - ey * cos_l) / root_p),
    transverse_speed=_step("transverse_speed", w / root_p),
    mass_ratio=mass_ratio,
    time=time,
    time_rate=time_rate,
    primer=PRIMER,
)


def _symbolic(name: str) -> Any:
    """The term with a symbol for each of its numbers."""
    term, symbols = catalogue.TERMS[name], iter(PARAMETERS[TERM_SLOTS[name]])
    kind: Any = type(term)
    return kind._make(
        tuple(next(symbols) for _ in value) if isinstance(value, tuple) else next(symbols)
        for value in term
    )


FORCES = {name: _symbolic(name).expression(SYMBOLS) for name in catalogue.FORCES}
SUNLIGHT = _symbolic("shadow").expression(SYMBOLS)
CLEARANCE = _symbolic("shadow").clearance(SYMBOLS)
PENALTY = _step(
    "penalty",
    _symbolic("floor").expression(SYMBOLS, FLOOR)
    + _symbolic("ceiling").expression(SYMBOLS, CEILING),
)

# What the engine adds to K, by the names of the control laws in `layout`.
LAWS = {"coast": 0, "burn": ability * SWITCHING, "smooth": ability * smooth_ramp}
# The commonest force shares many steps with the engine, so it is built into their kernels.
FUSED = "oblateness"

# K is the sum of the kernels that apply.
KERNELS = {
    **{law: drift + engine for law, engine in LAWS.items()},
    **{f"{law}_with_{FUSED}": drift + FORCES[FUSED] + engine for law, engine in LAWS.items()},
    **{f"shaded_{law}": SUNLIGHT * engine for law, engine in LAWS.items() if engine},
    "penalty": -PENALTY,
}
# With a prescribed control in place of a law, K is linear in the costate.
_steered = ability * sum(u * price for u, price in zip(CONTROL, (*PRIMER, p_dv), strict=True))
STEERED = {"steered": _steered, "shaded_steered": SUNLIGHT * _steered}
# The terms that are compiled on demand: each force, and what the power takes from each control law.
_POWER_LOSS = _symbolic("power").expression(SYMBOLS) - 1
ON_DEMAND = {
    **{name: {"": FORCES[name]} for name in FORCES if name in catalogue.ON_DEMAND},
    "power": {law: _POWER_LOSS * one for law, one in (LAWS | {"steered": _steered}).items() if one},
}
VALUES = {"clearance": CLEARANCE, "penalty": PENALTY}
