"""Plans under limits on burns: a coast, then burns and coasts in turn. An end coast may be empty.

A rough plan has its switches at set angles. Only near its minimum does it get a timetable.
"""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation, Schedule, Timetable, launch
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

EMPTY = 1e-10  # the length below which an arc is none
_STEP = TURN / 72


def limits_of(task: Task) -> BurnLimits:
    return task.burn_limits or BurnLimits()


def is_timed(plan: Extremal) -> bool:
    return isinstance(plan.schedule, Timetable)


def ends_on_a_burn(task: Task) -> bool:
    """With the time and the place of arrival both free, a last coast would be of no use."""
    return task.duration is None and task.is_open_ended and not task.minimum_time


def burns_of(plan: Extremal) -> Array:
    """A row for each, with its start and its end."""
    bounds = plan.schedule.bounds
    return bounds[1 : 1 + (len(bounds) - 1) // 2 * 2].reshape(-1, 2).copy()


def arc_limits(plan: Extremal) -> tuple[Array, Array]:
    """The least and the greatest duration of each arc."""
    limits, burning = limits_of(plan.task), plan.schedule.burning
    least = np.where(burning, limits.shortest, limits.coast)
    least[0], least[-1] = 0.0, least[-1] * burning[-1]
    return least, np.where(burning, limits.longest, math.inf)


def _with_burns(plan: Extremal, burns: Array, last: float) -> Extremal:
    """The same steering law on other burns."""
    if not len(burns):
        raise StalledError("No burn is left.")
    ending = [] if ends_on_a_burn(plan.task) else [max(last, burns[-1, 1])]
    bounds = np.maximum.accumulate(np.concatenate([[0.0], burns.ravel(), ending]))
    return replace(plan, schedule=replace(plan.schedule, bounds=bounds, starts_burning=False))


def arriving_path(plan: Extremal, steps_per_arc: int = 0) -> Propagation:
    if not (path := plan.propagate(steps_per_arc=steps_per_arc)).arrived:
        raise StalledError("The propagation of the burns broke down.")
    return path


def rearranged(known: Extremal, task: Task, burns: Array) -> Extremal:
    """A rough plan for `task` that burns at the places where `known` is at these times."""
    path = known.propagate(steps_per_arc=2, longest_step=_STEP)
    times, beyond = path.points[:, at.TIME], 2 * burns.max(initial=0.0)
    later = path.angles[-1] + beyond / known.task.middle_axis**1.5
    angles = np.interp(burns, np.append(times, times[-1] + beyond), np.append(path.angles, later))
    plan = replace(known, task=task, schedule=Schedule(np.zeros(2), False))
    ends_at_once = task.minimum_time and task.is_open_ended
    plan = _with_burns(plan, angles, 0.0 if ends_at_once else float(path.angles[-1]))
    end = arriving_path(plan).points[-1]
    target = task.target.following(end) if task.physics.oblateness else task.target
    if task.is_open_ended:
        target = target.with_longitude(end[at.L]).freed()
    return replace(plan, task=replace(task, target=target), delta_v=float(end[at.DV]))


def _within_limits(burns: Array, limits: BurnLimits, deadline: float) -> Array:
    """Each burn cut or lengthened about its centre, and then moved as little as it must be."""
    lengths = np.clip(burns[:, 1] - burns[:, 0], limits.shortest, limits.longest)
    packed = np.cumsum(lengths + limits.coast) - lengths - limits.coast
    delays = np.maximum.accumulate(np.maximum(burns.mean(axis=1) - lengths / 2 - packed, 0.0))
    if (spare := deadline - packed[-1] - lengths[-1]) < -EMPTY:
        raise StalledError("These burns and their coasts take longer than the duration.")
    starts = packed + np.minimum(delays, max(0.0, spare))
    return np.column_stack([starts, starts + lengths])


def burn_times(path: Propagation) -> Array:
    times = path.points[np.concatenate([[0], path.switches, [-1]]), at.TIME]
    return np.asarray(np.column_stack([times[:-1], times[1:]])[path.schedule().burning])


def timed(plan: Extremal) -> Extremal:
    """The same burns with a timetable that keeps to the limits."""
    path, task = arriving_path(plan, steps_per_arc=8), plan.task
    end = path.points[-1]
    if structure.target_moves(task):  # a saved answer does not keep its whole revolutions
        ahead = (end[at.L] - goal_of(task, float(end[at.TIME]))[0][at.L]) / TURN
        task = replace(task, extra_revolutions=task.extra_revolutions + round(ahead))
    burns = _within_limits(burn_times(path), limits_of(task), task.duration or math.inf)
    point, schedule = plan.point.copy(), Timetable(np.zeros(2), False, True, task.revolutions)
    if not plan.schedule.in_time:
        # p_t and the thrust's term together shear the costate, and a timetable keeps their sum.
        gained = np.trapezoid(path.nodes[:, at.SWITCHING], path.points[:, at.DV])
        point[at.P_TIME] += gained / end[at.TIME]
        point = launch(point, task.physics, schedule, fields=False)
    plan = replace(plan, task=task, point=point, schedule=schedule)
    return _with_burns(plan, burns, task.duration or float(end[at.TIME])).launched()


def with_its_own_switches(extremal: Extremal) -> Extremal:
    """For differences by a parameter: limits on burns hold the switches in time, not in angle."""
    is_held = extremal.task.burn_limits is not None and extremal.schedule.in_time
    return timed(extremal) if is_held else extremal


def without_empty_arcs(plan: Extremal) -> Extremal:
    """Burns of no length go, and so do coasts of no length between two burns."""
    burns = burns_of(plan)
    kept = burns[burns[:, 1] - burns[:, 0] > EMPTY]
    parted = kept[1:, 0] - kept[:-1, 1] > EMPTY
    if len(kept) == len(burns) and parted.all():
        return plan
    if len(kept):
        kept = np.column_stack([kept[np.append(True, parted), 0], kept[np.append(parted, True), 1]])
    return _with_burns(plan, kept, float(plan.schedule.bounds[-1]))


def goal_of(task: Task, time: float) -> tuple[Array, Array]:
    """The arrival elements at this time, and their rates."""
    if task.target_spacecraft is None or not structure.target_moves(task):
        return task.target.point(), np.zeros(at.TIME)
    goal, motion = task.target_spacecraft.at(time)
    goal[at.L] += TURN * task.extra_revolutions
    return goal, motion


def shortfall(plan: Extremal, end: Array) -> Array:
    """By how much its end misses the target, and then how far its costate of Δv is off."""
    task, time = plan.task, float(end[at.TIME])
    late = [] if is_timed(plan) else [time - (task.duration or time)]
    price = structure.prices(task).delta_v
    return np.concatenate([end[at.ORBIT] - goal_of(task, time)[0], late, [end[at.P_DV] + price]])


def cost_on_arrival(plan: Extremal, path: Propagation) -> float:
    """What is minimised, corrected to first order for the miss."""
    end, prices = path.points[-1], structure.prices(plan.task)
    spent, miss = (
        prices.time * end[at.TIME] + prices.delta_v * end[at.DV],
        shortfall(plan, end)[:-1],
    )
    return float(spent + path.nodes[-1, at.PENALTY_COST] - end[at.STATES :][: len(miss)] @ miss)


def in_angles(plan: Extremal) -> Extremal:
    """A plan as answers keep it: with its switches at the angles where they fall."""
    path, task = plan.propagate(), plan.task
    end, kept = path.points[-1], np.diff(plan.schedule.bounds) > EMPTY
    bounds = np.append(0.0, path.schedule().bounds[1:][kept])
    schedule = Schedule(bounds, bool(plan.schedule.burning[kept][0]), is_timed(plan))
    if structure.target_moves(task):
        task = task.meeting(float(end[at.TIME]), task.extra_revolutions)
    penalty_cost = float(path.nodes[-1, at.PENALTY_COST])
    plan = replace(
        plan, task=task, schedule=schedule, delta_v=float(end[at.DV]), penalty_cost=penalty_cost
    )
    return plan.launched() if schedule.in_time else plan
