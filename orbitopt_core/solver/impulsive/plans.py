"""From impulses to a rough plan of real burns."""

from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import TURN, Schedule, fly, launch
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Wall
from orbitopt_core.solver.budget import StalledError
from orbitopt_core.solver.impulsive.search import Impulses
from orbitopt_core.solver.task import Extremal, Task
from orbitopt_core.solver.walls import steepest

_FITTINGS = 4  # of the burns' lengths to the impulses
_SMALLEST_SHARE = 1e-6  # of the Δv, below which an impulse is none


def burn_angles(task: Task, impulses: Impulses) -> Array:
    """About the angle that each burn sweeps."""
    physics, sizes = task.physics, impulses.sizes
    spent = np.append(0.0, np.cumsum(sizes))
    times = -np.diff(np.exp(-physics.beta * spent)) / physics.beta if physics.beta else sizes
    p, e_radial, _ = impulses.conics.T
    momenta = np.sqrt(p) + np.sqrt(np.append(task.start[at.P], p[:-1]))
    return np.asarray(times / physics.thrust * momenta / 2 * ((1 + e_radial) / p) ** 2)


def _schedule(centres: Array, widths: Array, last_coast: float) -> Schedule:
    centres = centres + max(0.0, widths[0] / 2 - centres[0])
    switches = np.column_stack([centres - widths / 2, centres + widths / 2]).ravel()
    bounds = np.maximum.accumulate(np.concatenate([[0.0], switches, switches[-1:] + last_coast]))
    return Schedule(bounds[1:], True) if bounds[1] <= 0 else Schedule(bounds, False)


def _against_the_ceiling(task: Task, impulses: Impulses) -> Task:
    """The task with a steep wall that pushes as hard as the ceiling does on the impulses."""
    ceiling = Wall()
    if impulses.ceiling_pull > 0 and task.physics.ceiling.height:
        p, e_radial, e_transverse = impulses.conics[:-1].T
        highest = p / (1 - np.hypot(e_radial, e_transverse)) / task.limits.ceiling
        steepness = steepest(task)
        exposure = impulses.chain[1:, 0] @ np.exp(steepness * (1 - 1 / highest))
        ceiling = Wall(impulses.ceiling_pull / steepness / exposure, task.limits.ceiling, steepness)
    return task.with_physics(floor=Wall(), ceiling=ceiling)


def plan_of(task: Task, impulses: Impulses, last_coast: float, *, waits: bool) -> Extremal:
    """Burns centred on the impulses, then a coast; with `waits`, after a whole revolution."""
    real = impulses.sizes > _SMALLEST_SHARE * impulses.delta_v
    centres, widths = np.cumsum(impulses.chain[:, 0])[real], burn_angles(task, impulses)[real]
    task = _against_the_ceiling(task, impulses).with_physics(reach=impulses.delta_v)
    point = task.start.copy()
    point[at.STATES : at.P_L], point[at.P_DV] = impulses.costate, -1.0
    point = launch(point, task.physics, Schedule(np.zeros(2), False), fields=False)
    for _ in range(_FITTINGS):
        schedule = _schedule(centres + waits * TURN, widths, last_coast)
        flight = fly(point, task.physics, schedule, 1e-9)
        if not flight.arrived:
            raise StalledError
        given = np.diff(flight.points[:, at.DV])[::2][schedule.burning]
        widths = widths * np.clip(impulses.sizes[real] / given, 0.5, 2.0)
    target = impulses.target.with_longitude(flight.points[-1, at.L])
    return Extremal(replace(task, target=target), point, schedule, impulses.delta_v)
