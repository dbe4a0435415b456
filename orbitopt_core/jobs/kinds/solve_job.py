"""The jobs that end in solutions: solve, search and extend. Each has a plan and a body."""

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs.kinds.plans import Progress, Task, Work
from orbitopt_core.jobs.kinds.terms import load_terms
from orbitopt_core.jobs.storage.keys import canonical, digest, split_name
from orbitopt_core.jobs.storage.protocol import Json, Store
from orbitopt_core.jobs.storage.results import read_solution, write_solution
from orbitopt_core.problem.limits import check_horizon
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.studies.search import search
from orbitopt_core.studies.solve import TIME_LIMIT_S, extend, solve

EXTENDING = "Prolonging the extremal and looking for conjugate points"
NO_HORIZON = {"horizon_h": None}


class GoneError(OrbitOptError):
    """The solution to work on has left the store."""

    status = "lost"

    def __init__(self) -> None:
        super().__init__("That solution is no longer in the cache. Solve the problem again first.")


def plan_solve(store: Store, request: Json) -> Work:
    problem = problem_from_dict(request["problem"])
    horizon_h = check_horizon(request["horizon_h"])
    order = {"kind": "solve", "problem": canonical(problem), "horizon_h": horizon_h}
    return one_task(order, problem.name, read_solution(store, digest(order)) is not None)


def run_solve(store: Store, order: Json, progress: Progress) -> None:
    problem = problem_from_dict(order["problem"])
    horizon_h = order["horizon_h"]
    load_terms(problem, progress)
    if horizon_h is not None and (known := read_solution(store, digest(order | NO_HORIZON))):
        progress(EXTENDING, 0.3)
        solution = extend(known, horizon_h)
    else:
        solution = solve(problem, horizon_h, progress=progress)
    write_solution(store, digest(order), solution)


def plan_search(store: Store, request: Json) -> Work:
    problem = problem_from_dict(request["problem"])
    order = {"kind": "search", "problem": canonical(problem)}
    keys = store.get(digest(order))
    done = isinstance(keys, list) and all(read_solution(store, key) for key in keys)
    return one_task(order, problem.name, done)


def run_search(store: Store, order: Json, progress: Progress) -> None:
    problem = problem_from_dict(order["problem"])
    load_terms(problem, progress)
    found = search(problem, progress=progress)
    keys = [digest(order, solution.to_dict()) for solution in found]
    for key, solution in zip(keys, found, strict=True):
        write_solution(store, key, solution)
    store.set(digest(order), keys)


def plan_extend(store: Store, request: Json) -> Work:
    key, name = split_name(request["solution"])
    horizon_h = check_horizon(parse_number(request["horizon_h"], "horizon_h"))
    order = {"kind": "extend", "solution": key, "horizon_h": horizon_h}
    return one_task(order, name, read_solution(store, digest(order)) is not None)


def run_extend(store: Store, order: Json, progress: Progress) -> None:
    solution = read_solution(store, order["solution"])
    if solution is None:
        raise GoneError
    progress(EXTENDING, 0.3)
    write_solution(store, digest(order), extend(solution, order["horizon_h"]))


def one_task(order: Json, name: str, done: bool) -> Work:
    return Work(digest(order), name, () if done else (Task(order, TIME_LIMIT_S),))
