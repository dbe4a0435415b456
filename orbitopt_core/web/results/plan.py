"""The card of the thrust plan, whose table assets/results.js fills."""

from dash import html

from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.figures.plan import CAPTION, plan_rows
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.web.components import attributes, card, table

_FILES = {"plan": "CSV", "ocm": "OCM"}


def layout() -> html.Section:
    savers = [
        html.Button(
            name,
            className="quiet saves-answer",
            title=EXPORTS[kind].label,
            **attributes(data_export=kind, aria_label=f"Save the plan as {name}"),
        )
        for kind, name in _FILES.items()
    ]
    rows = html.Div(table(["Firing"], [], label="Thrust plan"), id="burn-table")
    return card("Thrust plan", rows, html.P(CAPTION, className="explanation"), actions=savers)


def rows(key: str) -> list[list[str]] | None:
    solution = load_solution(key)
    return plan_rows(solution) if solution else None
