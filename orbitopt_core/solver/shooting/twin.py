"""A long spiral's twin: few revolutions, a stronger engine, and on average the same costate."""

from dataclasses import replace

from orbitopt_core.dynamics.flight import TURN
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.shooting.continuation import settle
from orbitopt_core.solver.shooting.shots import LAST_ANGLE, TIME_COSTATE, Shot
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Task


def twin_of(task: Task, whole_revolutions: int) -> Task:
    """The task with this many whole revolutions, ending at the same place."""
    revolutions = whole_revolutions + task.revolutions % 1
    ratio = task.revolutions / revolutions
    twin = task.with_revolutions(revolutions).with_physics(thrust=task.physics.thrust * ratio)
    return replace(twin, duration=task.duration and task.duration / ratio)


def carry_over(shot: Shot, task: Task, budget: Budget) -> Shot:
    """Solve `task` from the shot of a task like it, with the shot's smoothing and free elements."""
    other, unknowns = shot.task, shot.unknowns.copy()
    unknowns[LAST_ANGLE] += TURN * (task.revolutions - other.revolutions)
    unknowns[TIME_COSTATE] *= task.physics.thrust / other.physics.thrust
    free = {key: other.target.values[key] for key in task.target.free if key != SWEEP}
    task = replace(task, target=replace(task.target, values=task.target.values | free))
    task = task.with_physics(epsilon=other.physics.epsilon, reach=other.physics.reach)
    return settle(replace(shot.system, task=task, aim=None), unknowns, budget)
