"""What a page sends to start a job. One that needs no job carries its outcome already."""

import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs.kinds.catalogue import SOLVED, plan
from orbitopt_core.jobs.kinds.in_process import export_at_once, guide_at_once, solve_at_once
from orbitopt_core.jobs.kinds.sweep_job import sweep_to_json
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage.keys import named
from orbitopt_core.jobs.storage.opening import Stores, open_stores
from orbitopt_core.jobs.storage.protocol import Json, UnavailableError
from orbitopt_core.jobs.storage.results import store_again
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.schema import problem_to_dict
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies.sweeps.grid import Sweep


def solve_request(problem: Problem, horizon_h: float | None = None) -> Json:
    """Solve and certify; the outcome's key is a solution's."""
    return _request(kind="solve", problem=problem_to_dict(problem), horizon_h=horizon_h)


def prompt_solve_request(problem: Problem, horizon_h: float | None = None) -> Json:
    """The same, but a quick solve is done here and now, unless solving is left to workers."""
    request, stores = solve_request(problem, horizon_h), open_stores()
    if "outcome" in request or Settings.from_environment().redis_url:
        return request
    with suppress(OrbitOptError):
        work = plan(stores, request)
        if all(solve_at_once(stores.results, task.order) for task in work.tasks):
            return request | {"outcome": outcome_of(request, SOLVED, named(work.key, work.name))}
    return request


def search_request(problem: Problem) -> Json:
    """Look for other extremals; the outcome's key is for `results.load_search`."""
    return _request(kind="search", problem=problem_to_dict(problem))


def extend_request(solution_key: str, horizon_h: float) -> Json:
    """Carry a solution's certificate to a horizon; the outcome's key is a solution's."""
    return _request(kind="extend", solution=solution_key, horizon_h=horizon_h)


def sweep_request(plan: Sweep, *, with_fastest: bool = True) -> Json:
    """Solve the points that the store lacks; `sweep_job.load_sweep` shows them as they come."""
    return _request(kind="sweep", with_fastest=with_fastest, **sweep_to_json(plan))


def lesson_request() -> Json:
    """Make the lesson's figures, which `lesson_job.load_step` then has."""
    return _request(kind="lesson")


def dispersion_request(solution_key: str, settings: Mapping[str, object]) -> Json:
    """Fly the samples that the store lacks; `dispersion_job.load_dispersion` then has them."""
    return _about(solution_key, kind="disperse", settings=dict(settings))


def gains_request(solution_key: str) -> Json:
    """The outcome's key is for `results.load_record`, as is that of a nudge."""
    return _at_once(_about(solution_key, kind="gains"), guide_at_once)


def nudge_request(solution_key: str, nudge: Mapping[str, object]) -> Json:
    """Fly the plan with these errors, here and now if that is quick."""
    return _at_once(_about(solution_key, kind="nudge", nudge=dict(nudge)), guide_at_once)


def outage_request(solution_key: str, start_h: object, outage_h: object) -> Json:
    """Replan after an outage; the outcome's key is a solution's."""
    return _about(solution_key, kind="outage", start_h=start_h, outage_h=outage_h)


def export_request(solution_key: str, export: str) -> Json:
    """Write a file, here and now if that is quick; the outcome's key is for the store of files."""
    return _at_once(_request(kind="export", solution=solution_key, export=export), export_at_once)


def outcome_of(request: Json, ending: Json, key: str | None, cached: bool = False) -> Json:
    """How a request ended, in the form that pages read."""
    return ending | {
        "kind": request.get("kind"),
        "token": request.get("token"),
        "key": key if ending["status"] == "solved" else None,
        "cached": cached,
    }


def _at_once(request: Json, attempt: Callable[[Stores, Json, Solution | None], bool]) -> Json:
    """The request about a solution, with its outcome if the attempt can do its work here."""
    if "outcome" in request:
        return request
    stores = open_stores()
    try:
        work, solution = plan(stores, request), store_again(request["solution"])
        if all(attempt(stores, task.order, solution) for task in work.tasks):
            return request | {"outcome": outcome_of(request, SOLVED, named(work.key, work.name))}
    except OrbitOptError as error:
        return request | {"outcome": outcome_of(request, error.to_dict(), None)}
    return request


def _about(solution_key: str, **fields: object) -> Json:
    with suppress(UnavailableError):  # the request meets it too, and reports it
        store_again(solution_key)
    return _request(solution=solution_key, **fields)


def _request(**fields: object) -> Json:
    request: Json = fields | {"token": secrets.token_hex(8)}
    try:
        work = plan(open_stores(), request)
    except OrbitOptError as error:
        return request | {"outcome": outcome_of(request, error.to_dict(), None)}
    if work.tasks:
        return request
    return request | {"outcome": outcome_of(request, SOLVED, named(work.key, work.name), True)}
