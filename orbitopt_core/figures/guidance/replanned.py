"""A transfer that was planned again on the way, against its first plan."""

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.panels import MOST_BANDS, Panel, history, stacked
from orbitopt_core.figures.series import stretches
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.problem.spelling.wording import duration, mass, rounded, time_unit
from orbitopt_core.solution.result import Array, Solution, Trajectory

_NOTABLE = 1e-6  # of the plan's own figure


def what_replanning_costs(plan: Solution, rest: Solution, from_h: float) -> str:
    """`rest` begins so long after the plan's departure."""
    delay_h = from_h + rest.final_time_h - plan.final_time_h
    when = f"{duration(abs(delay_h))} {'later' if delay_h > 0 else 'sooner'} than planned"
    if abs(delay_h) < _NOTABLE * plan.final_time_h:
        when = "on time"
    if not plan.propellant_kg:
        return (
            f"Replanned, it arrives {when}, for {rounded(rest.delta_v_m_s, 4)} m/s from there on."
        )
    more_kg = plan.final_mass_kg - rest.final_mass_kg
    spent = f"{mass(abs(more_kg))} {'more' if more_kg > 0 else 'less'} propellant"
    if abs(more_kg) < _NOTABLE * plan.propellant_kg:
        spent = "the same propellant"
    return f"Replanned, it arrives {when}, and uses {spent}."


def outage_figure(plan: Solution, rest: Solution, start_h: float, outage_h: float) -> Figure:
    """The burns and the orbits of the plan and of the rest, on the plan's clock."""
    end_h = start_h + outage_h
    paths = [
        (plan.trajectory, 0.0, "Plan", theme.DEPARTURE),
        (rest.trajectory, end_h, "Replanned", theme.WAY_COLOURS["replanning"]),
    ]
    burns = [_burns(*path, level) for level, path in zip((1, 0), paths, strict=True)]
    sizes, shapes = [], []
    for path, shift_h, name, colour in paths:
        eccentricity = np.hypot(path.ex, path.ey)
        size_km = path.p_km / (1 - eccentricity**2)
        sizes.append(_later(history(path, size_km, name, colour), shift_h) | {"showlegend": True})
        shapes.append(_later(history(path, eccentricity, name, colour), shift_h))
    burn_axis = {"range": [-0.8, 1.8], "showticklabels": False, "zeroline": False}
    panels = [
        Panel("Burns", burns, 0.45, burn_axis | {"showgrid": False}),
        Panel("Semi-major axis (km)", sizes),
        Panel("Eccentricity", shapes),
    ]
    outage = {
        "type": "scatter",
        "mode": "none",
        "name": "Engine off",
        "x": [start_h, start_h, end_h, end_h],
        "y": [0, 1, 1, 0],
        "fill": "tozeroy",
        "fillcolor": theme.faded(theme.LIMIT, 0.16),
        "hoverinfo": "skip",
    }
    span_h = 0, max(plan.final_time_h, end_h + rest.final_time_h)
    return stacked(panels, [outage], span_h, time_unit(plan.final_time_h))


def _later(trace: Trace, shift_h: float) -> Trace:
    return trace | {"x": trace["x"] + shift_h}


def _burns(path: Trajectory, shift_h: float, name: str, colour: str, level: int) -> Trace:
    edges_h: Array = shift_h + path.time_h[stretches(path.throttle > 0)]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": f"{name}, burns",
        "x": np.c_[edges_h, edges_h[:, 1]].ravel(),
        "y": np.tile([level, level, np.nan], len(edges_h)),
        "line": {"color": colour, "width": 12 if len(edges_h) < MOST_BANDS else 8},
        "showlegend": False,
        "hoverinfo": "skip",
    }
