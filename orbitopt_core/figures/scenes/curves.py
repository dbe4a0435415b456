"""What is drawn in space, before it is put in a 3D scene or on a plane."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.series import (
    Mask,
    in_shadow,
    stretches,
    thrusting,
    turns,
    widened,
    with_gaps,
)
from orbitopt_core.problem.geometry.mean_elements import spacecraft_conic
from orbitopt_core.problem.geometry.orbits import Conic, conic_of, departure_conic, nearest_target
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.model import POSITION_KEYS, Orbit
from orbitopt_core.solution.result import Array, Solution, Trajectory

MOST_REVOLUTIONS = 60  # more of them merge into a solid disc
SHORT_BURN = 15 / 360  # of a revolution
MOST_BURN_MARKS = 24
ARROWS = 44
ARROW_LENGTH = 0.13  # of the largest distance from the centre
ORBIT_POINTS = 181


@dataclass(frozen=True, eq=False)
class Curve:
    """A line through points in km, broken at NaNs; or the points alone if it has a symbol."""

    name: str
    colour: str
    points_km: Array
    width: float = 1.5
    symbol: str = ""
    listed: bool = True  # in the legend
    time_h: Array | None = None
    dashed: bool = False
    label: str = ""  # written beside a symbol


def planet_of(orbit: Orbit) -> str:
    """The name of the planet whose orbit this is, or ""."""
    return orbit.ephemeris.planet.capitalize() if orbit.ephemeris else ""


def typed_orbit_curves(
    departure: Orbit | None, target: Orbit | None, radius_km: float
) -> list[Curve]:
    """Whichever of the two orbits is known; a free element is drawn as the departure's."""
    start = departure_conic(departure, radius_km) if departure else Conic(radius_km, 0, 0, 0, 0)
    curves = _departure_curves(start, departure) if departure else []
    if target:
        end = conic_of(target.notation, nearest_target(target, start, radius_km), radius_km)
        curves += (
            [orbit_curve(planet_of(target) or "Target", theme.TARGET, end)] if end.e < 1 else []
        )
        if end.e < 1 and POSITION_KEYS[target.notation] in target.elements:
            curves.append(other_spacecraft_mark(end.positions_km([end.anomaly_rad]), target))
    return curves


def other_spacecraft_mark(place_km: Array, target: Orbit) -> Curve:
    if planet := planet_of(target):
        label = f"{planet} at departure"
        return Curve(label, theme.TARGET, place_km, symbol="circle-open", listed=False, label=label)
    whose = "Slot" if target.ephemeris and target.ephemeris.is_slot else "Target"
    return Curve(f"{whose} at departure", theme.TARGET, place_km, symbol="square")


def end_curves(solution: Solution) -> list[Curve]:
    """The departure orbit and the orbit reached, with the spacecraft's place on each."""
    problem, path = solution.problem, solution.trajectory
    position, velocity = path.position_km[-1], path.velocity_km_s[-1]
    point_mass = replace(problem.model, radius_km=0)
    reached = departure_conic(orbit_through(tuple(position), tuple(velocity), point_mass), 0)
    planet = planet_of(problem.target)
    return [
        *_departure_curves(spacecraft_conic(problem.departure, problem.model), problem.departure),
        orbit_curve(planet or "Target", theme.TARGET, reached),
        Curve("Arrival", theme.TARGET, position[None], symbol="circle", listed=False, label=planet),
    ]


def shown_rows(path: Trajectory, most: int = MOST_REVOLUTIONS) -> tuple[Mask, int]:
    """Which samples to draw, and n: they make up every n-th revolution and the last."""
    revolution = turns(path).astype(int)
    stride = max(1, math.ceil(revolution[-1] / most))
    shown = (revolution % stride == 0) | (revolution == revolution[-1])
    return shown | np.r_[False, shown[:-1]], stride


def path_curve(path: Trajectory, drawn: Mask, name: str, colour: str, width: float) -> list[Curve]:
    """The drawn samples as a curve, or nothing if there are none."""
    points_km, time_h = with_gaps(path.position_km, drawn), with_gaps(path.time_h, drawn)
    return [Curve(name, colour, points_km, width, time_h=time_h)] if drawn.any() else []


