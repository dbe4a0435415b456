"""What a browser needs to propagate a transfer by itself. The player is assets/playback.js."""

from typing import Any

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.scenes.bodies import moving_bodies_km
from orbitopt_core.figures.scenes.surroundings import reach_km, sun_distance_km
from orbitopt_core.figures.series import in_shadow, short, switch_rows, thrusting
from orbitopt_core.figures.theme import Figure
from orbitopt_core.problem.spelling.wording import time_unit
from orbitopt_core.solution.presentation.surroundings import target_states
from orbitopt_core.solution.result import Solution

MOST_SAMPLES = 12_000  # besides the switches; the player follows the conic between samples
TARGET_SAMPLES = 2000  # of the other spacecraft, evenly in time


def playback_data(solution: Solution) -> dict[str, Any]:
    """The samples, with vectors flattened row by row."""
    path = solution.trajectory
    count, dark = len(path.time_h), in_shadow(path)
    switches = np.r_[switch_rows(path), np.flatnonzero(np.diff(dark))]
    rows = np.unique(
        np.r_[0 : count : -(-count // MOST_SAMPLES), switches, switches + 1, count - 1]
    )
    data: dict[str, Any] = theme.packed(
        {
            "time_h": path.time_h[rows],
            "position_km": short(path.position_km[rows].ravel()),
            "velocity_km_s": short(path.velocity_km_s[rows].ravel()),
            "thrust": short((path.thrust_direction * thrusting(path)[:, None])[rows].ravel()),
            "mass_kg": short(path.mass_kg[rows]),
        }
    )
    if path.sun_direction is not None:
        sun_km = sun_distance_km(solution) * path.sun_direction[rows]
        data |= theme.packed({"sun_km": short(sun_km.ravel()), "dark": short(dark[rows])})
    times_h = np.linspace(0, solution.final_time_h, TARGET_SAMPLES)
    if solution.burns and (states := target_states(solution.problem, times_h)):
        position_km, velocity_km_s = (short(part.ravel()) for part in states)
        data |= theme.packed({"target_km": position_km, "target_km_s": velocity_km_s})
    bodies = {name: short(km.ravel()) for name, km in moving_bodies_km(solution).items()}
    return data | {
        "bodies_km": theme.packed(bodies),
        "mu_km3_s2": solution.problem.model.mu_km3_s2,
        "reach_km": reach_km(path),
        "revolutions": solution.revolutions,
        "time_unit": time_unit(solution.final_time_h)._asdict(),
    }


def with_playhead(scene: Figure) -> Figure:
    """The scene with empty traces at its end, which the player moves."""
    empty = {
        "type": "scatter3d",
        "x": [],
        "y": [],
        "z": [],
        "showlegend": False,
        "hoverinfo": "skip",
    }
    moving = [
        {"name": "Sun now", "mode": "markers", "marker": {"color": theme.SUN, "size": 10}},
        {"name": "Moon now", "mode": "markers", "marker": {"color": theme.MOON, "size": 9}},
        {"name": "Planet left", "mode": "markers", "marker": {"color": theme.DEPARTURE, "size": 8}},
        {
            "name": "Other spacecraft",
            "mode": "markers",
            "marker": {"color": theme.TARGET, "size": 7, "symbol": "diamond"},
        },
        {"name": "Osculating orbit", "mode": "lines", "line": {"color": theme.CURVE, "width": 3}},
        {"name": "Thrust now", "mode": "lines", "line": {"color": theme.CURVE, "width": 7}},
        {"name": "Spacecraft", "mode": "markers", "marker": {"color": theme.CURVE, "size": 7}},
    ]
    return scene | {"data": [*scene["data"], *(empty | trace for trace in moving)]}
