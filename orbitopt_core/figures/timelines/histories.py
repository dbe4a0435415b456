"""The time histories of a transfer: what steers it, and what it changes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.panels import (
    CROWD,
    TITLE_MARGIN,
    Panel,
    arrival_line,
    burn_bands,
    history,
    history_or_range,
    stacked,
    switch_lines,
    underground_bands,
)
from orbitopt_core.figures.series import (
    Window,
    inclination_deg,
    is_long,
    short,
    slices,
    switch_rows,
    to_horizon,
    within,
)
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.figures.timelines.determinant import DEFAULT_ROOT, delta_panel
from orbitopt_core.problem.engine import has_varying_power
from orbitopt_core.problem.spelling.wording import time_unit
from orbitopt_core.solution.presentation.facts import heights_of
from orbitopt_core.solution.presentation.surroundings import altitude_limits_km
from orbitopt_core.solution.result import Array, Solution, Trajectory

ELEMENT_DECIMALS = 9  # beyond them an element that should stay 0 is integration error
LEAST_ELEMENT_SPAN = 1e-6
PULSE_MARGIN = 54  # pixels
OUTLINE_NOTE = "Ranges over whole revolutions"


def control_figure(
    solution: Solution,
    root: float = DEFAULT_ROOT,
    trajectory: Trajectory | None = None,
    window_h: Window | None = None,
) -> Figure:
    """ρ, H₁, ‖p_v‖ and the `root`-th root of δ, up to the certificate's horizon or in a window."""
    whole = trajectory or to_horizon(solution)
    path = within(whole, window_h)
    primer = history_or_range(path, path.primer_norm, "‖p<sub>v</sub>‖")
    panels = [
        _throttle_panel(path),
        *_power_panels(solution, path),
        *_shadow_panels(whole, path),
        _switching_panel(path),
        Panel("‖p<sub>v</sub>‖ (s²/km)", [primer]),
        *(() if solution.replay.limits_bind else [delta_panel(solution, path, root)]),
    ]
    backdrop = burn_bands(path) + switch_lines(path) + underground_bands(whole)
    end_h = float(whole.time_h[-1])
    if solution.certificate.horizon_h > solution.final_time_h * (1 + 1e-9):
        backdrop.append(arrival_line(solution))
    unit = time_unit(solution.final_time_h)
    return stacked(panels, backdrop, window_h or (0, end_h), unit, **_outline_notes(whole, path))


def pulse_figure(solution: Solution) -> Figure:
    """ρ and δ alone, small enough to stand beside the sliders; H₁ where there is no δ."""
    path, is_held = solution.trajectory, solution.replay.limits_bind
    lower = _switching_panel(path) if is_held else delta_panel(solution, path, DEFAULT_ROOT)
    panels = [
        replace(panel, axis=panel.axis | {"title": {"text": panel.title, "standoff": PULSE_MARGIN}})
        for panel in (_throttle_panel(path), lower)
    ]
    margin = {"l": PULSE_MARGIN, "r": 4, "t": 4}
    end_h = solution.final_time_h
    return stacked(panels, [], (0, end_h), time_unit(end_h), showlegend=False, margin=margin)


def orbit_figure(solution: Solution, window_h: Window | None = None) -> Figure:
    """The heights of the apsides, the inclination and the mass; and any limits or rendezvous."""
    path, model = within(solution.trajectory, window_h), solution.problem.model
    heights, e = heights_of(model), np.hypot(path.ex, path.ey)
    # An osculating orbit may be open for a while, and then has no highest point.
    radii_km = {
        heights.highest: path.p_km / np.maximum(1 - e, 1e-3),
        heights.lowest: path.p_km / (1 + e),
    }
    columns = {
        f"{name} ({heights.unit})": (km - model.radius_km + heights.from_centre_km)
        / heights.unit_km
        for name, km in radii_km.items()
    }
    columns["Inclination (°)"] = inclination_deg(path)
    leading = [*_distance_panels(solution, path), *_limit_panels(solution, path)]
    return _with_mass(solution, path, columns, window_h, leading)


def elements_figure(solution: Solution, window_h: Window | None = None) -> Figure:
    """The modified equinoctial elements and the mass."""
    path = within(solution.trajectory, window_h)
    mark = " (retrograde)" if path.retrograde else ""
    columns = {
        "P (km)": path.p_km,
        "e<sub>x</sub>": path.ex,
        "e<sub>y</sub>": path.ey,
        f"h<sub>x</sub>{mark}": path.hx,
        f"h<sub>y</sub>{mark}": path.hy,
    }
    return _with_mass(solution, path, columns, window_h)


def _with_mass(
    solution: Solution,
    path: Trajectory,
    columns: dict[str, Array],
    window_h: Window | None,
    leading: Sequence[Panel] = (),
) -> Figure:
    columns = columns | {"Mass (kg)": path.mass_kg}
    return stacked(
        [*leading, *(_element_panel(path, name, values) for name, values in columns.items())],
        burn_bands(path),
        window_h or (0, solution.final_time_h),
        time_unit(solution.final_time_h),
        showlegend=False,
        margin={"l": TITLE_MARGIN, "t": 24 if is_long(path) or leading else 8},
        **_outline_notes(solution.trajectory, path),
    )


def _outline_notes(whole: Trajectory, shown: Trajectory) -> dict[str, Any]:
    """Tells the reader that this is an outline, and the page that a zoom needs more data."""
    place = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom"}
    note = place | {"text": OUTLINE_NOTE, "showarrow": False, "font": {"size": 11}}
    return {"meta": {"is_long": is_long(whole)}, "annotations": [note] if is_long(shown) else []}


