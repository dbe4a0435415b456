"""The steps in which the engine really fires: on a burn, out of the umbra, and with power."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import local_axes
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, Schedule, propagate
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.contents.stretches import stretches
from orbitopt_core.solution.contents.trajectory import SAMPLES_PER_ARC
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal
from orbitopt_core.solver.scaled.task import Task

_FINEST_RAD, _COARSEST_RAD = math.radians(0.025), math.radians(1.5)
_ROUND_OFF_RAD = 1e-7  # a shorter gap ends no firing, and a shorter step tells no rate
_TRACE = 1e-100  # of Δv, so that a step at the umbra's edge has a weight


class Steps(NamedTuple):
    """One row a step. A direction has six components: x, y, z, radial, transverse and normal."""

    opens: NDArray[np.bool_]  # whether a firing begins with it
    start_h: Array
    end_h: Array
    delta_v_m_s: Array
    impulse_n_s: Array
    first_direction: Array
    last_direction: Array
    delta_v_vector_m_s: Array  # the direction's integral over the Δv
    slew_rad_s: Array  # the peak, in inertial axes
    sweep_rad: Array  # along the orbit
    turn_rad: Array  # of the thrust
    light_change: Array


def burning_rad(solution: Solution) -> float:
    """The angle that its burns sweep, by which to choose a step."""
    arcs_rad = np.diff(solution.replay.arc_bounds_rad)
    return float(arcs_rad[int(not solution.replay.starts_burning) :: 2].sum())


def step_near(wanted_rad: float) -> float:
    return min(max(wanted_rad, _FINEST_RAD), _COARSEST_RAD)


def firing_steps(solution: Solution, longest_step: float) -> Iterator[Steps]:
    """Some hundred revolutions at a time. A firing may run on from one batch into the next."""
    extremal, fired_until = extremal_of(solution.problem, solution.replay), -math.inf
    for coarse in stretches(extremal, extremal.point, EXACT_TOLERANCE):
        burns = [
            _refined(extremal, first, last, longest_step)
            for first, last in zip(coarse.nodes[::2], coarse.nodes[1::2], strict=False)
            if first[at.ENGINE] == at.BURN and last[at.ANGLE] > first[at.ANGLE]
        ]
        if not burns:
            continue
        path = Propagation.joined(burns)
        rows = _firing_rows(path, np.cumsum([len(burn.nodes) for burn in burns]) - 1)
        if len(rows):
            starts, ends = path.angles[rows], path.angles[rows + 1]
            opens = starts - np.append(fired_until, ends[:-1]) > _ROUND_OFF_RAD
            fired_until = ends[-1]
            yield _in_user_units(extremal.task, path, rows, opens)


def _refined(extremal: Extremal, first: Array, last: Array, longest_step: float) -> Propagation:
    """A burn between two nodes, in short steps. Coasts need none, and may be far longer."""
    path = propagate(
        first[at.POINT :],
        extremal.task.physics,
        Schedule(np.array([first[at.ANGLE], last[at.ANGLE]]), starts_burning=True),
        EXACT_TOLERANCE,
        longest_step=longest_step,
        steps_per_arc=SAMPLES_PER_ARC,
    )
    # Other steps round differently, and the plan must add up to the answer's own figures.
    for slot in (at.POINT + at.TIME, at.POINT + at.DV):
        if (gained := path.nodes[:, slot] - first[slot])[-1] > 0:
            path.nodes[:, slot] = first[slot] + gained / gained[-1] * (last[slot] - first[slot])
    return path


def _firing_rows(path: Propagation, ends_of_burns: NDArray[np.intp]) -> NDArray[np.intp]:
    """The nodes from which a step fires. No step straddles the umbra's edge."""
    clearance, ability = path.nodes[:, at.CLEARANCE], path.nodes[:, at.ABILITY]
    fires = ((clearance[:-1] + clearance[1:]) / 2 > -1) & (ability[:-1] + ability[1:] > 0)
    fires[ends_of_burns[:-1]] = False
    return np.flatnonzero(fires & (np.diff(path.points[:, at.TIME]) > 0))


def _in_user_units(
    task: Task, path: Propagation, rows: NDArray[np.intp], opens: NDArray[np.bool_]
) -> Steps:
    units, beta, points = task.units, task.physics.beta, path.points
    local = path.nodes[:, at.PRIMER : at.RATES]
    primer = np.einsum("na,nai,ij->nj", local, local_axes(points[:, at.ORBIT]), task.target.axes)
    direction = np.hstack([primer, local]) / np.linalg.norm(local, axis=1, keepdims=True)
    first, last = direction[rows], direction[rows + 1]
    delta_v = np.maximum(np.diff(points[:, at.DV])[rows], _TRACE)
    mass = np.exp(-beta * points[rows, at.DV])
    impulse = mass * (-np.expm1(-beta * delta_v) / beta if beta else delta_v)
    times_h, sweep = points[:, at.TIME] * units.time_h, np.diff(path.angles)[rows]
    seconds = np.diff(points[:, at.TIME])[rows] * units.time_s
    delta_v_m_s = 1000 * units.speed_km_s * delta_v
    means = np.hstack(
        [_mean_of(*ends) for ends in zip(np.hsplit(first, 2), np.hsplit(last, 2), strict=True)]
    )
    return Steps(
        opens=opens,
        start_h=times_h[rows],
        end_h=times_h[rows + 1],
        delta_v_m_s=delta_v_m_s,
        impulse_n_s=impulse * units.force_n * units.time_s,
        first_direction=first,
        last_direction=last,
        delta_v_vector_m_s=means * delta_v_m_s[:, None],
        slew_rad_s=_peak_turn(primer[rows], primer[rows + 1]) / seconds * (sweep > _ROUND_OFF_RAD),
        sweep_rad=sweep,
        turn_rad=_angle_between(first[:, :3], last[:, :3]),
        light_change=np.abs(np.diff(path.sunlight)[rows]),
    )


def _angle_between(first: Array, last: Array) -> Array:
    apart, together = (np.linalg.norm(first + sign * last, axis=1) for sign in (-1, 1))
    return np.asarray(2 * np.arctan2(apart, together))


def _mean_of(first: Array, last: Array) -> Array:
    """Of a unit vector that turns evenly from one to the other."""
    half = _angle_between(first, last)[:, None] / 2
    return np.asarray((first + last) / 2 * np.sinc(half / np.pi) / np.cos(half))


def _peak_turn(first: Array, last: Array) -> Array:
    """The fastest turn, for each whole step, of a vector that changes linearly along it.

    The primer vector is smooth even where it passes close to zero and the thrust swings round.
    """
    change = last - first
    squared = np.maximum(np.sum(change**2, axis=1), _TRACE)
    share = np.clip(-np.sum(first * change, axis=1) / squared, 0, 1)
    shortest = np.sum((first + share[:, None] * change) ** 2, axis=1)
    return np.asarray(
        np.linalg.norm(np.cross(first, change), axis=1) / np.maximum(shortest, _TRACE)
    )
