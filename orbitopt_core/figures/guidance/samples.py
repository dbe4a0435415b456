"""A dispersion's samples, as a cloud and as a histogram."""

import math

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.guidance.flights import NEAREST_KM, SYMBOLS, decades
from orbitopt_core.figures.guidance.margins import cost_of
from orbitopt_core.figures.series import short
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.flight.simulation import Flown
from orbitopt_core.flight.statistics import WAYS, Dispersion, Spread
from orbitopt_core.solution.result import Array

MOST_POINTS = 2000  # of each way; the samples are random, so the first ones stand for all
_BINS = 40
_ALL_FAILED = "Every flight failed, so there is nothing to draw."


def cloud_figure(dispersion: Dispersion) -> Figure:
    """A point for each flight: its miss, against what it spends beyond the plan."""
    traces, misses_km = [], []
    for way in dispersion.ways:
        miss_km = np.maximum(_column(dispersion, way, "miss_km")[:MOST_POINTS], NEAREST_KM)
        if not len(miss_km):
            continue
        misses_km += [miss_km.min(), miss_km.max()]
        marker = {"color": theme.WAY_COLOURS[way], "symbol": SYMBOLS[way], "size": 5}
        unit = cost_of(dispersion).unit
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": _name(dispersion, way),
                "x": short(miss_km),
                "y": short(_extra_cost(dispersion, way)[:MOST_POINTS]),
                "marker": marker | {"opacity": 0.55},
                "hovertemplate": f"%{{x:,.3~r}} km, %{{y:+,.3~r}} {unit}<extra></extra>",
            }
        )
    if not traces:
        return theme.blank_figure(_ALL_FAILED)
    low, high = np.log10([min(misses_km), max(misses_km)]).tolist()
    return theme.figure(
        [*traces, *_entries_for_the_failed(dispersion)],
        xaxis={"title": {"text": "Miss (km)"}} | decades(math.floor(low) - 0.1, high + 0.3),
        yaxis={"title": {"text": _cost_title(dispersion)}},
        showlegend=True,
    )


def histogram_figure(dispersion: Dispersion) -> Figure:
    """What the guided flights spend beyond the plan; the others, if none was guided."""
    costs = {way: _extra_cost(dispersion, way) for way in dispersion.ways}
    costs = {way: cost for way, cost in costs.items() if len(cost)}
    costs = {way: cost for way, cost in costs.items() if way != "clock"} or costs
    if not costs:
        return theme.blank_figure(_ALL_FAILED)
    edges = np.histogram_bin_edges(np.concatenate(list(costs.values())), _BINS)
    key, traces = cost_of(dispersion).key, []
    for way, cost in costs.items():
        colour = theme.WAY_COLOURS[way]
        bars = {
            "type": "bar",
            "name": _name(dispersion, way),
            "x": (edges[1:] + edges[:-1]) / 2,
            "y": np.histogram(cost, edges)[0],
            "marker": {"color": theme.faded(colour, 0.65), "line": {"width": 0}},
            "hovertemplate": "%{y} flights<extra></extra>",
        }
        spread = getattr(dispersion.ways[way], key)
        traces += [bars, *_percentile(spread, dispersion.planned[key], colour)]
    return theme.figure(
        traces,
        xaxis={"title": {"text": _cost_title(dispersion)}},
        yaxis={"title": {"text": "Flights"}},
        yaxis2={"range": [0, 1], "overlaying": "y", "visible": False, "fixedrange": True},
        barmode="overlay",
        bargap=0.08,
        showlegend=True,
        legend={"traceorder": "normal"},
    )


def _column(dispersion: Dispersion, way: str, figure: str) -> Array:
    """Of the flights that did not fail."""
    rows = dispersion.flights[:, list(dispersion.ways).index(way)]
    return np.asarray(rows[rows[:, 0] == 0, Flown._fields.index(figure)])


def _extra_cost(dispersion: Dispersion, way: str) -> Array:
    key = cost_of(dispersion).key
    return _column(dispersion, way, key) - dispersion.planned[key]


def _cost_title(dispersion: Dispersion) -> str:
    cost = cost_of(dispersion)
    return f"{cost.name} beyond the plan ({cost.unit})"


def _name(dispersion: Dispersion, way: str) -> str:
    failed = dispersion.ways[way].failed
    return WAYS[way].capitalize() + (f" ({failed} failed)" if failed else "")


def _entries_for_the_failed(dispersion: Dispersion) -> list[Trace]:
    """A way in which every flight failed has no point, but keeps its place in the legend."""
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": _name(dispersion, way),
            "x": [None],
            "y": [None],
            "marker": {"color": theme.WAY_COLOURS[way], "symbol": SYMBOLS[way], "size": 5},
        }
        for way, figures in dispersion.ways.items()
        if figures.failed == len(dispersion.flights)
    ]


def _percentile(spread: Spread, planned: float, colour: str) -> list[Trace]:
    """Its line, and a band for its sampling error where both ends are known."""
    if spread.p99 is None:
        return []
    common = {"type": "scatter", "yaxis": "y2", "hoverinfo": "skip"}
    line = {"name": "99th percentile", "x": [spread.p99 - planned] * 2, "y": [0, 1]}
    traces = [common | line | {"mode": "lines", "line": {"color": colour, "dash": "dash"}}]
    if spread.p99_low is not None and spread.p99_high is not None:
        ends = np.repeat([spread.p99_low, spread.p99_high], 2) - planned
        band = {"name": "Its sampling error", "x": ends, "y": [0, 1, 1, 0], "mode": "none"}
        traces.append(common | band | {"fill": "tozeroy", "fillcolor": theme.faded(colour, 0.16)})
    return traces
