"""From an extremal in scaled units to the result that users get."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.contents.certificate import Certificate
from orbitopt_core.solution.contents.crosscheck import crosscheck
from orbitopt_core.solution.contents.replay import replay_of
from orbitopt_core.solution.result import Burn, Neighbour, Solution
from orbitopt_core.solver.scaled.burn_limits import firing_nodes
from orbitopt_core.solver.scaled.clearance import radius_range
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task


def _burns(task: Task, path: Propagation, *, as_fired: bool = False) -> tuple[Burn, ...]:
    """The arcs with the throttle open, or the stretches in which the shadow lets them fire."""
    units, bounds = task.units, np.concatenate([[0], path.switches, [-1]])
    arcs = np.column_stack([bounds[:-1], bounds[1:]])[path.schedule().burning]
    ends = path.points[firing_nodes(path) if as_fired else arcs]
    times, spent = ends[..., at.TIME] * units.time_h, ends[..., at.DV]
    masses = np.exp(-task.physics.beta * spent) * units.mass_kg
    rows = np.hstack([times, np.diff(spent) * units.speed_km_s * 1000, -np.diff(masses)])
    return tuple(Burn(*row) for row in rows.tolist())


def _eclipses_h(task: Task, path: Propagation) -> tuple[tuple[float, float], ...]:
    clearance, times = path.nodes[:, at.CLEARANCE], path.points[:, at.TIME] * task.units.time_h
    dark = clearance < 0
    before = np.flatnonzero(dark[:-1] != dark[1:])
    share = clearance[before] / (clearance[before] - clearance[before + 1])
    edges = times[before] + share * (times[before + 1] - times[before])
    edges = np.concatenate([times[:1][dark[:1]], edges, times[-1:][dark[-1:]]])
    return tuple((start, end) for start, end in edges.reshape(-1, 2).tolist())


def _burn_time_s(burns: tuple[Burn, ...]) -> float:
    return 3600 * math.fsum(burn.end_h - burn.start_h for burn in burns)


def solution_of(
    problem: Problem,
    extremal: Extremal,
    path: Propagation,
    certificate: Certificate,
    message: str = "",
) -> Solution:
    """The solution for an extremal, of which `path` has every step."""
    task, units = extremal.task, extremal.task.units
    replay = replay_of(extremal)
    check, costate = crosscheck(extremal, replay), replay.costate
    if not task.physics.beta:  # p_m steers nothing then, and only has to end at zero
        costate = replace(costate, p_m=-check.final_p_m)
    return Solution(
        problem=problem,
        message=message,
        final_time_h=float(path.points[-1, at.TIME] * units.time_h),
        final_mass_kg=extremal.final_mass * units.mass_kg,
        delta_v_m_s=replay.delta_v_m_s,
        final_longitude_rad=float(task.target.departure.longitude_rad + task.target.sweep),
        revolutions=float(task.revolutions),
        lowest_altitude_km=radius_range(path)[0] * units.length_km - problem.model.radius_km,
        burns=_burns(task, path, as_fired=problem.has_burn_limits and task.physics.shaded),
        initial_costate=costate,
        certificate=certificate,
        miss_distance_km=check.miss_distance_km,
        miss_speed_m_s=check.miss_speed_m_s,
        cheaper_neighbour=None,
        flights=0,
        replay=replay,
        eclipses_h=_eclipses_h(task, path),
    )


def neighbour_of(solution: Solution, cheaper: Extremal) -> Neighbour:
    task, path, replay = cheaper.task, cheaper.propagate(), replay_of(cheaper)
    times_h, burns = path.points[:, at.TIME] * task.units.time_h, _burns(task, path)
    final_mass_kg = cheaper.final_mass * task.units.mass_kg
    split = replay.split_rad
    return Neighbour(
        problem=solution.problem,
        saving_kg=final_mass_kg - solution.final_mass_kg,
        saving_burn_s=_burn_time_s(solution.burns) - _burn_time_s(burns),
        final_mass_kg=final_mass_kg,
        final_time_h=float(times_h[-1]),
        miss_distance_km=crosscheck(cheaper, replay).miss_distance_km,
        burns=burns,
        split_time_h=None if split is None else float(np.interp(split, path.angles, times_h)),
        replay=replay,
    )
