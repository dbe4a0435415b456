"""Work in the web process, for whatever takes less time than starting a job does.

One runs at a time, so however many people drag a slider, they use one core and no place in the
queue.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.jobs.kinds.export_job import run_export
from orbitopt_core.jobs.kinds.guidance.flight_jobs import run_gains, run_nudge
from orbitopt_core.jobs.kinds.guidance.simulators import is_compiled
from orbitopt_core.jobs.kinds.terms import load_terms, terms_of
from orbitopt_core.jobs.storage.keys import digest
from orbitopt_core.jobs.storage.opening import Stores
from orbitopt_core.jobs.storage.protocol import Json, Store
from orbitopt_core.jobs.storage.results import write_solution
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies.solve import solve, warm_up
from orbitopt_core.studies.sweeps.quantities import revolutions_of

QUICK_S = 0.25  # the longest estimate for a solve from nothing
QUICK_TO_CONTINUE_S = 0.75
TIME_LIMIT_S = 1.0
QUICK_TO_EXPORT_REVOLUTIONS = 50
QUICK_TO_GUIDE_REVOLUTIONS = 200

_one_at_a_time = threading.Lock()
_loading_terms: dict[tuple[str, ...], threading.Thread] = {}
_starting = threading.Lock()


@contextmanager
def turn(patience_s: float = 0.0, problem: Problem | None = None) -> Iterator[bool]:
    """Hold the solver, if it comes free in time and is loaded, with the problem's forces."""
    loading = _loading_for(problem) if problem and terms_of(problem) else _loading()
    loading.join(patience_s)
    is_ours = not loading.is_alive() and _one_at_a_time.acquire(timeout=patience_s)
    try:
        yield is_ours
    finally:
        if is_ours:
            _one_at_a_time.release()


def solve_at_once(store: Store, order: Json) -> bool:
    """Try to do a solve job's work here. Any failure is left for the job to meet and explain."""
    problem = problem_from_dict(order["problem"])
    # A search over final longitudes is left to a job, whose time limit will not cut it short.
    is_plain = order["horizon_h"] is None and revolutions_of(problem) is not None
    # So is a force that may have to be compiled, since a job can say that.
    if not is_plain or terms_of(problem) or estimate(problem).run_time_s > QUICK_S:
        return False
    with turn() as is_ours, suppress(OrbitOptError):
        if is_ours:
            write_solution(store, digest(order), solve(problem, time_limit_s=TIME_LIMIT_S))
            return True
    return False


def export_at_once(stores: Stores, order: Json, solution: Solution | None) -> bool:
    """Try to write a short file here, so that it waits for nobody's solve. Raises as a job does."""
    if solution is not None and EXPORTS[order["export"]].propagates:
        is_prolonged = solution.certificate.horizon_h > solution.final_time_h
        if is_prolonged or solution.revolutions > QUICK_TO_EXPORT_REVOLUTIONS:
            return False
    with turn(TIME_LIMIT_S) as is_ours:
        if is_ours:
            run_export(stores, order, lambda *_: None)
    return is_ours


def guide_at_once(stores: Stores, order: Json, solution: Solution | None) -> bool:
    """Try to make the gains or a nudged flight here, as a slider needs. Raises as a job does."""
    if solution is None or solution.revolutions > QUICK_TO_GUIDE_REVOLUTIONS:
        return False
    if order["kind"] == "nudge" and not is_compiled():  # a job can say that it is compiling
        return False
    with turn(TIME_LIMIT_S, solution.problem) as is_ours:
        if is_ours:
            run = run_nudge if order["kind"] == "nudge" else run_gains
            run(stores.results, order, lambda *_: None)
    return is_ours


def continued(problem: Problem, start: Solution | None) -> Solution | None:
    """The solution next to `start`, or None if that would take long. Call it during a `turn`.

    It may be another local minimum than a fresh solve finds, so it is no answer to a solve job.
    """
    if estimate(problem).run_time_s > QUICK_TO_CONTINUE_S:
        return None
    return solve(problem, start=start, time_limit_s=TIME_LIMIT_S)


def _loading_for(problem: Problem) -> threading.Thread:
    with _starting:
        if (terms := terms_of(problem)) not in _loading_terms:
            thread = threading.Thread(
                target=load_terms, args=(problem,), name="orbitopt-force-loading", daemon=True
            )
            thread.start()
            _loading_terms[terms] = thread
        return _loading_terms[terms]


@cache
def _loading() -> threading.Thread:
    thread = threading.Thread(target=warm_up, name="orbitopt-solver-loading", daemon=True)
    thread.start()
    return thread
