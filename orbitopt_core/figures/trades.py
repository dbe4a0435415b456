"""A sweep as figures: cost against time, and a map of which points were solved."""

import math
from collections.abc import Iterable, Mapping, Sequence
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
    faded,
    figure,
    shown_verdict,
)
from orbitopt_core.problem.checks import ENDINGS
from orbitopt_core.problem.spelling.wording import TimeUnit, rounded, time_unit
from orbitopt_core.solution.contents.arrival import impulsive_delta_v_m_s
from orbitopt_core.studies.sweep import SAME, Point, non_dominated
from orbitopt_core.studies.sweeps.grid import Sweep
from orbitopt_core.studies.sweeps.quantities import (
    DATE,
    Value,
    label_of,
    own_value,
    parts_of,
    title_of,
    unit_for,
)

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
    "only_locally": {"symbol": "hexagon", "color": VERDICT_COLOURS["only_locally"]},
    "not_optimal": {"symbol": "diamond", "color": VERDICT_COLOURS["not_optimal"]},
    "undecided": {"symbol": "square", "color": VERDICT_COLOURS["undecided"]},
    "infeasible": {"symbol": "x", "color": DEPARTURE},
    "not_converged": {"symbol": "x", "color": BURN},
    "invalid": {"symbol": "cross", "color": DEPARTURE},
    "waiting": {"symbol": "circle-open", "color": GUIDE},
}
_MOST_LINES = 10
# Neither end may look like the page, or like the grey of a point with no transfer.
_CHEAP_TO_COSTLY = [[0, "#fbe27a"], [0.5, "#e59a86"], [1, "#5d4fb3"]]
_NO_TRANSFER = faded(DEPARTURE, 0.22)
_UPPER_ROW = 0.87  # of the figure's height, from where points with no cost stand


def outcome_of(point: Point | None) -> str:
    """A key of OUTCOME_WORDS."""
    return (
        "waiting" if point is None else shown_verdict(point.verdict or point.status, point.caveat)
    )


def describe(values: Mapping[str, Value]) -> str:
    """Swept values in words: "8.5 revolutions, 10 N"."""
    return ", ".join(_described(name, value) for name, value in values.items())


def _described(name: str, value: Value) -> str:
    text = value.removesuffix("T00:00:00") if isinstance(value, str) else rounded(value, 7)
    if name in _UNITS:
        return f"{text} {_UNITS[name]}"
    return f"{label_of(name)} {text} {unit_for(name)}".replace(" °", "°").strip()


def time_unit_of(points: Iterable[Point]) -> TimeUnit:
    """One unit for all the times of a sweep."""
    return time_unit(max((point.final_time_h or 0 for point in points), default=0))


def _levelled(values: Sequence[float]) -> list[float]:
    """All alike if they differ by the solver's error alone, which an axis would magnify."""
    is_level = bool(values) and math.isclose(min(values), max(values), rel_tol=SAME)
    return [float(f"{values[0]:.7g}")] * len(values) if is_level else list(values)


def trade_figure(
    plan: Sweep, points: Sequence[Point], fastest: Point | None, selected: int | None
) -> Figure:
    """Propellant against transfer time; Δv, at constant mass. `customdata` is a point's index."""
    constant_mass = math.isinf(plan.problem_at(0).spacecraft.isp_s)
    cost, unit = ("delta_v_m_s", "m/s") if constant_mass else ("propellant_kg", "kg")
    timing = time_unit_of(points)
    reading = f"%{{x:.2f}} {timing.name}, %{{y:.3f}} {unit}"
    solved = [point for point in points if point.status == "solved"]
    is_starred = (
        fastest and fastest.status == "solved" and math.isinf(fastest.isp_s) == constant_mass
    )
    drawn = [*solved, fastest] if fastest and is_starred else solved
    indices = [point.index for point in drawn]
    times = _levelled([(point.final_time_h or 0) / timing.hours for point in drawn])
    costs = _levelled([getattr(point, cost) for point in drawn])
    across, up = (dict(zip(indices, values, strict=True)) for values in (times, costs))

    def at(chosen: Sequence[Point]) -> Trace:
        return {
            "x": [across[point.index] for point in chosen],
            "y": [up[point.index] for point in chosen],
            "customdata": [point.index for point in chosen],
        }

    traces = [at(line) | _line_style(plan, line) for line in _lines(plan, solved)]
    traces.append(at(non_dominated(solved)) | _front_style(plan))
    for verdict in VERDICT_WORDS:
        if judged := [point for point in solved if outcome_of(point) == verdict]:
            names = [describe(plan.values_at(point.index)) for point in judged]
            traces.append(at(judged) | marks(plan, verdict, names, reading))
    if fastest and is_starred:
        traces.append(at([fastest]) | _fastest_mark(plan, fastest, reading))
    traces.append(at([point for point in drawn if point.index == selected]) | ring(plan))
    return figure(
        traces,
        xaxis={"title": {"text": f"Transfer time ({timing.name})"}, "zeroline": False},
        yaxis={"title": {"text": "Δv (m/s)" if constant_mass else "Propellant (kg)"}},
        showlegend=True,
        hovermode="closest",
        uirevision=repr((plan, timing)),
        **_impulsive_reference(plan, unit),
    )


