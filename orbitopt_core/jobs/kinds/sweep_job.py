"""The sweep as a job: one task a chain, and every point stored as soon as it is solved."""

from dataclasses import asdict, dataclass

from orbitopt_core.jobs.kinds.plans import Progress, Task, Work
from orbitopt_core.jobs.kinds.terms import load_terms
from orbitopt_core.jobs.storage.keys import canonical, digest, named
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import Json, Store, UnavailableError
from orbitopt_core.jobs.storage.results import read_solution, write_solution
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict
from orbitopt_core.studies.solve import TIME_LIMIT_S
from orbitopt_core.studies.sweep import Point, attempt, chains, fastest_problem, follow
from orbitopt_core.studies.sweeps.grid import Axis, Sweep

FASTEST = -1  # the index of the minimum-time transfer, which is not on the grid
RETRY_FAILURES_AFTER_S = 3600  # the solver may only have run out of time on a busy machine


@dataclass(frozen=True)
class SweepState:
    """As much of a sweep as the store holds."""

    plan: Sweep
    points: tuple[Point, ...]
    fastest: Point | None

    def solution_key(self, index: int, name: str | None = None) -> str:
        """For `results.load_solution`, under the swept problem's name or another."""
        key = digest(_sweep_key(self.plan), "point", index)
        return named(key, self.plan.problem.name if name is None else name)


def sweep_to_json(plan: Sweep) -> Json:
    return {"problem": problem_to_dict(plan.problem), "axes": [asdict(axis) for axis in plan.axes]}


def sweep_from_json(data: Json) -> Sweep:
    return Sweep(problem_from_dict(data["problem"]), tuple(Axis(**axis) for axis in data["axes"]))


def load_sweep(plan: Sweep) -> SweepState:
    """The points solved so far; none if the store cannot be reached, which a job's outcome says."""
    store, key = open_stores().results, _sweep_key(plan)
    try:
        points = [point for chain in chains(plan) for point in _read_chain(store, key, chain.start)]
        fastest = _read_chain(store, key, FASTEST)
    except UnavailableError:
        points, fastest = [], []
    return SweepState(plan, tuple(points), fastest[0] if fastest else None)


def plan_sweep(store: Store, request: Json) -> Work:
    plan = sweep_from_json(request)
    key = _sweep_key(plan)
    with_fastest = [range(FASTEST, FASTEST + 1)] if request["with_fastest"] else []
    order = sweep_to_json(plan) | {"kind": "sweep", "problem": canonical(plan.problem)}
    tasks = tuple(
        Task(order | {"chain": [chain.start, chain.stop]}, 2 * TIME_LIMIT_S * len(chain))
        for chain in chains(plan) + with_fastest
        if len(_read_chain(store, key, chain.start)) < len(chain)
    )
    return Work(digest(key, bool(with_fastest)), plan.problem.name, tasks)


def run_chain(store: Store, order: Json, progress: Progress) -> None:
    plan, chain = sweep_from_json(order), range(*order["chain"])
    key = _sweep_key(plan)
    points = _read_chain(store, key, chain.start)
    load_terms(plan.problem_at(0), progress)
    if chain.start == FASTEST:
        progress("Finding the fastest transfer", 0.0)
        attempts = iter([attempt(fastest_problem(plan.problem), FASTEST)] if not points else [])
    else:
        progress("Solving the points", len(points) / len(chain))
        solved = [point.index for point in points if point.status == "solved"]
        neighbour = read_solution(store, digest(key, "point", solved[-1])) if solved else None
        if solved and neighbour is None:  # evicted: going on without it could change the answers
            points = []
        attempts = follow(plan, chain[len(points) :], neighbour)
    for point, solution in attempts:
        if solution:
            write_solution(store, digest(key, "point", point.index), solution)
        points.append(point)
        doubtful = any(point.status == "not_converged" for point in points)
        store.set(
            digest(key, "chain", chain.start),
            [asdict(point) for point in points],
            RETRY_FAILURES_AFTER_S if doubtful else None,
        )
        progress("Solving the points", len(points) / len(chain))


def _sweep_key(plan: Sweep) -> str:
    return digest("sweep", canonical(plan.problem), [asdict(axis) for axis in plan.axes])


def _read_chain(store: Store, key: str, start: int) -> list[Point]:
    try:
        return [Point(**row) for row in store.get(digest(key, "chain", start)) or []]
    except TypeError:
        return []
