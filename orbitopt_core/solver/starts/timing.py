"""Rough times of transfers and meetings, for a start to begin with."""

import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.drift import rough_minimum_time


def phasing_time(task: Task, lack: float) -> float:
    """About how long it takes to gain or lose so many radians of longitude."""
    return math.sqrt(4 * lack * task.middle_axis / (3 * task.physics.thrust))


def rough_meeting_time(task: Task) -> float:
    time = rough_minimum_time(task)
    extra = task.extra_revolutions_near(time, task.coasted(time), 1)[0]
    lack = abs(task.meeting(time, extra).target.point()[at.L] - task.coasted(time))
    return math.hypot(time, phasing_time(task, lack))
