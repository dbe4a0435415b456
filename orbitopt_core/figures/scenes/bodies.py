"""The Moon, the planets at a transfer's ends and a launcher's push, as drawn in space."""

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.scenes.curves import Curve, arrow_strokes, planet_of
from orbitopt_core.figures.scenes.surroundings import reach_km, sun_distance_km
from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.geometry.sun_and_moon import sun_and_moon_km
from orbitopt_core.solution.result import Array, Solution

MOON_KM, MONTH_H = 384_400, 655.7
NEAR_THE_MOON = 0.5  # of its distance: a smaller transfer would be dwarfed by its orbit
PATH_POINTS = 120
MOON_STEP_H, PLANET_STEP_H, MOST_STEPS = 12, 72, 600
LAUNCHER_LENGTH = 0.2  # of the largest distance from the centre


def is_moon_to_scale(solution: Solution) -> bool:
    return reach_km(solution.trajectory) > NEAR_THE_MOON * MOON_KM


def moon_curves(solution: Solution) -> list[Curve]:
    """Where it is at departure, and its path until arrival or once round."""
    if not solution.problem.model.third_bodies:
        return []
    path_km = _moon_km(solution, np.linspace(0, min(solution.final_time_h, MONTH_H), PATH_POINTS))
    label = "Moon" if is_moon_to_scale(solution) else "To the Moon"
    return [
        Curve("The Moon's path", theme.MOON, path_km, 1.0, listed=False, dashed=True),
        Curve("Moon", theme.MOON, path_km[:1], symbol="circle", listed=False, label=label),
    ]


def moon_remark(solution: Solution) -> str:
    is_drawn_nearer = solution.problem.model.third_bodies and not is_moon_to_scale(solution)
    return "The Moon's mark shows its direction only." if is_drawn_nearer else ""


def planet_curves(solution: Solution) -> list[Curve]:
    """Where the planet that was left has got to by the arrival."""
    if not (name := planet_of(solution.problem.departure)):
        return []
    place_km = _planet_km(solution, np.array([solution.final_time_h]))
    label = f"{name} on arrival"
    return [
        Curve(label, theme.DEPARTURE, place_km, symbol="circle-open", listed=False, label=label)
    ]


def launcher_curves(solution: Solution) -> list[Curve]:
    """An arrow along the excess velocity."""
    excess, path = (
        np.array([solution.replay.excess_velocity_km_s or (0.0,) * 3]),
        solution.trajectory,
    )
    if not excess.any():
        return []
    shaft_km = LAUNCHER_LENGTH * reach_km(path) * excess / np.linalg.norm(excess)
    strokes_km = arrow_strokes(path.position_km[:1], path.velocity_km_s[:1], shaft_km)
    return [Curve("Launcher", theme.LAUNCHER, strokes_km, 2.2)]


def moving_bodies_km(solution: Solution) -> dict[str, Array]:
    """Their places at even steps of the transfer's time, by the name of the player's mark."""

    def times_h(step_h: float) -> Array:
        steps = min(max(int(solution.final_time_h / step_h), 1), MOST_STEPS)
        return np.linspace(0, solution.final_time_h, steps + 1)

    if solution.problem.model.third_bodies:
        return {"Moon now": _moon_km(solution, times_h(MOON_STEP_H))}
    if planet_of(solution.problem.departure):
        return {"Planet left": _planet_km(solution, times_h(PLANET_STEP_H))}
    return {}


def _moon_km(solution: Solution, times_h: Array) -> Array:
    departure = solution.problem.departure
    date = placing.date_of(departure)
    assert date
    moon_km = sun_and_moon_km(date, departure.frame, 3600 * times_h)[:, 1]
    nearer = 1 if is_moon_to_scale(solution) else 1.6 * sun_distance_km(solution) / MOON_KM
    return np.asarray(moon_km * nearer)


def _planet_km(solution: Solution, times_h: Array) -> Array:
    departure, model = solution.problem.departure, solution.problem.model
    assert departure.ephemeris
    states = (placing.state_after(departure.ephemeris, 3600 * h, departure, model) for h in times_h)
    return np.array([state.position_km for state in states])
