"""The transfer that needs no burn."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN, Schedule
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Costate
from orbitopt_core.solver.scaled.costates import departure_point
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_SAME_ORBIT = 1e-12


def coast_only(task: Task) -> Extremal | None:
    """The coast, if the spacecraft is on the target orbit and on time."""
    goal, open_ended = task.target.point(), task.is_open_ended
    if task.target_spacecraft is not None:
        gap = task.target_spacecraft.start[at.ORBIT] - task.start[at.ORBIT]
    elif task.physics.perturbed:
        return None
    else:
        gap = goal[: at.L] - task.start[: at.L]
    if not np.abs(gap).max() <= _SAME_ORBIT:
        return None
    point = departure_point(task, Costate((0, 0, 0), (0, 0, 0), 0), 1.0, False, (0, 0, 0))
    point[at.P_TIME] = point[at.P_L] = 0.0
    timed = task.duration and (open_ended or task.target_spacecraft is not None)
    last = TURN * MAX_REVOLUTIONS if timed else max(0.0, goal[at.L])
    coast = Extremal(task, point, Schedule(np.array([0.0, last]), False), 0.0)
    path = coast.propagate(latest_time=task.duration if timed and task.duration else math.inf)
    if task.duration and not math.isclose(path.points[-1, at.TIME], task.duration, rel_tol=1e-9):
        return None
    task = task.with_revolutions(path.angles[-1] / TURN) if open_ended else task
    return replace(coast, task=task, schedule=path.schedule())
