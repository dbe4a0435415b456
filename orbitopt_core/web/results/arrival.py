"""The orbit that a transfer reaches, and what it meets on the way."""

from typing import Any

from dash import html

from orbitopt_core.figures.captions import launch_figures
from orbitopt_core.solution.presentation.facts import (
    arrival_figures,
    arrival_title,
    exposure_figures,
)
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.components import card


def orbit_reached(solution: Solution) -> html.Section:
    problem = solution.problem
    free = {key for key, value in problem.target.elements.items() if value is None}
    figures = [
        html.Div([html.Dt(label), html.Dd([text, _mark(key in free)], id=f"arrival-{key}")])
        for key, (label, text) in arrival_figures(solution).items()
    ]
    return card(arrival_title(problem), html.Dl(figures, className="orbit-figures"))


def on_the_way(solution: Solution) -> html.Section | None:
    """The launch, the longest eclipse and the time in the radiation belts, as far as they apply."""
    figures = [
        html.Div([html.Dt(label), html.Dd(text)])
        for label, text in (*launch_figures(solution), *exposure_figures(solution))
    ]
    belts = "Analysts judge the dose from the radiation belts by the time at those altitudes."
    note = html.P(belts, className="explanation") if solution.time_in_belts_h else None
    shown = html.Dl(figures, className="orbit-figures exposure")
    return card("On the way", shown, note) if figures else None


def _mark(is_free: bool) -> Any:
    return html.Small("left to the solver") if is_free else None
