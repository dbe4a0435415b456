"""How low and how high a propagation goes, and whether its limits allow that."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.solver.failures import BreachError
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

GRAZING = 1e-9  # of the radius: a path may touch a limit


def radius_range(path: Propagation) -> tuple[float, float]:
    """The least and the greatest distance from the centre, on a path with every step recorded."""
    points, rates = path.points[:, at.ORBIT], path.rates[:, at.ORBIT]
    radius, climb = radius_and_climb(points)
    # In each step that passes an apsis, find it on the elements' cubic interpolant.
    first = np.flatnonzero(climb[:-1] * climb[1:] < 0)
    step = np.diff(path.angles)[first, None]
    start, change = points[first], points[first + 1] - points[first]
    leaving, entering = step * rates[first] - change, step * rates[first + 1] - change
    drop = (climb[first] - climb[first + 1])[:, None]
    share, lowest, highest = climb[first, None] / drop, radius.min(), radius.max()
    for _ in range(4):
        bow = share * (1 - share) * ((1 - share) * leaving - share * entering)
        radii, climbs = radius_and_climb(start + share * change + bow)
        share = np.clip(share + climbs[:, None] / drop, 0, 1)
        lowest, highest = radii.min(initial=lowest), radii.max(initial=highest)
    return float(lowest), float(highest)


def excess(task: Task, lowest: float, highest: float) -> tuple[float, float]:
    """By what share a path passes the floor and the ceiling; negative where it keeps clear."""
    return 1 - lowest / task.limits.floor, highest / task.limits.ceiling - 1


def breach_by(extremal: Extremal, radii: tuple[float, float]) -> BreachError:
    breach = BreachError(*radii, extremal.delta_v, extremal.final_time)
    breach.extremal = extremal
    return breach


def require_clearance(extremal: Extremal) -> Extremal:
    """The extremal, if it keeps to its limits or has penalties that will be moved until it does."""
    if not extremal.task.physics.penalised:
        radii = radius_range(extremal.path)
        if max(excess(extremal.task, *radii)) > GRAZING:
            raise breach_by(extremal, radii)
    return extremal