def map_figure(plan: Sweep, points: Sequence[Point], selected: int | None) -> Figure:
    """The cost over the swept values: a curve for one, colours for two. Failed points show too."""
    known = {point.index: point for point in points}
    title, by_index = costs_of(plan, points)
    costs = [by_index.get(index) for index in range(plan.size)]
    values = [list(plan.values_at(index).values()) for index in range(plan.size)]
    is_map = len(plan.axes) == 2

    def at(indices: list[int]) -> Trace:
        trace = {"x": [values[index][0] for index in indices], "customdata": indices}
        if is_map:
            return trace | {"y": [values[index][1] for index in indices]}
        if any(costs[index] is None for index in indices):
            return trace | {"y": [0] * len(indices), "yaxis": "y2"}
        return trace | {"y": [costs[index] for index in indices]}

    if is_map:
        traces = [_cells(plan, costs) | colour_scale(title)] if by_index else []
        traces += _greyed(plan, known.keys() - by_index.keys())
    else:
        line = {"mode": "lines", "line": {"color": GUIDE, "width": 1}, "hoverinfo": "skip"}
        traces = [line | {"x": [each[0] for each in values], "y": costs, "showlegend": False}]
    for outcome, words in OUTCOME_WORDS.items():
        if indices := [i for i in range(plan.size) if outcome_of(known.get(i)) == outcome]:
            names = [describe(plan.values_at(index)) for index in indices]
            readings = [
                f"{title}: {rounded(by_index[index], 6)}" if index in by_index else words
                for index in indices
            ]
            drawn = marks(plan, outcome, names, "%{hovertext}")
            if is_map and outcome in VERDICT_WORDS:  # to stand out from any colour
                drawn["marker"] |= {"line": {"color": "#ffffff", "width": _marker_size(plan) / 8}}
            traces.append(at(indices) | drawn | {"hovertext": readings})
    traces.append(at([index for index in range(plan.size) if index == selected]) | ring(plan))
    axes: list[dict[str, Any]] = [
        {"title": {"text": title_of(axis.name)}, "zeroline": False, "showgrid": False}
        for axis in plan.axes
    ]
    is_whole = len(by_index) == plan.size
    sides = {"yaxis": axes[1]} if is_map else _curve_axes(title, is_whole=is_whole)
    return figure(
        traces,
        xaxis=axes[0] | ({} if is_map else {"anchor": "free", "position": 0}),
        showlegend=True,
        hovermode="closest",
        uirevision=repr((plan, title)),
        **sides,
    )


def _curve_axes(title: str, *, is_whole: bool) -> dict[str, Any]:
    """Points with no cost get a row of their own on top: under the curve they would look cheap."""
    curve = {"title": {"text": title}, "zeroline": False}
    if is_whole:
        return {"yaxis": curve}
    row = {"domain": [_UPPER_ROW, 1], "range": [-1, 1], "tickvals": [0], "ticktext": ["Unsolved"]}
    band = {"xref": "paper", "yref": "paper", "x0": 0, "x1": 1, "y0": _UPPER_ROW, "y1": 1}
    style = {"type": "rect", "fillcolor": _NO_TRANSFER, "line": {"width": 0}, "layer": "below"}
    return {
        "yaxis": curve | {"domain": [0, _UPPER_ROW - 0.04]},
        "yaxis2": row | {"fixedrange": True, "showgrid": False, "zeroline": False},
        "shapes": [band | style],
    }


def costs_of(plan: Sweep, points: Sequence[Point]) -> tuple[str, dict[int, float]]:
    """The title of what is minimised, and its amount at the index of each solved point."""
    problem, timing = plan.problem_at(0), time_unit_of(points)
    if problem.objective == "time":
        field, title, size = "final_time_h", f"Transfer time ({timing.name})", timing.hours
    elif math.isinf(problem.spacecraft.isp_s):
        field, title, size = "delta_v_m_s", "Δv (m/s)", 1
    else:
        field, title, size = "propellant_kg", "Propellant (kg)", 1
    solved = {point.index: point for point in points if point.status == "solved"}
    amounts = _levelled([getattr(point, field) / size for point in solved.values()])
    return title, dict(zip(solved, amounts, strict=True))


