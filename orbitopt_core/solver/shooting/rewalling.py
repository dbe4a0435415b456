"""Following a shot while its walls move."""

from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.shooting.continuation import follow
from orbitopt_core.solver.shooting.legs import joints_of
from orbitopt_core.solver.shooting.shots import ELEMENT_COSTATES, Shot, System
from orbitopt_core.solver.walls import walls_between

_LEGS = 10


def in_legs(shot: Shot, budget: Budget) -> Shot:
    """The same shot, by multiple shooting."""
    if shot.legs is not None:
        return shot
    start, physics, system = shot.flight.points[0], shot.task.physics, shot.system
    joints = joints_of(start, physics, shot.arcs, _LEGS, min(1e-8, system.tolerance))
    parted = shot.system_for(legs=_LEGS).shoot(np.append(shot.unknowns, joints), budget)
    if parted is None:
        raise StalledError
    return parted


def magnification(shot: Shot) -> float:
    """How much more the end moves with the costate than it does on a flight without walls."""
    moves = np.abs(shot.sensitivity[: at.L, ELEMENT_COSTATES]).max()
    return float(moves * np.abs(shot.unknowns[ELEMENT_COSTATES]).max() / shot.end[at.DV])


def rewall(shot: Shot, physics: Physics, budget: Budget) -> Shot:
    def system_at(place: float) -> System:
        moved = walls_between(shot.task.physics, physics, place)
        return shot.system_for(replace(shot.task, physics=moved))

    return follow(system_at, shot.unknowns, budget)
