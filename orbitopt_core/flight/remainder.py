"""What is left of a transfer from a state on the way: its problem, and a plan to start from."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.feedback import nearest_longitude
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Schedule
from orbitopt_core.flight.reference import PhysicalState, one_arc, physical, reference_of, scaled
from orbitopt_core.problem.ephemerides.placing import date_of, matched_after_s, placed
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.frames import from_icrf
from orbitopt_core.problem.geometry.orbits import departure_conic, node_sign
from orbitopt_core.problem.limits import MIN_REVOLUTIONS
from orbitopt_core.problem.model import Orbit, Problem, Transfer
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.wording import duration
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.costates import departure_point, paper_costate
from orbitopt_core.solver.scaled.extremal import Extremal, Kick
from orbitopt_core.solver.scaled.task import Task

_TOLERANCE = 1e-9


class Remainder(NamedTuple):
    problem: Problem
    guess: Extremal | None  # None once the plan's burns are over
    turn: Array  # from the old problem's axes to the new one's


def _turn(problem: Problem, seconds: float) -> Array:
    """A frame of date is frozen at the departure. That only matters to a planet or a slot."""
    departure, date = problem.departure, date_of(problem.departure)
    if not (date and departure.frame and problem.target.ephemeris):
        return np.eye(3)
    later, earlier = (from_icrf(departure.frame, one) for one in (date.later(seconds), date))
    return np.asarray(later @ earlier.T)


def _orbit(problem: Problem, state: PhysicalState, turn: Array) -> Orbit:
    components = np.append(turn @ state.position_km, turn @ state.velocity_km_s)
    return State.of(components.tolist()).orbit(problem.model)


def _target(problem: Problem, task: Task, time_h: float, turn: Array) -> Orbit:
    """Another spacecraft has coasted on, and is matched to its ephemeris at the same date."""
    if task.target_spacecraft is None:
        return problem.target
    elements = task.target_spacecraft.at(time_h / task.units.time_h)[0]
    orbit = _orbit(problem, physical(task, np.append(elements, [0.0, 0.0])), turn)
    if (followed := problem.target.ephemeris) is None:
        return orbit
    hours = problem.transfer.duration_h
    matched_h = matched_after_s(followed, problem.departure, hours, problem.model) / 3600 - time_h
    if matched_h <= 0 and not followed.is_slot:
        return orbit
    expected_h = matched_h if matched_h > 0 and not hours else None
    return replace(orbit, ephemeris=replace(followed, expected_duration_h=expected_h))


def _transfer(problem: Problem, time_h: float, sweep: float, burns: int) -> Transfer:
    transfer = problem.transfer
    if transfer.duration_h is not None:
        if time_h >= transfer.duration_h:
            raise invalid(
                "time_h",
                f"The transfer was to end after {duration(transfer.duration_h)}. Give an earlier "
                "time, or solve a new problem from this state.",
            )
        transfer = replace(transfer, duration_h=transfer.duration_h - time_h)
    if transfer.revolutions is not None or transfer.final_longitude_rad is not None:
        if sweep < TURN * MIN_REVOLUTIONS:
            raise invalid(
                "time_h",
                "The transfer's revolutions are over. Give an earlier time, or solve a new "
                "problem from this state.",
            )
        transfer = replace(transfer, revolutions=sweep / TURN, final_longitude_rad=None)
    return replace(transfer, burns=transfer.burns and max(1, transfer.burns - burns))


def _guess(plan: Extremal, rest: Problem, point: Array, left: Schedule, sweep: float) -> Extremal:
    """`point` has the plan's costate, and `left` its arcs from there on."""
    old, task = plan.task, Task.of(rest)
    length, speed = old.units.length_km / task.units.length_km, task.units.speed_km_s
    delta_v = max(plan.delta_v - point[at.DV], plan.delta_v / 1000) * old.units.speed_km_s / speed
    if task.target_spacecraft is not None:
        time = task.duration or plan.final_time - point[at.TIME]
        time *= 1.0 if task.duration else old.units.time_s / task.units.time_s
        task = task.meeting(time, task.extra_revolutions_near(time, left.bounds[-1], 1)[0])
    else:
        free = {key: old.target.values[key] for key in (*old.target.free, *old.target.at_limit)}
        target = replace(task.target, values=task.target.values | free).holding(old.target.at_limit)
        task = replace(task, target=target.with_sweep(sweep, free=old.is_open_ended))
    limits = BurnLimits.of(rest, task.units) if old.burn_limits else None
    penalties = {
        side: penalty._replace(
            height=penalty.height * old.units.speed_km_s / speed, radius=penalty.radius * length
        )
        for side, penalty in (("floor", old.physics.floor), ("ceiling", old.physics.ceiling))
    }
    task = replace(
        task,
        burn_limits=limits,
        limits=replace(
            old.limits, floor=old.limits.floor * length, ceiling=old.limits.ceiling * length
        ),
    )
    task = task.with_physics(reach=max(task.physics.reach, delta_v), **penalties)
    costate, share = (
        paper_costate(old, point, plan.final_mass),
        math.exp(-task.physics.beta * delta_v),
    )
    start = departure_point(task, costate, share, left.starts_burning)
    return Extremal(task, start, left, delta_v)


