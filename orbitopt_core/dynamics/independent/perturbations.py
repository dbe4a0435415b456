"""Drag, the Sun and Moon and solar power for the Cartesian check, with gradients derived by hand.

It reads the same tables of density and positions. The benchmarks check those against their sources.
"""

import math
from typing import NamedTuple

from orbitopt_core.dynamics.kernels.addresses import look_up
from orbitopt_core.dynamics.kernels.compiling import inner
from orbitopt_core.dynamics.kernels.vectors import lane
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.terms.atmosphere import LOWEST_KM, ROUNDING_KM, STRETCH_KM
from orbitopt_core.dynamics.terms.drag import STILL_AIR, Drag
from orbitopt_core.dynamics.terms.solar_power import FULL_ROUNDING, NONE_ROUNDING, SolarPower
from orbitopt_core.dynamics.terms.term import Vector
from orbitopt_core.dynamics.terms.third_bodies import ThirdBodies

_V, _P_R, _P_V, _MASS, _P_MASS, _CLOCK = 3, 6, 9, 12, 13, 14


class Perturbations(NamedTuple):
    """The terms in the solver's frame, and its axes in the user's."""

    drag: Drag = Drag()
    third_bodies: ThirdBodies = ThirdBodies()
    power: SolarPower = SolarPower()
    axes: tuple[Vector, Vector, Vector] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


@inner
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _part(y: Array, first: int) -> Vector:
    return y[first], y[first + 1], y[first + 2]


@inner
def _turned(vector: Vector, axes: tuple[Vector, Vector, Vector]) -> Vector:
    x, y, z = axes
    return (
        _dot(vector, (x[0], y[0], z[0])),
        _dot(vector, (x[1], y[1], z[1])),
        _dot(vector, (x[2], y[2], z[2])),
    )


@inner
def power_at(y: Array, power: SolarPower) -> tuple[float, float]:
    """The share of the thrust, and its derivative by r²."""
    if not power.array:
        return 1.0, 0.0
    r2 = _dot(_part(y, 0), _part(y, 0))
    spare = power.array / r2 - power.bus
    corner = math.sqrt(spare**2 + NONE_ROUNDING**2)
    fed = (spare + corner) / 2
    gap = math.sqrt((fed - 1) ** 2 + 2 * FULL_ROUNDING**2 * fed / (1 + fed))
    by_fed = (1 - (fed - 1 + (FULL_ROUNDING / (1 + fed)) ** 2) / gap) / 2
    return (fed + 1 - gap) / 2, -by_fed * fed / corner * power.array / r2**2


@inner
def _add_drag(y: Array, drag: Drag, rates: Array) -> None:
    r, primer, spin = _part(y, 0), _part(y, _P_V), math.sqrt(_dot(drag.spin, drag.spin))
    wind = y[_V] + spin * r[1], y[_V + 1] - spin * r[0], y[_V + 2]
    radius, speed = math.sqrt(_dot(r, r)), math.sqrt(_dot(wind, wind) + STILL_AIR**2)
    above = radius * drag.length_km - drag.radius_km - LOWEST_KM
    corner = math.sqrt(above**2 + ROUNDING_KM**2)
    rounded, scale = (above + corner) / 2, LOWEST_KM + STRETCH_KM
    log_density, slope, _ = look_up(drag.log_density, 1 - 2 * scale / (rounded + scale))
    by_radius = lane(slope, 0) * 2 * scale / (rounded + scale) ** 2 * rounded / corner
    braking, along = drag.strength * math.exp(lane(log_density, 0)) / y[_MASS], _dot(primer, wind)
    for axis in range(3):
        by_wind = braking * (speed * primer[axis] + along * wind[axis] / speed)
        rates[_V + axis] -= braking * speed * wind[axis]
        rates[_P_V + axis] += by_wind
        rates[_P_R + axis] += (
            braking * speed * along * by_radius * drag.length_km * r[axis] / radius
        )
        if axis < 2:
            rates[_P_R + 1 - axis] += (1 - 2 * axis) * spin * by_wind
    rates[_P_MASS] -= braking * speed * along / y[_MASS]


@inner
def _add_body(y: Array, body: Vector, mu: float, rates: Array) -> None:
    primer, towards = _part(y, _P_V), (body[0] - y[0], body[1] - y[1], body[2] - y[2])
    squared = _dot(towards, towards)
    near, far = mu / squared**1.5, mu / _dot(body, body) ** 1.5
    for axis in range(3):
        rates[_V + axis] += near * towards[axis] - far * body[axis]
        stretch = 3 * _dot(primer, towards) * towards[axis] / squared
        rates[_P_R + axis] += near * (primer[axis] - stretch)


@inner
def add_perturbations(y: Array, more: Perturbations, gain: float, rates: Array) -> None:
    """Add their rates in time. `gain` is that of burning at full power; 0 on a coast."""
    if more.drag.strength:
        _add_drag(y, more.drag, rates)
    bodies = more.third_bodies
    if bodies.strength:
        places = look_up(bodies.positions, y[_CLOCK])[0]
        sun = lane(places, 0), lane(places, 1), lane(places, 2)
        moon = lane(places, 3), lane(places, 4), lane(places, 5)
        _add_body(y, _turned(sun, more.axes), bodies.sun_mu, rates)
        _add_body(y, _turned(moon, more.axes), bodies.moon_mu, rates)
    by_r2 = power_at(y, more.power)[1]
    for axis in range(3):
        rates[_P_R + axis] -= gain * by_r2 * 2 * y[axis]
