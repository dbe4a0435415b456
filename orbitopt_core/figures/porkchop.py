"""A sweep of departure date against duration, as contours of its cost."""

import math
from collections.abc import Sequence

import numpy as np

from orbitopt_core.figures import trades
from orbitopt_core.figures.series import short
from orbitopt_core.figures.theme import BURN, Figure, Trace, figure
from orbitopt_core.problem.spelling.wording import rounded
from orbitopt_core.solution.result import Array
from orbitopt_core.studies.sweep import Point
from orbitopt_core.studies.sweeps.dates import date_text, day_number
from orbitopt_core.studies.sweeps.grid import Sweep
from orbitopt_core.studies.sweeps.quantities import title_of

LEVELS = 12
FINEST = 90  # values along a side of the grid that is contoured
DEAREST = 2.0  # times the cheapest: the steep sides would otherwise take every contour
_ON_COLOUR = "#20242e"  # ink that reads on the fill, in either theme


def porkchop_figure(plan: Sweep, points: Sequence[Point], selected: int | None) -> Figure:
    """Every point has a mark, whose `customdata` is its index."""
    title, costs = trades.costs_of(plan, points)
    outcomes = {point.index: trades.outcome_of(point) for point in points}

    def at(indices: list[int]) -> Trace:
        values = [list(plan.values_at(index).values()) for index in indices]
        return {"x": [x for x, _ in values], "y": [y for _, y in values], "customdata": indices}

    traces = [_contours(plan, costs, title)] if costs else []
    for outcome, words in trades.OUTCOME_WORDS.items():
        if indices := [i for i in range(plan.size) if outcomes.get(i, "waiting") == outcome]:
            readings = [
                f"{title}: {rounded(costs[i], 5)}" if i in costs else words for i in indices
            ]
            marks = trades.marks(plan, outcome, [_trip(plan, i) for i in indices], "%{hovertext}")
            marks["marker"] |= {"size": 6}
            traces.append(at(indices) | marks | {"hovertext": readings})
    if costs:
        cheapest = min(costs, key=costs.__getitem__)
        star = {"symbol": "star", "size": 15, "color": BURN, "line": {"color": "#fff", "width": 1}}
        name = f"Cheapest, {rounded(costs[cheapest], 4)} {title.rpartition('(')[2][:-1]}"
        traces.append(
            at([cheapest]) | {"name": name, "mode": "markers", "marker": star, "hoverinfo": "skip"}
        )
    traces.append(
        at([index for index in range(plan.size) if index == selected]) | trades.ring(plan)
    )
    across, up = (
        {"title": {"text": title_of(axis.name)}, "zeroline": False, "showgrid": False}
        for axis in plan.axes
    )
    return figure(
        traces,
        xaxis=across | {"type": "date"},
        yaxis=up,
        showlegend=True,
        hovermode="closest",
        hoverdistance=60,  # pixels: a click between the marks means the nearest
        uirevision=repr(plan),
    )


def _trip(plan: Sweep, index: int) -> str:
    duration_name = plan.axes[1].name
    date, duration = plan.values_at(index).values()
    days = float(duration) / (1 if duration_name.endswith("days") else 24)
    arrival = date_text(day_number(str(date)) + days)
    return f"{str(date)[:10]} to {arrival[:10]}, {rounded(days, 5)} days"


def _contours(plan: Sweep, costs: dict[int, float], title: str) -> Trace:
    low = min(costs.values())
    high = min(max(costs.values()), DEAREST * low)
    size = _round_size((high - low or low or 1.0) / LEVELS)
    start = size * (math.floor(low / size) + 1)
    levels = {"start": start, "end": max(high, start + size), "size": size}
    labels = {"showlabels": True, "labelfont": {"size": 11, "color": _ON_COLOUR}}
    return (
        trades.colour_scale(title)
        | _refined(plan, costs)
        | {
            "hoverinfo": "skip",
            "type": "contour",
            "name": title,
            "showlegend": False,
            "autocontour": False,
            "connectgaps": False,
            "contours": levels | labels,
            "line": {"color": _ON_COLOUR, "width": 0.5},
        }
    )


def _refined(plan: Sweep, costs: dict[int, float]) -> Trace:
    """The costs on a finer grid, only between solved points.

    Plotly fills a gap with its neighbours' mean, which would draw false hills along the edge.
    """
    dates, lengths = plan.axes
    parts = max(1, FINEST // max(dates.count, lengths.count))
    known = np.reshape([costs.get(index, np.nan) for index in range(plan.size)], (-1, dates.count))
    fine = np.full([parts * (count - 1) + 1 for count in known.shape], np.nan)
    for row, column in np.ndindex(lengths.count - 1, dates.count - 1):
        cell = fine[parts * row :, parts * column :][: parts + 1, : parts + 1]
        cell[:] = np.fmin(cell, _between(known[row : row + 2, column : column + 2], parts))
    days = np.linspace(dates.first, dates.last, fine.shape[1])
    return {
        "x": [date_text(day) for day in days],
        "y": np.linspace(lengths.first, lengths.last, len(fine)).tolist(),
        "z": short(fine),
    }


def _between(corners: Array, parts: int) -> Array:
    """Bilinear over a cell; with one corner missing, linear over the triangle of the others."""
    weights = np.linspace([1.0, 0.0], [0.0, 1.0], parts + 1)
    missing = np.argwhere(np.isnan(corners))
    if len(missing) != 1:
        return np.asarray(weights @ corners @ weights.T)
    row, column = missing[0]
    plane = corners.copy()
    plane[row, column] = corners[1 - row, column] + corners[row, 1 - column]
    plane[row, column] -= corners[1 - row, 1 - column]
    is_inside = np.add.outer(weights[:, row], weights[:, column]) < 1 + 1e-9
    return np.where(is_inside, weights @ plane @ weights.T, np.nan)


def _round_size(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