def _distance_panels(solution: Solution, path: Trajectory) -> list[Panel]:
    if path.target_position_km is None:
        return []
    heights = heights_of(solution.problem.model)
    apart = np.linalg.norm(path.target_position_km - path.position_km, axis=1) / heights.unit_km
    name = f"To target ({heights.unit})"
    return [Panel(name, [history_or_range(path, apart, name)], axis={"rangemode": "tozero"})]


def _limit_panels(solution: Solution, path: Trajectory) -> list[Panel]:
    """The limits hold for the path itself, not for the apsides of its osculating orbit."""
    if not (limits_km := altitude_limits_km(solution)):
        return []
    heights = heights_of(solution.problem.model)
    title = f"{heights.measure.capitalize()} ({heights.unit})"
    traces = [
        history_or_range(path, (path.altitude_km + heights.from_centre_km) / heights.unit_km, title)
    ]
    for name, km in limits_km.items():
        label = f"{name}, {heights.text(km)} {heights.unit}"
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+text",
                "name": name,
                "x": path.time_h[[0, -1]],
                "y": [(km + heights.from_centre_km) / heights.unit_km] * 2,
                "text": [label, ""],
                "textposition": "top right",
                "textfont": {"color": theme.LIMIT, "size": 11},
                "cliponaxis": False,
                "line": {"color": theme.LIMIT, "width": 1.5, "dash": "dash"},
                "hoverinfo": "skip",
            }
        )
    return [Panel(title, traces, 1.3, {"zeroline": False, "nticks": 4})]


def _switching_panel(path: Trajectory) -> Panel:
    trace = history_or_range(path, path.switching_function, "H₁")
    return Panel("H₁", [trace], axis={"rangemode": "tozero"})


def _power_panels(solution: Solution, path: Trajectory) -> list[Panel]:
    """The thrust that the array can feed, filled in where it is used."""
    if not has_varying_power(solution.problem):
        return []
    used = history(path, path.available_thrust_n * path.throttle, "Thrust", theme.BURN)
    used |= {"mode": "none", "fill": "tozeroy", "fillcolor": theme.faded(theme.BURN, 0.35)}
    available = history(path, path.available_thrust_n, "Available thrust", theme.SUN)
    axis = {"rangemode": "tozero", "nticks": 3}
    return [Panel("Thrust (N)", [used, available | {"showlegend": True}], 0.8, axis)]


def _shadow_panels(whole: Trajectory, path: Trajectory) -> list[Panel]:
    if whole.sun_direction is None:
        return []
    axis: dict[str, Any] = {"tickformat": ".0%", "zeroline": False}
    if is_long(path):
        shares = _share_trace(path, 1 - path.sunlight, "in shadow", theme.SHADOW)
        return [Panel("Shadow", [shares], 0.6, axis | {"rangemode": "nonnegative", "nticks": 3})]
    light = history(path, path.sunlight, "Sunlight", theme.SUN)
    return [Panel("Sunlight", [light], 0.5, axis | {"range": [-0.12, 1.12], "tickvals": [0, 1]})]


def _share_trace(path: Trajectory, level: Array, doing: str, colour: str) -> Trace:
    """The time average of `level`, over runs of whole revolutions."""
    edges = np.r_[slices(path), -1]
    spent_h = np.r_[0, (np.diff(path.time_h) * (level[:-1] + level[1:]) / 2).cumsum()]
    shares = np.diff(spent_h[edges]) / np.diff(path.time_h[edges])
    return {
        "type": "scatter",
        "mode": "lines",
        "name": f"Share of the time {doing}",
        "x": path.time_h[edges],
        "y": short(np.r_[shares, shares[-1]]),
        "line": {"color": colour, "width": 1.5, "shape": "hv"},
        "fill": "tozeroy",
        "fillcolor": theme.faded(colour, 0.15),
        "showlegend": False,
        "hovertemplate": f"%{{y:.1%}} of the time {doing}<extra></extra>",
    }


def _burning_share_panel(path: Trajectory) -> Panel:
    trace = _share_trace(path, path.throttle * path.sunlight, "burning", theme.BURN)
    axis = {"range": [0, 1.08], "tickvals": [0, 1], "tickformat": ".0%", "zeroline": False}
    return Panel("Engine on", [trace], 0.7, axis)


def _throttle_panel(path: Trajectory) -> Panel:
    switches = switch_rows(path)
    if is_long(path) and len(switches) > CROWD:
        return _burning_share_panel(path)
    rows = np.sort(np.r_[0, switches, switches + 1, len(path.time_h) - 1])
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": "ρ",
        "x": path.time_h[rows],
        "y": path.throttle[rows],
        "line": {"color": theme.BURN, "width": 1.8 if len(switches) < CROWD else 1},
        "showlegend": False,
        "hoverinfo": "skip",
    }
    axis = {"range": [-0.12, 1.12], "tickvals": [0, 1], "zeroline": False}
    return Panel("ρ", [trace], 0.5, axis)


def _element_panel(path: Trajectory, name: str, values: Array) -> Panel:
    values = values.round(ELEMENT_DECIMALS)
    axis: dict[str, Any] = {"zeroline": False, "nticks": 4}
    if np.abs(values).max() < 1:
        axis |= {"minexponent": 3, "exponentformat": "e"}
    least_span = LEAST_ELEMENT_SPAN * max(1.0, abs(values[0]))
    if np.ptp(values) < least_span:
        level = float(values[0].round(6))
        axis |= {"range": [level - 1e3 * least_span, level + 1e3 * least_span], "tickvals": [level]}
    return Panel(name, [history_or_range(path, values, name)], axis=axis)
