"""From a plan of impulses to the minimum with real burns, by continuation in the thrust."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.timetables.descent import feasible_near
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_STRONGER = 4.0  # times the thrust, where the continuation starts
_LONGEST_STEP, _SHORTEST_STEP = 1.6, 1.03  # factors of the thrust


def _at_thrust(extremal: Extremal, thrust: float) -> Extremal:
    """The plan with its burns resized about their centres, to give the same impulse."""
    schedule, factor = extremal.schedule, extremal.task.physics.thrust / thrust
    bounds, burns = schedule.bounds.copy(), np.flatnonzero(schedule.burning)
    growth = np.diff(bounds)[burns] * (factor - 1)
    # A burn at either end of the transfer grows inwards.
    ahead = np.where(burns == 0, 1.0, np.where(burns == len(bounds) - 2, 0.0, 0.5))
    bounds[burns] -= (1 - ahead) * growth
    bounds[burns + 1] += ahead * growth
    bounds = np.maximum.accumulate(np.clip(bounds, 0.0, schedule.bounds[-1]))
    task = extremal.task.with_physics(thrust=thrust)
    return replace(extremal, task=task, schedule=replace(schedule, bounds=bounds)).launched()


def _towards(extremal: Extremal, thrust: float, budget: Budget) -> Extremal:
    """The minimum at this thrust, or at the nearest to it that the continuation reaches."""
    step = _LONGEST_STEP
    while (reached := extremal.task.physics.thrust) != thrust and step >= _SHORTEST_STEP:
        try:
            nearer = min(max(thrust, reached / step), reached * step)
            extremal = descend(_at_thrust(extremal, nearer), budget)
        except StalledError:
            step = math.sqrt(step)
    return extremal


def minimum_near(plan_for: Callable[[Task], Extremal], task: Task, budget: Budget) -> Extremal:
    """Long burns leave the impulses' costate too far off; a stronger engine's are short enough."""
    with suppress(StalledError):
        return descend(plan_for(task), budget)
    thrust = task.physics.thrust
    stronger = descend(plan_for(task.with_physics(thrust=_STRONGER * thrust)), budget)
    if (extremal := _towards(stronger, thrust, budget)).task.physics.thrust != thrust:
        raise StalledError("The continuation from a stronger engine ended short of this one.")
    return extremal


def from_weaker(extremal: Extremal, thrust: float, budget: Budget) -> Extremal:
    """The minimum near a weaker engine's, or else a plan like it that arrives."""
    if (extremal := _towards(extremal, thrust, budget)).task.physics.thrust == thrust:
        return extremal
    return feasible_near(_at_thrust(extremal, thrust), budget)