def remainder_of(
    problem: Problem, plan: Extremal, state: PhysicalState, planned: PhysicalState | None = None
) -> Remainder:
    """The same target and ending from this state, and the plan's own costate for it.

    After an outage, `planned` is the state at its start, from which the burns are still to come.
    """
    plan = replace(plan, tolerance=_TOLERANCE)
    task, path = plan.task, plan.path
    reference, here = reference_of(plan, path), scaled(task, state)
    place = here if planned is None else scaled(task, planned)
    longitude = nearest_longitude(reference, place)
    longitude += math.remainder(here[at.L] - longitude, TURN)
    if task.duration is not None or structure.target_moves(task):  # an outage uses up revolutions
        longitude = nearest_longitude(reference, here)
    angle = float(np.interp(longitude, reference.longitudes, path.angles))
    ahead = reference.longitudes[-1] - longitude

    turn, date = _turn(problem, 3600 * state.time_h), date_of(problem.departure)
    departure = replace(
        _orbit(problem, state, turn),
        frame=problem.departure.frame,
        **(vars(date.later(3600 * state.time_h)) if date else {}),
    )
    first, last = departure_conic(departure, problem.model.radius_km), task.target.conic()
    sweep = last.longitude_rad - first.longitude_rad
    sweep += (node_sign(first, last) - 1) * (last.raan_rad - first.raan_rad)
    sweep = ahead + math.remainder(sweep - ahead, TURN)
    burnt = int(np.sum(plan.schedule.burning & (plan.schedule.bounds[1:] <= angle)))
    rest = replace(
        problem,
        spacecraft=replace(problem.spacecraft, mass_kg=state.mass_kg),
        departure=departure,
        target=_target(problem, task, state.time_h, turn),
        transfer=_transfer(problem, state.time_h, sweep, burnt),
        guess=None,
    )
    rest = placed(rest)
    if burnt == plan.schedule.burning.sum() or sweep <= 0:
        return Remainder(rest, None, turn)
    left = plan.schedule.between(angle, plan.schedule.bounds[-1])
    left = Schedule(left.bounds - angle, left.starts_burning)
    node = int(np.searchsorted(path.angles, angle, "right")) - 1
    step = one_arc(angle - path.angles[node], path.nodes[node, at.ENGINE] == at.BURN)
    point = replace(plan, point=path.points[node], schedule=step).propagate().points[-1]
    here[at.DV] = here[at.DV] if task.physics.beta else point[at.DV]
    point[: at.STATES] = here
    # The plan's p_t is kept. Taken from K = 0, the state's error would shear the costate.
    point = Kick(0.0, np.zeros(at.PHASE)).applied(point, task.physics, left)
    return Remainder(rest, _guess(plan, rest, point, left, sweep), turn)
