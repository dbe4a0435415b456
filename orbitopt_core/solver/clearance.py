"""How low a flight comes."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.flight import Flight, fly
from orbitopt_core.solver.task import EXACT_TOLERANCE, Extremal

_QUICK_TOLERANCE = 1e-6
_GRAZING = 1e-9  # of the radius: an orbit may touch the surface


class UndergroundError(Exception):
    """The extremal passes this far below the surface."""

    def __init__(self, depth_km: float) -> None:
        super().__init__(depth_km)
        self.depth_km = depth_km


def lowest_radius(flight: Flight) -> float:
    """The least distance from the centre, on a flight with every step recorded."""
    points, rates = flight.points[:, at.ORBIT], flight.rates[:, at.ORBIT]
    radius, climb = radius_and_climb(points)
    # In each step that passes a periapsis, find it on the elements' cubic interpolant.
    first = np.flatnonzero((climb[:-1] < 0) & (climb[1:] > 0))
    step = np.diff(flight.angles)[first, None]
    start, change = points[first], points[first + 1] - points[first]
    leaving, entering = step * rates[first] - change, step * rates[first + 1] - change
    drop = (climb[first] - climb[first + 1])[:, None]
    share, lowest = climb[first, None] / drop, radius.min()
    for _ in range(3):
        bow = share * (1 - share) * ((1 - share) * leaving - share * entering)
        radii, climbs = radius_and_climb(start + share * change + bow)
        share, lowest = np.clip(share + climbs[:, None] / drop, 0, 1), radii.min(initial=lowest)
    return float(lowest)


def require_clearance(extremal: Extremal) -> Extremal:
    """The extremal, unless it passes through the central body."""
    task = extremal.task
    for tolerance, doubt in ((_QUICK_TOLERANCE, 0.01), (EXACT_TOLERANCE, -_GRAZING)):
        flight = fly(extremal.point, task.physics, extremal.schedule, tolerance, steps_per_arc=1)
        lowest_km = lowest_radius(flight) * task.units.length_km
        if lowest_km > task.target.radius_km * (1 + doubt):
            return extremal
    raise UndergroundError(task.target.radius_km - lowest_km)