def arc_curves(path: Trajectory, shown: Mask) -> list[Curve]:
    dark = in_shadow(path)
    crowded = turns(path)[-1] > 25
    return [
        *path_curve(
            path,
            shown & ~dark & (path.throttle == 0),
            "Coast",
            theme.COAST,
            0.8 if crowded else 1.2,
        ),
        *path_curve(path, shown & thrusting(path), "Burn", theme.BURN, 1.2 if crowded else 2.4),
        *path_curve(path, shown & widened(dark), "Shadow", theme.SHADOW, 1.6 if crowded else 2.4),
    ]


def short_burn_marks(path: Trajectory) -> list[Curve]:
    """A dot on each burn that is too short to see as an arc, unless they are many."""
    first, last = stretches(path.throttle > 0).T
    swept = turns(path)
    rows = ((first + last) // 2)[swept[last] - swept[first] < SHORT_BURN]
    if not 0 < len(rows) <= MOST_BURN_MARKS:
        return []
    places_km, times_h = path.position_km[rows], path.time_h[rows]
    return [Curve("Short burn", theme.BURN, places_km, symbol="diamond", time_h=times_h)]


def thrust_arrows(path: Trajectory, shown: Mask) -> list[Curve]:
    """Arrows along the thrust, evenly spaced along the burns."""
    rows = np.flatnonzero(shown & thrusting(path))
    if len(rows) < 2:
        return []
    position = path.position_km
    length_km = ARROW_LENGTH * np.linalg.norm(position, axis=1).max()
    steps_km = np.linalg.norm(np.diff(position[rows], axis=0), axis=1)
    # A hop from one burn to the next counts for one arrow, so that short burns get theirs.
    along_km = np.r_[0, np.where(np.diff(rows) == 1, steps_km, length_km).cumsum()]
    spacing_km = max(along_km[-1] / ARROWS, length_km)
    rows = rows[np.unique(along_km // spacing_km, return_index=True)[1]]
    shafts_km = length_km * path.thrust_direction[rows]
    strokes_km = arrow_strokes(position[rows], path.velocity_km_s[rows], shafts_km)
    return [Curve("Thrust", theme.CURVE, strokes_km, 1.4)]


def arrow_strokes(tail: Array, velocity: Array, shaft: Array) -> Array:
    """One broken line of arrows, whose heads lie in the plane of the orbit at each tail."""
    length_km = np.linalg.norm(shaft, axis=1, keepdims=True)
    side = _across(shaft, np.cross(tail, velocity), tail) * length_km
    tip, neck, gap = tail + shaft, tail + 0.74 * shaft, np.full_like(tail, np.nan)
    strokes = [tail, tip, gap, neck + 0.11 * side, tip, neck - 0.11 * side, gap]
    return np.stack(strokes, axis=1).reshape(-1, 3)


def _across(shaft: Array, normal: Array, radial: Array) -> Array:
    """Unit vectors square to each shaft, in the orbit's plane."""
    side = np.cross(normal, shaft)
    side = np.where(side.any(axis=1, keepdims=True), side, radial)
    return np.asarray(side / np.linalg.norm(side, axis=1, keepdims=True))


def _departure_curves(conic: Conic, orbit: Orbit) -> list[Curve]:
    start_km, planet = conic.positions_km([conic.anomaly_rad]), planet_of(orbit)
    return [
        orbit_curve(planet or "Departure", theme.DEPARTURE, conic),
        Curve("Start", theme.DEPARTURE, start_km, symbol="circle", listed=False, label=planet),
    ]


def orbit_curve(name: str, colour: str, conic: Conic) -> Curve:
    # Even steps of eccentric anomaly keep both ends of a long ellipse smooth.
    half = np.linspace(0, np.pi, ORBIT_POINTS)
    sine, cosine = math.sqrt(1 + conic.e) * np.sin(half), math.sqrt(1 - conic.e) * np.cos(half)
    return Curve(name, colour, conic.positions_km(2 * np.arctan2(sine, cosine)), 2.0)