def _cells(plan: Sweep, values: list[float | None]) -> Trace:
    across, up = ([axis.value(index) for index in range(axis.count)] for axis in plan.axes)
    rows = [values[start : start + len(across)] for start in range(0, plan.size, len(across))]
    return {"type": "heatmap", "x": across, "y": up, "z": rows, "hoverinfo": "skip"}


def colour_scale(title: str) -> Trace:
    bar = {
        "title": {"text": title, "side": "right", "font": {"size": 12}},
        "thickness": 10,
        "outlinewidth": 0,
    }
    return {"colorscale": _CHEAP_TO_COSTLY, "colorbar": bar}


def _greyed(plan: Sweep, failed: set[int]) -> list[Trace]:
    cells = _cells(plan, [0 if index in failed else None for index in range(plan.size)])
    grey = {"colorscale": [[0, _NO_TRANSFER], [1, _NO_TRANSFER]], "showscale": False}
    return [cells | grey] if failed else []


def _lines(plan: Sweep, solved: Sequence[Point]) -> list[list[Point]]:
    """The points that share a value of the second axis, if there are few enough to tell apart."""
    if len(plan.axes) == 1 or plan.axes[1].count > _MOST_LINES:
        return []
    return [list(line) for _, line in groupby(solved, lambda p: p.index // plan.axes[0].count)]


def _line_style(plan: Sweep, line: list[Point]) -> Trace:
    """A faint line, named at its first point."""
    name = plan.axes[1].name
    label = describe({name: plan.values_at(line[0].index)[name]}).removeprefix(f"{label_of(name)} ")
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


def marks(plan: Sweep, outcome: str, names: list[str], reading: str) -> Trace:
    return {
        "name": OUTCOME_WORDS[outcome],
        "mode": "markers",
        "marker": _MARKERS[outcome] | {"size": _marker_size(plan)},
        "text": names,
        "hovertemplate": f"<b>%{{text}}</b><br>{reading}<extra></extra>",
    }


def _front_style(plan: Sweep) -> Trace:
    """With a halo round each point, since the front may be a single one."""
    return {
        "name": "Non-dominated front",
        "mode": "lines+markers",
        "line": {"color": COAST, "width": 2},
        "marker": {"color": faded(COAST, 0.4), "size": _marker_size(plan) + 7},
        "hoverinfo": "skip",
    }


def _fastest_mark(plan: Sweep, fastest: Point, reading: str) -> Trace:
    swept = (axis.name for axis in plan.axes if not _is_of_length(axis.name))
    own = {name: value for name in swept if (value := own_value(plan.problem, name))}
    name = f"Minimum time ({describe(own)})" if own else "Minimum time"
    return {
        "name": name,
        "mode": "markers",
        "marker": {"symbol": "star", "size": 14, "color": BURN},
        "hovertemplate": f"<b>{name}</b><br>{reading}<extra></extra>",
    }


def _is_of_length(name: str) -> bool:
    return parts_of(name)[1] in (*ENDINGS, "duration_h", "duration_days")


def ring(plan: Sweep) -> Trace:
    marker = {"symbol": "circle-open", "color": COAST, "line": {"width": 2}}
    return {
        "mode": "markers",
        "marker": marker | {"size": _marker_size(plan) + 11},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _impulsive_reference(plan: Sweep, unit: str) -> dict[str, Any]:
    """A level line at the cost of instantaneous burns, at the best Isp of the sweep."""
    delta_v_m_s = impulsive_delta_v_m_s(plan.problem)
    names = (axis.name for axis in plan.axes if not _is_of_length(axis.name))
    if delta_v_m_s is None or {*names} - {"thrust_n", "isp_s", DATE}:  # those would move the level
        return {}
    isp_s = max(plan.problem_at(corner).spacecraft.isp_s for corner in (0, plan.size - 1))
    burnt = -math.expm1(-delta_v_m_s / (isp_s * plan.problem.model.g0_m_s2))
    level = delta_v_m_s if math.isinf(isp_s) else plan.problem.spacecraft.mass_kg * burnt
    engine = (
        f" at {rounded(isp_s, 6)} s Isp" if any(axis.name == "isp_s" for axis in plan.axes) else ""
    )
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
    label = {"xref": "paper", "x": 0, "y": level, "xanchor": "left", "yanchor": "top"}
    words = f"Impulsive burns{engine}: {rounded(level, 4)} {unit}"
    return {
        "shapes": [across | {"type": "line", "line": {"color": GUIDE, "dash": "dash"}}],
        "annotations": [label | {"text": words, "showarrow": False}],
    }
