"""The time histories of a transfer: what steers it, and what it changes."""

from typing import Any

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.determinant import DEFAULT_ROOT, delta_panel
from orbitopt_core.figures.panels import (
    CROWD,
    TITLE_MARGIN,
    Panel,
    arrival_line,
    burn_bands,
    history,
    stacked,
    switch_lines,
    underground_bands,
)
from orbitopt_core.figures.series import switch_rows, to_horizon
from orbitopt_core.figures.theme import Figure
from orbitopt_core.solution.result import Array, Solution, Trajectory

ELEMENT_DECIMALS = 9  # beyond them an element that should stay 0 is integration error
LEAST_ELEMENT_SPAN = 1e-6


def control_figure(
    solution: Solution, root: float = DEFAULT_ROOT, trajectory: Trajectory | None = None
) -> Figure:
    """ρ, H₁, ‖p_v‖ and the `root`-th root of δ, up to the certificate's horizon."""
    flown = trajectory or to_horizon(solution)
    switching = history(flown, flown.switching_function, "H₁")
    primer = history(flown, flown.primer_norm, "‖p<sub>v</sub>‖")
    panels = [
        _throttle_panel(flown),
        Panel("H₁", [switching]),
        Panel("‖p<sub>v</sub>‖ (s²/km)", [primer]),
        delta_panel(solution, flown, root),
    ]
    backdrop = burn_bands(flown) + switch_lines(flown) + underground_bands(flown)
    end_h = float(flown.time_h[-1])
    if end_h > solution.final_time_h * (1 + 1e-9):
        backdrop.append(arrival_line(solution))
    return stacked(panels, backdrop, (0, end_h))


def elements_figure(solution: Solution) -> Figure:
    """The modified equinoctial elements and the mass."""
    flown = solution.trajectory
    mark = " (retrograde)" if flown.retrograde else ""
    shape_and_tilt = {
        "e<sub>x</sub>": flown.ex,
        "e<sub>y</sub>": flown.ey,
        f"h<sub>x</sub>{mark}": flown.hx,
        f"h<sub>y</sub>{mark}": flown.hy,
    }
    panels = [
        _element_panel(flown, "P (km)", flown.p_km),
        *(_element_panel(flown, name, values) for name, values in shape_and_tilt.items()),
        _element_panel(flown, "Mass (kg)", flown.mass_kg),
    ]
    return stacked(
        panels,
        burn_bands(flown),
        (0, solution.final_time_h),
        showlegend=False,
        margin={"l": TITLE_MARGIN, "t": 8},
    )


def _throttle_panel(flown: Trajectory) -> Panel:
    switches = switch_rows(flown)
    rows = np.sort(np.r_[0, switches, switches + 1, len(flown.time_h) - 1])
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": "ρ",
        "x": flown.time_h[rows],
        "y": flown.throttle[rows],
        "line": {"color": theme.BURN, "width": 1.8 if len(switches) < CROWD else 0.5},
        "showlegend": False,
        "hoverinfo": "skip",
    }
    axis = {"range": [-0.12, 1.12], "tickvals": [0, 1], "zeroline": False}
    return Panel("ρ", [trace], 0.5, axis)


def _element_panel(flown: Trajectory, name: str, values: Array) -> Panel:
    values = values.round(ELEMENT_DECIMALS)
    axis: dict[str, Any] = {"zeroline": False, "nticks": 4}
    if np.abs(values).max() < 1:
        axis |= {"minexponent": 3, "exponentformat": "e"}
    least_span = LEAST_ELEMENT_SPAN * max(1.0, abs(values[0]))
    if np.ptp(values) < least_span:
        level = float(values[0].round(6))
        axis |= {"range": [level - 1e3 * least_span, level + 1e3 * least_span], "tickvals": [level]}
    return Panel(name, [history(flown, values, name)], axis=axis)
