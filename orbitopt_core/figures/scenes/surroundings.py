"""The Sun, the shadow, the altitude limits and the other spacecraft, as drawn in space."""

import math

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.scenes.curves import (
    ORBIT_POINTS,
    Curve,
    orbit_curve,
    other_spacecraft_mark,
)
from orbitopt_core.figures.series import short
from orbitopt_core.figures.theme import Trace
from orbitopt_core.problem.geometry.mean_elements import spacecraft_conic
from orbitopt_core.solution.presentation.surroundings import altitude_limits_km
from orbitopt_core.solution.result import Array, Solution, Trajectory

BEAM_SIDES = 32
SUN_POINTS = 60
FARTHEST_LIMIT = 1.5  # times the transfer's reach: a ceiling beyond would dwarf it
DRIFTED_DEG = 1.0


def reach_km(path: Trajectory) -> float:
    return float(np.linalg.norm(path.position_km, axis=1).max())


def sun_distance_km(solution: Solution) -> float:
    """How far out the Sun's mark stands: clear of the body, and not far beyond the path."""
    return max(0.7 * reach_km(solution.trajectory), 1.5 * solution.problem.model.radius_km)


def sun_curves(solution: Solution) -> list[Curve]:
    """A ray towards the Sun at departure, and the arc along which it moves until arrival."""
    directions = solution.trajectory.sun_direction
    if directions is None:
        return []
    rows = np.linspace(0, len(directions) - 1, SUN_POINTS).astype(int)
    arc_km = sun_distance_km(solution) * directions[rows]
    foot_km = solution.problem.model.radius_km * directions[:1]
    return [
        Curve("Towards the Sun", theme.SUN, np.r_[foot_km, arc_km], listed=False),
        Curve("Sun", theme.SUN, arc_km[:1], symbol="circle"),
    ]


def shadow_beams(solution: Solution) -> list[Trace]:
    """The shadow at departure as a cylinder, which a screen cannot tell from the solver's cone."""
    path = solution.trajectory
    if path.sun_direction is None:
        return []
    sun, radius_km = path.sun_direction[0], solution.problem.model.radius_km
    length_km = max(reach_km(path), 2 * radius_km)
    rim_km = _circle(sun, radius_km, BEAM_SIDES + 1)[:-1]
    x, y, z = short(np.r_[rim_km, rim_km - length_km * sun].T)
    near = np.arange(BEAM_SIDES)
    beside = (near + 1) % BEAM_SIDES
    beam = {
        "type": "mesh3d",
        "name": "Shadow beam",
        "x": x,
        "y": y,
        "z": z,
        "i": np.r_[near, beside],
        "j": np.r_[near + BEAM_SIDES, near + BEAM_SIDES],
        "k": np.r_[beside, beside + BEAM_SIDES],
        "color": theme.SHADOW,
        "opacity": 0.16,
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
        "hoverinfo": "skip",
        "meta": {"radius_km": radius_km, "length_km": length_km, "sides": BEAM_SIDES},
    }
    return [beam]


def limit_curves(solution: Solution) -> list[Curve]:
    """Each limit as a ring, in the plane that the orbit has where it comes nearest."""
    path, curves = solution.trajectory, []
    for name, altitude_km in altitude_limits_km(solution).items():
        radius_km = solution.problem.model.radius_km + altitude_km
        if radius_km < FARTHEST_LIMIT * reach_km(path):
            row = np.abs(path.altitude_km - altitude_km).argmin()
            normal = np.cross(path.position_km[row], path.velocity_km_s[row])
            ring_km = _circle(normal, radius_km, ORBIT_POINTS)
            curves.append(Curve(name, theme.LIMIT, ring_km, 1.4, dashed=True))
    return curves


def other_spacecraft_curves(solution: Solution) -> list[Curve]:
    """Where it stands at departure, and its orbit then if that drifts before they meet."""
    problem, path = solution.problem, solution.trajectory
    if path.target_position_km is None:
        return []
    start = other_spacecraft_mark(path.target_position_km[:1], problem.target)
    conic = spacecraft_conic(problem.target, problem.model)
    normal = np.cross(path.position_km[-1], path.velocity_km_s[-1])
    if conic.axes()[2] @ normal > math.cos(math.radians(DRIFTED_DEG)) * np.linalg.norm(normal):
        return [start]
    first_km = orbit_curve("", theme.TARGET, conic).points_km
    return [
        Curve("Its orbit at departure", theme.TARGET, first_km, listed=False, dashed=True),
        start,
    ]


def _circle(normal: Array, radius_km: float, points: int) -> Array:
    first, second = np.linalg.svd(normal[None])[2][1:]
    angles = np.linspace(0, math.tau, points)[:, None]
    return np.asarray(radius_km * (np.cos(angles) * first + np.sin(angles) * second))
