"""Gauss's equations in modified equinoctial elements, over cells of swept angle.

A cell's control is a throttle vector (radial, transverse, normal) and the throttle paid for.
"""

import math

import numpy as np
from numba import njit

from benchmarks.independent_propagation.forces import (
    Forces,
    drag_kn,
    power_share,
    third_bodies_km_s2,
)
from benchmarks.independent_propagation.sunlight import TABLE_STEP_S

LOG_P, EX, EY, HX, HY, LONGITUDE, TIME, DELTA_V, STATES = range(9)  # in km, s and radians
PAID, CONTROLS = 3, 4
_DIFFERENCE = 1e-7
_STEPS_TO_AVERAGE = 48  # in half a revolution

# Without reference counts, which would take most of the time. Such a function cannot allocate.
_kernel = njit(cache=True, _nrt=False, error_model="numpy")
_compiled = njit(cache=True, error_model="numpy")


@_kernel
def _axes(hx: float, hy: float, cos: float, sin: float) -> tuple[tuple[float, ...], ...]:
    """Radial, transverse and normal."""
    s = 1 / (1 + hx * hx + hy * hy)
    f = s * (1 + hx * hx - hy * hy), s * 2 * hx * hy, -s * 2 * hy
    g = s * 2 * hx * hy, s * (1 - hx * hx + hy * hy), s * 2 * hx
    return _sum(cos, f, sin, g), _sum(-sin, f, cos, g), (-f[2], -g[2], 2 * s - 1)


@_kernel
def _sum(a: float, x: tuple[float, ...], b: float, y: tuple[float, ...]) -> tuple[float, ...]:
    return a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2]


@_kernel
def _dot(x: tuple[float, ...], y: tuple[float, ...]) -> float:
    return x[0] * y[0] + x[1] * y[1] + x[2] * y[2]


@_kernel
def _rates(
    x: np.ndarray, u: np.ndarray, light: float, forces: Forces, mass_kg: float, out: np.ndarray
) -> None:
    """For a radian of swept angle."""
    p, ex, ey, hx, hy = math.exp(x[LOG_P]), x[EX], x[EY], x[HX], x[HY]
    cos, sin, mu = math.cos(x[LONGITUDE]), math.sin(x[LONGITUDE]), forces.mu_km3_s2
    w = 1 + ex * cos + ey * sin
    r, speed = p / w if w > 0 else math.nan, math.sqrt(mu / p)
    radial, transverse, normal = _axes(hx, hy, cos, sin)
    bulge = -3 * mu * forces.j2 * forces.radius_km**2 / r**4
    pull = _sum(bulge * (1 - 5 * radial[2] ** 2) / 2, radial, bulge * radial[2], (0.0, 0.0, 1.0))
    position, per_kg = _sum(r, radial, 0.0, radial), 1 / mass_kg
    if forces.thrust_kn:
        per_kg *= math.exp(x[DELTA_V] * forces.flow_kg_s / forces.thrust_kn)
    if len(forces.log_density):
        velocity = _sum(speed * (ex * sin - ey * cos), radial, speed * w, transverse)
        area_m2 = forces.drag_area_m2
        drag = drag_kn(position, velocity, forces.log_density, forces.radius_km, area_m2)
        pull = _sum(1.0, pull, per_kg, drag)
    if len(forces.bodies_km):
        pull = _sum(1.0, pull, 1.0, third_bodies_km_s2(position, x[TIME], forces.bodies_km))
    if forces.array_share:
        light = power_share(r, forces.array_share, forces.bus_share, 0.0)
    push, pace = light * forces.thrust_kn * per_kg, r / (speed * w)
    up = (_dot(pull, radial) + push * u[0]) * pace / speed
    along = (_dot(pull, transverse) + push * u[1]) * pace / (speed * w)
    across = (_dot(pull, normal) + push * u[2]) * pace / (speed * w)
    twist, turn = (hx * sin - hy * cos) * across, (1 + hx * hx + hy * hy) * across / 2
    out[LOG_P] = 2 * along
    out[EX] = sin * up + ((w + 1) * cos + ex) * along - ey * twist
    out[EY] = -cos * up + ((w + 1) * sin + ey) * along + ex * twist
    out[HX], out[HY], out[LONGITUDE] = turn * cos, turn * sin, 1 + twist
    out[TIME], out[DELTA_V] = pace, pace * push * u[PAID]


@_kernel
def _clearance_rad(x: np.ndarray, ahead: float, forces: Forces) -> float:
    """Of the Sun's centre over the limb, so far ahead on the osculating orbit."""
    cos, sin = math.cos(x[LONGITUDE] + ahead), math.sin(x[LONGITUDE] + ahead)
    place, table = x[TIME] / TABLE_STEP_S, forces.sun_km
    row = max(0, min(int(place), len(table) - 2))
    early = table[row, 0], table[row, 1], table[row, 2]
    late = table[row + 1, 0], table[row + 1, 1], table[row + 1, 2]
    sun = _sum(1 + row - place, early, place - row, late)
    cosine = -_dot(sun, _axes(x[HX], x[HY], cos, sin)[0]) / math.sqrt(_dot(sun, sun))
    limb = forces.radius_km * (1 + x[EX] * cos + x[EY] * sin) / math.exp(x[LOG_P])
    return math.acos(max(-1.0, min(1.0, cosine))) - math.asin(min(1.0, limb))


