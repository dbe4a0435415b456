"""A compiled Cartesian propagator: one body with J2, an engine, and what `Forces` adds.

It advances in swept angle, ∫‖r × v‖/r² dt, so that a small error in the period does not move a
burn round the orbit. The method is DOP853, with SciPy's coefficients.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.integrate import DOP853

from benchmarks.independent_propagation.forces import (
    NO_ROWS,
    Forces,
    Vector,
    drag_kn,
    power_share,
    third_bodies_km_s2,
)
from benchmarks.independent_propagation.sunlight import sunlight
from benchmarks.independent_propagation.timed import MASS, P_M

R, V, P_R, P_V, TIME, DELTA_V, SIZE = 0, 3, 6, 9, 14, 15, 16  # where each part of a state starts
TOLERANCE = 1e-12  # of the embedded method: the step that is kept is good to rounding
WINDOW = 6  # samples in each polynomial of the steering
_A, _B, _C, _E = (np.array(part) for part in (DOP853.A, DOP853.B, DOP853.C, DOP853.E5[:-1]))
_STAGES = len(_B)
_LONGEST_STEP_RAD, _SHORTEST_STEP_RAD = 0.1, 1e-7


class Plan(NamedTuple):
    """Segments between marks. Without a primer, the costate in the state steers."""

    marks: np.ndarray  # swept angles, or seconds if `in_time`
    throttle: np.ndarray  # on each segment
    primer: np.ndarray = NO_ROWS  # radial, transverse and normal, at each mark
    windows: np.ndarray = np.empty((0, 2), np.int64)  # the range of marks that steers each segment
    in_time: bool = False


@njit(cache=True, inline="always")
def _vector(y: np.ndarray, start: int) -> Vector:
    return y[start], y[start + 1], y[start + 2]


@njit(cache=True)
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@njit(cache=True)
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@njit(cache=True, inline="always")
def _length(y: np.ndarray, start: int) -> float:
    return math.sqrt(y[start] ** 2 + y[start + 1] ** 2 + y[start + 2] ** 2)


@njit(cache=True)
def _gravity(r: Vector, p_v: Vector, mu: float, bulge_km2: float) -> tuple[complex, ...]:
    """Gravity, with its derivative along p_v times 1e-30 as the imaginary part."""
    x, y, z = r[0] + 1e-30j * p_v[0], r[1] + 1e-30j * p_v[1], r[2] + 1e-30j * p_v[2]
    squared = x * x + y * y + z * z
    length = math.sqrt(squared.real)
    inverse = complex(1 / length, -0.5 * squared.imag / length**3)
    inverse_squared = inverse * inverse
    bulge, pull = bulge_km2 * inverse_squared, -mu * inverse * inverse_squared
    sideways = pull * (1 + bulge * (1 - 5 * z * z * inverse_squared))
    return sideways * x, sideways * y, (sideways + 2 * pull * bulge) * z


@njit(cache=True)
def _tabled_primer(angle: float, r: Vector, momentum: Vector, plan: Plan, leg: int) -> Vector:
    """Lagrange's polynomial through the segment's window, turned into inertial axes."""
    radial = transverse = normal = 0.0
    marks, primer, first, end = plan.marks, plan.primer, plan.windows[leg, 0], plan.windows[leg, 1]
    for row in range(first, end):
        above = below = 1.0
        for other in range(first, end):
            if other != row:
                above *= angle - marks[other]
                below *= marks[row] - marks[other]
        radial += above / below * primer[row, 0]
        transverse += above / below * primer[row, 1]
        normal += above / below * primer[row, 2]
    radius, spin, ahead = (
        math.sqrt(_dot(r, r)),
        math.sqrt(_dot(momentum, momentum)),
        _cross(momentum, r),
    )
    radial, transverse, normal = radial / radius, transverse / (radius * spin), normal / spin
    return (
        radial * r[0] + transverse * ahead[0] + normal * momentum[0],
        radial * r[1] + transverse * ahead[1] + normal * momentum[1],
        radial * r[2] + transverse * ahead[2] + normal * momentum[2],
    )


@njit(cache=True, inline="always")
def rates_at(
    mark: float, y: np.ndarray, forces: Forces, plan: Plan, leg: int, out: np.ndarray
) -> None:
    r, primer = _vector(y, R), _vector(y, P_V)
    momentum = _cross(r, _vector(y, V))
    field = _gravity(r, primer, forces.mu_km3_s2, 1.5 * forces.j2 * forces.radius_km**2)
    pace = 1.0 if plan.in_time else _dot(r, r) / math.sqrt(_dot(momentum, momentum))
    share, push = plan.throttle[leg], 0.0
    if share:
        if len(forces.sun_km):
            disc_km, shift_rad = forces.sun_radius_km, forces.limb_shift_rad
            share *= sunlight(y, y[TIME], forces.sun_km, forces.radius_km, disc_km, shift_rad)
        if forces.array_share:
            array, bus, loss = forces.array_share, forces.bus_share, forces.power_loss
            share *= power_share(_length(y, R), array, bus, loss)
        if len(plan.primer):
            primer = _tabled_primer(mark, r, momentum, plan, leg)
        push = share * forces.thrust_kn / y[MASS] / math.sqrt(_dot(primer, primer))
    drag = tide = (0.0, 0.0, 0.0)
    if len(forces.log_density):
        drag = drag_kn(r, _vector(y, V), forces.log_density, forces.radius_km, forces.drag_area_m2)
    if len(forces.bodies_km):
        tide = third_bodies_km_s2(r, y[TIME], forces.bodies_km)
    for axis in range(3):
        others = drag[axis] / y[MASS] + forces.bodies_share * tide[axis]
        out[R + axis] = pace * y[V + axis]
        out[V + axis] = pace * (field[axis].real + push * primer[axis] + others)
        out[P_R + axis] = pace * -1e30 * field[axis].imag
        out[P_V + axis] = pace * -y[P_R + axis]
    out[MASS] = pace * -share * forces.flow_kg_s
    out[P_M] = pace * push * _dot(primer, primer) / y[MASS]
    out[TIME] = pace
    out[DELTA_V] = pace * share * forces.thrust_kn / y[MASS]


@njit(cache=True)
def _step(
    mark: float, step: float, y: np.ndarray, forces: Forces, plan: Plan, leg: int
) -> tuple[np.ndarray, float]:
    """The state a step on, and the relative error of the embedded method of order five."""
    slopes, trial, error = np.empty((_STAGES, SIZE)), np.empty(SIZE), np.empty(SIZE)
    for stage in range(_STAGES):
        for part in range(SIZE):
            change = 0.0
            for earlier in range(stage):
                change += _A[stage, earlier] * slopes[earlier, part]
            trial[part] = y[part] + step * change
        rates_at(mark + _C[stage] * step, trial, forces, plan, leg, slopes[stage])
    for part in range(SIZE):
        change = slip = 0.0
        for stage in range(_STAGES):
            change += _B[stage] * slopes[stage, part]
            slip += _E[stage] * slopes[stage, part]
        trial[part], error[part] = y[part] + step * change, step * slip
    return trial, max(_length(error, R) / _length(y, R), _length(error, V) / _length(y, V))


@njit(cache=True, inline="always")
def _climb(y: np.ndarray) -> float:
    return _dot(_vector(y, R), _vector(y, V))


@njit(cache=True)
def _apsis_km(
    mark: float, step: float, y: np.ndarray, last_climb: float, forces: Forces, plan: Plan, leg: int
) -> float:
    """The radius where a step turns from climbing to falling or back, by false position."""
    near, far, near_climb, far_climb, between = 0.0, step, _climb(y), last_climb, y
    for _ in range(3):
        part = near + (far - near) * near_climb / (near_climb - far_climb)
        between = _step(mark, part, y, forces, plan, leg)[0]
        if (_climb(between) > 0) == (near_climb > 0):  # their product can underflow
            near, near_climb = part, _climb(between)
        else:
            far, far_climb = part, _climb(between)
    return _length(between, R)


@njit(cache=True)
def propagate(y: np.ndarray, forces: Forces, plan: Plan) -> tuple[np.ndarray, float, float]:
    """The state at each mark, and the least and greatest radius on the way."""
    states = np.full((len(plan.marks), SIZE), np.nan)
    lowest = highest = _length(y, R)
    angle = _LONGEST_STEP_RAD
    for leg in range(len(plan.marks)):
        for part in range(SIZE):
            states[leg, part] = y[part]
        mark, end = plan.marks[leg], plan.marks[min(leg + 1, len(plan.marks) - 1)]
        while mark != end:
            unit = _length(y, R) / _length(y, V) if plan.in_time else 1.0
            reaches = abs(end - mark) <= angle * unit
            # Stepping between two floats keeps rounding from piling up in the mark.
            onwards = end if reaches else mark + math.copysign(angle * unit, end - mark)
            step = onwards - mark
            after, error = _step(mark, step, y, forces, plan, leg)
            if not math.isfinite(error):
                return states, math.nan, math.nan
            accepted = error < TOLERANCE or angle <= _SHORTEST_STEP_RAD
            if not (accepted and reaches):
                angle = abs(step) / unit * min(3.0, 0.8 * (TOLERANCE / (error + 1e-30)) ** (1 / 6))
                angle = max(_SHORTEST_STEP_RAD, min(_LONGEST_STEP_RAD, angle))
            if accepted:
                radius = turning = _length(after, R)
                if _climb(y) * _climb(after) < 0:
                    turning = _apsis_km(mark, step, y, _climb(after), forces, plan, leg)
                lowest, highest = min(lowest, radius, turning), max(highest, radius, turning)
                mark, y = onwards, after
    return states, lowest, highest


def state(y: np.ndarray, mass_kg: float, time_s: float = 0.0) -> np.ndarray:
    """A whole state, without a costate, from a position and a velocity."""
    return np.r_[y[:P_R], np.zeros(MASS - P_R), mass_kg, 0.0, time_s, 0.0]


def coast(
    y: np.ndarray, forces: Forces, marks: np.ndarray, *, in_time: bool = True, time_s: float = 0.0
) -> np.ndarray:
    """The state at each mark, forwards or backwards, from `y` at the mark 0 and at `time_s`."""
    plan = Plan(np.r_[0.0, marks], np.zeros(len(marks)), in_time=in_time)
    return propagate(state(y, 1.0, time_s), forces, plan)[0][1:]
