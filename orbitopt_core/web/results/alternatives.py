"""The other extremals of the current problem."""

import math
from typing import Any

from dash import Input, Output, State, callback, html
from dash.exceptions import PreventUpdate

from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.storage import results
from orbitopt_core.solution.result import Solution
from orbitopt_core.web import state
from orbitopt_core.web.components import (
    button,
    card,
    follow_progress,
    job_progress,
    notice,
    table,
    verdict_badge,
)
from orbitopt_core.web.links import link_to
from orbitopt_core.web.wording import counted, mass, number

PROGRESS = "searching"
SAME = 1e-6  # relative difference below which two extremals count as one


def layout() -> html.Section:
    return card(
        "Other transfers",
        html.P(
            "A local optimum beats its neighbours, but the same problem can have others, with "
            "their burns elsewhere.",
            className="explanation",
        ),
        html.Div(button("Look for cheaper transfers", "search")),
        job_progress(PROGRESS),
        html.Div(id="alternatives", className="stack"),
    )


def register() -> None:
    state.SEARCH.register(cancel=f"{PROGRESS}-cancel")
    follow_progress(PROGRESS, state.SEARCH.progress)

    @callback(
        Output(state.SEARCH.request, "data"),
        Input("search", "n_clicks"),
        State(state.ANSWER, "data"),
        prevent_initial_call=True,
    )
    def search(clicks: int | None, answer: state.Data | None) -> state.Data:
        solution = state.solution_of(answer)
        if not clicks or solution is None:
            raise PreventUpdate
        return page_requests.search_request(solution.problem)

    @callback(
        Output("alternatives", "children"),
        Input(state.SEARCH.outcome, "data"),
        Input("drawn-key", "data"),
        State(state.SEARCH.request, "data"),
        State(state.PROBLEM, "data"),
    )
    def show(outcome: state.Data | None, key: str | None, request: Any, problem: Any) -> Any:
        current = results.load_solution(key) if key and outcome else None
        if not outcome or current is None or request["problem"] != problem:
            return None
        if outcome["status"] != "solved":
            return notice(outcome["message"], tone="warning")
        found = results.load_search(outcome["key"])
        return listing(found, current) if found else notice("That list has expired. Look again.")


def listing(found: list[tuple[str, Solution]], current: Solution) -> list[Any]:
    """A sentence on what the search found, and a table that opens each."""
    rows = [
        [
            verdict_badge(solution.certificate.verdict),
            number(solution.propellant_kg, 6),
            number(solution.final_time_h),
            len(solution.burns),
            "Shown"
            if _is_same(solution, current)
            else html.A("Open", href=link_to(solution.problem, key=key)),
        ]
        for key, solution in found
    ]
    best = found[0][1]
    if _is_same(best, current) or best.delta_v_m_s >= current.delta_v_m_s:
        gain = "None is cheaper than the one shown."
    elif best.propellant_kg < current.propellant_kg:
        gain = f"The first saves {mass(current.propellant_kg - best.propellant_kg)} of propellant."
    else:
        gain = f"The first saves {number(current.delta_v_m_s - best.delta_v_m_s, 3)} m/s of Δv."
    headers = ("Verdict", "Propellant (kg)", "Time (h)", "Burns", "Transfer")
    return [
        html.P(f"Found {counted(len(found), 'extremal')}. {gain}", role="status"),
        table(headers, rows, label="Extremals found"),
    ]


def _is_same(one: Solution, other: Solution) -> bool:
    return math.isclose(one.delta_v_m_s, other.delta_v_m_s, rel_tol=SAME) and math.isclose(
        one.final_time_h, other.final_time_h, rel_tol=100 * SAME
    )
