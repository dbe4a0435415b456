"""Whether drag beats the engine, and from what height the transfer would work."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.kernels.cells import propagate_cells
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.errors import InfeasibleError, Remedy
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.wording import duration, rounded
from orbitopt_core.solver.scaled.decay import drag_over_thrust
from orbitopt_core.solver.scaled.task import Task

_SAFE = 0.3  # drag over thrust, below which neither the shadow nor J2 can tip the balance
_CELLS, _MOST_REVOLUTIONS, _REENTRY_KM = 48, 600, 120.0
_STEP_KM, _MOST_STEPS, _MARGIN = 10, 60, 1.25
_NEARLY_CIRCULAR = 0.02  # on such an orbit, thrust along the horizon adds all the energy it can


def _comes_down(task: Task) -> float | None:
    """The time after which it re-enters with the engine always pushing forward, if it does."""
    if drag_over_thrust(task, task.start) < _SAFE:
        return None
    forward, width = np.tile([0.0, 1.0, 0.0, 1.0], (_CELLS, 1)), TURN / _CELLS
    point, parameters = task.start, task.physics.packed(varies_thrust=False)
    for _ in range(_MOST_REVOLUTIONS):
        angle, points = propagate_cells(point, parameters, forward, width, -1, TURN - 1e-9, False)[
            :2
        ]
        lowest = radius_and_climb(points)[0].min() if angle > 0 else 0.0
        if not lowest > task.surface + _REENTRY_KM / task.units.length_km:
            return float(point[at.TIME] + TURN * point[at.P] ** 1.5 / 2)
        point = points[-1]
        if point[at.P] >= task.target.point()[at.P] or drag_over_thrust(task, point) < _SAFE:
            break
    return None


def _raised(problem: Problem, height_km: float) -> dict[str, float]:
    """The keys that lift the whole departure orbit by so much."""
    typed = problem.departure.elements
    sizes = typed.keys() & {"a_km", "p_km", "perigee_altitude_km", "apogee_altitude_km"}
    return {key: (typed[key] or 0.0) + height_km for key in sorted(sizes)}


def _works(problem: Problem, height_km: float, factor: float) -> bool:
    """From so much higher and with so many times the thrust, and with a margin."""
    elements = {**problem.departure.elements, **_raised(problem, height_km)}
    task = Task.of(replace(problem, departure=replace(problem.departure, elements=elements)))
    return _comes_down(task.with_physics(thrust=task.physics.thrust * factor / _MARGIN)) is None


def refuse_if_drag_wins(problem: Problem, task: Task) -> None:
    """For a climb from a nearly circular orbit."""
    climbs = task.target.point()[at.P] > task.start[at.P]
    if not (
        problem.model.drag and climbs and math.hypot(*task.start[at.EX : at.HX]) < _NEARLY_CIRCULAR
    ):
        return
    if (time := _comes_down(task)) is None:
        return
    radius_km, ratio = problem.model.radius_km, drag_over_thrust(task, task.start)
    perigee_km = elements_of(departure_conic(problem.departure, radius_km), radius_km)[
        "perigee_altitude_km"
    ]
    first_km = _STEP_KM - perigee_km % _STEP_KM
    heights_km = (first_km + _STEP_KM * step for step in range(_MOST_STEPS))
    height_km = next((one for one in heights_km if _works(problem, one, 1.0)), None)
    factors = (max(1.0, ratio) * 1.2**step for step in range(1, _MOST_STEPS))
    factor = next((one for one in factors if _works(problem, 0.0, one)), None)
    remedies, ways = [], []
    if height_km is not None:
        (key, value), *others = (
            (f"departure.{key}", km) for key, km in _raised(problem, height_km).items()
        )
        ways.append(f"from {perigee_km + height_km:.0f} km")
        remedies.append(Remedy(key, value, f"Start {ways[-1]}", dict(others)))
    if factor is not None:
        thrust_n = float(f"{1.05 * factor * problem.spacecraft.thrust_n:.2g}")
        ways.append(f"with {rounded(thrust_n)} N")
        remedies.append(Remedy("spacecraft.thrust_n", thrust_n, f"Use {rounded(thrust_n)} N"))
    shadow = ", and the engine stops in eclipse" if problem.model.eclipses else ""
    raise InfeasibleError(
        f"Drag beats the engine: at {perigee_km:.0f} km it is {rounded(ratio, 2)} times the thrust"
        f"{shadow}. Even pushing forward all the time, the spacecraft comes down after about "
        f"{duration(time * task.units.time_h)}. "
        + (f"It climbs {', or '.join(ways)}." if ways else "Use a smaller area."),
        tuple(remedies),
    )
