"""How far from its target a flight ends."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import to_cartesian
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.scaled.algebra import least_squares
from orbitopt_core.solver.scaled.target import SWEEP
from orbitopt_core.solver.scaled.task import Task

_PLACES = np.linspace(0.0, TURN, 24, endpoint=False)
_ROUNDS, _LONGEST_MOVE, _SETTLED = 6, 0.5, 1e-7


def _nearest_orbit(task: Task, state: Array) -> Array:
    """The five elements of the target, with its free ones as near to the state's as they come."""
    target = task.target.with_sweep(task.target.sweep).following(state)
    scales = np.array([1 / state[at.P], 1, 1, 2, 2])
    for _ in range(_ROUNDS):
        # Only mean elements make the orbit depend on the place.
        target = target.with_longitude(state[at.L]) if target.oblateness_km2 else target
        if not set(target.free) - {SWEEP}:
            break
        tangents = target.tangents()[: at.L] * scales[:, None]
        move = least_squares(tangents, (state[: at.L] - target.point()[: at.L]) * scales, 1e-6)
        if np.abs(move).max() < _SETTLED:
            break
        target = target.moved(move / max(1.0, np.abs(move).max() / _LONGEST_MOVE))
    return target.point()[: at.L]


def miss_of(task: Task, state: Array) -> tuple[float, float]:
    """In km and m/s: from the other spacecraft, or the most that the two orbits are apart."""
    if task.target_spacecraft is not None:
        ends = np.array([[state[at.ORBIT]], [task.target_spacecraft.at(state[at.TIME])[0]]])
    else:
        ends = np.empty((2, len(_PLACES), 6))
        ends[:, :, at.L], ends[0, :, : at.L] = _PLACES, state[: at.L]
        ends[1, :, : at.L] = _nearest_orbit(task, state)
        # The same place in a tilted plane has another longitude.
        (hx, hy), (tilt_x, tilt_y) = state[at.HX : at.L], (ends[1] - ends[0])[0, at.HX : at.L]
        ends[1, :, at.L] += 2 * (hx * tilt_y - hy * tilt_x) / (1 + hx**2 + hy**2)
    reached, wanted = to_cartesian(ends)
    distance, speed = np.linalg.norm((reached - wanted).reshape(-1, 2, 3), axis=2).max(axis=0)
    return float(distance * task.units.length_km), float(speed * task.units.speed_km_s * 1000)
