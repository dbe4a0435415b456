"""How long each burn and each coast between two lasts, against the limits on them."""

from collections.abc import Mapping

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.panels import CROWD, Panel, stacked
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.problem.spelling.wording import HOURS, TimeUnit, time_unit
from orbitopt_core.solution.result import Array, Solution

MINUTES = TimeUnit("min", 1 / 60)
MOST_HOURS_IN_MINUTES = 4


def lengths_figure(solution: Solution) -> Figure:
    """A mark for each, at the time when it starts."""
    craft, end_h = solution.problem.spacecraft, solution.final_time_h
    edges_h = np.ravel(solution.burns_h)
    of_burns = {"Longest": craft.max_burn_h, "Shortest": craft.min_burn_h}
    panels = [_panel("Burn", theme.BURN, edges_h, of_burns, end_h)]
    if len(solution.burns) > 1:
        of_coasts = {"Shortest": craft.shortest_coast_h}
        panels.append(_panel("Coast", theme.COAST, edges_h[1:-1], of_coasts, end_h))
    return stacked(panels, [], (-0.02 * end_h, end_h), time_unit(end_h), showlegend=False)


def _panel(
    name: str, colour: str, edges_h: Array, limits_h: Mapping[str, float | None], end_h: float
) -> Panel:
    starts_h, lengths_h = edges_h[::2], edges_h[1::2] - edges_h[::2]
    unit = time_unit(lengths_h.max())
    unit = MINUTES if unit == HOURS and lengths_h.max() < MOST_HOURS_IN_MINUTES else unit
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": starts_h,
        "y": lengths_h / unit.hours,
        "marker": {"color": colour, "size": 9 if len(starts_h) < CROWD else 4},
        "cliponaxis": False,
        "hovertemplate": f"{name} of %{{y:.5~g}} {unit.name}<extra></extra>",
    }
    lines = [_limit(word, hours, unit, end_h) for word, hours in limits_h.items() if hours]
    return Panel(f"{name} ({unit.name})", [*lines, marks], axis={"rangemode": "tozero"})


def _limit(word: str, length_h: float, unit: TimeUnit, end_h: float) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines+text",
        "name": word,
        "x": [0, end_h],
        "y": [length_h / unit.hours] * 2,
        "text": ["", f"{word}, {unit.text(length_h)}"],
        "textposition": "top left",
        "textfont": {"color": theme.LIMIT, "size": 11},
        "cliponaxis": False,
        "line": {"color": theme.LIMIT, "width": 1.5, "dash": "dash"},
        "hoverinfo": "skip",
    }
