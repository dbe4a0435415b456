"""The simulator of a stored solution, which a process keeps for its next task."""

import threading

from orbitopt_core.dynamics.kernels import flights
from orbitopt_core.dynamics.kernels.compiling import is_cached
from orbitopt_core.flight.simulation import Simulator
from orbitopt_core.jobs.kinds.plans import Progress
from orbitopt_core.jobs.kinds.solve_job import GoneError
from orbitopt_core.jobs.kinds.terms import load_terms
from orbitopt_core.jobs.storage.protocol import Store
from orbitopt_core.jobs.storage.results import read_solution
from orbitopt_core.solution.result import Solution

COMPILING = "Compiling the flight simulator. This takes some seconds, and happens only once"
_KEPT = 2  # the gains of the longest transfer take about 100 MB

_simulators: dict[str, Simulator] = {}
_keeping = threading.Lock()


def stored_solution(store: Store, key: str) -> Solution:
    if (solution := read_solution(store, key)) is None:
        raise GoneError
    return solution


def simulator_of(store: Store, key: str, progress: Progress) -> Simulator:
    with _keeping:
        if key not in _simulators:
            solution = stored_solution(store, key)
            load_terms(solution.problem, progress)
            progress("Computing the gains", 0.0)
            _simulators[key] = Simulator(solution)
        _simulators[key] = _simulators.pop(key)
        while len(_simulators) > _KEPT:
            del _simulators[next(iter(_simulators))]
        return _simulators[key]


def is_compiled() -> bool:
    return is_cached(flights.fly)
