"""The feedback's gains by the Cartesian state, as a table."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import cartesian_jacobian, local_axes
from orbitopt_core.dynamics.evaluation import primer_of
from orbitopt_core.dynamics.kernels.feedback import END_TIME, Reference
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.flight.reference import physical
from orbitopt_core.solver.scaled.task import Task

if TYPE_CHECKING:
    import pandas as pd

STATE_COLUMNS = ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s", "mass_kg")
_COMPLEX_STEP = 1e-30


def inertial_direction(task: Task, points: Array) -> Array:
    """Of the primer vector at each phase point, along the problem's axes."""
    primer = np.einsum("ni,nij->nj", primer_of(points), local_axes(points)) @ task.target.axes
    return np.asarray(primer / np.sqrt(np.sum(primer**2, axis=1, keepdims=True)))


def _by_cartesian_state(task: Task, points: Array, mass_kg: Array) -> Array:
    """The change of the eight states for a unit more of each of `STATE_COLUMNS`."""
    units, changes = task.units, np.zeros((len(points), at.STATES, len(STATE_COLUMNS)))
    into = np.kron(np.diag([1 / units.length_km, 1 / units.speed_km_s]), task.target.axes)
    changes[:, at.ORBIT, :6] = np.linalg.inv(cartesian_jacobian(points[:, at.ORBIT])) @ into
    changes[:, at.DV, 6] = -1 / (task.physics.beta * mass_kg) if task.physics.beta else 0.0
    return changes


def gain_table(
    task: Task, plan: Reference, arcs: np.ndarray, points: Array, matrices: NDArray[np.float32]
) -> "pd.DataFrame":
    """A row for each point. Steering has no gains on coasts, nor a switch after the last."""
    import pandas as pd  # slow to import

    state, burning = physical(task, points), arcs % 2 != plan.starts_burning
    states = _by_cartesian_state(task, points, np.asarray(state.mass_kg))
    answers = matrices @ states
    phases = np.concatenate([states, answers[:, : at.STATES]], axis=1) * (1j * _COMPLEX_STEP)
    steering = np.stack(
        [inertial_direction(task, points + phase).imag for phase in np.moveaxis(phases, 2, 0)], 2
    )
    steering = np.where(burning[:, None, None], steering / _COMPLEX_STEP, np.nan)
    has_a_switch = burning | (arcs < len(plan.arcs) - 2)
    switch = np.where(has_a_switch[:, None], answers[:, END_TIME] * task.units.time_s, np.nan)
    switch_h = plan.points[plan.arcs[arcs + 1] - 1, at.TIME] * task.units.time_h

    def largest(block: Array) -> Array:
        return np.where(burning, np.linalg.norm(np.nan_to_num(block), 2, axis=(1, 2)), np.nan)

    columns = {"time_h": state.time_h, "throttle": burning.astype(float)}
    parts = np.column_stack([state.position_km, state.velocity_km_s, state.mass_kg])
    columns |= dict(zip(STATE_COLUMNS, parts.T, strict=True))
    columns |= dict(zip(("ux", "uy", "uz"), inertial_direction(task, points).T, strict=True))
    columns |= {
        "next_switch_h": np.where(has_a_switch, switch_h, np.nan),
        "steering_deg_per_km": math.degrees(1) * largest(steering[..., :3]),
        "steering_deg_per_m_s": math.degrees(1e-3) * largest(steering[..., 3:6]),
        "switch_s_per_km": np.linalg.norm(switch[:, :3], axis=1),
        "switch_s_per_m_s": 1e-3 * np.linalg.norm(switch[:, 3:6], axis=1),
    }
    rows = ("ux", "uy", "uz", "switch_s"), (*np.moveaxis(steering, 1, 0), switch)
    for name, gains in zip(*rows, strict=True):
        columns |= {
            f"{name}_per_{key}": gain for key, gain in zip(STATE_COLUMNS, gains.T, strict=True)
        }
    return pd.DataFrame(columns)
