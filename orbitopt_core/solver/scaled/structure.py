"""The structure of a problem: asked here, from its terms' traits, and inferred nowhere else."""

from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.scaled.algebra import least_squares
from orbitopt_core.solver.scaled.task import Task

_EXACT = 1e-10


class Prices(NamedTuple):
    """The cost is a sum of the final time and the final Δv, with these weights."""

    time: float
    delta_v: float


def is_autonomous(task: Task) -> bool:
    """Whether no term of the Hamiltonian depends on time."""
    return task.physics.traits.autonomous


def is_homogeneous(task: Task) -> bool:
    """Whether the Hamiltonian is of degree one in the costate, as it is with no running cost."""
    return task.physics.traits.homogeneous


def target_moves(task: Task) -> bool:
    """Whether the arrival point moves with the arrival time."""
    return task.target_spacecraft is not None and task.minimum_time and task.duration is None


def has_free_clock(task: Task) -> bool:
    """Whether the final time is free although the flow, the target, the cost or a limit has it."""
    is_the_cost = task.minimum_time and not task.physics.traits.steady_thrust
    matters = is_the_cost or target_moves(task) or task.burn_limits is not None
    return task.duration is None and (matters or not is_autonomous(task))


def ignores_time(task: Task) -> bool:
    """Whether nothing depends on time, so that its costate is zero throughout."""
    return task.duration is None and not has_free_clock(task)


def prices(task: Task) -> Prices:
    """Where time is ignored the engine is always on, so minimum time is minimum Δv."""
    timed = task.minimum_time and has_free_clock(task)
    return Prices(task.physics.thrust, 0.0) if timed else Prices(0.0, 1.0)


def free_states(task: Task) -> tuple[int, ...]:
    """The states that act on the flow, and that are neither fixed at arrival nor the cost."""
    if has_free_clock(task):
        return at.TIME, at.DV
    return () if is_homogeneous(task) else (at.DV,)


def is_axisymmetric(task: Task) -> bool:
    """Whether a transfer, turned about the departure orbit's axis, is as good a transfer."""
    if not task.physics.traits.isotropic or np.abs(task.start[at.EX : at.HX]).max() > _EXACT:
        return False
    _, ex, ey, hx, hy, _ = task.target.point()
    turn = np.array([0.0, -ey, ex, -hy, hx])
    tangents = task.target.derivatives(np.zeros(6))[0][: at.L]
    unmatched = turn - tangents @ least_squares(tangents, turn, 1e-9)
    return bool(np.abs(unmatched).max() < _EXACT)


def objective_value(task: Task, cost: float) -> float:
    """A cost as the user knows it: hours for minimum time, and otherwise Δv in m/s."""
    physics, units = task.physics, task.units
    if not task.minimum_time:
        return cost * units.speed_km_s * 1000
    return (cost if prices(task).time else physics.impulse(cost)) / physics.thrust * units.time_h
