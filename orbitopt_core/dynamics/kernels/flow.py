"""The Hamiltonian's flow at a point: the sum of its terms, or their average over a revolution."""

import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels import generated
from orbitopt_core.dynamics.kernels.compiling import inner
from orbitopt_core.dynamics.kernels.vectors import load, store
from orbitopt_core.dynamics.layout import LANES, PHASE, Angles, Array

# Samples are even in an anomaly this far from the true one towards the eccentric one.
_TOWARDS_APOAPSIS = 0.6


@inner
def _angles(z: Array, parameters: Array) -> Angles:
    if not parameters[at.SHADOW_DEPTH]:
        return math.cos(z[at.L]), math.sin(z[at.L]), 1.0, 0.0
    anomaly = parameters[at.SUN_ANOMALY] + parameters[at.SUN_RATE] * z[at.TIME]
    return math.cos(z[at.L]), math.sin(z[at.L]), math.cos(anomaly), math.sin(anomaly)


@inner
def clearance_at(z: Array, parameters: Array) -> float:
    """How far the Sun clears the limb: under −1 in the umbra, over 1 in full light."""
    if not parameters[at.SHADOW_DEPTH]:
        return math.inf
    return generated.clearance_at(z, parameters, _angles(z, parameters))


@inner
def has_walls(parameters: Array) -> bool:
    return bool(parameters[at.FLOOR_HEIGHT] > 0 or parameters[at.CEILING_HEIGHT] > 0)


@inner
def wall_at(z: Array, parameters: Array) -> float:
    return generated.wall_at(z, parameters, _angles(z, parameters))


@inner
def _add_terms(
    z: Array, parameters: Array, angles: Angles, engine: int, fields: bool, rates: Array
) -> float:
    """Add the flow of the terms that depend on the longitude, and return their sum."""
    total = generated.add_drift(z, parameters, angles, fields, rates)
    if parameters[at.OBLATENESS] != 0:
        total += generated.add_oblateness(z, parameters, angles, fields, rates)
    if engine == at.COAST:
        return total
    depth = parameters[at.SHADOW_DEPTH]
    clearance = generated.clearance_at(z, parameters, angles) if depth else 1.0
    if clearance >= 1:
        if engine == at.BURN:
            return total + generated.add_burn(z, parameters, angles, fields, rates)
        return total + generated.add_smooth_burn(z, parameters, angles, fields, rates)
    if clearance <= -1 and depth == 1:
        return total
    if engine == at.BURN:
        return total + generated.add_shaded_burn(z, parameters, angles, fields, rates)
    return total + generated.add_shaded_smooth_burn(z, parameters, angles, fields, rates)


@inner
def _scale(rates: Array, size: int, factor: float) -> None:
    for row in range(0, size, LANES):
        store(rates, row, factor * load(rates, row))


@inner
def _average(z: Array, parameters: Array, engine: int, size: int, rates: Array) -> float:
    """Put the mean of those terms' flow over a revolution into `rates`, which must hold zeros.

    The trapezoid rule, after a Möbius map that crowds the samples round the slow apoapsis.
    """
    count, fields = int(parameters[at.SAMPLES]), size > PHASE
    _, _, cos_m, sin_m = _angles(z, parameters)
    shape = complex(z[at.EX], z[at.EY])
    crowding = _TOWARDS_APOAPSIS * shape / (1 + math.sqrt(1 - z[at.EX] ** 2 - z[at.EY] ** 2))
    spacing = complex(math.cos(math.tau / count), math.sin(math.tau / count))
    # The mean doesn't depend on L. Leave that to the rule, and its error grows with every radian.
    longitude_row = PHASE + at.L * LANES if fields else 0
    longitudes = load(z, longitude_row)
    if fields:
        store(z, longitude_row, 0.0)
    place, weight, total = complex(1.0, 0.0), 1.0, 0.0
    for _ in range(count):
        place *= spacing
        below = 1 - crowding.conjugate() * place
        over = 1 / (below.real**2 + below.imag**2)
        point = (place - crowding) * below.conjugate() * over
        # The sum so far is kept in units of the latest weight, so that terms can be added as is.
        _scale(rates, size, weight / over)
        total, weight = total * weight / over, over
        angles = point.real, point.imag, cos_m, sin_m
        total += _add_terms(z, parameters, angles, engine, fields, rates)
    weight *= (1 - crowding.real**2 - crowding.imag**2) / count
    _scale(rates, size, weight)
    rates[at.P_L] = 0.0
    if fields:
        store(z, longitude_row, longitudes)
        store(rates, PHASE + at.P_L * LANES, 0.0)
    return total * weight


@inner
def evaluate(z: Array, parameters: Array, engine: int, size: int, rates: Array) -> float:
    """Put d/dτ of the first `size` entries of `z` into `rates`, and return K."""
    for row in range(0, size, LANES):
        store(rates, row, 0.0)
    fields = size > PHASE
    if parameters[at.SAMPLES]:
        hamiltonian = _average(z, parameters, engine, size, rates)
    else:
        hamiltonian = _add_terms(z, parameters, _angles(z, parameters), engine, fields, rates)
    if has_walls(parameters):
        hamiltonian += generated.add_wall(z, parameters, _angles(z, parameters), fields, rates)
    return hamiltonian
