"""From impulses to a rough plan of real burns."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import TURN, Schedule, fly, launch
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.impulsive.search import Impulses
from orbitopt_core.solver.task import Extremal, Task

_SMALLEST_SHARE = 1e-6  # of the Δv, below which an impulse is none


def burn_angles(task: Task, impulses: Impulses) -> Array:
    """About the angle that each burn sweeps."""
    physics, sizes = task.physics, impulses.sizes
    spent = np.append(0.0, np.cumsum(sizes))
    times = -np.diff(np.exp(-physics.beta * spent)) / physics.beta if physics.beta else sizes
    p, e_radial, _ = impulses.conics.T
    momenta = np.sqrt(p) + np.sqrt(np.append(task.start[at.P], p[:-1]))
    return np.asarray(times / physics.thrust * momenta / 2 * ((1 + e_radial) / p) ** 2)


def plan_of(task: Task, impulses: Impulses, last_coast: float, *, waits: bool) -> Extremal:
    """Burns centred on the impulses, then a coast; with `waits`, after a whole revolution."""
    real = impulses.sizes > _SMALLEST_SHARE * impulses.delta_v
    centres, widths = np.cumsum(impulses.chain[:, 0])[real], burn_angles(task, impulses)[real]
    centres += TURN if waits else max(0.0, widths[0] / 2 - centres[0])
    switches = np.column_stack([centres - widths / 2, centres + widths / 2]).ravel()
    bounds = np.maximum.accumulate(np.concatenate([[0.0], switches, switches[-1:] + last_coast]))
    schedule = Schedule(bounds[1:], True) if bounds[1] <= 0 else Schedule(bounds, False)
    point = task.start.copy()
    point[at.STATES : at.P_L], point[at.P_DV] = impulses.costate, -1.0
    point = launch(point, task.physics, Schedule(bounds[:2], False), fields=False)
    longitude = fly(point, task.physics, schedule, 1e-8).points[-1, at.L]
    target = impulses.target.with_longitude(longitude if math.isfinite(longitude) else bounds[-1])
    task = replace(task, target=target).with_physics(reach=impulses.delta_v)
    return Extremal(task, point, schedule, impulses.delta_v)
