"""Between the solver's costate and the paper's."""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import cartesian_jacobian
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Schedule, launch, propagate
from orbitopt_core.problem.model import Costate, Vector
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.task import Task


def cost_per_speed(task: Task, final_mass: float) -> float:
    """Seconds of burning, or of flight, for one more unit of the solver's cost."""
    return (
        (1.0 if structure.prices(task).time else final_mass)
        / task.physics.thrust
        * task.units.time_s
    )


def _mass_flow_kg_s(task: Task) -> float:
    return task.physics.beta * task.physics.thrust * task.units.mass_kg / task.units.time_s


def paper_costate(task: Task, point: Array, final_mass: float) -> Costate:
    """The paper's costate at a phase point. At constant mass, p_m has no effect and is left 0."""
    units, flow = task.units, _mass_flow_kg_s(task)
    cartesian = np.linalg.solve(cartesian_jacobian(point[at.ORBIT]).T, point[at.ORBIT_COSTATE])
    p_r, p_v = cartesian.reshape(2, 3) @ task.target.axes * cost_per_speed(task, final_mass)
    mass = math.exp(-task.physics.beta * point[at.DV])
    dv_price = structure.prices(task).delta_v
    p_m = (-point[at.P_DV] * final_mass**dv_price / mass - dv_price) / flow if flow else 0.0
    (rx, ry, rz), (vx, vy, vz) = (p_r / units.length_km).tolist(), (p_v / units.speed_km_s).tolist()
    return Costate((rx, ry, rz), (vx, vy, vz), float(p_m))


def orbit_costate(task: Task, point: Array, costate: Costate, final_mass: float) -> Array:
    """The costates of the six elements at a point, from the paper's."""
    scaled = np.array([costate.p_r, costate.p_v]) * [
        [task.units.length_km],
        [task.units.speed_km_s],
    ]
    cartesian = (scaled @ task.target.axes.T).ravel() / cost_per_speed(task, final_mass)
    return np.asarray(cartesian @ cartesian_jacobian(point[at.ORBIT]))


def departure_point(
    task: Task,
    costate: Costate,
    final_mass: float,
    burning: bool | None,
    excess_km_s: Vector | None = None,
) -> Array:
    """The phase point at departure with this costate; `burning` is None to let S decide.

    A launcher's excess velocity lies along p_v, unless it is given.
    """
    point = task.start.copy()
    if (launcher := task.physics.launcher) is not None:
        excess = np.multiply(costate.p_v, launcher.speed / (math.hypot(*costate.p_v) or 1.0))
        if excess_km_s is not None:
            excess = np.divide(excess_km_s, task.units.speed_km_s)
        point[at.ORBIT] = launcher.elements_with(task.target.axes @ excess)
    point[at.ORBIT_COSTATE] = orbit_costate(task, point, costate, final_mass)
    dv_price = structure.prices(task).delta_v
    point[at.P_DV] = -(dv_price + _mass_flow_kg_s(task) * costate.p_m) / final_mass**dv_price
    if not point[at.ORBIT_COSTATE].any():
        point[at.STATES] = 1e-100  # a direction for the primer, which is never used
    arcs = (0.0, 0.0) if burning is None else Schedule(np.zeros(2), burning)
    untimed = launch(point, task.physics, arcs, fields=False)
    if structure.ignores_time(task):
        return untimed
    if launcher is not None:  # a saved excess is on the manifold already, and a guess is put there
        point = launcher.launched(point)
    pace = propagate(untimed, task.physics, arcs, 1.0).rates[0, at.TIME]
    point[at.P_TIME] = (untimed[at.P_L] - point[at.P_L]) / pace
    return point
