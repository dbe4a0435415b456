"""An independent check: the paper's Cartesian equations, by hand, with another integrator.

Nothing here comes from the Hamiltonian in elements. Units make μ = 1; the pole is the z axis.
"""

import math

import numpy as np

from orbitopt_core.dynamics.independent.perturbations import (
    Perturbations,
    add_perturbations,
    power_at,
)
from orbitopt_core.dynamics.independent.sky import (
    World,
    add_penalties,
    add_penumbra,
    light_at,
    step_in_penumbra,
)
from orbitopt_core.dynamics.kernels.compiling import entry, inner
from orbitopt_core.dynamics.layout import Array

R, V, P_R, P_V, MASS, P_MASS, CLOCK, SIZE = 0, 3, 6, 9, 12, 13, 14, 15
_Z = 2
_LEVELS = 6  # midpoint rules with 2, 4, ... 12 substeps extrapolate to order 12
_TOLERANCE = 1e-13
_MOST_STEPS = 3000  # for a radian
_FLAT_SLOPE = 1e-3  # of H₁, per radian


@inner
def _dot(y: Array, first: int, second: int) -> float:
    return float(y[first] * y[second] + y[first + 1] * y[second + 1] + y[first + 2] * y[second + 2])


@inner
def _rates(y: Array, thrust: float, world: World, more: Perturbations | None, rates: Array) -> None:
    """Rates in the swept angle. With None, numba leaves the perturbations uncompiled."""
    beta, oblateness, full = world.beta, world.oblateness, thrust
    thrust *= light_at(y, world) if thrust > 0 else 1.0
    if more is not None:
        thrust *= power_at(y, more.power)[0]
    r2, along, primer = _dot(y, R, R), _dot(y, R, P_V), math.sqrt(_dot(y, P_V, P_V))
    pace = r2 / math.sqrt(r2 * _dot(y, V, V) - _dot(y, R, V) ** 2)
    over_r3, z, primer_z = 1 / (r2 * math.sqrt(r2)), y[R + _Z], y[P_V + _Z]
    bulge, sine2 = 1.5 * oblateness * over_r3 / r2, z * z / r2
    pull = over_r3 + bulge * (1 - 5 * sine2)
    tide = (3 * over_r3 * along + bulge * (along * (5 - 35 * sine2) + 10 * z * primer_z)) / r2
    push = thrust / (y[MASS] * primer) if thrust > 0 else 0.0
    for axis in range(3):
        rates[R + axis] = y[V + axis]
        rates[V + axis] = push * y[P_V + axis] - pull * y[R + axis]
        rates[P_R + axis] = pull * y[P_V + axis] - tide * y[R + axis]
        rates[P_V + axis] = -y[P_R + axis]
    rates[V + _Z] -= 2 * bulge * z
    rates[P_R + _Z] += bulge * (2 * primer_z - 10 * z * along / r2)
    rates[MASS], rates[P_MASS] = -beta * thrust, thrust * primer / y[MASS] ** 2
    rates[CLOCK] = 1.0
    gain = 0.0
    if full > 0:
        gain = full * (primer / y[MASS] - beta * y[P_MASS]) - world.burn_price
        add_penumbra(y, world, gain, rates[P_R:])
    if more is not None:
        add_perturbations(y, more, gain, rates)
    add_penalties(y, world, 1 / pace, rates[P_R:])
    for slot in range(SIZE):
        rates[slot] *= pace


@inner
def _settle_switch(
    y: Array,
    before: float,
    after: float,
    world: World,
    more: Perturbations | None,
    rates: Array,
    later: Array,
) -> None:
    """Move the switch at `y` to where H₁ = 0, to first order, unless H₁ is too flat for that."""
    thrust, primer = max(before, after), math.sqrt(_dot(y, P_V, P_V))
    switching = thrust * (primer / y[MASS] - world.beta * y[P_MASS]) - 1
    _rates(y, before, world, more, rates)
    slope = 0.0
    for axis in range(3):
        slope += thrust * y[P_V + axis] * rates[P_V + axis] / (primer * y[MASS])
    if abs(slope) > _FLAT_SLOPE:
        _rates(y, after, world, more, later)
        for slot in range(SIZE):
            y[slot] += (later[slot] - rates[slot]) * switching / slope


@entry
def propagate_cartesian(
    y: Array,
    bounds: Array,
    thrusts: Array,
    world: World,
    more: Perturbations | None,
    settles: bool,
    alarm: Array,
) -> None:
    """Carry `y` in place across arcs of swept angle, by Gragg-Bulirsch-Stoer extrapolation.

    With `settles`, each switch moves to where H₁ = 0.
    """
    table, rates = np.zeros((_LEVELS, SIZE)), np.zeros(SIZE)
    behind, ahead, proposal = np.zeros(SIZE), np.zeros(SIZE), 0.3
    for arc in range(len(thrusts)):
        if arc and settles:
            _settle_switch(y, thrusts[arc - 1], thrusts[arc], world, more, rates, ahead)
        left = bounds[arc + 1] - bounds[arc]
        tries = _MOST_STEPS * (1 + left)
        while left > 0:
            tries -= 1
            if tries < 0 or alarm[0]:  # it has strayed, and stops where it is
                return
            step, error = (
                min(proposal, left, step_in_penumbra(y, world) if thrusts[arc] else left),
                1e-30,
            )
            for level in range(_LEVELS):
                substeps = 2 * level + 2
                for slot in range(SIZE):
                    behind[slot] = ahead[slot] = y[slot]
                for substep in range(substeps):
                    _rates(ahead, thrusts[arc], world, more, rates)
                    leap = (2 if substep else 1) * step / substeps
                    for slot in range(SIZE):
                        behind[slot], ahead[slot] = ahead[slot], behind[slot] + leap * rates[slot]
                for slot in range(SIZE):
                    table[level, slot] = ahead[slot]
                for lower in range(level - 1, -1, -1):
                    weight = 1 / (((level + 1) / (lower + 1)) ** 2 - 1)
                    for slot in range(SIZE):
                        finer = table[lower + 1, slot]
                        table[lower, slot] = finer + weight * (finer - table[lower, slot])
            for slot in range(P_R):
                error = max(error, abs(table[0, slot] - table[1, slot]) / (1 + abs(y[slot])))
            if world.floor.height or world.ceiling.height:  # coarse substeps can run into a penalty
                size = 1e4 * math.sqrt(_dot(y, P_R, P_R) + _dot(y, P_V, P_V))
                for slot in range(P_R, MASS):
                    gap = abs(table[0, slot] - table[1, slot]) / size
                    error = max(error, gap if gap < 1 else 1.0)
            if error < _TOLERANCE:
                left -= step
                for slot in range(SIZE):
                    y[slot] = table[0, slot]
            if error >= _TOLERANCE or step == proposal:
                proposal = min(1.0, step * min(2.0, 0.85 * (_TOLERANCE / error) ** (1 / 11)))
