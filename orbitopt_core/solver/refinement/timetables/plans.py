"""Plans with a timetable: a coast, then burns and coasts in turn. Either end coast may be empty."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation, Schedule, Timetable
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

EMPTY = 1e-10  # the time below which an arc is none
_STEP, _FITTINGS = TURN / 48, 3


def limits_of(task: Task) -> BurnLimits:
    return task.burn_limits or BurnLimits()


def ends_on_a_burn(task: Task) -> bool:
    """With the time and the place of arrival both free, a last coast would be of no use."""
    return task.duration is None and task.is_open_ended and not task.minimum_time


def burns_of(plan: Extremal) -> Array:
    """A row for each, with its start and its end."""
    bounds = plan.schedule.bounds
    return bounds[1 : 1 + (len(bounds) - 1) // 2 * 2].reshape(-1, 2).copy()


def arc_limits(plan: Extremal) -> tuple[Array, Array]:
    """The least and the greatest length of each arc."""
    limits, burning = limits_of(plan.task), plan.schedule.burning
    least = np.where(burning, limits.shortest, limits.coast)
    least[0], least[-1] = 0.0, least[-1] * burning[-1]
    return least, np.where(burning, limits.longest, math.inf)


def with_burns(plan: Extremal, burns: Array, final_time: float | None = None) -> Extremal:
    """The same steering law on other burns."""
    if not len(burns):
        raise StalledError("No burn is left.")
    task, last = plan.task, plan.task.duration or final_time or float(plan.schedule.bounds[-1])
    ending = [] if ends_on_a_burn(task) else [last if task.duration else max(last, burns[-1, 1])]
    bounds = np.concatenate([[0.0], burns.ravel(), ending])
    return replace(plan, schedule=Timetable(bounds, False, True, task.revolutions)).launched()


def _within_limits(burns: Array, limits: BurnLimits, deadline: float) -> Array:
    """Each burn cut or lengthened about its centre, and then moved as little as it must be."""
    lengths = np.clip(burns[:, 1] - burns[:, 0], limits.shortest, limits.longest)
    packed = np.cumsum(lengths + limits.coast) - lengths - limits.coast
    delays = np.maximum.accumulate(np.maximum(burns.mean(axis=1) - lengths / 2 - packed, 0.0))
    if (spare := deadline - packed[-1] - lengths[-1]) < 0:
        raise StalledError("These burns and their coasts take longer than the duration.")
    starts = packed + np.minimum(delays, spare)
    return np.column_stack([starts, starts + lengths])


def rearranged(known: Extremal, task: Task, burns: Array) -> Extremal:
    """A plan for `task` that burns at the places where `known` is at these times.

    Other burns change the period, so at the same times the later ones would miss their places.
    """
    if not len(burns):
        raise StalledError("No burn is left.")
    path = known.propagate(steps_per_arc=2, longest_step=_STEP)
    times, beyond = path.points[:, at.TIME], 2 * burns[-1, 1] / known.task.middle_axis**1.5
    places = (
        np.append(times, times[-1] + 2 * burns[-1, 1]),
        np.append(path.angles, path.angles[-1] + beyond),
    )
    bounds = np.interp([0.0, *burns.ravel(), max(times[-1], burns[-1, 1])], *places)
    for _ in range(_FITTINGS):
        plan = replace(known, task=task, schedule=Schedule(bounds, False, True)).launched()
        if not (path := plan.propagate()).arrived:
            raise StalledError("The propagation of the burns broke down.")
        moved, angles = (
            path.points[path.switches, at.TIME].reshape(-1, 2),
            bounds[1:-1].reshape(-1, 2),
        )
        growth = np.diff(angles) * (np.diff(burns) / np.maximum(np.diff(moved), EMPTY) - 1)
        fitted = (angles + growth * [-0.5, 0.5]).ravel()
        bounds = np.maximum.accumulate(np.concatenate([[0.0], fitted, bounds[-1:]]))
    moved = _within_limits(moved, limits_of(task), task.duration or math.inf)
    final_time = moved[-1, 1] if task.is_open_ended else float(path.points[-1, at.TIME])
    plan = with_burns(plan, moved, final_time)
    if not (path := plan.propagate()).arrived:
        raise StalledError("The propagation of the burns broke down.")
    target = task.target.following(path.points[-1]) if task.physics.oblateness else task.target
    if task.is_open_ended:
        target = target.with_longitude(path.points[-1, at.L]).freed()
    return replace(plan, task=replace(task, target=target), delta_v=float(path.points[-1, at.DV]))


def timed(extremal: Extremal) -> Extremal:
    """The same transfer with a timetable."""
    path, task = extremal.propagate(), extremal.task
    if structure.target_moves(task):  # a saved answer does not keep its whole revolutions
        ahead = shortfall(task, path.points[-1])[at.L] / TURN
        task = replace(task, extra_revolutions=task.extra_revolutions + round(ahead))
    times = path.points[np.concatenate([[0], path.switches, [-1]]), at.TIME]
    burns = np.column_stack([times[:-1], times[1:]])[path.schedule().burning]
    burns = np.minimum(burns, task.duration or math.inf)
    return with_burns(replace(extremal, task=task), burns, times[-1])


def with_its_own_switches(extremal: Extremal) -> Extremal:
    """For differences by a parameter: limits on burns hold the switches in time, not in angle."""
    return extremal if extremal.task.burn_limits is None else timed(extremal)


def without_empty_arcs(plan: Extremal) -> Extremal:
    """Burns of no length go, and so do coasts of no length between two burns."""
    burns = burns_of(plan)
    kept = burns[burns[:, 1] - burns[:, 0] > EMPTY]
    parted = kept[1:, 0] - kept[:-1, 1] > EMPTY
    if len(kept) == len(burns) and parted.all():
        return plan
    if len(kept):
        kept = np.column_stack([kept[np.append(True, parted), 0], kept[np.append(parted, True), 1]])
    return with_burns(plan, kept)


def goal_of(task: Task, time: float) -> tuple[Array, Array]:
    """The arrival elements at this time, and their rates."""
    if task.target_spacecraft is None or not structure.target_moves(task):
        return task.target.point(), np.zeros(at.TIME)
    goal, motion = task.target_spacecraft.at(time)
    goal[at.L] += TURN * task.extra_revolutions
    return goal, motion


def shortfall(task: Task, end: Array) -> Array:
    """By how much a path's end misses the target, and how far its costate of Δv is off."""
    price = structure.prices(task).delta_v
    return np.append(end[at.ORBIT] - goal_of(task, float(end[at.TIME]))[0], end[at.P_DV] + price)


def cost_on_arrival(task: Task, path: Propagation) -> float:
    """What is minimised, corrected to first order for the miss."""
    end, prices = path.points[-1], structure.prices(task)
    spent = (
        prices.time * end[at.TIME] + prices.delta_v * end[at.DV] + path.nodes[-1, at.PENALTY_COST]
    )
    return float(spent - end[at.ORBIT_COSTATE] @ shortfall(task, end)[at.ORBIT])


def in_angles(plan: Extremal) -> Extremal:
    """The plan as answers keep it: with its switches at the angles where they fall."""
    path, task = plan.propagate(), plan.task
    end, kept = path.points[-1], np.diff(plan.schedule.bounds) > EMPTY
    bounds = path.schedule().bounds
    schedule = Schedule(
        np.append(0.0, bounds[1:][kept]), bool(plan.schedule.burning[kept][0]), True
    )
    if structure.target_moves(task):
        task = task.meeting(float(end[at.TIME]), task.extra_revolutions)
    penalty_cost = float(path.nodes[-1, at.PENALTY_COST])
    return replace(
        plan, task=task, schedule=schedule, delta_v=float(end[at.DV]), penalty_cost=penalty_cost
    ).launched()
