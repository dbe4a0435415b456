"""A transfer in segments that are each smooth, with the samples that a polynomial needs."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN, Propagation
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.contents.stretches import stretches
from orbitopt_core.solution.contents.trajectory import SAMPLES_PER_ARC, states_in_km
from orbitopt_core.solution.presentation.ccsds.thinning import DEGREE, rows_needed
from orbitopt_core.solution.presentation.timeline import microseconds
from orbitopt_core.solution.result import Array, Solution
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal
from orbitopt_core.solver.scaled.task import Task

_KINDS = ("Coast", "Coast in the umbra", "Burn in the penumbra", "Burn")
_TRACE_OF_LIGHT = 1e-6
_SAMPLES_ON_A_CIRCLE = 120
_USUAL_SHARE = 0.25  # of them that a reader needs
_LARGE_ORBIT_KM = 1e6
# A short transfer can afford more, with which even a sudden turn of the thrust is followed.
_SAMPLES_AFFORDED = 5000
_FINER = 2  # how much denser the propagation is than the samples taken from it
_FEWEST_SAMPLES = 12
_CLOSEST_KNOTS_S = 0.05  # any nearer, and the rounding of times shows in the velocity
_SHORTEST_LAST_STEP = 0.3  # of the one before, for the same reason
# Half of 1 m and 1 mm/s, since they are checked at the samples alone.
_TOLERANCES = np.array([5e-4, 5e-7])
_RELATIVE_TOLERANCE = 1e-7  # for a small orbit


class Segment(NamedTuple):
    kind: str
    times_h: Array  # at least two, and a microsecond or more apart
    states: Array  # (n, 6), in km and km/s
    masses_kg: tuple[float, float]  # at either end


def segments(solution: Solution) -> Iterator[Segment]:
    """Each begins where the one before ends."""
    extremal = extremal_of(solution.problem, solution.replay)
    ample, is_shaded = _ample_per_revolution(extremal), solution.problem.model.eclipses
    per_revolution = math.ceil(max(ample, _SAMPLES_AFFORDED / max(1.0, solution.revolutions)))
    longest_step = TURN / per_revolution / (_FINER if is_shaded else 1)
    options = {"longest_step": longest_step, "steps_per_arc": SAMPLES_PER_ARC}
    for path in stretches(extremal, extremal.point, EXACT_TOLERANCE, **options):
        for kind, times_h, states, masses_kg in _smooth_parts(extremal.task, path):
            if is_shaded and times_h[-1] > times_h[0]:
                times_h, states = _evened(times_h, states, per_revolution)
            times_h, states = _thinned(times_h, states, _USUAL_SHARE * ample / per_revolution)
            if len(times_h) > 1:
                yield Segment(kind, times_h, states, masses_kg)


def _ample_per_revolution(extremal: Extremal) -> float:
    """Samples are even in longitude, so far apart in time at an eccentric orbit's apogee."""
    eccentricity, radius_km = 0.0, _LARGE_ORBIT_KM
    for path in stretches(extremal, extremal.point, EXACT_TOLERANCE, steps_per_arc=1):
        ex, ey = path.points[:, [at.EX, at.EY]].T
        positions_km = states_in_km(extremal.task, path.points[:, at.ORBIT])[0]
        eccentricity = max(eccentricity, np.hypot(ex, ey).max())
        radius_km = max(radius_km, np.linalg.norm(positions_km, axis=1).max())
    # The error grows with the orbit, and falls as a power of the step.
    size = math.pow(radius_km / _LARGE_ORBIT_KM, 1 / (DEGREE + 1))
    return _SAMPLES_ON_A_CIRCLE * size / math.sqrt(1 - min(eccentricity, 0.99))


def _smooth_parts(task: Task, path: Propagation) -> Iterator[Segment]:
    points, sunlight = path.points, path.sunlight
    times_h = points[:, at.TIME] * task.units.time_h
    states = np.hstack(states_in_km(task, points[:, at.ORBIT]))
    masses_kg = np.exp(-task.physics.beta * points[:, at.DV]) * task.units.mass_kg
    light = (sunlight[:-1] + sunlight[1:]) / 2
    zones = 1 + np.digitize(light, [_TRACE_OF_LIGHT, 1 - _TRACE_OF_LIGHT])
    kinds = np.where(path.nodes[:-1, at.ENGINE] == at.BURN, zones, 0)  # of the step from each node
    for first, last in pairwise(np.r_[0, np.flatnonzero(np.diff(kinds)) + 1, len(kinds)]):
        rows, ends_kg = slice(first, last + 1), (float(masses_kg[first]), float(masses_kg[last]))
        yield Segment(_KINDS[kinds[first]], times_h[rows], states[rows], ends_kg)


def _thinned(times_h: Array, states: Array, share: float) -> tuple[Array, Array]:
    ticks, rows = np.unique(microseconds(times_h), return_index=True)
    if len(rows) > 3 and ticks[-1] - ticks[-2] < _SHORTEST_LAST_STEP * (ticks[-2] - ticks[-3]):
        ticks, rows = np.delete(ticks, -2), np.delete(rows, -2)
    sizes = np.linalg.norm(states.reshape(-1, 2, 3), axis=2).max(axis=0)
    tolerances = np.minimum(_TOLERANCES, _RELATIVE_TOLERANCE * sizes)
    rows = rows[rows_needed((ticks - ticks[0]) / 1e6, states[rows], tolerances, share)]
    return times_h[rows], states[rows]


def _evened(times_h: Array, states: Array, samples_per_revolution: int) -> tuple[Array, Array]:
    """Even in angle: the integrator's steps crowd at a shadow's edge, which ruins a polynomial."""
    from scipy.interpolate import CubicHermiteSpline  # slow to load, and no solve needs it

    seconds = 3600 * (times_h - times_h[0])
    apart = np.minimum(np.diff(seconds, prepend=0), seconds[-1] - seconds) > _CLOSEST_KNOTS_S
    apart[[0, -1]] = True
    seconds, position, velocity = seconds[apart], states[apart, :3], states[apart, 3:]
    sines = np.linalg.norm(np.cross(position[:-1], position[1:]), axis=1)
    angles = np.r_[0, np.arctan2(sines, (position[:-1] * position[1:]).sum(axis=1)).cumsum()]
    count = max(_FEWEST_SAMPLES, math.ceil(angles[-1] / math.tau * samples_per_revolution) + 1)
    even = np.interp(np.linspace(0, angles[-1], count), angles, seconds)
    spline = CubicHermiteSpline(seconds, position, velocity)
    return times_h[0] + even / 3600, np.hstack([spline(even), spline(even, 1)])
