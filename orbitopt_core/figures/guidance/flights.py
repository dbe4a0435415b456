"""A nudged flight: how it closes on the target, and where it ends."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.guidance.nudges import Flight
from orbitopt_core.figures.panels import Panel, stacked
from orbitopt_core.figures.scenes.curves import Curve, orbit_curve, path_curve, shown_rows
from orbitopt_core.figures.scenes.views import disc, on_plane
from orbitopt_core.figures.series import short
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.flight.statistics import WAYS
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.spelling.wording import time_unit
from orbitopt_core.solution.result import Array, Solution

NEAREST_KM = 1e-3  # below it, a miss is the integrator's own
SYMBOLS = {"clock": "x", "feedback": "circle", "replanning": "diamond"}
_MOST_REVOLUTIONS = 20  # of the plan, which is only the background


def approach_figure(solution: Solution, flights: Mapping[str, Flight]) -> Figure:
    """The distance from the target against time, on a logarithmic axis."""
    plan, flown = flights["plan"], _flown(flights)
    ends_km = [flight.distance_km[-1] for flight in flown.values()]
    lowest_km = max(NEAREST_KM, np.nanmin([*ends_km, plan.distance_km.max() / 100]) / 4)
    highest_km = max(np.nanmax(flight.distance_km) for flight in (plan, *flown.values()))
    traces = [_approach(plan, "Plan", {"color": theme.DEPARTURE, "width": 1.2, "dash": "dot"})]
    for way, flight in flown.items():
        name, colour = WAYS[way].capitalize(), theme.WAY_COLOURS[way]
        trace = _approach(flight, name, {"color": colour, "width": 2.2})
        sizes = np.zeros(len(flight.time_h))
        sizes[-1] = 10
        marker = {"size": sizes, "symbol": SYMBOLS[way], "opacity": 1, "line": {"width": 0}}
        traces.append(trace | {"mode": "lines+markers", "marker": marker | {"color": colour}})
    limits = math.log10(0.8 * lowest_km), math.log10(2 * max(highest_km, lowest_km))
    whither = "the target" if solution.problem.is_rendezvous else "the target orbit"
    panel = Panel(f"Distance from {whither} (km)", traces, axis=decades(*limits))
    span_h = 0, 1.03 * max(flight.time_h[-1] for flight in (plan, *flown.values()))
    return stacked([panel], [], span_h, time_unit(solution.final_time_h), hovermode="closest")


def decades(low: float, high: float, most_ticks: int = 8) -> dict[str, object]:
    """A logarithmic axis between these powers of ten, with a tick at whole powers only."""
    return {
        "type": "log",
        "range": [low, high],
        "dtick": max(1, math.ceil((high - low) / most_ticks)),
    }


def arrival_figure(solution: Solution, flights: Mapping[str, Flight]) -> Figure:
    """The orbit on which each flight ends, seen from above the planned one."""
    path = solution.trajectory
    planned = path.position_km[-1], path.velocity_km_s[-1]
    shown = shown_rows(path, _MOST_REVOLUTIONS)[0]
    curves = path_curve(path, shown, "Plan", theme.faded(theme.DEPARTURE, 0.5), 1.2)
    curves += _ending(solution, *planned, "Target", theme.faded(theme.TARGET, 0.4), 9, "")
    for way, (_, track, *_) in _flown(flights).items():
        end = track.position_km[-1], track.velocity_km_s[-1]
        name, colour = WAYS[way].capitalize(), theme.WAY_COLOURS[way]
        curves += _ending(solution, *end, name, colour, 2.4, SYMBOLS[way])
    axes = _plane_of(*planned)
    traces = [on_plane(replace(one, points_km=one.points_km @ axes.T), 0, 1) for one in curves]
    for trace in traces:
        if "marker" in trace:
            trace["marker"]["size"] = 10
    style = {"zeroline": False, "nticks": 6, "exponentformat": "SI", "minexponent": 3}
    return theme.figure(
        traces,
        xaxis=style | {"title": {"text": "In the plane of the target orbit (km)"}},
        yaxis=style | {"title": {"text": "km"}, "scaleanchor": "x"},
        shapes=[disc(solution.problem.model.radius_km, "x", "y")],
    )


def _flown(flights: Mapping[str, Flight]) -> dict[str, Flight]:
    return {way: flights[way] for way in ("clock", "feedback") if len(flights[way].time_h)}


def _approach(flight: Flight, name: str, line: Mapping[str, object]) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": flight.time_h,
        "y": short(np.maximum(flight.distance_km, NEAREST_KM)),
        "line": dict(line),
        "hovertemplate": f"{name}: %{{y:,.3~r}} km<extra></extra>",
    }


def _ending(
    solution: Solution,
    position_km: Array,
    velocity_km_s: Array,
    name: str,
    colour: str,
    width: float,
    symbol: str,
) -> list[Curve]:
    """The osculating orbit, unless it is open, and the place on it."""
    model, curves = replace(solution.problem.model, radius_km=0), []
    if velocity_km_s @ velocity_km_s < 2 * model.mu_km3_s2 / np.linalg.norm(position_km):
        conic = departure_conic(orbit_through(tuple(position_km), tuple(velocity_km_s), model), 0)
        curves.append(replace(orbit_curve(name, colour, conic), width=width))
    if symbol:
        curves.append(Curve(name, colour, position_km[None], symbol=symbol, listed=not curves))
    return curves


def _plane_of(position_km: Array, velocity_km_s: Array) -> Array:
    """Its axes as rows: the first is the node, or x for an orbit near the equator."""
    normal = np.cross(position_km, velocity_km_s)
    normal /= np.linalg.norm(normal)
    first = (
        np.cross([0, 0, 1], normal) if abs(normal[2]) < 0.9 else np.eye(3)[0] - normal[0] * normal
    )
    first /= np.linalg.norm(first)
    return np.array([first, np.cross(normal, first), normal])
