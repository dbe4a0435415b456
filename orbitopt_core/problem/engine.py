"""The thrust that a problem's engine really has, with its duty cycle and its power."""

import math

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.units import AU_KM

# Semi-major axes, rounded from NASA's fact sheets.
_DISTANCES_AU = {
    "mercury": 0.387,
    "venus": 0.723,
    "earth": 1.0,
    "moon": 1.0,
    "mars": 1.524,
    "jupiter": 5.204,
    "saturn": 9.573,
    "uranus": 19.165,
    "neptune": 30.178,
}


def sun_distance_au(problem: Problem) -> float | None:
    """At departure. Round a planet it is that planet's mean distance; None if that is not known."""
    if (body := body_of(problem.model.mu_km3_s2)) != "sun":
        return _DISTANCES_AU.get(body or "")
    conic = departure_conic(problem.departure, problem.model.radius_km)
    return math.hypot(*conic.positions_km(conic.anomaly_rad)) / AU_KM


def has_varying_power(problem: Problem) -> bool:
    """Whether the thrust changes along the path, with the distance from the Sun."""
    powered = problem.spacecraft.array_power_kw is not None
    return powered and body_of(problem.model.mu_km3_s2) == "sun"


def steady_thrust_n(problem: Problem) -> float:
    """The engine's thrust times every factor that does not change along the path."""
    craft = problem.spacecraft
    thrust_n = craft.thrust_n * (craft.duty_cycle or 1.0)
    if craft.array_power_kw is None or has_varying_power(problem):
        return thrust_n
    return thrust_n * craft.power_share(sun_distance_au(problem) or 1.0)
