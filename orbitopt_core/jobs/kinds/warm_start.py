"""Starts a slow solve from the nearest solution in the store."""

import math

from orbitopt_core.jobs.storage.keys import digest
from orbitopt_core.jobs.storage.protocol import Store
from orbitopt_core.jobs.storage.results import read_solution
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.orbits import conic_of, departure_conic, elements_of, nearest_target
from orbitopt_core.solution.result import Solution

# A warm start stays on its neighbour's branch, which may not be the best. So a solve that is
# quick anyway starts cold, and its answer does not hang on what others solved before.
QUICK_SOLVE_S = 2.0
FURTHEST = 0.15  # about a 15 % change of thrust, or 9° of inclination
SOLUTIONS_IN_A_FAMILY = 200
CONSTANT_MASS_ISP_S = 1e6  # stands in for infinity


def nearest_solution(store: Store, problem: Problem) -> Solution | None:
    """A solution worth continuing from, or None if the solve should start cold."""
    if not _is_slow(problem):
        return None
    here = _coordinates(problem)
    family = store.get(_family_key(problem)) or {}
    for distance, key in sorted((math.dist(here, there), key) for key, there in family.items()):
        if distance <= FURTHEST and (solution := read_solution(store, key)):
            return solution
    return None


def remember(store: Store, key: str, solution: Solution) -> None:
    """Offer the solution under `key` as a start for later solves."""
    problem = solution.problem
    if solution.certificate.verdict == "not_optimal" or not _is_slow(problem):
        return
    with store.lock("families"):
        family = (store.get(_family_key(problem)) or {}) | {key: _coordinates(problem)}
        store.set(_family_key(problem), dict(list(family.items())[-SOLUTIONS_IN_A_FAMILY:]))


def _is_slow(problem: Problem) -> bool:
    return problem.guess is None and estimate(problem).run_time_s > QUICK_SOLVE_S


def _family_key(problem: Problem) -> str:
    """Equal for problems that differ only in numbers that a solution can be continued in."""
    free = sorted(key for key, value in problem.target.elements.items() if value is None)
    given = [name for name, value in vars(problem.transfer).items() if value is not None]
    return digest(
        "family", problem.objective, vars(problem.model), free, given, problem.transfer.burns
    )


def _coordinates(problem: Problem) -> list[float]:
    """The problem as a point at which a step of 0.01 is a change of about 1 %."""
    radius_km, craft, transfer = problem.model.radius_km, problem.spacecraft, problem.transfer
    departure = departure_conic(problem.departure, radius_km)
    typed_target = nearest_target(problem.target, departure, radius_km)
    target = conic_of(problem.target.notation, typed_target, radius_km)
    point = [
        math.log(craft.thrust_n / craft.mass_kg),
        math.log(min(craft.isp_s, CONSTANT_MASS_ISP_S)),
        math.cos(departure.longitude_rad) * FURTHEST / 2,
        math.sin(departure.longitude_rad) * FURTHEST / 2,
    ]
    for conic in (departure, target):
        elements = elements_of(conic, radius_km)
        point += [math.log(conic.p_km), elements["ex"], elements["ey"], *conic.axes()[2].tolist()]
    swept_rad = transfer.final_longitude_rad
    if swept_rad is not None:
        swept_rad -= departure.longitude_rad
    spans = (transfer.revolutions, swept_rad, transfer.duration_h)
    return point + [math.log(span) for span in spans if span]
