"""What each force costs, and which of those left out the answer cannot do without."""

from contextlib import suppress
from typing import Any

from dash import html

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.links import link_changing


def force_notes(solution: Solution) -> list[Any]:
    costs = " ".join(force.sentence for force in solution.forces if force.included)
    notes: list[Any] = [html.P(costs, className="explanation")] if costs else []
    for force in solution.forces:
        if force.matters and not force.included:
            parts: list[Any] = [html.P(force.sentence)]
            with suppress(InvalidInputError):  # the rest of the problem may rule it out
                link = link_changing(solution.problem, force.changes)
                parts.append(html.A(force.label, href=link, className="button"))
            notes.append(html.Div(parts, className="left-out"))
    return notes
