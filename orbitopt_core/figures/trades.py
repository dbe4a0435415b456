"""A sweep as figures: cost against time, and a map of which points were solved."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from orbitopt_core.figures.theme import (
    BURN,
    COAST,
    DEPARTURE,
    GUIDE,
    VERDICT_COLOURS,
    VERDICT_WORDS,
    Figure,
    Trace,
    figure,
)
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.studies.sweep import Point, non_dominated
from orbitopt_core.studies.sweep_grid import Sweep

AXIS_TITLES = {"revolutions": "Revolutions", "thrust_n": "Thrust (N)", "isp_s": "Isp (s)"}
OUTCOME_WORDS = VERDICT_WORDS | {
    "infeasible": "Infeasible",
    "not_converged": "Did not converge",
    "invalid": "Invalid",
    "waiting": "Not solved yet",
}

_UNITS = {"revolutions": "revolutions", "thrust_n": "N", "isp_s": "s Isp"}
# Each outcome has a shape as well as a colour.
_MARKERS: dict[str, dict[str, Any]] = {
    "optimal": {"symbol": "circle", "color": VERDICT_COLOURS["optimal"]},
    "not_optimal": {"symbol": "diamond", "color": VERDICT_COLOURS["not_optimal"]},
    "undecided": {"symbol": "square", "color": VERDICT_COLOURS["undecided"]},
    "infeasible": {"symbol": "x", "color": DEPARTURE},
    "not_converged": {"symbol": "x", "color": BURN},
    "invalid": {"symbol": "cross", "color": DEPARTURE},
    "waiting": {"symbol": "circle-open", "color": GUIDE},
}
_MOST_LINES = 10


def outcome_of(point: Point | None) -> str:
    """A key of OUTCOME_WORDS."""
    return "waiting" if point is None else point.verdict or point.status


def describe(values: dict[str, float]) -> str:
    """Swept values in words: "8.5 revolutions, 10 N"."""
    return ", ".join(f"{value:.6g} {_UNITS[name]}" for name, value in values.items())


def trade_figure(
    plan: Sweep, points: Sequence[Point], fastest: Point | None, selected: int | None
) -> Figure:
    """Propellant against transfer time; Δv, at constant mass. `customdata` is a point's index."""
    constant_mass = math.isinf(plan.problem_at(0).spacecraft.isp_s)
    cost, unit = ("delta_v_m_s", "m/s") if constant_mass else ("propellant_kg", "kg")
    reading = f"%{{x:.2f}} h, %{{y:.3f}} {unit}"

    def at(chosen: Sequence[Point]) -> Trace:
        return {
            "x": [point.final_time_h for point in chosen],
            "y": [getattr(point, cost) for point in chosen],
            "customdata": [point.index for point in chosen],
        }

    solved = [point for point in points if point.status == "solved"]
    front = {"name": "Non-dominated front", "mode": "lines", "hoverinfo": "skip"}
    traces = [at(line) | _line_style(plan, line) for line in _lines(plan, solved)]
    traces.append(at(non_dominated(solved)) | front | {"line": {"color": COAST, "width": 2}})
    for verdict in VERDICT_WORDS:
        if judged := [point for point in solved if point.verdict == verdict]:
            names = [describe(plan.values_at(point.index)) for point in judged]
            traces.append(at(judged) | _marks(plan, verdict, names, reading))
    if fastest and fastest.status == "solved" and math.isinf(fastest.isp_s) == constant_mass:
        solved.append(fastest)
        traces.append(at([fastest]) | _fastest_mark(plan, fastest, reading))
    traces.append(at([point for point in solved if point.index == selected]) | _ring(plan))
    return figure(
        traces,
        xaxis={"title": {"text": "Transfer time (h)"}, "zeroline": False},
        yaxis={"title": {"text": "Δv (m/s)" if constant_mass else "Propellant (kg)"}},
        showlegend=True,
        hovermode="closest",
        uirevision=repr(plan),
        **_impulsive_reference(plan, unit),
    )


