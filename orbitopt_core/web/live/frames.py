"""The answer to a slider that has moved. The browser's side is assets/live.js."""

from typing import Any

from dash import html

from orbitopt_core.errors import InfeasibleError, InvalidInputError, OrbitOptError
from orbitopt_core.jobs.kinds import in_process
from orbitopt_core.jobs.storage import results
from orbitopt_core.jobs.storage.keys import split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.links import link_to, nested, read_link
from orbitopt_core.web.live.knobs import turned
from orbitopt_core.web.results.drawing import moving_parts
from orbitopt_core.web.results.failure import reason_notice

PATIENCE_S = 2.0  # for the solver; the browser then asks again, with a newer value


def frame(
    link: str, turns: dict[str, float], start: str | None, before: str | None
) -> dict[str, Any]:
    """What to show with the link's knobs at `turns`, and the link to open if they stay there.

    `start` is the key of the solution to continue from, and `before` of the one to compare with.
    """
    try:
        problem = turned(problem_from_dict(nested(read_link(link).fields)), turns)
    except InvalidInputError as error:
        return {"status": "invalid", "summary": reason_notice(error.to_dict()), "link": None}
    with in_process.turn(PATIENCE_S, problem) as is_ours:
        return _solved_frame(problem, start, before) if is_ours else _waiting(problem, "busy")


def _solved_frame(problem: Problem, start: str | None, before: str | None) -> dict[str, Any]:
    try:
        solution = in_process.continued(problem, _stored(start))
        if solution is None:
            return _waiting(problem, "slow")
        key = results.keep_solution(solution)
    except InfeasibleError as error:
        return _waiting(problem, error.status) | {"summary": reason_notice(error.to_dict())}
    except OrbitOptError:
        return _waiting(problem, "slow")
    shown = moving_parts(solution, link_to(problem, key=key), _stored(before))
    return shown | {"status": "solved", "key": key}


def _waiting(problem: Problem, status: str) -> dict[str, Any]:
    words = html.P("This one takes longer. Let go to solve it.", className="waiting")
    return {"status": status, "summary": words, "link": link_to(problem)}


def _stored(key: str | None) -> Solution | None:
    """Past the memory of `load_solution`, which a drag would empty of other people's answers."""
    return results.read_solution(open_stores().results, split_name(key)[0]) if key else None
