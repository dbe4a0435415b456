"""What a browser needs to fly a transfer by itself. The player is assets/playback.js."""

from typing import Any

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.series import short, switch_rows
from orbitopt_core.figures.theme import Figure
from orbitopt_core.solution.result import Solution

MOST_SAMPLES = 12_000  # besides the switches; the player follows the conic between samples


def flight_data(solution: Solution) -> dict[str, Any]:
    """The samples, with vectors flattened row by row."""
    flown = solution.trajectory
    count, switches = len(flown.time_h), switch_rows(flown)
    rows = np.unique(
        np.r_[0 : count : -(-count // MOST_SAMPLES), switches, switches + 1, count - 1]
    )
    data: dict[str, Any] = theme.packed(
        {
            "time_h": flown.time_h[rows],
            "position_km": short(flown.position_km[rows].ravel()),
            "velocity_km_s": short(flown.velocity_km_s[rows].ravel()),
            "thrust": short((flown.thrust_direction * flown.throttle[:, None])[rows].ravel()),
            "mass_kg": short(flown.mass_kg[rows]),
        }
    )
    return data | {
        "mu_km3_s2": solution.problem.model.mu_km3_s2,
        "reach_km": float(np.linalg.norm(flown.position_km, axis=1).max()),
        "revolutions": solution.revolutions,
    }


def with_playhead(scene: Figure) -> Figure:
    """The scene with three empty traces at its end, which the player moves."""
    empty = {
        "type": "scatter3d",
        "x": [],
        "y": [],
        "z": [],
        "showlegend": False,
        "hoverinfo": "skip",
    }
    moving = [
        {"name": "Osculating orbit", "mode": "lines", "line": {"color": theme.CURVE, "width": 3}},
        {"name": "Thrust now", "mode": "lines", "line": {"color": theme.CURVE, "width": 7}},
        {"name": "Spacecraft", "mode": "markers", "marker": {"color": theme.CURVE, "size": 7}},
    ]
    return scene | {"data": [*scene["data"], *(empty | trace for trace in moving)]}
