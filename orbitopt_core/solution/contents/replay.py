"""What a solution keeps in order to propagate again, and the extremal rebuilt from it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import Schedule
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.dynamics.units import Units
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import ELEMENT_KEYS, Costate, Problem, Vector
from orbitopt_core.solution.contents.serialisation import damaged
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.costates import departure_point, orbit_costate, paper_costate
from orbitopt_core.solver.scaled.extremal import Extremal, Kick
from orbitopt_core.solver.scaled.target import SWEEP
from orbitopt_core.solver.scaled.task import Task

_LONGEST_SWEEP = 1.25 * math.tau * MAX_REVOLUTIONS


@dataclass(frozen=True)
class SavedPenalty:
    """The penalty that held a path to an altitude limit."""

    height_m_s: float  # its cost for a radian with an apsis on the limit
    radius_km: float
    steepness: float
    local: bool  # it goes by the radius, not by the osculating apsis


@dataclass(frozen=True)
class Replay:
    """A trajectory in physical terms. Angles are swept since departure: ∫‖r × v‖/r² dt."""

    costate: Costate
    arc_bounds_rad: tuple[float, ...]
    starts_burning: bool
    delta_v_m_s: float
    free_coordinates: dict[str, float]  # where on the target it arrives, in the user's frame
    at_limit: tuple[str, ...]  # those of them that are held at a limit
    split_rad: float | None = None  # a neighbour's costate jumps here
    costate_after_split: Costate | None = None
    floor: SavedPenalty | None = None
    ceiling: SavedPenalty | None = None
    feasible_only: bool = False  # it arrives, but H₁ is not zero at its switches
    excess_velocity_km_s: Vector | None = None  # that the launcher gives
    # Only of a plan within limits that is no extremal: p_t, which K = 0 gives for every other.
    time_costate: float | None = None
    free_longitude: bool = False  # the verdict covers it, although the burns are counted
    limits_bind: bool = False  # those on its burns, so that H₁ need not be zero at its switches

    def check(self) -> None:
        """Refuse arcs from a file that no propagation can follow."""
        bounds = np.array(self.arc_bounds_rad)
        ordered = len(bounds) > 1 and bounds[0] == 0 and (np.diff(bounds) >= 0).all()
        if not (ordered and 0 <= (self.split_rad or 0) <= bounds[-1] < _LONGEST_SWEEP):
            raise damaged("replay.arc_bounds_rad")


def _saved(penalty: Penalty, units: Units) -> SavedPenalty | None:
    height_m_s, radius_km = (
        penalty.height * units.speed_km_s * 1000,
        penalty.radius * units.length_km,
    )
    return (
        SavedPenalty(height_m_s, radius_km, float(penalty.steepness), bool(penalty.local))
        if penalty.height
        else None
    )


def _scaled(penalty: SavedPenalty | None, units: Units) -> Penalty:
    if penalty is None:
        return Penalty()
    return Penalty(
        penalty.height_m_s / 1000 / units.speed_km_s,
        penalty.radius_km / units.length_km,
        penalty.steepness,
        float(penalty.local),
    )


def _excess_km_s(extremal: Extremal) -> Vector | None:
    task = extremal.task
    if task.physics.launcher is None:
        return None
    excess = task.physics.launcher.excess_of(extremal.point) @ task.target.axes
    x, y, z = (excess * task.units.speed_km_s).tolist()
    return x, y, z


def replay_of(extremal: Extremal) -> Replay:
    task, schedule, mass = extremal.task, extremal.schedule, extremal.final_mass
    is_rough = task.burn_limits is not None and not schedule.in_time
    placed = (
        ELEMENT_KEYS["classical"]
        if task.target_spacecraft
        else (*task.target.free, *task.target.at_limit)
    )
    replay = Replay(
        costate=paper_costate(task, extremal.point, mass),
        arc_bounds_rad=tuple(schedule.bounds.tolist()),
        starts_burning=schedule.starts_burning,
        delta_v_m_s=extremal.delta_v * task.units.speed_km_s * 1000,
        free_coordinates={key: float(task.target.values[key]) for key in (*placed, SWEEP)},
        at_limit=task.target.at_limit,
        floor=_saved(task.physics.floor, task.units),
        ceiling=_saved(task.physics.ceiling, task.units),
        feasible_only=is_rough or (schedule.in_time and task.burn_limits is None),
        free_longitude=task.is_open_ended,
        time_costate=float(extremal.point[at.P_TIME]) if is_rough else None,
        limits_bind=task.burn_limits is not None,
        excess_velocity_km_s=_excess_km_s(extremal),
    )
    if extremal.kick is None:
        return replay
    rest = schedule.between(extremal.kick.angle, schedule.bounds[-1])
    kicked = extremal.kick.applied(_point_at(extremal, extremal.kick.angle), task.physics, rest)
    after = paper_costate(task, kicked, mass)
    return replace(replay, split_rad=extremal.kick.angle, costate_after_split=after)


def _point_at(extremal: Extremal, angle: float) -> at.Array:
    before = replace(extremal, schedule=extremal.schedule.between(0.0, angle), kick=None)
    return np.asarray(before.propagate().points[-1])


def extremal_of(problem: Problem, replay: Replay) -> Extremal:
    task = Task.of(problem)
    target = replace(task.target, values=task.target.values | replay.free_coordinates)
    target = target.holding(replay.at_limit)
    if replay.limits_bind:
        task = replace(task, burn_limits=BurnLimits.of(problem, task.units))
    elif problem.transfer.burns is not None and not replay.free_longitude:
        target = target.with_sweep(target.sweep)
    delta_v = replay.delta_v_m_s / 1000 / task.units.speed_km_s
    task, mass = replace(task, target=target), math.exp(-task.physics.beta * delta_v)
    floor, ceiling = _scaled(replay.floor, task.units), _scaled(replay.ceiling, task.units)
    task = task.with_physics(reach=max(task.physics.reach, delta_v), floor=floor, ceiling=ceiling)
    point = departure_point(
        task, replay.costate, mass, replay.starts_burning, replay.excess_velocity_km_s
    )
    in_time = replay.feasible_only or replay.limits_bind
    if replay.time_costate is not None:
        point[at.P_TIME], in_time = replay.time_costate, False
    schedule = Schedule(np.array(replay.arc_bounds_rad), replay.starts_burning, in_time)
    extremal = Extremal(task, point, schedule, delta_v)
    if replay.split_rad is None or replay.costate_after_split is None:
        return extremal
    split, jump = _point_at(extremal, replay.split_rad), np.zeros(at.PHASE)
    after = orbit_costate(task, split, replay.costate_after_split, mass)
    jump[at.ORBIT_COSTATE] = after - split[at.ORBIT_COSTATE]
    return replace(extremal, kick=Kick(replay.split_rad, jump))