def map_figure(plan: Sweep, points: Sequence[Point], selected: int | None) -> Figure:
    """Every point at its swept values, the failed and the waiting ones too."""
    known = {point.index: point for point in points}

    def at(indices: list[int]) -> Trace:
        values = [[*plan.values_at(index).values(), 0.0] for index in indices]
        return {"x": [v[0] for v in values], "y": [v[1] for v in values], "customdata": indices}

    traces = []
    for outcome in OUTCOME_WORDS:
        if indices := [i for i in range(plan.size) if outcome_of(known.get(i)) == outcome]:
            names = [describe(plan.values_at(index)) for index in indices]
            traces.append(at(indices) | _marks(plan, outcome, names, OUTCOME_WORDS[outcome]))
    traces.append(at([index for index in range(plan.size) if index == selected]) | _ring(plan))
    axes: list[dict[str, Any]] = [
        {"title": {"text": AXIS_TITLES[axis.name]}, "zeroline": False, "showgrid": False}
        for axis in plan.axes
    ]
    return figure(
        traces,
        xaxis=axes[0],
        yaxis=axes[1] if len(axes) == 2 else {"visible": False, "fixedrange": True},
        showlegend=True,
        hovermode="closest",
        uirevision=repr(plan),
    )


def _lines(plan: Sweep, solved: Sequence[Point]) -> list[list[Point]]:
    """The points that share a value of the second axis, if there are few enough to tell apart."""
    if len(plan.axes) == 1 or plan.axes[1].count > _MOST_LINES:
        return []
    return [list(line) for _, line in groupby(solved, lambda p: p.index // plan.axes[0].count)]


def _line_style(plan: Sweep, line: list[Point]) -> Trace:
    """A faint line, named at its first point."""
    name = plan.axes[1].name
    label = describe({name: getattr(line[0], name)})
    return {
        "mode": "lines+text",
        "line": {"color": GUIDE, "width": 1},
        "text": [f" {label}"] + [""] * (len(line) - 1),
        "textposition": "top right",
        "textfont": {"color": DEPARTURE, "size": 11},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _marker_size(plan: Sweep) -> int:
    return 9 if plan.size <= 40 else 7 if plan.size <= 200 else 4


def _marks(plan: Sweep, outcome: str, names: list[str], reading: str) -> Trace:
    return {
        "name": OUTCOME_WORDS[outcome],
        "mode": "markers",
        "marker": _MARKERS[outcome] | {"size": _marker_size(plan)},
        "text": names,
        "hovertemplate": f"<b>%{{text}}</b><br>{reading}<extra></extra>",
    }


def _fastest_mark(plan: Sweep, fastest: Point, reading: str) -> Trace:
    engine = {axis.name: getattr(fastest, axis.name) for axis in plan.axes}
    engine.pop("revolutions", None)
    name = f"Minimum time at {describe(engine)}" if engine else "Minimum time"
    return {
        "name": name,
        "mode": "markers",
        "marker": {"symbol": "star", "size": 14, "color": BURN},
        "hovertemplate": f"<b>{name}</b><br>{reading}<extra></extra>",
    }


def _ring(plan: Sweep) -> Trace:
    marker = {"symbol": "circle-open", "color": COAST, "line": {"width": 2}}
    return {
        "mode": "markers",
        "marker": marker | {"size": _marker_size(plan) + 11},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _impulsive_reference(plan: Sweep, unit: str) -> dict[str, Any]:
    """A level line at the cost of instantaneous burns, at the best Isp of the sweep."""
    delta_v_m_s = estimate(plan.problem).impulsive_delta_v_m_s
    if delta_v_m_s is None:
        return {}
    isp_s = max(plan.problem_at(corner).spacecraft.isp_s for corner in (0, plan.size - 1))
    burnt = -math.expm1(-delta_v_m_s / (isp_s * plan.problem.model.g0_m_s2))
    level = delta_v_m_s if math.isinf(isp_s) else plan.problem.spacecraft.mass_kg * burnt
    engine = f" at {isp_s:.6g} s Isp" if any(axis.name == "isp_s" for axis in plan.axes) else ""
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
    label = {"xref": "paper", "x": 0, "y": level, "xanchor": "left", "yanchor": "top"}
    words = f"Impulsive burns{engine}: {level:.4g} {unit}"
    return {
        "shapes": [across | {"type": "line", "line": {"color": GUIDE, "dash": "dash"}}],
        "annotations": [label | {"text": words, "showarrow": False}],
    }
