"""How drag compares with the engine."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.evaluation import value_of
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.scaled.task import Task

_SAMPLES = 256


def drag_over_thrust(task: Task, elements: Array) -> float:
    """The energy that drag takes in a revolution of this orbit, over the most that thrust adds."""
    if (drag := task.physics.forces.get("drag")) is None:
        return 0.0
    points = np.zeros((_SAMPLES, at.PHASE))
    points[:, : at.L], points[:, at.L] = (
        elements[: at.L],
        np.arange(_SAMPLES) * 2 * np.pi / _SAMPLES,
    )
    radius, climb = radius_and_climb(points)
    level, (up, ahead, _) = np.sqrt(elements[at.P]) / radius, value_of(drag, points)
    taken, given = -(up * climb + ahead * level), task.physics.thrust * np.hypot(climb, level)
    return float(taken @ radius**2 / (given @ radius**2))
