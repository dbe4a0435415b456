"""Why there is no solution, and what to do about it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import html

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.web.components import notice
from orbitopt_core.web.links import link_changing, link_to
from orbitopt_core.web.messages import in_words
from orbitopt_core.web.state import Data
from orbitopt_core.web.trades.sweep_form import porkchop_link

# The inputs are no problem: they are wrong, or were and have been edited since, or lack a target.
UNPOSED = ("invalid", "withdrawn", "unsolved")
_HEADINGS = {
    "invalid": "The input has a mistake",
    "infeasible": "Infeasible: the spacecraft cannot fly this transfer",
    "not_converged": "The solver did not converge",
    "cancelled": "Cancelled",
    "busy": "The server is busy",
    "timed_out": "The solve ran out of time",
    "solved": "The solution has left the cache",
    "withdrawn": "Not solved yet",
    "unsolved": "The next leg",
}
_MESSAGES = {
    "cancelled": "The solve was stopped. Your inputs are unchanged.",
    "unsolved": "It starts where the last one ended. Give it a target, and press Solve.",
    "solved": "It will have to be solved again.",
    "withdrawn": "The inputs have changed. Press Solve, on the Transfer page, for their answer.",
}


def failure(answer: Data, problem: Data | None, address: Data) -> html.Div:
    """The notice for an answer that has no solution to show."""
    if not problem or answer["status"] in UNPOSED:
        return reason_notice(answer)
    return reason_notice(answer, _actions(answer, problem, address))


def reason_notice(answer: Data, actions: Sequence[Any] = ()) -> html.Div:
    status = answer["status"]
    return notice(
        html.H2(_HEADINGS.get(status, "The solve did not finish")),
        html.P(_MESSAGES.get(status, in_words(answer["message"]))),
        html.Div(list(actions), className="row") if actions else None,
        tone="info" if status in _MESSAGES else "failure",
    )


def _actions(answer: Data, problem_data: Data, address: Data) -> list[Any]:
    problem = problem_from_dict(problem_data)
    links = {}
    for remedy in answer.get("remedies", ()):
        changes = {remedy["field"]: remedy["value"]} | remedy.get("also", {})
        with suppress(InvalidInputError):  # a remedy past a limit is none
            links[remedy["label"]] = link_changing(problem, changes)
    if answer["status"] not in ("infeasible", "not_converged"):
        links["Try again"] = address["link"]
    elif windows := porkchop_link(problem):
        links["Look for a launch window"] = windows
    if address.get("horizon_h"):
        links["Go on without the horizon"] = link_to(problem, key=address["pinned"])
    return [html.A(label, href=link, className="button") for label, link in links.items()]
