"""What would help most, as a ranked list with a bar for each step."""

from dash import html

from orbitopt_core.solution.accounts.levers import Cost, Lever, cost_of, effect, explanation, levers
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.components import card


def what_would_help(solution: Solution) -> html.Section:
    found, cost = levers(solution), cost_of(solution)
    largest = max((abs(lever.saving) for lever in found), default=0)
    rows = [_row(lever, cost, largest) for lever in found]
    return card(
        "What would help most",
        html.Ul(rows, className="levers") if rows else None,
        html.P(explanation(solution), className="explanation"),
    )


def _row(lever: Lever, cost: Cost, largest: float) -> html.Li:
    bar = html.Span(
        className="bar" if lever.saving > 0 else "bar dearer",
        style={"width": f"{abs(lever.saving) / largest:.1%}"},
    )
    track = html.Span(bar, className="track")
    return html.Li([html.Span(f"{lever.words} "), html.Strong(effect(lever, cost)), track])