@_kernel
def _lit_share(x: np.ndarray, width: float, forces: Forces) -> float:
    """Of a cell. Unlike the light at a few points, it moves smoothly with the shadow's edge."""
    if not len(forces.sun_km):
        return 1.0
    first, last = _clearance_rad(x, 0.0, forces), _clearance_rad(x, width, forces)
    return (max(first, 0.0) + max(last, 0.0)) / (abs(first) + abs(last))


@_kernel
def _cross_cell(
    x: np.ndarray,
    u: np.ndarray,
    width: float,
    steps: int,
    forces: Forces,
    mass_kg: float,
    work: np.ndarray,
) -> None:
    """Leaves the change of the state in row 0 of `work`, by the classical Runge-Kutta method."""
    change, trial, slope, total = work[0], work[1], work[2], work[3]
    light, step = _lit_share(x, width, forces) if u[PAID] else 1.0, width / steps
    for part in range(STATES):
        change[part] = 0.0
    for _ in range(steps):
        for part in range(STATES):
            slope[part] = total[part] = 0.0
        for reach, weight in ((0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)):
            for part in range(STATES):
                trial[part] = x[part] + change[part] + reach * step * slope[part]
            _rates(trial, u, light, forces, mass_kg, slope)
            for part in range(STATES):
                total[part] += weight * slope[part]
        for part in range(STATES):
            change[part] += step * total[part] / 6


@_compiled
def propagate_cells(
    x: np.ndarray, u: np.ndarray, widths: np.ndarray, steps: int, forces: Forces, mass_kg: float
) -> np.ndarray:
    """The state at every edge."""
    states, work = np.empty((len(widths) + 1, STATES)), np.empty((4, STATES))
    for part in range(STATES):
        states[0, part] = x[part]
    for cell in range(len(widths)):
        _cross_cell(states[cell], u[cell], widths[cell], steps, forces, mass_kg, work)
        for part in range(STATES):
            states[cell + 1, part] = states[cell, part] + work[0, part]
    return states


@_compiled
def sweep_back(
    by_end: np.ndarray,
    states: np.ndarray,
    u: np.ndarray,
    widths: np.ndarray,
    steps: int,
    forces: Forces,
    mass_kg: float,
) -> tuple[np.ndarray, np.ndarray]:
    """From derivatives by the last state to those by the first, and by each control and width."""
    rows, inputs = len(by_end), STATES + CONTROLS + 1
    by_state, by_cell = by_end.copy(), np.empty((len(widths), rows, CONTROLS + 1))
    work, base, z = np.empty((4, STATES)), np.empty(STATES), np.empty(inputs)
    found = np.empty((rows, inputs))
    for cell in range(len(widths) - 1, -1, -1):
        for moved in range(-1, inputs):
            for part in range(STATES):
                z[part] = states[cell, part]
            for part in range(CONTROLS):
                z[STATES + part] = u[cell, part]
            z[-1] = widths[cell]
            nudge = _DIFFERENCE * (1e4 if moved == TIME else 1.0)
            if moved >= 0:
                z[moved] += nudge
            if STATES <= moved < STATES + PAID and not z[STATES + PAID]:
                z[STATES + PAID] = 1e-300  # a coasting cell skips the shadow
            _cross_cell(z[:STATES], z[STATES:-1], z[-1], steps, forces, mass_kg, work)
            if moved < 0:
                for part in range(STATES):
                    base[part] = work[0, part]
                continue
            for row in range(rows):
                total = 0.0
                for part in range(STATES):
                    total += by_state[row, part] * (work[0, part] - base[part])
                found[row, moved] = total / nudge
        for row in range(rows):
            for part in range(STATES):
                by_state[row, part] += found[row, part]
            for part in range(CONTROLS + 1):
                by_cell[cell, row, part] = found[row, STATES + part]
    return by_state, by_cell


def mean_state(x: np.ndarray, gravity: Forces) -> np.ndarray:
    """The state with a, ex, ey, hx and hy averaged over the revolution that is centred on it."""
    if not gravity.j2:
        return x
    # A revolution each way holds half a period each way, on any orbit.
    cells, start = 2 * _STEPS_TO_AVERAGE, np.r_[x[:TIME], 0.0, 0.0]
    step, coasting = math.pi / _STEPS_TO_AVERAGE, np.zeros((cells, CONTROLS))
    back, on = (
        propagate_cells(start, coasting, np.full(cells, side * step), 1, gravity, 1.0)
        for side in (-1, 1)
    )
    path = np.vstack([back[:0:-1], on])
    half_s = (on[_STEPS_TO_AVERAGE, TIME] - back[_STEPS_TO_AVERAGE, TIME]) / 2
    path[:, LOG_P] = np.exp(path[:, LOG_P]) / (1 - path[:, EX] ** 2 - path[:, EY] ** 2)
    spans_s = np.diff(np.clip(path[:, TIME], -half_s, half_s))
    mean = spans_s @ (path[1:, :LONGITUDE] + path[:-1, :LONGITUDE]) / (4 * half_s)
    mean[LOG_P] = np.log(mean[LOG_P] * (1 - mean[EX] ** 2 - mean[EY] ** 2))
    return np.r_[mean, x[LONGITUDE:]]
