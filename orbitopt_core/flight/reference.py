"""The planned transfer as a table against the longitude, and states in its units."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import from_cartesian, to_cartesian
from orbitopt_core.dynamics.kernels.feedback import Reference
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation, Schedule
from orbitopt_core.errors import OrbitOptError
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_REVOLUTIONS_A_PART = 10
_MANY = 30  # revolutions; on far fewer, the clock alone tells which one a spacecraft is on
_SHORT = 60  # revolutions; a longer transfer has fewer nodes in each
_FINE = {"steps_per_arc": 12, "longest_step": TURN / 48}
_COARSE = {"steps_per_arc": 4, "longest_step": TURN / 16}


class PhysicalState(NamedTuple):
    """Along the problem's axes, at a time since its departure."""

    time_h: float
    position_km: Array
    velocity_km_s: Array
    mass_kg: float


def node_spacing(extremal: Extremal) -> dict[str, Any]:
    return _FINE if extremal.task.revolutions < _SHORT else _COARSE


def parts_of(extremal: Extremal) -> Iterator[tuple[Extremal, Propagation]]:
    """The transfer in parts that end inside arcs, each with its propagation."""
    bounds = extremal.schedule.bounds
    cuts = np.linspace(0.0, bounds[-1], math.ceil(bounds[-1] / TURN / _REVOLUTIONS_A_PART) + 1)
    arcs = np.searchsorted(bounds, cuts[1:-1])
    room = np.minimum(1.0, (bounds[arcs] - bounds[arcs - 1]) / 2)
    cuts[1:-1] = np.clip(cuts[1:-1], bounds[arcs - 1] + room, bounds[arcs] - room)
    point = extremal.point
    for ends in pairwise(np.unique(cuts)):
        part = replace(extremal, point=point, schedule=extremal.schedule.between(*ends))
        path = part.propagate(**node_spacing(extremal))
        yield part, path
        point = path.points[-1].copy()


def joined(paths: list[Propagation]) -> Propagation:
    """With each cut as one node."""
    return Propagation.joined(
        [paths[0], *(replace(path, nodes=path.nodes[1:]) for path in paths[1:])]
    )


def reference_of(extremal: Extremal, path: Propagation) -> Reference:
    task, points = extremal.task, np.ascontiguousarray(path.points)
    if not (path.rates[:, at.L] > 0).all():
        raise OrbitOptError(
            "This engine turns the plane so fast that the longitude runs backwards, and a flight "
            "is compared with its plan by the longitude. Use a weaker engine."
        )
    keeps_time = task.duration is not None or task.target_spacecraft is not None
    weight = 0.0 if keeps_time else min(1.0, task.revolutions / _MANY) ** 2 / (extremal.cost or 1.0)
    return Reference(
        np.maximum.accumulate(points[:, at.L]),
        points,
        path.rates / path.rates[:, [at.L]],
        np.concatenate([[0], path.switches + 1, [len(points)]]).astype(np.int64),
        bool(extremal.schedule.starts_burning),
        float(weight * points[-1, at.TIME]),
    )


def is_burning(plan: Reference, arc: int) -> bool:
    return arc < len(plan.arcs) - 1 and arc % 2 != plan.starts_burning


def one_arc(angle: float, burning: bool) -> Schedule:
    return Schedule(np.array([0.0, angle]), burning)


def _numbers(value: object, field: str, shape: tuple[int, ...]) -> Array:
    try:
        numbers = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.array(math.nan)
    if numbers.shape != shape or not np.isfinite(numbers).all():
        raise invalid(field, f"Give {'three finite numbers' if shape else 'a finite number'}.")
    return numbers


def checked_state(
    time_h: object, position_km: object, velocity_km_s: object, mass_kg: object
) -> PhysicalState:
    state = PhysicalState(
        float(_numbers(time_h, "time_h", ())),
        _numbers(position_km, "position_km", (3,)),
        _numbers(velocity_km_s, "velocity_km_s", (3,)),
        float(_numbers(mass_kg, "mass_kg", ())),
    )
    if state.time_h < 0:
        raise invalid("time_h", "Give the hours since the departure, from 0 on.")
    if state.mass_kg <= 0:
        raise invalid("mass_kg", "Give a mass above 0 kg.")
    if not state.position_km.any():
        raise invalid("position_km", "This is the body's centre. Give the position in km.")
    return state


def scaled(task: Task, state: PhysicalState) -> Array:
    """The eight states, with the longitude within half a turn of zero."""
    units, axes, beta = task.units, task.target.axes, task.physics.beta
    position, velocity = axes @ state.position_km, axes @ state.velocity_km_s
    with np.errstate(all="ignore"):
        elements = from_cartesian(position / units.length_km, velocity / units.speed_km_s)
    if not np.isfinite(elements).all():
        raise invalid("velocity_km_s", "This state is on no orbit like the plan's. Check its sign.")
    spent = math.log(units.mass_kg / state.mass_kg) / beta if beta else 0.0
    return np.append(elements, [state.time_h / units.time_h, spent])


def physical(task: Task, states: Array) -> PhysicalState:
    """Of the eight states. Rows of them give a row of each part."""
    units, axes, cartesian = task.units, task.target.axes, to_cartesian(states[..., at.ORBIT])
    time_h: Any = states[..., at.TIME] * units.time_h
    mass_kg: Any = np.exp(-task.physics.beta * states[..., at.DV]) * units.mass_kg
    return PhysicalState(
        time_h if time_h.ndim else float(time_h),
        cartesian[..., :3] @ axes * units.length_km,
        cartesian[..., 3:] @ axes * units.speed_km_s,
        mass_kg if mass_kg.ndim else float(mass_kg),
    )
