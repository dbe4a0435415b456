"""The stores that follow a visitor from page to page, and the one way to change them."""

import secrets
from dataclasses import dataclass
from typing import Any

from dash import Output, dcc, no_update

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.storage import results
from orbitopt_core.problem.limits import check_horizon
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.background import JobChannel
from orbitopt_core.web.examples import OPENING_PRESET
from orbitopt_core.web.form.labels import reworded
from orbitopt_core.web.form.values import Values, values_of
from orbitopt_core.web.links import fields_of, link_to, nested, read_link

Data = dict[str, Any]

SOLVE = JobChannel("solve")
SEARCH = JobChannel("search")

OPEN = "open"  # write {"link": ..., "path": optional} here to open a problem
PROBLEM = "problem"  # the current problem, as `problem_to_dict` writes it
ADDRESS = "address"  # its link and the form's text for it, even when they are wrong
ANSWER = SOLVE.outcome  # how its solve ended; None while it runs
VIEW = "view"  # the page, and the keys of the address that are no part of the problem
COMPARED = "compared"  # the keys of the last two different solutions shown


def stores() -> list[Any]:
    shared = [dcc.Store(id=name) for name in (OPEN, PROBLEM, ADDRESS, VIEW, COMPARED)]
    return [*shared, *SOLVE.stores(), *SEARCH.stores()]


def solution_of(answer: Data | None) -> Solution | None:
    """The solution that an answer names, if it was solved and is still stored."""
    if not answer or answer["status"] != "solved":
        return None
    return results.load_solution(answer["key"])


@dataclass(frozen=True)
class Change:
    """New values for the shared stores; a callback returns `values()` to `outputs()`."""

    problem: Any = no_update
    address: Any = no_update
    request: Any = no_update
    answer: Any = no_update

    @staticmethod
    def outputs() -> list[Output]:
        names = (PROBLEM, ADDRESS, SOLVE.request, ANSWER)
        return [Output(name, "data", allow_duplicate=True) for name in names]

    def values(self) -> list[Any]:
        return [self.problem, self.address, self.request, self.answer]


def ask(
    problem: Problem, horizon_h: float | None = None, key: str = "", typed: Values | None = None
) -> Change:
    """Make `problem` the current one and get its answer.

    `key` picks one stored solution of it. `typed` is the form's own text for it, which stays.
    """
    chosen = results.load_solution(key) if key else None
    if chosen is None or problem_to_dict(chosen.problem) != problem_to_dict(problem):
        key = ""
    address = _address(link_to(problem, horizon_h, key), typed or values_of(fields_of(problem)))
    address |= {"typed": typed is not None, "horizon_h": horizon_h, "pinned": key}
    if not key:
        # The form has tried for a prompt answer already.
        solve = page_requests.solve_request if typed else page_requests.prompt_solve_request
        request = solve(problem, horizon_h)
    elif horizon_h:
        request = page_requests.extend_request(key, horizon_h)
    else:
        answer = {"status": "solved", "message": "", "key": key, "cached": True}
        return Change(problem_to_dict(problem), address, None, answer)
    return Change(problem_to_dict(problem), address, request)


def refuse(error: InvalidInputError, address: Any = no_update) -> Change:
    """Drop any running solve, and the last answer with it."""
    return Change(address=address, request=None, answer=error.to_dict() | {"key": None})


def open_link(fragment: str) -> Change:
    """Open the problem in a link; an empty one opens the first example."""
    if not fragment:
        return ask(PRESETS[OPENING_PRESET])
    fields = fields_of(PRESETS[OPENING_PRESET])
    try:
        link = read_link(fragment)
        fields = link.fields
        horizon_h = check_horizon(link.horizon_h or None)
        problem = problem_from_dict(nested(fields))
        return _pose(problem, fragment) if link.is_unsolved else ask(problem, horizon_h, link.key)
    except InvalidInputError as error:
        return refuse(reworded(error), _address(fragment, values_of(fields)))


def _pose(problem: Problem, fragment: str) -> Change:
    """Fill the form and solve nothing. The departure is a true state, and no mean orbit."""
    address = _address(fragment, values_of(fields_of(problem))) | {"measured": ["departure"]}
    answer = {"status": "unsolved", "message": "", "key": None}
    return Change(problem_to_dict(problem), address, None, answer)


def _address(link: str, values: Values) -> Data:
    # The token tells a page that the same link has been opened again.
    return {"link": link, "values": values, "token": secrets.token_hex(4)}
